"""Estimators of the two-parameter lognormal distribution: a normal fitted to ln x."""

from __future__ import annotations

import numpy as np

from .._numerics import Array
from ..distributions import LN2
from . import statistics
from .estimate import Estimate
from .family import Family, Method


def mom(x: Array) -> Estimate:
    """Fit a two-parameter lognormal by the moments of the logarithms.

    With y = ln x::

        mean_log = sum(y) / n
        std_log  = sqrt(sum((y - mean_log)**2) / (n - 1))

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Stedinger (1980), Fitting log normal distributions to hydrologic data, Water Resources
    Research 16(3), 481-490.
    """
    return Estimate.of(LN2, *statistics.mean_std(np.log(x)))


def pwm(x: Array) -> Estimate:
    """Fit a two-parameter lognormal by the L-moments of the logarithms.

    With l1 and l2 the first two unbiased sample L-moments of ln x::

        mean_log = l1
        std_log  = sqrt(pi) l2

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Hosking & Wallis (1997); the normal is their Pearson III with no skew.
    """
    mean, l_scale = statistics.l_moments(np.log(x), 2)
    return Estimate.of(LN2, mean, np.sqrt(np.pi) * l_scale)


def mle(x: Array) -> Estimate:
    """Fit a two-parameter lognormal by maximum likelihood.

    With y = ln x, it differs from `mom` only in the divisor::

        mean_log = sum(y) / n
        std_log  = sqrt(sum((y - mean_log)**2) / n)

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Stedinger (1980), Fitting log normal distributions to hydrologic data, Water Resources
    Research 16(3), 481-490.
    """
    return Estimate.of(LN2, *statistics.mean_std(np.log(x), ddof=0))


FAMILY = Family(
    "ln2",
    "Two-parameter lognormal",
    (Method(mom, words="log moments"), Method(pwm), Method(mle)),
    fewest_values=2,
    remedy="'gumbel' by 'pwm'",
    aliases=("lognormal", "lognormal2"),
    flows="positive",
)
