"""A region's gauges, however they are given: their records, or only their L-moment ratios."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._numerics import Array
from .._text import listing
from ..errors import InputError, warn
from ..estimators.statistics import site_l_moments
from ..fitting.change import require_one_river
from ..fitting.series import FloodSeries, flood_series, labelled_by_pandas, require_measured

RATIOS = ["t", "t3", "t4", "t5"]
_SUMMARY = ["n", "mean", *RATIOS[:3]]
_FEWEST_SHARED_YEARS = 10
_NOT_GAUGES = {  # the first that is found tells what kind of table it is
    "mean": "A table of ratios needs columns named exactly n, mean, t, t3 and t4.",
    **dict.fromkeys(["site", "station", "site no"], "Give this table to floodlib.read_records."),
    **dict.fromkeys(["year", "water year", "wy", "yr", "date"], "Use table.set_index({!r})."),
}


def is_batch(given: Any) -> bool:
    """Tell whether these are several regions, each an array of sites and years."""
    depth = 0
    while isinstance(given, list | tuple) and given:
        given, depth = given[0], depth + 1
    return depth + (given.ndim if isinstance(given, np.ndarray) else 0) == 3


def by_site(given: Any) -> tuple[dict[Any, FloodSeries], Array]:
    """Return each site's checked floods, and all of them in an array that is padded with NaN.

    A batch of regions gives only the array, of shape (regions, sites, years).
    """
    given = labelled_by_pandas(given)
    unnamed = not isinstance(given, pd.DataFrame | Mapping)
    if isinstance(given, list | tuple) and not is_batch(given) and not any(map(np.isscalar, given)):
        given = dict(enumerate(given))
    if isinstance(given, pd.DataFrame | Mapping):
        refuse_other_columns(given)
        sites = {name: flood_series(q, f"Site {name!r}", gaps=True) for name, q in given.items()}
        _check_histories(sites)
        x = np.full((len(sites), max((s.flows.size for s in sites.values()), default=0)), np.nan)
        for row, series in zip(x, sites.values(), strict=True):
            row[: series.flows.size] = series.flows
    else:
        x = flood_series(given, gaps=True, batch=True).flows
        rows = enumerate(x if x.ndim == 2 else ())
        sites = {i: flood_series(row, f"Site {i}", gaps=True) for i, row in rows}
    if x.ndim not in (2, 3) or not x.size:
        raise InputError(
            f"flows has shape {x.shape}. Give a table with one column a site, or an array of "
            "shape (sites, years); for one site use floodlib.fit."
        )
    units = {series.known.unit: name for name, series in sites.items() if series.known.unit}
    if len(units) > 1:
        mixed = listing(f"{unit} at {name}" for unit, name in units.items())
        raise InputError(f"The sites' units differ: {mixed}. Convert them to one.")
    as_years = all(str(name).isdecimal() and 1800 < int(name) < 2100 for name in sites)
    if sites and (as_years or (unnamed and len(x) > x.shape[1])):
        warn(
            f"This is taken as {len(x)} sites of up to {x.shape[1]} years. If it is the other"
            " way round, transpose it with .T."
        )
    return sites, x


def _check_histories(sites: dict[Any, FloodSeries]) -> None:
    """Refuse bounds and divided rivers, naming each such site; warn of incomplete years."""
    refusals = {}
    for name, series in sites.items():
        warn(*(f"Site {name!r}: {said}" for said in series.known.about_missing_days(series.times)))
        try:
            require_one_river(series)
            require_measured(series, "a regional analysis")
        except InputError as error:
            refusals[name] = f"Site {name!r}: {error}"
    if refusals:
        first, *others = refusals
        more = f" These sites need such a choice too: {listing(others, 100)}." if others else ""
        raise InputError(refusals[first] + more)


def refuse_other_columns(given: Any) -> None:
    """Refuse a table that has columns other than gauges, or two gauges of one name."""
    columns = {str(name).strip().lower().replace("_", " "): name for name in given}
    if word := next((word for word in _NOT_GAUGES if word in columns), None):
        name = columns[word]
        raise InputError(f"Column {name!r} is not a gauge. {_NOT_GAUGES[word].format(name)}")
    if isinstance(given, pd.DataFrame):
        if len(twice := given.columns[given.columns.duplicated()]):
            raise InputError(f"Two columns are named {twice[0]!r}. Give each site its own name.")
        for name, column in given.select_dtypes("number").items():
            if len(column) > 5 and np.mean(np.diff(column.astype(float)) == 1) > 0.8:
                raise InputError(
                    f"Column {name!r} counts the rows or the years, and is not a gauge. Use"
                    f" table.set_index({name!r})."
                )


def check_sites(names: list[Any], regions: Array, fewest_years: int) -> None:
    """Refuse a site, in any of these regions, that is too short, constant or below zero."""

    def refuse(bad: Array, problem: str) -> None:
        if bad.any():
            raise InputError(f"Site {names[np.argwhere(bad)[0, 1]]!r} {problem}")

    if (bad := regions < 0).any():
        refuse(bad, f"has the flow {regions[bad][0]:g}. Use NaN for a missing year.")
    years = np.count_nonzero(~np.isnan(regions), axis=-1)
    refuse(years < fewest_years, f"has under {fewest_years} years. Leave it out.")
    constant = np.nanmin(regions, axis=-1) == np.nanmax(regions, axis=-1)
    refuse(constant, "has all its flows equal. Leave it out.")


def regional_ratios(n: Array, ratios: Array) -> Array:
    """Average the ratios over the sites, which are on the last axis, weighting by record length."""
    return (ratios * n).sum(axis=-1) / n.sum(axis=-1)


def dispersions(n: Array, ratios: Array) -> Array:
    """Return V1, V2 and V3, which measure how far the sites' ratios lie from the region's."""
    a, b, c = ratios[:3] - regional_ratios(n, ratios[:3])[..., None]
    first, second, third = regional_ratios(n, np.array([a * a, np.hypot(a, b), np.hypot(b, c)]))
    return np.array([np.sqrt(first), second, third])


@dataclass(frozen=True)
class Gauges:
    """One region's gauges, with their L-moment ratios."""

    table: pd.DataFrame  # by site: n, mean and the RATIOS
    records: dict[Any, FloodSeries]  # empty if only the table was given
    by_year: pd.DataFrame | None = None  # a column a site, if the floods' years are known

    def __post_init__(self) -> None:
        if len(self.table) < 2:
            raise InputError("A region needs at least 2 sites, got 1. For one, use floodlib.fit.")

    @classmethod
    def of(cls, given: Any, fewest_years: int = 4) -> "Gauges":
        given = labelled_by_pandas(given)
        if isinstance(given, pd.DataFrame) and set(_SUMMARY) <= set(given):
            return cls(_summary(given, fewest_years), {})
        sites, x = by_site(given)
        if x.ndim != 2:
            raise InputError(f"Give one region, not a batch of shape {x.shape}.")
        check_sites(list(sites), x[None], fewest_years)
        n, mean, ratios = site_l_moments(x)
        columns = {"n": n, "mean": mean} | dict(zip(RATIOS, ratios, strict=True))
        table = pd.DataFrame(columns, pd.Index(list(sites), name="site", tupleize_cols=False))
        if isinstance(given, pd.DataFrame | np.ndarray):
            rows = given.astype(float) if isinstance(given, pd.DataFrame) else x.T
            return cls(table, sites, pd.DataFrame(rows))
        dated = [pd.Series(s.flows, s.times) for s in sites.values() if s.dated]
        yearly = [q for q in dated if q.index.is_unique and not (q.index % 1).any()]
        return cls(table, sites, pd.concat(yearly, axis=1) if len(yearly) == len(sites) else None)

    @property
    def n(self) -> Array:
        return self.table.n.to_numpy()

    @property
    def ratios(self) -> Array:
        return self.table[RATIOS].to_numpy().T

    def correlation(self) -> float | None:
        """Average, over pairs of sites, the correlation of their shared years' normal scores."""
        if self.by_year is None:
            return None
        by_ranks = self.by_year.corr("spearman", _FEWEST_SHARED_YEARS).to_numpy()
        pairs = by_ranks[np.triu_indices(len(by_ranks), 1)]
        pairs = pairs[~np.isnan(pairs)]
        return float(np.mean(2 * np.sin(np.pi * pairs / 6))) if pairs.size else None


def _summary(given: pd.DataFrame, fewest_years: int) -> pd.DataFrame:
    given = given.set_index("site") if "site" in given else given.rename_axis("site")
    if len(twice := given.index[given.index.duplicated()]):
        raise InputError(f"Site {twice[0]!r} has two rows. Keep one.")
    table = given.reindex(columns=["n", "mean", *RATIOS])
    table = table.apply(lambda column: _checks.numbers(column, column.name))
    long_enough = (table.n >= fewest_years) & (table.n % 1 == 0)
    for name, sound, rule in (
        ("n", long_enough, f"a whole number from {fewest_years}"),
        ("mean", table["mean"].between(0, np.inf, "neither"), "above zero"),
        ("t", table.t.between(0, 1, "right"), "between 0 and 1, as the L-CV is"),
        *((ratio, table[ratio].abs() <= 1.5, "an L-moment ratio") for ratio in RATIOS[1:3]),
    ):
        if not sound.all():
            site, value = sound.idxmin(), table[name][sound.idxmin()]
            raise InputError(f"Site {site!r} has {name} = {value:g}. It must be {rule}.")
    return table.astype({"n": int})
