"""Which of a plain table's columns hold the sites, the quantities and the flags."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._numerics import Array
from .entries import site_key
from .layout import Table, is_time
from .numbers import is_number
from .rows import text_of
from .words import plain, roles_of, unknown_words, words_of

Taken = set[int | None]


def site_column(table: Table, taken: Taken) -> int | None:
    """Of the columns named as sites, the one that tells the most apart."""

    def holds_sites(i: int) -> bool:
        roles = table.roles(i)
        if not roles & {"site", "label"} or roles & {"quantity", "history"}:
            return False
        if roles & {"flow", "peak", "level"}:  # "flow station" has names; "flow at gauge" has none
            return "site" in roles and table.is_full(i) and table.share(i, is_number) < 0.1
        repeats = len(set(table.labels(i))) <= max(1, len(table.rows) / 2)
        if "site" not in roles:  # a label that never repeats numbers the rows, or names the storms
            return repeats and table.is_full(i)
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


def _describes(name: str, values: Array) -> bool:
    """Whether a column tells how or when one river was gauged, as "good" and "poor" do."""
    wordy = all(
        v.islower() and v.isalpha() or v.lower() in ("yes", "no", "true", "false") for v in values
    )
    dated = all(is_time(value.rstrip("s")) for value in values)
    return wordy or dated or "status" in plain(name) or "history" in roles_of(name)


def _are_gauge_numbers(name: str, values: Array) -> bool:
    """Whether the values are like 39001 or 05BB001: too long for a flag or a grade."""
    # The error for several sites offers the name "remarks" as the way to say that they are one.
    return plain(name) != "remarks" and all(
        re.fullmatch(r"([A-Za-z-]*\d){5,}[A-Za-z]?", value) and not is_time(value)
        for value in values
    )


def grouping_column(table: Table, taken: Taken, times: Array, wanted: Any) -> int | None:
    """One that, whatever its name, splits the rows into series: overlapping, or in blocks."""
    for i in table.columns:
        sample, full = table.sample(i), table.is_full(i)
        varied = len(sample) > 4 and len(set(sample)) > len(sample) / 2
        if i in taken or (varied if full else table.rows.head[0].at(i) == ""):
            continue
        groups, names = pd.factorize(table.labels(i))
        if wanted is not None and site_key(wanted) in map(site_key, names):
            return i
        if len(names) < 2 or "" in names or np.bincount(groups).min() < 2:
            continue
        if table.roles(i) & {"flow", "peak", "level"}:
            continue
        if full and _are_gauge_numbers(table.names[i], names):
            return i
        if "flag" in table.roles(i):
            continue
        when = pd.factorize(times)[0]
        overlap = when.max() + 1 < len(when) == len(pd.unique(when * len(names) + groups))
        blocks = np.count_nonzero(np.diff(groups)) == len(names) - 1
        # Merged cells leave a label over each block; but so does naming a few storms.
        labelled = full or (
            len(names) <= 3
            and np.bincount(groups).min() >= 5
            and "name" not in plain(table.names[i])
        )
        if overlap or (blocks and labelled and not _describes(table.names[i], names)):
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
    historic = re.compile("(?i)histor").search
    flags += [i for i in table.named("history") if any(map(historic, table.distinct(i)))]
    return min(flags, key=lambda i: (not table.sample(i), i < flow), default=None)
