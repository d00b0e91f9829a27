"""The generalized extreme value (GEV) distribution."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from .._numerics import EULER, Array, series_near_zero, shape_transform
from .gumbel import reduced_variate
from .location_scale_shape import LocationScaleShape

_ORDERS = np.arange(1, 15)
_LOG_GAMMA_TERMS = np.r_[EULER, special.zeta(_ORDERS[1:])] * (-1.0) ** _ORDERS / _ORDERS


@cache
def _taylor_terms(weights: tuple[int, ...]) -> Array:
    multiples = sum(w * float(r) ** _ORDERS for r, w in enumerate(weights, start=1))
    return (_LOG_GAMMA_TERMS * multiples)[len(weights) - 1 :]


def _log_gamma_difference(shape: Any, weights: tuple[int, ...]) -> Array:
    """Return the sum of w_r ln Gamma(1 + r shape), divided by shape ** len(weights)."""

    def direct(k: Array) -> Array:
        total = sum(w * special.gammaln(1 + r * k) for r, w in enumerate(weights, start=1))
        return total / k ** len(weights)

    return series_near_zero(shape, direct, _taylor_terms(weights), 0.02)


def standard_mean(shape: Any) -> Array:
    """Return the mean of a GEV with location 0 and scale 1.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The value (1 - Gamma(1 + shape)) / shape.
    """
    return shape_transform(shape, -_log_gamma_difference(shape, (1,)))


def _relative_variance(shape: Any) -> Array:
    second = _log_gamma_difference(shape, (-2, 1))
    return second * special.exprel(shape**2 * second)


def standard_std(shape: Any) -> Array:
    """Return the standard deviation of a GEV with scale 1.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The value sqrt(Gamma(1 + 2 shape) - Gamma(1 + shape)**2) / abs(shape).
    """
    return special.gamma(1 + shape) * np.sqrt(_relative_variance(shape))


def skew(shape: Any) -> Array:
    """Return the skew of a GEV, arranged so that nothing cancels near shape 0.

    Parameters
    ----------
    shape : array_like
        The shape parameter, above -1/3.

    Returns
    -------
    ndarray
        The coefficient of skewness.
    """
    variance = _relative_variance(shape)
    third = _log_gamma_difference(shape, (3, -3, 1))
    u = shape**2 * variance
    cubic = (1 + u) ** 3 * third * special.exprel(shape**3 * third)
    return -(cubic + shape * variance**2 * (3 + u)) / variance**1.5


def l_skew(shape: Any) -> Array:
    """Return the L-skewness of a GEV.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The value 2 (1 - 3**-shape) / (1 - 2**-shape) - 3.
    """
    return 2 * shape_transform(shape, np.log(3)) / shape_transform(shape, np.log(2)) - 3


def parameters_from_l_moments(mean: Any, l_scale: Any, shape: Array) -> tuple[Array, Array, Array]:
    """Find the GEV of a given shape that has two given L-moments.

    Parameters
    ----------
    mean : float or array_like
        The mean of the flows.
    l_scale : array_like
        The second L-moment.
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    tuple of ndarray
        The location, scale and shape.
    """
    offset = standard_mean(shape)
    scale = l_scale / ((1 - shape * offset) * shape_transform(shape, np.log(2)))
    return mean - scale * offset, scale, shape


@dataclass(frozen=True, eq=False, repr=False)
class GEV(LocationScaleShape):
    """The generalized extreme value distribution.

    Its distribution function is::

        F(x) = exp(-(1 - shape (x - location) / scale) ** (1 / shape))

    The shape has Hosking's sign. It is `c` of scipy's `genextreme`, and minus the shape of
    Coles's book and of R's evd. Shape 0 is the Gumbel.

    Parameters
    ----------
    location : float or array_like, default 0
        The location, in the unit of the flows.
    scale : float or array_like, default 1
        The scale, which must be positive.
    shape : float or array_like, default 0
        Negative for a heavy upper tail, and positive for an upper bound.

    Examples
    --------
    >>> round(float(GEV(1000, 300, -0.1).return_level(100)))
    2752
    """

    def _variate(self, p: Array) -> Array:
        return reduced_variate(p)

    def _variate_cdf(self, y: Array) -> Array:
        return np.exp(-np.exp(-y))

    def _variate_log_pdf(self, y: Array) -> Array:
        return -y - np.exp(-y)

    def _variate_laplace(self, t: Array) -> Array:
        return np.where(t > -1, special.gamma(1 + t), np.nan)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.genextreme(self.shape, self.location, self.scale)
