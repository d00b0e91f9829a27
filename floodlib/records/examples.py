"""Rivers that come with floodlib. The data are the U.S. Geological Survey's."""

import re
from copy import deepcopy
from dataclasses import replace
from functools import cache
from importlib.resources import as_file, files
from typing import Any

from .. import _checks
from .reading import read_record, read_records

RIVERS = {
    "moose": ("01134500", "Moose River at Victory, Vermont"),
    "orestimba": ("11274500", "Orestimba Creek near Newman, California"),
    "french_broad": ("03451500", "French Broad River at Asheville, North Carolina"),
    "arkansas": ("07099500", "Arkansas River at Pueblo, Colorado"),
    "fish": ("01013500", "Fish River near Fort Kent, Maine"),
}


def example(name: str) -> Any:
    """Load one of the rivers that come with floodlib.

    Parameters
    ----------
    name : str
        For annual peaks, "moose", "orestimba" (which has dry years), "french_broad" or "arkansas".
        For daily flows, "fish". For a region of 15 gauges, "iowa".

    Returns
    -------
    Record or dict of str to Record
        The river's record. "iowa" gives a record for each gauge, by its station number.

    Examples
    --------
    >>> moose = example("moose")
    >>> moose.name, moose.unit, moose.flows.size
    ('Moose River at Victory, Vermont', 'ft3/s', 68)
    >>> len(example("iowa"))
    15
    """
    return deepcopy(_read(_checks.choice(name, "example", [*RIVERS, "iowa"])))


@cache
def _read(key: str) -> Any:
    with as_file(files(__package__) / "rivers" / f"{key}.csv") as path:
        if key in RIVERS:
            site, title = RIVERS[key]
            return replace(read_record(path), site=site, name=title)
        titles = dict(re.findall(r"(?m)^# (\d+) (.*)", path.read_text(encoding="utf-8")))
        return {site: replace(each, name=titles[site]) for site, each in read_records(path).items()}
