"""What every distribution offers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy import special

from .. import _checks
from .._numerics import Array
from ..errors import InputError

Parameter = Any  # given as a number or an array; held as a read-only array
ParameterChecks = Iterator[tuple[Array, str]]
SIGN_OF_SHAPE = "Sign convention: shape < 0 is the heavy upper tail."
NATURAL_LOGARITHMS = "The logarithms are natural."
_Z = np.linspace(-8, 8, 801)  # normal scores, over which quantile functions are integrated
_NUMERIC = (np.ndarray, np.number, float, int)


class Moments(NamedTuple):
    """The mean, standard deviation, skew and kurtosis of a distribution.

    A moment that does not exist is NaN.

    Parameters
    ----------
    mean : float or ndarray
        The mean.
    std : float or ndarray
        The standard deviation.
    skew : float or ndarray
        The coefficient of skewness.
    kurtosis : float or ndarray
        The coefficient of kurtosis, which is 3 for a normal distribution.
    """

    mean: Array
    std: Array
    skew: Array
    kurtosis: Array

    @classmethod
    def from_raw(cls, raw: list[Array], origin: Any = 0.0, unit: Any = 1.0) -> Moments:
        """Convert the first four moments about an origin.

        Parameters
        ----------
        raw : list of ndarray
            The means of z, z**2, z**3 and z**4, where z = (x - origin) / unit.
        origin : float or ndarray, default 0
            The flow from which z is measured.
        unit : float or ndarray, default 1
            The flow that one unit of z stands for.

        Returns
        -------
        Moments
            The moments of x.
        """
        m1, m2, m3, m4 = raw
        variance = m2 - m1**2
        third = m3 - 3 * m1 * m2 + 2 * m1**3
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        std = np.sqrt(variance)
        return cls(origin + unit * m1, unit * std, third / std**3, fourth / variance**2)


def _public(name: str, formula: Callable[[Any, Array], Array]) -> Callable[..., Array]:
    """Give a subclass's formula the checks, the batch's shape and the help of the base's method."""

    @wraps(getattr(Distribution, name))
    def method(self: Distribution, *given: Any, **named: Any) -> Array:
        (values,) = (*given, *named.values())
        checked = (
            _checks.probabilities(values) if name == "quantile" else _checks.numbers(values, "flow")
        )
        return self._evaluate(lambda x: formula(self, x), checked)

    return method


