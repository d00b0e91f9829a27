"""Estimators of the two-parameter gamma distribution."""

from __future__ import annotations

import numpy as np
from scipy import special

from .._numerics import Array, log_minus_digamma, tabulated_inverse
from ..distributions import Gamma
from . import statistics
from .estimate import Estimate
from .family import Family, Method, Shape


def _l_cv(log_shape: Array) -> Array:
    """Return the L-CV, Gamma(shape + 1/2) / (sqrt(pi) Gamma(shape + 1))."""
    return special.poch(np.exp(log_shape) + 1, -0.5) / np.sqrt(np.pi)


_LOG_SHAPES = np.linspace(-15, 75, 4000)
_log_shape_from_l_cv = tabulated_inverse(_l_cv, _LOG_SHAPES, special.logit)
_log_shape_from_log_ratio = tabulated_inverse(
    lambda log_shape: log_minus_digamma(np.exp(-log_shape)), _LOG_SHAPES, np.log
)


def mom(x: Array) -> Estimate:
    """Fit a gamma distribution by the method of moments.

    With m and s the sample mean and standard deviation (divisor n - 1)::

        shape = (m / s)**2
        scale = s**2 / m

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
    Thom (1958), A note on the gamma distribution, Monthly Weather Review 86(4), 117-122.
    """
    mean, std = statistics.mean_std(x)
    shape = (mean / std) ** 2
    return Estimate.of(Gamma, shape, mean / shape)


def pwm(x: Array) -> Estimate:
    """Fit a gamma distribution by probability weighted moments (L-moments).

    With l1 and l2 the first two unbiased sample L-moments, the first equation is solved for the
    shape::

        l2 / l1 = Gamma(shape + 1/2) / (sqrt(pi) Gamma(shape + 1))
        scale   = l1 / shape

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
    Hosking (1996), IBM Research Report RC20525, routine PELGAM, which approximates the root.
    """
    mean, l_scale = statistics.l_moments(x, 2)
    shape = np.exp(_log_shape_from_l_cv(l_scale / mean))
    return Estimate.of(Gamma, shape, mean / shape)


def mle(x: Array) -> Estimate:
    """Fit a gamma distribution by maximum likelihood.

    The first equation, which has one root, is solved for the shape::

        ln(shape) - digamma(shape) = ln(mean(x)) - mean(ln x)
        scale = mean(x) / shape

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
    Thom (1958), A note on the gamma distribution, Monthly Weather Review 86(4), 117-122, which
    approximates the root.
    """
    mean = statistics.mean(x)
    ratio = x / mean[:, None]
    # ratio - 1 averages to zero, and cancels the mean's rounding when the flows vary little.
    shape = np.exp(_log_shape_from_log_ratio(statistics.mean(ratio - 1 - np.log(ratio))))
    return Estimate.of(Gamma, shape, mean / shape)


FAMILY = Family(
    "gamma",
    "Gamma",
    (Method(mom), Method(pwm, "one flow dwarfs all the others, so the L-CV is 1"), Method(mle)),
    fewest_values=2,
    remedy="method 'mom'",
    aliases=("gamma2",),
    shape=Shape("shape", -3, 15, positive=True),
    flows="positive",  # its limits then stay above zero
)
