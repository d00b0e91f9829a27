"""Writing into a user's folder without losing their work.

A hidden log in the folder has the checksum and name of every file that a command wrote there. A
file is ours to replace or remove only while its bytes are in that log.
"""

import hashlib
import itertools
from collections.abc import Mapping
from pathlib import Path

from .._files import write_whole
from ..errors import InputError

# A log for each command, so that a copy of the course never replaces the results of a long run.
COPIES_LOG, RESULTS_LOG, SITE_LOG = ".floodlib-notebooks", ".floodlib-results", ".floodlib-site"


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class _Log:
    def __init__(self, folder: Path, name: str) -> None:
        self._path = folder / name
        text = self._path.read_text("utf-8", "replace") if self._path.is_file() else ""
        self.entries = [line.partition(" ")[::2] for line in text.splitlines()]  # oldest first

    def wrote(self, path: Path) -> bool:
        return path.is_file() and _checksum(path.read_bytes()) in dict(self.entries)

    def save(self, entries: list[tuple[str, str]]) -> None:
        self.entries = entries
        write_whole(self._path, "".join(f"{checksum} {name}\n" for checksum, name in entries))


def _may_write(path: Path, content: bytes, *logs: _Log) -> bool:
    same = path.is_file() and path.read_bytes() == content
    return same or not path.exists() or any(log.wrote(path) for log in logs)


def deliver(folder: Path, name: str, content: bytes, log_name: str) -> str:
    """Put one file in a folder, and return a line that says how.

    If the user has changed the file, it is kept. The content then goes beside it, unless it is just
    what was delivered last time. An untouched copy of the course may always be replaced.
    """
    path, entry = folder / name, (_checksum(content), name)
    log, copies = _Log(folder, log_name), _Log(folder, COPIES_LOG)
    delivered = [each for each in log.entries if each[1] == name][-1:] == [entry]
    if delivered and not _may_write(path, content, log, copies):
        return f"Kept your {path}; there is nothing new for it"
    twins = (path.with_suffix(f".new{i if i > 1 else ''}{path.suffix}") for i in itertools.count(1))
    target = next(p for p in itertools.chain([path], twins) if _may_write(p, content, log, copies))
    unchanged = target.is_file() and target.read_bytes() == content
    write_whole(target, content)
    if not delivered:
        log.save([*log.entries, entry])
    done = f"{target} is up to date" if unchanged else f"Wrote {target}"
    return done if target == path else f"Kept your {path}. {done}"


def replace_all(folder: Path, files: Mapping[str, bytes], log_name: str) -> None:
    """Replace all that a command wrote before. The files make one whole, so none gets a twin."""
    log = _Log(folder, log_name)
    for name, content in files.items():
        if not _may_write(folder / name, content, log):
            raise InputError(
                f"{folder / name} was added or edited, and would be replaced. Move it away, or give"
                " another folder."
            )
    present = {path.relative_to(folder).as_posix() for path in folder.rglob("*")}
    stale = [name for _, name in log.entries if name in present - files.keys()]
    entries = [(_checksum(content), name) for name, content in files.items()]
    log.save([*log.entries, *entries])  # both at first, in case of an interruption
    for name, content in files.items():
        write_whole(folder / name, content)
    for name in stale:
        if log.wrote(folder / name):
            (folder / name).unlink()
    log.save(entries)
