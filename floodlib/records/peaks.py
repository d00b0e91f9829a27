"""Independent peaks of a daily record."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._text import significant
from ..excesses import Excesses


@dataclass(frozen=True, eq=False, repr=False)
class Peaks:
    """`flows` over `threshold`, by date, from `years` of days with a value. For `fit_peaks`."""

    flows: pd.Series
    threshold: float
    years: float

    @property
    def rate(self) -> float:
        """Peaks a year."""
        return len(self.flows) / self.years

    @property
    def _excesses(self) -> Excesses:
        return Excesses.over(self.threshold, [self.flows.to_numpy()])

    def __repr__(self) -> str:
        return (
            f"{len(self.flows):,} independent peaks over {significant(self.threshold)} in "
            f"{self.years:.1f} years: {self.rate:.2f} a year"
        )


def independent_peaks(flows: pd.Series, separation: int, trough: float) -> pd.Series:
    """The local maxima that survive both rules. No threshold enters, so the series are nested."""
    x, days = flows.to_numpy(), flows.index.to_numpy().astype("datetime64[D]").astype(int)
    padded = np.r_[-np.inf, x, -np.inf]
    candidates = np.flatnonzero((x > padded[:-2]) & (x >= padded[2:]))
    lows_before = np.minimum.reduceat(x, np.r_[0, candidates])[:-1]
    kept: list[tuple[int, float]] = []  # a peak, and the lowest flow since the one before it
    low = np.inf
    for peak, low_before in zip(candidates.tolist(), lows_before, strict=True):
        low = min(low, low_before)
        while kept:
            last = kept[-1][0]
            if days[peak] - days[last] >= separation and low <= trough * min(x[peak], x[last]):
                break
            if x[peak] <= x[last]:
                peak = -1
                break
            low = min(low, kept.pop()[1])
        if peak >= 0:
            kept.append((peak, low))
            low = np.inf
    return flows.iloc[[peak for peak, _ in kept]]
