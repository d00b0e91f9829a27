"""`fit_region`: one TCEV pair, or one growth curve, for several gauges."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from .._text import listing
from ..errors import InputError
from ..estimators.registry import FAMILIES, family_named
from .gauges import Gauges, by_site, is_batch
from .index_flood import IndexFloodFit, fit_batch
from .tcev import fit_tcev

_BY_DEFAULT = (
    "No distribution was given, so a regional TCEV was fitted. For the index-flood method, name its"
    " growth curve, as in distribution='gev'."
)


def fit_region(
    flows: Any, method: str | None = None, *, distribution: str | None = None, **options: Any
) -> Any:
    """Fit several gauges whose floods share a shape.

    docs/regional.md has the index-flood method, and docs/estimators.md the TCEV.

    Parameters
    ----------
    flows : dict, DataFrame or array
        Annual maxima: a dict from site names to anything that `fit` takes for one river, a
        DataFrame with one column a site, or an array of shape (sites, years). NaN or a mask marks
        a year without a value. An array (regions, sites, years) is a batch. The index-flood
        method also takes a table with a row a site, and the columns `n`, `mean`, `t`, `t3`, `t4`
        (the record's length, its mean, L-CV, L-skewness and L-kurtosis).
    method : str, optional
        For the TCEV, "mle" (the default) or "ent". A distribution's name may stand here too.
    distribution : str, optional
        By default "tcev", with a warning if nothing else says that it was meant.
        In the two-component extreme value model (TCEV), the sites share the pair (theta, Lambda):
        how much larger, and how frequent, the outlying floods are. For the index-flood method,
        name the growth curve, which is the distribution of any site's floods divided by their
        mean: "glo", "gev", "ln3", "pe3", "gp", "gumbel" or "wakeby".
    **options : dict
        For the TCEV: `shape=(theta, Lambda)` fixes the pair; "ent" takes `constraint` and `root`.

    Returns
    -------
    IndexFloodFit, RegionalFit or Fit
        A growth curve, or a TCEV pair, with each site's fit. A batch gives a `Fit` of shape
        (regions, sites).

    Examples
    --------
    >>> import floodlib
    >>> region = fit_region(floodlib.example("iowa"), distribution="gev")
    >>> round(float(region.growth_factor(100)), 2)
    4.37
    """
    if method is not None and distribution in (None, "tcev"):
        with suppress(InputError):  # the second argument may name a family, as it does in `fit`
            distribution, method = family_named(method).name, None
    family = family_named("tcev" if distribution is None else distribution)
    if family.name == "tcev":
        by_default = distribution is None and method is None and not options
        return fit_tcev(flows, method, options, [_BY_DEFAULT] if by_default else [])
    if family.from_l_moments is None:
        offered = listing(name for name, each in FAMILIES.items() if each.from_l_moments)
        raise InputError(f"{family.name!r} has no regional fit. Choose from: {offered}, tcev.")
    if family.method(method).name != "pwm" or options:
        raise InputError("A growth curve is fitted by L-moments ('pwm'), and takes no options.")
    if is_batch(flows):
        return fit_batch(family, by_site(flows)[1])
    return IndexFloodFit(family, Gauges.of(flows, max(4, family.fewest_values)))
