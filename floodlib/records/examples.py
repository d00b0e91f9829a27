"""Rivers that come with floodlib. The data are the U.S. Geological Survey's."""

from dataclasses import replace
from importlib.resources import as_file, files

from .. import _checks
from .reading import read_record
from .record import Record

RIVERS = {
    "moose": ("01134500", "Moose River at Victory, Vermont"),
    "orestimba": ("11274500", "Orestimba Creek near Newman, California"),
    "french_broad": ("03451500", "French Broad River at Asheville, North Carolina"),
    "arkansas": ("07099500", "Arkansas River at Pueblo, Colorado"),
    "fish": ("01013500", "Fish River near Fort Kent, Maine"),
}


def example(name: str) -> Record:
    """ "moose", "orestimba" (with dry years), "french_broad", "arkansas" or "fish" (daily).

    >>> example("moose").flows.size
    68
    """
    key = _checks.choice(name, "example", RIVERS)
    with as_file(files(__package__) / "rivers" / f"{key}.csv") as path:
        site, title = RIVERS[key]
        return replace(read_record(path), site=site, name=title)
