"""The ledger's rules, and that in each study a plausible wrong convention loses cells."""

import re
import runpy
from collections import Counter
from functools import partial

import numpy as np
import pandas as pd
import pytest
from cases import PAIR, ROOT

from floodlib import fit, fit_peaks, simulate
from floodlib.distributions import LP3, TCEV, Gumbel, PoissonGP, Wakeby
from floodlib.reproduction import (
    Ledger,
    ev1,
    lp3,
    mainframe,
    monte_carlo,
    over_runs,
    pds_ams,
    tcev,
    wakeby,
)
from floodlib.reproduction.ev1_ranks import ranks
from floodlib.reproduction.evidence import DEFECT, chance, headline, outcomes
from floodlib.reproduction.ledger import COLUMNS, VERDICTS
from floodlib.reproduction.printed import CELL, STUDIES, printed_unit, printed_values
from floodlib.simulation import PeakProcess

study = partial(simulate, workers=1, seed=5)


def agreement(name, source, results):
    ledger = Ledger(name, {"LEA": "LEAS"})
    ledger.add(source, results)
    assert ledger.counts()[["agrees", "unexplained"]].to_numpy().sum() >= 4
    return ledger.accounted_for()


def test_each_verdict():
    printed = printed_values("tcev").query("table == '6.2'").head(4)
    cells = printed[["table", *CELL]].assign(value=printed.printed.astype(float), margin=0.01)
    ledger = Ledger("tcev")
    ledger.add(
        tcev.SOURCE,
        cells.assign(
            value=cells.value + [0.0149, 0.0151, 0.0151, 0], skip=["", "", "", "too short"]
        ),
    )
    ledger.imitate(tcev.SOURCE, cells.assign(value=cells.value + [0, 0, 0.02, 0]), "a defect")
    rows = ledger.cells.loc[printed.index]
    assert rows.verdict.tolist() == ["agrees", "explained", "unexplained", "not-compared"]
    assert rows.cause.tolist() == ["", "a defect", "", "too short"]
    assert rows.tolerance.tolist() == pytest.approx([0.015] * 4)


@pytest.mark.parametrize("name", STUDIES)
def test_the_counts_of_each_table_are_those_of_its_cells(name):
    printed, ledger = printed_values(name), Ledger(name)
    number = pd.to_numeric(printed.printed, errors="coerce")
    off = np.random.default_rng(0).choice([0, 99], len(printed))
    for source, cells in (
        printed[["source", "table", *CELL]].assign(value=number + off).groupby("source")
    ):
        ledger.add(source, cells.iloc[3:])
    cells = ledger.cells
    expected = Counter(zip(cells.source, cells.table, cells.verdict, strict=True))
    counts = ledger.counts()
    assert {
        (*t, v): counts.loc[t, v] for t in counts.index for v in counts if counts.loc[t, v]
    } == expected
    compared = cells.verdict[cells.verdict != "not-compared"]
    assert ledger.accounted_for() == pytest.approx((compared == "agrees").mean())


def test_the_margin_combines_our_error_and_the_papers():
    scores = pd.DataFrame({"se": [0.3, 0.3], "used": [3000, 30], "failed": 0})
    cells = monte_carlo(scores, 1000)
    assert cells.margin[0] == pytest.approx(4 * np.hypot(0.3, 0.3 * np.sqrt(3)))
    assert cells.skip.tolist() == ["", "the run is too short to judge it"]


def test_ev1_rejects_weibulls_plotting_position():
    def share(offset):
        method = partial(fit, distribution="gumbel", method="leas", offset=offset)
        scores = study(
            {"independent": Gumbel()},
            {"LEAS": method},
            [5, 10, 20],
            probabilities=ev1.PROBABILITIES,
            scores="bias",
        )
        return agreement(
            "ev1", ev1.ARORA_SINGH, monte_carlo(scores.assign(value=-scores.value), 50_000)
        )

    assert share(0.44) > 0.95 and share(0) < 0.3


def test_lp3_rejects_the_divisor_n():
    def share(ddof):
        method = partial(fit, distribution="lp3", method="mix", ddof=ddof)
        scores = study(
            {"case2": LP3.from_moments(1, 0.5, 3)},
            {"MIX": method},
            10,
            replicates=1000,
            runs=20,
            return_periods=[10, 25, 50, 100, 200, 500],
            scores="bias",
            relative=True,
        )
        return agreement("lp3", lp3.REPORT, over_runs(scores))

    assert share(1) == 1 and share(0) < 0.6


def test_tcev_rejects_likelihood_in_place_of_entropy():
    def share(method):
        estimator = partial(fit, distribution="tcev", method=method, shape=PAIR)
        scores = study(
            {"TCEV": TCEV.from_rates(10, 10, *PAIR)},
            {"POME": estimator},
            40,
            probabilities=[0.5, 0.9, 0.99, 0.999],
            scores="rmse",
            relative=True,
        )
        return agreement("tcev", tcev.SOURCE, monte_carlo(scores, 5000).assign(table="6.2"))

    assert share("ent") == 1 and share("mle") <= 0.25


