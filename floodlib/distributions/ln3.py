"""The three-parameter lognormal distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array, avoid_zero, shape_transform
from .base import Moments
from .location_scale_shape import LocationScaleShape


def standard_mean(shape: Any) -> Array:
    """Return the mean of an LN3 with location 0 and scale 1.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The value (1 - exp(shape**2 / 2)) / shape.
    """
    return shape_transform(shape, -shape / 2)


def standard_std(shape: Any) -> Array:
    """Return the standard deviation of an LN3 with scale 1.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The value exp(shape**2 / 2) sqrt(exp(shape**2) - 1) / abs(shape).
    """
    return np.exp(shape**2 / 2) * np.sqrt(special.exprel(shape**2))


def standard_l_scale(shape: Any) -> Array:
    """Return the second L-moment of an LN3 with scale 1.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The value exp(shape**2 / 2) erf(shape / 2) / shape.
    """
    return np.exp(shape**2 / 2) * special.erf(avoid_zero(shape) / 2) / avoid_zero(shape)


def l_skew(shape: Any) -> Array:
    """Return the L-skewness of an LN3 (Hosking 1990), by Gauss-Legendre quadrature.

    Parameters
    ----------
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.

    Returns
    -------
    ndarray
        The L-skewness, whose sign is opposite to the shape's.
    """
    half = -avoid_zero(shape) / 2
    nodes, weights = np.polynomial.legendre.leggauss(32)
    x = half[..., None] * (nodes + 1) / 2
    integral = half * (weights * special.erf(x / np.sqrt(3)) * np.exp(-(x**2))).sum(axis=-1) / 2
    return 6 / np.sqrt(np.pi) * integral / special.erf(half)


def parameters_from_moments(mean: Any, std: Any, skew: Any) -> tuple[Array, Array, Array]:
    """Find the parameters of the LN3 that has three given moments.

    Parameters
    ----------
    mean : float or array_like
        The mean of the flows.
    std : float or array_like
        The standard deviation of the flows.
    skew : float or array_like
        The coefficient of skewness of the flows.

    Returns
    -------
    tuple of ndarray
        The location, scale and shape.
    """
    variation = 2 * np.sinh(np.arcsinh(skew / 2) / 3)
    shape = -np.sign(variation) * np.sqrt(np.log1p(variation**2))
    scale = std / standard_std(shape)
    return mean - scale * standard_mean(shape), scale, shape


@dataclass(frozen=True, eq=False, repr=False)
class LN3(LocationScaleShape):
    """The three-parameter lognormal distribution, in Hosking's form.

    With z the standard normal quantile, the flows are::

        x = location + scale (1 - exp(-shape z)) / shape

    Parameters
    ----------
    location : float or array_like, default 0
        The median.
    scale : float or array_like, default 1
        The scale, which must be positive.
    shape : float or array_like, default 0
        Negative for the usual lognormal, where -shape is the standard deviation of ln(x -
        bound). Zero is the normal, and a positive shape the mirror image, bounded above.
    """

    @classmethod
    def from_moments(cls, mean: Any, std: Any, skew: Any) -> "LN3":
        """Build the lognormal whose flows have three given moments.

        Parameters
        ----------
        mean : float or array_like
            The mean of the flows.
        std : float or array_like
            The standard deviation of the flows.
        skew : float or array_like
            The coefficient of skewness of the flows.

        Returns
        -------
        LN3
            The distribution, which is bounded above if the skew is negative.
        """
        return cls(*parameters_from_moments(mean, std, np.asarray(skew)))

    def _variate(self, p: Array) -> Array:
        return special.ndtri(p)

    def _variate_cdf(self, y: Array) -> Array:
        return special.ndtr(y)

    def _variate_log_pdf(self, y: Array) -> Array:
        return -(y**2 + np.log(2 * np.pi)) / 2

    def _moments(self) -> Moments:
        w = np.exp(self.shape**2)
        return Moments(
            self.location + self.scale * standard_mean(self.shape),
            self.scale * standard_std(self.shape),
            -np.sign(self.shape) * (w + 2) * np.sqrt(np.expm1(self.shape**2)),
            w**4 + 2 * w**3 + 3 * w**2 - 3,
        )

    def _in_scipy(self, stats: Any) -> Any:
        if (self.shape >= 0).any():  # SciPy's has no upper bound
            return None
        reach = self.scale / self.shape
        return stats.lognorm(-self.shape, self.location + reach, -reach)
