"""The covariance of expected moments, the skew's error, and the limits of Cohn et al. (2001).

Parameters are ordered (mean, variance, skew), of natural logarithms. The clamps, the floors and
the treatment of skews near zero are PeakFQ's, and are kept so as to give its answers.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from ..._numerics import Array
from ..._text import argument
from ...distributions import LP3
from ...distributions.pe3 import frequency_factor
from ...errors import FitError, warn
from ...estimators.solvers.expected_moments import interval_moments
from ..estimator import Estimator
from ..series import FloodSeries
from .request import Request

_NEAR_ZERO = 0.06324555
_SIGNS = np.array([(i, j, k) for i in (1, -1) for j in (1, -1) for k in (1, -1)], float).T
_ORDER = [1, 0, 2]  # the grid takes the variance first, since its nodes are skewed
_STANDARD_P = 1 - 1 / np.array([2, 2.33, 5, 10, 25, 50, 100, 200, 500])


def limits(
    model: Any,
    estimator: Estimator,
    series: FloodSeries,
    request: Request,
    uncertainty: "Uncertainty | None" = None,
) -> Array:
    """Find the Bulletin's limits; by default, those of a record with nothing censored."""
    flowing, flows = model._fitted_part(series.flows)
    drawn, p = model._part_probabilities(request.p[:, None], series.flows.size, 4000, request.rng)
    p = p.ravel()
    found = np.zeros((2, p.size))
    uncertainty = uncertainty or Uncertainty(Perception.complete(flows.size))
    found[:, p > 0] = uncertainty.limits(flowing, p[p > 0], request.level)
    if flowing is model:
        return found
    # The formula takes the share of dry years as known, and near zero that is the larger doubt.
    low, high = request.percentiles(np.maximum(drawn, 0))
    low, high = (np.where(q > 0, flowing.quantile(np.maximum(q, 1e-12)), 0) for q in (low, high))
    return np.array([np.minimum(found[0], low), np.maximum(found[1], high)])


def bulletin_17b_mse(n: float, skew: float) -> float:
    """Return Bulletin 17B's mean squared error of the skew of n uncensored years."""
    g = abs(skew)
    alpha = -0.33 + 0.08 * g if g <= 0.9 else -0.52 + 0.3 * g
    return 10 ** (alpha - (0.94 - 0.26 * g if g <= 1.5 else 0.55) * np.log10(n / 10))


def _nodes(spread: float) -> tuple[Array, Array]:
    """Return eight standard quadrature points and weights, given the variance's relative error."""
    c = max(spread, 160**-0.5)
    first = c + _SIGNS[0] * np.sqrt(1 + c * c)
    return np.array([first, _SIGNS[1], _SIGNS[2]]), 1 / (4 * (1 + first**2))


def _grid(theta: Array, covariance: Array) -> tuple[Array, Array]:
    root = np.linalg.cholesky(covariance[np.ix_(_ORDER, _ORDER)])
    z, weights = _nodes(root[0, 0] / theta[1])
    return theta[:, None] + (root @ z)[_ORDER], weights


def _covariance(values: Array, weights: Array) -> Array:
    centred = values - (values @ weights)[:, None]
    return centred * weights @ centred.T


def _either_side_of_zero(theta: Array) -> list[Array]:
    return [np.r_[theta[:2], skew] for skew in (_NEAR_ZERO, -_NEAR_ZERO)]


def _jacobian(skew: float) -> Array:
    """Differentiate the first three moments about the origin, at mean 0 and variance 1."""
    return np.array([[1, 0, 0], [0, 1, 0], [3, 1.5 * skew, 1]])


