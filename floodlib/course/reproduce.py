"""`floodlib reproduce`: run the studies, and write their notebooks, figures and ledger."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from .. import _checks
from .._files import write_whole
from ..errors import InputError
from ..reproduction.ledger import COLUMNS, STUDIES, VERDICTS
from .files import STUDY_NOTEBOOKS, collection, output_folder, save_notebook
from .runner import Run, run_notebook


def _rows(text: str) -> list[list[str]]:
    return [row for row in csv.reader(io.StringIO(text)) if row]


def read_ledger(path: Path) -> list[list[str]]:
    """The rows of an existing ledger; an error if rewriting it would lose something."""
    if not path.exists():
        return []
    rows = _rows(path.read_text(encoding="utf-8-sig", errors="replace"))
    if rows[:1] != [COLUMNS]:
        raise InputError(
            f"{path} does not have a ledger's columns, so it is not ours to rewrite. Move it, or"
            " choose another --out."
        )
    return rows[1:]


def save_results(run: Run, folder: Path) -> None:
    """The figures, and this study's rows of the ledger; other studies' rows stay."""
    (folder / "figures").mkdir(exist_ok=True)
    for name, picture in run.figures.items():
        write_whole(folder / "figures" / f"{name}.png", picture)
    if fresh := _rows(run.ledger)[1:]:
        rows = [row for row in read_ledger(folder / "ledger.csv") if row[0] != fresh[0][0]] + fresh
        rows.sort(key=lambda row: STUDIES.index(row[0]) if row[0] in STUDIES else len(STUDIES))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
        write_whole(folder / "ledger.csv", text.getvalue())


def headline(study: str, run: Run) -> str:
    counts = Counter(row[COLUMNS.index("verdict")] for row in _rows(run.ledger)[1:])
    compared = counts.total() - counts["not-compared"]
    share = (
        f" ({1 - counts['unexplained'] / compared:.1%} of those compared accounted for)"
        if compared
        else ""
    )
    return (
        f"{study}: {counts.total():,} cells: "
        + ", ".join(f"{counts[v]:,} {v}" for v in VERDICTS)
        + share
    )


def reproduce(
    studies: Sequence[str], folder: Path, scale: float | None, seed: int | None
) -> Iterator[str]:
    """Yields a line of news as each study ends. Everything is checked before the first starts."""
    names = dict.fromkeys(_checks.choice(study, "study", STUDIES) for study in studies or STUDIES)
    if scale is not None:
        _checks.number(scale, "--scale", 1e-4, 1e4)
    if seed is not None:
        _checks.whole_number(seed, "--seed", 0)
    read_ledger(output_folder(folder) / "ledger.csv")
    for study in names:
        run = run_notebook(collection() / STUDY_NOTEBOOKS[study], scale, seed)
        yield save_notebook(run.notebook, folder / STUDY_NOTEBOOKS[study])
        save_results(run, folder)
        yield headline(study, run)
    yield f"The verdicts are in {folder / 'ledger.csv'}, the figures in {folder / 'figures'}"
