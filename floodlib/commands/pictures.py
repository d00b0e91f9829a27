"""The pictures that `floodlib fit` saves. They never replace a file that is not theirs."""

import argparse
import hashlib
import io
from pathlib import Path
from typing import Any

from .._files import write_whole
from .._text import listing, printable
from ..errors import InputError

_FORMATS = (".png", ".pdf", ".svg")


def _stamp(picture: bytes) -> bytes:
    """Make the last line of a picture, which all three formats ignore. Any edit spoils it."""
    return f"\n<!-- floodlib {hashlib.sha256(picture).hexdigest()} -->\n".encode()


def _is_ours(path: Path) -> bool:
    content, length = path.read_bytes(), len(_stamp(b""))
    return content[-length:] == _stamp(content[:-length])


def check_paths(given: argparse.Namespace) -> None:
    paths = [path for path in (given.plot, given.record_plot) if path is not None]
    if len({str(path.resolve()).casefold() for path in paths}) < len(paths):
        raise InputError(f"--plot and --record-plot are both {paths[0]}. Give each its own file.")
    for path in paths:
        if path.suffix.lower() not in _FORMATS:
            raise InputError(f"The picture {path} must end in one of: {listing(_FORMATS)}.")
        if not path.parent.is_dir():
            raise InputError(
                f"The picture {path}: there is no folder {path.parent}. Make it first."
            )
        if path.exists() and not (path.is_file() and _is_ours(path)):
            raise InputError(
                f"{path} exists, and is not a picture as floodlib saved it, so it is kept. Choose"
                " another name, or remove it first."
            )


def save(fit: Any, given: argparse.Namespace) -> None:
    import matplotlib

    matplotlib.use("agg")
    from ..plots import frequency_curve, record_in_time

    title = printable(fit._series_for("A picture").known.gauge or Path(given.file).name)
    figures = {}
    if given.plot:
        figures[given.plot] = frequency_curve(
            fit,
            title=title,
            level=given.level,
            seed=given.seed,
            log=given.log,
            paper=given.paper,
            method=given.limits,
        )
    if given.record_plot:
        figures[given.record_plot] = record_in_time(
            fit, title=title, log=bool(given.log), level=given.level
        )
    for path, figure in figures.items():
        figure.savefig(picture := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
        write_whole(path, picture.getvalue() + _stamp(picture.getvalue()))
