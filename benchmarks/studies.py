"""How `simulate` scales, what importing costs, and how long each notebook takes."""

import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from timing import best_time, table

from floodlib import simulate
from floodlib.course.files import collection
from floodlib.course.runner import run_notebook
from floodlib.distributions import GEV, Gumbel

wall_time = partial(best_time, clock=time.perf_counter)
CLOSED_FORMS = ["gumbel mom", "gumbel pwm", "gumbel leas"]
_MEASURED = """
import time, tracemalloc
from floodlib import simulate
from floodlib.distributions import GEV
def study(count):
    simulate(GEV(), ["gev pwm", "gev mle"], 30, replicates=count, workers=1, progress=False)
study(100)
start = time.process_time(); study({0}); seconds = time.process_time() - start
tracemalloc.start(); study({0})
print(seconds, tracemalloc.get_traced_memory()[1] / 1e6)
"""


def python(code: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    ).stdout


def draw_and_sort(count: int) -> None:
    rng = np.random.default_rng(1)
    for _ in range(count // 5000):
        np.sort(Gumbel().sample((5000, 30), rng))


def scaling() -> Iterator[list[str]]:
    def row(what: str, first: float, second: float, unit: str = "s") -> list[str]:
        return [what, f"{first:.2f} {unit}", f"{second:.2f} {unit}", f"**{first / second:.2f}×**"]

    study = partial(simulate, sizes=30, progress=False)
    closed = partial(study, Gumbel(), CLOSED_FORMS, replicates=1_000_000, workers=1)
    yield row(
        "Three closed-form estimators / drawing and sorting the million samples",
        best_time(closed),
        best_time(partial(draw_and_sort, 1_000_000)),
    )

    heavy = partial(study, GEV(), ["gev pwm", "gev mle"], replicates=640_000)
    yield row(
        "One worker / two, on 640,000 GEV likelihood fits",
        *(wall_time(partial(heavy, workers=w)) for w in (1, 2)),
    )

    large, small = (python(_MEASURED.format(count)).split() for count in (500_000, 50_000))
    yield row("Time, 500,000 / 50,000 replicates", float(large[0]), float(small[0]))
    yield row(
        "Peak memory allocated, 500,000 / 50,000 replicates", float(large[1]), float(small[1]), "MB"
    )

    imports = (
        wall_time(partial(python, f"import {names}"), 7)
        for names in ("floodlib", "numpy, scipy.special")
    )
    yield row("`import floodlib` / `import numpy, scipy.special`", *imports)


def notebooks() -> Iterator[list[str]]:
    for path in sorted(collection().glob("*.ipynb")):
        times = (wall_time(partial(run_notebook, path, scale), 1) for scale in (1, 0.05))
        yield [f"`{path.stem}`", *(f"{seconds:.0f}" for seconds in times)]


if __name__ == "__main__":
    table(["Comparison", "First", "Second", "Ratio"], scaling())
    if "--no-notebooks" not in sys.argv:
        table(["Notebook", "`SCALE = 1`, s", "`SCALE = 0.05`, s"], notebooks())
