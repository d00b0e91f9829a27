"""Running sums for one cell of a study. Their size does not grow with the replicates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .._numerics import Array
from ..errors import InputError
from .scores import SQUARE, Score, Term


def _products(left: Sequence[Array], right: Sequence[Array]) -> Array:
    """Sum each pairwise product over the replicates, into an array (left, right, targets)."""
    sums = np.empty((len(left), len(right), len(left[0])))
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            sums[i, j] = sums[j, i] if left is right and j < i else np.einsum("kn,kn->k", a, b)
    return sums


@dataclass
class Tally:
    """Running sums from which every score and its standard error can be computed."""

    methods: list[str]
    baselines: list[int]  # the place of each method's baseline; -1 where it has none
    own: Array  # (term, term, method, target)
    counts: Array  # the replicates for which each term is defined: (term, method, target)
    paired: Array  # [kept, squared error] against the baseline's: (2, 2, method, target)
    fallbacks: Array
    replicates: int
    slowed: Mapping[str, str] = field(default_factory=dict)  # why an estimator could not use blocks

    @classmethod
    def of(
        cls,
        results: Mapping[str, tuple[Array, int]],
        truth: Array,
        terms: Sequence[Term],
        baselines: Mapping[str, str],
        relative: bool,
    ) -> "Tally":
        """Tally one block of samples.

        `results` has each method's estimates, (targets, replicates[, sites]), and its number of
        fallbacks.
        """
        own, counts, squares = [], [], {}
        for method, (estimates, _) in results.items():
            columns, count = _columns(estimates, truth, terms, relative)
            counts.append(count)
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
            np.stack(counts, axis=1),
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
        sums = ("own", "counts", "paired", "fallbacks", "replicates")
        added = {name: getattr(self, name) + getattr(other, name) for name in sums}
        return replace(self, **added, slowed={**other.slowed, **self.slowed})

    def score(self, score: Score, terms: Sequence[Term]) -> tuple[Array, Array, Array]:
        """Return the value, its standard error and the replicates used, each (method, target)."""
        places = [1 + terms.index(term) for term in score.terms]
        count = self.counts[places[0] - 1]
        with np.errstate(all="ignore"):
            means = self.own[0, places] / count
            products = self.own[np.ix_(places, places)] / count
            covariance = (products - means[:, None] * means) / (count - 1)
            if score.name == "efficiency":
                return *self._efficiency(means[0], covariance[0, 0], count), count
            value, gradient = score.reduce(means, count)
            variance = np.einsum("i...,ij...,j...->...", gradient, covariance, gradient)
            return value, np.sqrt(np.maximum(variance, 0)), count

    def _efficiency(self, mse: Array, variance: Array, used: Array) -> tuple[Array, Array]:
        """Return MSE(baseline) / MSE(method) and its error, allowing for their shared samples."""
        base, ((both, kept_square), (square_kept, squares)) = self.baselines, self.paired
        cross = squares / (mse * mse[base]) - square_kept / mse - kept_square / mse[base] + both
        pairs = used * (used - 1)
        relative = variance / mse**2
        log_variance = relative + relative[base] - 2 * cross / np.sqrt(pairs * pairs[base])
        base_place = np.array(base)[:, None]
        ratio = np.where(base_place >= 0, mse[base] / mse, np.nan)
        itself = base_place == np.arange(len(base))[:, None]
        return ratio, ratio * np.sqrt(np.where(itself, 0, np.maximum(log_variance, 0)))


def _columns(
    estimates: Array, truth: Array, terms: Sequence[Term], relative: bool
) -> tuple[list[Array], Array]:
    """Return [kept, *terms], each (targets, replicates), and how many replicates each term has.

    A region's term is the mean over its sites. A term is zero, and not counted, where the fit
    failed or where the term is undefined, as the logarithm of a negative estimate is.
    """
    truth = truth.reshape(-1, *(1,) * (estimates.ndim - 1))
    error = np.subtract(estimates, truth, order="C")
    if relative:
        error /= np.abs(truth)
        truth = np.sign(truth)
    regional = error.ndim == 3
    kept = np.asarray(np.isfinite(error).all(axis=2) if regional else np.isfinite(error))
    if not kept.all():
        error[~kept] = 0
    with np.errstate(all="ignore"):
        values = [
            t.of(error, truth).mean(axis=2) if regional else t.of(error, truth) for t in terms
        ]
    counts = np.array([[np.count_nonzero(row) for row in kept]] * len(terms), float)
    for count, value in zip(counts, values, strict=True):
        if (undefined := np.isnan(value)).any():
            count -= (undefined & kept).sum(axis=1)
            value[undefined] = 0
    return [kept.astype(float), *values], counts
