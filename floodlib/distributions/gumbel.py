"""The Gumbel, or extreme value type 1 (EV1), distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._numerics import EULER, Array
from .base import Distribution, Moments, Parameter, ParameterChecks

SCALE_PER_STD = np.sqrt(6) / np.pi


def reduced_variate(p: Array | float) -> Array:
    """Return the Gumbel reduced variate, the axis of Gumbel probability paper.

    Parameters
    ----------
    p : array_like
        Non-exceedance probabilities.

    Returns
    -------
    ndarray
        The value y = -ln(-ln p).
    """
    return -np.log(-np.log(p))


@dataclass(frozen=True, eq=False, repr=False)
class Gumbel(Distribution):
    """The Gumbel, or extreme value type 1 (EV1), distribution.

    Its distribution function is::

        F(x) = exp(-exp(-(x - location) / scale))

    The EV1 reports write a = 1 / scale and b = location.

    Parameters
    ----------
    location : float or array_like, default 0
        The mode, in the unit of the flows.
    scale : float or array_like, default 1
        The scale, which must be positive.

    Examples
    --------
    >>> round(float(Gumbel(1000, 300).return_level(100)))
    2380
    """

    location: Parameter = 0.0
    scale: Parameter = 1.0

    def _parameter_checks(self) -> ParameterChecks:
        yield self.scale <= 0, "scale > 0"

    def quantile(self, p: Any) -> Array:
        return self.location + self.scale * reduced_variate(p)

    def cdf(self, x: Any) -> Array:
        return np.exp(-np.exp((self.location - x) / self.scale))

    def logpdf(self, x: Any) -> Array:
        y = np.maximum((x - self.location) / self.scale, -700)
        return -y - np.exp(-y) - np.log(self.scale)

    def _support(self) -> tuple[Array, Array]:
        return self.scale * -np.inf, self.scale * np.inf

    def _moments(self) -> Moments:
        one = np.ones(self.batch_shape)
        std = np.pi / np.sqrt(6)
        skew = 2 * special.zeta(3) / std**3
        return Moments(self.location + EULER * self.scale, std * self.scale, skew * one, 5.4 * one)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.gumbel_r(self.location, self.scale)
