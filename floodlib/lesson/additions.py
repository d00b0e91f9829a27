"""The scores of whatever a reader has added to a paper's own design."""

import pandas as pd
from matplotlib.figure import Figure

from ..plots import curves
from ..reproduction.designs import Design
from ..reproduction.ledger import over_runs

_RIVALS = 6  # of the paper's methods, to draw beside the reader's


def _averaged(scores: pd.DataFrame) -> pd.DataFrame:
    return over_runs(scores) if "run" in scores else scores


def table(scores: pd.DataFrame, design: Design) -> pd.DataFrame:
    return _averaged(scores[~design.holds(scores)])


def figure(scores: pd.DataFrame, design: Design) -> Figure:
    """Draw the error of one flood, on each population that has something added."""
    added = scores[~design.holds(scores)]
    target = added.target.iloc[added.truth.argmax()]
    statistic = "rmse" if "rmse" in set(scores.statistic) else "mse"
    shown = scores[
        (scores.target == target)
        & (scores.statistic == statistic)
        & scores.population.isin(added.population)
        & ~scores.method.isin(design.methods[_RIVALS:])
    ]
    label = f"{statistic.upper()} at {target}"
    return curves(_averaged(shown), "n", label, panel="population", log="xy")
