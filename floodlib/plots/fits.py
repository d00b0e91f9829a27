"""Pictures that compare distributions with a river's floods."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from .. import _checks
from .._numerics import Array
from ..distributions import Gumbel
from ..distributions.from_scipy import as_distribution
from ..distributions.gumbel import reduced_variate
from ..errors import InputError, unwarned
from ..estimators.registry import FAMILIES
from ..estimators.statistics import l_moments
from ..fitting import series
from ..fitting.annual import fit
from ..fitting.censored.result import Bulletin17CFit
from ..fitting.comparison import labelled
from ..fitting.result import Fit
from ..regional.screening import CANDIDATES, Screen
from .caption import captioned_limits
from .censored import mark_floods
from .style import COLOURS, line_style, literal, panels, plain_log_ticks, with_unit

# Each paper's name, its axis as a function of F, and 1 - F as a function of its axis.
_PAPERS: dict[str, tuple[str, Any, Any]] = {
    "gumbel": ("Gumbel", reduced_variate, lambda y: -np.expm1(-np.exp(-y))),
    "normal": ("normal probability", special.ndtri, lambda z: special.ndtr(-z)),
}
_TICKS = np.array([1.01, 1.1, 2, 5, 10, 25, 50, 100, 200, 500, 1e3, 1e4, 1e5, 1e6])


def frequency_curve(
    fits: Any,
    *,
    flows: Any = None,
    level: float | None = 0.9,
    longest: float = 1000,
    log: bool | None = None,
    title: str = "",
    seed: int = 0,
    truth: Any = None,
    paper: str = "gumbel",
    method: str | None = None,
) -> Figure:
    """Draw one or more fits on probability paper, with the first one's floods and confidence band.

    A single fit with a band gets a caption, so that the figure stands alone: the years, the
    100-year flood with its limits, any threshold that was assumed, and the gravest warning.

    Parameters
    ----------
    fits : Fit, list of Fit, or dict of them by label
        Each must be the fit of one sample, or a bare distribution of floodlib's or SciPy's. The
        first fit gives the floods and the band.
    flows : Record, Series or array, optional
        Floods to draw beside bare distributions, if there is no fit.
    level : float or None, default 0.9
        The band's confidence level. None leaves the band out.
    longest : float, default 1000
        The longest return period to draw, in years.
    log : bool, optional
        Whether the flow axis is logarithmic. By default it is if the largest flood is at least a
        hundred times the smallest above zero.
    title : str, optional
        Written above the figure. With a caption, it is by default the gauge's number and name.
    seed : int, default 0
        Starts the simulation behind the band.
    truth : Distribution, optional
        The one that a simulated record came from, to draw beside the fits.
    paper : {"gumbel", "normal"}, default "gumbel"
        The distribution that is a straight line. With `log`, "normal" is the usual paper for LP3.
    method : str, optional
        How to find the band's limits, as for `Fit.interval`.

    Returns
    -------
    Figure
        The matplotlib figure.

    Examples
    --------
    >>> from floodlib import example, fit
    >>> figure = frequency_curve(fit(example("moose"), "gev"), title="Moose River")
    """
    curves = labelled(fits, in_words=True, bare=True)
    if truth is not None:
        truth = as_distribution(truth, "truth")
    first = next((each for _, each in curves if isinstance(each, Fit)), None)
    banded = first is not None and level is not None and first._has_limits(method)
    if flows is not None:
        first = _beside(curves[0][1], flows, first)
    p, floods = first._plotting_points() if first else (np.array([0.04]), np.empty(0))
    shortest = max(min(1 / (1 - p[0]), 1.05), 1.005)
    longest = max(_checks.number(longest, "longest", 2, 1e9), 1 / (1 - p[-1]))
    name, variate, exceedance = _PAPERS[_checks.choice(paper, "paper", _PAPERS)]
    y = np.linspace(variate(1 - 1 / shortest), variate(1 - 1 / longest), 60)
    periods = 1 / exceedance(y)
    if first is None:  # the first curve sets the axis, in place of a record
        floods = curves[0][1].return_level([shortest, 100])
    if log is None:
        log = bool(floods[0] >= 0 and floods[-1] >= 100 * floods[floods > 0].min())
    if log and floods[-1] <= 0:
        raise InputError("A logarithmic axis needs flows above zero.")
    figure, ax = panels(height=4.6)
    if first and banded and level is not None:
        if len(curves) == 1:
            limits = captioned_limits(figure, first, periods, level, seed, method)
            title = title or first._series_for("A frequency curve").known.gauge
        else:
            limits = first._limits(periods, level, seed, method)
        limits[:, first._unestimated(first._floods(periods))] = np.nan
        limits = np.nan_to_num(limits, nan=np.nan, posinf=1e3 * floods[-1], neginf=-abs(floods[-1]))
        label = f"{100 * level:g}% interval"
        colour = line_style([each is first for _, each in curves].index(True))["color"]
        ax.fill_between(y, *limits, color=colour, alpha=0.16, linewidth=0, label=label)
    for place, (label, each) in enumerate(curves):
        _draw_curve(ax, y, periods, each, literal(label), line_style(place, markers=False))
    models = [as_distribution(each, "A curve") for _, each in curves]
    if truth is not None:
        models.append(truth)
        ax.plot(y, truth.return_level(periods), color="black", linewidth=2.4, label="The truth")
    observed = first._series_for("A frequency curve") if first else series.FloodSeries(floods, 0)
    if isinstance(first, Bulletin17CFit):
        mark_floods(ax, first, variate(1 - first.years.position.to_numpy()), log)
    elif first:
        label = f"{floods.size} {literal(observed.description)}"
        if log and floods[0] <= 0:
            label += f" ({np.count_nonzero(floods <= 0)} at zero not shown)"
        ax.plot(variate(p), floods, "o", color="0.15", markerfacecolor="white", label=label)
    ticks = _TICKS[(shortest <= _TICKS) & (longest >= _TICKS)]
    if name != "Gumbel":  # the long periods crowd together
        ticks = ticks[~np.isin(ticks, [200, 500])]
    ax.set_xticks(variate(1 - 1 / ticks), [f"{t:g}" for t in ticks])
    ax.set(
        xlabel=f"Return period ({first._period_unit if first else 'years'}), on {name} paper",
        ylabel=with_unit("Flow", observed.known.unit),
        title=literal(title),
        xlim=(y[0] - 0.1, y[-1] + 0.1),
    )
    # A wide band may run off the top rather than flatten the observations.
    highest = max(floods[-1], *(model.return_level(longest) for model in models))
    top = ax.get_ylim()[1]
    if log:
        ax.set_yscale("log")
        ax.set_ylim(floods[floods > 0].min() / 1.5, min(top, 4 * highest))
        plain_log_ticks(ax.yaxis)
    else:
        ax.set_ylim(min(0, floods[0]), min(top, 1.8 * highest))
    censored = isinstance(first, Bulletin17CFit)  # its threshold's line may cross the legend
    ax.legend(loc="lower right" if log else "upper left", frameon=censored, edgecolor="none")
    return figure


def _beside(model: Any, flows: Any, first: Fit | None) -> Fit:
    """Pair a bare distribution with some floods, as if it had been fitted to them."""
    if first is not None:
        raise InputError("A fit brings its own floods, so leave flows= out.")
    with unwarned():
        return fit(flows, lambda _: model)


def _draw_curve(ax: Axes, y: Array, periods: Array, curve: Any, label: str, style: Any) -> None:
    """Draw a fit or a distribution, dotted where it does not estimate the floods."""
    if not isinstance(curve, Fit):
        ax.plot(y, curve.return_level(periods), label=label, **style)
        return
    floods = curve._floods(periods)
    below = curve._unestimated(floods)
    ax.plot(y, np.where(below, np.nan, floods), label=label, **style)
    if below.any():
        joined = np.where(below | np.r_[False, below[:-1]], floods, np.nan)
        ax.plot(y, joined, ":", color=style["color"], linewidth=1, label="Not estimated")


def quantile_plot(
    fit: Any, flows: Any = None, *, level: float = 0.9, seed: int = 0, title: str = ""
) -> Figure:
    """Draw each flood against the fit's flood of the same rank, with a simulated envelope.

    The envelope holds the floods of each rank in that share of records drawn from the fit. It is
    generous, since the fit was chosen to suit these floods. `compare_fits` has a proper test.

    Parameters
    ----------
    fit : Fit or Distribution
        The fit of one sample. Dry years are not drawn, nor are censored ones, though they keep
        their ranks. With `flows`, it is a bare distribution of floodlib's or SciPy's.
    flows : Record, Series or array, optional
        The floods to set against a bare distribution.
    level : float, default 0.9
        The share of simulated floods that the envelope holds, at each rank.
    seed : int, default 0
        Starts the simulation.
    title : str, optional
        Written above the figure. By default, the fit's name.

    Returns
    -------
    Figure
        The matplotlib figure.

    Examples
    --------
    >>> from floodlib import example, fit
    >>> figure = quantile_plot(fit(example("moose"), "gumbel"))
    """
    if flows is not None:
        model = as_distribution(fit, "fit")
        fit, title = (
            _beside(model, flows, fit if isinstance(fit, Fit) else None),
            title or repr(model),
        )
    if not (isinstance(fit, Fit) and (ranked := fit._ranked_floods()).flows.size):
        raise InputError("Give one fit to a river's floods, or a distribution and the flows.")
    (model, flows, p, rank, years), tail = ranked, (1 - _checks.number(level, "level", 0, 1)) / 2
    expected = model.quantile(p)
    # In a record drawn from the fit, the F of the flood of each rank has a beta distribution.
    drawn = _checks.generator(seed).beta(rank, years + 1 - rank, (2000, flows.size))
    envelope = model.quantile(np.quantile(drawn, [tail, 1 - tail], axis=0).clip(1e-12, 1 - 1e-12))
    figure, ax = panels(height=4.6)
    label = f"{100 * level:g}% of simulated records"
    ax.fill_between(expected, *envelope, color=COLOURS[0], alpha=0.16, linewidth=0, label=label)
    ax.plot(expected, expected, label="A perfect fit")
    label = "The floods" if np.all(years == flows.size) else "The floods that are not censored"
    ax.plot(expected, flows, "o", color="0.15", markerfacecolor="white", label=label)
    unit, title = fit._series_for("A plot").known.unit, literal(title or fit._label(in_words=True))
    ax.set(
        xlabel=with_unit("Fitted flood", unit),
        ylabel=with_unit("Observed flood", unit),
        title=title,
    )
    ax.legend(loc="upper left", frameon=True)
    return figure


def l_moment_diagram(samples: Any) -> Figure:
    """Draw L-kurtosis against L-skewness, for the families and for one or more records.

    Parameters
    ----------
    samples : Record, Series or array; a dict of them by name; or a Screen
        Over four, or a result of `screen_region`, are drawn as a region with its mean.

    Returns
    -------
    Figure
        The matplotlib figure.
    """
    figure, ax = panels(height=4.6)
    skews = np.linspace(-0.15, 0.62, 50)
    for place, name in enumerate(CANDIDATES):
        family = FAMILIES[name]
        curve = family.from_l_moments(1 + 0 * skews, 1 + 0 * skews, skews).model._l_moment_ratios()
        ax.plot(*curve, label=family.title, **line_style(place, markers=False))
    ax.plot(*Gumbel()._l_moment_ratios(), "s", color=COLOURS[1], markersize=7, label="Gumbel")
    table = samples.sites if isinstance(samples, Screen) else _l_moment_table(samples)
    hollow: dict[str, Any] = {"color": "black", "markerfacecolor": "white", "linestyle": ""}
    if len(table) > 4:
        ax.plot(table.t3, table.t4, marker="o", label=f"{len(table)} gauges", **hollow)
        mean = np.average(table[["t3", "t4"]], axis=0, weights=table.n)
        ax.plot(*mean, "k+", markersize=16, markeredgewidth=3, label="The regional mean")
    else:
        for place, site in enumerate(table.itertuples()):
            marker, label = line_style(place + 2)["marker"], literal(str(site.Index))
            ax.plot(site.t3, site.t4, marker=marker, markersize=8, label=label, **hollow)
    ax.set(xlabel="L-skewness", ylabel="L-kurtosis")
    ax.legend(loc="upper left", frameon=True, edgecolor="0.4", ncols=2)
    return figure


def _l_moment_table(samples: Any) -> pd.DataFrame:
    rows = {}
    for name, sample in samples.items() if isinstance(samples, Mapping) else [("Record", samples)]:
        flows = series.flood_series(sample, batch=True).flows.ravel()
        series.require_enough(flows, 4, "The L-kurtosis")
        _, second, third, fourth = l_moments(flows[None], 4)[:, 0]
        rows[name] = {"n": flows.size, "t3": third / second, "t4": fourth / second}
    return pd.DataFrame.from_dict(rows, orient="index")