def test_pds_ams_rejects_scipys_sign_and_the_peaks_own_return_period():
    def share(flood, sign=1):
        def estimators(records):
            peaks = {
                f"PDS-PWM {r}": flood(fit_peaks(records.peaks(r), "pwm").model)
                for r in (0.4, 1, 1.5, 2, 3, 4, 6, 10, 15)
            }
            return {"AMS-PWM": fit(records.annual_maxima(), "gev", quadratic=True), **peaks}

        parents = {
            f"kappa={k}": PeakProcess(PoissonGP(0, 1, sign * k, 15)) for k in (-0.1, 0.0, 0.1, 0.2)
        }
        scores = study(
            parents,
            estimators,
            30,
            return_periods=10,
            scores=["rmse", "efficiency"],
            baseline="AMS-PWM",
            relative=True,
        )
        cells = pds_ams.judge(pds_ams.with_columns(scores)).cells.query(
            "table == '1' and n == '30' and verdict != 'not-compared'"
        )
        assert len(cells) == 4
        return np.mean(cells.verdict == "agrees")

    assert share(lambda model: model.return_level([10])) == 1
    assert share(lambda model: model.peak_return_level([10])) < 1
    assert share(lambda model: model.return_level([10]), sign=-1) <= 0.5


def test_wakeby_rejects_hoskings_algorithm():
    def share(algorithm):
        scores = study(
            {"WA-6": Wakeby.from_landwehr(0, 1, 2.5, 10, 0.02)},
            {"WA-PWM": partial(fit, distribution="wakeby", algorithm=algorithm)},
            31,
            replicates=20_000,
            probabilities=[0.5, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999],
            scores=["bias", "prob_under"],
        )
        return agreement("wakeby", wakeby.SOURCE, monte_carlo(scores, 20_000))

    assert share("landwehr") > 0.9 and share("hosking") < 0.5


def test_the_old_generators():
    assert mainframe.vax_uniforms(107341823, 2) == pytest.approx([0.204616, 0.636394], abs=1e-6)
    stream = mainframe.imsl_uniforms(1, 5000)
    next(stream)
    assert next(stream)[-1] * 2**31 == 1043618065  # Park & Miller's (1988) 10,000th value


def test_chopping_keeps_six_hexadecimal_digits():
    values = np.array([0.1, -0.1, 16.0 + 2**-17, 15 + 2**-20, 0])
    assert mainframe.chop(values).tolist() == [
        0x199999 / 16**6,
        -0x199999 / 16**6,
        16,
        15 + 2**-20,
        0,
    ]


def test_the_committed_ledger_has_a_row_for_every_printed_cell():
    ledger = pd.read_csv(ROOT / "ledger.csv", dtype=str, keep_default_na=False)
    printed = pd.concat(printed_values(name) for name in STUDIES)
    keys = ["source", "table", *CELL, "printed"]
    assert (
        list(ledger) == COLUMNS
        and ledger[keys].to_numpy().tolist() == printed[keys].to_numpy().tolist()
    )
    assert not ledger.cause.str.contains("did not recompute").any()
    assert ((ledger.evidence != "") == ledger.verdict.isin(VERDICTS[:2])).all()


@pytest.fixture(scope="module")
def committed():
    cells = outcomes(pd.read_csv(ROOT / "ledger.csv", dtype=str, keep_default_na=False))
    numbers = {"number": "printed", "ours": "recomputed", "years": "n", "replay": "emulated"}
    cells = cells.assign(
        **{k: pd.to_numeric(cells[c], errors="coerce") for k, c in numbers.items()}
    )
    return cells.assign(off=(cells.number - cells.ours).abs())


def test_the_pages_have_the_ledgers_counts():
    for page, text in runpy.run_path(ROOT / "tools" / "counts.py")["filled"]().items():
        assert "<!---->" in text and text == page.read_text("utf-8"), "run tools/counts.py"


def test_the_order_of_efficiency_holds_in_print_and_recomputed(committed):
    cells = committed.query(
        "study == 'ev1' and table == '4.4' and target in ['F=0.99', 'F=0.999'] and years >= 10"
        " and verdict != 'not-compared'"
    )
    for column in ("number", "ours"):
        table = cells.pivot(index=["n", "target"], columns="method", values=column)
        steps = table.assign(MLE=1)[["MOM", "PWM", "ENT", "MLE"]].diff(axis=1).stack().dropna()
        assert len(steps) > 20 and (steps > 0).all()


def test_each_ev1_digit_grade_shows_the_number_that_earns_it(committed):
    digit = committed.query("study == 'ev1' and evidence == 'digit'")
    within = 1.5001 * digit.printed.map(printed_unit).where(~digit.is_rank, 0)
    shown = (digit.replay - digit.number).abs() <= within
    assert (shown | (digit.tolerance.astype(float) <= within)).all()


