"""The two-parameter gamma distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array
from .base import Distribution, Moments, Parameter, ParameterChecks


@dataclass(frozen=True, eq=False, repr=False)
class Gamma(Distribution):
    """The two-parameter gamma distribution, whose lower bound is zero.

    Its density is::

        f(x) = x**(shape - 1) exp(-x / scale) / (scale**shape Gamma(shape))

    It is scipy's ``gamma(shape, scale=scale)``, and a Pearson III whose skew is twice its
    coefficient of variation.

    Parameters
    ----------
    shape : float or array_like, default 1
        The shape, which must be positive. It is 1 for the exponential, and larger for flows
        that vary less.
    scale : float or array_like, default 1
        The scale, which must be positive.

    Examples
    --------
    >>> round(float(Gamma(4, 250).return_level(100)))
    2511
    """

    shape: Parameter = 1.0
    scale: Parameter = 1.0

    def _parameter_checks(self) -> ParameterChecks:
        yield (self.shape <= 0) | (self.scale <= 0), "shape > 0 and scale > 0"

    def quantile(self, p: Any) -> Array:
        return self.scale * special.gammaincinv(self.shape, p)

    def cdf(self, x: Any) -> Array:
        return special.gammainc(self.shape, np.maximum(x, 0) / self.scale)

    def logpdf(self, x: Any) -> Array:
        y = x / self.scale
        density = special.xlogy(self.shape - 1, y) - y - special.gammaln(self.shape)
        return np.where((y < 0) | np.isinf(y), -np.inf, density - np.log(self.scale))

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self.scale * rng.standard_gamma(self.shape, shape)

    def _support(self) -> tuple[Array, Array]:
        return self.scale * 0, self.scale * np.inf

    def _moments(self) -> Moments:
        root = np.sqrt(self.shape)
        return Moments(self.shape * self.scale, root * self.scale, 2 / root, 3 + 6 / self.shape)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.gamma(self.shape, 0, self.scale)
