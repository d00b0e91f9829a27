"""The words under a figure of one fit, so that it can be read apart from its report."""

import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.figure import Figure

from .._numerics import Array
from .._text import printable, rounded
from ..fitting.censored.years import Assumption
from ..fitting.result import RETURN_PERIODS, Fit
from .style import literal, unit_symbol

PERIODS = np.array(RETURN_PERIODS, float)  # at which the caption needs the limits


def add_caption(figure: Figure, fit: Fit, limits: Array, level: float) -> None:
    """Write the years, the 100-year flood and its limits, assumptions and the gravest warning."""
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
    if warnings := [*fit.notes, *fit._about_limits(PERIODS, limits)]:
        count = f" (1 of {len(warnings)})" if len(warnings) > 1 else ""
        lines.append(f"Warning{count}: {warnings[0]}")
    _write_below(figure, lines)


def _write_below(figure: Figure, paragraphs: Iterable[str]) -> None:
    lines = [line for text in paragraphs for line in textwrap.wrap(printable(text), 112)]
    figure.set_figheight(figure.get_figheight() + 0.16 * len(lines))
    figure.supxlabel(literal("\n".join(lines)), x=0.01, ha="left", fontsize=8.5, linespacing=1.3)
