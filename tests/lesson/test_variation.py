"""`Lesson.variation`: its paired errors, what it compares, and what it says."""

import html

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from floodlib import FloodWarning, InputError
from floodlib.distributions import GEV, Gumbel
from floodlib.lesson import Lesson, page, variation

PAPER = {
    "populations": {"A": Gumbel(1000, 300)},
    "sizes": [20],
    "return_periods": [100],
    "estimators": {"mle": "gumbel mle", "mom": "gumbel mom"},
}


@pytest.fixture
def vary(monkeypatch):
    said, figures = [], []
    monkeypatch.setattr(page, "display", lambda data, **_: said.extend(data.values()))
    monkeypatch.setattr(Lesson, "show", lambda _, figure, *a: figures.append(figure))

    def vary(changes, **options):
        said.clear()
        with plt.rc_context():
            moved = Lesson().variation(PAPER, PAPER | changes, **options)
        plt.close(figures[-1])
        return moved, "\n".join(said), figures[-1]

    return vary


def differences(changes, seed, score="rmse"):
    pair = (variation.scored(design, score, 400, seed) for design in (PAPER, PAPER | changes))
    return variation.differences(*pair)


@pytest.mark.parametrize("score", ["rmse", "bias"])
def test_the_paired_error_is_the_spread_over_seeds(score):
    changes = {"populations": {"B": GEV(1000, 300, -0.03)}}
    runs = pd.concat(differences(changes, seed, score) for seed in range(40)).groupby("method")
    assert_allclose(runs.paired_se.mean(), runs.difference.std(), rtol=0.3)
    assert (runs.paired_se.mean() < runs.se.mean() / 2).all()


def test_a_score_is_that_of_a_closed_form():
    design = PAPER | {"populations": stats.norm(10, 2), "return_periods": 2}
    design["estimators"] = lambda x: x.mean(axis=-1)
    row = variation.scored(design, "rmse", 20_000, 1).table.iloc[0]
    exact = 0.2 / np.sqrt(20)
    assert abs(row.value - exact) < 4 * row.se
    assert row.se == pytest.approx(exact / np.sqrt(2 * 20_000), rel=0.5)


def test_the_same_river_in_other_words_moves_nothing(vary):
    moved, said, _ = vary({"populations": {"SciPy's": stats.gumbel_r(1000, 300)}})
    assert_allclose(moved.difference, 0, atol=1e-8)
    assert not moved.moved.any() and "**still wins** in 1" in said


def test_nothing_added_is_left_out(vary):
    def never(x):
        return np.full(x.shape[:-1], np.nan)[..., None].repeat(2, axis=-1)

    moved, said, figure = vary(
        {
            "populations": {"A": Gumbel(1000, 300), "<b>$x": stats.gamma(9, scale=100)},
            "sizes": [20, 50],
            "return_periods": [10, 100],
            "estimators": {"mom": "gumbel mom", "*GEV*": "gev", "never": never},
        },
        baseline="mle",
    )
    assert len(moved) == 2 * 2 * 2 * 3 and len(figure.axes) == 1 + 4
    assert [text.get_text() for text in figure.legends[0].texts] == ["mle", "mom", "*GEV*", "never"]
    assert "**is not in your design** in 8" in said and "<b>$x" not in said
    assert "*GEV*: new." in html.unescape(said) and "no fit for up to 100%" in said
    new = moved.query(
        "population == '<b>$x' and n == 50 and target == 'T=10' and method == '*GEV*'"
    )
    assert new.compared_with.item() == "A, n=20, T=100, mle"


def test_a_method_that_often_fails_does_not_win(vary):
    def choosy(x):
        return np.where(x[..., 0] > 1000, np.nan, Gumbel(1000, 300).return_level(100))

    assert "**still wins**" in vary({"estimators": PAPER["estimators"] | {"choosy": choosy}})[1]


def test_a_slow_estimator_is_warned_of_once():
    design = PAPER | {"populations": [Gumbel(9, 1), Gumbel(9, 2)], "estimators": np.max}
    with pytest.warns(FloodWarning, match="one record at a time") as caught:
        variation.scored(design, "rmse", 40, 1)
    assert len(caught) == 1


def test_slips_are_named(vary):
    with pytest.raises(InputError, match="keys 'populations'.*got.*'size'"):
        vary({"size": [5]})
    with pytest.raises(InputError, match="not 'std'"):
        vary({}, score="std")


def test_a_new_method_meets_the_winner_on_the_readers_river(vary):
    rivals = PAPER["estimators"] | {"again": "gumbel mle"}
    moved, _, _ = vary({"populations": {"B": GEV(1000, 300, -0.2)}, "estimators": rivals})
    assert moved.moved.tolist() == [True, True, False] and moved.difference[2] == 0
