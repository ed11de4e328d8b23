"""Move one parameter at a time, down and up, from wherever a scenario has it."""

from typing import NamedTuple

import numpy as np

from popscope.engine.attribution import same
from popscope.engine.baseline import Baseline
from popscope.engine.dimensions import Array, ratio
from popscope.engine.parameters import MOST_PATH_POINTS
from popscope.engine.rates import Rates
from popscope.engine.resolve import course, resolve
from popscope.engine.scenario import PARAMETERS, Scenario

# Fertility's and mortality's are close to the ONS's high and low variants.
_STEPS = {
    "tfr": 0.2,
    "fertility_convergence": 25,
    "mortality_improvement": 0.5,
    "net_migration": 100_000,
    "phase_in_by": 5,
}


class Nudge(NamedTuple):
    amount: float
    rates: Rates


def step_of(key: str) -> float:
    """Return how far a parameter is moved. Most go a tenth of their slider: a flow, 20 points."""
    low, high = PARAMETERS[key].slider or PARAMETERS[key].limits
    return _STEPS.get(key, (high - low) / 10)


def nudges(
    baseline: Baseline, scenario: Scenario, usual: dict[str, float], tfr: Array
) -> dict[str, list[Nudge]]:
    """Return the moves down and up of each parameter that has anything to act on.

    `scenario` is canonical, `usual` holds the baseline's long-run values, and `tfr` is the
    scenario's national result in each projected year.
    """
    facts, rates = baseline.facts, resolve(baseline, scenario)
    years = facts.base_year + 1 + np.arange(len(tfr))
    phase_in_by = scenario.phase_in_by or facts.phase_in_by
    taken_hold = np.minimum((years - facts.base_year) / (phase_in_by - facts.base_year), 1)
    results = {"tfr": tfr, "net_migration": (rates.immigration - rates.emigration).sum(axis=1)}

    def shifted(key: str, step: float) -> Nudge:
        """Shift the whole course, so that a path or the baseline's own keeps its shape."""
        now = results[key] if key in results else course(baseline, scenario, key, usual[key])
        low, high = PARAMETERS[key].limits
        amount = round(float(np.clip(step, min(low - now[-1], 0), max(high - now[-1], 0))), 6)
        if not amount:
            return Nudge(0, rates)
        levels = now + amount * taken_hold
        if key == "tfr":
            # Setting `tfr` would also align a baseline that is not aligned: a second change.
            factor = ratio(np.maximum(levels, 0), now, otherwise=1)
            return Nudge(amount, rates._replace(fertility=rates.fertility * factor[:, None]))
        path = list(zip(years.tolist(), np.clip(levels, low, high).tolist(), strict=True))
        return Nudge(amount, resolve(baseline, scenario.replace(**{key: path[:MOST_PATH_POINTS]})))

    def retimed(key: str, step: float) -> Nudge:
        year = int(np.clip(phase_in_by + step, years[0], baseline.last_year))
        return Nudge(year - phase_in_by, resolve(baseline, scenario.replace(**{key: year})))

    found = {}
    for key, parameter in PARAMETERS.items():
        if key in facts.unused or (parameter.kind != "assumption" and key != "phase_in_by"):
            continue
        move = retimed if key == "phase_in_by" else shifted
        pair = [move(key, sign * step_of(key)) for sign in (-1, 1)]
        if not all(same(each.rates, rates) for each in pair):
            found[key] = pair
    return found
