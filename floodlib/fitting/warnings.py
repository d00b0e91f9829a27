"""What a fit at one site tells its user, in sentences, the gravest first.

A `Remark` describes the record or the method, and goes in the fit's heading. The rest are warnings.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from .._known import UNNATURAL
from .._numerics import Array
from .._text import argument, counted, listing, rounded, runs, significant, spelled
from ..distributions import LP3
from ..errors import Remark
from ..estimators.estimate import Estimate
from ..estimators.solvers.expected_moments import threshold_if_testable
from .change import about_change
from .estimator import Estimator
from .series import FloodSeries

_ALL_BUT_IMPOSSIBLE = 0.01  # the chance of so great a flood in so long a record
_RULED_OUT = 0.001  # the chance below which a count of floods is taken to contradict the model
_LEVEL = 0.009  # of the test of dependence
UNESTIMATED = "Below the low-outlier threshold, where the fit does not estimate the floods."
_EXCLUDES = "has its {} bound at {:,.6g}, which excludes the observed flood {:,.6g}"


class Contradiction(str):
    """A warning that the record contradicts the fit. A fit gives at most one."""


# When a record is fitted


def about_fit(estimate: Estimate, estimator: Estimator, series: FloodSeries) -> Iterator[str]:
    """Yield all that the user should know about a fit to one record."""
    yield from contradiction(estimate.model, estimator, series)
    yield from about_record(estimate.model, series)
    yield from about_gaps(series.times, series)
    yield from _about_historic_floods(series)
    if not estimator.by_default and isinstance(estimate.model._fitted_part(series.flows)[0], LP3):
        yield from _about_low_outliers(series.flows)
    if estimate.stage > 1:
        yield estimator.method.fallbacks[int(estimate.stage)]
    yield from estimator.method.warnings


def about_record(model: Any, series: FloodSeries) -> Iterator[str]:
    """Tell of the record's dry years, what it lacks, and any change in the river."""
    if dry := series.flows.size - model._fitted_part(series.flows)[1].size:
        yield Remark(
            f"{dry} of {series.flows.size} years have zero flow. They are handled"
            " by conditional probability: the distribution is fitted to the other years."
        )
    yield from map(Remark, series.known.about_missing_days(series.times))
    if outside := series.known.outside:
        yield Remark(f"The historic flood of {runs(outside)} is outside these years, and not used.")
    if unsized := series.known.historic_years - series.known.historic.keys():
        yield Remark(f"The file gives no flow for the historic flood of {runs(unsized)}.")
    if unnatural := series.known.years_coded(UNNATURAL):
        yield Remark(f"A dam failure or an opportunistic peak is left out in {runs(unnatural)}.")
    yield from about_change(series)


def about_gaps(known_years: Any, series: FloodSeries) -> Iterator[str]:
    """Tell of the years within the gauged record of which nothing is known."""
    if series.times is not None and series.dated and not (series.times % 1).any():
        span = range(int(series.times.min()), int(series.times.max()))
        if gaps := set(span) - set(known_years) - dict(series.known.missing_days).keys():
            yield Remark(
                f"There is no flood for {runs(gaps)}, and nothing is assumed of those years."
            )


def contradiction(model: Any, estimator: Estimator, series: FloodSeries) -> Iterator[str]:
    """Warn, once, of an observed flood that the fit makes impossible or all but impossible."""
    part, flows = model._fitted_part(series.flows)
    smallest, largest = flows[flows.argmin()], flows[flows.argmax()]
    usual = (1 - _ALL_BUT_IMPOSSIBLE) ** (1 / series.years)
    with np.errstate(all="ignore"):
        # Nearly always true, and quicker to find than the Wakeby's probability.
        if largest < model._quantile(np.float64(usual)) and smallest > part._support()[0]:
            return
        chance = model._cdf(largest)
    lower, upper = map(float, part.support())
    slack, advice = 1e-9 * (largest - smallest), "Its rare floods are probably too low."
    if largest > upper + slack:
        fault = _EXCLUDES.format("upper", upper, largest)
    elif chance > usual:
        period = 1 / max(1 - float(chance), 1e-15)
        rarity = "over a billion" if period > 1e9 else rounded(period, 2)
        fault = (
            f"makes the observed flood {largest:,.6g} all but impossible: its return period"
            f" would be {rarity} years, in a record of {series.years:.0f}"
        )
    elif smallest < lower - slack and not estimator.method.censors:
        fault = _EXCLUDES.format("lower", lower, smallest)
        advice = "Its small floods are too high."
    else:
        return
    yield Contradiction(
        f"{_the_fit(estimator)} {fault}. {advice} Check that value, and compare another fit."
    )


def _the_fit(estimator: Estimator) -> str:
    return f"The {estimator.family.name} {estimator.method.name!r} fit"


def _about_historic_floods(series: FloodSeries) -> Iterator[str]:
    """Warn of historic peaks, which this method leaves out, that exceed all the gauged ones."""
    historic = series.known.historic.items()
    if larger := [
        f"{year} ({low:,.6g})" for year, (low, _) in historic if low > series.flows.max()
    ]:
        remedy = spelled("fit(record, 'lp3')", "no --distribution or --method")
        yield (
            f"The fit leaves out the historic flood of {listing(larger)}, larger than any that was"
            f" gauged, so its rare floods may be too low. Bulletin 17C ({remedy}) uses it."
        )


