"""Peaks over a threshold: one river's, and a batch of series packed into one array."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ._numerics import Array
from ._text import significant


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


@dataclass(frozen=True, eq=False, repr=False)
class Peaks:
    """Made by `Record.peaks`: a river's independent peaks over a threshold, for `fit_peaks`.

    Attributes
    ----------
    flows : pandas.Series
        The peaks, by date.
    threshold : float
        The flow that they all exceed.
    years : float
        The record's length, counting only the days that have a value. If the gauge was read only in
        a season, each season counts as a year.
    counts : array or None
        The number of peaks in each water year that is nearly complete.
    time_above : float
        The share of all days on which the flow is over the threshold; 0 if that is not known.
    """

    flows: Any
    threshold: float
    years: float
    counts: Any = None
    time_above: float = 0.0

    @property
    def rate(self) -> float:
        """The mean number of peaks a year."""
        return len(self.flows) / self.years

    def __repr__(self) -> str:
        return (
            f"{len(self.flows):,} independent peaks over {significant(self.threshold)} in "
            f"{self.years:.1f} years: {self.rate:.2f} a year"
        )


@dataclass(frozen=True, eq=False)
class PartialSeries:
    """A batch of simulated series of peaks over one threshold, for `fit_peaks`."""

    excesses: Excesses
    years: float
