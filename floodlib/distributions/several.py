"""A batch of distributions that were made one at a time, and need not be of one family."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._numerics import Array
from .base import Distribution


class Several(Distribution):
    """A batch whose `members` are single distributions, with None for each fit that failed."""

    def __init__(self, members: Sequence[Distribution | None]) -> None:
        self.members = np.fromiter(members, object, len(members))

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters by name, with NaN for each member that lacks one."""
        each: list[dict[str, Any]] = [
            member.parameters if member else {} for member in self.members.flat
        ]
        names = dict.fromkeys(name for parameters in each for name in parameters)
        columns = {name: [parameters.get(name, np.nan) for parameters in each] for name in names}
        return {name: np.reshape(column, self.batch_shape) for name, column in columns.items()}

    def _each(self, method: str, argument: Array) -> Array:
        arguments = np.broadcast_to(
            argument, np.broadcast_shapes(np.shape(argument), self.batch_shape)
        )
        result = np.full(arguments.shape, np.nan)
        for place, member in np.ndenumerate(self.members):
            if member is not None:
                result[..., *place] = getattr(member, method)(arguments[..., *place])
        return result

    def quantile(self, p: Any) -> Array:
        return self._each("_quantile", p)

    def cdf(self, x: Any) -> Array:
        return self._each("_cdf", x)

    def logpdf(self, x: Any) -> Array:
        return self._each("_logpdf", x)

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        size = int(np.prod(shape)) // self.members.size
        draws = [m.sample(size, rng) if m else np.full(size, np.nan) for m in self.members.flat]
        return np.reshape(draws, shape)
