"""Peaks that arrive as a Poisson process, with generalized Pareto sizes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .. import _checks
from .._numerics import Array, shape_transform
from ..errors import InputError
from .base import SIGN_OF_SHAPE, Distribution, Moments, Parameter, ParameterChecks
from .gev import GEV
from .gp import GP
from .gumbel import reduced_variate


@dataclass(frozen=True, eq=False, repr=False)
class PoissonGP(Distribution):
    """The annual maximum of generalized Pareto peaks that arrive as a Poisson process.

    `quantile` and `return_level` describe the annual maximum (Madsen et al. 1997, eq. 15), and
    `peak_return_level` the peaks themselves (eq. 7). The model says nothing below its
    threshold, so results there are NaN. `to_gev` extends it, and `sample`, `moments` and
    `to_scipy` use that extension.

    Parameters
    ----------
    threshold : float or array_like
        The flow above which peaks are counted.
    scale : float or array_like
        The scale of the peaks' generalized Pareto distribution.
    shape : float or array_like
        Negative for a heavy upper tail, and positive for an upper bound.
    rate : float or array_like
        The mean number of peaks a year.
    """

    threshold: Parameter
    scale: Parameter
    shape: Parameter
    rate: Parameter
    _title: ClassVar[str] = "Poisson-GP"
    _convention = SIGN_OF_SHAPE

    def _parameter_checks(self) -> ParameterChecks:
        yield self.scale <= 0, "scale > 0"
        yield self.rate <= 0, "rate > 0"

    def _level(self, log_count: Array) -> Array:
        """Return the flow that one peak in exp(log_count) exceeds."""
        return self.threshold + self.scale * shape_transform(self.shape, log_count)

    def _exceeded(self, times_a_year: Array) -> Array:
        """Return the flow that peaks exceed so often, extending the model below its threshold."""
        return self.to_gev()._flow(-np.log(times_a_year))

    def quantile(self, p: Any) -> Array:
        log_count = np.log(self.rate) + reduced_variate(p)
        return self._level(np.where(log_count > 0, log_count, np.nan))

    def peak_return_level(self, return_period: Any) -> Array:
        """Return the flow that peaks exceed once in T years on average.

        Parameters
        ----------
        return_period : float or array_like
            The return period T in years, which may be less than 1.

        Returns
        -------
        float or ndarray
            The flows, or NaN where they would lie below the threshold.
        """
        years = _checks.numbers(return_period, "return period")
        if not (np.isfinite(years) & (years > 0)).all():
            raise InputError(f"Give return periods as positive years, got {return_period!r}.")
        return self._evaluate(
            lambda t: self._level(np.log(np.where(self.rate * t >= 1, self.rate * t, np.nan))),
            years,
        )

    def to_gev(self) -> GEV:
        """Return the distribution of the annual maxima (Madsen et al. 1997, eqs 10 and 11).

        Returns
        -------
        GEV
            The GEV that equals this distribution above the threshold.
        """
        return GEV(self._level(np.log(self.rate)), self.scale * self.rate**-self.shape, self.shape)

    def to_gp(self) -> GP:
        """Return the distribution of a single peak.

        Returns
        -------
        GP
            The generalized Pareto whose location is the threshold.
        """
        return GP(self.threshold, self.scale, self.shape)

    def cdf(self, x: Any) -> Array:
        return np.where(x < self.threshold, np.nan, self.to_gev()._cdf(x))

    def logpdf(self, x: Any) -> Array:
        return np.where(x < self.threshold, np.nan, self.to_gev()._logpdf(x))

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self.to_gev()._draw(rng, shape)

    def _support(self) -> tuple[Array, Array]:
        return self.to_gp().support()

    def _moments(self) -> Moments:
        return self.to_gev().moments()

    def _fitted_part(self, flows: Array) -> tuple[Distribution, Array]:
        return self.to_gp(), flows

    def _log_likelihood(self, flows: Array, years: float) -> Array:
        sizes = GP._unchecked(
            {"location": self.threshold, "scale": self.scale, "shape": self.shape}
        )
        count = flows.size * np.log(self.rate) - self.rate * years  # Poisson, less a constant
        return count + sizes._log_likelihood(flows, years)

    def _part_probabilities(
        self, p: Array, n: int, draws: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        true_rate = rng.gamma(n + 0.5, self.rate / n, draws)  # Jeffreys's posterior
        return 1 + np.log(p) / true_rate, 1 + np.log(p) / self.rate

    def _annual_probability(self, p: Array) -> Array:
        return np.exp(-self.rate * (1 - p))

    def _in_scipy(self, stats: Any) -> Any:
        return self.to_gev().to_scipy()