def _parameter_covariance(moments: Array, skew: float) -> tuple[Array, bool]:
    """Turn the moments' covariance into the parameters', so that quadrature gives it back.

    The flag is true if no covariance does so exactly.
    """
    from scipy import optimize  # slow to import, and a fit without limits needs none

    def grid(root: Array) -> tuple[Array, Array, Array, Array]:
        z, weights = _nodes(root[0])
        return z, weights, root[1] * z[0] + root[2] * z[1], 1 + root[0] * z[0]

    def mismatch(root: Array) -> Array:
        _, weights, mean, variance = grid(root)
        implied = _covariance(np.array([mean, variance + mean**2]), weights)
        return (implied / moments[0, 0] - moments[:2, :2] / moments[0, 0]).ravel()[[0, 1, 3]]

    start = np.linalg.cholesky(moments[1::-1, 1::-1]).ravel()[[0, 2, 3]]
    solution = optimize.root(mismatch, start, tol=1e-11)
    z, weights, mean, variance = grid(solution.x)
    # The third moment is linear in the skew's row of the Cholesky factor.
    fixed, parts = skew * variance**1.5 + 3 * mean * variance + mean**3, z * variance**1.5
    c = _covariance(np.array([mean, variance + mean**2, fixed, *parts]), weights)
    row = np.linalg.solve(c[:2, 3:5], moments[:2, 2] - c[:2, 2])
    last = (moments[2, 2] - np.r_[1, row] @ c[2:5, 2:5] @ np.r_[1, row]) / c[5, 5]
    root = np.array([[solution.x[0], 0, 0], [*solution.x[1:], 0], [*row, max(last, 1e-8) ** 0.5]])
    return (root @ root.T)[np.ix_(_ORDER, _ORDER)], last < 0 or np.abs(solution.fun).max() > 1e-6


@dataclass
class Perception:
    """How many years were watched between each pair of thresholds, which are logarithms."""

    counts: Array
    low: Array
    high: Array
    found_low_outliers: bool = False  # by the test, after which the skew's error is 17B's
    inexact: bool = field(default=False, init=False)  # some covariance had no exact solution

    @classmethod
    def complete(cls, years: int) -> "Perception":
        """Describe years in which any flood would have been measured."""
        return cls(np.array([years]), np.array([-np.inf]), np.array([np.inf]))

    @property
    def years(self) -> int:
        return round(self.counts.sum())

    def _influence(self, theta: Array, skew: float) -> tuple[Array, Array]:
        """Sum the years' covariances of (Z, Z², Z³), and find how the iteration magnifies them."""
        low, high = (np.array([self.low, self.high]) - theta[0]) / np.sqrt(theta[1])
        infinite = np.full(low.shape, np.inf)
        ends = np.array([[-infinite, high, low], [low, infinite, high]])  # both tails; between
        chance, moments = interval_moments(ends[0], ends[1], np.array(skew), 6)
        years = chance * self.counts
        moments = np.where(years > 0, moments, 0)
        tails, between, order = moments[1:4, :2], moments[:, 2] @ years[2], np.arange(1, 4)
        summed = np.einsum("itg,jtg,tg->ij", tails, tails, years[:2])
        standard = np.array([0, 1, skew])
        summed += between[order[:, None] + order] - self.years * np.outer(standard, standard)

        step = 1e-4
        shifted = standard + step * np.array([np.eye(3), -np.eye(3)])
        mean, variance, skews = np.moveaxis(shifted, -1, 0)[..., None, None]
        std = np.sqrt(variance)
        starts, stops = ((end[:2] - mean) / std for end in ends)
        _, z1, z2, z3 = interval_moments(starts, stops, skews, 3)[1]
        raw = [mean + std * z1, mean**2 + 2 * mean * std * z1 + variance * z2]
        raw.append(mean**3 + 3 * mean**2 * std * z1 + 3 * mean * variance * z2 + std**3 * z3)
        totals = np.where(years[:2] > 1e-12, np.array(raw) * years[:2], 0).sum(axis=(-2, -1))
        slopes = (totals[:, 0] - totals[:, 1]) / (2 * step) @ np.linalg.inv(_jacobian(skew))
        return summed, np.linalg.inv(np.eye(3) - slopes / self.years)

    def covariance(self, theta: Array) -> Array:
        clamped = np.copysign(np.clip(abs(theta[2]), _NEAR_ZERO, 1.41), theta[2])
        summed, gain = self._influence(theta, clamped)
        standard, inexact = _parameter_covariance(gain @ summed @ gain.T / self.years**2, theta[2])
        self.inexact |= inexact
        units = np.array([np.sqrt(theta[1]), theta[1], 1])
        return standard * np.outer(units, units)

    def _skew_variance(self, theta: Array) -> float:
        if abs(theta[2]) > _NEAR_ZERO:
            return self.covariance(theta)[2, 2]
        above, below = (self.covariance(end)[2, 2] for end in _either_side_of_zero(theta))
        return above + (above - below) * (_NEAR_ZERO - theta[2]) / (2 * _NEAR_ZERO)

    def skew_mse(self, theta: Array) -> float:
        n = min(self.years, 150)
        uncensored = np.isinf(self.low).all() and np.isinf(self.high).all() and n == self.years
        if self.found_low_outliers or uncensored:
            return bulletin_17b_mse(self.years, theta[2])
        ratio = self._skew_variance(theta) / Perception.complete(n)._skew_variance(theta)
        return bulletin_17b_mse(n, theta[2]) * ratio

    def hwn_factor(self, theta: Array) -> float:
        """Return the factor by which PeakFQ 7.5's "HWN" weighting allows for censored years."""
        if abs(theta[2]) < 0.04:
            return 1.0
        gain = self._influence(theta, theta[2])[1]
        return 1 / np.linalg.solve(_jacobian(theta[2]), gain)[2, 2]


