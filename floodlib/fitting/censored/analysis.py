"""The steps of Bulletin 17C: find the low outliers, match the expected moments, weight the skew."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._numerics import Array
from ..._text import argument, significant, spelled
from ...distributions import LP3, WithZeros
from ...errors import FitError, InputError, Remark, warn
from ...estimators import lp3
from ...estimators.estimate import Estimate
from ...estimators.solvers import grubbs_beck
from ...estimators.solvers.expected_moments import (
    LEAST_SKEW,
    Censored,
    censored_floor,
    censoring_threshold,
    expected_moments,
    threshold_if_testable,
)
from .. import warnings
from ..estimator import Estimator
from ..limits.bulletin17c import Perception, Uncertainty
from ..series import FloodSeries, require_enough
from .result import Bulletin17CFit, Skew
from .years import about_assumed, assumed_history, gauged_floods, plotting_positions, table_of_years

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_MEASURED = 3
_STATION_SKEW = Skew("station", "inv")


def has_censored_years(series: FloodSeries, estimator: Estimator) -> bool:
    """Tell whether a record has a bound, a historic flood, a low outlier or a zero to censor."""
    x = np.sort(series.flows)[None]
    if not x.all() and lp3.too_dry_to_censor(x)[0]:
        x = x[x > 0][None]
    low_outliers = estimator.options.get("low_outliers", "mgbt")
    known = series.known.bounds or series.known.historic
    return bool(known or (x.size and threshold_if_testable(x, low_outliers)[0] > 0))


def fit_censored(series: FloodSeries, estimator: Estimator) -> Bulletin17CFit:
    """Fit a record with all that its file knows, and the station skew."""
    historic, watched = assumed_history(series)
    years = table_of_years(gauged_floods(series), historic, watched, series.known.bounds)
    notes = about_assumed(series, historic, watched)
    return analyse(series, years, estimator, _STATION_SKEW, notes)


def analyse(
    series: FloodSeries,
    years: pd.DataFrame,
    estimator: Estimator,
    option: Skew,
    earlier: Iterable[str] = (),
) -> Bulletin17CFit:
    """Fit a table of years, to which this adds the positions and the low outliers."""
    gauged, low_outliers = _gauged(years, series), estimator.options.get("low_outliers", "mgbt")
    too_dry, by_default = lp3.too_dry_to_censor(gauged.flows[None])[0], estimator.by_default
    dry = (years.high == 0) & (years.kind == "measured") & (too_dry and by_default)
    dry_share = dry.sum() / max(gauged.flows.size, 1)
    years["position"] = plotting_positions(years)
    threshold, years["p_value"] = _low_outlier_threshold(years[~dry], low_outliers, by_default)
    years["low_outlier"] = (years.high < threshold) & ~dry
    # Of the years in which nothing was noticed, the same share will have been dry.
    flowing = years[~dry].assign(weight=lambda y: np.where(y.kind == "unnoticed", 1 - dry_share, 1))
    data, perception = _censored(flowing, threshold, str(low_outliers).lower() == "mgbt")

    theta = station = _moments(data)
    try:
        with np.errstate(invalid="ignore"):  # NaN, where nearly all the years are censored
            option = option._replace(station=station[2], station_mse=perception.skew_mse(station))
            by_hwn = option.weighting == "hwn" and option.name != "station"
            factor = perception.hwn_factor(station) if by_hwn else 1
    except np.linalg.LinAlgError:
        raise FitError(
            "Under these thresholds almost no flood could have been measured. Check them: each is"
            " the least flow that would have been noticed, and perhaps the greatest."
        ) from None
    if option.name != "station":
        weight = factor * perception.years * option.station_mse / max(option.regional_mse, 1e-10)
        theta = _moments(data, option.regional, weight if option.name == "weighted" else np.inf)

    estimate = Estimate.of(LP3, theta[0], np.sqrt(theta[1]), theta[2])
    if dry_share:
        estimate = estimate._replace(model=WithZeros(estimate.model, dry_share))
    kept = years.low[(years.kind != "unnoticed") & ~years.low_outlier & (years.low > 0)].to_numpy()
    notes = [*warnings.contradiction(estimate.model, estimator, FloodSeries(kept, len(years)))]
    if too_dry and not by_default and "low_outliers" not in estimator.options:
        by_name = spelled("in fit(record, 'lp3')", "without --method")
        notes.append(
            "So many dry years, when censored, can make the rare floods far too high. They are"
            f" handled by conditional probability {by_name}."
        )
    notes += warnings.about_record(estimate.model, gauged)
    notes += warnings.about_gaps(years.index, gauged)
    if theta[2] == LEAST_SKEW:
        notes.append(Remark(f"The skew is held at {LEAST_SKEW}, the least that PeakFQ allows."))
    if threshold and str(low_outliers).lower() in ("none", "0", "0.0"):
        notes.append(f"Zeros have no logarithm, so are taken as under {significant(threshold)}.")
    mse = None if option.name == "station" else option.regional_mse
    uncertainty = Uncertainty(perception, mse, option.name == "regional")
    result = Bulletin17CFit(
        estimate, estimator, gauged, (*notes, *earlier), years, threshold, option, uncertainty
    )
    warn(*result.notes)
    return result


def _low_outlier_threshold(
    years: pd.DataFrame, low_outliers: Any, optional: bool
) -> tuple[float, Any]:
    """Return the threshold, or 0, and the test's p-values. An `optional` test may be skipped."""
    measured = years.high[years.kind == "measured"]
    require_enough(measured.to_numpy(), _FEWEST_MEASURED, "Bulletin 17C", "measured peaks")
    small = (years.kind == "interval") & (years.high <= measured.min())
    tested = years.high[[*years.index[small], *measured.index]].sort_values(kind="stable")
    ordered = tested.to_numpy()[None]
    find = threshold_if_testable if optional else censoring_threshold
    threshold = float(find(ordered, low_outliers)[0])
    if np.isnan(threshold):
        raise InputError(
            f"The low-outlier test needs {grubbs_beck.FEWEST_FLOWS} peaks above zero, and under"
            f" half at zero; of these {len(tested)}, {np.sum(tested > 0)} are above zero."
            f" Give {argument('low_outliers')} a flow to censor below."
        )
    p = grubbs_beck.p_values(ordered)[0] if len(tested) > 5 else []
    p_values = tested.iloc[: len(p)].copy()
    p_values[:] = p
    return threshold, p_values


