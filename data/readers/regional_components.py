"""The ONS's local components of change, added up to regions and countries."""

from pathlib import Path

import pandas as pd

from popscope.data.readers import boundaries, estimates


def read(components: Path, lookup: Path, code_changes: pd.DataFrame) -> pd.DataFrame:
    """Return columns such as `births_2019`, by region code.

    The components and the lookup date from different years, so both go to the codes of 2024.
    """
    renamed = dict(zip(code_changes.code, code_changes.code_in_2024_estimates, strict=True))
    region = {renamed.get(code, code): each for code, each in boundaries.regions(lookup).items()}
    table = estimates.past_components(components)
    regions = [region[renamed.get(code, code)] for code in table.index]
    return table.set_axis(regions).groupby(level=0).sum()
