"""An estimator of the user's own: a plain function from one record to a distribution."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._numerics import Array
from ..distributions import Distribution
from ..distributions.from_scipy import as_distribution
from ..distributions.several import Several
from ..errors import FitError, InputError, fit_errors, unwarned
from ..estimators.estimate import Estimate
from ..estimators.family import Family, Method
from .estimator import Estimator


def name_of(function: Any) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", "estimator")


def fit_one(function: Callable[[Array], Any], x: Array) -> Distribution:
    """Fit one record, and raise a `FitError` if the result is no valid distribution."""
    with unwarned():  # the caller warns of the result, whatever the function tried on the way
        result = function(x.copy())
    model = as_distribution(result, f"What {name_of(function)} returns")
    if model.batch_shape == (1,):
        model = model._map(np.squeeze)
    if model.batch_shape:
        raise InputError(
            f"{name_of(function)} was given one record, and returned a batch of shape"
            f" {model.batch_shape}. Each parameter must be one number."
        )
    if not np.isfinite(model.quantile(0.5)):
        raise FitError(f"{name_of(function)} gives {model!r}, which is no valid distribution.")
    return model


def about_height(model: Distribution, x: Array) -> Iterator[str]:
    """Warn of a fit that lies far above the record, as one does whose search went astray."""
    if model.cdf(x.max()) ** x.size < 1e-4:
        yield (
            f"Under this fit, fewer than 1 in 10,000 records of {x.size} years would have no flood"
            f" above {x.max():,.6g}, as yours has none. Its rare floods are probably too high. If"
            " it comes from a search, start that from a better guess."
        )


def _fit_each(function: Callable[[Array], Any], records: Array) -> Estimate:
    members: list[Distribution | None] = []
    for x in records:
        try:
            members.append(fit_one(function, x))
        except fit_errors():
            members.append(None)
    return Estimate(Several(members), np.array([int(model is not None) for model in members]))


@dataclass(frozen=True)
class OwnEstimator(Estimator):
    """Whatever its function is called, nothing is assumed of how it fits."""

    @classmethod
    def around(cls, function: Callable[[Array], Any], title: str) -> "OwnEstimator":
        name = name_of(function)
        method = Method(partial(_fit_each, function), words=name, name=name)
        return cls(Family(title, title, (method,), 1, "another estimator"), method, {})

    @property
    def by_likelihood(self) -> bool:
        return False

    @property
    def limit_methods(self) -> list[str]:
        return ["simulation", "bootstrap"]

    def fit_rows(self, x: Array) -> Estimate:
        with np.errstate(all="ignore"):
            return self._run(x)
