"""Text files of the Human Mortality Database and the Human Fertility Database."""

import io
import zipfile
from functools import lru_cache
from pathlib import Path

import pandas as pd

from popscope.engine.errors import InputError


def by_year_and_age(path: Path, sex: str) -> pd.DataFrame:
    """Return the column "Female", "Male" or "Total", by year (rows) and age."""
    table = _table(path.read_text(encoding="utf-8"), path)
    return table.pivot_table(sex, "Year", "Age", aggfunc="sum")


def births(path: Path) -> pd.Series:
    return _table(path.read_text(encoding="utf-8"), path).set_index("Year").Total


def fertility_rates(path: Path, country: str) -> pd.DataFrame:
    """Return one country's births per woman from the zip, by year (rows) and age."""
    with zipfile.ZipFile(path) as archive:
        table = _table(archive.read(path.stem).decode("utf-8"), path)
    return table[table.Code == country].pivot_table("ASFR", "Year", "Age", aggfunc="sum")


@lru_cache(maxsize=8)
def _table(text: str, path: Path) -> pd.DataFrame:
    """Some files have title lines above the header, and some do not."""
    for index, line in enumerate(text.splitlines()[:10]):
        if "Year" in line.split()[:2]:
            table = pd.read_csv(
                io.StringIO(text), sep=r"\s+", skiprows=index, na_values=".", dtype={"Age": str}
            )
            if "Age" in table:
                table["Age"] = table.Age.str.rstrip("+-").astype(int)
            return table
    raise InputError(f"{path.name} has no header line with a Year column")
