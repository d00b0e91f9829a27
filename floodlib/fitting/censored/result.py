"""A fit by Bulletin 17C, with what is known of each of its years."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._numerics import Array
from ..._text import listing, significant
from ...errors import Remark, warn
from ...estimators.estimate import Estimate, in_chunks
from ...estimators.solvers.expected_moments import censored_below
from ..estimator import Estimator
from ..limits import bulletin17c
from ..limits.request import Request
from ..result import Fit, RankedFloods
from ..series import FloodSeries

if TYPE_CHECKING:
    import pandas as pd

_KINDS = {
    "measured": "measured",
    "interval": "known as a range",
    "historic": "historic",
    "unnoticed": "below a threshold",
}


class Unestimated(Remark):
    """A message that a flood lies below the low-outlier threshold. A table marks it instead."""


class Skew(NamedTuple):
    """Which skew a fit used, and the two that it could choose from."""

    name: str  # "station", "weighted" or "regional"
    weighting: str
    regional: float = np.nan
    regional_mse: float = np.nan
    station: float = np.nan
    station_mse: float = np.nan


class Bulletin17CFit(Fit):
    """Made by `fit_bulletin17c`, and by `fit` for an LP3 that has something to censor.

    Its confidence limits are the Bulletin's, and need no seed. `n` counts every year that was
    used, the ungauged ones included.

    Attributes
    ----------
    low_outlier_threshold : float
        The floods below it were censored, and are not estimated; 0 if none was.
    station_skew, station_skew_mse : float
        The skew without the regional one, and its mean squared error.
    years : DataFrame
        A row a year, with the flood's `low` and `high`, the `threshold` and `ceiling` of
        perception, the `kind`, the plotting `position` (a chance of exceedance), the test's
        `p_value`, and whether the flood is a `low_outlier`.
    """

    def __init__(
        self,
        estimate: Estimate,
        estimator: Estimator,
        series: FloodSeries,
        notes: tuple[str, ...],
        years: pd.DataFrame,
        threshold: float,
        skew: Skew,
        uncertainty: bulletin17c.Uncertainty,
    ) -> None:
        super().__init__(estimate, estimator, len(years), series, notes)
        self.years, self.low_outlier_threshold = years, threshold
        self.station_skew, self.station_skew_mse = float(skew.station), float(skew.station_mse)
        self._skew, self._uncertainty = skew, uncertainty

    def _limit_methods(self) -> list[str]:
        return ["bulletin17c"]  # the others know nothing of thresholds or a regional skew

    def _limits_by(self, method: str, request: Request) -> Array:
        series = self._series_for("An interval")
        return bulletin17c.limits(self.model, self._estimator, series, request, self._uncertainty)

    def _unestimated(self, floods: Array) -> Array:
        return (floods > 0) & (floods < self.low_outlier_threshold)

    def _warn_about(self, flows: Array, return_periods: Any) -> None:
        super()._warn_about(flows, return_periods)
        if (below := self._unestimated(flows)).any():
            longest = np.max(np.asarray(return_periods)[below])
            warn(
                Unestimated(
                    f"The fit does not estimate floods below its low-outlier threshold,"
                    f" {significant(self.low_outlier_threshold)}, such as its {longest:.3g}-year"
                    " flood. Read so common a flood from the ranked record."
                )
            )

    def _plotting_points(self) -> tuple[Array, Array]:
        years = self.years.dropna(subset="position").sort_values("position", ascending=False)
        floods = years.high.where(years.high < np.inf, years.low)
        return 1 - years.position.to_numpy(), floods.to_numpy()

    def _ranked_floods(self) -> RankedFloods:
        years, (model, _) = self.years, self.model._fitted_part(self.years.low.to_numpy())
        if (years.kind == "measured").all() and not years.low_outlier.any():
            return super()._ranked_floods()
        exact = years[(years.low == years.high) & (years.low > 0) & ~years.low_outlier]
        exact = exact.dropna(subset="position").sort_values("position", ascending=False)
        flows, flowing = exact.low.to_numpy(), 1 - getattr(self.model, "zero_probability", 0)
        count = (flowing * (years.threshold.to_numpy() <= flows[:, None]).sum(axis=1)).round()
        p = 1 - exact.position.to_numpy() / flowing
        return RankedFloods(model, flows, p, p * (count + 1), count)

    def _refitter(self) -> Callable[[Array], Estimate] | None:
        if self._skew.name != "station" or (self.years.kind != "measured").any():
            return None
        count = int(self.years.low_outlier.sum())
        return lambda records: in_chunks(
            lambda x: censored_below(x, x[:, count] if count else np.zeros(len(x))),
            records,
            records.shape[1],
        )

    def _summary(self) -> list[str]:
        years, unit = self.years, self._series_for("A summary").known.unit
        kinds = listing(
            f"{n:,} {words}" for k, words in _KINDS.items() if (n := sum(years.kind == k))
        )
        span = f"{self.n:,} years" + (f" ({unit})" if unit else "")
        title = f"{self._label()} (Bulletin 17C), fitted to {span}: {kinds}"
        return [title, *super()._summary()[1:]]

    def _heading(self) -> list[str]:
        skew, low = self._skew, "none"
        if threshold := self.low_outlier_threshold:
            low = f"{self.years.low_outlier.sum()} censored below {significant(threshold)}"
            if dry := np.count_nonzero(self.years.low_outlier & (self.years.high == 0)):
                low += f", of which {dry} had no flow"
        used = f"weighted ({skew.weighting})" if skew.name == "weighted" else skew.name
        used += f". Station {skew.station:.3f} (mean squared error {skew.station_mse:.3f})"
        if not np.isnan(skew.regional):
            used += f"; regional {skew.regional:g} (mean squared error {skew.regional_mse:g})"
        return [f"Low outliers: {low}", f"Skew used: {used}", *self.remarks]
