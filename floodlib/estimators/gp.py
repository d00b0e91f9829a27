"""Estimators of the generalized Pareto distribution over a known threshold.

Samples may differ in length, so these take `Excesses` (Madsen et al. 1997, eqs 3-4).
"""

from functools import partial
from typing import Any

import numpy as np

from .._numerics import EULER, Array
from ..distributions import GP
from ..excesses import Excesses
from .estimate import Estimate
from .family import NO_MAXIMUM, SIGN_OF_SHAPE, Family, Method, Shape
from .solvers import find_root

# Values of s = -ln(1 - shape max(x) / scale) at which to look for a maximum that Newton missed.
_SCAN = np.r_[-12.0, -9, -7, np.arange(-5.75, 4, 0.5)]
_SLAB = 16  # ranks at a time: they stay in the cache, and share one logarithm
_HEAD = 2 * _SLAB


def _from_shape(data: Excesses, mean: Array, shape: Array) -> Estimate:
    return Estimate.of(GP, data.threshold, mean * (1 + shape), np.where(data.varied, shape, np.nan))


def exp(data: Excesses) -> Estimate:
    """The exponential special case, where moments, L-moments and likelihood coincide."""
    return Estimate.of(GP, data.threshold, data.mean, 0.0)


def _mom_shape(data: Excesses) -> Array:
    return (data.mean**2 / data.variance - 1) / 2


def mom(data: Excesses) -> Estimate:
    """Match the mean and the variance (divisor n - 1)."""
    return _from_shape(data, data.mean, _mom_shape(data))


def _pwm_shape(data: Excesses) -> Array:
    return data.mean / data.l_scale - 2


def pwm(data: Excesses) -> Estimate:
    """Match the first two unbiased L-moments."""
    return _from_shape(data, data.mean, _pwm_shape(data))


def _ratio(s: Array) -> Array:
    """shape / scale in units of the largest excess, kept off zero, where the profile is 0/0."""
    return -np.expm1(-np.where(np.abs(s) < 1e-7, 1e-7, s))


def _means(
    ratio: Array, x: Array, largest: Array, n: Array, highest: int, pooled: int = 1
) -> Array:
    """The likeliest shape k at this ratio, and the means of (z / (1 - ratio z))**r up to `highest`.

    x has one sample a column, and z = x / largest. Each row after the first `_HEAD` stands for
    `pooled` values. This loop is most of the cost of a fit.
    """
    factor = -ratio / largest
    sums = np.zeros((highest + 1, len(n)))
    first, second = np.empty((2, min(_SLAB, len(x)), len(n)))
    for start in reversed(range(0, len(x), _SLAB)):
        if start + _SLAB == _HEAD:
            sums *= pooled
        slab = x[start : start + _SLAB]
        room = np.multiply(slab, factor, out=first[: len(slab)])
        room += 1
        sums[0] -= np.log(room.prod(axis=0))
        q = np.divide(slab, room, out=room)
        sums[1] += q.sum(axis=0)
        if highest > 1:
            square = np.multiply(q, q, out=second[: len(slab)])
            sums[2] += square.sum(axis=0)
            sums[3] += np.einsum("ji,ji->i", square, q)
    again = (np.abs(sums[0]) < 2e-4 * n) | np.isinf(sums[0])  # the products lost digits, or range
    if pooled == 1 and again.any():
        sums[0, again] = -np.log1p(x[:, again] * factor[again]).sum(axis=0)
    for power in range(highest + 1):
        sums[power] /= n * largest**power
    return sums


def _descent(
    s: Array, x: Array, largest: Array, n: Array, pooled: int = 1
) -> tuple[Array, Array, Array]:
    """Minus the slope, in s, of the profile log-likelihood k - 1 - ln(k / ratio).

    With it come the curvature as Halley's method adjusts it, which saves two passes over x,
    and the ratio and shape after that step.
    """
    ratio = _ratio(s)
    k, m1, m2, m3 = _means(ratio, x, largest, n, 3, pooled)
    # The first three derivatives in the ratio, each times that power of d(ratio)/ds.
    chain, weight, u, v = 1 - ratio, 1 - 1 / k, m1 / k, 1 / ratio
    first = (m1 * weight + v) * chain
    second = (m2 * weight + u * u - v * v) * chain**2
    third = (2 * (m3 * weight - u * u * u + v * v * v) + 3 * u * m2 / k) * chain**2 * chain
    curvature = first - second
    bend = np.clip(first * (3 * second - third - first) / (2 * curvature**2), -0.5, 0.5)
    curvature *= 1 + bend * (np.abs(ratio) > 1e-3)  # nearer 0 the third derivative is rounding
    after = _ratio(s + first / curvature)
    d = after - ratio
    shape = k + d * (m1 + d * (m2 / 2 + d * m3 / 3))
    # From k = 1 on, the likelihood only rises, without bound.
    return np.where(k < 1, -first, np.nan), curvature, np.array([after, shape])


