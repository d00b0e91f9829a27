"""What a study estimates, and how those numbers are read from whatever an estimator returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._numerics import Array
from ..distributions.from_scipy import distribution_in
from ..errors import InputError


class Estimates(NamedTuple):
    """One method's estimates for some records, and how many of its fits were fallbacks."""

    values: Array  # by target and record, and for a region by site
    fallbacks: int = 0


@dataclass(frozen=True)
class Targets:
    """The quantities to estimate: quantiles, then any other functions of a distribution."""

    labels: list[str]
    probabilities: Array
    functions: list[Callable[[Any], Any]]

    def of(self, model: Any) -> Array:
        """Compute the targets of a distribution, along the first axis of the result."""
        parts = [np.asarray(function(model), float)[None] for function in self.functions]
        if self.probabilities.size:
            parts.insert(0, np.moveaxis(model.quantile(self.probabilities), -1, 0))
        if len(parts) == 1:
            return parts[0]
        batch = np.broadcast_shapes(*(part.shape[1:] for part in parts))
        return np.concatenate([np.broadcast_to(part, (len(part), *batch)) for part in parts])

    def read(self, name: str, result: Any, samples: Any, count: int | None) -> dict[str, Estimates]:
        """Read what an estimator returned for `count` of the samples, or for one alone."""
        results = result if isinstance(result, Mapping) else {name: result}
        return {label: self._read(label, each, samples, count) for label, each in results.items()}

    def _read(self, label: str, result: Any, samples: Any, count: int | None) -> Estimates:
        if isinstance(result, tuple):  # as SciPy's `fit` gives
            raise InputError(
                f"Estimator {label!r} returned a tuple. If those are parameters, return their"
                " distribution, as stats.gumbel_r(*parameters) does. Return floods as a list."
            )
        if (model := distribution_in(result)) is not None:
            values = self.of(model)
            if count is None and model.batch_shape != (1,):
                values = values[:, None]
        elif np.asarray(result).dtype.kind in "iuf":
            values = np.asarray([result] if count is None else result, float)
            values = np.moveaxis(values, -1, 0) if values.ndim > 1 else values[None]
        else:
            values = np.empty(0)
        sites = samples.shape[1:-1] if isinstance(samples, np.ndarray) else values.shape[2:3]
        shape = (len(self.labels), count or 1)
        if values.shape not in (shape, shape + sites):
            given = "one record" if count is None else f"{count} records at once, one a row"
            size = "" if model is not None else f" of shape {np.shape(result)}"
            raise InputError(
                f"Estimator {label!r} was given {given}, and returned a {type(result).__name__}"
                f"{size} that does not match. For each record, return one distribution or fit, or"
                f" one number for each target: {', '.join(self.labels)}."
            )
        return Estimates(values, int(np.count_nonzero(np.asarray(getattr(result, "stage", 1)) > 1)))
