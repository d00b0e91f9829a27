"""The base class of the families that apply a shape parameter to a standard variate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array, inverse_shape_transform, series_near_zero, shape_transform
from .base import SIGN_OF_SHAPE, Distribution, Moments, Parameter, ParameterChecks


@dataclass(frozen=True, eq=False, repr=False)
class LocationScaleShape(Distribution):
    """The form shared by the GEV, GLO, generalized Pareto and three-parameter lognormal.

    Each has its own standard variate y, and the flows::

        x = location + scale (1 - exp(-shape y)) / shape

    Parameters
    ----------
    location : float or array_like, default 0
        The location, in the unit of the flows.
    scale : float or array_like, default 1
        The scale, which must be positive.
    shape : float or array_like, default 0
        Negative for a heavy upper tail, and positive for an upper bound.
    """

    location: Parameter = 0.0
    scale: Parameter = 1.0
    shape: Parameter = 0.0
    _convention = SIGN_OF_SHAPE

    def _variate(self, p: Array) -> Array:
        raise NotImplementedError

    def _variate_cdf(self, y: Array) -> Array:
        raise NotImplementedError

    def _variate_log_pdf(self, y: Array) -> Array:
        raise NotImplementedError

    def _variate_laplace(self, t: Array) -> Array:
        """Return E[exp(-t y)], or NaN where that is infinite."""
        raise NotImplementedError

    def _parameter_checks(self) -> ParameterChecks:
        yield self.scale <= 0, "scale > 0"

    def _flow(self, y: Array) -> Array:
        # In this order NumPy can work in place.
        return shape_transform(self.shape, y) * self.scale + self.location

    def quantile(self, p: Any) -> Array:
        return self._flow(self._variate(p))

    def cdf(self, x: Any) -> Array:
        return self._variate_cdf(
            inverse_shape_transform(self.shape, (x - self.location) / self.scale)
        )

    def logpdf(self, x: Any) -> Array:
        y = inverse_shape_transform(self.shape, (x - self.location) / self.scale)
        density = self._variate_log_pdf(y) + self.shape * y - np.log(self.scale)
        return np.where(np.isinf(y), -np.inf, density)

    def _support(self) -> tuple[Array, Array]:
        bound = self.location + self.scale / self.shape
        return np.where(self.shape >= 0, -np.inf, bound), np.where(self.shape <= 0, np.inf, bound)

    def _moments(self) -> Moments:
        # With M(t) = E[exp(-t y)], the r-th raw moment is an r-th difference of M over shape**r.
        # That is 0/0 at shape 0, so there it comes from M's Taylor series, found by quadrature.
        y, powers = np.arange(-150, 150, 0.25), np.arange(30.0)
        probability = 0.25 * np.exp(self._variate_log_pdf(y))
        taylor = (-y) ** powers[:, None] @ probability / special.factorial(powers)

        def raw(r: int) -> Array:
            j = np.arange(r + 1)
            weights = (-1) ** j * special.comb(r, j)
            return series_near_zero(
                self.shape,
                lambda k: self._variate_laplace(k[..., None] * j) @ weights / k**r,
                (taylor * (weights @ j[:, None] ** powers))[r:],
                0.05,
            )

        return Moments.from_raw([raw(r) for r in (1, 2, 3, 4)], self.location, self.scale)
