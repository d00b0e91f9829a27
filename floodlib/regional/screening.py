"""`screen_region`: is any gauge odd, are they alike, and which distribution suits them?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from .._checks import Seed
from .._numerics import Array
from .._text import Summarised, listing
from ..distributions.kappa import Kappa
from ..errors import InputError, warn
from ..estimators.estimate import CHUNK_VALUES
from ..estimators.registry import FAMILIES
from ..estimators.statistics import site_l_moments
from .gauges import RATIOS, Gauges, dispersions, regional_ratios

CANDIDATES = ("glo", "gev", "ln3", "pe3", "gp")
GOOD_FIT = 1.645
_ENOUGH_FOR_D = 10  # D cannot exceed (sites - 1) / 3, however wrong a site is
_ALIKE = ("acceptably homogeneous", "possibly heterogeneous", "definitely heterogeneous")


@dataclass(frozen=True, eq=False, repr=False)
class Screen(Summarised):
    """Made by `screen_region`: the evidence on whether some gauges form a region.

    Attributes
    ----------
    sites : DataFrame
        For each site, `n`, `mean`, the L-moment ratios `t`, `t3` and `t4`, and the discordancy `D`.
    ratios : Series
        The region's `t`, `t3` and `t4`.
    critical_D : float
        The discordancy above which a site deserves a second look.
    V, H : array
        The three dispersions of the ratios, and the heterogeneity measures H1, H2 and H3.
    Z : Series
        Each candidate distribution's misfit. Up to 1.645 either way passes.
    kappa : tuple
        The location, scale, k and h of the distribution that gave the homogeneous regions.
    notes : tuple of str
        The screen's warnings.
    """

    sites: pd.DataFrame
    ratios: pd.Series
    critical_D: float
    V: Array
    H: Array
    Z: pd.Series
    kappa: Kappa
    notes: tuple[str, ...]
    _t3_error: float  # the regional L-skewness's standard deviation

    @property
    def verdict(self) -> str:
        """The three findings, in words."""
        odd, h1 = self.sites.index[self.critical_D < self.sites.D], self.H[0]
        passing = self.Z.abs().sort_values().loc[lambda z: z <= GOOD_FIT].index
        if np.isnan(self.critical_D):
            first = "Discordancy cannot be judged from these sites."
        elif len(odd):
            first = f"Discordant (D above {self.critical_D:.2f}): {listing(odd)}; check the data."
        elif len(self.sites) < _ENOUGH_FOR_D:
            first = "No site is discordant, but D misses much among so few."
        else:
            first = "No site is discordant."
        second = f"The region is {_ALIKE[np.digitize(h1, [1, 2])]} (H1 = {h1:.2f})."
        if len(passing):
            third = f"These fit, the best first: {listing(passing)}."
        else:
            third = "No three-parameter distribution fits; try the five-parameter 'wakeby'."
        if h1 >= 2:
            second += f" {self._most_unlike()}"
            third += " That test assumes homogeneity."
        return f"{first} {second} {third}"

    def _most_unlike(self) -> str:
        t = self.sites.t
        site = (self.sites.n * (t - self.ratios.t) ** 2).idxmax()
        return (
            f"Site {site} adds most to that, with an L-CV of {t[site]:.2f} against the region's"
            f" {self.ratios.t:.2f}; check its data."
        )

    def _summary(self) -> list[str]:
        return [
            f"{len(self.sites)} sites, {self.sites.n.sum():,} station-years: "
            + ", ".join(f"{name} = {value:.3f}" for name, value in self.ratios.items()),
            ", ".join(f"H{i} = {value:.2f}" for i, value in enumerate(self.H, 1)),
            "Z: " + ", ".join(f"{name} {value:.2f}" for name, value in self.Z.items()),
            self.verdict,
            *(f"Note: {note}" for note in self.notes),
        ]


def screen_region(gauges: Any, simulations: int = 500, seed: Seed = 1) -> Screen:
    """Ask whether any gauge is odd, whether they are alike, and which distribution suits them.

    These are the discordancy, heterogeneity and goodness of fit of Hosking & Wallis (1997).
    docs/regional.md says how to read them.

    Parameters
    ----------
    gauges : dict, DataFrame or array
        The sites' annual maxima, or their L-moment ratios, as for `fit_region`.
    simulations : int, default 500
        How many homogeneous regions, with the same record lengths, H and Z are measured against.
    seed : int or Generator, default 1
        Starts that simulation. Another moves H and Z a little.

    Returns
    -------
    Screen
        The three measures, and a `verdict` in words.

    Examples
    --------
    >>> import floodlib
    >>> screen = screen_region(floodlib.example("iowa"))
    >>> screen.sites.D.idxmax(), screen.Z.abs().idxmin()
    ('06898400', 'glo')
    """
    count = _checks.whole_number(simulations, "simulations", 20)
    screen = screen_gauges(Gauges.of(gauges), count, _checks.generator(seed))
    warn(*screen.notes)
    return screen


def screen_gauges(gauges: Gauges, simulations: int, rng: np.random.Generator) -> Screen:
    """Compute D, H and Z, without issuing their warnings."""
    n, ratios = gauges.n, gauges.ratios[:3]
    t, t3, t4 = regional = regional_ratios(n, ratios)
    kappa, notes = _parent(t, t3, t4)
    simulated = np.concatenate(list(_homogeneous(kappa, n, simulations, rng)), axis=1)
    V, theirs = dispersions(n, ratios), dispersions(n, simulated)
    their_t4 = regional_ratios(n, simulated[2])
    with np.errstate(all="ignore"):
        models = [
            FAMILIES[name].from_l_moments(*np.array([[1], [t], [t3]])).model for name in CANDIDATES
        ]
    fitted = np.ravel([model._l_moment_ratios()[1] for model in models])
    # The sample t4 is biased; the simulated regions show by how much.
    Z = (fitted - t4 + (their_t4.mean() - t4)) / their_t4.std(ddof=1)
    D, critical = _discordancy(ratios)
    if np.isnan(critical):
        notes.append("Discordancy needs at least 5 sites that are not copies of each other.")
    return Screen(
        gauges.table.drop(columns="t5").assign(D=D),
        pd.Series(regional, RATIOS[:3]),
        critical,
        V,
        (V - theirs.mean(axis=1)) / theirs.std(axis=1, ddof=1),
        pd.Series(Z, CANDIDATES, name="Z"),
        kappa,
        tuple(notes),
        regional_ratios(n, simulated[1]).std(ddof=1),
    )


def _parent(t: float, t3: float, t4: float) -> tuple[Kappa, list[str]]:
    above = t4 >= (1 + 5 * t3**2) / 6
    if not above and (kappa := Kappa.matching(t, t3, t4)):
        return kappa, []
    if (logistic := Kappa.matching(t, t3, None)) is None:
        raise InputError(
            f"No distribution has the region's L-skewness of {t3:.3g}. Check the data."
        )
    why = "is above the generalized logistic's" if above else "is near or below the least possible"
    return logistic, [
        f"The region's L-kurtosis ({t4:.3f}) {why}, so no kappa distribution has its ratios. The"
        " generalized logistic is simulated instead"
        + (
            ". H is still a fair guide, but Z is too harsh on every distribution."
            if above
            else ", and neither H nor Z is to be trusted."
        )
    ]


def _homogeneous(kappa: Kappa, n: Array, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Simulate homogeneous regions, and yield their ratios in blocks of (ratio, region, site)."""
    present, step = np.arange(n.max()) < n[:, None], max(1, 5 * CHUNK_VALUES // n.sum())
    for done in range(0, count, step):
        x = np.full((min(step, count - done), *present.shape), np.nan)
        x[:, present] = kappa.quantile(np.maximum(rng.random((len(x), n.sum())), 2.0**-54))
        yield site_l_moments(x)[2][:3]


def _discordancy(ratios: Array) -> tuple[Array, float]:
    """Return each site's D, and its critical value, which is NaN if D tells nothing."""
    count, d = ratios.shape[1], ratios - ratios.mean(axis=1, keepdims=True)
    if count < 4 or np.linalg.matrix_rank(d, 1e-9) < 3:
        return np.full(count, np.nan), np.nan
    D = count / 3 * (d * np.linalg.solve(d @ d.T, d)).sum(axis=0)
    f = special.fdtri(3, count - 4, 1 - 0.1 / count) if count > 4 else np.nan
    return D, float(np.minimum(3, (count - 1) * f / (count - 4 + 3 * f)))
