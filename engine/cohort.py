"""The cohort-component model: a population and its rates in, a projection out."""

import numpy as np

from popscope.engine import kernels
from popscope.engine.dimensions import MOTHER_AGE_COUNT, Array
from popscope.engine.labels import Labels
from popscope.engine.projection import Projection
from popscope.engine.rates import Rates


def project(
    base: Array, rates: Rates, labels: Labels, base_year: int, *, flows_by_age: bool = False
) -> Projection:
    """Project `base` (area, group, sex, age) for as many years as `rates` covers.

    Follows the ONS convention, mid-year to mid-year: see docs/methods.md. Migration is kept by
    sex and age only on request, since that triples the size of the result.
    """
    rates.check_fits(base)
    steps = len(rates.fertility)
    areas, groups, sexes, ages = base.shape
    population = np.empty((steps + 1, areas, groups, sexes * ages))
    population[0] = base.reshape(population[0].shape)
    by_mother = np.empty((steps, areas, groups, MOTHER_AGE_COUNT))
    births = np.empty((steps, areas, groups, sexes))
    deaths = np.empty_like(population[1:])
    flows = np.empty((steps, areas, groups, 4, sexes * ages if flows_by_age else 1))

    kernels.project(rates.for_kernel(np.float64), population, by_mother, births, deaths, flows)

    departed = flows[:, :, :, kernels.EMIGRANTS].sum(axis=(1, 2, 3))
    unmet = rates.emigration.sum(axis=1) - departed
    if rates.counted:
        moves = np.broadcast_to(rates.moves_out, (steps, *base.shape)).sum(axis=(1, 2, 3, 4))
        unmet += moves - flows[:, :, :, kernels.MOVED_OUT].sum(axis=(1, 2, 3))
    flows = flows.reshape(*flows.shape[:-1], sexes, ages) if flows_by_age else flows[..., 0]
    return Projection(
        labels=labels,
        years=np.arange(base_year, base_year + steps + 1),
        population=population.reshape(steps + 1, *base.shape),
        births_by_mother=by_mother,
        births=births,
        deaths=deaths.reshape(steps, *base.shape),
        immigrants=flows[:, :, :, kernels.IMMIGRANTS],
        emigrants=flows[:, :, :, kernels.EMIGRANTS],
        moved_in=flows[:, :, :, kernels.MOVED_IN],
        moved_out=flows[:, :, :, kernels.MOVED_OUT],
        unmet_departures=np.maximum(unmet, 0),
    )
