"""SciPy's frozen distributions, dressed as ours."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._numerics import Array
from ..errors import InputError
from .base import Distribution, Moments


class FromSciPy(Distribution):
    """A frozen SciPy distribution. Its parameters are attributes, under SciPy's names."""

    def __init__(self, frozen: Any) -> None:
        self._family = family = frozen.dist
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds
        arrays = np.broadcast_arrays(*(np.array(given[name], float) for name in names))
        self._store(dict(zip(names, arrays, strict=True)))

    @property
    def _name(self) -> str:
        return self._family.name

    def quantile(self, p: Any) -> Array:
        return self._family.ppf(p, **self._arrays())

    def cdf(self, x: Any) -> Array:
        return self._family.cdf(x, **self._arrays())

    def logpdf(self, x: Any) -> Array:
        return self._family.logpdf(x, **self._arrays())

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self._family.rvs(**self._arrays(), size=shape, random_state=rng)

    def _support(self) -> tuple[Array, Array]:
        return self._family.support(**self._arrays())

    def _moments(self) -> Moments:
        mean, variance, skew, excess = self._family.stats(**self._arrays(), moments="mvsk")
        return Moments(mean, np.sqrt(variance), skew, excess + 3)

    def _in_scipy(self, stats: Any) -> Any:
        return self._family(**self.parameters)


def distribution_in(given: Any) -> Distribution | None:
    """Return the distribution that this is, or that a fit holds; None for anything else."""
    if isinstance(model := getattr(given, "model", given), Distribution):
        return model
    if hasattr(getattr(given, "dist", None), "logpdf") and hasattr(given, "kwds"):
        return distribution_in(given.dist) or FromSciPy(given)  # the first undoes `to_scipy`
    return None


def as_distribution(given: Any, name: str) -> Distribution:
    """Require a distribution: one of ours, a fit, or a frozen continuous one of SciPy's."""
    if (model := distribution_in(given)) is None:
        raise InputError(
            f"{name} must be one distribution, got {given!r}. Give one of floodlib's, such as"
            " Gumbel(1000, 300), or a continuous one of SciPy's with its parameters, such as"
            " stats.weibull_min(1.5, scale=1000)."
        )
    return model
