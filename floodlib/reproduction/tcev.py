"""The TCEV report's successive substitution, and the verdicts on its cells."""

from __future__ import annotations

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from .._numerics import Array
from ..distributions.tcev import TCEV, approximate_mixing, constraints, mixing_term
from ..estimators.solvers.tcev import entropy_residuals, pooled_mean
from ..estimators.solvers.tcev_sites import Sites, by_entropy
from ..simulation.ranking import pooling_power
from .ledger import TOO_SHORT, Ledger, monte_carlo
from .printed import CELL

__all__ = [
    "SOURCE",
    "approximate_mixing",
    "judge",
    "over_sets",
    "rescaled",
    "residual_map",
    "substitution",
]

SOURCE = "arora-singh-1987-report"
_PAPER_REGIONS, _PAPER_SERIES, _SETS = 100, 5000, 20_000


def rescaled(model: TCEV, factor: Array) -> TCEV:
    """Find the distribution of the flows times a factor, for standardized quantiles.

    Parameters
    ----------
    model : TCEV
        A distribution, or a batch of them.
    factor : float or ndarray
        The multiplier, such as one over the mean flood.

    Returns
    -------
    TCEV
        The distribution with its location and scale multiplied.
    """
    return TCEV(model.location * factor, model.scale * factor, model.theta, model.Lambda)


def residual_map(region: Array, thetas: Array, Lambdas: Array) -> Array:
    """Evaluate the report's regional entropy equations, 6.47 and 6.48, on a grid.

    Parameters
    ----------
    region : ndarray
        Annual maxima, of shape (sites, years).
    thetas, Lambdas : ndarray
        The values of the two regional parameters.

    Returns
    -------
    ndarray
        The logarithm of the ratio of each equation's sides, of shape (2, Lambdas, thetas).
    """
    sites = Sites.of(np.repeat(region[None], len(thetas), axis=0))
    rows = [
        entropy_residuals(np.log([thetas, 0 * thetas + rate]), sites.z, sites.present, False)
        for rate in Lambdas
    ]
    return np.stack(rows, axis=1)


def _one_pass(sites: Sites, site: Array | None, theta: Array, Lambda: Array) -> tuple[Array, ...]:
    """Update the sites by eqs 6.39 and 6.38, theta by eq. 6.41, and Lambda by eq. 6.40."""
    mean_y, outlying, _ = constraints(theta, Lambda)
    shift, rate = site = by_entropy(sites.z, sites.present, mean_y, outlying, site)
    y = rate * sites.z - shift

    def mismatch(theta: Array) -> tuple[Array, Array]:
        Lambda = outlying / pooled_mean(np.exp(y * (-1 / theta)), sites.present)
        observed = pooled_mean(mixing_term(y, theta, Lambda), sites.present)
        return np.log(observed / approximate_mixing(theta, Lambda)), Lambda

    earlier = theta * 1.001
    before, _ = mismatch(earlier)
    for _ in range(20):  # the secant method; theta hardly moves after the first few passes
        now, Lambda = mismatch(theta)
        moving = np.abs(now) > 1e-8
        if not moving.any():
            break
        step = np.where(moving, np.clip(now * (earlier - theta) / (now - before), -0.5, 0.5), 0)
        earlier, before, theta = theta, now, theta + step
    solved = ~moving & (theta > 1)
    return site, np.where(solved, theta, np.nan), np.where(solved, Lambda, np.nan)


def _path(regions: Array, start: tuple[float, float], passes: int) -> Array:
    sites, site = Sites.of(regions), None
    path = [tuple(np.full(len(regions), float(value)) for value in start)]
    with np.errstate(all="ignore"):
        for _ in range(passes):
            site, theta, Lambda = _one_pass(sites, site, *path[-1])
            path.append((theta, Lambda))
    return np.moveaxis(np.array(path), 1, 0)


