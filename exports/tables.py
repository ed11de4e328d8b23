"""A table of results as CSV, JSON or XLSX."""

import io
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xlsxwriter

from popscope.engine.errors import InputError

_DECIMALS = 8
_MOST_SHEET_ROWS = 1_048_575


def to_csv(table: pd.DataFrame) -> bytes:
    """Plain numbers, never in scientific notation; a value that does not exist is left empty."""

    def plain(value: object) -> str:
        return f"{value:.{_DECIMALS}f}".rstrip("0").removesuffix(".")

    return _rounded(table).to_csv(index=False, float_format=plain, lineterminator="\n").encode()


def to_json(table: pd.DataFrame) -> bytes:
    return (_rounded(table).to_json(orient="records", double_precision=_DECIMALS) + "\n").encode()


def to_xlsx(table: pd.DataFrame, about: Mapping[str, list[str]]) -> bytes:
    """One sheet of results, and one that says where they came from."""
    if len(table) > _MOST_SHEET_ROWS:
        raise InputError(
            f"format: {len(table):,} rows are too many for a spreadsheet; use csv, or less in --by"
        )
    buffer = io.BytesIO()
    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(buffer, as_text) as book:
        bold = book.add_format({"bold": True})
        results = book.add_worksheet("Results")
        results.freeze_panes(1, 0)
        for column, (name, values) in enumerate(_rounded(table).items()):
            results.set_column(column, column, max(len(str(name)), 14) + 2)
            results.write(0, column, name, bold)
            results.write_column(1, column, [None if pd.isna(each) else each for each in values])
        notes = book.add_worksheet("About")
        notes.set_column(0, 0, 14, bold)
        notes.set_column(1, 1, 110)
        lines = [(heading, line) for heading, section in about.items() for line in section]
        for row, line in enumerate(lines):
            notes.write_row(row, 0, line)
    return buffer.getvalue()


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    numbers = table.select_dtypes(np.floating).round(_DECIMALS) + 0.0  # Adding zero mends -0.0.
    return table.assign(**{str(name): values for name, values in numbers.items()})
