"""Series of peaks over a threshold, of any lengths, packed into one array for the estimators."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._numerics import Array


@dataclass(frozen=True, eq=False)
class Excesses:
    """Peaks less their threshold, with one sample a row, largest first and padded with zeros.

    Zeros add nothing to the sums that the estimators take, so they need no mask.
    """

    values: Array
    counts: Array
    threshold: float

    @classmethod
    def over(cls, threshold: float, samples: Array | Sequence[Array]) -> "Excesses":
        if isinstance(samples, np.ndarray):
            counts = np.full(len(samples), samples.shape[1])
            deficits = threshold - samples
        else:
            counts = np.array([len(sample) for sample in samples])
            deficits = np.zeros((len(counts), max(counts.max(), 1)))
            deficits[np.arange(deficits.shape[1]) < counts[:, None]] = threshold - np.concatenate(
                samples
            )
        deficits.sort(axis=1)
        return cls(np.negative(deficits, out=deficits), counts, threshold)

    @cached_property
    def mean(self) -> Array:
        return np.einsum("ij->i", self.values) / self.counts

    @cached_property
    def variance(self) -> Array:
        """Each sample's variance, with divisor n - 1."""
        x, n = self.values, self.counts
        return (np.einsum("ij,ij->i", x, x) - n * self.mean**2) / (n - 1)

    @cached_property
    def l_scale(self) -> Array:
        x, n = self.values, self.counts
        first = np.einsum("ij,j->i", x, np.arange(x.shape[1], dtype=float)) / (n * (n - 1))
        return self.mean - 2 * first

    @cached_property
    def varied(self) -> Array:
        """Whether a sample holds two different values."""
        smallest = self.values[np.arange(len(self)), np.maximum(self.counts - 1, 0)]
        return self.values[:, 0] > smallest

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, rows: slice) -> "Excesses":
        counts = self.counts[rows]
        return Excesses(self.values[rows, : max(counts.max(), 1)], counts, self.threshold)
