"""The TCEV's regional pair, by entropy and by likelihood (Arora & Singh 1987, ch. 6).

One site with four free parameters is a region of one site.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _checks
from .._numerics import Array
from ..distributions.tcev import TCEV, constraints
from ..errors import InputError
from .estimate import Estimate
from .family import Family, Method, Options
from .solvers.tcev import entropy_pair, likelihood_pair
from .solvers.tcev_sites import Sites, by_entropy, by_likelihood


def _given_pair(shape: Any) -> Array:
    pair = _checks.numbers(shape, "shape")
    if pair.shape != (2,) or not (np.isfinite(pair).all() and pair[0] >= 1 and pair[1] >= 0):
        raise InputError(
            "shape must be the pair (theta, Lambda), with theta >= 1 and Lambda >= 0, got"
            f" {shape!r}."
        )
    return pair[:, None]


def regional_ent(
    flows: Array, *, shape: Any = None, constraint: str = "approximate", root: str = "lower"
) -> Estimate:
    """Fit TCEVs that share theta and Lambda to the sites of a region, by maximum entropy.

    The first two equations of `ent` hold at each site, and the last two for the means over all
    station-years.

    Parameters
    ----------
    flows : ndarray of shape (regions, sites, years)
        The flows, with NaN for missing years.
    shape : (float, float), optional
        The regional pair (theta, Lambda) to hold fixed. By default it is estimated too.
    constraint : {"approximate", "exact"}, default "approximate"
        Whether E[y4] comes from the report's approximation (eq. 6.28) or from quadrature.
    root : {"lower", "upper"}, default "lower"
        The equations usually have two roots. This chooses the one of lower or higher Lambda.

    Returns
    -------
    Estimate
        The fitted distributions, of shape (regions, sites).

    References
    ----------
    Arora & Singh (1987), eqs 6.38-6.39 and 6.47-6.48.
    """
    exact = _checks.choice(constraint, "constraint", ("approximate", "exact")) == "exact"
    root = chosen_root({"root": root})
    sites = Sites.of(flows)
    if shape is None:
        theta, Lambda = np.exp(entropy_pair(sites, exact, root))
    else:
        theta, Lambda = _given_pair(shape)
    site = by_entropy(sites.z, sites.present, *constraints(theta, Lambda)[:2])
    return sites.estimate(site, theta, Lambda)


def regional_mle(flows: Array, *, shape: Any = None) -> Estimate:
    """Fit TCEVs that share theta and Lambda to the sites of a region, by maximum likelihood.

    It finds an interior maximum of the log-likelihood of `mle`, summed over the sites.

    Parameters
    ----------
    flows : ndarray of shape (regions, sites, years)
        The flows, with NaN for missing years.
    shape : (float, float), optional
        The regional pair (theta, Lambda) to hold fixed. By default it is estimated too.

    Returns
    -------
    Estimate
        The fitted distributions, of shape (regions, sites).
    """
    sites = Sites.of(flows)
    theta, Lambda = np.exp(likelihood_pair(sites)) if shape is None else _given_pair(shape)
    return sites.estimate(by_likelihood(sites.z, sites.present, theta, Lambda), theta, Lambda)


def ent(
    x: Array, *, shape: Any = None, constraint: str = "approximate", root: str = "lower"
) -> Estimate:
    """Fit a TCEV at one site by maximum entropy.

    With y = (x - location) / scale, four sample means must equal their expectations, which
    depend only on theta and Lambda. P2 is the chance of an outlying annual maximum::

        mean(y)                      = E[y]
        mean(exp(-y))                = 1 - P2
        mean(Lambda exp(-y / theta)) = P2
        mean(y4)                     = E[y4],  y4 = ln(1 + Lambda / theta exp(y - y / theta))

    If theta and Lambda are given, only the first two are solved.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    shape : (float, float), optional
        The regional pair (theta, Lambda) to hold fixed. By default it is estimated too.
    constraint : {"approximate", "exact"}, default "approximate"
        Whether E[y4] comes from the report's approximation (eq. 6.28) or from quadrature.
    root : {"lower", "upper"}, default "lower"
        The equations usually have two roots. This chooses the one of lower or higher Lambda.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), eqs 6.38-6.39 and 6.47-6.48.
    """
    return regional_ent(x[:, None], shape=shape, constraint=constraint, root=root).map(np.ravel)


def mle(x: Array, *, shape: Any = None) -> Estimate:
    """Fit a TCEV at one site by maximum likelihood.

    With y = (x - location) / scale, it finds an interior maximum of::

        ln L = sum(ln(u + v / theta) - u - v) - n ln(scale)
        u    = exp(-y)
        v    = Lambda exp(-y / theta)

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    shape : (float, float), optional
        The regional pair (theta, Lambda) to hold fixed. By default it is estimated too.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), ch. 6; this is the likelihood of the distribution defined there.
    """
    return regional_mle(x[:, None], shape=shape).map(np.ravel)


def chosen_root(options: Options) -> str:
    """Check the option that chooses between the two roots of the entropy equations.

    Parameters
    ----------
    options : mapping
        The options that the user gave, by name.

    Returns
    -------
    str
        Either "lower" or "upper".
    """
    return _checks.choice(options.get("root", "lower"), "root", ("lower", "upper"))


def _free_pair_overrides(options: Options, *warnings: str) -> dict[str, Any]:
    """Return the fields of a `Method` that change when theta and Lambda are estimated too."""
    if options.get("shape") is not None:
        return {"held": ("theta", "Lambda")}
    too_many = (
        "A short record seldom supports all four TCEV parameters. Prefer fit_region, or give "
        "shape=(theta, Lambda)."
    )
    return {
        "warnings": (too_many, *warnings),
        "fewest_values": 5,
    }


def _entropy_overrides(options: Options) -> dict[str, Any]:
    root = chosen_root(options)
    return _free_pair_overrides(
        options, f"The entropy equations usually have two roots; this is the one of {root} Lambda."
    )


def _plausible_rivers(count: int, rng: np.random.Generator) -> TCEV:
    """Draw theta from 1.05 to 20 and Lambda from 0.01 to 1, evenly in their logarithms."""
    theta, Lambda = np.exp(rng.uniform(np.log([1.05, 0.01]), np.log([20, 1]), (count, 2))).T
    return TCEV(1000, 1, theta, Lambda)  # so far above zero that no year is dry


_BOX = "with 1.05 < theta < 30 and 0.001 < Lambda < 20"

FAMILY = Family(
    "tcev",
    "TCEV",
    (
        Method(mle, f"the likelihood has no maximum {_BOX}", overrides=_free_pair_overrides),
        Method(
            ent, f"the entropy equations have no such root {_BOX}", overrides=_entropy_overrides
        ),
    ),
    fewest_values=2,
    remedy="shape=(theta, Lambda) from fit_region, or 'gev' by 'pwm'",
    flows="not negative",
    plausible_rivers=_plausible_rivers,
)
