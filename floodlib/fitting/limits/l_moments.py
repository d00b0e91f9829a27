"""Limits by simulation, for a family with several shapes: which rivers could have given our record?

The steps are those of `simulation.py`. Several fitted shapes are too loosely fixed to be matched,
so the records themselves are compared.

1. Draw true shapes from a wide range, and simulate a record from each.
2. Keep the rivers whose record has the L-skewness and L-kurtosis nearest ours.
3. Shift and stretch each kept river's true curve, by what would give its record our mean and
   L-scale.
4. Take percentiles of those curves.
"""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from ..._numerics import Array
from ...estimators.statistics import l_moments
from ..estimator import Estimator, simulated_records
from ..series import FloodSeries, require_enough
from .request import Request
from .simulation import as_floods

_CURVES = 500
_DRAWS_FOR_EACH_KEPT = 80


def limits(
    model: Any,
    estimator: Estimator,
    series: FloodSeries,
    request: Request,
    neighbours: Sequence[Array] = (),
) -> Array:
    """Find the limits. The records of any `neighbours` are from rivers of the same shape."""
    records = [model._fitted_part(series.flows)[1], *neighbours]
    require_enough(records[0], 4, "An interval")
    kept, rng = request.replicates or _CURVES, request.rng
    truths = estimator.family.plausible_rivers(_DRAWS_FOR_EACH_KEPT * kept, rng)

    def simulated(n: int) -> Array:
        return np.hstack([l_moments(block, 4) for block in simulated_records(truths, n, rng)])

    def ratios(moments: Array) -> Array:
        return np.average(moments[:, 2:] / moments[:, 1:2], 0, [flows.size for flows in records])

    ours = np.array([l_moments(flows[None], 4) for flows in records])
    theirs = np.array([simulated(flows.size) for flows in records])
    gaps = ratios(theirs) - ratios(ours)
    distances = (gaps * np.linalg.solve(np.cov(gaps), gaps)).sum(axis=0)  # Mahalanobis's, squared
    rows = np.argsort(distances)[:kept]

    p = model._part_probabilities(request.p[:, None], series.flows.size, kept, rng)[0]
    true_curves = truths._map(itemgetter(rows))._quantile(np.maximum(p, 1e-12))
    (mean, l_scale), (means, l_scales) = ours[0, :2], theirs[0, :2][:, rows]
    curves = mean + l_scale / l_scales * (true_curves - means)
    return request.percentiles(as_floods(curves, p, model, estimator))
