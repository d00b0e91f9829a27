"""Shift-Tab teaches: everything public has a NumPy-style docstring and a readable signature."""

import importlib
import inspect
import pkgutil
import re
import sys
from functools import cached_property

import pytest
from numpydoc.validate import validate

from floodlib.reproduction.printed import STUDIES

MODULES = [
    "floodlib", "floodlib.asymptotics", "floodlib.distributions", "floodlib.lesson",
    "floodlib.plots", "floodlib.reproduction", "floodlib.simulation",
    *(f"floodlib.reproduction.{study}" for study in STUDIES),
    *(f"floodlib.reproduction.{module}" for module in ["ev1_ranks", "evidence", "mainframe"]),
]  # fmt: skip
# Optional: a longer summary, examples, "See Also", where the summary starts, and its verb's form.
NOT_ENFORCED = {"ES01", "EX01", "SA01", "GL01", "SS05"}
LONGEST_SIGNATURE = 500  # characters: about five lines of a tooltip


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").split(".")[0] == "floodlib"


def full_name(thing):
    return f"{thing.__module__}.{thing.__qualname__}"


def exported():
    modules = map(importlib.import_module, MODULES)
    things = [getattr(module, name) for module in modules for name in module.__all__]
    return [thing for thing in things if callable(thing) and is_ours(thing)]


def function_of(member):
    """The function behind a method or a property of any kind, or None for other attributes."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    if isinstance(member, staticmethod | classmethod):
        return member.__func__
    return member if inspect.isfunction(inspect.unwrap(member)) else None


def methods(cls):
    """The public methods and properties, each from the nearest class that documents it."""
    found = {}
    for base in filter(is_ours, reversed(cls.__mro__)):
        for name, member in vars(base).items():
            function = None if name.startswith("_") else function_of(member)
            if function and (function.__doc__ or name not in found):
                found[name] = function
    return [f for f in found.values() if not f.__name__.startswith("_")]  # not a field's default


def classes_returned(function):
    """Our classes that the return annotation names, or the types in the section "Returns"."""
    section = (inspect.getdoc(function) or "").partition("Returns\n-------\n")[2].split("\n\n")[0]
    types = [line for line in section.splitlines() if not line.startswith(" ")]
    names = set(re.findall(r"\w+", f"{function.__annotations__.get('return')} {types}"))
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("floodlib.")]
    for name in sorted(names):
        # A name that is imported only for type checking is not in the function's own module.
        for module in [sys.modules[function.__module__], *modules]:
            if inspect.isclass(cls := vars(module).get(name)):
                if is_ours(cls) and not name.startswith("_"):
                    yield cls
                break


def everything_public():
    found, waiting = {}, exported()
    while waiting:
        thing = waiting.pop()
        if full_name(thing) not in found:
            found[full_name(thing)] = thing
            waiting += methods(thing) if inspect.isclass(thing) else classes_returned(thing)
    return found


PUBLIC = everything_public()
each_public = pytest.mark.parametrize("name", sorted(PUBLIC))


def is_result(thing):
    """Whether it is a class that only we construct, whose arguments are therefore internal."""
    made_by = (thing.__doc__ or "").startswith("Made by")
    return inspect.isclass(thing) and (made_by or thing not in exported())


def test_the_search_reaches_methods_and_returned_classes():
    found = {thing.__qualname__ for thing in PUBLIC.values()}
    assert found >= {
        "fit", "Fit.interval", "Distribution.quantile", "Ledger.cells", "Lesson.in_words",
        "Screen", "Bulletin17CFit", "Peaks", "PeakRecords.annual_maxima", "inverted_least_squares",
    }  # fmt: skip


@each_public
def test_the_docstring_passes_numpydoc(name):
    allowed = NOT_ENFORCED | ({"PR01"} if is_result(PUBLIC[name]) else set())
    assert [error for error in validate(name)["errors"] if error[0] not in allowed] == []


def is_called_by_users(name):
    thing = PUBLIC[name]
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    is_property = isinstance(pkgutil.resolve_name(name), property | cached_property)
    return not (is_result(thing) or is_error or is_property)


@pytest.mark.parametrize("name", sorted(filter(is_called_by_users, PUBLIC)))
def test_the_signature_fits_in_a_tooltip(name):
    thing = PUBLIC[name]
    signature = str(inspect.signature(thing))
    expanded = re.search(r"numpy\.(dtype|random)|collections\.abc|pandas\.core", signature)
    assert not expanded, "add `from __future__ import annotations` to the module"
    assert len(signature) <= LONGEST_SIGNATURE
