"""The single sample behind a fit, and what it says without any distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._numerics import Array

_RULED_OUT = 0.001  # the chance below which a record's exceedances rule a flood out


@dataclass(frozen=True)
class Observed:
    flows: Array
    years: float  # the record's length
    unit: str | None = None
    description: str = "values"
    times: Array | None = None  # each flow's year, with its fraction, if it is dated
    peaks: bool = False  # any number of them may fall in a year

    @classmethod
    def of(cls, flows: Array, source: Any, years_of_peaks: float | None = None) -> "Observed":
        labels = getattr(source, "attrs", {})
        flows = flows.copy()
        flows.flags.writeable = False
        return cls(
            flows,
            years_of_peaks or flows.size,
            labels.get("unit"),
            labels.get("description", "values"),
            _times(getattr(source, "index", None)),
            years_of_peaks is not None,
        )

    def possible_floods(self, p: Array, chance: float = _RULED_OUT) -> tuple[Array, Array]:
        """The least and the greatest flow that could be the annual maximum's quantile at p.

        The record exceeds a lower flow too often, and reaches a higher one too seldom.
        """
        counts = np.arange(self.flows.size)[:, None]
        if self.peaks:
            at_most = special.pdtr(counts, -self.years * np.log(p))
        else:
            at_most = special.bdtr(counts, self.flows.size, 1 - p)
        descending = np.r_[np.inf, np.sort(self.flows)[::-1], -np.inf]
        chance = max(chance, _RULED_OUT)
        most, fewest = (1 - at_most >= chance).sum(axis=0), (at_most < chance).sum(axis=0)
        return descending[most + 1], descending[fewest]

    def rules_out(self, floods: Array, p: Array) -> Array:
        least, most = self.possible_floods(p)
        return (floods < least) | (floods > most)


def _times(index: Any) -> Array | None:
    if hasattr(index, "day_of_year"):
        return np.asarray(index.year + (index.day_of_year - 1) / 366, float)
    years = np.asarray(index)
    # A Series numbered from 0 or 1 may be in any order, such as that of size.
    dated = (
        years.dtype.kind in "iuf"
        and years.ndim == 1
        and 1000 < np.min(years.astype(float), initial=9999) < 2300
    )
    return years.astype(float) if dated else None
