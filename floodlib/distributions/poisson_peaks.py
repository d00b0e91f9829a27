"""Peaks that arrive as a Poisson process, with sizes of any distribution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics import Array
from .base import Distribution, Parameter, ParameterChecks


@dataclass(frozen=True, eq=False, repr=False)
class PoissonPeaks(Distribution):
    """The annual maximum of `rate` peaks a year: F(x) = exp(-rate (1 - G(x))), with G of `sizes`.

    A year without a peak counts as the least size that a peak can have.
    """

    sizes: Distribution
    rate: Parameter

    def _parameter_checks(self) -> ParameterChecks:
        yield self.rate <= 0, "rate > 0"

    def _exceeded(self, times_a_year: Array) -> Array:
        """Return the flow that peaks exceed so often."""
        return self.sizes._quantile(np.maximum(1 - times_a_year / self.rate, 1e-15))

    def quantile(self, p: Any) -> Array:
        return self._exceeded(-np.log(p))

    def cdf(self, x: Any) -> Array:
        chance = np.exp(-self.rate * (1 - self.sizes._cdf(x)))
        return np.where(x < self.sizes.support()[0], 0.0, chance)

    def logpdf(self, x: Any) -> Array:
        return np.log(self.rate * self._cdf(x)) + self.sizes._logpdf(x)

    def _support(self) -> tuple[Array, Array]:
        return self.sizes.support()
