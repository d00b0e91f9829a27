"""Nine estimators of the Gumbel distribution (Arora & Singh 1987, ch. 4; Seth & Goel 1988)."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import special

from .. import _checks
from .._numerics import EULER, Array
from ..distributions.gumbel import SCALE_PER_STD, Gumbel, reduced_variate
from . import statistics
from .estimate import Estimate
from .family import Family, Method
from .solvers.gumbel import entropy_equation, likelihood_equation, solve


def _from_mean_and_scale(mean: Array, scale: Array) -> Estimate:
    return Estimate.of(Gumbel, mean - EULER * scale, scale)


def mom(x: Array, *, ddof: int = 1) -> Estimate:
    """Fit a Gumbel by the method of moments.

    With m and s the sample mean and standard deviation::

        scale    = s sqrt(6) / pi
        location = m - 0.5772 scale

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    ddof : {0, 1}, default 1
        The variance has divisor n - ddof.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), eq. 4.4.

    Examples
    --------
    >>> round(float(mom(np.array([[400.0, 500, 600]])).model.scale[0]), 1)
    78.0
    """
    mean, std = statistics.mean_std(x, ddof)
    return _from_mean_and_scale(mean, SCALE_PER_STD * std)


def cmom(x: Array, *, coefficient: float = 0.35, exponent: float = 0.8589) -> Estimate:
    """Fit a Gumbel by moments, corrected for the bias of the scale.

    With m and s the sample mean and standard deviation (divisor n - 1)::

        bias     = coefficient / n**exponent
        scale    = s sqrt(6) / pi / (1 - bias)
        location = m - 0.5772 scale

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    coefficient : float, default 0.35
        The coefficient of the relative bias; by default the report's.
    exponent : float, default 0.8589
        The power of n in the relative bias; by default the report's.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), eqs 4.18 and 4.23.
    """
    power = _checks.number(exponent, "exponent", 0, 10)
    bias = _checks.number(coefficient, "coefficient", 0, 1) / x.shape[1] ** power
    mean, std = statistics.mean_std(x)
    return _from_mean_and_scale(mean, SCALE_PER_STD * std / (1 - bias))


def pwm(x: Array) -> Estimate:
    """Fit a Gumbel by probability weighted moments (L-moments).

    With l1 and l2 the first two unbiased sample L-moments::

        scale    = l2 / ln 2
        location = l1 - 0.5772 scale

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
    Arora & Singh (1987), eq. 4.6.
    """
    return from_l_moments(*statistics.l_moments(x, 2))


def from_l_moments(mean: Array, l_scale: Array, *ratios: Array) -> Estimate:
    """Find the Gumbel that has given L-moments, by the equations of `pwm`.

    Parameters
    ----------
    mean : ndarray
        The first L-moment.
    l_scale : ndarray
        The second L-moment.
    *ratios : ndarray
        Higher L-moment ratios, which this family does not use.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.
    """
    return _from_mean_and_scale(mean, l_scale / np.log(2))


def leas(x: Array, *, offset: float = 0.44) -> Estimate:
    """Fit a Gumbel by least squares on probability paper.

    The reduced variates y are regressed on the flows x, sorted upwards::

        y_i      = -ln(-ln((i - offset) / (n + 1 - 2 offset)))
        scale    = var(x) / cov(x, y)
        location = mean(x) - scale mean(y)

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    offset : float, default 0.44
        The plotting position's constant: 0.44 is Gringorten's, and 0 Weibull's.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), eq. 4.8.
    """
    positions = statistics.plotting_positions(x.shape[1], _checks.number(offset, "offset", 0, 0.5))
    y = reduced_variate(positions)
    mean = statistics.mean(x)
    d = np.sort(x, axis=1) - mean[:, None]
    scale = np.einsum("ij,ij->i", d, d) / np.einsum("ij,j->i", d, y)
    return Estimate.of(Gumbel, mean - y.mean() * scale, scale)


def mix(x: Array, *, square_ddof: int = 0) -> Estimate:
    """Fit a Gumbel by mixed moments, a method that is unfit for real flows.

    With m and s the sample mean and standard deviation, and q the mean square::

        scale    = s sqrt(6) / pi
        location = scale ln(1 + m / scale + q / (2 scale**2))

    Adding a constant to the flows does not add it to this location, which is far too low for a
    real river.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    square_ddof : {0, 1}, default 0
        The mean square is the squared mean plus the variance with divisor n - square_ddof: 0 in
        Arora & Singh, and 1 in Seth & Goel.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), eq. 4.9.
    """
    n = x.shape[1]
    mean, std = statistics.mean_std(x)
    scale = SCALE_PER_STD * std
    divisor = n - _checks.whole_number(square_ddof, "square_ddof", 0, 1)
    mean_square = (mean / scale) ** 2 + (n - 1) / divisor / SCALE_PER_STD**2
    return Estimate.of(Gumbel, scale * np.log(1 + mean / scale + mean_square / 2), scale)


def tail_mean(share: Any, series: str) -> Array:
    """Return the mean of the largest values of a standard Gumbel distribution.

    Parameters
    ----------
    share : array_like
        The share of the distribution, from the top, that is averaged.
    series : {"exact", "arora-singh", "seth-goel"}
        Whether the Gumbel's tail mean is exact, or comes from that report's truncated series.

    Returns
    -------
    ndarray
        The mean reduced variate of that share.
    """
    j = -np.log1p(-share)
    if series == "exact":
        return (special.exp1(j) + EULER + (1 - share) * np.log(j)) / share
    weight = share if series == "seth-goel" else j - j**2 / 2 + j**3 / 6 - j**4 / 24
    return (j - j**2 / 4 + j**3 / 18 - j**4 / 96 - weight * np.log(j)) / share


def through_tail_means(first: Array, second: Array, y1: Any, y2: Any) -> Estimate:
    """Find the Gumbel whose line on probability paper passes through two points.

    Parameters
    ----------
    first : ndarray
        The first mean of the largest flows.
    second : ndarray
        The second mean, of fewer flows.
    y1 : array_like
        The reduced variate of the first mean, from `tail_mean`.
    y2 : array_like
        The reduced variate of the second mean.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.
    """
    scale = (second - first) / (y2 - y1)
    return Estimate.of(Gumbel, first - y1 * scale, scale)


def icm(x: Array, *, series: str = "exact") -> Estimate:
    """Fit a Gumbel by incomplete means.

    Let x1 be the mean of the flows above the mean, and x2 the mean of those above x1. Each is
    the mean of a top share p of the sample, and y is a standard Gumbel's mean over that share::

        y        = (E1(J) + 0.5772 + (1 - p) ln J) / p,  J = -ln(1 - p)
        scale    = (x2 - x1) / (y2 - y1)
        location = x1 - scale y1

    E1 is the exponential integral. The fit fails unless two different flows exceed the mean.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    series : {"exact", "arora-singh", "seth-goel"}, default "exact"
        Whether the Gumbel's tail mean is exact, or comes from that report's truncated series.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.

    References
    ----------
    Arora & Singh (1987), eq. 4.10, which writes y as a series.
    """
    series = _checks.choice(series, "series", ("exact", "arora-singh", "seth-goel"))
    n = x.shape[1]
    cut, std = statistics.mean_std(x)
    by_count = tail_mean(np.arange(n + 1) / n, series)
    means, variates = [], []
    for _ in range(2):
        above = x > (cut + 1e-11 * std)[:, None]  # a flow equal to the cut stays so in any unit
        count = above.sum(axis=1)
        cut = np.einsum("ij,ij->i", x, above) / count
        means.append(cut)
        variates.append(by_count[count])
    return through_tail_means(means[0], means[1], variates[0], variates[1])


def mle(x: Array) -> Estimate:
    """Fit a Gumbel by maximum likelihood.

    The first equation, which has one root, is solved for the scale::

        scale    = mean(x) - sum(x w) / sum(w),  w = exp(-x / scale)
        location = -scale ln(mean(w))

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
    Arora & Singh (1987), eq. 4.5.
    """
    return Estimate.of(Gumbel, *solve(x, likelihood_equation))


def cmle(x: Array) -> Estimate:
    """Fit a Gumbel by maximum likelihood, with Fiorentino and Gabriele's bias correction.

    Starting from the scale that `mle` gives::

        scale    = mle_scale / (1 - 0.8 / n)
        location = -scale ln(mean(exp(-x / scale))) - 0.7 scale / n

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
    Seth & Goel (1988), eqs 19-20.
    """
    n = x.shape[1]
    return Estimate.of(Gumbel, *solve(x, likelihood_equation, shrink=1 - 0.8 / n, shift=0.7 / n))


def ent(x: Array) -> Estimate:
    """Fit a Gumbel by maximum entropy.

    The reduced variates y = (x - location) / scale must have the population's means::

        mean(y)       = 0.5772
        mean(exp(-y)) = 1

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
    Arora & Singh (1987), eq. 4.7.
    """
    return Estimate.of(Gumbel, *solve(x, entropy_equation))


FAMILY = Family(
    "gumbel",
    "Gumbel (EV1)",
    (
        *map(Method, (pwm, mom, mle, ent)),
        Method(leas, words="least squares"),
        Method(
            mix,
            words="mixed moments",
            warnings=(
                "Gumbel 'mix' is unfit for real flows: its location is far too low. Use 'pwm' or"
                " 'mle'.",
            ),
            limits_of=pwm,  # its error depends on the true location, which it misses by far
        ),
        Method(icm, "fewer than two different flows exceed the mean", words="incomplete means"),
        Method(cmom, words="corrected moments"),
        Method(cmle, words="corrected likelihood"),
    ),
    fewest_values=2,
    remedy="method 'pwm'",
    aliases=("ev1", "evI"),
    from_l_moments=from_l_moments,
)
