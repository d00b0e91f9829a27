"""Running sums for one cell of a study. Their size does not grow with the replicates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._numerics import Array
from ..errors import InputError
from .scores import SQUARE, Score, Term


def _products(left: Sequence[Array], right: Sequence[Array]) -> Array:
    """Sums over replicates of every pairwise product: (left, right, targets)."""
    sums = np.empty((len(left), len(right), len(left[0])))
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            sums[i, j] = sums[j, i] if left is right and j < i else np.einsum("kn,kn->k", a, b)
    return sums


@dataclass
class Tally:
    """Each method's sums of products of [kept, *terms], with itself and with its baseline."""

    methods: list[str]
    baselines: list[int]  # the place of each method's baseline; -1 where it has none
    own: Array  # (term, term, method, target)
    paired: Array  # [kept, squared error] against the baseline's: (2, 2, method, target)
    fallbacks: Array
    replicates: int

    @classmethod
    def of(
        cls,
        results: Mapping[str, tuple[Array, int]],
        truth: Array,
        terms: Sequence[Term],
        baselines: Mapping[str, str],
        relative: bool,
    ) -> "Tally":
        """From each method's estimates, (targets, replicates[, sites]), and its fallback count."""
        own, squares = [], {}
        for method, (estimates, _) in results.items():
            columns = _columns(estimates, truth, terms, relative)
            own.append(_products(columns, columns))
            if baselines:
                squares[method] = [columns[0], columns[1 + terms.index(SQUARE)]]
        methods = list(results)
        paired = np.zeros((2, 2, len(methods), len(truth)))
        for place, method in enumerate(methods):
            if method in baselines:
                paired[:, :, place] = _products(squares[method], squares[baselines[method]])
        return cls(
            methods,
            [methods.index(baselines[method]) if method in baselines else -1 for method in methods],
            np.stack(own, axis=2),
            paired,
            np.array([fallbacks for _, fallbacks in results.values()]),
            next(iter(results.values()))[0].shape[1],
        )

    def add(self, other: "Tally") -> "Tally":
        if other.methods != self.methods:
            raise InputError(
                f"An estimator named its results {self.methods} for one block of samples and "
                f"{other.methods} for another. Return the same names every time."
            )
        return Tally(
            self.methods,
            self.baselines,
            self.own + other.own,
            self.paired + other.paired,
            self.fallbacks + other.fallbacks,
            self.replicates + other.replicates,
        )

    @property
    def used(self) -> Array:
        return self.own[0, 0]

    def score(self, score: Score, terms: Sequence[Term]) -> tuple[Array, Array]:
        """The value and its standard error, each (method, target)."""
        places = [1 + terms.index(term) for term in score.terms]
        count = self.used
        with np.errstate(all="ignore"):
            means = self.own[0, places] / count
            products = self.own[np.ix_(places, places)] / count
            covariance = (products - means[:, None] * means) / (count - 1)
            if score.name == "efficiency":
                return self._efficiency(means[0], covariance[0, 0])
            value, gradient = score.reduce(means, count)
            variance = np.einsum("i...,ij...,j...->...", gradient, covariance, gradient)
            return value, np.sqrt(np.maximum(variance, 0))

    def _efficiency(self, mse: Array, variance: Array) -> tuple[Array, Array]:
        """MSE(baseline) / MSE(method). Both saw the same samples, so their errors covary."""
        base, ((both, kept_square), (square_kept, squares)) = self.baselines, self.paired
        cross = squares / (mse * mse[base]) - square_kept / mse - kept_square / mse[base] + both
        pairs = self.used * (self.used - 1)
        relative = variance / mse**2
        log_variance = relative + relative[base] - 2 * cross / np.sqrt(pairs * pairs[base])
        base_place = np.array(base)[:, None]
        ratio = np.where(base_place >= 0, mse[base] / mse, np.nan)
        itself = base_place == np.arange(len(base))[:, None]
        return ratio, ratio * np.sqrt(np.where(itself, 0, np.maximum(log_variance, 0)))


def _columns(estimates: Array, truth: Array, terms: Sequence[Term], relative: bool) -> list[Array]:
    """[kept, *terms], each (targets, replicates). A region's term is the mean over its sites."""
    truth = truth.reshape(-1, *(1,) * (estimates.ndim - 1))
    error = np.subtract(estimates, truth, order="C")
    if relative:
        error /= np.abs(truth)
        truth = np.sign(truth)
    kept = np.isfinite(error)
    regional = error.ndim == 3
    if regional:
        kept = np.asarray(kept.all(axis=2))
    if not kept.all():
        error[~kept] = 0
    with np.errstate(all="ignore"):
        values = [term.of(error, truth) for term in terms]
    return [kept.astype(float), *(value.mean(axis=2) if regional else value for value in values)]
