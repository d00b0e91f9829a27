"""Estimators of the GEV distribution (Madsen et al. 1997, eqs 12-13)."""

from functools import cache
from typing import Any

import numpy as np

from .._numerics import EULER, Array, spline, stretch
from ..distributions import gev
from . import statistics
from .estimate import Estimate
from .family import EXTREME_L_SKEW, NO_MAXIMUM, SIGN_OF_SHAPE, Family, Method, Shape
from .solvers import maximise


@cache
def _shape_from_skew() -> Any:
    shape = np.geomspace(1e-5, 8, 3000) - 1 / 3
    return spline(np.arcsinh(gev.skew(shape)), shape)


@cache
def _shape_from_l_skew() -> Any:
    shape = np.geomspace(1 + 1e-9, 22, 1500) - 2
    return spline(np.log1p(gev.l_skew(shape)), shape)


def mom(x: Array, *, ddof: int = 1) -> Estimate:
    """Match the mean, standard deviation and skew. The shape is always above -1/3."""
    mean, std, skew = statistics.mean_std_skew(x, ddof)
    shape = _shape_from_skew()(np.arcsinh(skew))
    scale = std / gev.standard_std(shape)
    return Estimate.of(gev.GEV, mean - scale * gev.standard_mean(shape), scale, shape)


def _matching_l_moments(mean: Any, l_scale: Any, shape: Array) -> tuple[Array, Array, Array]:
    offset = gev.standard_mean(shape)
    scale = l_scale / ((1 - shape * offset) * stretch(shape, np.log(2)))
    return mean - scale * offset, scale, shape


def _quadratic_shape(l_skew: Array) -> Array:
    c = 2 / (3 + l_skew) - np.log(2) / np.log(3)
    return c * (7.8590 + 2.9554 * c)


def pwm(x: Array, *, quadratic: bool = False) -> Estimate:
    """Match three L-moments; `quadratic` takes the shape from eq. 13's approximation."""
    mean, l_scale, third = statistics.l_moments(x, 3)
    if not quadratic:
        return from_l_moments(mean, l_scale, third / l_scale)
    shape = _quadratic_shape(third / l_scale)
    return Estimate.of(gev.GEV, *_matching_l_moments(mean, l_scale, shape))


def from_l_moments(mean: Array, l_scale: Array, l_skew: Array, *higher: Any) -> Estimate:
    shape = _shape_from_l_skew()(np.log1p(l_skew))
    return Estimate.of(gev.GEV, *_matching_l_moments(mean, l_scale, shape))


def _log_likelihood(point: Array, u: Array) -> tuple[Array, Array, Array]:
    """Value, gradient and Hessian in (location, ln scale, shape), for one sample a column."""
    location, log_scale, k = point
    k = np.where(np.abs(k) < 1e-7, 1e-7, k)  # the derivatives in k are 0/0 at zero
    k = np.where(k < 1, k, np.nan)  # beyond 1 the likelihood is unbounded
    n, inverse = len(u), np.exp(-log_scale)
    z = (u - location) * inverse
    t = z * -k
    y = np.log1p(t) / -k
    e = np.exp(-y)
    r = 1 / (1 + t)  # dy/dz
    q = z * r
    p = (q - y) / k  # dy/dk
    h = e + (k - 1)  # d(log density)/dy
    hr, hq, er, eq = h * r, h * q, e * r, e * q

    def dot(a: Array, b: Array) -> Array:
        return np.einsum("ji,ji->i", a, b)

    sum_y, hp, hrr, hrq, hqq = y.sum(axis=0), dot(h, p), dot(hr, r), dot(hr, q), dot(hq, q)
    value = -n * log_scale + (k - 1) * sum_y - e.sum(axis=0)
    gradient = np.array([-hr.sum(axis=0) * inverse, -n - hq.sum(axis=0), hp + sum_y])
    h00 = (k * hrr - dot(er, r)) * inverse**2
    h01 = (hrr - dot(er, q)) * inverse
    h02 = (dot(er, p) - hrq - r.sum(axis=0)) * inverse
    h11 = hrq - dot(eq, q)
    h12 = dot(eq, p) - hqq - q.sum(axis=0)
    h22 = (hqq - 2 * hp) / k - dot(e * p, p) + 2 * p.sum(axis=0)
    return value, gradient, np.array([[h00, h01, h02], [h01, h11, h12], [h02, h12, h22]])


def _start(u: Array, shape: Array) -> Array:
    """The L-moment fit with this shape, pulled in until its support holds every flow."""
    location, scale, shape = _matching_l_moments(0.0, 1.0, shape)
    upper, lower = (0.9 * scale / (end - location) for end in (u.max(axis=0), u.min(axis=0)))
    shape = np.where(shape * (shape - upper) > 0, np.where(shape > 0, upper, shape), shape)
    shape = np.where((lower < 0) & (shape < lower), lower, shape)
    return np.array([location, np.log(scale), shape])


def mle(x: Array) -> Estimate:
    """The local maximum of the likelihood, with shape < 1; failed where there is none."""
    mean, l_scale, third = statistics.l_moments(x, 3)
    u = np.ascontiguousarray((x.T - mean) / l_scale)
    shape = np.clip(_quadratic_shape(third / l_scale), -0.7, 0.6)
    point, _ = maximise(_log_likelihood, _start(u, shape), u, max_step=0.4, iterations=60)
    lost = np.flatnonzero(np.isnan(point[0]))
    if lost.size:  # shorter steps from the Gumbel find a maximum that the first path jumped
        # Not at shape 0 itself, where rounding spoils the curvature and would steer the climb.
        gumbel = np.array([[-EULER / np.log(2)], [-np.log(np.log(2))], [-0.01]])
        start = np.repeat(gumbel, lost.size, axis=1)
        point[:, lost], _ = maximise(
            _log_likelihood, start, u[:, lost], max_step=0.15, iterations=50
        )
    location, log_scale, shape = point
    return Estimate.of(gev.GEV, mean + l_scale * location, l_scale * np.exp(log_scale), shape)


FAMILY = Family(
    "gev",
    "GEV",
    (Method(pwm, EXTREME_L_SKEW), Method(mom), Method(mle, NO_MAXIMUM)),
    fewest_values=3,
    remedy="method 'mom' (or 'pwm' in place of 'mle')",
    aliases=("generalized extreme value", "generalised extreme value"),
    convention=SIGN_OF_SHAPE,
    shape=Shape("shape", -0.7, 0.9),
    from_l_moments=from_l_moments,
)
