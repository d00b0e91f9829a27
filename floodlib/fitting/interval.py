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
from ..distributions import GEV, GP, LN3, LP3, PoissonGP, WithZeros
from ..errors import FitError
from ..estimators.estimate import CHUNK_VALUES, Estimate
from .recipe import Recipe

# Each family's shape parameter, and a range wider than any river's.
_SHAPES = {
    GEV: ("shape", -0.7, 0.9),
    GP: ("shape", -0.8, 1.2),
    LN3: ("shape", -2.5, 2.5),
    LP3: ("skew_log", -3.5, 3.5),
}
_PIVOTS = 2000


def confidence_limits(
    model: Any, recipe: Recipe, flows: Array, p: Array, level: float, rng: np.random.Generator
) -> Array:
    """Lower and upper limits, of shape (2, len(p)), for the quantiles at p."""
    core, n = model, flows.size
    if isinstance(model, WithZeros):
        flows = flows[flows > 0]
        core = model.flowing
    elif isinstance(model, PoissonGP):
        core = model.to_gp()
    truths, fits = _experiment(core, recipe, flows, rng)
    p = p[:, None]
    true_p, fitted_p = _core_probabilities(model, p, n, fits.batch_shape[0], rng)

    def level_of(family: Any, probability: Any) -> Array:
        flow = family._quantile(np.maximum(probability, 1e-12))
        return np.log(flow) if isinstance(core, LP3) else flow

    def spread(family: Any) -> Array:
        return level_of(family, np.maximum(fitted_p, 0.9)) - level_of(family, np.array(0.25))

    with np.errstate(all="ignore"):
        pivots = (level_of(truths, true_p) - level_of(fits, fitted_p)) / spread(fits)
        floods = level_of(core, fitted_p) + spread(core) * pivots
        if isinstance(core, LP3):
            floods = np.exp(floods)
    if isinstance(model, WithZeros):
        floods = np.where(true_p > 0, np.maximum(floods, 0), 0.0)
    if isinstance(model, PoissonGP):
        floods = np.where(true_p > 0, floods, -np.inf)
    usable = ~np.isnan(floods).any(axis=0)
    tails = [(1 - level) / 2, (1 + level) / 2]
    limits = np.quantile(floods[:, usable], tails, axis=1, method="inverted_cdf")
    return np.where(np.isneginf(limits), np.nan, limits)


def _core_probabilities(
    model: Any, p: Array, n: int, draws: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Where p falls in the fitted part: for plausible true dry shares or rates, and as fitted.

    The true values are drawn from Jeffreys's posterior.
    """
    if isinstance(model, WithZeros):
        dry = model.zero_probability
        true_dry = rng.beta(n * dry + 0.5, n * (1 - dry) + 0.5, draws)
        return (p - true_dry) / (1 - true_dry), (p - dry) / (1 - dry)
    if isinstance(model, PoissonGP):
        true_rate = rng.gamma(n + 0.5, model.rate / n, draws)
        return 1 + np.log(p) / true_rate, 1 + np.log(p) / model.rate
    return p, p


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
            f"No interval: {recipe.method!r} fails on nearly all records simulated from this fit. "
            f"Try {recipe.family.remedy}."
        )
    return _rows(truths, stage > 0), _rows(fits, stage > 0)


def _rows(model: Any, rows: Any) -> Any:
    return model._map(lambda value: value[rows])


def _experiment(
    core: Any, recipe: Recipe, flows: Array, rng: np.random.Generator
) -> tuple[Any, Any]:
    """Batches of true distributions and of their fits, to form the pivot from."""
    n = flows.size
    if type(core) not in _SHAPES or recipe.method == "exp":
        if (recipe.family.name, recipe.method) == ("gumbel", "mix"):
            # Its error depends on the true location, which it misses by far.
            core = _rows(replace(recipe, method="pwm", options={}).on_rows(flows[None]).model, 0)
        draws = 400 if recipe.free_tcev else 2 * _PIVOTS
        return _refit(core._map(lambda value: np.full(draws, value)), recipe, n, rng)

    name, low, high = _SHAPES[type(core)]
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
