"""The engine against plain NumPy: `python -m benchmarks.engine_speed [--quick]`."""

import sys
import time
from collections.abc import Callable
from statistics import median

import numpy as np

from benchmarks import numpy_engine
from popscope import Scenario
from popscope.engine import cohort, fan
from popscope.engine.resolve import resolve
from popscope.service import baselines, results


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(name: str, ours: Callable[[], object], plain: Callable[[], object], runs: int) -> None:
    """Take turns, so that a busy moment on the machine slows both alike."""
    times = [(seconds(ours), seconds(plain)) for _ in range(runs)]
    fast, slow = (median(column) for column in zip(*times, strict=True))
    print(
        f"{name}: {fast * 1e3:,.1f} ms; NumPy {slow * 1e3:,.1f} ms; {slow / fast:.1f} times faster"
    )


def main() -> None:
    results.warm_up()
    baseline = baselines.get("uk2024")
    rates, labels, base = resolve(baseline, Scenario()), baseline.facts.labels, baseline.population
    compare(
        "12 areas x 12 groups x 50 years",
        lambda: cohort.project(base, rates, labels, 2024),
        lambda: numpy_engine.project(base, rates),
        runs=41,
    )
    draws = 100 if "--quick" in sys.argv else 1000

    def plain_fan() -> None:
        measures = numpy_engine.simulate(baseline, rates, draws, 0)
        for year in range(measures.shape[1]):
            for values in fan.indicators_of(measures[:, year]).values():
                np.percentile(values, fan.PERCENTILES, axis=0)

    compare(
        f"A fan of {draws:,} draws, for every place and group",
        lambda: fan.summarise(labels, fan.simulate(baseline, rates, draws=draws, seed=0)),
        plain_fan,
        runs=1,
    )


if __name__ == "__main__":
    main()
