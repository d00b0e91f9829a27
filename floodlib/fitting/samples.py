"""Checks on the flows that a user asks us to fit."""

import re
from typing import Any

import numpy as np

from .. import _checks
from .._numerics import Array
from ..errors import InputError, warn


def first_at(x: Array, where: Array) -> str:
    """The first offending value and its place, for a message."""
    place = np.argwhere(where)[0].tolist()
    return f"{x[tuple(place)]:g} at position {place[0] if len(place) == 1 else tuple(place)}"


def as_maxima(flows: Any) -> Any:
    """A record stands for its annual maxima; anything else for itself."""
    return flows.annual_maxima() if callable(getattr(flows, "annual_maxima", None)) else flows


def finite_flows(flows: Any) -> Array:
    if np.ma.is_masked(flows):
        raise InputError("flows has masked values. Remove them first, with flows.compressed().")
    if hasattr(flows, "columns"):
        raise InputError(
            "flows is a table, which could be read by row or by column. Pass one column, or "
            "table.to_numpy() with one sample a row, or use fit_region for several gauges."
        )
    x = _checks.numbers(flows, "flows")
    if x.ndim == 0:
        raise InputError(f"flows must be a sequence of values, got the single number {x:g}.")
    if not np.isfinite(x).all():
        raise InputError(
            f"flows must be finite, got {first_at(x, ~np.isfinite(x))}. Remove the missing "
            "years first; read_record does so and lists them."
        )
    return x


def require_yearly(flows: Any) -> None:
    """A Series whose dates show that it holds more than one flow a year is no annual maxima."""
    index: Any = getattr(flows, "index", None)
    if not hasattr(index, "day_of_year"):
        return
    days = np.unique(np.asarray(index.year * 366 + index.day_of_year))
    if np.median(np.diff(days, append=days[-1] + 1)) <= 1:
        raise InputError(
            "These are daily flows or finer, and `fit` needs one maximum a year. Use "
            "floodlib.read_record(flows).annual_maxima()."
        )
    if (rate := len(index) / (np.ptp(days) / 366 + 1)) > 1.5:
        warn(
            f"These dates give {rate:.1f} values a year, and each is fitted as a year's maximum, so"
            " the return periods are not in years. Fit one maximum a year, or use fit_peaks."
        )


def refuse_marks(x: Array, lowest: float) -> None:
    """Reduced variates may be negative, but they are never -999, and seldom whole."""
    if re.fullmatch(r"-(99+(\.9+)?|(\d)\3\3+)", f"{lowest:.12g}"):
        raise InputError(
            f"flows holds {first_at(x, x == lowest)}, which marks a missing value. Remove the "
            "missing years first; read_record does so and lists them."
        )
    if x.ndim == 1 and lowest == round(lowest):
        warn(
            f"flows holds the negative value {first_at(x, x == lowest)}, and it is fitted as a "
            "flood. If it marks a missing year, remove it."
        )


def require_length(length: int, fewest: int, what: str, values: str = "values") -> None:
    if length < fewest:
        raise InputError(
            f"{what} needs at least {fewest} {values}, got {length}. Use a longer record, "
            "with the years along the last axis."
        )


def constant_rows(x: Array) -> Array:
    constant = x[:, 0] == x[:, -1]
    if constant.any():
        constant[constant] = np.ptp(x[constant], axis=1) == 0
    return constant


def require_spread(x: Array) -> None:
    if x.min() == x.max():
        raise InputError(
            f"All {x.size} flows equal {x[0]:g}, so there is no spread to fit. "
            "Check that this is the right column."
        )
