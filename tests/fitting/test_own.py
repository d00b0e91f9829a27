"""`fit` with a function, the plots with a bare distribution, and many gauges at once."""

import io

import numpy as np
import pandas as pd
import pytest
from cases import quiet
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose
from scipy import stats

from floodlib import (
    FitError,
    FloodWarning,
    InputError,
    compare_fits,
    design_floods,
    example,
    fit,
    plots,
    read_record,
)
from floodlib.commands import main
from floodlib.distributions import GEV, Gumbel

MOOSE = example("moose")


def mle(x, ddof=1):  # the name must not make it a likelihood fit
    x.sort()
    scale = x.std(ddof=ddof) * 6**0.5 / np.pi
    return stats.gumbel_r(x.mean() - np.euler_gamma * scale, scale)


def test_it_gives_what_the_same_method_of_ours_gives():
    mine, ours = fit(MOOSE, mle), fit(MOOSE, "gumbel", "mom")
    assert_allclose(mine.return_level([10, 100]), ours.return_level([10, 100]))
    assert_allclose(
        fit(MOOSE, mle, ddof=0).cdf(3000), fit(MOOSE, "gumbel", "mom", ddof=0).cdf(3000)
    )
    for method in ("bootstrap", "simulation"):
        limits = [each.interval(100, method=method, replicates=1000) for each in (mine, ours)]
        assert_allclose(*limits, rtol=0.02)
    table = compare_fits([mine, ours])
    assert table.aic.isna().all() and np.ptp(table.p_value) < 0.06 and np.ptp(table.ks) < 1e-9
    assert "gumbel_r by mle, fitted to 68 annual maxima (ft3/s)" in repr(mine)


def test_its_limits_wait_for_a_method():
    mine = fit(MOOSE, mle)
    with pytest.raises(InputError, match="name their method.*bootstrap"):
        mine.interval(100)
    table = mine.design_floods([10, 100])
    assert table.flood.notna().all() and table[["lower", "upper"]].isna().all(axis=None)
    assert not plots.frequency_curve(mine).axes[0].collections