def _first_turn(x: Array, largest: Array, n: Array) -> Array:
    """The first cell of the scan in which the likelihood turns down; -1 if there is none."""
    ratio = _ratio(_SCAN)[:, None]
    k, m1 = np.stack([_means(each, x, largest, n, 1) for each in ratio], axis=1)
    slope = m1 * (1 - 1 / k) + 1 / ratio
    turns = (slope[:-1] > 0) & (slope[1:] < 0) & (k[1:] < 1)
    return np.where(turns.any(axis=0), turns.argmax(axis=0), -1)


def _start(data: Excesses) -> Array:
    """s from the L-moment fit for a heavy tail; otherwise its expectation at the moment shape."""
    shape, n = _pwm_shape(data), data.counts
    heavy = -np.log1p(np.minimum(-shape / (1 + shape) * data.values[:, 0] / data.mean, 1e4))
    light = np.minimum(_mom_shape(data), 0.6) * (np.log(n) + EULER)
    return np.where(data.varied, np.where(shape < -0.15, heavy, light), np.nan)


def _refined(s: Array, x: Array, largest: Array, n: Array) -> Array:
    """For long series, one step on their means of eight, after which one pass usually suffices."""
    if len(x) < 200:
        return s
    eights = x[_HEAD : len(x) // 8 * 8].reshape(-1, 8, len(n))
    sketch = np.vstack([x[:_HEAD], np.einsum("ijk->ik", eights) / 8])
    value, slope, _ = _descent(s, sketch, largest, n, pooled=8)
    return np.where(np.abs(value) < 0.7 * slope, s - value / slope, s)  # more could skip a maximum


def mle(data: Excesses) -> Estimate:
    """The local maximum of the likelihood, with shape < 1; failed where there is none.

    Given the ratio shape / scale, the best shape is a mean of logarithms, which leaves one unknown.
    """
    x, largest, n = data.values.T, data.values[:, 0], data.counts
    if x.strides[1] != x.itemsize or (np.abs(np.log10(largest[n > 0])) > 50).any():
        x, largest = np.divide(x, largest, order="C"), np.ones(len(n))  # quick to sum, safe to cube
    solve = partial(find_root, _descent, last_step=3e-3)
    found = solve(_refined(_start(data), x, largest, n), x, largest, n, max_step=1.0)
    lost = np.flatnonzero(np.isnan(found[0]) & data.varied)
    if lost.size:
        cells = _first_turn(x[: n[lost].max()].take(lost, axis=1), largest[lost], n[lost])
        lost, cells = lost[cells >= 0], cells[cells >= 0]
    if lost.size:
        low, high = _SCAN[cells], _SCAN[cells + 1]
        rest = x[: n[lost].max(), lost], largest[lost], n[lost]
        found[:, lost] = solve((low + high) / 2, *rest, low=low, high=high)
    ratio, shape = found
    near = np.flatnonzero(np.abs(ratio) < 0.01)  # dividing by it would magnify the series' error
    if near.size:
        shape[near] = _means(ratio[near], x.take(near, axis=1), largest[near], n[near], 1)[0]
    return Estimate.of(GP, data.threshold, data.values[:, 0] * shape / ratio, shape)


def from_l_moments(mean: Array, l_scale: Array, l_skew: Array, *higher: Any) -> Estimate:
    """With a free location, unlike the estimators over a threshold."""
    shape = (1 - 3 * l_skew) / (1 + l_skew)
    return Estimate.of(GP, mean - (2 + shape) * l_scale, (1 + shape) * (2 + shape) * l_scale, shape)


FAMILY = Family(
    "gp",
    "Generalized Pareto",
    (
        Method(pwm, "only one flow is above the threshold"),
        Method(mom),
        Method(mle, NO_MAXIMUM),
        Method(exp, words="the mean (exponential tail)", fewest_values=1, fixes_shape=True),
    ),
    fewest_values=2,
    remedy="method 'mom'",
    aliases=("gpd", "gpa", "generalised pareto"),
    convention=SIGN_OF_SHAPE,
    shape=Shape("shape", -0.8, 1.2),
    holds_zeros=True,
    over_threshold=True,
    ranked=False,
    from_l_moments=from_l_moments,
)
