"""`fit_region`: one TCEV pair for several gauges."""

from collections.abc import Mapping
from functools import partial
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._numerics import Array
from ..errors import FitError, InputError, warn
from ..estimators import tcev
from ..estimators.estimate import Estimate, in_chunks
from .observed import Observed
from .recipe import Recipe
from .result import RETURN_PERIODS, Fit
from .samples import as_maxima

_FEWEST_YEARS = 3
_FEW_STATION_YEARS = 300


class RegionalFit:
    """The regional pair `theta` and `Lambda`, and in `sites` each gauge's `Fit`, by name.

    A site's interval takes the pair as known, and so is too narrow for a small region.
    """

    def __init__(self, sites: dict[Any, Fit], notes: tuple[str, ...]) -> None:
        self.sites, self.notes = sites, notes
        first = next(iter(sites.values()))
        self.method = first.method
        self.theta, self.Lambda = float(first.model.theta), float(first.model.Lambda)

    def floods(self, return_periods: Any = RETURN_PERIODS) -> pd.DataFrame:
        """The T-year floods: one row a site, one column a return period."""
        periods = np.ravel(return_periods)
        return pd.DataFrame(
            [fit.return_level(periods) for fit in self.sites.values()],
            index=pd.Index(list(self.sites), name="site"),
            columns=pd.Index(periods, name="return_period"),
        )

    def _summary(self) -> str:
        years = sum(fit.n for fit in self.sites.values())
        title = (
            f"TCEV by {self.method}, fitted to {len(self.sites)} sites and {years} station-years: "
            f"theta = {self.theta:.4g}, Lambda = {self.Lambda:.4g}."
        )
        return " ".join([title, *self.notes])

    def __repr__(self) -> str:
        return f"{self._summary()}\n{self.floods().to_string(float_format='{:.5g}'.format)}"

    def _repr_html_(self) -> str:
        table = self.floods().to_html(
            float_format="{:.5g}".format, classes="tex2jax_ignore mathjax_ignore"
        )
        return f"<p>{escape(self._summary())}</p>{table}"


def fit_region(flows: Any, method: str | None = None, **options: Any) -> Any:
    """Fit a TCEV to several gauges that share the pair (theta, Lambda).

    Parameters
    ----------
    flows : DataFrame, mapping or array
        Annual maxima: a DataFrame with one column a site, a mapping from site names to
        their records, or an array of shape (sites, years). NaN marks a year without a
        value, so records may differ in length. An array (regions, sites, years) is a batch.
    method : "mle" (the default) or "ent"
    **options
        `shape=(theta, Lambda)` fixes the pair; "ent" takes `constraint` and `root`.

    Returns
    -------
    A `RegionalFit`; for a batch, a `Fit` of shape (regions, sites).
    """
    tcev.FAMILY.method(method).check_options(options)
    recipe = Recipe.of(tcev.FAMILY, method, options)
    method = recipe.method.name
    names, x = _by_site(flows)
    regions = x.reshape(-1, *x.shape[-2:])
    _check_sites(names, regions)
    estimator = partial(tcev.regional_ent if method == "ent" else tcev.regional_mle, **options)
    estimate = in_chunks(estimator, regions, regions[0].size)
    if x.ndim == 3:
        return Fit(estimate, recipe, (~np.isnan(x)).sum(axis=-1))
    if not estimate.stage.all():
        remedy = "method 'mle'" if method == "ent" else "more sites, or 'gev' at each site"
        raise FitError(f"This region has no TCEV fit: {recipe.method.no_solution}. Try {remedy}.")
    return _regional_fit(names, x, estimate.map(np.ravel), recipe)


def _by_site(flows: Any) -> tuple[list[Any], Array]:
    if isinstance(flows, list | tuple) and flows and np.ndim(flows[0]) == 1:
        flows = dict(enumerate(flows))
    if isinstance(flows, pd.DataFrame | Mapping):
        names, records = [], []
        for name, record in flows.items():
            if str(name).strip().lower().replace("_", " ") in ("year", "water year", "date"):
                raise InputError(f"Column {name!r} is not a gauge. Use table.set_index({name!r}).")
            if name in names:
                raise InputError(f"Two columns are named {name!r}. Give each site its own name.")
            names.append(name)
            records.append(
                _checks.numbers(as_maxima(record), f"The flows of site {name!r}").ravel()
            )
        x = np.full((len(names), max(map(len, records), default=0)), np.nan)
        for row, record in zip(x, records, strict=True):
            row[: len(record)] = record
    else:
        x = _checks.numbers(flows, "flows")
        names = list(range(x.shape[-2])) if x.ndim > 1 else []
    if x.ndim not in (2, 3) or not x.size:
        raise InputError(
            f"flows has shape {x.shape}. Give a table with one column a site, or an array of "
            "shape (sites, years); for one site use fit(flows, 'tcev')."
        )
    return names, x


def _check_sites(names: list[Any], regions: Array) -> None:
    def refuse(bad: Array, problem: str) -> None:
        if bad.any():
            raise InputError(f"Site {names[np.argwhere(bad)[0, 1]]!r} {problem}")

    bad = np.isinf(regions) | (regions < 0)
    if bad.any():
        refuse(bad, f"has the flow {regions[bad][0]:g}. Use NaN for a missing year.")
    refuse(
        (~np.isnan(regions)).sum(axis=-1) < _FEWEST_YEARS,
        f"has under {_FEWEST_YEARS} years. Leave it out.",
    )
    refuse(
        np.nanmin(regions, axis=-1) == np.nanmax(regions, axis=-1),
        "has all its flows equal. Leave it out.",
    )


def _regional_fit(names: list[Any], x: Array, estimate: Estimate, recipe: Recipe) -> RegionalFit:
    pair = (float(estimate.model.theta[0]), float(estimate.model.Lambda[0]))
    at_site = Recipe.of(recipe.family, recipe.method.name, {"shape": pair})
    sites = {}
    for i, name in enumerate(names):
        record = x[i][~np.isnan(x[i])]
        site = Estimate(estimate.model._map(partial(np.take, indices=i)), estimate.stage[i])
        sites[name] = Fit(site, at_site, record.size, Observed.of(record, None))
    notes = []
    years = np.count_nonzero(~np.isnan(x))
    pair_is_fitted = recipe.options.get("shape") is None
    if pair_is_fitted and years < _FEW_STATION_YEARS:
        notes.append(f"{years} station-years are few for the regional pair; treat it as rough.")
        warn(notes[0])
    if pair_is_fitted and recipe.method.name == "ent":
        root = tcev.chosen_root(recipe.options)
        notes.append(f"This is the root of {root} Lambda of the entropy equations.")
    return RegionalFit(sites, tuple(notes))
