"""What users stored with the release still works: `make test-released`."""

import csv
import subprocess

import pytest
from cases import ROOT

from floodlib.commands import main
from floodlib.commands.runner import running

RELEASE = "9d1385c"
LEDGER_FORMATS = ["6220919", "192fd49", RELEASE]
pytestmark = pytest.mark.released


def stored(release, path):
    shown = subprocess.run(["git", "show", f"{release}:{path}"], cwd=ROOT, capture_output=True)
    if shown.returncode:
        pytest.skip("this copy has no git history")
    return shown.stdout


def test_its_notebooks_run(tmp_path, release=RELEASE):
    names = [name for name in stored(release, "notebooks").decode().split() if ".ipynb" in name]
    for name in names:
        (tmp_path / name).write_bytes(stored(release, f"notebooks/{name}"))
    with running(tmp_path.iterdir(), scale=0.01) as runs:
        with_ledgers = sorted(path.name[:2] for path, run in runs if run.ledgers)
    assert with_ledgers == ["01", "02", "03", "04", "05"]


@pytest.mark.parametrize("release", LEDGER_FORMATS)
def test_its_ledger_takes_a_new_run_and_keeps_its_other_rows(release, tmp_path):
    old = stored(release, "ledger.csv")
    (tmp_path / "ledger.csv").write_bytes(old)
    assert main(["reproduce", "wakeby", "--scale", "0.01", "--out", str(tmp_path)]) == 0
    new = (tmp_path / "ledger.csv").read_bytes()
    before, after = (list(csv.reader(text.decode().splitlines())) for text in (old, new))
    width = len(before[0])  # the first release had no column of evidence
    assert [row[:width] for row in after if row[0] != "wakeby"] == [
        row for row in before if row[0] != "wakeby"
    ]
    assert len(after) == len(before) and new != old
