"""The Pearson type III (PE3) distribution, whose standard form the LP3 shares."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array, avoid_zero, log_remainder, series_near_zero, spline
from .base import Distribution, Moments, Parameter, ParameterChecks

# Below this skew the gamma functions lose digits, and a series about the normal takes over.
_NEARLY_NORMAL = 0.01


def _cornish_fisher(z: Array, g: Array) -> Array:
    """Approximate the frequency factor at normal quantile z by a series in the small skew g."""
    square = z * z
    cubic = (square * (3 * square + 7) - 16) / 6480
    return z + g * ((square - 1) / 6 + g * (z * (square - 7) / 144 - g * cubic))


def _exact_factor(p: Any, skew: Array) -> Array:
    near = np.abs(skew) < _NEARLY_NORMAL
    g = np.where(near, 1.0, skew)
    b = 4 / g**2
    exact = (special.gammaincinv(b, np.where(g > 0, p, 1 - p)) - b) * g / 2
    return np.where(near, _cornish_fisher(special.ndtri(p), skew), exact)


@lru_cache(maxsize=32)
def _factor_by_skew(p: float) -> Any:
    skews = np.linspace(-4, 4, 4001)
    return spline(skews, _exact_factor(p, skews))


def frequency_factor(p: Array, skew: Array) -> Array:
    """Return K, the Pearson III quantile in standard deviations from the mean.

    A simulation asks for the same few p at thousands of skews, again and again. There a spline
    in the skew, good to about 1e-10, stands in for the slow inverse of the gamma function.

    Parameters
    ----------
    p : array_like
        Non-exceedance probabilities.
    skew : ndarray
        The coefficient of skewness, which must broadcast with p.

    Returns
    -------
    ndarray
        The frequency factors.
    """
    batch = skew.ndim == 1 and skew.size >= 300 and np.shape(p)[-1:] == (1,)
    if not (batch and 1 <= p.size <= 10 and (p * (1 - p)).min() > 1e-5):
        return _exact_factor(p, skew)
    factors = np.array([_factor_by_skew(float(each))(skew) for each in p.flat])
    beyond = np.abs(skew) > 4
    factors[:, beyond] = _exact_factor(p.reshape(-1, 1), skew[beyond])
    return factors.reshape(*p.shape[:-1], -1)


def stirling_error(inverse: Array) -> Array:
    """Return ln Gamma(b) minus Stirling's approximation to it.

    Parameters
    ----------
    inverse : ndarray
        The reciprocal 1/b.

    Returns
    -------
    ndarray
        The difference, which tends to 1/(12 b).
    """
    return series_near_zero(
        inverse,
        lambda v: (
            special.gammaln(1 / v) + (1 / v - 0.5) * np.log(v) + 1 / v - np.log(2 * np.pi) / 2
        ),
        np.array([0, 1 / 12, 0, -1 / 360, 0, 1 / 1260, 0, -1 / 1680]),
        1 / 30,
    )


def standard_cdf(k: Array, g: Array) -> Array:
    """Evaluate the distribution function of a Pearson III with mean 0 and variance 1.

    Parameters
    ----------
    k : ndarray
        Distances from the mean, in standard deviations.
    g : ndarray
        The coefficient of skewness.

    Returns
    -------
    ndarray
        The non-exceedance probabilities.
    """
    z = target = np.clip(k, -40, 40)
    for _ in range(6):
        z = z - (_cornish_fisher(z, g) - target) / (1 + g * z / 3)
    b = 4 / g**2
    w = np.maximum(b + 2 * k / g, 0)
    exact = np.where(g > 0, special.gammainc(b, w), special.gammaincc(b, w))
    return np.where(np.abs(g) < _NEARLY_NORMAL, special.ndtr(z), exact)


def standard_logpdf(k: Array, g: Array) -> Array:
    """Evaluate the log density of a Pearson III with mean 0 and variance 1.

    Parameters
    ----------
    k : ndarray
        Distances from the mean, in standard deviations.
    g : ndarray
        The coefficient of skewness.

    Returns
    -------
    ndarray
        The logarithms of the densities.
    """
    w = k * g / 2
    exponent = -(k**2) * log_remainder(-w) - np.log1p(w) - stirling_error(g**2 / 4)
    return np.where((w <= -1) | np.isinf(k), -np.inf, exponent - np.log(2 * np.pi) / 2)


def standard_draw(rng: np.random.Generator, g: Array, shape: tuple[int, ...]) -> Array:
    """Draw from a Pearson III with mean 0 and variance 1.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of random numbers.
    g : ndarray
        The coefficient of skewness.
    shape : tuple of int
        The shape of the result, with which g must broadcast.

    Returns
    -------
    ndarray
        The random values.
    """
    near, b = np.abs(g) < _NEARLY_NORMAL, 4 / avoid_zero(g) ** 2
    k = (rng.standard_gamma(np.where(near, 1.0, b), shape) - b) * g / 2
    if near.any():
        k, near = np.array(k), np.broadcast_to(near, shape)
        skews = np.broadcast_to(g, shape)[near]
        k[near] = _cornish_fisher(rng.standard_normal(skews.size), skews)
    return k


@dataclass(frozen=True, eq=False, repr=False)
class PE3(Distribution):
    """The Pearson type III distribution: a gamma distribution with a free bound.

    It is scipy's ``pearson3(skew, mean, std)``. Skew 0 is the normal, and a negative skew gives
    an upper bound.

    Parameters
    ----------
    mean : float or array_like, default 0
        The mean of the flows.
    std : float or array_like, default 1
        The standard deviation of the flows.
    skew : float or array_like, default 0
        The coefficient of skewness of the flows.
    """

    mean: Parameter = 0.0
    std: Parameter = 1.0
    skew: Parameter = 0.0

    def _parameter_checks(self) -> ParameterChecks:
        yield self.std <= 0, "std > 0"

    def quantile(self, p: Any) -> Array:
        return self.mean + self.std * frequency_factor(p, self.skew)

    def cdf(self, x: Any) -> Array:
        return standard_cdf((x - self.mean) / self.std, self.skew)

    def logpdf(self, x: Any) -> Array:
        return standard_logpdf((x - self.mean) / self.std, self.skew) - np.log(self.std)

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self.mean + self.std * standard_draw(rng, self.skew, shape)

    def _support(self) -> tuple[Array, Array]:
        bound = self.mean - 2 * self.std / self.skew
        return np.where(self.skew <= 0, -np.inf, bound), np.where(self.skew >= 0, np.inf, bound)

    def _moments(self) -> Moments:
        return Moments(self.mean[()], self.std[()], self.skew[()], 3 + 1.5 * self.skew**2)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.pearson3(self.skew, self.mean, self.std)