class Distribution:
    """The base class of all distributions; array parameters make a batch of them.

    Results have the batch's shape followed by the argument's. NaN parameters mark a failed fit
    and give NaN results.

    To write your own, keep its parameters as attributes, and define `quantile`, `cdf`, and `pdf` or
    `logpdf`, as plain NumPy formulas of one array. The first is enough for a parent in `simulate`.
    The rest follows: `return_level`, `sample`, `support`, `moments` and `to_scipy`.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass
    ... class Exponential(Distribution):
    ...     mean: float
    ...
    ...     def quantile(self, p):
    ...         return -self.mean * np.log(1 - p)
    ...
    ...     def cdf(self, x):
    ...         return 1 - np.exp(-np.maximum(x, 0) / self.mean)
    >>> Exponential(100).return_level([10, 100]).round()
    array([230., 461.])
    """

    _title: ClassVar[str] = ""  # replaces the family's title in a fit's heading
    _convention: ClassVar[str] = ""  # is shown with a fit's parameters
    _least_flood: ClassVar[float] = -np.inf  # the flood of a year that the fit leaves out

    def __init_subclass__(cls) -> None:
        # The library calls the bare formula, as `_quantile` and so on, where it needs no checks.
        for name in ("quantile", "cdf", "pdf", "logpdf"):
            if formula := vars(cls).get(name):
                setattr(cls, f"_{name}", formula)
                setattr(cls, name, _public(name, formula))
        if "pdf" in vars(cls) and "logpdf" not in vars(cls):  # a parent's would not match it
            setattr(cls, "_logpdf", Distribution._logpdf)  # noqa: B010
            setattr(cls, "logpdf", Distribution.logpdf)  # noqa: B010

    def __post_init__(self) -> None:
        if type(self)._quantile is Distribution._quantile:
            raise self._lacks("quantile")
        own = {name: x for name, x in vars(self).items() if not isinstance(x, Distribution)}
        given = {name: _checks.numbers(value, name) for name, value in own.items()}
        try:
            arrays = np.broadcast_arrays(*given.values())
        except ValueError:
            shapes = {name: value.shape for name, value in given.items()}
            raise InputError(f"The parameters' shapes do not broadcast: {shapes}.") from None
        self._store({name: array.copy() for name, array in zip(given, arrays, strict=True)})
        infinite = np.isinf(arrays).any(axis=0)
        for broken, rule in [(infinite, "finite parameters"), *self._parameter_checks()]:
            if broken.any():
                got = ", ".join(f"{k}={v[broken].flat[0]:g}" for k, v in self._arrays().items())
                raise InputError(f"{type(self).__name__} needs {rule}, got {got}.")

    @classmethod
    def _unchecked(cls, parameters: dict[str, Any]) -> Self:
        """Build a distribution without checking or copying its parameters."""
        model = object.__new__(cls)
        model._store(parameters)
        return model

    def _store(self, parameters: dict[str, Any]) -> None:
        for name, value in parameters.items():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
            object.__setattr__(self, name, value)

    def _arrays(self) -> dict[str, Any]:
        """Return the parameters by name: the attributes that are numbers or arrays."""
        return {name: x for name, x in vars(self).items() if isinstance(x, _NUMERIC)}

    def _rebuilt(self, change: Callable[[str, Array], Array]) -> Self:
        """Return an unchecked copy with `change(name, value)` for each parameter, nested or not."""
        attributes = dict(vars(self))
        for name, value in attributes.items():
            if isinstance(value, Distribution):
                attributes[name] = value._rebuilt(change)
            elif isinstance(value, _NUMERIC):
                attributes[name] = change(name, np.asarray(value))
        return self._unchecked(attributes)

    def _map(self, change: Callable[[Array], Array]) -> Self:
        """Return a copy with the same change, such as indexing, made to every parameter."""
        return self._rebuilt(lambda _, value: change(value))

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters, as a dictionary by name."""
        return {name: np.asarray(value)[()] for name, value in self._arrays().items()}

    @property
    def batch_shape(self) -> tuple[int, ...]:
        """The shape of the parameter arrays, which is () for one distribution."""
        return np.shape(next(iter(self._arrays().values()), 0))

    def quantile(self, probability: Any) -> Array:
        """Return the flow that has a given probability of not being exceeded.

        Parameters
        ----------
        probability : float or array_like
            The non-exceedance probability, strictly between 0 and 1.

        Returns
        -------
        float or ndarray
            The flows, with the batch's shape followed by the argument's.

        Examples
        --------
        >>> from floodlib.distributions import Gumbel
        >>> Gumbel(1000, 300).quantile([0.5, 0.99]).round()
        array([1110., 2380.])
        """
        return self._evaluate(self._quantile, _checks.probabilities(probability))

    def return_level(self, return_period: Any) -> Array:
        """Return the T-year flood, which is the quantile at 1 - 1/T.

        Parameters
        ----------
        return_period : float or array_like
            The return period T in years, above 1.

        Returns
        -------
        float or ndarray
            The floods, with the batch's shape followed by the argument's.

        Examples
        --------
        >>> from floodlib.distributions import Gumbel
        >>> Gumbel(1000, 300).return_level([2, 100]).round()
        array([1110., 2380.])
        """
        return self._evaluate(self._quantile, _checks.annual_probabilities(return_period))

    def cdf(self, flow: Any) -> Array:
        """Return the probability that a flow is not exceeded.

        Parameters
        ----------
        flow : float or array_like
            Flows, in the unit of the parameters.

        Returns
        -------
        float or ndarray
            The probabilities, with the batch's shape followed by the argument's.

        Examples
        --------
        >>> from floodlib.distributions import Gumbel
        >>> round(float(Gumbel(1000, 300).cdf(2380)), 3)
        0.99
        """
        return self._evaluate(self._cdf, _checks.numbers(flow, "flow"))

    def pdf(self, flow: Any) -> Array:
        """Return the probability density at a flow.

        Where a distribution also has a probability of exactly zero flow, that is left out.

        Parameters
        ----------
        flow : float or array_like
            Flows, in the unit of the parameters.

        Returns
        -------
        float or ndarray
            The densities, with the batch's shape followed by the argument's.
        """
        return self._evaluate(self._pdf, _checks.numbers(flow, "flow"))

    def logpdf(self, flow: Any) -> Array:
        """Return the natural logarithm of the density, whose sum over a record is its likelihood.

        Parameters
        ----------
        flow : float or array_like
            Flows, in the unit of the parameters.

        Returns
        -------
        float or ndarray
            The logarithms, with the batch's shape followed by the argument's. They stay finite far
            into the tails, where `pdf` rounds to zero, and are minus infinity beyond a bound.

        Examples
        --------
        >>> from floodlib.distributions import Gumbel
        >>> round(float(Gumbel(1000, 300).logpdf([900, 1500]).sum()), 2)
        -14.33
        """
        return self._evaluate(self._logpdf, _checks.numbers(flow, "flow"))

    def to_scipy(self) -> Any:
        """Return the same distribution as a frozen one of SciPy's.

        Returns
        -------
        rv_continuous_frozen
            With `ppf`, `cdf`, `logpdf`, `rvs` and the rest. It is of SciPy's own family where there
            is one, with SciPy's signs; only such a family can be a batch.

        Examples
        --------
        >>> from floodlib.distributions import GP
        >>> frozen = GP(0, 300, -0.1).to_scipy()
        >>> frozen.dist.name, round(float(frozen.ppf(0.99)))
        ('genpareto', 1755)
        """
        from scipy import stats  # slow to import

        from .to_scipy import bridged

        own_formulas = type(self).__module__.startswith(__package__)  # a subclass may change them
        if own_formulas and (frozen := self._in_scipy(stats)) is not None:
            return frozen
        if self.batch_shape:
            raise InputError(f"SciPy has no {self._name}, so it takes only one, and not a batch.")
        return bridged(self)

    def sample(self, size: int | tuple[int, ...], seed: _checks.Seed = None) -> Array:
        """Draw independent random flows.

        Parameters
        ----------
        size : int or tuple of int
            The shape of the sample from each distribution.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same flows.

        Returns
        -------
        ndarray
            The flows, of shape ``batch_shape + size``.

        Examples
        --------
        >>> from floodlib.distributions import Gumbel
        >>> Gumbel(1000, 300).sample((500, 30), seed=1).shape  # 500 records of 30 years
        (500, 30)
        """
        shape = tuple(_checks.whole_number(n, "size", 0) for n in np.atleast_1d(size).tolist())
        spread = self._map(lambda value: np.reshape(value, np.shape(value) + (1,) * len(shape)))
        with np.errstate(all="ignore"):
            return spread._draw(_checks.generator(seed), self.batch_shape + shape)

    def support(self) -> tuple[Array, Array]:
        """Return the least and the greatest possible flow.

        Returns
        -------
        tuple of ndarray
            The lower and upper bounds, which are infinite where there is none.
        """
        with np.errstate(all="ignore"):
            return self._support()

    def moments(self) -> Moments:
        """Return the mean, standard deviation, skew and kurtosis of the flows.

        Returns
        -------
        Moments
            A named tuple, with NaN for a moment that does not exist. The kurtosis of a normal
            distribution is 3.

        Examples
        --------
        >>> from floodlib.distributions import Gumbel
        >>> [round(float(moment), 2) for moment in Gumbel(1000, 300).moments()]
        [1173.16, 384.76, 1.14, 5.4]
        """
        with np.errstate(all="ignore"):
            return self._moments()

    def _l_moment_ratios(self) -> tuple[Array, Array]:
        """Return the L-skewness and L-kurtosis, by quadrature."""
        p = special.ndtr(_Z)
        weighted = self.quantile(p) * np.exp(-_Z * _Z / 2)
        second, third, fourth = (weighted @ special.eval_sh_legendre(r, p) for r in (1, 2, 3))
        return third / second, fourth / second

    def _evaluate(self, function: Callable[[Array], Array], argument: Array) -> Array:
        """Evaluate the function at every argument for every distribution of the batch."""
        # The batch runs along the last axes while we compute, where NumPy's loops are fastest.
        inner, outer = len(self.batch_shape), argument.ndim
        with np.errstate(all="ignore"):
            result = np.asarray(function(argument.reshape(argument.shape + (1,) * inner)))
        return result.transpose([*range(outer, outer + inner), *range(outer)])[()]

    def _parameter_checks(self) -> ParameterChecks:
        """Yield, for each rule on the parameters, a mask of where it is broken and its wording."""
        yield from ()

    def _lacks(self, needed: str) -> InputError:
        def defines(name: str) -> bool:
            return getattr(type(self), f"_{name}") is not getattr(Distribution, f"_{name}")

        missing = [
            f"{name}(self, {x})"
            for name, x in (("quantile", "p"), ("cdf", "x"))
            if not defines(name)
        ]
        if not (defines("pdf") or defines("logpdf")):
            missing.append("pdf(self, x) or logpdf(self, x)")
        return InputError(
            f"{self._name} needs a method {needed} for this. It lacks: {'; '.join(missing)}. See"
            " help(floodlib.distributions.Distribution)."
        )

    def _quantile(self, p: Array) -> Array:
        raise self._lacks("quantile")

    def _cdf(self, x: Array) -> Array:
        raise self._lacks("cdf")

    def _pdf(self, x: Array) -> Array:
        return np.exp(self._logpdf(x))

    def _logpdf(self, x: Array) -> Array:
        if type(self)._pdf is Distribution._pdf:
            raise self._lacks("pdf")
        return np.log(self._pdf(x))

    def _support(self) -> tuple[Array, Array]:
        lower, upper = (self._evaluate(self._quantile, np.array(end)) for end in (0.0, 1.0))
        return np.fmax(lower, -np.inf), np.fmin(upper, np.inf)  # NaN shows no bound

    def _moments(self) -> Moments:
        """Integrate the quantile function. A moment is NaN if its sum still grows at an end."""
        weights, flows = special.softmax(-(_Z**2) / 2), self.quantile(special.ndtr(_Z))
        mean, raw = flows @ weights, []
        for power in (1, 2, 3, 4):
            terms = (flows - mean[..., None]) ** power * weights
            settled = np.abs(terms[..., [0, -1]]).max(axis=-1) <= 1e-4 * np.abs(terms).sum(axis=-1)
            raw.append(np.where(settled, terms.sum(axis=-1), np.nan))
        return Moments.from_raw(raw, mean)

    def _in_scipy(self, stats: Any) -> Any:
        """Return the frozen member of SciPy's own family; None if it has no such family."""
        return None

    @property
    def _name(self) -> str:
        return type(self).__name__

    def _draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return self._quantile(np.maximum(rng.random(shape), 2.0**-54))

    # A fit may describe only some flows: those of flowing years, or the peaks over a threshold.
    # Such a distribution overrides these three, and `_least_flood`.

    def _fitted_part(self, flows: Array) -> tuple[Distribution, Array]:
        """Return the distribution that the estimator fitted, and the flows that it was given."""
        return self, flows

    def _part_probabilities(
        self, p: Array, n: int, draws: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Convert annual probabilities p to probabilities in the distribution that was fitted.

        The conversion uses the share of dry years or the rate of peaks, estimated from n
        values. The first result allows for its sampling error by `draws` random draws; the
        second uses the estimate itself.
        """
        return p, p

    def _log_likelihood(self, flows: Array, years: float) -> Array:
        """Return the log-likelihood of a record of these flows, for each of a batch of fits."""
        return self._logpdf(flows[:, None]).sum(axis=0)

    def _annual_probability(self, p: Array) -> Array:
        """Convert a non-exceedance probability among the record's values to an annual one."""
        return p

    def __repr__(self) -> str:
        if self.batch_shape:
            return f"{self._name}(batch of shape {self.batch_shape})"
        shown = (
            f"{name}={value!r}" if isinstance(value, Distribution) else f"{name}={value:.6g}"
            for name, value in vars(self).items()
            if isinstance(value, (Distribution, *_NUMERIC))
        )
        return f"{self._name}({', '.join(shown)})"
