"""The distributions and methods that `fit` knows by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import _checks
from ..errors import InputError
from . import gev, gp, gumbel, ln3, lp3, tcev, wakeby
from .estimate import Estimate

Estimator = Callable[..., Estimate]


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    estimators: tuple[Estimator, ...]  # the default first
    fewest_values: int
    remedy: str  # what to try when a sample has no solution
    causes: Mapping[str, str] = field(default_factory=dict)  # why a method can have none

    @property
    def methods(self) -> dict[str, Estimator]:
        return {estimator.__name__: estimator for estimator in self.estimators}

    def method(self, name: str | None) -> str:
        if name is None:
            return self.estimators[0].__name__
        return _checks.choice(name, f"{self.name} method", self.methods)


_NO_MAXIMUM = (
    "the likelihood has no maximum (it rises without limit as the bound closes on a flood)"
)
_EXTREME_L_SKEW = "all the flows but one are practically equal, so the L-skewness is at its limit"

FAMILIES = {
    family.name: family
    for family in (
        Family(
            "gumbel",
            "Gumbel (EV1)",
            (gumbel.pwm, gumbel.mom, gumbel.mle, gumbel.ent, gumbel.leas, gumbel.mix, gumbel.icm,
             gumbel.cmom, gumbel.cmle),
            2,
            "method 'pwm'",
            {"icm": "fewer than two different flows exceed the mean"},
        ),
        Family(
            "lp3",
            "Log-Pearson III",
            (lp3.mmi1, lp3.mmi2, lp3.mmd, lp3.mix, lp3.mle, lp3.ent, lp3.pwm),
            3,
            "method 'mmi1'",
            {"pwm": _EXTREME_L_SKEW},
        ),
        Family(
            "gev",
            "GEV",
            (gev.pwm, gev.mom, gev.mle),
            3,
            "method 'mom' (or 'pwm' in place of 'mle')",
            {"mle": _NO_MAXIMUM, "pwm": _EXTREME_L_SKEW},
        ),
        Family(
            "gp",
            "Generalized Pareto",
            (gp.pwm, gp.mom, gp.mle, gp.exp),
            2,
            "method 'mom'",
            {"mle": _NO_MAXIMUM, "pwm": "only one flow is above the threshold"},
        ),
        Family(
            "ln3",
            "Three-parameter lognormal",
            (ln3.pwm, ln3.mom),
            3,
            "method 'mom'",
            {"pwm": _EXTREME_L_SKEW},
        ),
        Family(
            "wakeby",
            "Wakeby",
            (wakeby.pwm,),
            5,
            "algorithm='hosking', or 'gev' by 'mom'",
            {"pwm": "no stage of the algorithm gives a valid distribution"},
        ),
        Family(
            "tcev",
            "TCEV",
            (tcev.mle, tcev.ent),
            2,
            "shape=(theta, Lambda) from fit_region, or 'gev' by 'pwm'",
            {
                "mle": "the likelihood has no maximum with 1.05 < theta < 30 and "
                "0.001 < Lambda < 20",
                "ent": "the entropy equations have no such root with 1.05 < theta < 30 and "
                "0.001 < Lambda < 20",
            },
        ),
    )
}  # fmt: skip


def family_named(name: Any) -> Family:
    key = _checks.choice(name, "distribution", [*FAMILIES, "ev1"])
    return FAMILIES["gumbel" if key == "ev1" else key]


def check_options(estimator: Estimator, options: Mapping[str, Any], *others: str) -> None:
    known = [*(estimator.__kwdefaults__ or ()), *others]
    for name in options:
        if name not in known:
            takes = f"It takes: {', '.join(known)}." if known else "It takes none."
            raise InputError(f"Method {estimator.__name__!r} has no option {name!r}. {takes}")
