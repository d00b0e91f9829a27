"""The verdicts on the cells of Landwehr, Matalas & Wallis (1979)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._numerics import Array
from ..distributions import Gumbel
from ..errors import unwarned
from ..estimators.statistics import mean_std_skew
from .ledger import Ledger, monte_carlo

__all__ = ["PINS", "SOURCE", "judge", "sample_skew_and_kurtosis"]

SOURCE = "landwehr-1979-wakeby"
PINS = "it pins a reconstructed population, so its match is not counted"
_PINNING = "table in ('3', '4', '5') or statistic == 'quantile' or printed == '63.74'"
_PAPER_REPLICATES = 20_000


def sample_skew_and_kurtosis(x: Array) -> Array:
    """Compute each sample's skew and kurtosis, with divisor n.

    Parameters
    ----------
    x : ndarray
        Annual maxima, one sample a row.

    Returns
    -------
    ndarray
        A row for each sample: its skew, then its kurtosis.
    """
    mean, std, skew = mean_std_skew(x, ddof=0)
    return np.c_[skew, np.square(np.square((x.T - mean) / std)).mean(axis=0)]


def judge(scores: pd.DataFrame, sample_moments: pd.DataFrame) -> Ledger:
    """Compare the paper's printed cells with ours.

    Table 10's WA-PWM is our "WA-PWM unbiased", as the paper's text says.

    The populations are reconstructed, and were accepted because they give Tables 3 to 5, the true
    quantiles and WA-1's kurtosis. A match in those cells is therefore "not-compared", with the
    cause `PINS`. A miss in them stays "unexplained".

    Parameters
    ----------
    scores : DataFrame
        The five methods' scores, from `simulate`.
    sample_moments : DataFrame
        Scores that include the "bias" of the sample "kurtosis".

    Returns
    -------
    Ledger
        A verdict on every printed cell.
    """
    lognormal = scores.population == "LN-1"
    scores = scores[~(lognormal & (scores.method == "WA-PWM"))].copy()
    scores.loc[lognormal & (scores.method == "WA-PWM unbiased"), "method"] = "WA-PWM"
    remark = np.where(scores.method.str.endswith("MoM"), "; divisor n, chosen by the match", "")
    remark = np.where(scores.method == "WA-PWM", "; the algorithm was chosen by the match", remark)
    scores["remark"] = np.char.add("the population is reconstructed", remark)
    truths = scores.drop_duplicates(["population", "target"])
    kurtosis = sample_moments.query("statistic == 'bias' and target == 'kurtosis'")
    kurtosis = kurtosis.assign(method="", target="lambda")
    averages = kurtosis.assign(
        statistic="mean_sample_kurtosis", value=kurtosis.truth + kurtosis.value
    )
    gumbel = pd.DataFrame({"statistic": ["skew", "kurtosis"], "target": ["gamma", "lambda"]})

    ledger = Ledger("wakeby")
    ledger.add(SOURCE, monte_carlo(scores, _PAPER_REPLICATES))
    with unwarned():  # the paper prints these for only some of its populations
        for statistic, rows in (("quantile", truths), ("kurtosis", kurtosis)):
            exact = rows[["population", "target"]].assign(statistic=statistic, value=rows.truth)
            ledger.add(SOURCE, exact)
        ledger.add(SOURCE, monte_carlo(averages, _PAPER_REPLICATES))
    ledger.add(SOURCE, gumbel.assign(population="Gumbel", value=np.array(Gumbel().moments()[2:])))
    pinning = ledger.recomputed().query(f"verdict == 'agrees' and ({_PINNING})")
    ledger.add(SOURCE, pinning.assign(skip=PINS))
    for cell in (
        "table == '10' and method == 'LN-MoM' and target == 'F=0.95'",
        "table == '8' and method == 'LN-MoM' and statistic == 'bias' and target == 'F=0.9'",
        "table == '7' and method == 'G-MxL' and statistic == 'mse' and target == 'F=0.999'",
    ):
        ledger.conjecture(cell, "a misprint or an OCR slip")
    return ledger
