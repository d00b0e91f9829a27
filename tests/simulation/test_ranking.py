import numpy as np
import pytest
from scipy import stats

import floodlib
from floodlib import InputError, fit, simulate
from floodlib.distributions import GEV, Gumbel
from floodlib.simulation import league

PARENTS = {"light": Gumbel(1000, 250), "heavy": GEV(1000, 250, -0.3)}


def test_a_league_tells_leads_from_ties():
    def truth_plus(noise, flood, lost=0.0):
        def estimator(x):
            error = noise * stats.norm.ppf(PARENTS["light"].cdf(x[..., flood]))
            fails = PARENTS["light"].cdf(x[..., 4]) < lost
            return np.where(fails, np.nan, PARENTS["light"].return_level(100) + error)

        return estimator

    racers = {
        "a": truth_plus(10, 0),
        "twin": truth_plus(10.001, 1),
        "poor": truth_plus(15, 2),
        "choosy": truth_plus(1, 3, 0.1),
    }
    runs = simulate(
        {"light": PARENTS["light"]}, racers, 5, replicates=200, runs=10, scores="rmse", workers=1
    )
    table = league(runs).query("population == 'light'").set_index("method")
    assert table.best.to_dict() == {"a": True, "twin": True, "poor": False, "choosy": False}
    assert table.value.tolist() == pytest.approx([10, 10, 15, 1], rel=0.07)
    assert table.failed["choosy"] == pytest.approx(0.1, abs=0.03)
    with pytest.raises(InputError, match="runs=10"):
        league(runs.query("run < 3"))


def test_the_summaries_use_the_size_of_the_bias():
    runs = simulate(PARENTS, "gumbel mle", 30, replicates=100, runs=10, scores="bias", workers=1)
    bias = league(runs).set_index("population").value
    assert bias["worst"] == -bias["heavy"] > 0
    assert bias["average"] == pytest.approx(bias[list(PARENTS)].abs().mean())


@pytest.mark.parametrize(("parent", "winner"), [("light", "gumbel mle"), ("heavy", "gev pwm")])
def test_the_ranking_follows_the_river(parent, winner):
    flows = PARENTS[parent].quantile((np.arange(150) + 0.5) / 150)
    table = floodlib.rank_estimators(flows, estimators=["gumbel mle", "gev pwm"], replicates=1000)
    assert table.best.to_dict() == {name: name == winner for name in table.index}
    assert list(table.columns[:5]) == ["gumbel", "gev", "lp3", "ln3", "wakeby"]


def test_a_river_with_dry_years_and_parents_of_ones_own():
    creek = floodlib.example("orestimba")
    table = floodlib.rank_estimators(creek, estimators=["lp3", "gev"], replicates=200)
    assert np.isfinite(table.worst).all()
    own = {"mine": fit(floodlib.example("moose"), "gumbel")}
    assert "mine" in floodlib.rank_estimators(creek, parents=own, estimators="lp3", replicates=100)
