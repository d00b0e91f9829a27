"""Whether a record's floods drift, or jump, with time."""

import numpy as np
from scipy import special

from .._numerics import Array
from .._text import significant

# Of each test. They mostly fire together, so that a steady river trips either once in 100 times.
_LEVEL = 0.009


def _balance(x: Array) -> Array:
    """For each value, how many others are smaller, less how many are larger."""
    ordered = np.sort(x)
    return np.searchsorted(ordered, x, "left") + np.searchsorted(ordered, x, "right") - x.size


def mann_kendall(x: Array) -> tuple[float, float]:
    """Kendall's S against time, and its two-sided p-value (normal, corrected for ties)."""
    s = sum(np.sign(x[i + 1 :] - x[i]).sum() for i in range(x.size))
    groups = np.r_[x.size, np.unique(x, return_counts=True)[1]].astype(float)
    whole, *ties = groups * (groups - 1) * (2 * groups + 5) / 18
    return s, 2 * special.ndtr(-max(abs(s) - 1, 0) / np.sqrt(whole - sum(ties)))


def pettitt(x: Array) -> tuple[int, float]:
    """The place of the first value after the likeliest step, and Pettitt's (1979) p-value."""
    sums = np.abs(np.cumsum(_balance(x)))
    return int(sums.argmax()) + 1, 2 * np.exp(-6 * float(sums.max()) ** 2 / (x.size**3 + x.size**2))


def change_in(flows: Array, times: Array) -> str:
    """The trend or step in words, or nothing if chance would explain it."""
    order = np.argsort(times, kind="stable")
    x, years = flows[order], times[order].astype(int)
    (s, trend), (place, step) = mann_kendall(x), pettitt(x)
    if min(trend, step) >= _LEVEL:
        return ""
    found = [
        f"{'an upward' if s > 0 else 'a downward'} trend (Mann-Kendall p = {trend:.1g})",
        f"a step (Pettitt p = {step:.1g})",
    ]
    shown = " and ".join(text for text, p in zip(found, (trend, step), strict=True) if p < _LEVEL)
    before, after = (significant(np.median(part)) for part in np.split(x, [place]))
    return (
        f"The floods change with time: the record shows {shown}. The median is {before} before"
        f" {years[place]}, and {after} from then on. The fit assumes a river that does not change."
        " Look for a cause, such as a dam, and consider fitting only the years like today's."
    )
