"""`design_floods`: one table of floods for many gauges, each fitted by itself."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._progress import progress_bar
from .._text import listing
from ..errors import FloodWarning, InputError, Remark
from ..estimators.registry import family_named
from ..fitting.annual import fit
from ..fitting.censored.years import Assumption
from ..fitting.result import LIMIT_METHODS, RETURN_PERIODS, Fit
from ..fitting.series import labelled_by_pandas
from ..fitting.warnings import UNESTIMATED, about_extrapolation
from ..records.record import Record
from .gauges import refuse_other_columns


def design_floods(
    gauges: Any,
    distribution: Any = "lp3",
    method: str | None = None,
    return_periods: Any = RETURN_PERIODS,
    *,
    level: float = 0.9,
    limits: str | None = None,
    seed: int = 0,
    progress: bool = True,
    **options: Any,
) -> pd.DataFrame:
    """Fit each of many gauges by itself, and tabulate their floods with confidence limits.

    Parameters
    ----------
    gauges : dict or DataFrame
        Anything that `fit` takes for one river, by the site's name, as `read_records` gives. Or a
        table with a column for each site, in which NaN is a year without a flood.
    distribution : str or callable, default "lp3"
        A family, or an estimator of your own, as for `fit`.
    method : str, optional
        As for `fit`.
    return_periods : sequence of float, default 2 to 500
        In years.
    level : float, default 0.9
        The share of such intervals that should hold the true flood.
    limits : str, optional
        How to find the limits: the `method` of `Fit.interval`.
    seed : int, default 0
        Starts any simulation behind each gauge's limits.
    progress : bool, default True
        Show a bar once the work has taken two seconds.
    **options : dict
        The method's options, as for `fit`.

    Returns
    -------
    DataFrame
        A row for each `site` and `return_period`, with `flood`, `lower`, `upper` and `notes`. The
        notes hold the gauge's warnings, which are not issued, and anything that was assumed. A
        gauge that cannot be fitted has NaN, and the reason in its notes.

    Examples
    --------
    >>> import floodlib
    >>> table = design_floods(floodlib.example("iowa"), "gev", return_periods=[10, 100])
    >>> table.shape, list(table.columns)
    ((30, 6), ['site', 'return_period', 'flood', 'lower', 'upper', 'notes'])
    """
    if not callable(distribution):  # a slip in these would fail every gauge alike
        family = family_named(distribution)
        family.method(method).check_options(options, *family.options)
    gauges = labelled_by_pandas(gauges, "gauges")
    if isinstance(gauges, pd.DataFrame):
        refuse_other_columns(gauges)
        gauges = {site: column.dropna() for site, column in gauges.items()}
    if not isinstance(gauges, Mapping) or not gauges:
        raise InputError(
            "Give the gauges as a dict by name, such as read_records gives, or as a table with a"
            " column for each. For one gauge, use fit(...).design_floods()."
        )
    fitted = partial(fit, distribution=distribution, method=method, **options)
    return tabulate(gauges, fitted, return_periods, level, limits, seed, progress)


def tabulate(
    gauges: Mapping[Any, Any],
    fitted: Callable[[Any], Fit],
    return_periods: Any,
    level: float,
    limits: str | None,
    seed: int,
    progress: bool = True,
) -> pd.DataFrame:
    """Make the table of `design_floods`, with any function from a gauge to its fit."""
    _checks.annual_probabilities(periods := np.ravel(return_periods))
    _checks.probabilities(level, "level")
    _checks.whole_number(seed, "seed", 0)
    if limits is not None:
        _checks.choice(limits, "limits method", LIMIT_METHODS)
    tables = []
    with progress_bar(len(gauges), " gauges", progress) as advance:
        for site, gauge in gauges.items():
            table = pd.DataFrame({"site": [site] * periods.size, "return_period": periods})
            tables.append(table.assign(**_columns(gauge, fitted, periods, level, limits, seed)))
            advance(1)
    return pd.concat(tables, ignore_index=True)


def _about_unread(record: Record) -> Iterator[str]:
    """Tell of the values that the reader left out. Historic floods are the fit's to tell of."""
    rows = record.left_out[~record.left_out.reason.str.startswith("historic")]
    for reason, some in rows[rows.value != ""].groupby("reason", sort=False):
        yield f"Left out, {reason}: {listing(some.when, 8)}."


def _columns(
    gauge: Any,
    fitted: Callable[[Any], Fit],
    periods: Any,
    level: float,
    limits: str | None,
    seed: int,
) -> dict[str, Any]:
    columns: dict[str, Any] = dict.fromkeys(["flood", "lower", "upper"], np.nan)
    result, failure = None, []
    with warnings.catch_warnings(record=True, action="always", category=FloodWarning) as caught:
        try:
            result = fitted(gauge)
            result._series_for("A gauge's table")
            columns["flood"] = result._floods(periods)
            columns |= result.design_floods(periods, level, seed, limits).to_dict("list")
        except (ValueError, ArithmeticError) as error:  # ours, or those of a user's estimator
            failure = [str(error)]
    said = [each.message.args[0] for each in caught if isinstance(each.message, FloodWarning)]
    notes = [*failure, *(message for message in said if not isinstance(message, Remark))]
    if isinstance(gauge, Record):
        notes += [*gauge.notes, *_about_unread(gauge)]
    if result is None or result._series is None:
        return columns | {"notes": " ".join(dict.fromkeys(notes))}
    notes += [remark for remark in result.remarks if isinstance(remark, Assumption)]
    columns["notes"] = [
        " ".join(
            [
                *dict.fromkeys(notes),
                *([UNESTIMATED] if below else []),
                *about_extrapolation(result._years_of_data, period),
            ]
        )
        for period, below in zip(periods, result._unestimated(result._floods(periods)), strict=True)
    ]
    return columns
