"""The two-component extreme value (TCEV) distribution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._numerics import Array
from ..errors import InputError
from .base import Distribution, Moments, Parameter, ParameterChecks
from .gumbel import reduced_variate

_LOWEST_VARIATE = -4.5  # F is below 1e-39 here


def _log_density(y: Array, theta: Any, Lambda: Any) -> Array:
    with np.errstate(divide="ignore"):
        outlying = np.log(Lambda) - y / theta
    return np.logaddexp(-y, outlying - np.log(theta)) - np.exp(-y) - np.exp(outlying)


def _quadrature(theta: Array, Lambda: Array, start: Any = _LOWEST_VARIATE) -> tuple[Array, Array]:
    """Return quadrature nodes y, along a new first axis, and the probability of each.

    The report's alternating series loses every digit for large Lambda; this does not.
    """
    nodes, weights = (part.reshape((-1,) + (1,) * np.ndim(theta)) for part in _RULE)
    low, high = np.arcsinh(start / 3), np.arcsinh(theta * (55 + np.log1p(Lambda)) / 3)
    t = low + (high - low) * (nodes + 1) / 2
    y = 3 * np.sinh(t)
    return y, 1.5 * (high - low) * weights * np.cosh(t) * np.exp(_log_density(y, theta, Lambda))


def _composite_rule(panels: int, points: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    centres = (2 * np.arange(panels) + 1) / panels - 1
    return (centres[:, None] + nodes / panels).ravel(), np.tile(weights / panels, panels)


_RULE = _composite_rule(20, 12)


def mixing_term(y: Array, theta: Any, Lambda: Any) -> Array:
    """Return y4, the term whose mean is the fourth entropy constraint.

    Parameters
    ----------
    y : ndarray
        The reduced variate, (x - location) / scale.
    theta : float or array_like
        The outlying component's scale over the basic component's; at least 1.
    Lambda : float or array_like
        The relative frequency of outlying floods, Lambda2 / Lambda1**(1 / theta).

    Returns
    -------
    ndarray
        The value ln(1 + outlying density / basic density).
    """
    with np.errstate(divide="ignore"):
        odds = (1 - 1 / theta) * y + np.log(Lambda / theta)
    if (odds > 700).any():
        return np.logaddexp(0, odds)  # cannot overflow, but is six times as slow
    return np.log1p(np.exp(odds))


def approximate_mixing(theta: Any, Lambda: Any) -> Array:
    """Approximate the mean of `mixing_term` by eq. 6.28 of Arora & Singh (1987).

    Parameters
    ----------
    theta : float or array_like
        The outlying component's scale over the basic component's; at least 1.
    Lambda : float or array_like
        The relative frequency of outlying floods, Lambda2 / Lambda1**(1 / theta).

    Returns
    -------
    ndarray
        The approximation to E[y4].
    """
    return 0.1 / np.e * (3 + theta) ** 2.059 * Lambda ** (np.log(3) - 2 * 5.5**-theta)


class Constraints(NamedTuple):
    """The expectations that the entropy fit matches, taken over the whole real line.

    Parameters
    ----------
    mean : ndarray
        The mean of the reduced variate y.
    outlier_probability : ndarray
        The chance P2 that a year's maximum comes from the outlying component.
    mixing : ndarray
        The mean of `mixing_term`, E[y4].
    """

    mean: Array
    outlier_probability: Array
    mixing: Array


def constraints(theta: Array, Lambda: Array) -> Constraints:
    """Compute the expectations that the entropy fit matches, by quadrature.

    Parameters
    ----------
    theta : float or array_like
        The outlying component's scale over the basic component's; at least 1.
    Lambda : float or array_like
        The relative frequency of outlying floods, Lambda2 / Lambda1**(1 / theta).

    Returns
    -------
    Constraints
        E[y], the outlier probability P2, and E[y4].
    """
    y, probability = _quadrature(theta, Lambda)
    terms = y, Lambda * np.exp(-y / theta), mixing_term(y, theta, Lambda)
    return Constraints(*((term * probability).sum(axis=0) for term in terms))


@dataclass(frozen=True, eq=False, repr=False)
class TCEV(Distribution):
    """The two-component extreme value distribution.

    A year's flood is the larger of a basic and an outlying Gumbel flood, or zero in a year with
    neither. With y = (x - location) / scale::

        F(x) = exp(-exp(-y) - Lambda exp(-y / theta))  for x >= 0

    Arora & Singh write theta1 = scale and Lambda1 = exp(location / scale). The dimensionless
    pair (theta, Lambda) is what the sites of a region share. `moments` includes the years of
    zero flow.

    Parameters
    ----------
    location : float or array_like
        The location of the basic component.
    scale : float or array_like
        The scale of the basic component.
    theta : float or array_like
        The outlying component's scale over the basic component's; at least 1.
    Lambda : float or array_like
        The relative frequency of outlying floods, Lambda2 / Lambda1**(1 / theta).

    Examples
    --------
    >>> round(float(TCEV.from_rates(10, 10, 3.067, 0.173).quantile(0.99)), 3)
    110.778
    """

    location: Parameter
    scale: Parameter
    theta: Parameter
    Lambda: Parameter

    @classmethod
    def from_rates(cls, theta1: Any, Lambda1: Any, theta: Any, Lambda: Any) -> TCEV:
        """Build a TCEV from the parameters of Arora & Singh (1987).

        Parameters
        ----------
        theta1 : float or array_like
            The mean size of a basic flood.
        Lambda1 : float or array_like
            The mean number of basic floods a year.
        theta : float or array_like
            The outlying component's scale over the basic component's; at least 1.
        Lambda : float or array_like
            The relative frequency of outlying floods, Lambda2 / Lambda1**(1 / theta).

        Returns
        -------
        TCEV
            The distribution.
        """
        if np.any(np.asarray(Lambda1) <= 0):
            raise InputError(f"Lambda1 counts floods a year and must be positive, got {Lambda1}.")
        return cls(theta1 * np.log(Lambda1), theta1, theta, Lambda)

    @property
    def theta1(self) -> Array:
        """The mean size of a basic flood, which is the scale."""
        return self.scale

    @property
    def Lambda1(self) -> Array:
        """The mean number of basic floods a year."""
        return np.exp(self.location / self.scale)

    def _parameter_checks(self) -> ParameterChecks:
        yield self.scale <= 0, "scale > 0"
        yield self.theta < 1, "theta >= 1"
        yield self.Lambda < 0, "Lambda >= 0"

    def quantile(self, p: Any) -> Array:
        level, log_rate = reduced_variate(p), np.log(self.Lambda)
        y = np.maximum(level, self.theta * (level + log_rate))
        for _ in range(60):  # Newton on a convex function, from the side where it is monotone
            basic, outlying = np.exp(level - y), np.exp(level + log_rate - y / self.theta)
            step = np.log(basic + outlying) * (basic + outlying) / (basic + outlying / self.theta)
            y = y + step
            if not (np.abs(step) > 1e-9).any():
                break
        return np.maximum(self.location + self.scale * y, 0)

    def cdf(self, x: Any) -> Array:
        y = np.maximum((x - self.location) / self.scale, -50)
        return np.where(x < 0, 0.0, np.exp(-np.exp(-y) - self.Lambda * np.exp(-y / self.theta)))

    def logpdf(self, x: Any) -> Array:
        y = np.maximum((x - self.location) / self.scale, -700)
        density = _log_density(y, self.theta, self.Lambda) - np.log(self.scale)
        return np.where(x < 0, -np.inf, density)

    def _log_likelihood(self, flows: Array, years: float) -> Array:
        dry = special.xlogy(np.count_nonzero(flows == 0), self._cdf(np.array(0.0)))
        return dry + super()._log_likelihood(flows[flows > 0], years)

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        basic, outlying = -np.log(rng.standard_exponential((2, *shape)))
        y = np.maximum(basic, self.theta * (np.log(self.Lambda) + outlying))
        return np.maximum(self.location + self.scale * y, 0)

    def _support(self) -> tuple[Array, Array]:
        return self.scale * 0, self.scale * np.inf

    def _moments(self) -> Moments:
        """Integrate the moments of the flows, counting the years of zero flow."""
        dry = -self.location / self.scale
        y, probability = _quadrature(self.theta, self.Lambda, np.maximum(dry, _LOWEST_VARIATE))
        raw = [(y**r * probability).sum(axis=0) + dry**r * self.cdf(0) for r in (1, 2, 3, 4)]
        return Moments.from_raw(raw, self.location, self.scale)

    def constraints(self) -> Constraints:
        """Return the expectations that the entropy fit matches.

        Returns
        -------
        Constraints
            E[y], the outlier probability P2, and E[y4].
        """
        return constraints(self.theta, self.Lambda)

    def outlier_probability(self) -> Array:
        """Return the chance that a year's maximum comes from the outlying component.

        Returns
        -------
        float or ndarray
            The probability, P2 in Arora & Singh (1987).
        """
        return self.constraints().outlier_probability

    def entropy(self) -> Array:
        """Return the differential entropy (Arora & Singh 1987, eq. 6.33).

        Returns
        -------
        float or ndarray
            The entropy in nats, taken over the whole real line as in the report.
        """
        mean, _, mixing = self.constraints()
        return np.log(self.scale) + mean + 1 - mixing
