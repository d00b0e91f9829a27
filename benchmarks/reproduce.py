"""`floodlib reproduce` at an earlier commit and in this checkout, in turn, with the same packages.

python benchmarks/reproduce.py COMMIT [--repeats N]
"""

import argparse
import csv
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import partial
from pathlib import Path

from timing import best_times, table

ROOT = Path(__file__).parents[1]


def reproduce(source: Path, folder: Path) -> None:
    subprocess.run(
        [sys.executable, "-m", "floodlib", "reproduce", "--out", folder],
        cwd=source,
        env=os.environ | {"PYTHONPATH": str(source)},
        stdout=subprocess.DEVNULL,
        check=True,
    )


def verdicts(folder: Path) -> set[tuple[str, ...]]:
    with (folder / "ledger.csv").open(encoding="utf-8") as file:
        return {(*list(row.values())[:8], row["verdict"]) for row in csv.DictReader(file)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("commit")
    parser.add_argument("--repeats", type=int, default=2)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        earlier, old, new = (Path(scratch) / name for name in ("source", "old", "new"))
        archive = subprocess.check_output(["git", "archive", given.commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        runs = partial(reproduce, earlier, old), partial(reproduce, ROOT, new)
        before, now = best_times(*runs, repeats=given.repeats, clock=time.perf_counter)
        changed = len(verdicts(old) - verdicts(new))
    table(
        [f"{given.commit}, s", "This checkout, s", "Ratio", "Verdicts changed"],
        [[f"{before:.0f}", f"{now:.0f}", f"**{before / now:.2f}×**", str(changed)]],
    )