def _about_low_outliers(flows: Array) -> Iterator[str]:
    """Warn of the low outliers that an LP3 by any method but the default takes as they are."""
    if flows.size > 1000:  # no river's record, and the test would be slow
        return
    threshold = threshold_if_testable(np.sort(flows)[None], "mgbt")[0]
    if count := int(np.sum((flows > 0) & (flows < threshold))):
        yield (
            f"The multiple Grubbs-Beck test finds {counted(count, 'low outlier')}, below"
            f" {threshold:,.6g}, and small floods can bend this fit's large ones. Without"
            f" {spelled('a method named', '--method')}, Bulletin 17C's 'ema' censors them."
        )


def about_peaks(flows: Array, counts: Array | None, time_above: float) -> Iterator[str]:
    """Warn where peaks, in order of time, break the assumptions of the Poisson-GP model."""
    if time_above > 0.25:
        yield (
            f"The threshold lies among ordinary flows: the river is above it on {time_above:.0%} of"
            " days, so many of these peaks are not floods. Raise the threshold."
        )
    ranks = np.sort(flows).searchsorted(flows)
    if (
        flows.size > 9 and np.ptp(np.sign(np.diff(flows))) == 2
    ):  # a sorted list has no order in time
        correlation = np.corrcoef(ranks[:-1], ranks[1:])[0, 1]
        if special.ndtr(-correlation * np.sqrt(flows.size - 2)) < _LEVEL:
            yield (
                f"Successive peaks are not independent: their rank correlation is {correlation:.2f}"
                f", so the limits are too narrow. Raise the threshold or {argument('separation')}."
            )
    if counts is not None and counts.size > 9 and counts.any():
        index, freedom = counts.var(ddof=1) / counts.mean(), counts.size - 1
        if not 0.025 < special.chdtr(freedom, index * freedom) < 0.975:  # Fisher's test, at 5%
            fault = (
                "regular, so the common floods are too low"
                if index < 1
                else "clustered, so the common floods are too high"
            )
            yield (
                f"The yearly counts of peaks are not Poisson: their dispersion index (variance over"
                f" mean) is {index:.2f}, and should be near 1. The peaks are too {fault}. Compare a"
                " fit to the annual maxima."
            )


# When floods or limits are asked of a fit


def about_floods(flows: Array, what: str = "flood") -> Iterator[str]:
    """Warn of floods that a single fit to peaks cannot give."""
    if np.isnan(flows).any():
        yield f"A {what} lies below the threshold, where the model says nothing; it is NaN."


def about_extrapolation(years: float | None, return_periods: Any) -> Iterator[str]:
    """Warn that a record of n years is very short for return periods of n squared and more."""
    if years is None:
        return
    periods = np.asarray(return_periods, float)
    far = periods[np.isfinite(periods) & (periods * (1 + 1e-9) >= years**2)]
    if far.size:
        yield Remark(
            f"A record of only {years:.0f} years is very short for return periods of"
            f" {significant(far.min(), 1)} years and more. So far an extrapolation rests on the"
            " choice of distribution, not on the data."
        )


def about_limits(periods: Array, floods: Array, limits: Array) -> Iterator[str]:
    """Warn of limits that are unbounded, too wide to be of use, or to one side of their flood."""
    low, high = limits
    if (unbounded := np.isinf(limits).any(axis=0)).any():
        side = "upper" if np.isinf(high).any() else "lower"
        yield f"The {side} limit is unbounded at {_periods(periods[unbounded])}."
    elif (wide := (high > 10 * floods) & (floods > 0)).any():
        yield (
            f"The upper limit is over ten times its flood at {_periods(periods[wide])}. This record"
            " says very little about floods so rare; a longer one, or a region's, would say more."
        )
    if (outside := (floods < low) | (floods > high)).any():
        yield (
            f"The fitted flood lies outside its own limits at {_periods(periods[outside])}. They"
            " allow for the method's bias, which is large for such a record. Compare another fit."
        )


def about_counts(
    periods: Array, floods: Array, estimator: Estimator, series: FloodSeries
) -> Iterator[str]:
    """Warn of fitted floods that the record exceeds far too often, or far too seldom."""
    flows = series.flows[:, None]
    over, reached = (flows > floods).sum(axis=0), (flows >= floods).sum(axis=0)

    def at_most(count: Array) -> Array:
        if series.peaks:
            return special.pdtr(count, -series.years * np.log1p(-1 / periods))
        return special.bdtr(count, series.flows.size, 1 / periods)

    chance = np.fmin(1 - at_most(over - 1), at_most(reached))
    if (rejected := chance < _RULED_OUT).any():
        i = np.nanargmin(chance)
        yield (
            f"{_the_fit(estimator)} does not follow the record at {_periods(periods[rejected])}."
            f" Its {periods[i]:g}-year flood, {rounded(floods[i])}, was exceeded {over[i]} times in"
            f" {series.years:.0f} years, a count with a chance of under 1 in 1,000. Compare another"
            " fit."
        )


def _periods(periods: Array) -> str:
    first, last = (f"{float(f'{period:.3g}'):,g}" for period in (periods.min(), periods.max()))
    return f"T = {first} years" if first == last else f"T = {first} to {last} years"
