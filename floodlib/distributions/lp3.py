"""The log-Pearson type III (LP3) distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics import Array, log_remainder, tabulated_inverse
from ..errors import InputError
from .base import NATURAL_LOGARITHMS, Distribution, Moments, Parameter, ParameterChecks
from .pe3 import frequency_factor, standard_cdf, standard_draw, standard_logpdf


def log_moment_ratio(order: int, a: Any) -> Array:
    """Return ln(E[X**order] / E[X]**order), divided by the variance of ln X.

    Parameters
    ----------
    order : int
        The order of the moment.
    a : array_like
        The scale of the gamma variate in ln x; negative for an upper bound.

    Returns
    -------
    ndarray
        The ratio, which is not finite where the moment does not exist.
    """
    return order**2 * log_remainder(order * a) - order * log_remainder(a)


def direct_ratio(a: Any) -> Array:
    """Return B(a) of the direct method of moments (Arora & Singh 1989, eq. 15).

    Parameters
    ----------
    a : array_like
        The scale of the gamma variate in ln x; negative for an upper bound.

    Returns
    -------
    ndarray
        The value (3 ln(1 - a) - ln(1 - 3a)) / (2 ln(1 - a) - ln(1 - 2a)).
    """
    return log_moment_ratio(3, a) / log_moment_ratio(2, a)


def mixed_ratio(a: Any) -> Array:
    """Return P(a) of the method of mixed moments (Arora & Singh 1989, appendix).

    Parameters
    ----------
    a : array_like
        The scale of the gamma variate in ln x; negative for an upper bound.

    Returns
    -------
    ndarray
        The value (2 ln(1 - a) - ln(1 - 2a)) / (ln(1 - a) + a).
    """
    return -log_moment_ratio(2, a) / log_remainder(a)


# The ratios are tabulated on t = ln(1 - 3a) and t = ln(1 - 2a). Beyond a = -1e6 the quantiles
# would lose their digits.
_GRID = np.sinh(np.linspace(np.arcsinh(-18), np.arcsinh(15), 3000))
_invert_direct = tabulated_inverse(lambda t: direct_ratio(-np.expm1(t) / 3) - 2, _GRID, np.log)
_invert_mixed = tabulated_inverse(lambda t: -mixed_ratio(-np.expm1(t) / 2), _GRID, np.log)


def parameters_from_moments(log_mean: Any, second: Any, third: Any) -> tuple[Array, Array, Array]:
    """Find the parameters of the LP3 whose flows have three given moments.

    Parameters
    ----------
    log_mean : array_like
        The logarithm of the mean flow, ln E[X].
    second : array_like
        The value ln(E[X**2] / E[X]**2).
    third : array_like
        The value ln(E[X**3] / E[X]**3).

    Returns
    -------
    tuple of ndarray
        The mean, standard deviation and skew of ln x, or NaN if no LP3 has those moments.
    """
    a = -np.expm1(_invert_direct(third / second - 2)) / 3
    variance = second / log_moment_ratio(2, a)
    return log_mean - variance * log_remainder(a), np.sqrt(variance), 2 * a / np.sqrt(variance)


def parameters_from_mixed_moments(
    log_mean: Any, second: Any, mean_log: Any
) -> tuple[Array, Array, Array]:
    """Find the parameters of the LP3 with two given moments of X and a given mean of ln X.

    Parameters
    ----------
    log_mean : array_like
        The logarithm of the mean flow, ln E[X].
    second : array_like
        The value ln(E[X**2] / E[X]**2).
    mean_log : float or array_like
        The mean of ln x.

    Returns
    -------
    tuple of ndarray
        The mean, standard deviation and skew of ln x, or NaN if no LP3 has those moments.
    """
    a = -np.expm1(_invert_mixed(second / (log_mean - mean_log))) / 2
    std = np.sqrt((log_mean - mean_log) / log_remainder(a))
    return mean_log, std, 2 * a / std


@dataclass(frozen=True, eq=False, repr=False)
class LP3(Distribution):
    """The log-Pearson type III distribution, in which ln x is Pearson III.

    The logarithms are natural: divide the mean and standard deviation by ln 10 for the base-10
    statistics of Bulletin 17. Arora & Singh write ln X = c + a W, with W standard gamma of
    shape b; see `a`, `b` and `c`.

    Parameters
    ----------
    mean_log : float or array_like, default 0
        The mean of ln x.
    std_log : float or array_like, default 1
        The standard deviation of ln x, which must be positive.
    skew_log : float or array_like, default 0
        The skew of ln x. Zero is the lognormal, and a negative skew gives an upper bound.

    Examples
    --------
    >>> round(float(LP3(7, 0.4, 0).return_level(100)))
    2781
    """

    mean_log: Parameter = 0.0
    std_log: Parameter = 1.0
    skew_log: Parameter = 0.0
    _convention = NATURAL_LOGARITHMS

    @classmethod
    def from_gamma(cls, a: Any, b: Any, c: Any) -> "LP3":
        """Build the LP3 in which ln X = c + a W, with W standard gamma of shape b.

        Parameters
        ----------
        a : array_like
            The scale of the gamma variate in ln x; negative for an upper bound.
        b : array_like
            The shape of the gamma variate.
        c : array_like
            The bound of ln x.

        Returns
        -------
        LP3
            The distribution.
        """
        return cls(c + a * b, np.abs(a) * np.sqrt(b), 2 * np.sign(a) / np.sqrt(b))

    @classmethod
    def from_moments(cls, mean: Any, std: Any, skew: Any) -> "LP3":
        """Build the LP3 whose flows (not their logarithms) have three given moments.

        Parameters
        ----------
        mean : float or array_like
            The mean of the flows.
        std : float or array_like
            The standard deviation of the flows.
        skew : float or array_like
            The coefficient of skewness of the flows, well above CV - 1/CV.

        Returns
        -------
        LP3
            The distribution.
        """
        with np.errstate(all="ignore"):
            cv = np.divide(std, mean)
            third = np.log1p(3 * cv**2 + skew * cv**3)
            parameters = parameters_from_moments(np.log(mean), np.log1p(cv**2), third)
        if not np.isfinite(parameters).all() or np.any(cv <= 0):
            raise InputError(
                f"No LP3 has mean {mean}, std {std} and skew {skew}. It needs a positive mean "
                "and std, and a skew well above CV - 1/CV."
            )
        return cls(*parameters)

    @property
    def a(self) -> Array:
        """The scale a in ln X = c + a W, which is negative for an upper bound."""
        return self.std_log * self.skew_log / 2

    @property
    def b(self) -> Array:
        """The shape of the gamma variate W in ln X = c + a W."""
        with np.errstate(divide="ignore"):
            return 4 / self.skew_log**2

    @property
    def c(self) -> Array:
        """The bound c of ln X, in ln X = c + a W."""
        with np.errstate(divide="ignore"):
            return self.mean_log - 2 * self.std_log / self.skew_log

    def _parameter_checks(self) -> ParameterChecks:
        yield self.std_log <= 0, "std_log > 0"

    def _standardise(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0)) - self.mean_log) / self.std_log

    def quantile(self, p: Any) -> Array:
        return np.exp(self.mean_log + self.std_log * frequency_factor(p, self.skew_log))

    def cdf(self, x: Any) -> Array:
        return standard_cdf(self._standardise(x), self.skew_log)

    def logpdf(self, x: Any) -> Array:
        density = standard_logpdf(self._standardise(x), self.skew_log) - np.log(self.std_log * x)
        return np.where(x <= 0, -np.inf * self.std_log, density)

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return np.exp(self.mean_log + self.std_log * standard_draw(rng, self.skew_log, shape))

    def _support(self) -> tuple[Array, Array]:
        bound = np.exp(self.c)
        return np.where(self.skew_log <= 0, 0.0, bound), np.where(self.skew_log >= 0, np.inf, bound)

    def _moments(self) -> Moments:
        variance = self.std_log**2
        raw = [np.exp(variance * log_moment_ratio(order, self.a)) for order in (1, 2, 3, 4)]
        return Moments.from_raw(raw, unit=np.exp(self.mean_log + variance * log_remainder(self.a)))
