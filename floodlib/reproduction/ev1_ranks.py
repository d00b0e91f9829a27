"""Seth & Goel's rankings of the methods, and the rule that judges a printed rank.

One method is *clearly* better than another if its lead, over independent runs of the report's
size, is more than four standard deviations of that lead. A printed rank agrees if it leaves room
for all the methods that are clearly better, and all that are clearly worse.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .._numerics import Array
from .ledger import STANDARD_ERRORS, TOO_SHORT

__all__ = ["ranks"]

_FIVE = ["MLE", "MOM", "PWM", "ENT", "LEAS"]
_RULE = "a rank may swap with any that is within Monte Carlo error"


def _ranks(badness: Array) -> Array:
    """Rank along the last axis, from 1. A tie goes to the method that the report lists first."""
    return badness.round(12).argsort(kind="stable").argsort() + 1


def _contests(runs: pd.DataFrame) -> Iterator[tuple[tuple[str, str, str], pd.DataFrame]]:
    """Yield each ranking's (statistic, size, target), and its scores by run and method."""
    badness = runs.value.abs().where(runs.statistic != "efficiency", -runs.value)
    wide = runs.assign(badness=badness).pivot(
        index=["statistic", "target", "n", "run"], columns="method", values="badness"
    )[list(runs.method.unique())]
    for (statistic, target, n), table in wide.groupby(level=[0, 1, 2]):
        yield (statistic, str(n), target), table

    # The summaries leave out n = 10, and some methods. We take them to be mean ranks.
    longer = wide.query("n > 10").rename(lambda t: "quantiles" if "F=" in t else t, level="target")
    for (statistic, target), table in longer.groupby(level=[0, 1]):
        methods = {"a": _FIVE, "b": _FIVE, "quantiles": _FIVE[:4]}.get(target, table.columns)
        yield (statistic, "all", target), table[methods].rank(axis=1).groupby("run").mean()


def ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Rank the methods on the runs' mean, as Seth & Goel did on their one run.

    Parameters
    ----------
    runs : DataFrame
        Results of `ev1.seth_goel_run`, with a column `run`.

    Returns
    -------
    DataFrame
        Each rank as `value`, with the `best` and `worst` rank that would agree.
    """
    count, rows = runs.run.nunique(), []
    for (statistic, n, target), table in _contests(runs):
        badness = table.to_numpy()
        leads = badness[:, None, :] - badness[:, :, None]  # of each row's method over each column's
        noise = leads.std(axis=0, ddof=count > 1) * np.sqrt(1 + 1 / count)
        clear = leads.mean(axis=0) > STANDARD_ERRORS * noise + 1e-12
        bounds = 1 + clear.sum(axis=0), len(clear) - clear.sum(axis=1)
        for method, *row in zip(table, _ranks(badness.mean(axis=0)), *bounds, strict=True):
            remark = "any rank would pass" if row[1:] == [1, len(clear)] else _RULE
            rows.append((f"rank_{statistic}", method, "independent", n, target, *row, remark))
    keys = ["statistic", "method", "population", "n", "target"]
    return pd.DataFrame(rows, columns=[*keys, "value", "best", "worst", "remark"]).assign(
        text=lambda t: t.value.astype(str),
        margin=lambda t: np.maximum(t.value - t.best, t.worst - t.value),
        skip=TOO_SHORT if count < 10 else "",
    )
