"""Judging a student's answer without giving it away."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._numerics import Array


class Outcome(NamedTuple):
    right: bool
    heading: str
    advice: str = ""


_NOT_TRIED = Outcome(False, "Not tried yet.", "Replace each `...` above, and run the cell again.")


def _wrong(advice: str) -> Outcome:
    return Outcome(False, "✗ Not yet.", advice)


def _unfinished(answer: Any) -> bool:
    parts = answer if isinstance(answer, tuple | list) else [answer]
    return any(part is None or part is ... for part in parts)


@dataclass(frozen=True)
class Exercise:
    """`work(*case, slip=...)` gives the right answer if `slip` is empty, and else a usual mistake.

    The student gives a number if there are no `cases`, and else a function to call with each.
    """

    work: Callable[..., Any]
    slips: Mapping[str, str]  # each with its advice
    cases: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 0.005  # relative

    def answers(self, slip: str = "") -> list[Array]:
        return [np.asarray(self.work(*case, slip=slip), float) for case in self.cases or [()]]

    def judge(self, answer: Any) -> Outcome:
        if _unfinished(answer):
            return _NOT_TRIED
        if callable(answer) != bool(self.cases):
            function = "Pass the function itself: its name, without brackets after it."
            return _wrong(function if self.cases else "Pass the number, not a function.")
        try:
            with np.errstate(all="ignore"):
                given = [answer(*copy.deepcopy(case)) for case in self.cases] or [answer]
        except Exception as error:
            if "ellipsis" in str(error).lower():
                return _NOT_TRIED
            return _wrong(f"Your function raised `{type(error).__name__}: {error}`")
        if any(value is None for value in given):
            return _wrong("Your function returns nothing. End it with a `return` line.")
        if any(map(_unfinished, given)):
            return _NOT_TRIED
        try:
            return self._compare([np.squeeze(np.asarray(value, float)) for value in given])
        except (TypeError, ValueError):
            return _wrong(
                f"The answer should be in numbers, and yours is a {type(given[0]).__name__}."
            )

    def _compare(self, given: list[Array]) -> Outcome:
        right = self.answers()

        def matches(values: list[Array], factor: float = 1) -> bool:
            return all(
                ours.shape == theirs.shape
                and np.allclose(theirs, factor * ours, rtol=self.tolerance, atol=0)
                for ours, theirs in zip(values, given, strict=True)
            )

        if matches(right):
            return Outcome(True, "✓ Right.")
        for slip, advice in self.slips.items():
            if matches(self.answers(slip)):
                return _wrong(advice)
        for ours, theirs in zip(right, given, strict=True):
            if ours.shape != theirs.shape:
                return _wrong(
                    f"The answer should hold {ours.size} number{'s' * (ours.size > 1)}, and yours"
                    f" holds {theirs.size}. If you work on one record a row, check each `axis=`."
                )
        if matches(right, 100):
            return _wrong("That looks like a percentage. Give a fraction.")
        if matches(right, -1):
            return _wrong("Check the sign.")
        if not all(np.isfinite(value).all() for value in given):
            return _wrong(
                "It is not finite. Look for a logarithm of, or a division by, zero or less."
            )
        return _wrong("It is none of the usual mistakes. Open the hint, and print each step.")
