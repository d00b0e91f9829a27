"""Estimators of the GEV distribution (Madsen et al. 1997, eqs 12-13)."""

from __future__ import annotations

import numpy as np

from .._numerics import Array, tabulated_inverse
from ..distributions import gev
from . import statistics
from .estimate import Estimate
from .family import EXTREME_L_SKEW, NO_MAXIMUM, Family, Method, Shape
from .solvers.gev import maximum_likelihood

_shape_from_skew = tabulated_inverse(gev.skew, np.geomspace(1e-5, 8, 3000) - 1 / 3, np.arcsinh)
_shape_from_l_skew = tabulated_inverse(gev.l_skew, np.geomspace(1 + 1e-9, 22, 1500) - 2, np.log1p)


def mom(x: Array, *, ddof: int = 1) -> Estimate:
    """Fit a GEV by the method of moments.

    With m, s and g the sample mean, standard deviation and skew, k the shape and G_r = Gamma(1
    + r k), the first equation is solved for k::

        g        = sign(k) (-G_3 + 3 G_1 G_2 - 2 G_1**3) / (G_2 - G_1**2)**1.5
        scale    = s abs(k) / sqrt(G_2 - G_1**2)
        location = m - scale (1 - G_1) / k

    The shape is always above -1/3, because the skew is infinite from there down.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    ddof : {0, 1}, default 1
        Use 1 for divisor n - 1 and the adjusted skew, or 0 for plain moments.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Madsen, Rasmussen & Rosbjerg (1997), eq. 12.
    """
    mean, std, skew = statistics.mean_std_skew(x, ddof)
    shape = _shape_from_skew(skew)
    scale = std / gev.standard_std(shape)
    return Estimate.of(gev.GEV, mean - scale * gev.standard_mean(shape), scale, shape)


def _quadratic_shape(l_skew: Array) -> Array:
    """Approximate the shape from the L-skewness (Madsen et al. 1997, eq. 13)."""
    c = 2 / (3 + l_skew) - np.log(2) / np.log(3)
    return c * (7.8590 + 2.9554 * c)


def pwm(x: Array, *, quadratic: bool = False) -> Estimate:
    """Fit a GEV by probability weighted moments (L-moments).

    With l1, l2 and t3 the sample's unbiased L-moments and L-skewness, the first equation is
    solved for the shape k, which is negative for a heavy tail::

        t3       = 2 (1 - 3**-k) / (1 - 2**-k) - 3
        scale    = l2 k / ((1 - 2**-k) Gamma(1 + k))
        location = l1 - scale (1 - Gamma(1 + k)) / k

    The usual approximation to the first equation's root is::

        k = 7.8590 c + 2.9554 c**2,  c = 2 / (3 + t3) - ln 2 / ln 3

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    quadratic : bool, default False
        Whether to use that approximation in place of the exact root.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Madsen, Rasmussen & Rosbjerg (1997), eq. 13.

    Examples
    --------
    >>> flows = np.array([[412.0, 530, 298, 775, 466, 351, 620, 489]])
    >>> pwm(flows).model.shape.round(2)
    array([-0.01])
    """
    mean, l_scale, l_skew = statistics.mean_l_scale_l_skew(x)
    shape = _quadratic_shape(l_skew) if quadratic else _shape_from_l_skew(l_skew)
    return Estimate.of(gev.GEV, *gev.parameters_from_l_moments(mean, l_scale, shape))


def from_l_moments(mean: Array, l_scale: Array, l_skew: Array, *ratios: Array) -> Estimate:
    """Find the GEV that has given L-moments, by the equations of `pwm`.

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
    return Estimate.of(gev.GEV, *gev.parameters_from_l_moments(mean, l_scale, shape))


def mle(x: Array) -> Estimate:
    """Fit a GEV by maximum likelihood.

    With k the shape, it maximises the logarithm of the likelihood::

        ln L = -n ln(scale) - (1 - k) sum(y) - sum(exp(-y))
        y    = -ln(1 - k (x - location) / scale) / k

    Beyond k = 1 the likelihood is unbounded, so the fit is the local maximum with k < 1. It
    fails where there is none.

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
    Madsen, Rasmussen & Rosbjerg (1997); this is the likelihood of their eq. 9.
    """
    mean, l_scale, l_skew = statistics.mean_l_scale_l_skew(x)
    return Estimate.of(gev.GEV, *maximum_likelihood(x, mean, l_scale, _quadratic_shape(l_skew)))


FAMILY = Family(
    "gev",
    "GEV",
    (Method(pwm, EXTREME_L_SKEW), Method(mom), Method(mle, NO_MAXIMUM)),
    fewest_values=3,
    remedy="method 'mom' (or 'pwm' in place of 'mle')",
    aliases=("generalized extreme value", "generalised extreme value"),
    shape=Shape("shape", -0.7, 0.9, regular=(-np.inf, 1)),
    from_l_moments=from_l_moments,
)
