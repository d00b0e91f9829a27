"""Rivers that are dry in some years."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import special

from .._numerics import Array
from .base import Distribution, Moments, Parameter, ParameterChecks
from .from_scipy import as_distribution


@dataclass(frozen=True, eq=False, repr=False)
class WithZeros(Distribution):
    """A distribution for a river that is dry in some years, by conditional probability.

    With G the distribution of the other years and p0 the probability of a dry one::

        F(x) = p0 + (1 - p0) G(x)  for x >= 0

    Whatever G puts below zero counts as zero too.

    Parameters
    ----------
    flowing : Distribution
        The distribution G of the floods in years that are not dry. It may be a frozen one of
        SciPy's.
    zero_probability : float or array_like, default 0
        The probability p0 of a dry year, from 0 to below 1.
    """

    flowing: Distribution
    zero_probability: Parameter = 0.0
    _least_flood: ClassVar[float] = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "flowing", as_distribution(self.flowing, "flowing"))
        share = self.zero_probability + np.zeros(self.flowing.batch_shape)
        object.__setattr__(self, "zero_probability", share)
        super().__post_init__()

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters of the flowing years and the probability of a dry one, by name."""
        return self.flowing.parameters | super().parameters

    @property
    def _convention(self) -> str:  # type: ignore[override]
        return self.flowing._convention

    def _parameter_checks(self) -> ParameterChecks:
        share = self.zero_probability
        yield (share < 0) | (share >= 1), "0 <= zero_probability < 1"

    def quantile(self, p: Any) -> Array:
        conditional = (p - self.zero_probability) / (1 - self.zero_probability)
        flow = self.flowing._quantile(np.where(conditional > 0, conditional, 0.5))
        return np.maximum(flow, 0) * (conditional > 0)

    def cdf(self, x: Any) -> Array:
        dry = self.zero_probability
        return (dry + (1 - dry) * self.flowing._cdf(x)) * (x >= 0)

    def logpdf(self, x: Any) -> Array:
        density = np.log1p(-self.zero_probability) + self.flowing._logpdf(x)
        return np.where(x <= 0, -np.inf * (1 + self.zero_probability), density)

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        flows = np.maximum(self.flowing._draw(rng, shape), 0)
        return flows * (rng.random(shape) >= self.zero_probability)

    def _support(self) -> tuple[Array, Array]:
        return self.zero_probability * 0, self.flowing.support()[1]

    def _moments(self) -> Moments:
        m, s, skew, kurtosis = self.flowing.moments()
        about_mean = [1, 0, s**2, skew * s**3, kurtosis * s**4]
        # Negative flows count as zero, so their share of each moment is integrated and taken off.
        # Where their tail is too heavy for that, the positive flows are integrated instead.
        positive = np.isnan(kurtosis) & np.isfinite(self.flowing.support()[1])
        negative_share = self.flowing.cdf(0)
        share = np.where(positive, 1 - negative_share, negative_share)
        z = np.linspace(-8, 8, 161).reshape((-1,) + (1,) * np.ndim(m))
        p = positive * negative_share + share * special.ndtr(z)
        x = self.flowing._quantile(np.clip(p, 1e-300, 1 - 1e-16))
        probability = share * special.softmax(-z * z / 2)

        def raw(r: int) -> Array:
            whole = sum(special.comb(r, j) * about_mean[j] * m ** (r - j) for j in range(r + 1))
            part = (x**r * probability).sum(axis=0)
            return (1 - self.zero_probability) * np.where(positive, part, whole - part)

        return Moments.from_raw([raw(r) for r in (1, 2, 3, 4)])

    def _fitted_part(self, flows: Array) -> tuple[Distribution, Array]:
        return self.flowing, flows[flows > 0]

    def _log_likelihood(self, flows: Array, years: float) -> Array:
        dry = np.count_nonzero(flows == 0) * np.log(self.zero_probability)
        return dry + super()._log_likelihood(flows[flows > 0], years)

    def _part_probabilities(
        self, p: Array, n: int, draws: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        dry = self.zero_probability
        true_dry = rng.beta(n * dry + 0.5, n * (1 - dry) + 0.5, draws)  # Jeffreys's posterior
        return (p - true_dry) / (1 - true_dry), (p - dry) / (1 - dry)
