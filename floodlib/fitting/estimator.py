"""An estimator with its options chosen, which fits a whole batch of samples."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from .._numerics import Array
from ..distributions import WithZeros
from ..errors import FitError
from ..estimators.estimate import CHUNK_VALUES, Estimate, in_chunks
from ..estimators.excesses import Excesses
from ..estimators.family import Family, Method


def simulated_records(truths: Any, n: int, rng: np.random.Generator) -> Iterator[Array]:
    """Draw a record of n values from each of a batch of distributions, a block at a time."""
    step = max(1, 10 * CHUNK_VALUES // n)
    for start in range(0, truths.batch_shape[0], step):
        yield truths._map(itemgetter(slice(start, start + step))).sample(n, rng)


@dataclass(frozen=True)
class Estimator:
    """A family, one of its methods, and that method's options."""

    family: Family
    method: Method
    options: Mapping[str, Any]
    threshold: float = 0.0  # of a family of peaks
    by_default: bool = False  # the family's `default` chose this, since no method was named

    @classmethod
    def of(
        cls, family: Family, method: str | None, options: Mapping[str, Any], threshold: float = 0.0
    ) -> "Estimator":
        chosen = family.method(method)
        return cls(family, chosen.given(options), options, threshold, chosen is family.default)

    @property
    def by_likelihood(self) -> bool:
        return self.method.name in ("mle", "exp")

    @property
    def several_shapes(self) -> bool:
        return self.family.plausible_rivers is not None and not self.method.held

    @property
    def limit_methods(self) -> list[str]:
        """The ways to find its confidence limits, with the default first."""
        if self.method.name in ("mmi1", "ema"):
            return ["bulletin17c", "simulation", "bootstrap"]
        if self.by_likelihood and not self.several_shapes:
            return ["simulation", "profile", "bootstrap"]
        return ["simulation", "bootstrap"]

    @property
    def fewest_values(self) -> int:
        return self.method.fewest_values or self.family.fewest_values

    def free_parameters(self, model: Any) -> dict[str, Any]:
        """Select those of a fit's parameters that were estimated."""
        held = self.method.held + (("location", "threshold") if self.family.over_threshold else ())
        return {name: value for name, value in model.parameters.items() if name not in held}

    def _run(self, samples: Any) -> Estimate:
        return self.method.function(samples, **self.options)

    def fit_excesses(self, excesses: Excesses) -> Estimate:
        """Fit series of peaks, which may differ in length."""
        # These estimators need about the memory of 20 values a series, however long it is.
        return in_chunks(self._run, excesses, length=20)

    def fit_rows(self, x: Array) -> Estimate:
        """Fit each row of an array."""
        if self.family.over_threshold:
            excesses = partial(Excesses.over, self.threshold)
            return in_chunks(lambda rows: self._run(excesses(rows)), x, x.shape[1])
        estimate = in_chunks(self._run, x, x.shape[1])
        constant = x[:, 0] == x[:, -1]
        if not np.count_nonzero(constant):
            return estimate
        constant[constant] = np.ptp(x[constant], axis=1) == 0
        return estimate.failing(constant)  # rounding can leave such a sample a tiny, false scale

    def fit_simulated(self, truths: Any, n: int, rng: np.random.Generator) -> tuple[Any, Any]:
        """Fit a record of n values from each of a batch of distributions.

        Return those distributions and their fits, without the records that have no fit.
        """
        fits, stage = Estimate.join(list(map(self.fit_rows, simulated_records(truths, n, rng))))
        if np.count_nonzero(stage) < min(100, stage.size / 4):
            raise FitError(
                f"No interval: {self.method.name!r} fails on nearly all records simulated from"
                f" this fit. Try {self.family.remedy}."
            )
        return truths._map(itemgetter(stage > 0)), fits._map(itemgetter(stage > 0))

    def fit_flowing_years(self, x: Array, dry: Array) -> Estimate:
        """Fit each row's years with flow, and keep its share of dry ones beside that fit."""
        n = x.shape[1]
        flowing = n - dry.sum(axis=1)
        order = np.argsort(flowing, kind="stable")
        parts = []
        for count in np.unique(flowing):
            rows = flowing == count
            too_few = count < self.fewest_values
            values = np.ones((rows.sum(), n)) if too_few else x[rows][~dry[rows]].reshape(-1, count)
            parts.append(self.fit_rows(values))
        model, stage = Estimate.join(parts).map(lambda value: value[np.argsort(order)])
        return Estimate(WithZeros(model, np.where(stage > 0, 1 - flowing / n, np.nan)), stage)
