"""How `simulate` scales, what importing costs, and how long each notebook takes."""

import subprocess
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from timing import best_times, table

from floodlib import simulate
from floodlib.commands.files import collection
from floodlib.commands.runner import running
from floodlib.distributions import GEV, Gumbel

wall_times = partial(best_times, clock=time.perf_counter)


def draw_and_sort(count: int) -> None:
    rng = np.random.default_rng(1)
    for _ in range(count // 5000):
        np.sort(Gumbel().sample((5000, 30), rng))


def by_moments(x: Any, axis: int | None) -> Gumbel:
    scale = x.std(axis=axis, ddof=1) * 6**0.5 / np.pi
    return Gumbel(x.mean(axis=axis) - np.euler_gamma * scale, scale)


def peak_megabytes(work: Callable[[], Any]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling() -> Iterator[list[str]]:
    def row(what: str, pair: list[float], unit: str = "s") -> list[str]:
        return [what, *(f"{value:.3g} {unit}" for value in pair), f"**{pair[0] / pair[1]:.2f}×**"]

    study = partial(simulate, sizes=30, workers=1, progress=False)
    closed = partial(study, Gumbel(), ["gumbel mom", "gumbel pwm", "gumbel leas"], replicates=10**6)
    times = best_times(closed, partial(draw_and_sort, 10**6))
    yield row("Three closed-form estimators / drawing and sorting their million samples", times)

    own = [partial(study, Gumbel(), partial(by_moments, axis=axis)) for axis in (None, -1)]
    yield row("An estimator of one record / with `axis=-1`, on 10,000 samples", best_times(*own))

    gev = partial(study, GEV(), ["gev pwm", "gev mle"])
    times = wall_times(*(partial(gev, replicates=320_000, workers=count) for count in (1, 2)))
    yield row("One worker / two, on 320,000 GEV samples by `pwm` and `mle`", times)

    large, small = (partial(gev, replicates=count) for count in (200_000, 20_000))
    ten_small = best_times(large, lambda: [small() for _ in range(10)])  # as long, so as noisy
    yield row("Time, 200,000 / 20,000 replicates", [ten_small[0], ten_small[1] / 10])
    yield row(
        "Peak memory allocated, the same", [peak_megabytes(large), peak_megabytes(small)], "MB"
    )

    commands = [[sys.executable, "-c", f"import {n}"] for n in ("floodlib", "numpy, scipy.special")]
    times = wall_times(*(partial(subprocess.run, c, check=True) for c in commands), repeats=15)
    yield row("`import floodlib` / `import numpy, scipy.special`", times)


def run_notebook(path: Path, scale: float) -> None:
    with running([path], scale) as runs:
        next(runs)


def notebooks() -> Iterator[list[str]]:
    for path in sorted(collection().glob("*.ipynb")):
        times = wall_times(*(partial(run_notebook, path, scale) for scale in (1, 0.05)), repeats=1)
        yield [f"`{path.stem}`", *(f"{seconds:.0f}" for seconds in times)]


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "Estimator .* one record at a time")
    table(["Comparison", "First", "Second", "Ratio"], scaling())
    if "--no-notebooks" not in sys.argv:
        table(["Notebook", "`SCALE = 1`, s", "`SCALE = 0.05`, s"], notebooks())
