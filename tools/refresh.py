"""For maintainers: run the notebooks in place, and renew figures/, ledger.csv and counts.

python tools/refresh.py [01 05 ...]
"""

import sys

from counts import write_counts

from floodlib._files import write_whole
from floodlib.commands.files import collection, declared, digest, figures, read_notebook, serialised
from floodlib.commands.reproduce import rows_of, save_ledger
from floodlib.commands.runner import running
from floodlib.errors import RunError


def refresh(prefixes: tuple[str, ...]) -> None:
    root = collection().parent
    paths = [p for p in sorted(collection().glob("*.ipynb")) if p.name.startswith(prefixes or "")]
    with running(paths) as runs:
        for path, run in runs:
            if digest(read_notebook(path)) != digest(run.notebook):
                raise RunError(f"{path.name} was edited while it ran, and is left as it is.")
            write_whole(path, serialised(run.notebook))
            for name, picture in figures(run.notebook).items():
                write_whole(root / "figures" / f"{name}.png", picture)
            if "study" in declared(run.notebook):  # and not a lesson's example
                save_ledger(rows_of(path, run), root)
            print(f"Refreshed {path.name}", flush=True)
    write_counts()
    shown = {name for path in collection().glob("*.ipynb") for name in figures(read_notebook(path))}
    for figure in (root / "figures").glob("*.png"):
        if figure.stem not in shown:
            figure.unlink()


if __name__ == "__main__":
    try:
        refresh(tuple(sys.argv[1:]))
    except RunError as error:
        sys.exit(str(error))
