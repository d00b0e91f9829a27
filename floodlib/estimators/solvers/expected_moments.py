"""The expected moments algorithm (Cohn et al. 1997) for log-Pearson III, as in PeakFQ 7.5.1."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ... import _checks
from ..._numerics import Array, log_remainder
from ...distributions.lp3 import LP3
from ...distributions.pe3 import stirling_error
from ...errors import InputError
from ..estimate import Estimate
from .grubbs_beck import low_outlier_threshold

LEAST_SKEW = -1.41
_TOLERANCE, _MOST_CYCLES = 1e-10, 10_000
_LEAPS = range(2, 100)  # the cycles that extrapolate; any record that is left then only iterates


def interval_moments(low: Array, high: Array, skew: Array, count: int) -> tuple[Array, Array]:
    """Find the chance that a standard Pearson III falls between two ends, and its moments there.

    The moments, of orders 0 to `count`, are on the first axis. An interval that cannot occur
    takes its nearer end.
    """
    z = np.clip(np.stack(np.broadcast_arrays(low, high, skew)[:2]), -1e4, 1e4)
    normal = np.abs(skew) < 1e-5
    g, side = np.where(normal, 1e-5, skew), np.where(z[0] > 0, -1.0, 1.0)
    with np.errstate(all="ignore"):
        # Work from the nearer tail, so that two numbers close to 1 are never subtracted.
        shape, u = 4 / g**2, np.maximum(z * g / 2, -1)
        tail, lower = np.empty(z.shape), np.broadcast_to(side * g > 0, z.shape)
        shapes, gamma = np.broadcast_to(shape, z.shape), shape * (1 + u)
        tail[lower] = special.gammainc(shapes[lower], gamma[lower])
        tail[~lower] = special.gammaincc(shapes[~lower], gamma[~lower])
        tail = np.where(normal, special.ndtr(side * z), tail)
        chance = side * (tail[1] - tail[0])
        exponent = np.where(
            normal, z * z / 2, z * z * log_remainder(-u) + stirling_error(1 / shape)
        )
        edge = np.where(u > -1, np.exp(-exponent), 0) / np.sqrt(2 * np.pi) / chance
        moments = [np.zeros(chance.shape), np.ones(chance.shape)]
        for j in range(count):
            moments.append(j * (moments[-2] + skew * moments[-1] / 2) + edge[0] - edge[1])
            edge = edge * z
        result = np.array(moments[1:])
    if (impossible := ~(chance > 1e-200)).any():
        nearer = np.where(side < 0, z[0], z[1])
        result = np.where(impossible, [nearer**j for j in range(count + 1)], result)
    return chance, result


class Censored(NamedTuple):
    """Records of measured floods and of intervals, one record a row, in natural logarithms."""

    exact: Array  # NaN where there is no measured flood
    counts: Array  # of the years in each kind of interval
    low: Array
    high: Array


def expected_moments(data: Censored, regional_skew: float = 0, weight: float = 0) -> Array:
    """Iterate to each record's mean, standard deviation and skew; NaN where they do not settle.

    The regional skew counts for `weight` years, which may be infinite.
    """
    e = np.count_nonzero(~np.isnan(data.exact), axis=1)
    centre = np.nansum(data.exact, axis=1) / e
    second, third = (np.nansum((data.exact - centre[:, None]) ** j, axis=1) for j in (2, 3))
    n = e + data.counts.sum(axis=1)
    state = [e, n, centre, second, third, data.counts, data.low, data.high]
    theta = np.array([centre, np.sqrt(second / (e - 1)), 0 * centre])
    result, rows = np.full(theta.shape, np.nan), np.arange(len(e))
    for cycle in range(_MOST_CYCLES):
        once = _step(theta, regional_skew, weight, *state)
        twice = _step(once, regional_skew, weight, *state)
        moving = (np.abs(twice - once) > _TOLERANCE).any(axis=0)
        leaping = moving & (cycle in _LEAPS)
        theta = np.where(leaping, _extrapolated(theta, once, twice), twice)
        if not moving.all():
            result[:, rows[~moving]] = theta[:, ~moving]
            theta, rows, state = theta[:, moving], rows[moving], [part[moving] for part in state]
            if not rows.size:
                break
    return result


def _extrapolated(start: Array, once: Array, twice: Array) -> Array:
    """Leap along the path of two steps, by SQUAREM (Varadhan & Roland 2008).

    The plain iteration takes hundreds of steps when many years are censored.
    """
    first, bend = once - start, twice - 2 * once + start
    with np.errstate(all="ignore"):
        reach = np.sqrt((first**2).sum(axis=0) / (bend**2).sum(axis=0)).clip(1, None)
        leap = start + 2 * reach * first + reach**2 * bend
        # A long leap could land by another solution than the one that the iteration would reach.
        near = np.abs(leap - twice) < 0.2 * np.array([twice[1], twice[1], np.ones(reach.shape)])
    return np.where(near.all(axis=0), leap, twice)


def _step(theta: Array, regional_skew: float, weight: float, *state: Array) -> Array:
    e, n, centre, second, third, counts, low, high = state
    mean, std, skew = theta[..., None]
    moments = interval_moments((low - mean) / std, (high - mean) / std, skew, 3)[1]
    s0, s1, s2, s3 = (counts * moments).sum(axis=2) * theta[1] ** np.arange(4)[:, None]
    new_mean = (e * centre + s0 * theta[0] + s1) / n
    c, d = centre - new_mean, theta[0] - new_mean
    # The small-sample factors apply to the measured years alone, and count only those.
    variance = (e / (e - 1) * (second + e * c**2) + s2 + 2 * d * s1 + d**2 * s0) / n
    measured = e**2 / ((e - 1) * (e - 2)) * (third + 3 * c * second + e * c**3)
    station = (measured + s3 + 3 * d * s2 + 3 * d**2 * s1 + d**3 * s0) / (n * variance**1.5)
    weighted = regional_skew + (station - regional_skew) * n / (n + weight)
    floor = -np.inf if weight == np.inf else LEAST_SKEW
    return np.array([new_mean, np.sqrt(variance), np.maximum(weighted, floor)])


def censoring_threshold(ordered: Array, low_outliers: Any) -> Array:
    """Find the flow to censor below in each ascending row. Zeros are censored in any case."""
    if isinstance(low_outliers, str):
        if low_outliers.lower() == "mgbt":
            return low_outlier_threshold(ordered)
        if low_outliers.lower() != "none":
            raise InputError(f"low_outliers must be 'mgbt', None or a flow, got {low_outliers!r}.")
    elif low_outliers is not None and (fixed := _checks.number(low_outliers, "low_outliers", 0)):
        return np.full(len(ordered), fixed)
    return np.where(ordered[:, 0] == 0, np.where(ordered > 0, ordered, np.inf).min(axis=1), 0)


def threshold_if_testable(ordered: Array, low_outliers: Any) -> Array:
    """Find the same flow; but censor only zeros where the test fails, or would leave no spread."""
    threshold = censoring_threshold(ordered, low_outliers)
    if isinstance(low_outliers, str) and (untested := ~(threshold < ordered[:, -1])).any():
        threshold[untested] = censoring_threshold(ordered[untested], None)
    return threshold


def censored_floor(threshold: Array) -> Array:
    """Start a low outlier's interval at PeakFQ's 1e-6, unless the unit makes that large."""
    return np.minimum(1e-6, threshold / 1e4)


def censored_below(ordered: Array, threshold: Array) -> Estimate:
    """Fit each ascending row, knowing of its flows below its threshold only that they are so."""
    threshold = threshold[:, None]
    kept = ordered >= threshold
    counts = np.count_nonzero(~kept, axis=1)[:, None]
    ends = np.log(
        [censored_floor(threshold), threshold],
        where=threshold > 0,
        out=np.zeros((2, *threshold.shape)),
    )
    theta = expected_moments(Censored(np.where(kept, np.log(ordered), np.nan), counts, *ends))
    return Estimate.of(LP3, *theta, stage=kept.sum(axis=1) >= 3).failing(kept.sum(axis=1) < 3)