def _censored(years: pd.DataFrame, threshold: float, by_test: bool) -> tuple[Censored, Perception]:
    """Arrange the years for the fit, and their thresholds for its limits."""
    floor = censored_floor(np.array(threshold))
    ranges = np.where(years[["low_outlier"]], np.r_[floor, threshold], years[["low", "high"]])
    exact = ranges[:, 0] == ranges[:, 1]
    if len(set(ranges[exact, 0])) < 2 or exact.sum() < _FEWEST_MEASURED or not ranges[exact].all():
        raise InputError(
            f"Above the low-outlier threshold {threshold:g} there are {exact.sum()} measured peaks."
            f" The fit needs at least {_FEWEST_MEASURED}, above zero and not all equal."
        )
    watched = np.c_[np.maximum(years.threshold, threshold), np.maximum(years.ceiling, threshold)]
    weights = years.weight.to_numpy()
    ends, counts = _grouped(ranges[~exact], weights[~exact])
    bounds, spans = _grouped(watched, weights)
    data = Censored(np.log(ranges[exact, 0])[None], counts[None], *ends.T[:, None])
    return data, Perception(spans, bounds[:, 0], bounds[:, 1], by_test and threshold > 0)


def _grouped(ranges: Array, weights: Array) -> tuple[Array, Array]:
    """Return the distinct ranges as logarithms, and the number of years in each."""
    distinct, groups = np.unique(ranges, axis=0, return_inverse=True)
    with np.errstate(divide="ignore"):
        return np.log(distinct), np.bincount(groups.ravel(), weights, len(distinct))


def _moments(data: Censored, regional_skew: float = 0, weight: float = 0) -> Array:
    mean, std, skew = expected_moments(data, regional_skew, weight)[:, 0]
    if np.isnan(mean + std + skew):
        raise FitError(
            "The expected moments do not settle on these years. Check the thresholds, or try"
            f" another {argument('low_outliers')} or a regional skew."
        )
    return np.array([mean, std**2, skew])


def _gauged(years: pd.DataFrame, given: FloodSeries) -> FloodSeries:
    """Return the gauged years, with a range at its finite end, or at the middle of two."""
    gauged = years[years.kind.isin(["measured", "interval"])]
    ends = gauged[["low", "high"]].replace(np.inf, np.nan).mean(axis=1)
    return given._replace(flows=ends.to_numpy(), years=len(ends), times=ends.index.to_numpy(float))
