"""What drives a change in population. The methods and their limits are in docs/drivers.md."""

from enum import IntEnum

import numpy as np

from popscope.engine.dimensions import Array, ratio
from popscope.engine.projection import Selection
from popscope.engine.rates import Rates

# Lomax and others (2020) give no rule. These bounds sort their published results as they did.
LITTLE_KEPT, MOST_KEPT, BRISK_GROWTH = 0.2, 0.75, 0.01


class Cluster(IntEnum):
    """How far a group's growth relies on international migration, numbered as in the paper."""

    VERY_RELIANT = 1
    SOMEWHAT_RELIANT = 2
    GROWS_ANYWAY = 3
    NOT_GROWING = 4


def so_far(yearly: Array) -> Array:
    """Add up a flow from the base year, in which it is zero."""
    return np.append(0, np.cumsum(yearly))


def components(of: Selection) -> dict[str, Array]:
    """Return each flow from the base year to every year, signed to add up to the change."""
    return {
        "births": so_far(of.births.sum(axis=1)),
        "deaths": -so_far(of.deaths.sum(axis=(1, 2))),
        "arrivals": so_far(of.immigrants),
        "departures": -so_far(of.emigrants),
        "moves": so_far(of.net_moves),
    }


def without_migration(rates: Rates) -> Rates:
    """Stop all international migration from the first year. Moves between areas go on."""
    none = np.zeros_like(rates.immigration)
    return rates._replace(immigration=none, emigration=none)


def share_of_change(part: float, change: float) -> float:
    """Return NaN where a part would be divided by a change of less than one person."""
    if abs(part) < 0.5:
        return 0.0
    return part / change if abs(change) >= 0.5 else np.nan


def clusters(base: Array, with_migration: Array, without: Array, years: int) -> list[Cluster]:
    """Sort groups by their sizes in the base year, and `years` later with and without migration."""
    growth = with_migration - base
    kept = ratio(without - base, growth)
    brisk = (without > base) & (without >= base * (1 + BRISK_GROWTH) ** years)
    found = np.select(
        [growth < 0.5, kept < LITTLE_KEPT, (kept >= MOST_KEPT) | brisk],
        [Cluster.NOT_GROWING, Cluster.VERY_RELIANT, Cluster.GROWS_ANYWAY],
        Cluster.SOMEWHAT_RELIANT,
    )
    return [Cluster(each) for each in found]
