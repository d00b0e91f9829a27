"""Whole records of peaks, from which both annual maxima and partial series can be taken."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks
from .._numerics import Array
from ..distributions import PoissonGP
from ..distributions.from_scipy import as_distribution
from ..distributions.poisson_peaks import PoissonPeaks
from ..errors import InputError
from ..estimators.excesses import Excesses
from ..fitting.peaks import ListedPeaks, PartialSeries


class PeakRecords:
    """Made by `PeakProcess`: simulated records, whose maxima and partial series share peaks.

    `sizes` and `times` (years from the start) have one record a row, largest peak first.
    Rows run on a little below the parent's threshold, so as to be of one length. `records[i]`
    is one record, with the same names for its own peaks alone.
    """

    def __init__(
        self,
        parent: PoissonGP | PoissonPeaks,
        replicates: int,
        years: int,
        rng: np.random.Generator,
    ) -> None:
        self.parent, self.years = parent, years
        # A peak's level is the yearly rate of larger ones. The levels form a Poisson process,
        # so their running sums come already sorted, and a partial series is a prefix.
        expected = float(parent.rate) * years
        levels = rng.standard_exponential((int(expected + 4 * expected**0.5) + 5, replicates))
        for rank in range(1, len(levels)):  # several times as fast as cumsum down this axis
            levels[rank] += levels[rank - 1]
        while levels[-1].min() < expected:
            more = levels[-1] + rng.standard_exponential((16, replicates)).cumsum(axis=0)
            levels = np.vstack([levels, more])
        levels /= years
        self._lowest_levels, self._highest_levels = levels.min(axis=1), levels.max(axis=1)
        self._times = rng.random(levels.shape)
        self._times *= years
        self._empty_years = levels[-1] + rng.standard_exponential((years, replicates))
        self._sizes = levels
        for start in range(0, len(levels), 8):  # in place, and in pieces that stay in the cache
            levels[start : start + 8] = self._size(levels[start : start + 8])

    def _size(self, level: Any) -> Array:
        return self.parent._exceeded(level)

    def __len__(self) -> int:
        return self._sizes.shape[1]

    def __getitem__(self, rows: int | slice) -> Any:
        if not isinstance(rows, slice):
            return PeakRecord(self[rows : rows + 1 or None])
        part = copy(self)
        vars(part).pop("_annual_maxima", None)
        for name in ("_sizes", "_times", "_empty_years"):
            setattr(part, name, getattr(self, name)[:, rows])
        return part

    @property
    def sizes(self) -> Array:
        """The peak flows, with one record a row and the largest peak first."""
        return self._sizes.T

    @property
    def times(self) -> Array:
        """The time of each peak in `sizes`, in years from the start of its record."""
        return self._times.T

    @cached_property
    def _annual_maxima(self) -> Array:
        count = len(self)
        maxima = self._size(self._empty_years).ravel()
        records = np.arange(count)
        for times, sizes in zip(self._times, self._sizes, strict=True):
            np.maximum.at(maxima, times.astype(np.intp) * count + records, sizes)
        return maxima.reshape(self.years, count).T

    def annual_maxima(self) -> Array:
        """Take the largest peak of each year.

        Returns
        -------
        ndarray
            The annual maxima, of shape (records, years).
        """
        return self._annual_maxima.copy()

    def threshold(self, rate: float) -> float:
        """Find the flow that `rate` peaks a year exceed on average (Madsen et al. 1997, eq. 22).

        Parameters
        ----------
        rate : float
            Peaks a year, no more than the parent's rate.

        Returns
        -------
        float
            The parent's true threshold, which is the same for every record.
        """
        if _checks.number(rate, "rate", 1e-6) > self.parent.rate:
            raise InputError(
                f"An estimator asks for {rate:g} peaks a year, but this PeakProcess makes only"
                f" {self.parent.rate:g}. Raise its rate, or lower the estimator's."
            )
        return float(self._size(rate))

    def peaks(self, rate: float) -> PartialSeries:
        """Take each record's peaks over the threshold that belongs to a rate.

        Parameters
        ----------
        rate : float
            Peaks a year, no more than the parent's rate.

        Returns
        -------
        PartialSeries
            A batch for `floodlib.fit_peaks`.
        """
        threshold = self.threshold(rate)
        longest = max(1, int(np.searchsorted(self._lowest_levels, rate)))
        values = self._sizes[:longest] - threshold
        shared = min(int(np.searchsorted(self._highest_levels, rate * (1 - 1e-9))), longest)
        ragged = values[shared:]  # every record has the peaks before these
        counts = shared + (ragged > 0).sum(axis=0, dtype=np.int32).astype(int)
        np.maximum(ragged, 0, out=ragged)
        return PartialSeries(Excesses(values.T, counts, threshold), self.years)


class PeakRecord:
    """One of the `PeakRecords`, as an estimator of one record receives it."""

    def __init__(self, one: PeakRecords) -> None:
        self._one, self.threshold = one, one.threshold
        self.parent, self.years = one.parent, one.years
        real = one.sizes[0] > one.threshold(float(one.parent.rate))
        self.sizes, self.times = one.sizes[0, real], one.times[0, real]

    def __array__(self, *_: Any, **__: Any) -> Array:
        raise InputError("This is a record of peaks: take its annual_maxima() or peaks(rate)")

    def annual_maxima(self) -> Array:
        return self._one.annual_maxima()[0]

    def peaks(self, rate: float) -> ListedPeaks:
        over = self.sizes > (threshold := self.threshold(rate))
        return ListedPeaks(self.sizes[over][np.argsort(self.times[over])], threshold, self.years)


@dataclass(frozen=True)
class PeakProcess:
    """A population of whole records of peaks, which arrive as a Poisson process.

    Its estimators receive a record with `annual_maxima()` and `peaks(rate)`, or a block of them as
    `PeakRecords`. The truth is the distribution of the annual maximum.

    Parameters
    ----------
    parent : PoissonGP or Distribution
        A `PoissonGP`, which has the peaks' rate and sizes. Or, with `rate`, any distribution of the
        sizes, floodlib's or SciPy's. A year with no peak then has the least size as its maximum.
    rate : float, optional
        The mean number of peaks a year.

    Examples
    --------
    >>> from scipy import stats
    >>> river = PeakProcess(stats.weibull_min(0.9, loc=100, scale=40), rate=5)
    >>> round(float(river.parent.return_level(100)))
    404
    """

    parent: Any
    rate: float | None = None

    def __post_init__(self) -> None:
        given = as_distribution(self.parent, "The parent of a PeakProcess")
        has_rate = isinstance(given, PoissonGP | PoissonPeaks)
        if given.batch_shape or has_rate == (self.rate is not None):
            raise InputError(
                "PeakProcess needs one PoissonGP; or one distribution of the peaks' sizes, with"
                f" rate=, their number a year. It got {given!r} and rate={self.rate}."
            )
        parent = given if has_rate else PoissonPeaks(given, _checks.number(self.rate, "rate"))
        object.__setattr__(self, "parent", parent)

    def sample(self, size: tuple[int, int], seed: _checks.Seed = None) -> PeakRecords:
        """Draw records of peaks, with their sizes and times.

        Parameters
        ----------
        size : tuple of int
            The number of records, and the years in each.
        seed : int or Generator, optional
            Chooses the random numbers.

        Returns
        -------
        PeakRecords
            The records, which give both annual maxima and partial series.
        """
        replicates, years = (_checks.whole_number(part, "size", 1) for part in size)
        return PeakRecords(self.parent, replicates, years, _checks.generator(seed))

    def _values_a_year(self) -> float:
        # Counted low, for large blocks: most of the partial series that are fitted are short.
        return max(float(self.parent.rate) / 10, 1)
