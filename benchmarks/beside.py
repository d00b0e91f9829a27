"""An earlier commit beside this checkout, in turn, with the same packages: fits, then the studies.

python benchmarks/beside.py COMMIT [--repeats N]
"""

import argparse
import csv
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import best_times, table

ROOT = Path(__file__).parents[1]


FITS = """
import json, time, timeit, warnings
from floodlib import distributions, fit, simulate

warnings.simplefilter("ignore")
x = distributions.GEV(1000, 300, -0.1).sample((20_000, 50), seed=1)
race = lambda e: simulate(distributions.GEV(), e, 30, replicates=100_000, workers=1, progress=False)
works = {
    "200 single `lp3` fits": lambda: [fit(row, "lp3") for row in x[:200]],
    "200 single `gev` fits": lambda: [fit(row, "gev") for row in x[:200]],
    "A batch of 20,000, `lp3`": lambda: fit(x, "lp3"),
    "A batch of 20,000, `lp3` `mmi1`": lambda: fit(x, "lp3", "mmi1"),
    "A batch of 20,000, `lp3` `ema`": lambda: fit(x, "lp3", "ema"),
    "A batch of 20,000, `gev`": lambda: fit(x, "gev"),
    "Limits for eight floods, `lp3`": lambda: fit(x[0], "lp3").design_floods(),
    "Limits for eight floods, `gev`": lambda: fit(x[0], "gev").design_floods(),
    "Limits for eight floods, `gev` `mle`": lambda: fit(x[0], "gev", "mle").design_floods(),
    "`simulate`, 100,000 records, by name": lambda: race("gev pwm"),
    "The same, by a function that takes blocks": lambda: race(lambda x: fit(x, "gev", "pwm")),
}
timers = {name: timeit.Timer(work, timer=time.process_time) for name, work in works.items()}
print(json.dumps({name: min(timer.repeat(5, 1)) for name, timer in timers.items()}))
"""


def python(source: Path, *arguments: str | Path) -> bytes:
    environment = os.environ | {"PYTHONPATH": str(source)}
    return subprocess.check_output([sys.executable, *arguments], cwd=source, env=environment)


def fits(earlier: Path) -> Iterator[list[str]]:
    rounds = [[json.loads(python(at, "-c", FITS)) for at in (earlier, ROOT)] for _ in range(3)]
    for name in rounds[0][0]:
        before, now = (min(pair[side][name] for pair in rounds) for side in (0, 1))
        yield [name, f"{1000 * before:.1f}", f"{1000 * now:.1f}", f"**{before / now:.2f}×**"]


def reproduce(source: Path, folder: Path, scale: str) -> None:
    python(source, "-m", "floodlib", "reproduce", "--out", folder, "--scale", scale)


def verdicts(folder: Path) -> set[tuple[str, ...]]:
    with (folder / "ledger.csv").open(encoding="utf-8") as file:
        return {(*list(row.values())[:8], row["verdict"]) for row in csv.DictReader(file)}


def studies(earlier: Path, scratch: Path, repeats: int) -> Iterator[list[str]]:
    for scale in ("0.05", "1"):
        old, new = scratch / f"old{scale}", scratch / f"new{scale}"
        runs = partial(reproduce, earlier, old, scale), partial(reproduce, ROOT, new, scale)
        before, now = best_times(*runs, repeats=repeats, clock=time.perf_counter)
        changed = len(verdicts(old) - verdicts(new))
        yield [scale, f"{before:.0f}", f"{now:.0f}", f"**{before / now:.2f}×**", str(changed)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("commit")
    parser.add_argument("--repeats", type=int, default=2, help="of the studies; 0 skips them")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        earlier = Path(scratch) / "source"
        archive = subprocess.check_output(["git", "archive", given.commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        table(["CPU time", f"{given.commit}, ms", "This checkout, ms", "Ratio"], fits(earlier))
        if given.repeats:
            heads = [
                "`SCALE`",
                f"{given.commit}, s",
                "This checkout, s",
                "Ratio",
                "Verdicts changed",
            ]
            table(heads, studies(earlier, Path(scratch), given.repeats))
