"""What the user must be told about a fit to a single sample."""

from collections.abc import Iterator

import numpy as np

from ..distributions import WithZeros
from ..errors import warn
from ..estimators.estimate import Estimate
from .recipe import Recipe
from .result import Fit, Observed

_LANDWEHR_STAGES = {
    2: "fixed the lower bound at zero",
    3: "searched for b and matched only four moments",
    4: "searched for b with the lower bound at zero, and matched only three moments",
}


def judged(estimate: Estimate, recipe: Recipe, observed: Observed) -> Fit:
    """The fit with its notes, each also issued as a warning; an error if there is no fit."""
    if estimate.stage == 0:
        raise recipe.no_solution()
    notes = tuple(_cautions(estimate, recipe, observed))
    for note in notes:
        warn(note)
    return Fit(estimate, recipe, observed.flows.size, observed, notes)


def _fallback(recipe: Recipe, stage: int) -> str:
    if recipe.family.name == "lp3":
        return (
            "The LP3 likelihood has no interior maximum, so this is the 'mmi1' fit, as a fallback."
        )
    hosking = recipe.options.get("algorithm", "").strip().lower() == "hosking"
    action = "fitted a generalized Pareto" if hosking else _LANDWEHR_STAGES[stage]
    return f"No valid Wakeby matches all five moments, so the fallback (stage {stage}) {action}."


def _cautions(estimate: Estimate, recipe: Recipe, observed: Observed) -> Iterator[str]:
    model, flows = estimate.model, observed.flows
    if isinstance(model, WithZeros):
        yield (
            f"{np.count_nonzero(flows == 0)} of {flows.size} years have zero flow. They are handled"
            " by conditional probability: the distribution is fitted to the other years."
        )
        model, flows = model.flowing, flows[flows > 0]
    if estimate.stage > 1:
        yield _fallback(recipe, int(estimate.stage))
    if (recipe.family.name, recipe.method) == ("gumbel", "mix"):
        yield (
            "Gumbel 'mix' is unfit for real flows: its location is far too low. Use 'pwm' or 'mle'."
        )
    if recipe.free_tcev:
        yield (
            "A short record seldom supports all four TCEV parameters. Prefer fit_region, or give "
            "shape=(theta, Lambda)."
        )
    if recipe.free_tcev and recipe.method == "ent":
        root = recipe.options.get("root", "lower").strip().lower()
        yield f"The entropy equations usually have two roots; this is the one of {root} Lambda."
    if recipe.family.name == "gumbel":
        return
    lower, upper = model.support()
    smallest, largest = flows.min(), flows.max()
    slack = 1e-9 * (largest - smallest)
    for side, bound, flow, beyond in (
        ("lower", lower, smallest, smallest < lower - slack),
        ("upper", upper, largest, largest > upper + slack),
    ):
        if beyond:
            yield (
                f"The {recipe.family.name} {recipe.method!r} fit has its {side} bound at"
                f" {bound:.6g}, which excludes the observed flood {flow:.6g}. Compare it with"
                " another method."
            )
