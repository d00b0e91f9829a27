"""Timing that the benchmarks share."""

import time
from collections.abc import Callable
from typing import Any


def best_time(
    work: Callable[[], Any], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    """The least of several timings, in seconds; CPU time unless another clock is given."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def table(heads: list[str], rows: Any) -> None:
    """Print Markdown, a row at a time."""
    print("\n| " + " | ".join(heads) + " |\n|" + "---|" * len(heads))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
