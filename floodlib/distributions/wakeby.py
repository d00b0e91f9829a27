"""The Wakeby distribution."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np

from .._numerics import Array, shape_transform
from .base import Distribution, Moments, Parameter, ParameterChecks


def is_increasing(alpha: Any, beta: Any, gamma: Any, delta: Any) -> Array:
    """Test whether a Wakeby's quantile function rises, both at its start and in its tail.

    Parameters
    ----------
    alpha : float or array_like
        The scale of the term that shapes the small floods.
    beta : float or array_like
        The exponent of the term that shapes the small floods.
    gamma : float or array_like
        The scale of the term that shapes the large floods.
    delta : float or array_like
        The exponent of the term that shapes the large floods; positive for a heavy tail.

    Returns
    -------
    ndarray of bool
        True where the parameters define a distribution.
    """
    tail = np.where(beta + delta > 0, gamma, np.where(beta + delta < 0, alpha, 0.0))
    return (alpha + gamma >= 0) & (tail >= 0) & ((alpha + gamma > 0) | (tail > 0))


@dataclass(frozen=True, eq=False, repr=False)
class Wakeby(Distribution):
    """The five-parameter Wakeby distribution.

    Its quantile function, which must rise, is::

        x = location + alpha (1 - (1-F)**beta) / beta - gamma (1 - (1-F)**-delta) / delta

    These are Hosking's parameters, which stay finite as delta passes through zero.
    `from_landwehr` and `to_landwehr` convert those of Landwehr et al. (1979).

    Parameters
    ----------
    location : float or array_like
        The lower bound.
    alpha : float or array_like
        The scale of the term that shapes the small floods.
    beta : float or array_like
        The exponent of the term that shapes the small floods.
    gamma : float or array_like
        The scale of the term that shapes the large floods.
    delta : float or array_like
        The exponent of the term that shapes the large floods; positive for a heavy tail.

    Examples
    --------
    >>> round(float(Wakeby.from_landwehr(0, 1, 16, 4, 0.2).moments().kurtosis), 2)
    63.74
    """

    location: Parameter
    alpha: Parameter
    beta: Parameter
    gamma: Parameter
    delta: Parameter

    @classmethod
    def from_landwehr(cls, m: Any, a: Any, b: Any, c: Any, d: Any) -> Wakeby:
        """Build a Wakeby from the parameters of Landwehr et al. (1979).

        Their quantile function is::

            x = m + a (1 - (1-F)**b) - c (1 - (1-F)**-d)

        Parameters
        ----------
        m : float or array_like
            The lower bound.
        a : float or array_like
            The first term's coefficient, alpha / beta.
        b : float or array_like
            The first term's exponent, beta.
        c : float or array_like
            The second term's coefficient, gamma / delta.
        d : float or array_like
            The second term's exponent, delta.

        Returns
        -------
        Wakeby
            The distribution.
        """
        return cls(m, np.multiply(a, b), b, np.multiply(c, d), d)

    def to_landwehr(self) -> dict[str, Array]:
        """Return the parameters in the notation of Landwehr et al. (1979).

        Returns
        -------
        dict
            The values of m, a, b, c and d. Where b or d is zero, a or c is not finite.
        """
        with np.errstate(all="ignore"):
            a, c = self.alpha / self.beta, self.gamma / self.delta
        return {"m": self.location[()], "a": a, "b": self.beta[()], "c": c, "d": self.delta[()]}

    def _parameter_checks(self) -> ParameterChecks:
        parts = self.alpha, self.beta, self.gamma, self.delta
        rule = "alpha + gamma >= 0, and gamma >= 0 (alpha >= 0 if beta + delta < 0)"
        yield ~is_increasing(*parts) & ~np.isnan(sum(parts)), rule

    def _flow(self, y: Array) -> Array:
        """Return the quantile at y = -ln(1 - F)."""
        left, right = shape_transform(self.beta, y), shape_transform(-self.delta, y)
        return self.location + self.alpha * left + self.gamma * right

    def quantile(self, p: Any) -> Array:
        return self._flow(-np.log1p(-p))

    def _variate(self, x: Array) -> Array:
        # Bisection on ln y keeps the relative accuracy of small probabilities.
        low = np.full(np.broadcast_shapes(x.shape, self.batch_shape), -60.0)
        width = 66.0
        for _ in range(58):
            width /= 2
            low = np.where(self._flow(np.exp(low + width)) < x, low + width, low)
        return np.where(np.isnan(x + self.location), np.nan, np.exp(low))

    def cdf(self, x: Any) -> Array:
        return np.where(x <= self.location, 0.0, -np.expm1(-self._variate(x)))

    def logpdf(self, x: Any) -> Array:
        y = self._variate(x)
        slope = self.alpha * np.exp(-self.beta * y) + self.gamma * np.exp(self.delta * y)
        outside = (x < self.location) | (x >= self.support()[1])
        return np.where(outside, -np.inf, -y - np.log(slope))

    def _support(self) -> tuple[Array, Array]:
        left = np.where(self.beta > 0, self.alpha / self.beta, np.inf)
        right = np.where(self.delta < 0, -self.gamma / self.delta, np.inf)
        span = np.where(self.alpha == 0, 0.0, left) + np.where(self.gamma == 0, 0.0, right)
        return self.location, self.location + span

    def _moments(self) -> Moments:
        beta = np.where(self.alpha == 0, 0.0, self.beta)
        delta = np.where(self.gamma == 0, 0.0, self.delta)

        def product(i: int, j: int) -> Any:
            # E[left**i right**j], by parts. It divides by neither beta nor delta.
            if i < 0 or j < 0 or i == j == 0:
                return float(i == j == 0)
            rate = 1 + i * beta - j * delta
            rate = np.where(rate > 0, rate, np.nan)
            return (i * product(i - 1, j) + j * product(i, j - 1)) / rate

        def raw(order: int) -> Any:
            return sum(
                comb(order, i) * self.alpha**i * self.gamma ** (order - i) * product(i, order - i)
                for i in range(order + 1)
            )

        return Moments.from_raw([raw(order) for order in (1, 2, 3, 4)], origin=self.location)
