"""A baseline made from an ONS workbook's base year and assumptions, and none of its results."""

import numpy as np

from popscope.data.readers.projection_workbook import ProjectionWorkbook
from popscope.engine.dimensions import Array, by_age_at_year_end, ratio
from popscope.engine.rates import Rates, one_population

_BANDS = (slice(105, 110), slice(110, None))


def base_population(book: ProjectionWorkbook) -> Array:
    """Return (area, group, sex, age), with the oldest bands spread as survival would leave them."""
    people = book.population[0].copy()
    for band in _BANDS:
        surviving = np.cumprod(1 - book.mortality[0, :, band], axis=-1)
        spread = ratio(surviving, surviving.sum(axis=-1, keepdims=True), otherwise=0)
        people[:, band] = people[:, band].sum(axis=-1, keepdims=True) * spread
    return people[None, None]


def rates(book: ProjectionWorkbook) -> Rates:
    flows = (book.immigrants, book.emigrants, book.moves_in, book.moves_out)
    return one_population(book.fertility, book.mortality, *map(by_age_at_year_end, flows))
