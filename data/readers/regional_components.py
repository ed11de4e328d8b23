"""The ONS's local components of change, added up to regions and countries."""

from pathlib import Path

import pandas as pd

from popscope.data.readers import estimates
from popscope.data.uk import REGION_CODES

_ITL1_CODES = dict(zip((f"TL{letter}" for letter in "CDEFGHIJKLMN"), REGION_CODES, strict=True))


def read(components: Path, lookup: Path, code_changes: pd.DataFrame) -> pd.DataFrame:
    """Return columns such as `births_2019`, by region code.

    The components and the lookup date from different years, so both go to the codes of 2024.
    """
    renamed = dict(zip(code_changes.code, code_changes.code_in_2024_estimates, strict=True))
    places = pd.read_csv(lookup, encoding="utf-8-sig")
    region = dict(zip(places.LAD25CD.replace(renamed), places.ITL125CD, strict=True))
    table = estimates.past_components(components)
    regions = [_ITL1_CODES[region[renamed.get(code, code)]] for code in table.index]
    return table.set_axis(regions).groupby(level=0).sum()
