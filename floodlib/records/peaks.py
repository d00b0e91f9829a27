"""Independent peaks of a daily record."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._numerics import Array
from .._text import significant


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


def independent_peaks(flows: pd.Series, separation: int, trough: float) -> pd.Series:
    """Find the local maxima that are far enough apart, with a deep enough trough between them.

    No threshold enters, so a higher threshold's peaks are always among a lower one's.
    """
    x, days = flows.to_numpy(), flows.index.to_numpy().astype("datetime64[D]").astype(int)
    padded = np.r_[-np.inf, x, -np.inf]
    candidates = np.flatnonzero((x > padded[:-2]) & (x >= padded[2:]))
    lows_before = np.minimum.reduceat(x, np.r_[0, candidates])[:-1]

    def independent(last: int, peak: int, low: float) -> bool:
        return days[peak] - days[last] >= separation and low <= trough * min(x[peak], x[last])

    kept: list[tuple[int, float]] = []  # a peak, and the lowest flow since the one before it
    low = np.inf
    for peak, low_before in zip(candidates.tolist(), lows_before, strict=True):
        low = min(low, low_before)
        # A peak takes the place of any smaller ones that belong to its own flood.
        while kept and x[peak] > x[kept[-1][0]] and not independent(kept[-1][0], peak, low):
            low = min(low, kept.pop()[1])
        if not kept or independent(kept[-1][0], peak, low):
            kept.append((peak, low))
            low = np.inf
    return flows.iloc[[peak for peak, _ in kept]]


def years_watched(flows: pd.Series, peaks: pd.Series) -> tuple[Array, bool]:
    """Count the years in which each peak could have been seen, and tell if that is seasonal.

    A gauge that is read only in spring sees a year's spring floods in a third of a year's days.
    """

    def day_of_year(dates: pd.DatetimeIndex) -> Array:
        leap_day_passed = dates.is_leap_year & (dates.day_of_year > 59)
        return np.asarray(dates.day_of_year - 1 - leap_day_passed)

    days = pd.DataFrame({"year": flows.index.year, "day": day_of_year(flows.index)})
    read = np.bincount(days.drop_duplicates().day, minlength=365)
    # The record's ragged ends can cost a day of the calendar one year, and stray gaps a few more.
    if np.count_nonzero(read < 0.8 * read.max() - 1) > 30:
        return read[day_of_year(peaks.index)], True
    return np.full(len(peaks), len(flows) / 365.25), False
