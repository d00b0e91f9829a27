"""The error of an index-flood fit, by simulating regions like the one that was fitted."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._numerics import Array
from ..estimators.estimate import CHUNK_VALUES
from ..estimators.family import Family
from ..estimators.statistics import site_l_moments
from .gauges import dispersions, regional_ratios

_Z = np.linspace(-7, 7, 2801)


class SimulatedFits(NamedTuple):
    """The fits to many simulated regions, from which ratios of estimate to truth are formed."""

    truths: Array  # the true growth factors, by (L-CV, p)
    growth: Array  # the fitted ones, by (region, p)
    means: Array  # by (region, site)
    dealt: Array  # which L-CV each site had, by (region, site)

    def growth_ratios(self, column: int) -> Array:
        """Divide one fitted growth factor by each site's true one, for every region."""
        return self.growth[:, column, None] / self.truths[:, column]

    def site_ratios(self, site: int) -> Array:
        """Divide one site's fitted floods by its true ones, for every region."""
        return self.means[:, site, None] * self.growth / self.truths[self.dealt[:, site]]


@dataclass(frozen=True)
class SimulatedRegion:
    """Regions with these record lengths, whose sites' curves differ from `curve` only in L-CV."""

    family: Family
    curve: Any
    l_cv: float
    n: Array
    correlation: float

    def regions(
        self, l_cvs: Array, count: int, rng: np.random.Generator
    ) -> Iterator[tuple[Array, Array]]:
        """Yield blocks of flows (region, site, year), and which L-CV each site was given."""
        sites, years = len(self.n), self.n.max()
        table = self.curve.quantile(special.ndtr(_Z)) - 1  # some quantile functions are slow
        step = max(1, 5 * CHUNK_VALUES // (sites * years))
        for done in range(0, count, step):
            size = min(step, count - done)
            z = np.sqrt(1 - self.correlation) * rng.standard_normal((size, sites, years))
            z += np.sqrt(self.correlation) * rng.standard_normal((size, 1, years))
            dealt = rng.permuted(np.tile(np.arange(sites), (size, 1)), axis=1)
            place = np.clip((z - _Z[0]) / (_Z[1] - _Z[0]), 0, len(_Z) - 1.001)
            below = place.astype(int)
            x = table[below] + np.diff(table)[below] * (place - below)
            x = 1 + x * (l_cvs[dealt] / self.l_cv)[..., None]
            yield np.where(np.arange(years) < self.n[:, None], x, np.nan), dealt

    def l_cv_range(self, dispersion: float, rng: np.random.Generator) -> tuple[float, float]:
        """Find the range of true L-CVs that, with sampling error, gives about this V1."""
        sites = len(self.n)
        blocks = self.regions(np.full(sites, self.l_cv), 300, rng)
        chance = np.concatenate([dispersions(self.n, site_l_moments(x)[2])[0] for x, _ in blocks])
        real = max(dispersion**2 - chance.mean() ** 2, 0)
        half = min(np.sqrt(3 * real * (sites - 1) / (sites + 1)), 0.9 * self.l_cv)
        return self.l_cv - half, self.l_cv + half

    def fits(
        self, p: Array, l_cv_range: Any, count: int, rng: np.random.Generator
    ) -> SimulatedFits:
        """Simulate regions whose true L-CVs are spread evenly over a range, and fit each."""
        l_cvs = np.linspace(l_cv_range[0], l_cv_range[1], len(self.n))
        truths = 1 + np.outer(l_cvs / self.l_cv, self.curve.quantile(p) - 1)
        blocks = []
        for x, dealt in self.regions(l_cvs, count, rng):
            _, means, ratios = site_l_moments(x)
            t, *higher = regional_ratios(self.n, ratios)
            with np.errstate(all="ignore"):
                growth = self.family.from_l_moments(np.ones(len(x)), t, *higher).model.quantile(p)
            fitted = ~np.isnan(growth).any(axis=1)
            blocks.append((growth[fitted], means[fitted], dealt[fitted]))
        return SimulatedFits(truths, *map(np.concatenate, zip(*blocks, strict=True)))


def bounds(estimates: Array, ratios: Array, level: float) -> Array:
    """Turn simulated ratios of estimate to truth, a column for each estimate, into error bounds.

    A low ratio that is not positive sets no upper bound.
    """
    low, high = np.quantile(ratios, [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull")
    with np.errstate(divide="ignore"):
        ends = np.array([estimates / high, np.where(low > 0, estimates / low, np.inf)])
    return np.where(estimates > 0, ends, np.nan)
