"""Putting a built site in its folder, without touching a file that we did not write."""

from pathlib import Path

from ...errors import InputError
from ..delivery import SITE_LOG, replace_all

# What systems and tools leave in a folder that its owner sees as empty.
_UNSEEN = (".", "thumbs.db", "desktop.ini", "icon\r", "__macosx", "lost+found")


def check_destination(folder: Path) -> None:
    if files := [path for path in (folder, *folder.parents) if path.is_file()]:
        raise InputError(f"{files[0]} is a file. Give a folder.")
    seen = (path for path in folder.glob("*") if not path.name.lower().startswith(_UNSEEN))
    if any(seen) and not (folder / SITE_LOG).is_file():
        raise InputError(
            f"{folder} holds files that floodlib site did not write. Give a new or empty folder."
        )


def publish(site: Path, folder: Path) -> None:
    """Replace the earlier site. Files that someone added stay; one that they edited stops us."""
    check_destination(folder)
    built = sorted(path for path in site.rglob("*") if path.is_file())
    files = {path.relative_to(site).as_posix(): path.read_bytes() for path in built}
    replace_all(folder, files, SITE_LOG)
