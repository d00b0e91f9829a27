"""Estimators of the generalized Pareto distribution over a known threshold.

Samples may differ in length, so these take `Excesses` (Madsen et al. 1997, eqs 3-4).
"""

from __future__ import annotations

import numpy as np

from .._numerics import Array
from ..distributions import GP
from .estimate import Estimate
from .excesses import Excesses
from .family import NO_MAXIMUM, Family, Method, Shape
from .solvers.gp import maximum_likelihood


def _from_shape(data: Excesses, shape: Array) -> Estimate:
    shape = np.where(data.varied, shape, np.nan)
    return Estimate.of(GP, data.threshold, data.mean * (1 + shape), shape)


def exp(data: Excesses) -> Estimate:
    """Fit an exponential distribution to the excesses over a threshold.

    Moments, L-moments and likelihood all give::

        scale = mean excess
        shape = 0

    Parameters
    ----------
    data : Excesses
        The amounts by which each sample's flows exceed the threshold.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Madsen, Rasmussen & Rosbjerg (1997), the PDS/EXP model.
    """
    return Estimate.of(GP, data.threshold, data.mean, 0.0)


def _mom_shape(data: Excesses) -> Array:
    return (data.mean**2 / data.variance - 1) / 2


def mom(data: Excesses) -> Estimate:
    """Fit a generalized Pareto by the method of moments.

    With m and s the mean and standard deviation (divisor n - 1) of the excesses::

        shape = (m**2 / s**2 - 1) / 2
        scale = m (1 + shape)

    Parameters
    ----------
    data : Excesses
        The amounts by which each sample's flows exceed the threshold.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Madsen, Rasmussen & Rosbjerg (1997), eq. 3.
    """
    return _from_shape(data, _mom_shape(data))


def _pwm_shape(data: Excesses) -> Array:
    return data.mean / data.l_scale - 2


def pwm(data: Excesses) -> Estimate:
    """Fit a generalized Pareto by probability weighted moments (L-moments).

    With l1 and l2 the first two unbiased L-moments of the excesses::

        shape = l1 / l2 - 2
        scale = l1 (1 + shape)

    Parameters
    ----------
    data : Excesses
        The amounts by which each sample's flows exceed the threshold.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Madsen, Rasmussen & Rosbjerg (1997), eq. 4.
    """
    return _from_shape(data, _pwm_shape(data))


def mle(data: Excesses) -> Estimate:
    """Fit a generalized Pareto by maximum likelihood.

    With x the excesses, it maximises the logarithm of the likelihood::

        ln L = -n ln(scale) + (1 / shape - 1) sum(ln(1 - shape x / scale))

    Given the ratio r = shape / scale, the best shape is -mean(ln(1 - r x)), so only r is
    sought. The fit is the local maximum with shape < 1. It fails where there is none.

    Parameters
    ----------
    data : Excesses
        The amounts by which each sample's flows exceed the threshold.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Madsen, Rasmussen & Rosbjerg (1997); this is the likelihood of their eq. 1.
    """
    scale, shape = maximum_likelihood(data, _pwm_shape(data), _mom_shape(data))
    return Estimate.of(GP, data.threshold, scale, shape)


def from_l_moments(mean: Array, l_scale: Array, l_skew: Array, *ratios: Array) -> Estimate:
    """Find the generalized Pareto, with a free lower bound, that has given L-moments.

    The equations (Hosking & Wallis 1997) are::

        shape    = (1 - 3 l_skew) / (1 + l_skew)
        scale    = (1 + shape) (2 + shape) l_scale
        location = mean - (2 + shape) l_scale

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
    shape = (1 - 3 * l_skew) / (1 + l_skew)
    return Estimate.of(GP, mean - (2 + shape) * l_scale, (1 + shape) * (2 + shape) * l_scale, shape)


FAMILY = Family(
    "gp",
    "Generalized Pareto",
    (
        Method(pwm, "only one flow is above the threshold"),
        Method(mom),
        Method(mle, NO_MAXIMUM),
        Method(exp, words="the mean (exponential tail)", fewest_values=1, held=("shape",)),
    ),
    fewest_values=2,
    remedy="method 'mom'",
    aliases=("gpd", "gpa", "generalised pareto"),
    shape=Shape("shape", -0.8, 1.2, regular=(-np.inf, 1)),
    flows="peaks",
    from_l_moments=from_l_moments,
)
