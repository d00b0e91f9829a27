"""Timing that the benchmarks share."""

import time
from collections.abc import Callable
from typing import Any


def best_times(
    *works: Callable[[], Any], repeats: int = 5, clock: Callable[[], float] = time.process_time
) -> list[float]:
    """Each one's least time, in seconds of CPU unless another clock is given.

    They take turns, so that a busy spell of the machine falls on all alike.
    """

    def timed(work: Callable[[], Any]) -> float:
        start = clock()
        work()
        return clock() - start

    rounds = [[timed(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def table(heads: list[str], rows: Any) -> None:
    """Print Markdown, a row at a time."""
    print("\n| " + " | ".join(heads) + " |\n|" + "---|" * len(heads))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