@dataclass(frozen=True)
class Uncertainty:
    """The confidence limits of a fit, from how its years were watched and its skew chosen."""

    perception: Perception
    regional_mse: float | None = None  # None for the station skew
    regional_only: bool = False

    def _covariance(self, theta: Array) -> Array:
        theta = np.r_[theta[:2], np.clip(theta[2], -1.5, 1.5)]
        covariance = self.perception.covariance(theta)
        if self.regional_mse is None:
            return covariance
        mse = max(self.regional_mse, 1e-10)
        share = 0 if self.regional_only else mse / (mse + self.perception.skew_mse(theta))
        covariance = covariance * np.outer([1, 1, share], [1, 1, share])
        covariance[2, 2] += (1 - share) ** 2 * mse
        return covariance

    def _log_limits(self, theta: Array, p: Array, level: float) -> Array:
        def quantiles(nodes: Array) -> Array:
            return nodes[0] + np.sqrt(nodes[1]) * frequency_factor(p[:, None], nodes[2])

        def std(node: Array) -> Array:
            own, weights = _grid(node, self._covariance(node))
            return np.sqrt(np.diag(_covariance(quantiles(own), weights)))

        nodes, weights = _grid(theta, self._covariance(theta))
        floods, errors = quantiles(nodes), np.transpose([std(node) for node in nodes.T])
        y, d = (values - (values @ weights)[:, None] for values in (floods, errors))
        variance = y**2 @ weights
        slope = (y * d) @ weights / variance
        residual = np.maximum(d**2 @ weights - slope**2 * variance, 1e-300)
        freedom = np.clip(variance / (2 * residual), 5, 1e9)
        t = special.stdtrit(freedom, np.array([[1 - level], [1 + level]]) / 2)
        margins = t * np.sqrt(variance) / np.maximum(0.5, 1 - slope * t)
        return quantiles(theta[:, None])[:, 0] + margins

    def limits(self, model: LP3, p: Array, level: float) -> Array:
        """Return the lower and upper limits of the fit's quantiles at p."""
        theta = np.array([model.mean_log, model.std_log**2, model.skew_log])
        try:
            with np.errstate(invalid="raise"):
                limits = self._rising_limits(theta, p, level)
        except (np.linalg.LinAlgError, FloatingPointError):
            raise FitError(
                "No interval: too few of these years are measured for the Bulletin's covariance."
                f" Try a lower {argument('low_outliers')} or a regional skew."
            ) from None
        if self.perception.inexact:
            warn(
                "The record is so short or so heavily censored that the Bulletin's covariance has"
                " no exact solution. Treat the limits as rough; PeakFQ's may differ widely."
            )
        return limits

    def _rising_limits(self, theta: Array, p: Array, level: float) -> Array:
        """Hold each limit level where the formula would make it fall as T grows."""
        every, places = np.unique(np.r_[p, _STANDARD_P], return_inverse=True)
        if abs(theta[2]) >= _NEAR_ZERO:
            logs = self._log_limits(theta, every, level)
        else:
            above, below = (self._log_limits(t, every, level) for t in _either_side_of_zero(theta))
            logs = below + (above - below) * (theta[2] + _NEAR_ZERO) / (2 * _NEAR_ZERO)
        logs[:, every >= 0.5] = np.maximum.accumulate(logs[:, every >= 0.5], axis=1)
        falling = np.flatnonzero(every <= 0.5)[::-1]
        logs[:, falling] = np.minimum.accumulate(logs[:, falling], axis=1)
        return np.exp(logs[:, places[: p.size]])
