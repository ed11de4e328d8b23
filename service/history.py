"""Runs of history: what happened, and what would have with other migration."""

from functools import cache, lru_cache

import numpy as np

from popscope.data import storage
from popscope.engine import history
from popscope.engine.dimensions import Array
from popscope.engine.history import LAST_YEAR, PERIOD_STARTS, YEARS, Course, Record
from popscope.service.history_keys import SCOTLAND, Past

CREDIT = "our estimates from the Human Mortality and Fertility Databases, after Murphy (2016)"
WARS = ((1914, 1918), (1939, 1945))
CIVILIANS = (
    "Scotland's figures for the two world wars cover civilians only, so its military deaths look "
    "like emigration."
)
# Rounding empties a few of the very oldest cohorts in most runs, which is not worth a warning.
_NOTABLE_SHORTFALL = 0.001


def record(area: str) -> Record:
    return storage.shipped_history(area)


def actual(area: str) -> Course:
    return course(area, LAST_YEAR, LAST_YEAR, 0, "both")


def changed(past: Past) -> Course:
    return course(past.area, past.start, past.stop, past.scale, past.basis)


@lru_cache(maxsize=32)
def course(area: str, start: int, stop: int, percent: float, basis: str) -> Course:
    return history.replay(record(area), history.window(start, stop, percent / 100), basis)


@cache
def by_start(area: str, basis: str) -> Array:
    """Return totals by (run, year): no migration from each period's start, then the actual."""
    windows = map(history.window, (*PERIOD_STARTS, LAST_YEAR))
    return np.array([history.replay(record(area), each, basis).total for each in windows])


def warnings(past: Past) -> list[str]:
    run = changed(past)
    notable = run.unmet_departures > _NOTABLE_SHORTFALL * actual(past.area).total[:-1]
    if not notable.any():
        return []
    return [
        f"From {YEARS[notable.argmax()]}, more people would leave at some ages than are there. "
        f"In all, {round(run.unmet_departures.sum(), -3):,.0f} departures are left out."
    ]


def caveats(past: Past) -> list[str]:
    """Return what a reader of this run's totals should be told."""
    in_war = any(past.start <= last and past.stop > first for first, last in WARS)
    return [CIVILIANS] if past.area == SCOTLAND and in_war and past.scale != 100 else []
