"""A family that the library has never met needs only its own definitions and the registry."""

import json
from dataclasses import dataclass

import joblib
import numpy as np
import pytest
from scipy import special, stats

import floodlib
from floodlib.commands import main
from floodlib.distributions import Gumbel
from floodlib.estimators import statistics
from floodlib.estimators.estimate import Estimate
from floodlib.estimators.family import Family, Method
from floodlib.estimators.registry import FAMILIES


@dataclass(frozen=True, eq=False, repr=False)
class Lognormal(Gumbel):
    def _quantile(self, p):
        return np.exp(self.location + self.scale * special.ndtri(p))

    def _cdf(self, x):
        return special.ndtr((np.log(x) - self.location) / self.scale)


def mom(x):
    return Estimate.of(Lognormal, *statistics.mean_std(np.log(x)))


def rough(x):
    return mom(x)._replace(stage=np.full(len(x), 2))


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    methods = Method(mom), Method(rough, fallbacks={2: "Fell."}, warnings=("Rough.",), ranked=False)
    family = Family(
        "mine", "Lognormal", methods, 4, "a longer record",
        aliases=("galton",), convention="Natural logs.", negative_flows=False, logarithmic=True,
    )  # fmt: skip
    monkeypatch.setitem(FAMILIES, "mine", family)


def test_its_interval_is_the_noncentral_t_one():
    x = Lognormal(5, 0.5).sample(20, 1)
    factor = stats.nct.ppf([0.05, 0.95], 19, special.ndtri(0.99) * 20**0.5) / 20**0.5
    exact = np.exp(np.log(x).mean() + np.log(x).std(ddof=1) * factor)
    assert floodlib.fit(x, "Galton").interval(100) == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize(
    ("flows", "message"),
    [([1, 2, 3], "at least 4"), ([-1, -2, 3, 4], "not negative"), ([0, 2, 3, 4], "above zero")],
)
def test_its_limits_are_checked(flows, message):
    with pytest.raises(floodlib.InputError, match=message):
        floodlib.fit(flows, "mine", zeros="keep")


def test_the_command_reports_its_cautions_and_dry_years(capsys):
    assert main(["fit", "orestimba", "--distribution", "mine", "--method", "rough", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert "zero flow" in report["remarks"][0] and report["warnings"][:2] == ["Fell.", "Rough."]


def test_it_is_shown_with_its_convention_and_joins_the_ranking():
    moose = floodlib.example("moose")
    assert "Natural logs." in repr(floodlib.fit(moose, "mine"))
    with joblib.parallel_config(backend="sequential"):
        ranking = floodlib.rank_estimators(moose, replicates=20)
    assert "mine mom" in ranking.index and "mine rough" not in ranking.index
