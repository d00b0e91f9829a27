"""A variation's results, as a picture, in words and in tables."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from .._text import as_markdown, counted, listing
from ..plots import curves
from .variation import MOST_FAILURES, SITUATION, Scored, errors_allowed, jackknife

_SCORES = {"rmse": "relative RMSE", "bias": "relative bias", "mse": "relative MSE"}
_HEADINGS = {"population": "Population", "n": "Years", "target": "Flood", "method": "Method"}


def _efficiencies(scores: Scored, baseline: str) -> pd.DataFrame:
    own = scores.table.reset_index()
    base = own[SITUATION].merge(own[own.method == baseline], how="left")["index"]
    return scores.table.assign(
        value=(own.value[base].to_numpy() / own.value) ** 2,
        se=jackknife((scores.without[base] / scores.without) ** 2),
    )


def figure(paper: Scored, mine: Scored, score: str, x: str, baseline: str | None) -> Figure:
    """Draw the paper's panels and then the reader's, with a line for each method."""
    designs, ylabel = {"The paper": paper, "Yours": mine}, _SCORES.get(score, score)
    tables = {name: each.table for name, each in designs.items()}
    if score == "rmse" and baseline and all(baseline in set(t.method) for t in tables.values()):
        tables = {name: _efficiencies(each, baseline) for name, each in designs.items()}
        ylabel = f"efficiency against {baseline.lower()}"
    rows = pd.concat(tables, names=["design"]).reset_index("design")
    xlabel = None
    if x not in ("n", "T") and rows.setting.notna().any():
        settings = rows.setting.dropna().drop_duplicates()
        level = rows[rows.setting.isna()].drop(columns="setting").merge(settings, how="cross")
        rows = pd.concat([rows.dropna(subset="setting"), level]).assign(method=lambda t: t.family)
        rows, x, xlabel = rows.sort_values("design", kind="stable"), "setting", x
    elif x != "T":
        x = "n"
    details = {"n": "n=" + rows.n.astype(str), "T": rows.target}
    first, *rest = (text for axis, text in details.items() if axis != x)
    rows["panel"] = rows.design + ": " + rows.population + "\n" + first
    for text in rest:
        rows["panel"] += ", " + text
    log = "x" if x != "setting" or rows.setting.min() > 0 else ""
    if rows.value.min() > 0 and rows.value.max() > 5 * rows.value.min():
        log += "y"
    return curves(
        rows, x, ylabel[0].upper() + ylabel[1:], panel="panel", xlabel=xlabel, log=log, sharey=True
    )


def _where(some: pd.DataFrame, rows: pd.DataFrame) -> str:
    """Name the populations, lengths and floods to which some of a method's rows are confined."""
    places = []
    for column, words in [("population", "on {}"), ("n", "with {} years"), ("target", "at {}")]:
        if some[column].nunique() < rows[column].nunique():
            places.append(words.format(" or ".join(map(str, some[column].unique()))))
    return as_markdown("".join(f", {place}" for place in places))


def _movements(rows: pd.DataFrame, score: str) -> Iterator[str]:
    for word, some in [
        ("higher", rows.query("difference > 0")),
        ("lower", rows.query("difference < 0")),
    ]:
        if len(some := some[some.moved]):
            sizes = some.difference.abs()
            form = "{:.3f}" if score == "bias" else "{:.1%}"
            sizes = sizes if score == "bias" else sizes / some.paper
            span = " to ".join(dict.fromkeys(map(form.format, [sizes.min(), sizes.max()])))
            yield f"{word} in {len(some)} of {len(rows)} (by {span}{_where(some, rows)})"


def what_moved(table: pd.DataFrame, paper: Scored, score: str) -> str:
    changed, words = int((table.difference != 0).sum()), _SCORES.get(score, score)
    lines = [
        f"**What moved.** Your variation changes {counted(changed, 'score')}, and"
        f" **{table.moved.sum()}** by more than chance. To count, a difference must be over"
        f" {errors_allowed(changed):.1f} times its paired standard error, a bar that rises with the"
        " number of scores.\n"
    ]
    for name, rows in table.groupby("family", sort=False):
        movements = ", and ".join(_movements(rows, score))
        said = f"its {words} is {movements}" if movements else "no difference beyond chance"
        if (rows.difference == 0).all():
            said = "unchanged"
        if rows.value.isna().all():
            said = "no score"
        if name not in set(paper.table.family):
            said = f"new. Against the paper's winner, {said}"
        if (failed := rows.failed.max()) >= 0.01:
            said += (
                f". It has no fit for up to {failed:.0%} of the records, and is scored on the rest"
            )
        if failed > MOST_FAILURES:
            said += ". That is so many that it ranks behind any method that seldom fails"
        lines.append(f"- {as_markdown(name)}: {said}.")
    return "\n".join(lines)


def who_wins(table: pd.DataFrame) -> str:
    counts = table.outcome.value_counts(sort=False)
    said = listing(f"**{outcome}** in {count}" for outcome, count in counts.items())
    return f"**Who wins.** Of your {counted(len(table), 'situation')}, the paper's winner {said}."


def winners_table(table: pd.DataFrame) -> pd.DataFrame:
    names = {
        "paper": "The paper's winner, with any ties",
        "mine": "Yours, with any ties",
        "outcome": "The paper's winner now",
    }
    return table.astype(str).rename(columns=_HEADINGS | names)


def differences_table(table: pd.DataFrame) -> pd.DataFrame:
    shown = table.assign(moved=table.moved.map({True: "yes", False: "no"}))
    names = {
        "value": "Yours",
        "paper": "Reference",
        "difference": "Difference",
        "paired_se": "Paired standard error",
        "moved": "Beyond chance?",
        "failed": "Share with no fit",
        "compared_with": "Reference, if not the same case in the paper's design",
    }
    return shown[[*_HEADINGS, *names]].rename(columns=_HEADINGS | names)
