"""What `fit` must know of a family and its methods. Each family's module fills these in."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any, Literal, NamedTuple

from .. import _checks
from ..errors import InputError
from .estimate import Estimate

Options = Mapping[str, Any]

# Wording that several families share.
NO_MAXIMUM = "the likelihood has no maximum (it rises without limit as the bound closes on a flood)"
EXTREME_L_SKEW = "all the flows but one are practically equal, so the L-skewness is at its limit"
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
    held : tuple of str, optional
        The parameters that it does not estimate, so that its limits must not vary them.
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
    held: tuple[str, ...] = ()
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
    def censors(self) -> bool:
        """Whether it censors zeros and low outliers, as Bulletin 17C does."""
        return self.name == "ema"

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
    shape : Shape, optional
        The shape parameter that intervals vary. Without one, they simulate from the fit itself.
    flows : {"any", "not negative", "positive", "peaks"}, default "any"
        What it describes. A family of "positive" flows forms its limits in ln x. One that is "not
        negative" has its own place for zeros. The estimators of "peaks" take `Excesses`.
    from_l_moments : callable, optional
        A function from (mean, l_scale, t3, t4, t5) to an `Estimate`, for a regional growth
        curve.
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
    shape: Shape | None = None
    flows: Literal["any", "not negative", "positive", "peaks"] = "any"
    from_l_moments: Any = None
    default: Method | None = None
    plausible_rivers: Any = None

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The methods, as a dictionary by name."""
        return {method.name: method for method in self.estimators}

    @property
    def logarithmic(self) -> bool:
        """Whether it needs flows above zero, and forms its limits in ln x."""
        return self.flows == "positive"

    @property
    def over_threshold(self) -> bool:
        """Whether it models peaks."""
        return self.flows == "peaks"

    @property
    def holds_zeros(self) -> bool:
        """Whether it has a place for zeros, and so needs no conditional probability."""
        return self.flows in ("not negative", "peaks")

    @property
    def options(self) -> list[str]:
        """The names of the options that `fit` takes with every method of the family."""
        if self.over_threshold:
            return ["threshold"]
        return [] if self.holds_zeros else ["zeros"]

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
