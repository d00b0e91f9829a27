"""Rivers that come with floodlib. The data are the U.S. Geological Survey's."""

import re
from dataclasses import replace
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
    """A `Record`: "moose", "orestimba" (with dry years), "french_broad", "arkansas" or "fish"
    (daily). "iowa" is a region: a dict of 15 Records by station number.

    >>> example("moose").flows.size
    68
    """
    key = _checks.choice(name, "example", [*RIVERS, "iowa"])
    with as_file(files(__package__) / "rivers" / f"{key}.csv") as path:
        if key in RIVERS:
            site, title = RIVERS[key]
            return replace(read_record(path), site=site, name=title)
        titles = dict(re.findall(r"(?m)^# (\d+) (.*)", path.read_text(encoding="utf-8")))
        return {site: replace(each, name=titles[site]) for site, each in read_records(path).items()}
