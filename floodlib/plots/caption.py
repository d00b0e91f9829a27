"""The words under a figure of one fit, so that it can be read apart from its report."""

import textwrap
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._numerics import Array
from .._text import printable, rounded
from ..errors import FloodWarning, warn
from ..fitting.censored.years import Assumption
from ..fitting.result import RETURN_PERIODS, Fit
from ..fitting.warnings import about_extrapolation
from .style import literal, unit_symbol


def captioned_limits(
    figure: Figure, fit: Fit, periods: Any, level: float, seed: int = 0, method: str | None = None
) -> Array:
    """Find the limits at these periods, and caption the figure with what was learned on the way.

    The caption has the years, the 100-year flood, any assumption and the gravest warning.
    """
    usual = np.array(RETURN_PERIODS, float)
    with warnings.catch_warnings(record=True, action="always", category=FloodWarning) as caught:
        every = fit._limits(np.r_[usual, periods], level, seed, method)
    warn(*(of_limits := [str(each.message) for each in caught]))
    limits, asked = np.split(every, [usual.size], axis=1)
    doubts = [*fit.notes, *fit._about_limits(usual, limits), *of_limits]
    doubts += about_extrapolation(fit._years_of_data, 100)

    series = fit._series_for("A caption")
    record = f"{series.flows.size:,} {series.description}"
    if series.times is not None and series.dated:
        record += f", {series.times.min() // 1:.0f} to {series.times.max() // 1:.0f}"
    place = RETURN_PERIODS.index(100)
    flood, low, high = (
        "unbounded" if np.isinf(flow) else rounded(flow)
        for flow in (float(fit._floods(100)), *limits[:, place])
    )
    unit = f" {unit_symbol(series.known.unit)}" if series.known.unit else ""
    lines = [
        f"{record}. The 100-{fit._period_unit[:-1]} flood is {flood}{unit}, with"
        f" {100 * level:g}% limits of {low} and {high}.",
        *(remark for remark in fit.remarks if isinstance(remark, Assumption)),
    ]
    if doubts:
        count = f" (1 of {len(doubts)})" if len(doubts) > 1 else ""
        lines.append(f"Warning{count}: {doubts[0]}")
    _write_below(figure, lines)
    return asked


def _write_below(figure: Figure, paragraphs: Iterable[str]) -> None:
    lines = [line for text in paragraphs for line in textwrap.wrap(printable(text), 112)]
    figure.set_figheight(figure.get_figheight() + 0.16 * len(lines))
    figure.supxlabel(literal("\n".join(lines)), x=0.01, ha="left", fontsize=8.5, linespacing=1.3)
