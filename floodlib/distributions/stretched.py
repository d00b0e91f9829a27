"""The form that the GEV, the generalized Pareto and the lognormal share."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._numerics import Array, stretch, unstretch
from .base import Distribution, Faults, Parameter


@dataclass(frozen=True, eq=False, repr=False)
class Stretched(Distribution):
    """x = location + scale (1 - exp(-shape y)) / shape, for a standard variate y.

    A negative shape is the heavy upper tail; a positive shape bounds it.
    """

    location: Parameter = 0.0
    scale: Parameter = 1.0
    shape: Parameter = 0.0
    _starts_at_location: ClassVar[bool] = False

    def _variate(self, p: Array) -> Array:
        raise NotImplementedError

    def _variate_cdf(self, y: Array) -> Array:
        raise NotImplementedError

    def _variate_log_pdf(self, y: Array) -> Array:
        raise NotImplementedError

    def _faults(self) -> Faults:
        yield self.scale <= 0, "scale > 0"

    def _flow(self, y: Array) -> Array:
        return stretch(self.shape, y) * self.scale + self.location  # in this order, in place

    def _quantile(self, p: Array) -> Array:
        return self._flow(self._variate(p))

    def _cdf(self, x: Array) -> Array:
        return self._variate_cdf(unstretch(self.shape, (x - self.location) / self.scale))

    def _pdf(self, x: Array) -> Array:
        y = unstretch(self.shape, (x - self.location) / self.scale)
        density = np.exp(self._variate_log_pdf(y) + self.shape * y) / self.scale
        return np.where(np.isinf(y), 0.0, density)

    def support(self) -> tuple[Array, Array]:
        with np.errstate(divide="ignore"):
            bound = self.location + self.scale / self.shape
        lower = np.where(self.shape >= 0, -np.inf, bound)
        upper = np.where(self.shape <= 0, np.inf, bound)
        return self.location if self._starts_at_location else lower, upper
