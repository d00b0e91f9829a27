"""Limits by the parametric bootstrap: take the fit as true, and refit records drawn from it."""

from typing import Any

import numpy as np

from ..._numerics import Array
from ...errors import warn
from ..estimator import Estimator
from ..series import FloodSeries
from .request import Request
from .simulation import REFITS, as_floods, curve


def limits(model: Any, estimator: Estimator, series: FloodSeries, request: Request) -> Array:
    """Find the limits as percentiles of the refitted floods."""
    ours, flows = model._fitted_part(series.flows)
    count = request.replicates or REFITS
    copies = ours._map(lambda value: np.full(count, value))
    fits = estimator.fit_simulated(copies, flows.size, request.rng)[1]
    if (fitted := fits.batch_shape[0]) < 0.95 * count:
        warn(f"The limits leave out {count - fitted:,} of {count:,} refits, which had no solution.")
    p = model._part_probabilities(request.p[:, None], series.flows.size, fitted, request.rng)[0]
    return request.percentiles(as_floods(curve(fits, p, estimator), p, model, estimator))
