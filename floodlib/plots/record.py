"""Pictures of a river's record: its annual maxima, its peaks, and the choice of a threshold."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from ..fitting.annual import fit
from .style import COLOURS, literal, panels, with_unit


def annual_series(record: Any) -> Figure:
    """Draw a record's annual maxima, year by year.

    Parameters
    ----------
    record : Record
        From `read_record` or `example`.

    Returns
    -------
    Figure
        The matplotlib figure.
    """
    maxima = record._maxima()
    figure, ax = panels(height=3)
    ax.bar(maxima.index, maxima, width=0.7)
    label = with_unit(maxima.attrs["description"].capitalize(), record.unit)
    ax.set(xlabel="Water year", ylabel=label, title=literal(record.name))
    return figure


def peaks_plot(record: Any, peaks: Any, start: Any = None, end: Any = None) -> Figure:
    """Draw the daily flows, with the threshold and the independent peaks over it.

    Parameters
    ----------
    record : Record
        Of daily flows.
    peaks : Peaks
        From `record.peaks`.
    start, end : str or date, optional
        The first and last days to show, such as "2008-01-01".

    Returns
    -------
    Figure
        The matplotlib figure.
    """
    flows, chosen = record.flows.loc[start:end].asfreq("D"), peaks.flows.loc[start:end]
    figure, ax = panels()
    ax.plot(flows.index, flows, linewidth=0.8, label="Daily mean flow")
    ax.axhline(peaks.threshold, color="0.3", linestyle="--", linewidth=1, label="Threshold")
    ax.plot(chosen.index, chosen, "o", color=COLOURS[1], markersize=6, label="Independent peaks")
    ax.set(xlabel="Date", ylabel=with_unit("Flow", record.unit))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def threshold_plots(record: Any, thresholds: Any = None, **independence: Any) -> Figure:
    """Draw the mean excess, and the fitted shape and modified scale, against the threshold.

    Above a threshold where the generalized Pareto holds, the first is straight and the others
    are level. The bands are two large-sample standard errors.

    Parameters
    ----------
    record : Record
        Of daily flows.
    thresholds : sequence of float, optional
        By default 25 of them, from the upper quartile of the daily flows upwards.
    **independence : dict
        The `separation` and `trough` of `Record.peaks`.

    Returns
    -------
    Figure
        The matplotlib figure.
    """
    if thresholds is None:
        peaks = record.peaks(rate=0.3, **independence)
        thresholds = np.linspace(
            record.flows.quantile(0.75), max(peaks.threshold, record.flows.quantile(0.99)), 25
        )
    rows = []
    for threshold in np.ravel(thresholds):
        excess = record.peaks(threshold, **independence).flows.to_numpy() - threshold
        if excess.size >= 5:
            model = fit([excess], "gp", "mle").model  # a batch of one: no maximum leaves a gap
            k, scale, n = model.shape[0], model.scale[0], excess.size
            spread = (1 - k) * (2 * scale**2 + 2 * scale * threshold + (1 - k) * threshold**2)
            errors = np.array([excess.std(ddof=1), 1 - k, spread**0.5]) / n**0.5
            rows.append([threshold, excess.mean(), k, scale + k * threshold, *errors])
    if not rows:
        raise InputError("No threshold has five independent peaks above it. Give lower thresholds.")
    table = np.array(rows).T
    labels = [
        with_unit("Mean excess", record.unit),
        "Shape κ (negative: heavy tail)",
        with_unit("Scale + κ × threshold", record.unit),
    ]
    figure, axes = panels(1, 3)
    for ax, value, se, label in zip(axes, table[1:4], table[4:], labels, strict=True):
        ax.fill_between(table[0], value - 2 * se, value + 2 * se, alpha=0.2, linewidth=0)
        ax.plot(table[0], value, "o-")
        ax.set(xlabel=with_unit("Threshold", record.unit), ylabel=label)
    return figure
