"""Limits by simulation: which rivers could have given a fit like ours?

1. Draw true shapes evenly over a wide range. Simulate a record from each, and fit it.
2. Keep the rivers whose *fitted* shape is nearest ours.
3. Shift and stretch each kept river's true curve, by just what would lay its fit upon ours.
4. Take percentiles of those curves.

This is approximate Bayesian computation with flat priors. A family of location and scale alone
needs no search for shapes, and its limits are exact.
"""

from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from ..._numerics import Array
from ...estimators.family import Method
from ..estimator import Estimator
from ..series import FloodSeries
from .request import Request

REFITS = 4000  # where there is no shape to search
_CURVES = 2000
_DRAWS_FOR_EACH_KEPT = 8


def limits(model: Any, estimator: Estimator, series: FloodSeries, request: Request) -> Array:
    """Find the limits as percentiles of the true curves that could have given this fit."""
    ours, flows = model._fitted_part(series.flows)
    if other := estimator.method.limits_of:  # limits are about the river, whatever fitted it
        estimator = replace(estimator, method=Method(other), options={})
        ours = estimator.fit_rows(flows[None]).model._map(np.squeeze)
    truths, fits = plausible_rivers(ours, estimator, flows, request)
    count = fits.batch_shape[0]
    p = model._part_probabilities(request.p[:, None], series.flows.size, count, request.rng)[0]
    centre = 0 if estimator.family.over_threshold else 0.5  # a threshold is known, and stays put

    def location_and_scale(fit: Any) -> tuple[Array, Array]:
        location, low, high = (curve(fit, each, estimator) for each in (centre, 0.1, 0.9))
        return location, high - low

    (location, scale), (locations, scales) = location_and_scale(ours), location_and_scale(fits)
    with np.errstate(all="ignore"):
        curves = location + scale / scales * (curve(truths, p, estimator) - locations)
    return request.percentiles(as_floods(curves, p, model, estimator))


def plausible_rivers(ours: Any, estimator: Estimator, flows: Array, request: Request) -> Any:
    """Return a batch of true distributions, and the fit to a record from each."""
    method, n, rng = estimator.method, flows.size, request.rng
    if estimator.family.shape is None or method.held:
        copies = request.replicates or REFITS
        return estimator.fit_simulated(ours._map(lambda value: np.full(copies, value)), n, rng)

    name, low, high, _, positive = estimator.family.shape

    def shapes(models: Any) -> Any:
        return np.log(getattr(models, name)) if positive else getattr(models, name)

    def nearest(low: float, high: float, draws: int, kept: int) -> tuple[Any, Any]:
        spread = np.linspace(low, high, draws)
        truths = replace(ours, **{name: np.exp(spread) if positive else spread})
        truths, fits = estimator.fit_simulated(truths, n, rng)
        rows = np.argsort(np.abs(shapes(fits) - shapes(ours)))[:kept]
        return truths._map(itemgetter(rows)), fits._map(itemgetter(rows))

    # A pilot run finds the shapes that can give such a fit, so that few draws are wasted.
    low, high = min(low, shapes(ours) - 0.5), max(high, shapes(ours) + 0.5)
    possible = shapes(nearest(low, high, 2000, 100)[0])
    margin = np.ptp(possible) / 4
    low, high = max(low, possible.min() - margin), min(high, possible.max() + margin)
    kept = request.replicates or _CURVES
    return nearest(low, high, _DRAWS_FOR_EACH_KEPT * kept, kept)


def curve(model: Any, p: Any, estimator: Estimator) -> Array:
    """Return the quantiles at p, as logarithms if the family is one of logarithms."""
    with np.errstate(all="ignore"):
        floods = model._quantile(np.maximum(p, 1e-12))
        return np.log(floods) if estimator.family.logarithmic else floods


def as_floods(curves: Array, p: Array, model: Any, estimator: Estimator) -> Array:
    """Undo `curve`. Where p is not above zero the year is dry, or has no peak."""
    with np.errstate(over="ignore"):
        floods = np.exp(curves) if estimator.family.logarithmic else curves
    return np.where(p > 0, np.maximum(floods, model._least_flood), model._least_flood)
