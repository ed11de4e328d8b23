"""The drivers of a result: what needs one more run, and what needs many and so is cached."""

from functools import lru_cache
from typing import NamedTuple

from popscope.engine import drivers
from popscope.engine.dimensions import Array
from popscope.engine.drivers import Cluster
from popscope.engine.errors import InputError
from popscope.service.results import Result


class MigrationShare(NamedTuple):
    """International migration's part in the change since the base year, in people."""

    change: float
    net_migrants: float
    effect: float
    """The gap from the same rates with no migration, so migrants' births and deaths count too."""

    @property
    def direct(self) -> float:
        """Net migrants as a fraction of the change, as in Table 5 of Lomax and others (2020)."""
        return drivers.share_of_change(self.net_migrants, self.change)

    @property
    def overall(self) -> float:
        """The whole effect as a fraction of the change."""
        return drivers.share_of_change(self.effect, self.change)


@lru_cache(maxsize=2)  # Each entry keeps two whole projections in memory.
def without_migration(result: Result) -> Result:
    return result.with_rates(drivers.without_migration(result.rates))


def group_paths(result: Result, area: str | None = None) -> tuple[Array, Array]:
    """Return people by (year, group), with international migration and without it."""
    return _by_group(result, area), _by_group(without_migration(result), area)


def migration_share(
    result: Result, area: str | None = None, group: str | None = None, year: int | None = None
) -> MigrationShare:
    """Return migration's share of the change up to `year`, by default the last."""
    at, own = _index_of(result, year), result.indicators(area, group)
    flows = drivers.components(own.selection)
    return MigrationShare(
        change=float(own.total[at] - own.total[0]),
        net_migrants=float(flows["arrivals"][at] + flows["departures"][at]),
        effect=float(own.total[at] - without_migration(result).indicators(area, group).total[at]),
    )


def clusters(
    result: Result, area: str | None = None, year: int | None = None
) -> dict[str, Cluster]:
    """Return each group's cluster by its code, judged up to `year`, by default the last."""
    at, (own, without) = _index_of(result, year), group_paths(result, area)
    found = drivers.clusters(own[0], own[at], without[at], at)
    return dict(zip(result.baseline.facts.labels.groups, found, strict=True))


def _by_group(result: Result, area: str | None) -> Array:
    return result.indicators(area).selection.group_totals


def _index_of(result: Result, year: int | None) -> int:
    first, last = result.baseline.facts.base_year, result.baseline.end_of(result.scenario)
    if year is not None and not first <= year <= last:
        raise InputError(f"year: {year} is outside the projection, {first} to {last}")
    return (last if year is None else year) - first
