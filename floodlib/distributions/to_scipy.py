"""A SciPy family for any of our distributions that SciPy lacks. It is slow to import."""

from typing import Any

import numpy as np
from scipy import stats

from .._numerics import Array


class Bridge(stats.rv_continuous):
    """A family with no parameters, whose one member is `model`."""

    def __init__(self, model: Any, **settings: Any) -> None:
        self.model = model
        super().__init__(**settings)

    def _updated_ctor_param(self) -> dict[str, Any]:
        """Tell SciPy how to copy this family, which it does to freeze it."""
        return super()._updated_ctor_param() | {"model": self.model}

    def _ppf(self, p: Array) -> Array:
        return self.model.quantile(p)

    def _cdf(self, x: Array) -> Array:
        return self.model.cdf(x)

    def _pdf(self, x: Array) -> Array:
        return self.model.pdf(x)

    def _logpdf(self, x: Array) -> Array:
        return self.model.logpdf(x)

    def _stats(self) -> tuple[Array, ...]:
        mean, std, skew, kurtosis = self.model.moments()
        return mean, std**2, skew, kurtosis - 3


def bridged(model: Any) -> Any:
    """Return the frozen SciPy distribution that stands for one of ours."""
    lower, upper = map(float, model.support())
    # SciPy gives its lower end no probability, and there a dry river has some.
    start = np.nextafter(lower, -np.inf) if lower == 0 and model.cdf(0) > 0 else lower
    return Bridge(model, a=start, b=upper, name=type(model).__name__)()
