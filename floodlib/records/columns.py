"""Which of a plain table's columns hold the flows, the sites, the quantities and the flags."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._numerics import Array
from ..errors import InputError
from .entries import site_key
from .layout import Table
from .numbers import is_number
from .rows import text_of
from .words import plain, roles_of, unknown_words, words_of

Taken = set[int | None]


def chosen_column(table: Table, column: str) -> int:
    names = [name.lower() for name in table.names]
    if names.count(column.strip().lower()) == 1:
        return names.index(column.strip().lower())
    if column.isdecimal() and 1 <= int(column) <= len(names):
        return int(column) - 1
    raise InputError(
        f"There is no one column {column!r}. Give column= a name, or a number from 1: "
        f"{table.choices(table.columns)}."
    )


def flow_column(table: Table, taken: Taken, yearly: bool, quantity: str) -> int:
    """The one whose name says flows (and peaks, if yearly), or else the only one that could be."""
    free = [i for i in table.columns if i not in taken]
    # Cells beyond the last name are strays, or parts of split numbers, which are refused later.
    last = max((i for i in table.columns if table.names[i]), default=len(table.names))
    numeric = [i for i in free if table.share(i, is_number) > 0.1]
    numeric = [i for i in numeric if i <= last] or numeric
    if not numeric:
        raise InputError("No column holds flows. Give a table of years or dates, and flows.")
    roles = {i: table.roles(i) | roles_of(quantity) - {"level", "other"} for i in free}

    def is_something_else(i: int) -> bool:
        if "flag" in roles[i] or re.search(r"(?<![a-z])(log|ln|rank)", plain(table.names[i])):
            return True
        if "flow" in table.roles(i):
            return False
        constant = len(table.rows) > 3 and len(set(table.sample(i))) == 1 and table.is_full(i)
        words = table.roles(i) & {"level", "other", "date", "history"}
        return bool(words) or (len(numeric) > 1 and (constant or table.counts_rows(i)))

    def is_no_flood(i: int) -> bool:
        return "lesser" in roles[i] or (yearly and "mean" in roles[i] and "peak" not in roles[i])

    candidates = [i for i in numeric if not is_something_else(i)]
    wanted = {"flow", "peak"} if yearly else {"flow"}
    evident = [
        i
        for i in candidates
        if roles[i] >= wanted and "level" not in roles[i] and not is_no_flood(i)
    ]
    if len(evident) == 1:
        return evident[0]
    if len(candidates) == 1 and not is_no_flood(only := candidates[0]):
        # Without a word for it, a column loses to any that is named as flows, even an empty one.
        named = any("flow" in table.roles(i) and "flag" not in roles[i] for i in free)
        title = roles_of(table.title)
        contrary = ("level" in title and "flow" not in title) or named
        if "flow" in roles[only] or not contrary:
            return only
    what = "each year's peak flow" if yearly else "the flows"
    raise InputError(f"Which column holds {what}? Choose with column=: {table.choices(numeric)}.")


def site_column(table: Table, taken: Taken) -> int | None:
    """Of the columns named as sites, the one that tells the most apart."""

    def holds_sites(i: int) -> bool:
        roles = table.roles(i)
        if not roles & {"site", "label"} or roles & {"flow", "peak", "level", "quantity"}:
            return False
        repeats = len(set(table.labels(i))) <= max(1, len(table.rows) / 2)
        if "site" not in roles:  # a label that never repeats numbers the rows, or names the storms
            return repeats
        # Numbers under a name such as "Station 7" or "Rhine river" are flows.
        plainly = re.fullmatch(r"(site|station)|.*(id|no|number|code|name)", plain(table.names[i]))
        few = len(table.distinct(i)) <= max(1, len(table.rows) / 100)
        return bool(
            plainly
            or table.share(i, is_number) < 0.5
            or (few if len(table.rows) > 200 else repeats)
        )

    sites = [i for i in table.columns if i not in taken and holds_sites(i)]
    return max(sites, key=lambda i: len(table.distinct(i)), default=None)


def grouping_column(table: Table, taken: Taken, times: Array, wanted: Any) -> int | None:
    """One that, whatever its name, splits the rows into series: overlapping, or in blocks."""
    for i in table.columns:
        if i in taken or not (table.is_full(i) or table.rows.head[0].at(i) != ""):
            continue
        if (
            len(sample := table.sample(i)) > 4
            and len(set(sample)) > len(sample) / 2
            and table.is_full(i)
        ):
            continue
        groups, names = pd.factorize(table.labels(i))
        if wanted is not None and site_key(wanted) in map(site_key, names):
            return i
        if len(names) < 2 or "" in names or table.roles(i) & {"flag", "flow", "peak", "level"}:
            continue
        when, distinct = pd.factorize(times)
        resolved = len(distinct) < len(when) and len(pd.unique(when * len(names) + groups)) == len(
            when
        )
        in_blocks = np.count_nonzero(np.diff(groups)) == len(names) - 1
        if np.bincount(groups).min() >= 2 and (
            resolved or (in_blocks and not table.roles(i) & {"history", "date", "year"})
        ):
            return i
    return None


class Quantity(NamedTuple):
    """A column that says what each row measures, and what those of its values mean."""

    column: int | None
    meanings: dict[str, str]

    def naming(self, role: str) -> list[str]:
        return [value for value, meaning in self.meanings.items() if role in roles_of(meaning)]


def quantity_column(table: Table, taken: Taken, codes: Mapping[str, str]) -> Quantity:
    found = []
    for i in table.columns:
        named = "quantity" in table.roles(i)
        if i in taken or not table.is_full(i) or table.roles(i) & {"flow", "peak", "level"}:
            continue
        some = {text_of(cell) for cell in table.sample(i)} - {table.names[i]}
        says = len(some) < 9 and all(roles_of(value) & {"flow", "level"} for value in some)
        if named or (says and "flag" not in table.roles(i)):
            values = [value for value in table.distinct(i) if value != table.names[i]]
            found.append(Quantity(i, {value: codes.get(value, value) for value in values}))
    return max(
        found, key=lambda q: (len(q.meanings), bool(q.naming("flow"))), default=Quantity(None, {})
    )


def flag_column(table: Table, flow: int) -> int | None:
    """One of remarks or codes, unless they are something else's, such as the agency's."""

    def qualifies(i: int) -> bool:
        foreign = unknown_words(table.names[i]) - words_of(table.names[flow])
        return i != flow and not (foreign and words_of(table.names[i]) & {"code", "cd"})

    flags = list(filter(qualifies, table.named("flag", ["site", "label", "level", "quantity"])))
    return min(flags, key=lambda i: (not table.sample(i), i < flow), default=None)
