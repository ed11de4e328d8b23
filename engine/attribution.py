"""Divide the difference between two scenarios among their assumptions, by Shapley values.

It swaps resolved rates, not parameters. So each side keeps its own `phase_in_by`, and no mixture
has a net migration from one side that undoes the flows from the other.
"""

from math import comb
from typing import Any

import numpy as np

from popscope.engine.baseline import Baseline
from popscope.engine.dimensions import CITIZENSHIPS, Array, ratio
from popscope.engine.rates import Rates
from popscope.engine.scenario import PARAMETERS, Scenario

Block = list[tuple[str, int | None]]
"""Fields of `Rates`, each whole or for one citizenship."""

MOST_BLOCKS = 5
"""Runs double with each block, so flows are divided by citizenship only within this bound."""
_FLOWS = ("immigration", "emigration")
_NAMED = {
    "Fertility": ("fertility", "fertility_alignment"),
    "Fertility convergence": ("fertility_relative",),
    "Mortality": ("mortality",),
}


def same(one: Rates, other: Rates) -> bool:
    return all(map(_close, one, other))


def blocks(
    baseline: Baseline, own: tuple[Scenario, Rates], reference: tuple[Scenario, Rates]
) -> dict[str, Block]:
    """Name the blocks of rates in which two canonical scenarios differ."""
    (scenario, rates), (other_scenario, other) = own, reference
    left = [
        name for name in Rates._fields if not _close(getattr(rates, name), getattr(other, name))
    ]
    found: dict[str, Block] = {}

    def take(label: str, names: tuple[str, ...]) -> None:
        if taken := [name for name in names if name in left]:
            found[label] = [(name, None) for name in taken]
            left[:] = [name for name in left if name not in taken]

    for label, names in _NAMED.items():
        take(label, names)
    changed = {
        key
        for key in PARAMETERS
        if "migration" in key and getattr(scenario, key) != getattr(other_scenario, key)
    }
    if scenario.net_migration is not None or other_scenario.net_migration is not None:
        # Arrivals then follow departures, so the two cannot be told apart.
        take("Net migration" if changed <= {"net_migration"} else "Migration", _FLOWS)
    for flow in _FLOWS:
        take(flow.capitalize(), (flow,))
    take("Other assumptions", tuple(left))

    for flow in _FLOWS:
        if flow.capitalize() in found:
            parts = _by_citizenship(baseline, flow, getattr(rates, flow), getattr(other, flow))
            if parts and len(found) + len(parts) - 1 <= MOST_BLOCKS:
                found = {
                    label: block
                    for name, whole in found.items()
                    for label, block in (
                        parts if name == flow.capitalize() else {name: whole}
                    ).items()
                }
    return found


def mixtures(own: Rates, reference: Rates, blocks: dict[str, Block]) -> list[Rates]:
    """Return the reference with every subset of the blocks from `own`: bit i stands for block i."""
    mixed = [reference]
    for block in blocks.values():
        mixed += [_swapped(each, own, block) for each in mixed]
    return mixed


def shapley(results: Array) -> Array:
    """Return each block's effect, averaged over every order of changing them.

    The first axis of `results` follows `mixtures`. The effects add up to its last less its first.
    """
    count = len(results).bit_length() - 1
    effects = np.zeros((count, *results.shape[1:]))
    for block in range(count):
        for subset in range(len(results)):
            if not subset >> block & 1:
                gain = results[subset | 1 << block] - results[subset]
                effects[block] += gain / (count * comb(count - 1, subset.bit_count()))
    return effects


def _close(one: Any, other: Any) -> bool:
    """Equal but for rounding, such as a flow that is set to 100%."""
    if one is other:
        return True
    return np.shape(one) == np.shape(other) and (
        np.array_equal(one, other) or np.allclose(one, other, rtol=1e-12, atol=0)
    )


def _by_citizenship(baseline: Baseline, flow: str, own: Array, other: Array) -> dict[str, Block]:
    """Return a block for each citizenship that differs; or none, if all move in proportion."""
    keys = [f"{flow}_{who}" for who in CITIZENSHIPS]
    shares = ratio(own, own + other, otherwise=0.5)
    if np.allclose(shares, shares[:, :1]) or set(keys) & set(baseline.facts.unused):
        return {}
    return {
        PARAMETERS[key].label: [(flow, index)]
        for index, key in enumerate(keys)
        if not _close(own[:, index], other[:, index])
    }


def _swapped(rates: Rates, source: Rates, block: Block) -> Rates:
    for name, citizenship in block:
        values = getattr(source, name)
        if citizenship is not None:
            chosen = np.arange(len(CITIZENSHIPS)) == citizenship
            values = np.where(chosen, values, getattr(rates, name))
        rates = rates._replace(**{name: values})
    return rates
