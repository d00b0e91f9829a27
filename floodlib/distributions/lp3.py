"""The log-Pearson type III (LP3) distribution."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array, log_remainder, nonzero, series_near_zero, spline
from ..errors import InputError
from .base import Distribution, Faults, Moments, Parameter

# Below this skew the gamma functions lose digits, and a series about the normal takes over.
_NEARLY_NORMAL = 0.01


def _cornish_fisher(z: Array, g: Array) -> Array:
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
    """K: the Pearson III quantile in standard deviations from the mean.

    A simulation asks for the same few p at thousands of skews, again and again. There a spline
    in the skew, good to about 1e-10, stands in for the slow inverse of the gamma function.
    """
    batch = skew.ndim == 1 and skew.size >= 300 and np.shape(p)[-1:] == (1,)
    if not (batch and 1 <= p.size <= 10 and (p * (1 - p)).min() > 1e-5):
        return _exact_factor(p, skew)
    factors = np.array([_factor_by_skew(float(each))(skew) for each in p.flat])
    beyond = np.abs(skew) > 4
    factors[:, beyond] = _exact_factor(p.reshape(-1, 1), skew[beyond])
    return factors.reshape(*p.shape[:-1], -1)


def stirling_error(inverse: Array) -> Array:
    """ln Gamma(b) less Stirling's formula, as a function of 1/b."""
    return series_near_zero(
        inverse,
        lambda v: (
            special.gammaln(1 / v) + (1 / v - 0.5) * np.log(v) + 1 / v - np.log(2 * np.pi) / 2
        ),
        np.array([0, 1 / 12, 0, -1 / 360, 0, 1 / 1260, 0, -1 / 1680]),
        1 / 30,
    )


def log_moment_ratio(order: int, a: Any) -> Array:
    """ln(E[X**order] / E[X]**order) over the variance of ln X."""
    return order**2 * log_remainder(order * a) - order * log_remainder(a)


def direct_ratio(a: Any) -> Array:
    """B(a) of the direct method of moments (Arora & Singh 1989, eq. 15)."""
    return log_moment_ratio(3, a) / log_moment_ratio(2, a)


def mixed_ratio(a: Any) -> Array:
    """P(a) of the method of mixed moments (Arora & Singh 1989, appendix)."""
    return -log_moment_ratio(2, a) / log_remainder(a)


@cache
def _inverse_ratio(order: int) -> Any:
    # Tabulated on ln(1 - order a). Beyond a = -1e6 the quantiles would lose their digits.
    grid = np.sinh(np.linspace(np.arcsinh(-18), np.arcsinh(15), 3000))
    a = -np.expm1(grid) / order
    return spline(np.log(direct_ratio(a) - 2 if order == 3 else -mixed_ratio(a)), grid)


def matching_moments(log_mean: Any, second: Any, third: Any) -> tuple[Array, Array, Array]:
    """The parameters with this ln E[X], and with ln(E[X**r] / E[X]**r) for r = 2 and 3."""
    a = -np.expm1(_inverse_ratio(3)(np.log(third / second - 2))) / 3
    variance = second / log_moment_ratio(2, a)
    return log_mean - variance * log_remainder(a), np.sqrt(variance), 2 * a / np.sqrt(variance)


def matching_mixed_moments(log_mean: Any, second: Any, mean_log: Any) -> tuple[Array, Array, Array]:
    """As `matching_moments`, with E[ln X] in place of the third moment."""
    a = -np.expm1(_inverse_ratio(2)(np.log(second / (log_mean - mean_log)))) / 2
    std = np.sqrt((log_mean - mean_log) / log_remainder(a))
    return mean_log, std, 2 * a / std


