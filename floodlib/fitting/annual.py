"""`fit`: a distribution for one sample of annual maxima, or for each of a whole batch."""

from __future__ import annotations

from collections.abc import Callable, Sized
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from .. import _checks
from .._known import Known
from .._numerics import Array
from ..errors import InputError, Remark
from ..estimators.estimate import Estimate
from ..estimators.excesses import Excesses
from ..estimators.lp3 import too_dry_to_censor
from ..estimators.registry import family_named
from .censored.analysis import fit_censored, has_censored_years
from .change import require_one_river
from .estimator import Estimator
from .own import OwnEstimator, about_height, fit_one, name_of
from .result import Fit, single_fit
from .series import FloodSeries, first_at, flood_series, require_enough, require_measured

_COUNTS_PEAKS = (
    "This fits the peaks' sizes alone, so its return periods count peaks, not years: T = 100 is"
    " the size of one peak in 100. For years, use fit_peaks(values, threshold=..., years=...)."
)
_NO_LIMITS = Remark("It has confidence limits only by a method that you name, such as 'bootstrap'.")


def fit(flows: Any, distribution: Any, method: str | None = None, **options: Any) -> Fit:
    """Fit a distribution to a river's annual maxima, or to every sample of a batch at once.

    Parameters
    ----------
    flows : Record, Series, dict by year, or array of shape (..., n)
        The floods, in any unit. A Record gives its annual maxima. An array with several axes is
        a batch, with one sample a row. "gp" takes only peaks' sizes, without dates, and their
        samples may differ in length.
    distribution : str or callable
        One of the families listed below, in any letter case. Or an estimator of your own: a
        function from one record, as an array, to a distribution of floodlib's or a frozen one of
        SciPy's. It is given any `options`, and every year, even a dry one.
    method : str, optional
        How to estimate the parameters. By default, the first that is listed for the family.
        The default for "lp3" is Bulletin 17C: it censors low outliers, and uses a Record's historic
        floods and bounds. Where there is nothing to censor, that is the "mmi1" fit.
    **options : dict
        The method's options, which docs/estimators.md lists. "gp" takes `threshold`, by default 0.
        If some years have no flow, the others are fitted and the result is adjusted for the share
        of dry ones, unless `zeros="keep"`. "gp" and "tcev" have a place for zeros. "ema" censors
        them; as the default, it does so only if they are a quarter of the years or fewer.

    Returns
    -------
    Fit
        The fitted distribution, with its floods, confidence limits and warnings.

    Raises
    ------
    InputError
        For flows or arguments that cannot be used. Also if a dam divides the record into two
        different rivers: choose one with `Record.between`.
    FitError
        If a single sample has no solution. In a batch it gives NaN and the status "failed".

    Notes
    -----
    The families, and the methods of each:

    - "gumbel" (or "ev1"): "pwm" L-moments, "mom" moments, "mle" maximum likelihood, "ent" maximum
      entropy, "leas" least squares, "mix" mixed moments, "icm" incomplete means, "cmom" and
      "cmle" moments and likelihood corrected for bias.
    - "gev", generalized extreme value: "pwm" L-moments, "mom" moments, "mle" maximum likelihood.
    - "lp3", log-Pearson III: "ema" Bulletin 17C's expected moments, "mmi1" moments of the
      logarithms (the "indirect" method of moments), "mmi2" the same with the skew enlarged, "mmd"
      moments of the flows (the "direct" one), "mix" mixed moments, "mle" maximum likelihood, "ent"
      maximum entropy, "pwm" L-moments of the logarithms.
    - "ln2" (or "lognormal"), two-parameter lognormal: "mom" moments of the logarithms, "pwm"
      L-moments, "mle" maximum likelihood.
    - "ln3", three-parameter lognormal: "pwm" L-moments, "mom" moments.
    - "gamma", two-parameter gamma: "mom" moments, "pwm" L-moments, "mle" maximum likelihood.
    - "pe3", Pearson III: "pwm" L-moments, "mom" moments.
    - "glo", generalized logistic: "pwm" L-moments.
    - "gp", generalized Pareto: "pwm" L-moments, "mom" moments, "mle" maximum likelihood, "exp"
      the exponential special case.
    - "wakeby": "pwm" probability weighted moments.
    - "tcev", two-component extreme value: "mle" maximum likelihood, "ent" maximum entropy.

    Each method is a function with its equations in its docstring: try
    `help(floodlib.estimators.gev.pwm)`. Call them through `fit`, which checks the flows. In those
    equations l1 is the mean, l2 is half the mean gap between two flows, and t3 is the L-skewness.

    Examples
    --------
    >>> result = fit([412, 530, 298, 775, 466, 351, 620, 489], "gumbel", "mom")
    >>> result.status, result.return_level([10, 50]).round()
    ('ok', array([691., 888.]))

    An estimator of your own:

    >>> from scipy import stats
    >>> def lognormal(x):
    ...     return stats.lognorm(np.log(x).std(ddof=1), scale=np.exp(np.log(x).mean()))
    >>> round(float(fit([412, 530, 298, 775, 466, 351, 620, 489], lognormal).return_level(50)))
    885
    """
    if hasattr(distribution, "logpdf") or callable(method):
        raise InputError(
            "Give a family's name, such as 'gev', or in its place a function from one record to a"
            " distribution, as in fit(flows, lambda x: stats.gumbel_r(*stats.gumbel_r.fit(x)))."
        )
    if callable(distribution):
        return _fit_own(flows, partial(distribution, **options), method)
    family = family_named(distribution)
    chosen = family.method(method)
    if options:
        chosen.check_options(options, *family.options)
    zeros = _checks.choice(options.pop("zeros", "conditional"), "zeros", ("conditional", "keep"))
    threshold = _checks.number(options.pop("threshold", 0.0), "threshold")
    estimator = Estimator.of(family, method, options, threshold)

    if family.over_threshold and _unequal_lengths(flows):
        return _fit_unequal(estimator, flows)
    series = flood_series(flows, batch=True, peaks=family.over_threshold)
    x = series.flows
    require_enough(x, estimator.fewest_values, family.title)
    if not x.size:
        raise InputError(f"The batch of shape {x.shape} holds no samples. Give at least one.")
    conditional = zeros == "conditional" and not family.holds_zeros
    conditional &= estimator.by_default or not chosen.censors
    lowest = x.flat[x.argmin()]
    _check_range(estimator, x, lowest, conditional)
    if x.ndim == 1:
        return _fit_record(estimator, series, conditional)
    estimate = _estimate(estimator, x, conditional and lowest <= 0)
    estimate = estimate.map(lambda value: value.reshape(x.shape[:-1]))
    return Fit(estimate, estimator, x.shape[-1], signed=lowest < 0 and (x < 0).any(axis=-1))


