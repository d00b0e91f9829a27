"""The maximum of the generalized Pareto likelihood, by Halley's method in one unknown.

Given the ratio shape / scale, the best shape is a mean of logarithms, so only the ratio is
sought. The search runs over s = -ln(1 - ratio max(x)), which can take any real value.
"""

from functools import partial

import numpy as np

from ..._numerics import EULER, Array
from ..excesses import Excesses
from .newton import find_root

# Values of s at which to look for a maximum that Newton missed.
_SCAN = np.r_[-12.0, -9, -7, np.arange(-5.75, 4, 0.5)]
_BLOCK = 16  # ranks at a time: they stay in the cache, and share one logarithm
_UNPOOLED = 2 * _BLOCK  # the largest excesses, which `_improved_start` does not average


def _ratio(s: Array) -> Array:
    """Convert s to shape / scale in units of the largest excess, avoiding 0/0 at zero."""
    return -np.expm1(-np.where(np.abs(s) < 1e-7, 1e-7, s))


def _means(
    ratio: Array, x: Array, largest: Array, n: Array, highest: int, pooled: int = 1
) -> Array:
    """Return the likeliest shape at this ratio, and the means that its derivatives need.

    These are the means of (z / (1 - ratio z))**r for r up to `highest`, where z = x / largest
    and x has one sample a column. Each row after the first `_UNPOOLED` stands for `pooled`
    values. This loop is most of the cost of a fit.
    """
    factor = -ratio / largest
    sums = np.zeros((highest + 1, len(n)))
    first, second = np.empty((2, min(_BLOCK, len(x)), len(n)))
    for start in reversed(range(0, len(x), _BLOCK)):
        if start + _BLOCK == _UNPOOLED:
            sums *= pooled
        block = x[start : start + _BLOCK]
        room = np.multiply(block, factor, out=first[: len(block)])
        room += 1
        sums[0] -= np.log(room.prod(axis=0))
        q = np.divide(block, room, out=room)
        sums[1] += q.sum(axis=0)
        if highest > 1:
            square = np.multiply(q, q, out=second[: len(block)])
            sums[2] += square.sum(axis=0)
            sums[3] += np.einsum("ji,ji->i", square, q)
    again = (np.abs(sums[0]) < 2e-4 * n) | np.isinf(sums[0])  # the products lost digits, or range
    if pooled == 1 and again.any():
        sums[0, again] = -np.log1p(x[:, again] * factor[again]).sum(axis=0)
    for power in range(highest + 1):
        sums[power] /= n * largest**power
    return sums


def _negative_slope(
    s: Array, x: Array, largest: Array, n: Array, pooled: int = 1
) -> tuple[Array, Array, Array]:
    """Return minus the slope, in s, of the profile log-likelihood k - 1 - ln(k / ratio).

    With it come the curvature as Halley's method adjusts it, which saves two passes over x, and
    the ratio and shape after that step.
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


def _first_maximum(x: Array, largest: Array, n: Array) -> Array:
    """Return the first cell of the scan in which the likelihood turns down, or -1 if none does."""
    ratio = _ratio(_SCAN)[:, None]
    k, m1 = np.stack([_means(each, x, largest, n, 1) for each in ratio], axis=1)
    slope = m1 * (1 - 1 / k) + 1 / ratio
    turns = (slope[:-1] > 0) & (slope[1:] < 0) & (k[1:] < 1)
    return np.where(turns.any(axis=0), turns.argmax(axis=0), -1)


def _start(data: Excesses, pwm_shape: Array, mom_shape: Array) -> Array:
    """Guess s from the L-moment fit for a heavy tail, and otherwise from the moment shape."""
    heavy = -np.log1p(np.minimum(-pwm_shape / (1 + pwm_shape) * data.values[:, 0] / data.mean, 1e4))
    light = np.minimum(mom_shape, 0.6) * (np.log(data.counts) + EULER)
    return np.where(data.varied, np.where(pwm_shape < -0.15, heavy, light), np.nan)


def _improved_start(s: Array, x: Array, largest: Array, n: Array) -> Array:
    """Improve the guess for long series by one cheap step on the means of groups of eight."""
    if len(x) < 200:
        return s
    eights = x[_UNPOOLED : len(x) // 8 * 8].reshape(-1, 8, len(n))
    summary = np.vstack([x[:_UNPOOLED], np.einsum("ijk->ik", eights) / 8])
    value, slope, _ = _negative_slope(s, summary, largest, n, pooled=8)
    return np.where(np.abs(value) < 0.7 * slope, s - value / slope, s)  # more could skip a maximum


def maximum_likelihood(data: Excesses, pwm_shape: Array, mom_shape: Array) -> tuple[Array, Array]:
    """Maximise the generalized Pareto likelihood of each sample.

    Parameters
    ----------
    data : Excesses
        The amounts by which each sample's flows exceed the threshold.
    pwm_shape : ndarray
        The shape by L-moments, from which a heavy tail's search starts.
    mom_shape : ndarray
        The shape by moments, from which the other searches start.

    Returns
    -------
    tuple of ndarray
        The scale and shape, with NaN where there is no maximum.
    """
    x, largest, n = data.values.T, data.values[:, 0], data.counts
    if x.strides[1] != x.itemsize or (np.abs(np.log10(largest[n > 0])) > 50).any():
        x, largest = np.divide(x, largest, order="C"), np.ones(len(n))  # quick to sum, safe to cube
    solve = partial(find_root, _negative_slope, last_step=3e-3)
    start = _improved_start(_start(data, pwm_shape, mom_shape), x, largest, n)
    found = solve(start, x, largest, n, max_step=1.0)
    lost = np.flatnonzero(np.isnan(found[0]) & data.varied)
    if lost.size:
        cells = _first_maximum(x[: n[lost].max()].take(lost, axis=1), largest[lost], n[lost])
        lost, cells = lost[cells >= 0], cells[cells >= 0]
    if lost.size:
        low, high = _SCAN[cells], _SCAN[cells + 1]
        rest = x[: n[lost].max(), lost], largest[lost], n[lost]
        found[:, lost] = solve((low + high) / 2, *rest, low=low, high=high)
    ratio, shape = found
    near = np.flatnonzero(np.abs(ratio) < 0.01)  # dividing by it would magnify the series' error
    if near.size:
        shape[near] = _means(ratio[near], x.take(near, axis=1), largest[near], n[near], 1)[0]
    return data.values[:, 0] * shape / ratio, shape
