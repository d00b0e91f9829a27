"""Estimators of the log-Pearson III distribution (Arora & Singh 1989)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._numerics import Array
from ..distributions import lp3
from . import pe3, statistics
from .estimate import Estimate
from .family import EXTREME_L_SKEW, Family, Method, Shape
from .solvers.expected_moments import censored_below, censoring_threshold, threshold_if_testable
from .solvers.grubbs_beck import FEWEST_FLOWS
from .solvers.lp3 import maximum_entropy, maximum_likelihood


def mmi1(x: Array) -> Estimate:
    """Fit a log-Pearson III by the moments of the logarithms, as in Bulletin 17.

    With y = ln x::

        mean_log = sum(y) / n
        std_log  = sqrt(sum((y - mean_log)**2) / (n - 1))
        skew_log = n sum((y - mean_log)**3) / ((n - 1) (n - 2) std_log**3)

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
    Arora & Singh (1989), eq. 16.

    Examples
    --------
    >>> mmi1(np.exp([[5.0, 6, 7]])).model.mean_log.round(3)
    array([6.])
    """
    return Estimate.of(lp3.LP3, *statistics.mean_std_skew(np.log(x)))


def mmi2(x: Array) -> Estimate:
    """Fit a log-Pearson III by the moments of the logarithms, with the skew enlarged.

    The mean and standard deviation are those of `mmi1`. With g the skew that it gives::

        skew_log = (1 + 8.5 / n) g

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
    Arora & Singh (1989), eq. 17.
    """
    mean, std, skew = statistics.mean_std_skew(np.log(x))
    return Estimate.of(lp3.LP3, mean, std, skew * (1 + 8.5 / x.shape[1]))


def mmd(x: Array) -> Estimate:
    """Fit a log-Pearson III by the moments of the flows themselves (the direct method).

    Write ln x = c + a W, with W standard gamma of shape b. For r = 1, 2 and 3::

        M_r = ln(mean(x**r)) = r c - b ln(1 - r a)

    Eliminating b and c leaves one equation in a::

        (M_3 - 3 M_1) / (M_2 - 2 M_1) = (3 ln(1-a) - ln(1-3a)) / (2 ln(1-a) - ln(1-2a))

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
    Arora & Singh (1989), eqs 12-15.
    """
    mean, std, skew = statistics.mean_std_skew(x, ddof=0)
    cv = std / mean
    third = np.log1p(cv**2 * (3 + skew * cv))
    return Estimate.of(lp3.LP3, *lp3.parameters_from_moments(np.log(mean), np.log1p(cv**2), third))


def mix(x: Array, *, ddof: int = 1) -> Estimate:
    """Fit a log-Pearson III by Rao's mixed moments, which need no sample skew.

    Write ln x = c + a W, with W standard gamma of shape b. With m and s the mean and standard
    deviation of the flows::

        ln(m)           = c - b ln(1 - a)
        ln(m**2 + s**2) = 2 c - b ln(1 - 2 a)
        mean(ln x)      = c + a b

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
    Arora & Singh (1989), appendix.
    """
    mean, std = statistics.mean_std(x, ddof)
    relative = statistics.mean(np.log(x / mean[:, None]))
    _, std_log, skew = lp3.parameters_from_mixed_moments(0.0, np.log1p((std / mean) ** 2), relative)
    return Estimate.of(lp3.LP3, np.log(mean) + relative, std_log, skew)


def pwm(x: Array) -> Estimate:
    """Fit a log-Pearson III by the L-moments of the logarithms.

    With l1, l2 and t3 the unbiased L-moments and L-skewness of ln x, and I the regularized
    incomplete beta function, the first equation is solved for the gamma shape b::

        abs(t3)  = 6 I(1/3; b, 2b) - 3
        skew_log = 2 sign(t3) / sqrt(b)
        std_log  = l2 sqrt(pi b) Gamma(b) / Gamma(b + 1/2)
        mean_log = l1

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
    Hosking & Wallis (1997), for the Pearson III.
    """
    return Estimate.of(lp3.LP3, *pe3.pwm(np.log(x)).model.parameters.values())


def mle(x: Array) -> Estimate:
    """Fit a log-Pearson III by maximum likelihood.

    Write ln x = c + a W, with W standard gamma of shape b. Given the bound c, the first two
    equations give b and a, and the third is then solved for c::

        b = s1 s2 / (s1 s2 - n**2),  s1 = sum(ln x - c),  s2 = sum(1 / (ln x - c))
        a = s1 / (n b)
        mean(ln((ln x - c) / a)) = digamma(b)

    The likelihood rises without limit as the bound closes on the nearest flood, so the fit is
    the highest interior maximum.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.

    Returns
    -------
    Estimate
        The fitted distribution of each sample. One with no interior maximum gets the `mmi1`
        fit, as a fallback.

    References
    ----------
    Arora & Singh (1989), eqs 20, 22 and 23.
    """
    fallback = np.array(list(mmi1(x).model.parameters.values()))
    parameters, found = maximum_likelihood(x, fallback)
    return Estimate.of(lp3.LP3, *parameters, stage=np.where(found, 1, 2))


def ent(x: Array) -> Estimate:
    """Fit a log-Pearson III by maximum entropy.

    Write y = ln x = c + a W, with W standard gamma of shape b::

        mean(y)               = c + a b
        var(y)                = a**2 b
        mean(ln((y - c) / a)) = digamma(b)

    Unlike the paper's search, this uses the data alone: the variance has divisor n, and a has
    the sign of the sample skew of y.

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
    Arora & Singh (1989), eqs 24-26.
    """
    skew = statistics.mean_std_skew(np.log(x), ddof=0)[2]
    return Estimate.of(lp3.LP3, *maximum_entropy(x, side=np.where(skew < 0, -1, 1)))


def ema(x: Array, *, low_outliers: Any = "mgbt") -> Estimate:
    """Censor the low outliers, and match the expected moments of y = ln x (Cohn et al. 1997).

    This is Bulletin 17C (England et al. 2019) with the station skew. Of n years, e are measured
    and the rest known only to lie below the threshold t. Repeat until nothing moves::

        mean   = (sum y + (n - e) E[Y | Y < ln t]) / n
        std**2 = (c2 sum (y - mean)**2 + (n - e) E[(Y - mean)**2 | Y < ln t]) / n
        skew   = (c3 sum (y - mean)**3 + (n - e) E[(Y - mean)**3 | Y < ln t]) / (n std**3)

    The sums run over the measured years, E is taken under the previous fit, and the small-sample
    factors are c2 = e / (e - 1) and c3 = e**2 / ((e - 1) (e - 2)).

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    low_outliers : "mgbt", None or float, default "mgbt"
        Find them by the multiple Grubbs-Beck test, censor only zeros, or censor below this flow.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.
    """
    ordered = np.sort(x, axis=1)
    return censored_below(ordered, censoring_threshold(ordered, low_outliers))


def ema_where_needed(x: Array, *, low_outliers: Any = "mgbt") -> Estimate:
    """Fit by `ema` each sample that has something to censor, and the others by `mmi1`.

    This is the default. The others include any that is too short for the low-outlier test, or
    whose floods above the low outliers are all equal.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.
    low_outliers : "mgbt", None or float, default "mgbt"
        Find them by the multiple Grubbs-Beck test, censor only zeros, or censor below this flow.

    Returns
    -------
    Estimate
        The fitted distribution of each sample.
    """
    ordered = np.sort(x, axis=1)
    threshold = threshold_if_testable(ordered, low_outliers)
    parameters = np.array(statistics.mean_std_skew(np.log(x)))
    if (rows := threshold > 0).any():
        censored = censored_below(ordered[rows], threshold[rows]).model
        parameters[:, rows] = list(censored.parameters.values())
    return Estimate.of(lp3.LP3, *parameters)


def too_dry_to_censor(x: Array) -> Array:
    """Find the samples whose dry years are better handled by conditional probability.

    Censored zeros are taken for small floods of the same distribution. Many of them stretch it, and
    its rare floods come out far too high.

    Parameters
    ----------
    x : ndarray of shape (samples, n)
        The flows, one sample a row.

    Returns
    -------
    ndarray of bool
        True where over a quarter of the years are dry, or the rest are too few to test.
    """
    n, dry = x.shape[1], np.count_nonzero(x == 0, axis=1)
    return (4 * dry > n) | ((dry > 0) & (n - dry < FEWEST_FLOWS))


_EMA = Method(
    ema,
    "the low-outlier test needs six flows above zero, and under half at zero",
    words="expected moments",
)
_AS_MMI1 = "The LP3 likelihood has no interior maximum, so this is the 'mmi1' fit, as a fallback."

FAMILY = Family(
    "lp3",
    "Log-Pearson III",
    (
        Method(mmi1, words="log moments"),
        Method(mmi2, words="log moments, skew enlarged"),
        Method(mmd, words="direct moments", limits_of=mmi1),
        Method(mix, words="mixed moments"),
        Method(mle, fallbacks={2: _AS_MMI1}),
        Method(ent),
        Method(pwm, EXTREME_L_SKEW),
        _EMA,
    ),
    fewest_values=3,
    remedy="method 'mmi1'",
    aliases=("log-pearson3", "log-pearson", "log-pearson type III", "lpIII"),
    shape=Shape("skew_log", -5, 5, regular=(-2, 2)),
    flows="positive",
    default=replace(_EMA, function=ema_where_needed, name="ema"),
)
