"""What the user must be told about a fit to a single sample."""

from collections.abc import Iterator

from ..errors import warn
from ..estimators.estimate import Estimate
from .recipe import Recipe
from .result import Fit, Observed


def judged(estimate: Estimate, recipe: Recipe, observed: Observed) -> Fit:
    """The fit with its notes, each also issued as a warning; an error if there is no fit."""
    if estimate.stage == 0:
        raise recipe.no_solution()
    notes = tuple(_cautions(estimate, recipe, observed))
    for note in notes:
        warn(note)
    return Fit(estimate, recipe, observed.flows.size, observed, notes)


def _cautions(estimate: Estimate, recipe: Recipe, observed: Observed) -> Iterator[str]:
    model, flows = estimate.model._fitted_part(observed.flows)
    if dry := observed.flows.size - flows.size:
        yield (
            f"{dry} of {observed.flows.size} years have zero flow. They are handled"
            " by conditional probability: the distribution is fitted to the other years."
        )
    if estimate.stage > 1:
        yield recipe.method.fallbacks[int(estimate.stage)]
    yield from recipe.method.cautions
    lower, upper = model.support()
    smallest, largest = flows.min(), flows.max()
    slack = 1e-9 * (largest - smallest)
    for side, bound, flow, beyond in (
        ("lower", lower, smallest, smallest < lower - slack),
        ("upper", upper, largest, largest > upper + slack),
    ):
        if beyond:
            yield (
                f"The {recipe.family.name} {recipe.method.name!r} fit has its {side} bound at"
                f" {bound:.6g}, which excludes the observed flood {flow:.6g}. Compare it with"
                " another method."
            )
