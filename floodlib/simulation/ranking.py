"""Ranking estimators over several parents, with ties shown as ties."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from ..errors import FitError, InputError, unwarned, warn
from ..fitting.annual import fit
from ..fitting.change import require_one_river
from ..fitting.series import FloodSeries, flood_series, require_measured
from .design import named_populations
from .loop import simulate
from .populations import NonNegative
from .scores import Score

_SUMMARIES = ("average", "worst")
_MOST_FAILURES = 0.02  # beyond this a score describes only the easy records
_RUNS = 10
_PARENTS = ("gumbel", "gev", "lp3", "ln3", "wakeby")  # more would move the scores that users hold
_METHODS = {  # those that suit one river's annual maxima
    "gumbel": "pwm mom mle ent leas icm cmom cmle",
    "gev": "pwm mom mle",
    "lp3": "mmi1 mmi2 mmd mix mle ent pwm",
    "ln3": "pwm mom",
    "wakeby": "pwm",
    "glo": "pwm",
    "pe3": "pwm mom",
}
_ESTIMATORS = [
    f"{name} {method}" for name, methods in _METHODS.items() for method in methods.split()
]


def pooling_power(statistic: str) -> int:
    """Return the power of a score that is a mean over records, and so can be averaged over runs."""
    return 2 if statistic in ("rmse", "log_rmse", "std") else 1


def _standings(runs: pd.DataFrame, statistic: str) -> pd.DataFrame:
    """Rank the methods under each parent, for one statistic, record length and target."""
    methods, parents = runs.method.unique(), runs.population.unique()
    order = pd.MultiIndex.from_product([methods, parents, runs.run.unique()])
    table = runs.set_index(["method", "population", "run"]).reindex(order)
    value, used, failed = (
        table[name].to_numpy(float).reshape(len(methods), len(parents), -1)
        for name in ("value", "used", "failed")
    )
    power = pooling_power(statistic)
    with np.errstate(all="ignore"):
        pooled = (np.nansum(value**power * used, axis=2) / used.sum(axis=2)) ** (1 / power)
    lost = failed.sum(axis=2) / (used + failed).sum(axis=2)

    def with_summaries(size: Any) -> Any:
        return np.concatenate([size, size.mean(1, keepdims=True), size.max(1, keepdims=True)], 1)

    size, by_run = with_summaries(np.abs(pooled)), with_summaries(np.abs(value))
    lost = np.c_[lost, lost.max(axis=1), lost.max(axis=1)]
    eligible = (lost <= _MOST_FAILURES) & np.isfinite(size)
    leader = np.where(eligible, size, np.inf).argmin(axis=0)
    # A sign test on paired runs: unlike a standard error, one wild record cannot make a tie.
    defeats = (by_run > by_run[leader, np.arange(len(leader))]).sum(axis=2)
    beaten = special.bdtrc(defeats - 1, value.shape[2], 0.5) < 0.025
    index = pd.MultiIndex.from_product(
        [methods, [*parents, *_SUMMARIES]], names=["method", "population"]
    )
    columns = {"value": np.c_[pooled, size[:, -2:]], "best": eligible & ~beaten, "failed": lost}
    return pd.DataFrame({name: column.ravel() for name, column in columns.items()}, index)


def league(scores: pd.DataFrame) -> pd.DataFrame:
    """Pool the `runs` of `simulate`, and find the best methods. Nearer zero is better.

    Parameters
    ----------
    scores : DataFrame
        From `simulate`, with `runs=10` or more.

    Returns
    -------
    DataFrame
        One row for each `n, target, statistic, method, population`; the populations "average"
        and "worst" summarise the others' absolute scores. `failed` is the share of fits that
        failed. `best` marks the leader and every method that it does not beat in significantly
        more runs than half (9 of 10). A method that fails over 2% of its fits is never best.
    """
    if "run" not in scores or scores.run.nunique() < 6:
        raise InputError("Ties cannot be judged from so few runs. Simulate with runs=10.")
    if scores.population.isin(_SUMMARIES).any() or (scores.statistic == "efficiency").any():
        raise InputError(
            "Rename any population called 'average' or 'worst'; rank by 'rmse', not 'efficiency'."
        )
    keys = ["n", "target", "statistic"]
    tables = {key: _standings(runs, key[2]) for key, runs in scores.groupby(keys, sort=False)}
    return pd.concat(tables, names=keys).reset_index()


def _plausible_parents(flows: FloodSeries) -> dict[str, Any]:
    parents = {}
    for family in _PARENTS:
        try:
            # A rough parent still makes a test.
            with unwarned():
                parents[family] = fit(flows, family, "pwm").model
        except InputError:
            raise  # no parent could be fitted to such a record
        except FitError as error:
            warn(f"The parent {family!r} is left out. {error}")
    return parents


def rank_estimators(
    flows: Any,
    return_period: float = 100,
    *,
    score: str | Score = "rmse",
    parents: Mapping[str, Any] | None = None,
    estimators: Any = None,
    replicates: int = 5000,
    seed: int = 0,
) -> pd.DataFrame:
    """Find which estimators would do best on records like this one.

    It simulates records of the same length from several parents, and scores the relative error of
    the T-year flood. The default parents all come from one short record, and share its luck. If
    the record happens to look Gumbel they all will, and Gumbel methods will win whatever the
    river is.

    Parameters
    ----------
    flows : Record, Series or array
        One river's annual maxima.
    return_period : float, default 100
        T, in years.
    score : str or Score, default "rmse"
        Any of the scores of `simulate`.
    parents : dict of Distribution, optional
        By default the Gumbel, GEV, LP3, three-parameter lognormal and Wakeby, each fitted to
        `flows` by L-moments.
    estimators : list or dict, optional
        As for `simulate`. By default, every method that is fit for one river's annual maxima.
    replicates : int, default 5000
        How many records to simulate from each parent.
    seed : int, default 0
        Starts the simulation.

    Returns
    -------
    DataFrame
        One row an estimator, the safest first: its score under each parent, their `average` and
        `worst`, the share of fits `failed`, and whether it is `best` in the worst case, ties
        included (see `floodlib.simulation.league`).
    """
    require_one_river(series := flood_series(flows))
    require_measured(series, "a ranking of estimators")
    models = named_populations(_plausible_parents(series) if parents is None else parents)
    scores = simulate(
        {name: NonNegative(model) for name, model in models.items()},
        _ESTIMATORS if estimators is None else estimators,
        series.flows.size,
        replicates=_checks.whole_number(replicates, "replicates", 2 * _RUNS) // _RUNS,
        runs=_RUNS,
        return_periods=_checks.number(return_period, "return period"),
        scores=[score],
        relative=True,
        seed=seed,
    )
    standings = league(scores).set_index("method")
    table = standings.pivot(columns="population", values="value")[[*models, *_SUMMARIES]]
    worst = standings[standings.population == "worst"]
    table = table.rename_axis(columns=None).join(worst[["failed", "best"]])
    return table.sort_values(["best", "worst"], ascending=[False, True])
