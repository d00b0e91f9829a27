"""The families that `fit` knows by name."""

from typing import Any

from .. import _checks
from . import gev, glo, gp, gumbel, ln3, lp3, pe3, tcev, wakeby
from .family import Family, Method, bare

FAMILIES: dict[str, Family] = {
    module.FAMILY.name: module.FAMILY
    for module in (gumbel, gev, lp3, ln3, gp, wakeby, tcev, glo, pe3)
}


def family_named(name: Any) -> Family:
    if isinstance(name, str) and name in FAMILIES:
        return FAMILIES[name]
    for family in FAMILIES.values():
        if bare(name) in map(bare, (family.name, family.title, *family.aliases)):
            return family
    return FAMILIES[_checks.choice(name, "distribution", FAMILIES)]


def estimator_named(text: str) -> tuple[Family, Method]:
    """From "gev mle", or "gev" for its default method."""
    distribution, _, method = text.strip().partition(" ")
    family = family_named(distribution)
    return family, family.method(method or None)
