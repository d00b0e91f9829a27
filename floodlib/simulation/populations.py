"""Populations that are more than independent annual maxima.

A population has `sample((replicates, n), rng)`. If it is not itself the distribution whose
quantiles are the truth, its `parent` is.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from .. import _checks
from .._numerics import Array
from ..distributions import Distribution
from ..distributions.from_scipy import as_distribution


def _keep_parent(population: Autocorrelated | NonNegative | Region) -> None:
    object.__setattr__(population, "parent", as_distribution(population.parent, "parent"))


@dataclass(frozen=True)
class Autocorrelated:
    """A population in which each year's flood depends on the last year's.

    A normal AR(1) series is transformed to the parent, so each year still has that distribution.

    Parameters
    ----------
    parent : Distribution
        The distribution of each year's flood.
    correlation : float
        The lag-one correlation of the normal series, between −1 and 1.
    """

    parent: Distribution
    correlation: float

    def __post_init__(self) -> None:
        _keep_parent(self)
        _checks.number(self.correlation, "correlation", -0.999, 0.999)

    def sample(self, size: tuple[int, int], seed: _checks.Seed = None) -> Array:
        """Draw records of correlated annual maxima.

        Parameters
        ----------
        size : tuple of int
            The number of records, and the years in each.
        seed : int or Generator, optional
            Chooses the random numbers.

        Returns
        -------
        ndarray
            The floods, one record a row.
        """
        z = _checks.generator(seed).standard_normal(size[::-1])
        z[1:] *= np.sqrt(1 - self.correlation**2)
        for year in range(1, len(z)):
            z[year] += self.correlation * z[year - 1]
        return self.parent.quantile(np.minimum(special.ndtr(z.T, order="C"), 1 - 2.0**-53))


@dataclass(frozen=True)
class NonNegative:
    """A population whose negative floods become dry years, so that LP3 can be fitted.

    Parameters
    ----------
    parent : Distribution
        The distribution to draw from, whose quantiles remain the truth.
    """

    parent: Distribution

    def __post_init__(self) -> None:
        _keep_parent(self)

    def sample(self, size: tuple[int, int], seed: _checks.Seed = None) -> Array:
        """Draw records from the parent, and raise any negative flood to zero.

        Parameters
        ----------
        size : tuple of int
            The number of records, and the years in each.
        seed : int or Generator, optional
            Chooses the random numbers.

        Returns
        -------
        ndarray
            The floods, one record a row.
        """
        return np.maximum(self.parent.sample(size, seed), 0)


@dataclass(frozen=True)
class Region:
    """A population of regions, whose independent sites share one distribution.

    Scores pool the sites; their standard errors are taken across regions.

    Parameters
    ----------
    parent : Distribution
        The distribution of the floods at every site.
    sites : int
        The number of sites in a region.
    """

    parent: Distribution
    sites: int

    def __post_init__(self) -> None:
        _keep_parent(self)
        _checks.whole_number(self.sites, "sites", 1)

    def sample(self, size: tuple[int, int], seed: _checks.Seed = None) -> Array:
        """Draw the records of whole regions.

        Parameters
        ----------
        size : tuple of int
            The number of regions, and the years at each site.
        seed : int or Generator, optional
            Chooses the random numbers.

        Returns
        -------
        ndarray
            The floods, of shape (regions, sites, years).
        """
        return self.parent.sample((size[0], self.sites, size[1]), seed)

    def _values_a_year(self) -> float:
        return self.sites
