"""Bulletin 17C in `floodlib fit`: its flags, and what it adds to the JSON."""

import argparse
import re
from contextlib import suppress
from typing import Any

from .._files import user_path
from ..errors import InputError
from ..fitting.censored.years import threshold_spans

_FLAGS = (
    "regional_skew", "regional_skew_mse", "skew", "weighting", "low_outliers", "historic",
    "no_historic", "interval", "perception", "record_plot",
)  # fmt: skip


def add_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("Bulletin 17C, which is the default").add_argument
    several: dict[str, Any] = {"action": "extend", "nargs": "+"}
    add("--regional-skew", type=float, metavar="G")
    add("--regional-skew-mse", type=float, metavar="MSE", help="its mean squared error")
    add("--skew", help="weighted (the default with a regional skew), station or regional")
    add("--weighting", help="inv (the default) or hwn")
    add("--low-outliers", metavar="FLOW", help="mgbt (the default), none, or a flow")
    add("--historic", **several, metavar="YEAR=FLOW", help="as 1897=25000 or 1864=41000:60000")
    add("--no-historic", action="store_true", default=None, help="leave out the file's own")
    add("--interval", **several, metavar="YEAR=LOW:HIGH", help="a gauged year, as 1975=0:1200")
    add("--perception", **several, metavar="YEARS=FLOW", help="a threshold, as 1890-1929=18000")
    add("--record-plot", type=user_path, metavar="FILE", help="draw the record and its thresholds")


def flags_given(given: argparse.Namespace) -> list[str]:
    return [f"--{name.replace('_', '-')}" for name in _FLAGS if getattr(given, name) is not None]


def _parsed(text: str, flag: str, example: str) -> tuple[int, int, list[float]]:
    """The first and last years, and the one or two flows."""
    found = re.fullmatch(r"(-?\d+)(?:-(-?\d+))?=([^:]+)(?::([^:]+))?", text.strip())
    if found and (found[2] is None or flag == "perception"):
        with suppress(ValueError):
            flows = [float(q) for q in found.groups()[2:] if q]
            return int(found[1]), int(found[2] or found[1]), flows
    raise InputError(f"--{flag} {text} cannot be read. Write it like {example}.")


def _floods(texts: list[str], flag: str, example: str) -> dict[int, list[float]]:
    floods: dict[int, list[float]] = {}
    for year, _, flows in (_parsed(text, flag, example) for text in texts):
        if floods.setdefault(year, flows) is not flows:
            raise InputError(f"--{flag} gives the year {year} twice. Give it once.")
    return floods


def options(given: argparse.Namespace, own_historic: dict[int, Any]) -> dict[str, Any]:
    """For `fit_bulletin17c`. Historic floods add to the file's own."""
    low: Any = given.low_outliers or "mgbt"
    with suppress(ValueError):
        low = float(low)
    spans = (_parsed(text, "perception", "1890-1929=18000") for text in given.perception or ())
    historic = _floods(given.historic or [], "historic", "1897=25000 or 1864=41000:60000")
    assumed = not (given.perception or historic or given.no_historic)
    return {
        "historic": None if assumed else ({} if given.no_historic else own_historic) | historic,
        "intervals": _floods(given.interval or [], "interval", "1975=0:1200"),
        "thresholds": "assumed" if assumed else [(a, b, *flows) for a, b, flows in spans],
        "zeros": "conditional" if given.method is None else "censored",
        "regional_skew": given.regional_skew,
        "regional_skew_mse": given.regional_skew_mse,
        "skew": given.skew,
        "weighting": given.weighting or "inv",
        "low_outliers": low,
    }


def report(fit: Any) -> dict[str, Any]:
    """What `--json` adds."""
    years = fit.years.reset_index()
    return {
        "low_outlier_threshold": fit.low_outlier_threshold,
        "low_outliers": int(years.low_outlier.sum()),
        "skew": fit._skew.name,
        "station_skew": fit.station_skew,
        "station_skew_mse": fit.station_skew_mse,
        "thresholds": [
            {"first": first, "last": last, "low": low}
            for first, last, low in threshold_spans(fit.years.threshold[fit.years.threshold > 0])
        ],
        "floods_not_taken_as_measured": [
            {"year": row.water_year, "kind": "low outlier" if row.low_outlier else row.kind}
            | {"low": row.low, "high": row.high if row.high < float("inf") else None}
            for row in years.itertuples()
            if row.kind != "unnoticed" and (row.kind != "measured" or row.low_outlier)
        ],
    }
