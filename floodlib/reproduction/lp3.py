"""Arora & Singh's own LP3 searches, and the verdicts on their cells."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._numerics import Array
from ..distributions.lp3 import LP3, direct_ratio, mixed_ratio
from ..estimators.estimate import Estimate
from ..estimators.lp3 import FAMILY
from ..estimators.solvers.lp3 import Profile
from ..fitting.estimator import Estimator
from ..fitting.result import Fit
from .ledger import Ledger, over_runs
from .printed import CELL, printed_values

__all__ = [
    "PAPER",
    "REPORT",
    "end_point_mle",
    "entropy_on_side",
    "interpolated_populations",
    "judge",
    "likelihood_residual",
    "summaries",
]

REPORT, PAPER = "arora-singh-1987-report", "arora-singh-1989-lp3"
_NEAR, _FAR = 0.01, 50.0  # the range searched for the bound, in units of ln x


def _search(x: Array, first_side: Any, method: str) -> Fit:
    """Search for the bound on one side, then on the other, and then fall back to the lognormal."""
    likelihood = method == "mle"
    found = np.full((3, len(x)), np.nan)

    def bracketed(profile: Profile) -> Array:
        near, far = profile.residual(_NEAR / profile.std), profile.residual(_FAR / profile.std)
        return (near > 0) & (far < 0) if likelihood else near * far < 0

    with np.errstate(all="ignore"):
        on_side = partial(Profile.of, x, likelihood=likelihood, ddof=0 if likelihood else 1)
        profile = on_side(np.where(bracketed(on_side(first_side)), first_side, -first_side))
        rows = np.flatnonzero(bracketed(profile))
        chosen = profile.take(rows)
        found[:, rows] = chosen.parameters(chosen.root(_NEAR / chosen.std, _FAR / chosen.std))
    lognormal = np.isnan(found[0])
    parameters = np.where(lognormal, [profile.mean, profile.std, 0 * profile.std], found)
    estimate = Estimate.of(LP3, *parameters, stage=1 + lognormal)
    return Fit(estimate, Estimator.of(FAMILY, method, {}), x.shape[1])


def end_point_mle(x: Array) -> Fit:
    """Fit LP3 by the paper's "MLE", which looks for a maximum only by the ends of its range.

    Parameters
    ----------
    x : ndarray
        Annual maxima, one sample a row.

    Returns
    -------
    Fit
        The batch of fits. Where no maximum is bracketed, the lognormal is the fallback.
    """
    return _search(x, 1, "mle")


def entropy_on_side(x: Array, side: Any) -> Fit:
    """Fit LP3 by the paper's "ENT", which must be told on which side the bound lies.

    With divisor n - 1 both sides have a root, so `side` decides the fit.

    Parameters
    ----------
    x : ndarray
        Annual maxima, one sample a row.
    side : int or ndarray
        1 looks first for a lower bound, and -1 for an upper one. The paper gave it the sign of the
        population's skew.

    Returns
    -------
    Fit
        The batch of fits. Where no root is bracketed, the lognormal is the fallback.
    """
    return _search(x, side, "ent")


def likelihood_residual(flows: Array, side: int, gaps: Array) -> Array:
    """Evaluate the paper's likelihood equation (R of eq. 20) for a range of bounds.

    Parameters
    ----------
    flows : ndarray
        One sample of annual maxima.
    side : int
        1 for a lower bound, and -1 for an upper one.
    gaps : ndarray
        Distances from the bound to the nearest ln x.

    Returns
    -------
    ndarray
        R / n at each distance. It is zero where the likelihood is stationary.
    """
    profile = Profile.of(flows[None], side, likelihood=True)
    scaled = gaps / profile.std
    return profile.scan(scaled)[:, 0] / (profile.reach + scaled) ** 3


def summaries(scores: pd.DataFrame) -> pd.DataFrame:
    """Find each method's worst and average case among the populations (Tables 6 and 7).

    Parameters
    ----------
    scores : DataFrame
        The "bias" and "rmse" from `simulate`, with `runs`.

    Returns
    -------
    DataFrame
        The statistics "max_rmse", "mean_rmse", "max_bias" and "mean_abs_bias", for each size,
        target, run and method.
    """
    wide = scores.pivot(
        index=["n", "target", "run", "method"], columns=["statistic", "population"], values="value"
    )
    bias, rmse = wide["bias"], wide["rmse"]
    highest, lowest = bias.max(axis=1), bias.min(axis=1)
    table = pd.DataFrame(
        {
            "max_rmse": rmse.max(axis=1),
            "mean_rmse": rmse.mean(axis=1),
            "max_bias": highest.where(highest > -lowest, lowest),
            "mean_abs_bias": bias.abs().mean(axis=1),
        }
    )
    long = table.reset_index().melt(table.index.names, var_name="statistic")
    return long.assign(population="all")


def interpolated_populations() -> pd.DataFrame:
    """Show how interpolating in a table of B(a) would move the populations' parameters.

    This is a sensitivity, and explains no cell of the ledger.

    Returns
    -------
    DataFrame
        For each population: a, b and c as printed, exact, and as interpolation would give them.
    """
    printed = printed_values("lp3").query("source == @PAPER")
    cases = (
        printed.query("statistic == 'parameter'")
        .pivot(index="population", columns="target", values="printed")
        .astype(float)
    )
    second = np.log1p(cases.cv**2)
    ratio = np.log1p(3 * cases.cv**2 + cases["skew"] * cases.cv**3) / second
    exact = LP3.from_moments(1, cases.cv.to_numpy(), cases["skew"].to_numpy())
    in_table_1 = printed.query("statistic == 'b_of_a'").target.str.removeprefix("a=").astype(float)
    knots = {"Table 1's knots": in_table_1.to_numpy(), "knots 1/k": 1 / np.r_[-99:0, 4:100]}
    b = second / np.log((1 - cases.a) ** 2 / (1 - 2 * cases.a))
    return pd.DataFrame(
        {("a", "printed"): cases.a, ("a", "exact"): exact.a}
        | {
            ("a", name): np.interp(ratio, direct_ratio(np.sort(a)), np.sort(a))
            for name, a in knots.items()
        }
        | {("b", "printed"): cases.b, ("b", "exact"): exact.b, ("b", "from the printed a"): b}
        | {("c", "printed"): cases.c, ("c", "exact"): exact.c}
        | {("c", "from the printed a"): b * np.log1p(-cases.a)}
    )


def _ratios() -> pd.DataFrame:
    cells = printed_values("lp3").query("source == @PAPER and statistic in ('b_of_a', 'p_of_a')")
    a = cells.target.str.removeprefix("a=").astype(float).to_numpy()

    def ratio(a: Array) -> Array:
        return np.where(cells.statistic == "b_of_a", direct_ratio(a), mixed_ratio(a))

    # The tables round a itself to five decimals.
    return cells[CELL].assign(value=ratio(a), margin=np.abs(ratio(a + 5e-6) - ratio(a - 5e-6)) / 2)


def judge(populations: dict[str, LP3], scores: pd.DataFrame) -> Ledger:
    """Compare the printed cells of the report and the paper with ours.

    Parameters
    ----------
    populations : dict of LP3
        The paper's populations, by name.
    scores : DataFrame
        From `simulate`: independent runs of 1,000 replicates of the paper's six methods.

    Returns
    -------
    Ledger
        A verdict on every printed cell.
    """
    parameters = pd.DataFrame(
        {"statistic": "parameter", "population": name, "target": target, "value": float(value)}
        for name, p in populations.items()
        for target, value in {
            "cv": p.moments().std / p.moments().mean, "skew": p.moments().skew,
            "a": p.a, "b": p.b, "c": p.c, "skew_y": p.skew_log,
        }.items()
    )  # fmt: skip
    summary = summaries(scores)
    errors = summary[summary.statistic.str.endswith("rmse")]
    methods = errors.groupby(["statistic", "n", "target", "run"]).value
    gaps = (100 * (methods.max() / methods.min() - 1)).reset_index()
    gaps = gaps.assign(statistic=gaps.statistic + "_pct_diff", method="all", population="all")
    results = over_runs(pd.concat([scores, summary, gaps]))
    # A bias is graded against the spread of the estimates; one over all cases, against their mean.
    stds = results.query("statistic == 'std'")
    by_case = ["method", "population", "n", "target"]
    stds = pd.concat([stds, stds.assign(population="all")]).groupby(by_case).value.mean()
    results = results.join(stds.rename("estimate_std"), on=by_case)
    results.loc[results.method.isin(["MIX", "ENT"]), "remark"] = "the divisor n - 1 is inferred"

    ledger = Ledger("lp3")
    printed = printed_values("lp3").query("source == @PAPER and statistic == 'mean_abs_bias'")
    low = printed[printed.printed.str.startswith("-")]
    at_200 = results.eval("statistic == 'mean_abs_bias' and target == 'T=200'")
    for method, n in zip(low.method, low.n.astype(int), strict=True):
        cell = at_200 & (results.method == method) & (results.n == n)
        results.loc[cell, "value"] *= -1
        results.loc[cell, "remark"] = "the sign is decorative and copied from the print"
    row = {"statistic": "b_of_a", "method": "MMD", "target": "a=0.01400"}
    mislabelled = pd.DataFrame([row]).assign(value=direct_ratio(1 / 72))
    for source in (REPORT, PAPER):
        for part in (_ratios(), parameters, results):
            ledger.add(source, part)
        ledger.imitate(source, mislabelled, "the row labelled a = 0.01400 is that of a = 1/72")
    ledger.reprints(PAPER, REPORT)
    ledger.conjecture("statistic in ('std', 'rmse')", "one extreme sample in the paper's 1,000")
    ledger.conjecture(
        "statistic == 'parameter'", "a was interpolated in a table, and b and c follow from it"
    )
    return ledger
