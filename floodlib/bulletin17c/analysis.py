"""`fit_bulletin17c`: low outliers, historic floods and a regional skew in one fit."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _checks
from .._text import argument
from ..errors import FitError, InputError, warn
from ..estimators import lp3
from ..fitting.censored.analysis import analyse
from ..fitting.censored.result import Bulletin17CFit, Skew
from ..fitting.change import require_one_river
from ..fitting.estimator import Estimator
from ..fitting.series import flood_series
from .thresholds import years_of


def fit_bulletin17c(
    record: Any,
    *,
    historic: Any = None,
    intervals: Any = None,
    thresholds: Any = None,
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
    skew: str | None = None,
    weighting: str = "inv",
    low_outliers: Any = "mgbt",
    zeros: str = "censored",
) -> Bulletin17CFit:
    """Fit a log-Pearson III by Bulletin 17C, with low outliers, history and a regional skew.

    docs/bulletin17c.md has the rules.

    Parameters
    ----------
    record : Record, or Series by water year
        The gauged peaks. A USGS Record brings its historic peaks, and its "less than" and
        "greater than" codes.
    historic : dict, optional
        Floods outside the gauged record, as {1897: 25000, 1864: (41000, 60000)}. Each needs a
        threshold. They replace the Record's own, so {} leaves those out.
    intervals : dict, optional
        Gauged years that are known only as a range, as {1975: (0, 1200)}.
    thresholds : list of tuples, or "assumed", optional
        Each is (first year, last year, least flow that would have been noticed), with perhaps the
        greatest that could have been measured. Gauged years have 0 and infinity unless they are
        given here. Other years without a threshold tell nothing. As in PeakFQ, 1E+20 is infinity,
        and a later span overrides an earlier one. "assumed" gives a Record's historic floods the
        thresholds that `fit` assumes for them.
    regional_skew : float, optional
        The region's skew of the logarithms.
    regional_skew_mse : float, optional
        Its mean squared error.
    skew : {"weighted", "station", "regional"}, optional
        Which skew to use. By default "weighted" if there is a regional skew.
    weighting : {"inv", "hwn"}, default "inv"
        How the two skews are weighted: as in the Bulletin, or as in PeakFQ 7.5.
    low_outliers : "mgbt", None or float, default "mgbt"
        Find them by the multiple Grubbs-Beck test, censor none, or censor below this flow.
    zeros : {"censored", "conditional"}, default "censored"
        Censor every dry year, as the Bulletin does; or, as `fit` does, handle them by conditional
        probability if they are over a quarter of the years.

    Returns
    -------
    Bulletin17CFit
        A `Fit` with the Bulletin's confidence limits, and a table of its `years`.

    Examples
    --------
    >>> import floodlib
    >>> creek = fit_bulletin17c(floodlib.example("orestimba"))
    >>> creek.low_outlier_threshold, round(float(creek.return_level(100)), -1)
    (782.0, 13820.0)
    """
    option = _skew_option(skew, regional_skew, regional_skew_mse, weighting)
    if isinstance(record, Mapping) and any(map(np.ndim, record.values())):
        ranges = {year: flood for year, flood in record.items() if np.ndim(flood)}
        intervals = ranges | dict({} if intervals is None else intervals)
        record = {year: flow for year, flow in record.items() if year not in ranges}
    conditional = _checks.choice(zeros, "zeros", ("censored", "conditional")) == "conditional"
    options = (
        {}
        if isinstance(low_outliers, str) and low_outliers == "mgbt"
        else {"low_outliers": low_outliers}
    )
    estimator = Estimator.of(lp3.FAMILY, None if conditional else "ema", options)
    require_one_river(series := flood_series(record))
    years, notes = years_of(series, historic, intervals, thresholds)
    try:
        return analyse(series, years, estimator, option, notes)
    except (InputError, FitError):
        warn(*notes)  # they may explain the error
        raise


def _skew_option(skew: str | None, regional: Any, mse: Any, weighting: str) -> Skew:
    weighting = _checks.choice(weighting, "weighting", ("inv", "hwn"))
    default = "station" if regional is None else "weighted"
    name = _checks.choice(skew or default, "skew", ("station", "weighted", "regional"))
    if regional is None and (mse is not None or name != "station"):
        given = argument("skew", name) if mse is None else argument("regional_skew_mse", mse)
        raise InputError(f"With {given} you must give {argument('regional_skew')} too.")
    if regional is None:
        return Skew(name, weighting)
    regional = _checks.number(regional, "regional_skew", -3, 3)
    if mse is None:
        raise InputError(
            f"The regional skew {regional:g} needs its mean squared error: give"
            f" {argument('regional_skew_mse')}, which is the square of its standard error."
        )
    return Skew(name, weighting, regional, _checks.number(mse, "regional_skew_mse", 0))