def _fit_own(flows: Any, function: Callable[[Array], Any], method: str | None) -> Fit:
    if method is not None:
        raise InputError(f"A function is its own method, so leave {method!r} out.")
    series = flood_series(flows, batch=True)
    x = series.flows
    require_enough(x, 2, name_of(function))
    if x.ndim > 1:
        estimator = OwnEstimator.around(function, "Distributions")
        estimate = _estimate(estimator, x, conditional=False)
        estimate = estimate.map(lambda value: value.reshape(x.shape[:-1]))
        return Fit(estimate, estimator, x.shape[-1], signed=(x < 0).any(axis=-1))
    require_one_river(series)
    require_measured(series, name_of(function))
    model = fit_one(function, x)
    estimator = OwnEstimator.around(function, model._name)
    notes = [*about_height(model, x), _NO_LIMITS]
    return single_fit(Estimate(model, np.array(1)), estimator, series, notes)


def _fit_record(estimator: Estimator, series: FloodSeries, conditional: bool) -> Fit:
    family = estimator.family
    if family.over_threshold and (series.dated or series.known != Known()):
        raise InputError(
            "'gp' describes the sizes of peaks over a threshold, so its return periods are not in"
            " years. For floods by year, use fit_peaks: on record.peaks(...) of daily flows, or on"
            " your own list of peaks. For annual maxima, choose 'gev' or 'lp3'."
        )
    require_one_river(series)
    if estimator.method.censors:
        if not estimator.by_default or has_censored_years(series, estimator):
            return fit_censored(series, estimator)
        estimator = replace(estimator, method=family.method("mmi1"), options={})
    require_measured(series, f"{family.title} by {estimator.method.name!r}")
    estimate = _estimate(estimator, series.flows, conditional).map(itemgetter(0))
    return single_fit(estimate, estimator, series, [_COUNTS_PEAKS] if family.over_threshold else [])


def _estimate(estimator: Estimator, x: Array, conditional: bool) -> Estimate:
    """Fit each sample; if `conditional`, to its years with flow alone."""
    rows = x.reshape(-1, x.shape[-1])
    if conditional and not x.all():
        # Among negative values, such as standardised ones, a zero is no dry year.
        dry = (rows == 0) & (rows.min(axis=1, keepdims=True) == 0)
        if estimator.method.censors:
            dry &= too_dry_to_censor(rows)[:, None]
        if dry.any():
            if x.ndim == 1:
                fewest, title = estimator.fewest_values, estimator.family.title
                require_enough(x[x > 0], fewest, title, "flows above zero")
            return estimator.fit_flowing_years(rows, dry)
    return estimator.fit_rows(rows)


def _check_range(estimator: Estimator, x: Array, lowest: float, conditional: bool) -> None:
    """Refuse flows that the family cannot have."""
    family = estimator.family
    if family.over_threshold and lowest < estimator.threshold:
        raise InputError(
            f"flows must not be below the threshold {estimator.threshold:g}, got"
            f" {first_at(x, x < estimator.threshold)}. Lower the threshold, or pass only the peaks"
            " over it."
        )
    if lowest < 0 and family.flows in ("positive", "not negative"):
        raise InputError(
            f"{family.title} needs flows that are not negative, got {first_at(x, x < 0)}. "
            "If it marks a missing year, remove it; otherwise fit 'gev' or 'gumbel'."
        )
    censors_all = estimator.method.censors and not estimator.by_default
    if lowest == 0 and family.logarithmic and not (conditional or censors_all):
        raise InputError(
            f"{family.title} needs flows above zero, got {first_at(x, x == 0)}. Use"
            " zeros='conditional' to handle dry years by conditional probability."
        )


def _unequal_lengths(flows: Any) -> bool:
    nested = isinstance(flows, list | tuple) and all(isinstance(row, Sized) for row in flows)
    return nested and len(set(map(len, flows))) > 1


def _fit_unequal(estimator: Estimator, flows: Any) -> Fit:
    samples = [flood_series(sample, peaks=True).flows for sample in flows]
    together = np.concatenate(samples)
    _check_range(estimator, together, together.min(), conditional=False)
    excesses = Excesses.over(estimator.threshold, samples)
    return Fit(estimator.fit_excesses(excesses), estimator, excesses.counts)