def test_a_replay_is_shown_and_says_if_its_digits_need_the_defect():
    printed = printed_values("lp3").query("table == '5.13'").head(4)
    size = printed.printed.astype(float)
    cells = printed[["table", *CELL]].assign(value=size + [0.01, 0.01, 0.01, 1], se=1, margin=0.02)
    ledger = Ledger("lp3")
    ledger.add(lp3.REPORT, cells)
    ledger.replay(lp3.REPORT, cells.assign(value=size + [0, 0, 1, 0], sound=size + [0, 1, 1, 0]))
    rows = ledger.cells.loc[printed.index]
    assert rows.emulated.tolist() == (size + [0, 0, 1, 0]).tolist()
    assert rows.verdict.tolist() == ["agrees"] * 3 + ["unexplained"]
    assert rows.cause.tolist() == ["", DEFECT, "", ""]
    assert re.search("2 to the digit, 1 close, 0 loose.* imitated for 1 of", headline(rows))


def test_a_printed_zero_is_never_matched_to_the_digit():
    printed = printed_values("wakeby").query("printed == '0.00'")
    ledger = Ledger("wakeby")
    ledger.add(wakeby.SOURCE, printed[["table", *CELL]].assign(value=0.001, se=1e-4, margin=4e-4))
    rows = ledger.cells.query("verdict == 'agrees'")
    assert len(rows) and "digit" not in set(rows.evidence)


def test_each_grade_of_evidence():
    printed = printed_values("lp3").query("table == '5.13'").head(5)
    size = printed.printed.astype(float)
    cells = printed[["table", *CELL]].assign(
        value=size, se=[0.01] * 4 + [0], margin=[0.0009, size.iloc[1] / 5, *[size.max()] * 3]
    )
    ledger = Ledger("lp3")
    ledger.add(lp3.REPORT, cells)
    ledger.replay(lp3.REPORT, cells.assign(value=size + [1, 1, 0.002, 0.001, 1]))
    # A sharp test; a close one; luck, which does not count; a replay; a formula.
    assert ledger.cells.evidence[printed.index].tolist() == [
        "digit",
        "close",
        "loose",
        "digit",
        "digit",
    ]


def test_a_bias_near_zero_is_graded_by_the_spread_of_its_estimates():
    printed = printed_values("lp3").query("table == '5.4'").head(2)
    cells = printed[["table", *CELL]].assign(
        value=printed.printed.astype(float), se=0.01, margin=0.05, used=[1000, 100]
    )
    ledger = Ledger("lp3")
    ledger.add(lp3.REPORT, cells)
    assert ledger.cells.evidence[printed.index].tolist() == ["close", "loose"]


def test_an_offset_inside_the_tolerance_is_found():
    printed = printed_values("lp3").query("table in ['5.9', '5.10']")
    z = np.random.default_rng(1).normal(size=len(printed)) + 2 * (printed.table == "5.9")
    cells = printed[["table", *CELL]].assign(
        value=printed.printed.astype(float) - z, se=1, margin=4
    )
    ledger = Ledger("lp3")
    ledger.add(lp3.REPORT, cells)
    assert ledger.offsets().z.to_numpy() == pytest.approx(z.to_numpy(), abs=1e-5)
    assert chance(ledger.offsets()).like_chance.tolist() == [False, True]


def test_ranks_may_swap_only_within_monte_carlo_error():
    rng, methods = np.random.default_rng(1), {"MLE": 1, "MOM": 1.01, "PWM": 2, "ENT": 3, "LEAS": 4}
    runs = pd.DataFrame(
        # What a run adds to every method alike must not blur their order.
        {"run": run, "method": method, "value": shared + mean + rng.normal(0, 0.05)}
        for run, shared in enumerate(rng.uniform(0, 5, 30))
        for method, mean in methods.items()
    ).assign(statistic="std", target="a", n=20)
    found = ranks(runs).query("n == '20'")
    assert list(zip(found.best, found.worst, strict=True)) == [
        (1, 2),
        (1, 2),
        (3, 3),
        (4, 4),
        (5, 5),
    ]
    assert not found.remark.str.contains("any rank").any()
    tied = ranks(runs.assign(value=rng.uniform(size=len(runs))))
    assert (tied.remark == "any rank would pass").all()


def test_a_printed_crossing_does_not_agree_with_a_curve_that_has_none():
    rates = np.array([0.4, 1, 1.5, 2, 15])
    just_below, band = np.full(5, -0.004), np.full(5, 0.02)
    assert not pds_ams._compare_rate("1.5", "<0.4", rates, just_below, band)["passes"]
    assert pds_ams._compare_rate("<0.4", "<0.4", rates, just_below, band)["grade"] == "loose"
