"""The regional TCEV: the sites share the pair (theta, Lambda), and differ in location and scale."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .._numerics import Array
from ..errors import FitError, InputError, warn
from ..estimators import tcev
from ..estimators.estimate import Estimate, in_chunks
from ..fitting.estimator import Estimator
from ..fitting.limits import l_moments
from ..fitting.limits.request import Request
from ..fitting.result import Fit
from ..fitting.series import FloodSeries
from .gauges import Gauges, by_site, check_sites
from .result import SiteFits
from .screening import Screen, screen_gauges

_FEWEST_YEARS = 3
_FEW_STATION_YEARS = 300
_MOST_NEIGHBOURS = 19  # more would slow a site's limits, and hardly narrow them


class _SiteFit(Fit):
    """One site's fit, whose simulated limits allow for the error of the regional pair."""

    neighbours: list[Array]

    def _limits_by(self, method: str, request: Request) -> Array:
        if method != "simulation":
            warn(f"Limits by {method!r} take the regional pair as known, and are too narrow.")
            return super()._limits_by(method, request)
        series = self._series_for("An interval")
        return l_moments.limits(self.model, self._estimator, series, request, self.neighbours)


class RegionalFit(SiteFits):
    """Made by `fit_region` for the TCEV: one regional pair, and a fit at each site.

    Attributes
    ----------
    theta, Lambda : float
        The regional pair.
    sites : dict of Fit
        Each gauge's fit, by name. Its `interval` allows for the error of a fitted pair, and takes
        the gauges as independent.
    screen : Screen or None
        What `screen_region` finds in these gauges; None if the pair was given, or if the records
        are too few or too short to screen.
    notes : tuple of str
        What to keep in mind about the pair.
    """

    def __init__(
        self,
        estimate: Estimate,
        estimator: Estimator,
        sites: dict[Any, FloodSeries],
        notes: list[str],
    ) -> None:
        self.method = estimator.method.name
        self.theta, self.Lambda = float(estimate.model.theta[0]), float(estimate.model.Lambda[0])
        at_site = Estimator.of(tcev.FAMILY, self.method, {"shape": (self.theta, self.Lambda)})
        pair_is_fitted, self.sites = estimator.options.get("shape") is None, {}
        for i, (name, series) in enumerate(sites.items()):
            its_own = estimate.map(partial(np.take, indices=i))
            site = (_SiteFit if pair_is_fitted else Fit)(
                its_own, at_site, series.flows.size, series
            )
            if isinstance(site, _SiteFit):
                others = [s.flows for s in sites.values() if s is not series and s.flows.size > 3]
                site.neighbours = sorted(others, key=len, reverse=True)[:_MOST_NEIGHBOURS]
            self.sites[name] = site
        years = sum(fit.n for fit in self.sites.values())
        if pair_is_fitted and years < _FEW_STATION_YEARS:
            notes.append(f"{years} station-years are few for the regional pair; treat it as rough.")
        self.screen: Screen | None = None
        if pair_is_fitted:
            with suppress(InputError):
                self.screen = screen_gauges(Gauges.of(sites), 500, np.random.default_rng(1))
                notes += [*self.screen.notes, *_heterogeneity(self.screen)]
        warn(*notes)
        if pair_is_fitted and self.method == "ent":
            root = tcev.chosen_root(estimator.options)
            notes.append(f"This is the root of {root} Lambda of the entropy equations.")
        self.notes = tuple(notes)

    def __getattr__(self, name: str) -> Any:
        advice = " For a growth curve, give fit_region a distribution=, such as 'gev'."
        raise AttributeError(f"A regional TCEV has no {name!r}.{advice}")

    def _summary(self) -> list[str]:
        pair = f"theta = {self.theta:.4g}, Lambda = {self.Lambda:.4g}."
        return [f"TCEV by {self.method}, {self._extent()}: {pair}", *self.notes]


def _heterogeneity(screen: Screen) -> list[str]:
    h1, _, h3 = screen.H
    if not max(h1, h3) >= 2:
        return []
    return [
        f"The region is definitely heterogeneous (H1 = {h1:.1f}, H3 = {h3:.1f}). The TCEV's sites"
        " may differ in L-CV, which H1 measures, but must share one shape, which H3 tests. See"
        " screen_region."
    ]


def fit_tcev(
    flows: Any, method: str | None, options: dict[str, Any], notes: list[str]
) -> RegionalFit | Fit:
    """Fit one region, or each of a batch."""
    tcev.FAMILY.method(method).check_options(options)
    estimator = Estimator.of(tcev.FAMILY, method, options)
    by_entropy = estimator.method.name == "ent"
    sites, x = by_site(flows)
    regions = x.reshape(-1, *x.shape[-2:])
    check_sites(list(sites or range(x.shape[-2])), regions, _FEWEST_YEARS)
    solve = partial(tcev.regional_ent if by_entropy else tcev.regional_mle, **options)
    estimate = in_chunks(solve, regions, regions[0].size)
    if x.ndim == 3:
        return Fit(estimate, estimator, (~np.isnan(x)).sum(axis=-1))
    if not estimate.stage.all():
        why = estimator.method.no_solution
        remedy = "method 'mle'" if by_entropy else "more sites, or 'gev' at each site"
        raise FitError(f"This region has no TCEV fit: {why}. Try {remedy}.")
    return RegionalFit(estimate.map(np.ravel), estimator, sites, notes)
