"""What is known of each year: its flood's range, and the range that would have been noticed."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._known import UNNATURAL, Code, Range
from ..._numerics import Array
from ..._text import listing, spelled
from ...errors import Remark
from ..series import FloodSeries

if TYPE_CHECKING:
    import pandas as pd

ANY_FLOOD = (0.0, np.inf)  # what a gauge notices


class Assumption(Remark):
    """A remark on a threshold that the file does not give, and that the user should check."""


def gauged_floods(series: FloodSeries) -> dict[int, Range]:
    """Key the gauged floods by water year; or number them, if their years are not known."""
    years = series.times
    if years is None or (years % 1).any() or len(set(years)) < len(years):
        years = np.arange(1, series.flows.size + 1)
    pairs = zip(years.astype(int).tolist(), series.flows.tolist(), strict=True)
    return {year: (flow, flow) for year, flow in pairs} | series.known.bounds


def assumed_history(series: FloodSeries) -> tuple[dict[int, Range], dict[int, Range]]:
    """Return the file's historic floods, and a threshold for each ungauged year that can have one.

    A flood is notable if it would be among the top tenth of the gauged ones. Each run of ungauged
    years gets the threshold of its smallest notable flood. A lesser flood says nothing of the years
    around it, and is taken as an ordinary year.
    """
    known, gauged = series.known, gauged_floods(series).keys()
    historic = {year: flood for year, flood in known.historic.items() if year not in gauged}
    large = np.quantile(series.flows, 0.9)
    notable = {year: low for year, (low, _) in historic.items() if low > large}
    watched = {year: ANY_FLOOD for year in historic if year not in notable}
    span = range(min([*gauged, *historic]), max([*gauged, *historic]) + 1) if notable else ()
    accounted = {*gauged, *known.removed, *known.historic_years} - notable.keys()
    for ungauged, run in itertools.groupby(span, lambda year: year not in accounted):
        years = set(run) - known.years_coded(UNNATURAL)
        if ungauged and (floods := [notable[year] for year in years & notable.keys()]):
            watched |= dict.fromkeys(years, (min(floods), np.inf))
    return historic, watched


def threshold_spans(by_year: Any) -> list[tuple[int, int, float]]:
    """Join successive years that share a threshold, as (first, last, threshold)."""
    spans: list[tuple[int, int, float]] = []
    for year, low in sorted(by_year.items()):
        continues = spans and spans[-1][1:] == (year - 1, low)
        spans.append((spans.pop()[0] if continues else year, year, low))
    return spans


def about_assumed(
    series: FloodSeries, historic: dict[int, Range], watched: dict[int, Range]
) -> Iterator[str]:
    """State the thresholds that were assumed, in the form in which the user can give others."""
    spans = threshold_spans({year: low for year, (low, _) in watched.items()})
    if not spans:
        return
    words = (
        (f"in {first}" if first == last else f"in {first}-{last}")
        + (f", any flood of {low:,.6g} or more" if low else ", any flood")
        for first, last, low in spans
    )
    yield Assumption(f"Assumed to have been noticed: {'; '.join(words)}.")
    flags = " ".join(f"{first}-{last}={low:.12g}" for first, last, low in spans)
    own = spelled(f"fit_bulletin17c(record, thresholds={spans})", f"--perception {flags}")
    yield Remark(f"The file gives no thresholds. To set your own, change {own}")
    altered = series.known.years_coded(Code.REGULATED | Code.URBAN)
    if min(gauged_floods(series)) in altered and (natural := historic.keys() - altered):
        yield (
            f"The historic flood of {listing(sorted(natural))} is not coded as regulated or"
            " urbanised, as the gauged ones are. If the river has changed since, choose the later"
            " years."
        )


def table_of_years(
    gauged: dict[int, Range],
    historic: dict[int, Range],
    watched: dict[int, Range],
    bounds: dict[int, Range],
) -> pd.DataFrame:
    """Return a row for each year that tells something. `bounds` are those that the gauge gave."""
    import pandas as pd  # plain fits do not wait for it

    # A gauge that reports "less than" or "greater than" could not measure beyond that flow.
    own = {year: (high, np.inf) if low == 0 else (0.0, low) for year, (low, high) in bounds.items()}
    watched, floods = dict.fromkeys(gauged, ANY_FLOOD) | own | watched, gauged | historic
    rows = {
        year: (*floods.get(year, (0.0, low)), low, high)
        for year, (low, high) in sorted(watched.items())
        if year in floods or 0 < low < np.inf
    }
    index = pd.Index(list(rows), name="water_year")
    table = pd.DataFrame(list(rows.values()), index, ["low", "high", "threshold", "ceiling"], float)
    table["kind"] = np.select(
        [index.isin(historic), ~index.isin(floods), table.low < table.high],
        ["historic", "unnoticed", "interval"],
        "measured",
    )
    return table


def plotting_positions(years: pd.DataFrame) -> Array:
    """Return Hirsch & Stedinger's (1987) exceedance probabilities; NaN below a year's threshold."""
    low, high, threshold = (years[name].to_numpy() for name in ("low", "high", "threshold"))
    size = np.sqrt(low * np.where(np.isinf(high), low, high))
    size = np.where(low == high, low, size)
    visible = size >= threshold
    positions, reached, previous = np.full(len(years), np.nan), 0.0, np.inf
    for level in np.unique(threshold)[::-1]:
        rows = np.flatnonzero(visible & (size >= level) & (size < previous))
        below = np.count_nonzero(np.where(visible, size < level, threshold <= level))
        share = (1 - reached) * len(rows) / max(len(rows) + int(below), 1)
        rows = rows[np.argsort(-size[rows], kind="stable")]
        positions[rows] = reached + share * np.arange(1, len(rows) + 1) / (len(rows) + 1)
        reached, previous = reached + share, level
    return positions
