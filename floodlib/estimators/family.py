"""What `fit` must know of a family and its methods. Each family's module fills these in."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from .. import _checks
from ..errors import InputError
from .estimate import Estimate

Options = Mapping[str, Any]

# Wording that several families share.
NO_MAXIMUM = "the likelihood has no maximum (it rises without limit as the bound closes on a flood)"
EXTREME_L_SKEW = "all the flows but one are practically equal, so the L-skewness is at its limit"
SIGN_OF_SHAPE = "Sign convention: shape < 0 is the heavy upper tail."
NATURAL_LOGARITHMS = "The logarithms are natural."
_METHOD_TITLES = {"mom": "moments", "pwm": "L-moments", "mle": "likelihood", "ent": "entropy"}
# What people type for a method, and the methods that it may mean, the likeliest first.
_METHOD_ALIASES = {
    ("pwm",): "lmom lmoms lmoment lmoments lm lmm",
    ("mom", "mmi1"): "mom moment moments mm methodofmoments",
    ("mle",): "ml likelihood maximumlikelihood maxlikelihood",
    ("ema",): "expectedmoments b17c bulletin17c 17c",
    ("ent",): "entropy maxent pome",
}


def normalise_name(name: Any) -> str:
    """Remove the differences in spelling that should not matter in a name.

    Parameters
    ----------
    name : str
        A name as the user typed it.

    Returns
    -------
    str
        The name in lower case, with only its letters and digits.
    """
    return re.sub(r"[\W_]", "", str(name).lower())


class Shape(NamedTuple):
    """The name of a family's shape parameter, and the range that its intervals simulate.

    Parameters
    ----------
    name : str
        The parameter's name in the distribution.
    low : float
        The least true shape that is simulated.
    high : float
        The greatest.
    regular : (float, float), optional
        The range outside which the likelihood is unbounded.
    positive : bool, default False
        Whether it must be above zero. `low` and `high` are then of its logarithm.
    """

    name: str
    low: float
    high: float
    regular: tuple[float, float] = (-inf, inf)
    positive: bool = False


@dataclass(frozen=True)
class Method:
    """An estimator, and what `fit` must know about it.

    Parameters
    ----------
    function : callable
        The estimator. Its keyword-only arguments are the method's options.
    no_solution : str, default "its equations have no valid solution"
        Why a sample may have no fit, for the error message.
    words : str, optional
        What a legend calls the method, if it is not one of the usual four.
    fallbacks : mapping of int to str, optional
        The warning for each stage after the first.
    warnings : tuple of str, optional
        Warnings for every fit to a single sample.
    fewest_values : int, optional
        The shortest sample that it can fit, if that differs from the family's.
    ranked : bool, default True
        Whether `rank_estimators` tries it by default, if it tries the family.
    censors : bool, default False
        Whether it censors zeros and low outliers, as Bulletin 17C does.
    too_dry : callable, optional
        For a method that censors: a function from samples to those whose zeros it must not.
    held : tuple of str, optional
        The parameters that it does not estimate, so that its limits must not vary them.
    bulletin_limits : bool, default False
        Whether it is the fit for which Bulletin 17C gives confidence limits.
    several_shapes : bool, default False
        Whether it fits several shape parameters, so that its limits need `plausible_rivers`.
    interval_draws : int, default 4000
        The number of records that an interval simulates from the fit itself.
    limits_of : callable, optional
        Another estimator, whose simulated limits stand in because this one's miss too often.
    overrides : callable, optional
        A function from the user's options to the fields above that they change.
    name : str, optional
        The name by which `fit` knows the method, if that is not its function's.
    """

    function: Callable[..., Estimate]
    no_solution: str = "its equations have no valid solution"
    words: str = ""
    fallbacks: Mapping[int, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    fewest_values: int | None = None
    ranked: bool = True
    censors: bool = False
    too_dry: Callable[[Any], Any] | None = None
    held: tuple[str, ...] = ()
    bulletin_limits: bool = False
    several_shapes: bool = False
    interval_draws: int = 4000
    limits_of: Any = None
    overrides: Callable[[Options], dict[str, Any]] | None = None
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.name or self.function.__name__)

    @property
    def title(self) -> str:
        """The method in words, for a legend."""
        return self.words or _METHOD_TITLES.get(self.name, self.name)

    @property
    def by_likelihood(self) -> bool:
        """Whether it maximises the likelihood."""
        return self.name in ("mle", "exp")

    @property
    def limit_methods(self) -> list[str]:
        """The ways to find its confidence limits, with the default first."""
        profile = ["profile"] * (self.by_likelihood and not self.several_shapes)
        return ["bulletin17c"] * self.bulletin_limits + ["simulation", *profile, "bootstrap"]

    def given(self, options: Options) -> "Method":
        """Adapt the method's description to the options chosen.

        Parameters
        ----------
        options : mapping
            The options that the user gave, by name.

        Returns
        -------
        Method
            The method, with any fields that depend on the options replaced.
        """
        return replace(self, **self.overrides(options)) if self.overrides else self

    def check_options(self, options: Options, *others: str) -> None:
        """Raise an `InputError` for any option that the method does not take.

        Parameters
        ----------
        options : mapping
            The options that the user gave, by name.
        *others : str
            The names of further options to allow.
        """
        known = [*(self.function.__kwdefaults__ or ()), *others]
        for name in options:
            if name not in known:
                takes = f"It takes: {', '.join(known)}." if known else "It takes none."
                raise InputError(f"Method {self.name!r} has no option {name!r}. {takes}")


@dataclass(frozen=True)
class Family:
    """A family of distributions and its estimators, as `fit` knows them.

    Parameters
    ----------
    name : str
        The name that `fit` takes.
    title : str
        The name in words, for headings.
    estimators : tuple of Method
        The methods that can be named.
    fewest_values : int
        The shortest sample that can be fitted.
    remedy : str
        What to try when a sample has no fit, for the error message.
    aliases : tuple of str, optional
        Other names that `fit` takes.
    convention : str, optional
        A note that is shown with every fit's parameters.
    shape : Shape, optional
        The shape parameter that intervals vary. Without one, they simulate from the fit itself.
    negative_flows : bool, default True
        Whether it can be fitted to negative values.
    logarithmic : bool, default False
        Whether it needs flows above zero, and forms its intervals in ln x.
    holds_zeros : bool, default False
        Whether it models zeros itself, and so needs no conditional probability.
    over_threshold : bool, default False
        Whether it models peaks, so that its estimators take `Excesses`.
    ranked : bool, default True
        Whether `rank_estimators` by default tries its methods and takes it as a parent.
    from_l_moments : callable, optional
        A function from (mean, l_scale, t3, t4, t5) to an `Estimate`, for a regional growth
        curve.
    check_flows : callable, optional
        A function from one record's flows to the family's own warnings about them.
    default : Method, optional
        What is done when no method is named, if that is not the first of `estimators`.
    plausible_rivers : callable, optional
        For a family with several shapes: a function from a count and a generator to that many
        distributions, whose shapes are the prior of its simulated limits.
    """

    name: str
    title: str
    estimators: tuple[Method, ...]
    fewest_values: int
    remedy: str
    aliases: tuple[str, ...] = ()
    convention: str = ""
    shape: Shape | None = None
    negative_flows: bool = True
    logarithmic: bool = False
    holds_zeros: bool = False
    over_threshold: bool = False
    ranked: bool = True
    from_l_moments: Any = None
    check_flows: Callable[[Any], Iterable[str]] | None = None
    default: Method | None = None
    plausible_rivers: Any = None

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The methods, as a dictionary by name."""
        return {method.name: method for method in self.estimators}

    @property
    def options(self) -> list[str]:
        """The names of the options that `fit` takes with every method of the family."""
        return ["threshold"] * self.over_threshold + ["zeros"] * (not self.holds_zeros)

    def method(self, name: str | None) -> Method:
        """Look up a method by its name, or by a common alias such as "lmom".

        Parameters
        ----------
        name : str or None
            The name, or None for the default method.

        Returns
        -------
        Method
            The method. An unknown name raises an `InputError` that lists the choices.
        """
        if name is None:
            return self.default or self.estimators[0]
        if isinstance(name, str) and name in self.methods:
            return self.methods[name]
        typed = normalise_name(name)
        meant = next((m for m, aliases in _METHOD_ALIASES.items() if typed in aliases.split()), ())
        name = next((method for method in meant if method in self.methods), name)
        return self.methods[_checks.choice(name, f"{self.name} method", self.methods)]