def substitution(regions: Array, start: tuple[float, float], passes: int) -> Array:
    """Run the report's successive substitution for the regional parameters.

    Parameters
    ----------
    regions : ndarray
        Annual maxima, of shape (regions, sites, years).
    start : tuple of float
        The first theta and Lambda.
    passes : int
        The number of iterations.

    Returns
    -------
    ndarray
        The paths of theta and Lambda, of shape (2, passes + 1, regions). A path is NaN once the
        iteration has broken down.
    """
    jobs = (delayed(_path)(regions[i : i + 25], start, passes) for i in range(0, len(regions), 25))
    return np.concatenate(Parallel(n_jobs=-1)(jobs), axis=-1)


def over_sets(scores: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Pool short runs of regions, and resample them into sets of the report's 100 regions.

    Parameters
    ----------
    scores : DataFrame
        The "bias" and "rmse" from `simulate`, with many `runs` of a few regions each.
    seed : int
        Chooses the random numbers of the resampling.

    Returns
    -------
    DataFrame
        One row a cell, with `value`, `se`, `used` and `failed`. `low` and `high` enclose 99% of
        20,000 sets. Unlike a standard error, they do not let a long upper tail excuse a value that
        is too low.
    """
    runs, size = scores.run.nunique(), int((scores.used + scores.failed).iloc[0])
    picks = np.random.default_rng(seed).integers(
        runs, size=(_SETS, max(1, round(_PAPER_REGIONS / size)))
    )
    rows = []
    for key, cell in scores.groupby(CELL, sort=False):
        power = pooling_power(key[0])
        used = cell.used.to_numpy()
        sums = np.nan_to_num(cell.value.to_numpy() ** power) * used
        with np.errstate(all="ignore"):
            sets = (sums[picks].sum(axis=1) / used[picks].sum(axis=1)) ** (1 / power)
        value = (sums.sum() / used.sum()) ** (1 / power)
        se = np.nanstd(sets) * np.sqrt(picks.shape[1] / runs)
        low, high = np.nanquantile(sets, [0.005, 0.995])
        rows.append((*key, value, se, low, high, used.sum(), cell.failed.sum()))
    return pd.DataFrame(rows, columns=[*CELL, "value", "se", "low", "high", "used", "failed"])


def _standardized(cells: pd.DataFrame, suffix: str) -> pd.DataFrame:
    chosen = cells[cells.method.str.endswith(suffix) & cells.target.str.startswith("F=")]
    return chosen.assign(
        statistic=chosen.statistic + "_standardized", method=chosen.method.str.removesuffix(suffix)
    )


def judge(regional: pd.DataFrame, at_site: pd.DataFrame) -> Ledger:
    """Compare the report's printed cells with ours.

    Parameters
    ----------
    regional : DataFrame
        From `over_sets`, for Table 6.1.
    at_site : DataFrame
        Scores from `simulate`, for Table 6.2.

    Returns
    -------
    Ledger
        A verdict on every printed cell.
    """
    ledger = Ledger("tcev")
    cells = pd.concat([regional, _standardized(regional, " / sample mean")]).astype({"n": str})
    printed = ledger.cells.query("table == '6.1'")[[*CELL, "printed"]].astype({"printed": float})
    cells = cells.merge(printed, how="left")
    regions = cells.used + cells.failed
    reach = (cells.high - cells.value).where(cells.printed > cells.value, cells.value - cells.low)
    cells["margin"] = reach * np.sqrt(1 + _PAPER_REGIONS / regions)
    cells["sigma"] = cells.se * np.sqrt(1 + regions / _PAPER_REGIONS)
    cells["skip"] = np.where(regions < 5 * _PAPER_REGIONS, TOO_SHORT, "")
    cells["remark"] = "judged by the 99% range of resampled sets of 100 regions"
    ledger.add(SOURCE, cells.assign(table="6.1"))
    ledger.add(SOURCE, monte_carlo(at_site, _PAPER_SERIES).assign(table="6.2"))
    ledger.imitate(
        SOURCE,
        _standardized(regional, " / fitted mean").assign(table="6.1"),
        "divided by the fitted mean, not the sample mean that the text names (inferred)",
    )
    ledger.conjecture(
        "method == 'POME' and target == 'Lambda'",
        "the iteration started near the truth and stopped early",
    )
    return ledger
