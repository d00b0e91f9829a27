"""Confidence limits from a simulated pivot.

The pivot is (true flood - estimated flood) / estimated spread. In a family of location and
scale its distribution is known exactly, by simulation. With a shape parameter it depends
on the true shape. We then draw true shapes from a wide uniform range and keep the samples
whose *fitted* shape is close to the record's, so that the limits carry the uncertainty of
the shape, which a plain bootstrap understates.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._numerics import Array
from ..errors import FitError
from ..estimators.estimate import CHUNK_VALUES, Estimate
from ..estimators.family import Method
from .recipe import Recipe

_PIVOTS = 2000


def confidence_limits(
    model: Any, recipe: Recipe, flows: Array, p: Array, level: float, rng: np.random.Generator
) -> Array:
    """Lower and upper limits, of shape (2, len(p)), for the quantiles at p."""
    n, logarithmic = flows.size, recipe.family.logarithmic
    core, flows = model._fitted_part(flows)
    truths, fits = _experiment(core, recipe, flows, rng)
    p = p[:, None]
    true_p, fitted_p = model._part_probabilities(p, n, fits.batch_shape[0], rng)

    def level_of(family: Any, probability: Any) -> Array:
        flow = family._quantile(np.maximum(probability, 1e-12))
        return np.log(flow) if logarithmic else flow

    def spread(family: Any) -> Array:
        return level_of(family, np.maximum(fitted_p, 0.9)) - level_of(family, np.array(0.25))

    with np.errstate(all="ignore"):
        pivots = (level_of(truths, true_p) - level_of(fits, fitted_p)) / spread(fits)
        floods = level_of(core, fitted_p) + spread(core) * pivots
        if logarithmic:
            floods = np.exp(floods)
    floods = np.where(true_p > 0, np.maximum(floods, model._least_flood), model._least_flood)
    usable = ~np.isnan(floods).any(axis=0)
    tails = [(1 - level) / 2, (1 + level) / 2]
    limits = np.quantile(floods[:, usable], tails, axis=1, method="inverted_cdf")
    return np.where(np.isneginf(limits), np.nan, limits)


def _refit(truths: Any, recipe: Recipe, n: int, rng: np.random.Generator) -> tuple[Any, Any]:
    """A sample from each truth, fitted as the record was. Like the record's, the fit must exist."""
    step = max(1, 10 * CHUNK_VALUES // n)
    parts = [
        recipe.on_rows(_rows(truths, slice(start, start + step)).sample(n, rng))
        for start in range(0, truths.batch_shape[0], step)
    ]
    fits, stage = Estimate.join(parts)
    if np.count_nonzero(stage) < 100:
        raise FitError(
            f"No interval: {recipe.method.name!r} fails on nearly all records simulated from this "
            f"fit. Try {recipe.family.remedy}."
        )
    return _rows(truths, stage > 0), _rows(fits, stage > 0)


def _rows(model: Any, rows: Any) -> Any:
    return model._map(lambda value: value[rows])


def _experiment(
    core: Any, recipe: Recipe, flows: Array, rng: np.random.Generator
) -> tuple[Any, Any]:
    """Batches of true distributions and of their fits, to form the pivot from."""
    n, method = flows.size, recipe.method
    if recipe.family.shape is None or method.fixes_shape:
        if method.interval_parent:
            parent = replace(recipe, method=Method(method.interval_parent), options={})
            core = _rows(parent.on_rows(flows[None]).model, 0)
        return _refit(core._map(lambda v: np.full(method.interval_draws, v)), recipe, n, rng)

    name, low, high = recipe.family.shape
    fitted = float(getattr(core, name))
    low, high = min(low, fitted - 0.5), max(high, fitted + 0.5)

    def nearest(low: float, high: float, draws: int, keep: int) -> tuple[Any, Any]:
        truths = replace(core, **{name: np.linspace(low, high, draws)})
        truths, fits = _refit(truths, recipe, n, rng)
        rows = np.argsort(np.abs(getattr(fits, name) - fitted))[:keep]
        return _rows(truths, rows), _rows(fits, rows)

    # A pilot finds the shapes that can give such a fit, so that few draws are wasted.
    plausible = getattr(nearest(low, high, 2000, 100)[0], name)
    margin = np.ptp(plausible) / 4
    low, high = max(low, plausible.min() - margin), min(high, plausible.max() + margin)
    draws = int(np.clip(2_000_000 // n, 4 * _PIVOTS, 10 * _PIVOTS))
    return nearest(low, high, draws, draws // 10)
