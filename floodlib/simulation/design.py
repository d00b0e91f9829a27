"""The arguments of `simulate`, checked and put in one form."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Protocol, runtime_checkable

import numpy as np

from .. import _checks
from .._numerics import Array
from ..distributions import Distribution
from ..distributions.from_scipy import as_distribution
from ..errors import InputError
from ..estimators.registry import estimator_named
from ..fitting.annual import fit
from .targets import Targets


@runtime_checkable
class Population(Protocol):
    """Anything that draws records, and has a `parent` whose quantiles are their truth."""

    parent: Distribution
    sample: Callable[..., Any]


def distinct(labels: list[Any], what: str) -> None:
    if not labels:
        raise InputError(f"Give at least one {what}.")
    for place, label in enumerate(labels):
        if label in labels[:place]:
            raise InputError(
                f"The {what} {label!r} appears twice. Give each once, under its own name."
            )


def parent_of(population: Any) -> Any:
    """Return the distribution whose quantiles are the truth for this population."""
    if isinstance(population, Population):
        return as_distribution(population.parent, "A population's parent")
    return population


def _by_label(given: Any, what: str, label: Callable[[Any], str]) -> dict[str, Any]:
    """Turn one item, several, or a dict of them into a dict, using `label` for the unnamed."""
    if isinstance(given, Mapping):
        pairs = [(str(name), item) for name, item in given.items()]
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        pairs = [(label(item), item) for item in (given if several else [given])]
    distinct([name for name, _ in pairs], what)
    return dict(pairs)


def _population(given: Any) -> Any:
    population = given if isinstance(given, Population) else as_distribution(given, "A population")
    if parent_of(population).batch_shape:
        raise InputError(
            f"A population must be one distribution, such as Gumbel(0, 1), got {population!r}. "
            "For several, pass a dict from names to distributions."
        )
    return population


def named_populations(populations: Any) -> dict[str, Any]:
    def label(given: Any) -> str:
        parent = parent_of(population := _population(given))
        return ("" if parent is population else f"{type(population).__name__} of ") + repr(parent)

    return {name: _population(p) for name, p in _by_label(populations, "population", label).items()}


def _estimator(given: Any) -> Callable[[Any], Any]:
    if isinstance(given, str):
        family, method = estimator_named(given)
        named = None if method is family.default else method.name
        return partial(fit, distribution=family.name, method=named)
    if not callable(given):
        raise InputError(
            "An estimator must be a name such as 'gev pwm', or a function of one record, got"
            f" {given!r}."
        )
    return given


def named_estimators(estimators: Any) -> dict[str, Callable[[Any], Any]]:
    def label(given: Any) -> str:
        return given if isinstance(given, str) else getattr(given, "__name__", "estimator")

    return {name: _estimator(e) for name, e in _by_label(estimators, "estimator", label).items()}


def chosen_targets(
    return_periods: Any, probabilities: Any, others: Mapping[str, Any] | None
) -> Targets:
    if return_periods is None and probabilities is None and others is None:
        return_periods = 100
    periods = np.ravel(() if return_periods is None else return_periods)
    levels = _checks.probabilities(np.ravel(() if probabilities is None else probabilities))
    levels_of_periods = _checks.annual_probabilities(periods)
    others = {} if others is None else others
    if not isinstance(others, Mapping) or not all(map(callable, others.values())):
        raise InputError(
            "targets must map names to functions, as {'scale': lambda model: model.scale}."
        )
    labels = [*(f"T={float(t):.12g}" for t in periods), *(f"F={p:.12g}" for p in levels), *others]
    distinct(labels, "target")
    return Targets(labels, np.r_[levels_of_periods, levels], list(others.values()))


def true_values(populations: dict[str, Any], targets: Targets, relative: bool) -> dict[str, Array]:
    """Find each population's truth. One may lack a parameter that another has."""
    truths = {name: targets.of(parent_of(each)) for name, each in populations.items()}
    needed = np.asarray(np.isnan(list(truths.values())).all(axis=0))
    needed[: targets.probabilities.size] = True  # every population must have its floods
    for name, truth in truths.items():
        if np.isnan(parent_of(populations[name]).quantile(0.999)):
            raise InputError(f"Population {name!r} is no valid distribution. Check its parameters.")
        _check_truth(name, truth, targets, needed, relative)
    return truths


def _check_truth(name: str, truth: Array, targets: Targets, needed: Array, relative: bool) -> None:
    for label, value, is_needed in zip(targets.labels, truth, needed, strict=True):
        if np.isinf(value) or (np.isnan(value) and is_needed):
            raise InputError(f"Population {name!r} has no finite {label}. Leave that target out.")
        if relative and value == 0:
            raise InputError(
                f"The true {label} of {name!r} is 0, so it has no relative error. Use"
                " relative=False."
            )
