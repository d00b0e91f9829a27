"""The estimator of the generalized logistic distribution (Hosking & Wallis 1997)."""

from __future__ import annotations

import numpy as np

from .._numerics import Array, series_near_zero
from ..distributions import GLO
from . import statistics
from .estimate import Estimate
from .family import EXTREME_L_SKEW, Family, Method, Shape

_MEAN_TERMS = np.array([0, -(np.pi**2) / 6, 0, -7 * np.pi**4 / 360, 0, -31 * np.pi**6 / 15120])


def from_l_moments(mean: Array, l_scale: Array, l_skew: Array, *ratios: Array) -> Estimate:
    """Find the generalized logistic that has given L-moments, by the equations of `pwm`.

    Parameters
    ----------
    mean : ndarray
        The first L-moment.
    l_scale : ndarray
        The second L-moment.
    l_skew : ndarray
        The L-skewness, t3.
    *ratios : ndarray
        Higher L-moment ratios, which this family does not use.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.
    """
    shape = np.where(np.abs(l_skew) < 1 - 1e-9, -l_skew, np.nan)
    scale = l_scale * np.sinc(shape)
    offset = series_near_zero(shape, lambda k: 1 / k - np.pi / np.sin(k * np.pi), _MEAN_TERMS, 0.01)
    return Estimate.of(GLO, mean - scale * offset, scale, shape)


def pwm(x: Array) -> Estimate:
    """Fit a generalized logistic by probability weighted moments (L-moments).

    With l1, l2 and t3 the sample's unbiased L-moments and L-skewness, and k the shape::

        k        = -t3
        scale    = l2 sin(k pi) / (k pi)
        location = l1 - scale (1 / k - pi / sin(k pi))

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
    Hosking & Wallis (1997).
    """
    return from_l_moments(*statistics.mean_l_scale_l_skew(x))


FAMILY = Family(
    "glo",
    "Generalized logistic",
    (Method(pwm, EXTREME_L_SKEW),),
    fewest_values=3,
    remedy="'gev' by 'mom'",
    aliases=("generalised logistic", "gl"),
    shape=Shape("shape", -0.8, 0.8),
    from_l_moments=from_l_moments,
)
