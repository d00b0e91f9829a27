"""For maintainers: run the checkout's notebooks in place, and renew figures/ and ledger.csv.

python -m floodlib.course.refresh [01 05 ...]
"""

import sys

from .._files import write_whole
from ..errors import RunError
from .files import collection, digest, read_notebook, serialised
from .reproduce import save_results
from .runner import run_notebook


def refresh(prefixes: tuple[str, ...]) -> None:
    root = collection().parent
    for path in sorted(collection().glob("*.ipynb")):
        if prefixes and not path.name.startswith(prefixes):
            continue
        run = run_notebook(path)
        if digest(read_notebook(path)) != digest(run.notebook):
            raise RunError(f"{path.name} was edited while it ran, and is left as it is.")
        write_whole(path, serialised(run.notebook))
        save_results(run, root)
        for figure in (root / "figures").glob(f"{path.name[:2]}_*.png"):
            if figure.stem not in run.figures:
                figure.unlink()
        print(f"Refreshed {path.name}", flush=True)


if __name__ == "__main__":
    try:
        refresh(tuple(sys.argv[1:]))
    except RunError as error:
        sys.exit(str(error))
