"""The ONS's machine-readable workbook of one nation's population projection."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from popscope.data.readers import sheets
from popscope.engine.dimensions import FEMALE, MALE, MOTHER_AGES, Array
from popscope.engine.errors import InputError

AGES = 126
_SEXES = {"1": MALE, "2": FEMALE, "males": MALE, "females": FEMALE}


@dataclass(frozen=True, eq=False)
class ProjectionWorkbook:
    """Arrays are (year, sex, age). People in a band of ages are held at its first age."""

    base_year: int
    population: Array
    fertility: Array
    """(year, mother's age), per woman."""
    mortality: Array
    """By age at the end of the year: the workbook's "Birth" row is age 0."""
    immigrants: Array
    """By age at moving, and so are the three below."""
    emigrants: Array
    moves_in: Array
    moves_out: Array


def read(path: Path) -> ProjectionWorkbook:
    people = sheets.table(path, "Population", "Sex")
    fertility = _by_sex_and_age(sheets.table(path, "Fertility_assumptions", "Sex"))
    risks = sheets.table(path, "Mortality_assumptions", "Sex")
    end_ages = [0 if "birth" in str(a).lower() else sheets.first_number(a) + 1 for a in risks.Age]
    mortality = _by_sex_and_age(risks.assign(Age=end_ages)[np.less(end_ages, AGES)])

    abroad = sheets.table(path, "International_migration", "Sex")
    across = sheets.table(path, "Cross_border_migration", "Sex")
    if abroad.empty and across.empty:
        abroad = sheets.table(path, "Total_migration", "Sex")
    book = ProjectionWorkbook(
        int(people.columns[2]),
        _by_sex_and_age(people),
        fertility[:, FEMALE, MOTHER_AGES] / 1_000,
        mortality / 100_000,
        *_gross_flows(abroad),
        *_gross_flows(across),
    )
    lengths = {len(book.population) - 1, len(fertility), len(mortality), len(book.immigrants)}
    if len(lengths) > 1:
        raise InputError(f"{path.name}: its sheets do not all cover the same years")
    return book


def _gross_flows(table: pd.DataFrame) -> tuple[Array, Array]:
    """Return arrivals and departures; where only a balance is given, its gains and losses."""
    flows = {
        name: _by_sex_and_age(table[table.Flow == name].drop(columns="Flow"))
        for name in ("In", "Out", "Net")
    }
    if "In" in set(table.Flow):
        return flows["In"], flows["Out"]
    return np.maximum(flows["Net"], 0), np.maximum(-flows["Net"], 0)


def _by_sex_and_age(table: pd.DataFrame) -> Array:
    values = table.iloc[:, 2:].to_numpy(dtype=float)
    out = np.zeros((values.shape[1], 2, AGES))
    for sex, age, row in zip(table.Sex, table.Age, values, strict=True):
        out[:, _SEXES[sheets.label(sex).lower()], sheets.first_number(age)] = row
    return out
