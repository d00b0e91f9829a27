"""The two-parameter lognormal distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array
from .base import NATURAL_LOGARITHMS, Distribution, Moments, Parameter, ParameterChecks
from .ln3 import LN3


@dataclass(frozen=True, eq=False, repr=False)
class LN2(Distribution):
    """The two-parameter lognormal distribution, in which ln x is normal.

    With z the standard normal quantile, the flows are::

        x = exp(mean_log + std_log z)

    The logarithms are natural. It is scipy's ``lognorm(std_log, scale=exp(mean_log))``.

    Parameters
    ----------
    mean_log : float or array_like, default 0
        The mean of ln x.
    std_log : float or array_like, default 1
        The standard deviation of ln x, which must be positive.

    Examples
    --------
    >>> round(float(LN2(7, 0.4).return_level(100)))
    2781
    """

    mean_log: Parameter = 0.0
    std_log: Parameter = 1.0
    _convention = NATURAL_LOGARITHMS

    def _parameter_checks(self) -> ParameterChecks:
        yield self.std_log <= 0, "std_log > 0"

    def _standardise(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0)) - self.mean_log) / self.std_log

    def quantile(self, p: Any) -> Array:
        return np.exp(self.mean_log + self.std_log * special.ndtri(p))

    def cdf(self, x: Any) -> Array:
        return special.ndtr(self._standardise(x))

    def logpdf(self, x: Any) -> Array:
        density = -(self._standardise(x) ** 2) / 2 - np.log(np.sqrt(2 * np.pi) * self.std_log * x)
        return np.where(x <= 0, -np.inf * self.std_log, density)

    def _support(self) -> tuple[Array, Array]:
        return self.std_log * 0, self.std_log * np.inf

    def _moments(self) -> Moments:
        median = np.exp(self.mean_log)
        return LN3(median, median * self.std_log, -self.std_log).moments()

    def _in_scipy(self, stats: Any) -> Any:
        return stats.lognorm(self.std_log, 0, np.exp(self.mean_log))
