"""The multiple Grubbs-Beck test for low outliers (Cohn et al. 2013), as PeakFQ 7.5.1 has it."""

from functools import lru_cache

import numpy as np
from scipy import special

from ..._numerics import Array

_OUTWARD, _INWARD = 0.005, 0.10  # levels: for any rank up to the median; for a run from the least
_LOG_OF_ZERO = -88 * np.log(10)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
FEWEST_FLOWS = 6  # above zero


def _statistics(ordered: Array) -> Array:
    """Standardise each logarithm up to rank n/2 by the mean and spread of the larger ones."""
    n = ordered.shape[1]
    with np.errstate(all="ignore"):
        z = np.maximum(np.log(ordered), _LOG_OF_ZERO)
        z = z - z[:, -1:]
        k = n - np.arange(1, n // 2 + 1)
        first, second = (np.cumsum(z[:, ::-1] ** j, axis=1)[:, k - 1] for j in (1, 2))
        return (z[:, : n // 2] - first / k) / np.sqrt((second - first**2 / k) / (k - 1))


@lru_cache(maxsize=8)
def _given_the_rank(n: int) -> tuple[Array, ...]:
    """Find, for each rank and quadrature node, the noncentral t that the statistic follows."""
    r = np.arange(1, n // 2 + 1)[:, None]
    k, z = n - r, special.ndtri(special.betaincinv(r, n + 1 - r, special.ndtr(6 * _NODES)))
    c1 = np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / special.ndtr(-z)
    raw2, raw3, raw4 = 1 + z * c1, (2 + z * z) * c1, 3 + (3 * z + z**3) * c1
    c2, c3 = raw2 - c1**2, raw3 - 3 * c1 * raw2 + 2 * c1**3
    c4 = raw4 - 4 * c1 * raw3 + 6 * c1**2 * raw2 - 3 * c1**4
    a = c2**2 / ((c4 - c2**2) / k + 2 * c2**2 / (k * (k - 1)))
    mean_std = np.sqrt(c2 / a) * special.poch(a, 0.5)
    covariance = c3 / (2 * mean_std * np.sqrt(k * (k - 1)))
    slope = covariance / (c2 - mean_std**2)
    variance = c2 / k - slope * covariance
    sigma = np.sqrt(np.where(variance > 0, variance, np.nan))
    return 2 * a, slope, np.sqrt(c2) / sigma, (c1 - slope * mean_std - z) / sigma


def _chance(w: Array, n: int) -> Array:
    """Return the chance of a statistic as low as w, which has the ranks on its last axis."""
    freedom, slope, scale, shift = _given_the_rank(n)
    t = -scale * (w[..., None] + slope)
    with np.errstate(invalid="ignore"):
        below = special.ndtr((t * (1 - 0.25 / freedom) - shift) / np.sqrt(1 + t * t / 2 / freedom))
    few = freedom <= 20
    exact = special.nctdtr(freedom[few], shift[few], t[..., few])
    below[..., few] = np.where(np.isnan(exact), below[..., few], exact)
    density = 6 * _WEIGHTS * np.exp(-18 * _NODES**2) / np.sqrt(2 * np.pi)
    p = np.nan_to_num(1 - below) @ density
    return np.where(np.isnan(w), 1.0, p)  # NaN: no different from the larger flows, all equal


def p_values(ordered: Array) -> Array:
    """Return the test's p-value for each flow in the smaller half of each ascending row."""
    return _chance(_statistics(ordered), ordered.shape[1])


@lru_cache(maxsize=256)
def _critical_statistics(n: int) -> Array:
    """Find each rank's statistic whose p-value is the outward level, and the inward one."""
    target = special.ndtri([[_OUTWARD], [_INWARD]])

    def excess(u: Array) -> Array:  # nearly straight in u = ln(-statistic), as secants need
        return special.ndtri(_chance(-np.exp(u), n)) - target

    _, slope, scale, shift = (part[:, len(_NODES) // 2] for part in _given_the_rank(n))
    u = np.log([shift / scale + slope] * 2)  # start from each rank's typical statistic
    step = np.full(u.shape, n**-0.5)
    before = excess(u)
    while (moving := np.abs(step) > 1e-9).any():
        u = u + step * moving
        after = excess(u)
        step = np.divide(step * after, before - after, np.zeros_like(u), where=moving)
        before = after
    return -np.exp(u)


def low_outlier_threshold(ordered: Array) -> Array:
    """Find the least flow that is no outlier in each ascending row; 0 if the row has none.

    NaN where the test cannot be made: too few flows above zero, or half of them zero.
    """
    n, zeros = ordered.shape[1], np.count_nonzero(ordered == 0, axis=1)
    if n < FEWEST_FLOWS:
        return np.full(len(ordered), np.nan)
    if n <= 1000:  # any river's record; the critical values are then kept for the next one
        outward, inward = _statistics(ordered) < _critical_statistics(n)[:, None]
    else:
        outward, inward = p_values(ordered) < np.array([_OUTWARD, _INWARD])[:, None, None]
    highest = (outward * np.arange(1, n // 2 + 1)).max(axis=1)
    count = np.max([highest, inward.cumprod(axis=1).sum(axis=1), zeros], axis=0)
    threshold = ordered[np.arange(len(ordered)), np.minimum(count, n - 1)] * (count > 0)
    return np.where((2 * zeros >= n) | (n - zeros < FEWEST_FLOWS), np.nan, threshold)