@dataclass(frozen=True, eq=False, repr=False)
class LP3(Distribution):
    """ln X is Pearson III with this mean, standard deviation and skew (natural logarithms).

    Skew 0 is the lognormal. Arora & Singh write ln X = c + a W, with W standard gamma of
    shape b; see `a`, `b` and `c`. Divide the mean and standard deviation by ln 10 for the
    base-10 statistics of Bulletin 17.
    """

    mean_log: Parameter = 0.0
    std_log: Parameter = 1.0
    skew_log: Parameter = 0.0

    @classmethod
    def from_gamma(cls, a: Any, b: Any, c: Any) -> "LP3":
        return cls(c + a * b, np.abs(a) * np.sqrt(b), 2 * np.sign(a) / np.sqrt(b))

    @classmethod
    def from_moments(cls, mean: Any, std: Any, skew: Any) -> "LP3":
        """The LP3 whose flows (not their logarithms) have these moments."""
        with np.errstate(all="ignore"):
            cv = np.divide(std, mean)
            third = np.log1p(3 * cv**2 + skew * cv**3)
            parameters = matching_moments(np.log(mean), np.log1p(cv**2), third)
        if not np.isfinite(parameters).all() or np.any(cv <= 0):
            raise InputError(
                f"No LP3 has mean {mean}, std {std} and skew {skew}. It needs a positive mean "
                "and std, and a skew well above CV - 1/CV."
            )
        return cls(*parameters)

    @property
    def a(self) -> Array:
        return self.std_log * self.skew_log / 2

    @property
    def b(self) -> Array:
        with np.errstate(divide="ignore"):
            return 4 / self.skew_log**2

    @property
    def c(self) -> Array:
        with np.errstate(divide="ignore"):
            return self.mean_log - 2 * self.std_log / self.skew_log

    def _faults(self) -> Faults:
        yield self.std_log <= 0, "std_log > 0"

    def _standardise(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0)) - self.mean_log) / self.std_log

    def _quantile(self, p: Array) -> Array:
        return np.exp(self.mean_log + self.std_log * frequency_factor(p, self.skew_log))

    def _cdf(self, x: Array) -> Array:
        k, g = self._standardise(x), self.skew_log
        z = target = np.clip(k, -40, 40)
        for _ in range(6):
            z = z - (_cornish_fisher(z, g) - target) / (1 + g * z / 3)
        w = np.maximum(self.b + 2 * k / g, 0)
        exact = np.where(g > 0, special.gammainc(self.b, w), special.gammaincc(self.b, w))
        return np.where(np.abs(g) < _NEARLY_NORMAL, special.ndtr(z), exact)

    def _pdf(self, x: Array) -> Array:
        k = self._standardise(x)
        w = k * self.skew_log / 2
        exponent = -(k**2) * log_remainder(-w) - np.log1p(w) - stirling_error(self.skew_log**2 / 4)
        density = np.exp(exponent) / (np.sqrt(2 * np.pi) * self.std_log * x)
        return np.where((w <= -1) | np.isinf(k), 0.0, density)

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        near = np.abs(self.skew_log) < _NEARLY_NORMAL
        b = 4 / nonzero(self.skew_log) ** 2
        k = (rng.standard_gamma(np.where(near, 1.0, b), shape) - b) * self.skew_log / 2
        if near.any():
            k, near = np.array(k), np.broadcast_to(near, shape)
            skews = np.broadcast_to(self.skew_log, shape)[near]
            k[near] = _cornish_fisher(rng.standard_normal(skews.size), skews)
        return np.exp(self.mean_log + self.std_log * k)

    def support(self) -> tuple[Array, Array]:
        with np.errstate(over="ignore"):
            bound = np.exp(self.c)
        return np.where(self.skew_log <= 0, 0.0, bound), np.where(self.skew_log >= 0, np.inf, bound)

    def moments(self) -> Moments:
        variance = self.std_log**2
        raw = [np.exp(variance * log_moment_ratio(order, self.a)) for order in (1, 2, 3, 4)]
        return Moments.from_raw(raw, unit=np.exp(self.mean_log + variance * log_remainder(self.a)))
