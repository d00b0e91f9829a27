"""The arguments of `simulate`, checked and put in one form."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from .. import _checks
from .._numerics import Array
from ..errors import InputError
from ..estimators.registry import estimator_named
from ..fitting.annual import fit
from .experiment import Targets


def distinct(labels: list[Any], what: str) -> None:
    if not labels:
        raise InputError(f"Give at least one {what}.")
    for place, label in enumerate(labels):
        if label in labels[:place]:
            raise InputError(
                f"The {what} {label!r} appears twice. Give each once, under its own name."
            )


def named_populations(populations: Any) -> dict[str, Any]:
    if isinstance(populations, Mapping):
        pairs = [(str(name), population) for name, population in populations.items()]
    else:
        several = populations if isinstance(populations, list | tuple) else [populations]
        pairs = [(None, population) for population in several]  # type: ignore[misc]
    named = []
    for name, population in pairs:
        population = getattr(population, "model", population)  # a Fit stands for its distribution
        parent = getattr(population, "parent", population)
        if not hasattr(population, "sample") or getattr(parent, "batch_shape", None) != ():
            raise InputError(
                f"A population must be one distribution, such as Gumbel(0, 1), got {population!r}. "
                "For several, pass a dict from names to distributions."
            )
        default = (
            repr(population)
            if parent is population
            else f"{type(population).__name__} of {parent!r}"
        )
        named.append((default if name is None else name, population))
    distinct([name for name, _ in named], "population")
    return dict(named)


def by_name(text: str) -> partial[Any]:
    family, method = estimator_named(text)
    return partial(fit, distribution=family.name, method=method.name)


def named_estimators(estimators: Any) -> dict[str, Callable[[Any], Any]]:
    if isinstance(estimators, Mapping):
        pairs = [(str(name), estimator) for name, estimator in estimators.items()]
    else:
        several = (
            estimators
            if isinstance(estimators, Iterable) and not isinstance(estimators, str)
            else [estimators]
        )
        pairs = [
            (e if isinstance(e, str) else getattr(e, "__name__", "estimator"), e) for e in several
        ]
    distinct([name for name, _ in pairs], "estimator")
    for _, estimator in pairs:
        if not (isinstance(estimator, str) or callable(estimator)):
            raise InputError(
                "An estimator must be a name such as 'gev pwm', or a function of the samples, got"
                f" {estimator!r}."
            )
    return {name: by_name(e) if isinstance(e, str) else e for name, e in pairs}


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


def true_values(name: str, population: Any, targets: Targets, relative: bool) -> Array:
    truth = targets.of(getattr(population, "parent", population))
    for label, value in zip(targets.labels, truth, strict=True):
        if not np.isfinite(value):
            raise InputError(f"Population {name!r} has no finite {label}. Leave that target out.")
        if relative and value == 0:
            raise InputError(
                f"The true {label} of {name!r} is 0, so it has no relative error. Use"
                " relative=False."
            )
    return truth
