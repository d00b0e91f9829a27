"""The generalized Pareto (GP) distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics import Array
from .base import Moments
from .location_scale_shape import LocationScaleShape
from .wakeby import Wakeby


@dataclass(frozen=True, eq=False, repr=False)
class GP(LocationScaleShape):
    """The generalized Pareto distribution.

    Its distribution function is::

        F(x) = 1 - (1 - shape (x - location) / scale) ** (1 / shape)

    Shape 0 is the exponential. The shape has Hosking's sign, which is minus `c` of scipy's
    `genpareto`.

    Parameters
    ----------
    location : float or array_like, default 0
        The threshold, which is the lower bound.
    scale : float or array_like, default 1
        The scale, which must be positive.
    shape : float or array_like, default 0
        Negative for a heavy upper tail, and positive for an upper bound.
    """

    def _variate(self, p: Array) -> Array:
        return -np.log1p(-p)

    def _variate_cdf(self, y: Array) -> Array:
        return -np.expm1(-np.maximum(y, 0))

    def _variate_log_pdf(self, y: Array) -> Array:
        return np.where(y < 0, -np.inf, -y)

    def _support(self) -> tuple[Array, Array]:
        return self.location, super()._support()[1]

    def _moments(self) -> Moments:
        return Wakeby(self.location, self.scale, self.shape, 0, 0).moments()  # its first term alone

    def _in_scipy(self, stats: Any) -> Any:
        return stats.genpareto(-self.shape, self.location, self.scale)
