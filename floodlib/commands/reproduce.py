"""`floodlib reproduce`: run any study's notebook, and write it with its figures and ledger."""

import argparse
import csv
import io
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .. import _checks
from .._files import user_path, write_whole
from .._text import as_text_cell, listing
from ..errors import InputError
from ..reproduction.evidence import headline
from ..reproduction.ledger import COLUMNS
from ..reproduction.printed import STUDIES
from . import files
from .delivery import RESULTS_LOG, deliver
from .runner import Run, running


def _rows(text: str) -> list[list[str]]:
    return [row for row in csv.reader(io.StringIO(text)) if row]


def read_ledger(path: Path) -> list[list[str]]:
    """Read the rows of an existing ledger, and refuse one that rewriting would damage."""
    if not path.exists():
        return []
    rows = _rows(path.read_text(encoding="utf-8-sig", errors="replace"))
    if rows[:1] == [COLUMNS[:-1]]:  # version 1 had no evidence, which only a new run can give
        return [[*row, ""] for row in rows[1:]]
    if rows[:1] != [COLUMNS]:
        raise InputError(
            f"{path} does not have a ledger's columns, so it is not ours to rewrite. Move it, or"
            " choose another --out."
        )
    return rows[1:]


def rows_of(path: Path, run: Run) -> list[list[str]]:
    """Return a run's rows of the ledger. Of several ledgers of one source, the last counts."""
    rows: list[list[str]] = []
    for text in run.ledgers:
        later = [[study or as_text_cell(path.stem), *rest] for study, *rest in _rows(text)[1:]]
        sources = {(study, source) for study, source, *_ in later}
        rows = [row for row in rows if (row[0], row[1]) not in sources] + later
    return rows


def save_ledger(fresh: list[list[str]], folder: Path) -> None:
    """Save some studies' rows of the ledger, keeping the other studies' rows."""
    if studies := {row[0] for row in fresh}:
        rows = [row for row in read_ledger(folder / "ledger.csv") if row[0] not in studies] + fresh
        rows.sort(key=lambda row: STUDIES.index(row[0]) if row[0] in STUDIES else len(STUDIES))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
        write_whole(folder / "ledger.csv", text.getvalue())


def _notebooks(given: list[str]) -> dict[Path, str]:
    """Find each study's notebook, and the name by which it was asked for."""
    ours = files.study_notebooks()
    found: dict[Path, str] = {}
    for name in given or ours:
        path = ours.get(name.strip().lower(), user_path(name))
        if not path.is_file():
            raise InputError(f"There is no study or notebook {name}. Choose from: {listing(ours)}.")
        if any(other.name == path.name and not other.samefile(path) for other in found):
            raise InputError(f"Two notebooks are called {path.name}. Give each its own --out.")
        found[path.resolve()] = name
    return found


def add_arguments(command: argparse.ArgumentParser) -> None:
    add, ours = command.add_argument, listing(files.study_notebooks())
    add("studies", nargs="*", metavar="STUDY", help=f"{ours} (default: all), or any notebook")
    add("--out", type=user_path, default=Path("results"), metavar="DIR", help="default: results")
    add("--scale", type=float, metavar="X", help="multiplies the replicate counts (default: 1)")
    add("--seed", type=int, metavar="N", help="replaces the notebooks' seed")


def run(given: argparse.Namespace) -> Iterator[str]:
    """Check all the arguments, then run the studies, and yield a line as each one ends."""
    studies = _notebooks(given.studies)
    if given.scale is not None:
        _checks.number(given.scale, "--scale", 1e-4, 1e4)
    if given.seed is not None:
        _checks.whole_number(given.seed, "--seed", 0)
    folder = files.output_folder(given.out)
    read_ledger(folder / "ledger.csv")
    with running(studies, given.scale, given.seed) as runs:
        for path, result in runs:
            text = files.serialised(result.notebook)
            yield deliver(folder, path.name, text.encode(), RESULTS_LOG)
            for name, picture in files.figures(result.notebook, path.stem).items():
                line = deliver(folder, f"figures/{name}.png", picture, RESULTS_LOG)
                if line.startswith("Kept"):
                    yield line
            save_ledger(rows := rows_of(path, result), folder)
            if rows:
                yield f"{studies[path]}: {headline(pd.DataFrame(rows, columns=COLUMNS))}"
            else:
                yield f"{studies[path]} has no verdicts, since it does not call lesson.ledger"
    yield f"Any verdicts are in {folder / 'ledger.csv'}, and any figures in {folder / 'figures'}"
