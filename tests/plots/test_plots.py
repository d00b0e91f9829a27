"""Figures keep users' text as text."""

import io
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import floodlib
from floodlib import example, fit, plots

TEXT = "loss in $ (10% of $)"


def scores(**columns):
    return pd.DataFrame({"n": [10, 20], "method": "a", "value": [1, 2]} | columns)


def table(text):
    return pd.DataFrame([[1.0, 2.0]], pd.Index([text], name=text), pd.Index([text, "b"], name=text))


def river(name):
    return replace(floodlib.example(name), name=TEXT, unit=TEXT)


@pytest.mark.parametrize(
    ("draw", "times"),
    [
        (lambda: plots.curves(scores(method=TEXT), "n", TEXT, xlabel=TEXT), 3),
        (lambda: plots.curves(scores(**{TEXT: [1, 2]}, shape=TEXT), TEXT, "", panel="shape"), 2),
        (lambda: plots.heat_maps({TEXT: table(TEXT)}, TEXT), 6),
        (lambda: plots.annual_series(river("moose")), 2),
        (lambda: plots.frequency_curve({TEXT: floodlib.fit(river("moose"), "gev")}, title=TEXT), 4),
        (lambda: plots.l_moment_diagram({TEXT: river("moose")}), 1),
        (lambda: plots.peaks_plot(river("fish"), river("fish").peaks(rate=1)), 1),
        (lambda: plots.threshold_plots(river("fish"), [100, 120]), 5),
    ],
)
def test_dollar_signs_are_not_mathematics(draw, times):
    figure, picture = draw(), io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        figure.savefig(picture, format="svg")
    plt.close(figure)
    assert picture.getvalue().count(TEXT) == times


def test_curves_keep_their_limits_on_logarithmic_axes():
    figure = plots.curves(scores(), "n", "", log="xy", ylim=(0.5, 40))
    plt.close(figure)
    (ax,) = figure.axes
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_ylim()) == ("log", "log", (0.5, 40))
    assert {"0.5", "2", "20"} <= {label.get_text() for label in ax.get_yticklabels()}


def test_a_frequency_curve_names_its_fits_in_words_and_can_draw_the_truth():
    truth = floodlib.distributions.Gumbel(1000, 300)
    figure = plots.frequency_curve(
        floodlib.fit(truth.sample(30, 1), "lp3"), level=None, truth=truth
    )
    plt.close(figure)
    fitted, true, _ = figure.axes[0].lines
    assert (fitted.get_label(), true.get_label()) == ("Log-Pearson III by log moments", "The truth")
    assert true.get_ydata() == pytest.approx(1000 + 300 * true.get_xdata())


@pytest.mark.parametrize(
    ("label", "typeset"),
    [
        (r"Shape $\kappa$", True),
        ("m$^3$/s at $T$", True),
        ("US$5 to US$10", False),
        ("cost ($) per loss ($)", False),
        ("$flow_$", False),
        (r"$\nonsense$", False),
    ],
)
def test_an_axis_label_may_still_hold_a_formula(label, typeset):
    figure = plots.curves(scores(), "n", label)
    figure.draw_without_rendering()
    plt.close(figure)
    assert (figure.axes[0].get_ylabel() == label) == typeset


@pytest.mark.filterwarnings("ignore::floodlib.FloodWarning")
@pytest.mark.parametrize(("river", "scale"), [("moose", "linear"), ("orestimba", "log")])
def test_flows_that_span_two_orders_of_magnitude_get_a_logarithmic_axis(river, scale):
    result = fit(example(river), "gev")
    assert plots.frequency_curve(result, level=None).axes[0].get_yscale() == scale
    assert plots.frequency_curve(result, level=None, log=False).axes[0].get_yscale() == "linear"


def test_a_lognormal_is_straight_on_normal_paper():
    figure = plots.frequency_curve(fit(example("moose"), "ln2"), paper="normal", log=True)
    z, flows = figure.axes[0].lines[0].get_data()
    assert np.corrcoef(z, np.log(flows))[0, 1] == pytest.approx(1, abs=1e-12)
