"""Pictures of a Bulletin 17C record, whose years are not all measured floods."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._numerics import Array
from ..errors import InputError
from ..fitting.censored.result import Bulletin17CFit
from .caption import captioned_limits
from .style import COLOURS, literal, panels, plain_log_ticks, with_unit


def mark_floods(ax: Axes, fit: Bulletin17CFit, x: Array, log: bool) -> None:
    """Draw each kind of year in its own symbol, at its place `x`, unless that is NaN."""
    years = fit.years.assign(x=x).dropna(subset="x")
    single, small = years.low == years.high, years.low_outlier
    gauged, historic = years.kind.isin(["measured", "interval"]), years.kind == "historic"
    zeros = np.count_nonzero(years.high == 0) * log
    unseen = f" ({zeros} at zero not shown)" if zeros else ""
    zeros_are_censored = small[years.high == 0].any()
    for rows, marker, colour, label in (
        (
            single & gauged & ~small,
            "o",
            "0.15",
            "Gauged floods" + ("" if zeros_are_censored else unseen),
        ),
        (
            single & small,
            "v",
            COLOURS[1],
            "Low outliers, censored" + (unseen if zeros_are_censored else ""),
        ),
        (single & historic & ~small, "D", COLOURS[2], "Historic floods"),
    ):
        if rows.any():
            ax.plot(years.x[rows], years.low[rows], marker, c=colour, mfc="white", label=label)
    for rows, colour, label in (
        (~single & gauged, "0.15", "Gauged, known as a range"),
        (~single & historic, COLOURS[2], "Historic, known as a range"),
    ):
        if len(ranges := years[rows]):
            # An open end is drawn a little way, with an arrow.
            low = ranges.low.where(ranges.low > 0, ranges.high / 1.5)
            high = ranges.high.where(ranges.high < np.inf, ranges.low * 1.5)
            ax.vlines(ranges.x, low, high, color=colour, linewidth=2.5, label=label)
            for open_end, end, arrow in (
                (ranges.low == 0, low, "v"),
                (ranges.high == np.inf, high, "^"),
            ):
                ax.plot(ranges.x[open_end], end[open_end], arrow, c=colour)
    if fit.low_outlier_threshold:
        ax.axhline(fit.low_outlier_threshold, c=COLOURS[1], ls=":", label="Low-outlier threshold")


def record_in_time(
    fit: Bulletin17CFit,
    *,
    since: int | None = None,
    log: bool = False,
    title: str = "",
    level: float | None = None,
) -> Figure:
    """Draw the years of a Bulletin 17C fit, shading the flows that would have gone unnoticed.

    Parameters
    ----------
    fit : Bulletin17CFit
        From `fit_bulletin17c`.
    since : int, optional
        The first year to show.
    log : bool, default False
        Whether the flow axis is logarithmic.
    title : str, optional
        Written above the figure.
    level : float, optional
        If given, a caption states the 100-year flood with limits of this level, and any warning.

    Returns
    -------
    Figure
        The matplotlib figure.
    """
    if not isinstance(fit, Bulletin17CFit):
        raise InputError("Give a result of fit_bulletin17c. For a Record, use annual_series.")
    years = fit.years
    figure, ax = panels(height=4)
    ax.set_yscale("log" if log else "linear")
    every = years.reindex(range(years.index[0], years.index[-1] + 1))
    edges = np.arange(every.index[0] - 0.5, every.index[-1] + 1)
    if (years.threshold > 0).any():
        ax.stairs(
            every.threshold.fillna(0),
            edges,
            fill=True,
            color="0.85",
            label="Would not have been noticed",
        )
    if (ceilings := years.ceiling[years.ceiling < np.inf]).size:
        ax.hlines(
            ceilings, ceilings.index - 0.5, ceilings.index + 0.5, "0.4", label="The most measurable"
        )
    mark_floods(ax, fit, years.index.to_numpy(float), log)
    unit = fit._series_for("A record").known.unit
    ax.set(xlabel="Water year", ylabel=with_unit("Flow", unit), title=literal(title))
    ax.set_xlim(edges[0] - 1 if since is None else since, edges[-1] + 1)
    if log:
        plain_log_ticks(ax.yaxis)
    if level is None:
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    else:  # the caption takes the foot of the figure
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)
        captioned_limits(figure, fit, [], level)
    return figure