def test_it_is_warned_of_and_refused_like_any_fit():
    with pytest.warns(FloodWarning, match="113,000 all but impossible"):
        fit(example("french_broad"), lambda x: stats.norm(x.mean(), x.std()))
    with pytest.warns(FloodWarning, match="probably too high"):
        fit(MOOSE, lambda x: stats.genextreme(-5.5, x.min(), 5))
    bounded = read_record(pd.DataFrame({"year": [2001, 2002, 2003], "flow": [5, 7, ">9"]}))
    for call, error, message in [
        (lambda: fit(bounded, mle), InputError, "cannot use such a bound"),
        (lambda: fit(MOOSE, mle, "mom"), InputError, "its own method"),
        (lambda: fit(MOOSE, stats.gumbel_r), InputError, "a function from one record"),
        (lambda: fit(MOOSE, "gev", mle), InputError, "a function from one record"),
        (lambda: fit(MOOSE, np.mean), InputError, "What mean returns must be one distribution"),
        (lambda: fit(MOOSE, lambda x: stats.poisson(3)), InputError, "continuous"),
        (lambda: fit(MOOSE, lambda x: Gumbel(x, 1)), InputError, "batch of shape"),
        (lambda: fit(MOOSE, lambda x: stats.norm(0, -1)), FitError, "no valid distribution"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_a_batch_is_fitted_a_record_at_a_time():
    def choosy(x):
        if x[0] > 1200:
            raise FitError("no")
        return mle(x)

    records = Gumbel(1000, 300).sample((3, 4, 20), 1)
    batch, failed = fit(records, choosy), records[..., 0] > 1200
    floods = np.where(
        failed[..., None], np.nan, fit(records, "gumbel", "mom").return_level([9, 99])
    )
    assert_allclose(batch.return_level([9, 99]), floods)
    assert ((batch.status == "failed") == failed).all() and batch.parameters["scale"].shape == (
        3,
        4,
    )


def test_the_plots_take_bare_distributions():
    bare = {"ours": GEV(1800, 500, -0.1), "SciPy's": stats.genextreme(-0.1, 1800, 500)}
    ours, theirs = plots.frequency_curve(bare).axes[0].lines
    assert_allclose(ours.get_ydata(), theirs.get_ydata())
    for figure in (
        plots.frequency_curve(bare["SciPy's"], flows=MOOSE, truth=bare["SciPy's"]),
        plots.frequency_curve([bare["ours"], fit(MOOSE, "gev")]),
        plots.quantile_plot(bare["SciPy's"], MOOSE),
    ):
        assert list(figure.axes[0].lines[-1].get_ydata()) == sorted(MOOSE.flows)
    with pytest.raises(InputError, match="a distribution and the flows"):
        plots.quantile_plot(bare["ours"])


GAUGES = {"007": MOOSE, "dry": example("orestimba"), "short": [5, 7], "=SUM(A1)": MOOSE.flows[:8]}


def test_many_gauges_give_one_table_and_no_warning():
    table = design_floods(GAUGES, return_periods=[1.3, 100]).set_index(["site", "return_period"])
    assert list(table) == ["flood", "lower", "upper", "notes"] and len(table) == 8
    assert_allclose(table.loc["007"].iloc[:, :3], fit(MOOSE, "lp3").design_floods([1.3, 100]))
    assert table.loc["short"].flood.isna().all() and "at least 3" in table.notes["short", 100]
    assert "low-outlier threshold" in table.notes["dry", 1.3] and not table.notes["dry", 100]
    assert "very short" in table.notes["=SUM(A1)", 100]


def test_a_table_of_gauges_and_an_estimator_of_ones_own():
    wide = pd.DataFrame({"a": MOOSE.flows, "b": MOOSE.flows[10:]})
    table = design_floods(wide, mle, return_periods=100, limits="bootstrap")
    assert table.flood[1] == fit(MOOSE.flows[10:], mle).return_level(100) < table.upper[1]


@pytest.mark.parametrize(
    "arguments",
    [
        {"distribution": "weibul"},
        {"method": "x"},
        {"level": 90},
        {"limits": "x"},
        {"gauges": MOOSE},
    ],
)
def test_a_slip_in_the_arguments_is_not_blamed_on_the_gauges(arguments):
    with pytest.raises(InputError):
        design_floods(**{"gauges": GAUGES} | arguments)


@quiet
def test_all_sites_on_the_command_line(tmp_path, capsys):
    rows = [f"{site},{y},{q}" for site in ("007", "=SUM(A1)") for y, q in MOOSE.flows.items()]
    (path := tmp_path / "peaks.csv").write_text("\n".join(["site,year,flow", *rows, "9,1990,ice"]))
    flags = ["fit", str(path), "--all-sites", "--return-periods", "100"]
    assert main([*flags, "--regional-skew", "0.44", "--regional-skew-mse", "0.078"]) == 0
    text = capsys.readouterr().out
    table = pd.read_csv(io.StringIO(text), dtype={"site": str})
    assert table.site.tolist() == ["007", "'=SUM(A1)", "9"] and '\n"007",' in text
    assert table.flood[0] == pytest.approx(4985, abs=1) and "No flow is usable" in table.notes[2]
    assert main([*flags, "--json"]) == 1 and "for one site" in capsys.readouterr().err


def test_a_gauges_unread_values_are_in_its_notes(tmp_path, capsys):
    rows = [f"A,{year},{flow}" for year, flow in MOOSE.flows.items()] + [
        "A,2021,ice?",
        "A,2022,-999",
    ]
    (tmp_path / "q.csv").write_text("\n".join(["site,year,flow", *rows]))
    assert main(["fit", str(tmp_path / "q.csv"), "--all-sites"]) == 0
    notes = pd.read_csv(io.StringIO(capsys.readouterr().out)).notes
    assert notes.str.contains("2021").all() and notes.str.contains("2022").all()


def test_a_band_has_its_own_curves_colour():
    (ax,) = plots.frequency_curve([Gumbel(1900, 600), fit(MOOSE, "gumbel")]).axes
    assert_allclose(ax.collections[0].get_facecolor()[0, :3], to_rgb(ax.lines[1].get_color()))
