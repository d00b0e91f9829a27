"""Checks on values that are valid numbers and yet may not be gauged flows."""

import numpy as np
import pandas as pd

from .._numerics import Array
from .._screening import finer_than_yearly
from .._text import listing, significant
from ..errors import InputError

_LONG_GAP = 10  # years; a flood recorded so far from any other was probably recorded for its size


def spike_note(flows: pd.Series) -> str:
    """Write a note on large flows that last one reading, unless the river often has them."""
    x = flows.to_numpy()
    if x.size < 30:
        return ""
    lone = x > 20 * np.maximum(np.r_[x[1], x[:-1]], np.r_[x[1:], x[-2]])
    lone &= x > np.quantile(x, 0.99)
    if lone.sum() > max(3, (flows.index[-1] - flows.index[0]).days / 1000):
        lone &= x > 5 * np.sort(x)[-4]
    if not lone.any():
        return ""
    shown = (f"{str(when)[:10]} ({significant(flow)})" for when, flow in flows[lone].items())
    return (
        f"A flow is over 20 times those on either side of it, and may be a typing error:"
        f" {listing(shown, 5)}. It is used as it stands, so check it."
    )


def isolation_flags(years: pd.Index) -> Array:
    """Flag each flood that is more than ten years from any other."""
    gaps = np.diff(years, prepend=-np.inf, append=np.inf)
    alone = (np.minimum(gaps[:-1], gaps[1:]) > _LONG_GAP) & (len(years) > 1)
    return np.where(alone, "alone in a long gap, so perhaps historic", "")


def refuse_undated_series(flows: pd.Series) -> None:
    """Raise an error if many undated values rise and fall as daily or monthly flows do."""
    if flows.index[0] < 1000 and (kind := finer_than_yearly(flows.to_numpy())):
        raise InputError(
            f"These undated values rise and fall like {kind}, not like annual maxima. Give each"
            " its date."
        )
