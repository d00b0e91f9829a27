"""Estimators of the three-parameter lognormal distribution."""

from __future__ import annotations

import numpy as np

from .._numerics import Array, tabulated_inverse
from ..distributions import ln3
from . import statistics
from .estimate import Estimate
from .family import EXTREME_L_SKEW, Family, Method, Shape

_shape_from_l_skew = tabulated_inverse(ln3.l_skew, np.linspace(-6, 6, 1500), np.arctanh)


def mom(x: Array, *, ddof: int = 0) -> Estimate:
    """Fit a three-parameter lognormal by the method of moments.

    With m, s and g the sample mean, standard deviation and skew, and k the shape, the first
    equation is solved for v::

        g        = 3 v + v**3
        k        = -sign(v) sqrt(ln(1 + v**2))
        scale    = s abs(k / v) exp(-k**2 / 2)
        location = m - scale (1 - exp(k**2 / 2)) / k

    A negative skew gives the mirror image, which is bounded above.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    ddof : {0, 1}, default 0
        Use 0 for plain moments, as the paper does, or 1 for divisor n - 1 and the adjusted
        skew.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Landwehr, Matalas & Wallis (1979), the method LN-MoM, here in Hosking's parameters.
    """
    return Estimate.of(ln3.LN3, *ln3.parameters_from_moments(*statistics.mean_std_skew(x, ddof)))


def pwm(x: Array) -> Estimate:
    """Fit a three-parameter lognormal by probability weighted moments (L-moments).

    With l1, l2 and t3 the sample's unbiased L-moments and L-skewness, the first equation is
    solved for the shape k::

        t3       = -6 / (sqrt(pi) erf(k/2)) integral of erf(u / sqrt(3)) exp(-u**2), 0 < u < k/2
        scale    = l2 k exp(-k**2 / 2) / erf(k/2)
        location = l1 - scale (1 - exp(k**2 / 2)) / k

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
    Hosking (1990), J. R. Stat. Soc. B 52(1), 105-124.
    """
    return from_l_moments(*statistics.mean_l_scale_l_skew(x))


def from_l_moments(mean: Array, l_scale: Array, l_skew: Array, *ratios: Array) -> Estimate:
    """Find the three-parameter lognormal that has given L-moments, by the equations of `pwm`.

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
    shape = _shape_from_l_skew(l_skew)
    scale = l_scale / ln3.standard_l_scale(shape)
    return Estimate.of(ln3.LN3, mean - scale * ln3.standard_mean(shape), scale, shape)


FAMILY = Family(
    "ln3",
    "Three-parameter lognormal",
    (Method(pwm, EXTREME_L_SKEW), Method(mom)),
    fewest_values=3,
    remedy="method 'mom'",
    aliases=("lognormal3", "gno"),
    shape=Shape("shape", -2.5, 2.5),
    from_l_moments=from_l_moments,
)
