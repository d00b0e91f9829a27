"""Estimators of the generalized Pareto distribution over a known threshold.

Samples may differ in length, so these take `Excesses` (Madsen et al. 1997, eqs 3-4).
"""

import numpy as np

from .._numerics import Array, sum_log1p
from ..distributions import GP
from ..excesses import Excesses
from .estimate import Estimate
from .family import NO_MAXIMUM, SIGN_OF_SHAPE, Family, Method, Shape
from .solvers import find_root

# Values of s = -ln(1 - shape max(x) / scale) at which to look for a maximum that Newton missed.
_SCAN = np.r_[-12.0, -9, -7, np.arange(-5.75, 4, 0.5)]


def _from_shape(data: Excesses, mean: Array, shape: Array) -> Estimate:
    return Estimate.of(GP, data.threshold, mean * (1 + shape), np.where(data.varied, shape, np.nan))


def exp(data: Excesses) -> Estimate:
    """The exponential special case, where moments, L-moments and likelihood coincide."""
    return Estimate.of(GP, data.threshold, data.mean, 0.0)


def mom(data: Excesses) -> Estimate:
    """Match the mean and the variance (divisor n - 1)."""
    x, n, mean = data.values, data.counts, data.mean
    variance = (np.einsum("ij,ij->i", x, x) - n * mean**2) / (n - 1)
    return _from_shape(data, mean, (mean**2 / variance - 1) / 2)


def _pwm_shape(data: Excesses) -> Array:
    x, n = data.values, data.counts
    first = np.einsum("ij,j->i", x, np.arange(x.shape[1], dtype=float)) / (n * (n - 1))
    return data.mean / (data.mean - 2 * first) - 2


def pwm(data: Excesses) -> Estimate:
    """Match the first two unbiased L-moments."""
    return _from_shape(data, data.mean, _pwm_shape(data))


def _ratio(s: Array) -> Array:
    """shape / scale in units of the largest excess, kept off zero, where the profile is 0/0."""
    return -np.expm1(-np.where(np.abs(s) < 1e-7, 1e-7, s))


def _profile_descent(s: Array, z: Array, n: Array) -> tuple[Array, Array]:
    """Minus the slope and curvature, in s, of the profile log-likelihood k - 1 - ln(k / ratio)."""
    ratio = _ratio(s)
    t = z * -ratio
    room = t + 1
    k = sum_log1p(t, room) / -n
    t = np.divide(z, room, out=room)
    k1, k2 = t.sum(axis=0) / n, np.einsum("j...,j...->...", t, t) / n
    slope = k1 * (1 - 1 / k) + 1 / ratio
    curvature = k2 * (1 - 1 / k) + (k1 / k) ** 2 - 1 / ratio**2
    chain = 1 - ratio
    # From k = 1 on, the likelihood only rises, without bound.
    return np.where(k < 1, -slope * chain, np.nan), (slope - curvature * chain) * chain


def mle(data: Excesses) -> Estimate:
    """The local maximum of the likelihood, with shape < 1; failed where there is none."""
    largest, n = data.values[:, 0], data.counts
    z = np.divide(data.values.T, largest, order="C")
    shape = np.where(data.varied, _pwm_shape(data), np.nan)
    ratio = shape / (1 + shape) * largest / data.mean
    start = -np.log1p(-np.clip(ratio, -1e4, 1 - 1 / np.maximum(n, 2)))
    s = find_root(_profile_descent, start, z, n, max_step=1.0)
    lost = np.flatnonzero(np.isnan(s) & data.varied)
    if lost.size:
        rest = z[: n[lost].max(), lost]
        descent, _ = _profile_descent(_SCAN[:, None], rest[:, None], n[lost])
        turns = (descent[:-1] < 0) & (descent[1:] > 0)
        some = turns.any(axis=0)
        if some.any():
            cell = turns.argmax(axis=0)[some]
            low, high = _SCAN[cell], _SCAN[cell + 1]
            s[lost[some]] = find_root(
                _profile_descent, (low + high) / 2, rest[:, some], n[lost[some]], low=low, high=high
            )
    ratio = _ratio(s)
    z *= -ratio
    shape = sum_log1p(z, z + 1) / -n
    return Estimate.of(GP, data.threshold, largest * shape / ratio, shape)


FAMILY = Family(
    "gp",
    "Generalized Pareto",
    (
        Method(pwm, "only one flow is above the threshold"),
        Method(mom),
        Method(mle, NO_MAXIMUM),
        Method(exp, fewest_values=1, fixes_shape=True),
    ),
    fewest_values=2,
    remedy="method 'mom'",
    convention=SIGN_OF_SHAPE,
    shape=Shape("shape", -0.8, 1.2),
    holds_zeros=True,
    over_threshold=True,
    ranked=False,
)
