"""`floodlib reproduce`, and the runner of notebooks."""

import contextlib
import os
import signal
import subprocess
import sys
import time

import nbformat
import pandas as pd
import psutil
import pytest
from cases import ROOT, contents, edit

from floodlib.commands import main
from floodlib.commands.files import read_notebook, study_notebooks
from floodlib.commands.reproduce import read_ledger
from floodlib.commands.runner import running
from floodlib.errors import RunError
from floodlib.reproduction.ledger import COLUMNS

pytestmark = pytest.mark.course
QUICK = ["reproduce", "wakeby", "--scale", "0.01", "--out"]


@pytest.fixture
def without_the_lesson(monkeypatch):
    """For a test that runs the notebook several times; others run the lesson."""

    def read(path):
        notebook = read_notebook(path)
        start = [cell.source.partition("\n")[0] for cell in notebook.cells].index(
            "## The reproduction"
        )
        del notebook.cells[3:start]
        return notebook

    monkeypatch.setattr("floodlib.commands.runner.read_notebook", read)


def test_reproduce_repeats_itself_and_loses_nothing(tmp_path, capsys, without_the_lesson):
    committed = (ROOT / "ledger.csv").read_text(encoding="utf-8")
    (tmp_path / "ledger.csv").write_text(committed, encoding="utf-8")
    assert main([*QUICK, str(tmp_path)]) == 0
    first = contents(tmp_path)
    assert "wakeby: 445 cells" in capsys.readouterr().out and "figures/05_bias.png" in {
        name.replace(os.sep, "/") for name in first
    }
    assert main([*QUICK, str(tmp_path)]) == 0
    assert contents(tmp_path) == first

    notebook = tmp_path / study_notebooks()["wakeby"].name
    edited = edit(notebook)
    figure = tmp_path / "figures" / "05_bias.png"
    figure.write_bytes(b"annotated")
    before = contents(tmp_path)
    assert main([*QUICK, str(tmp_path)]) == 0
    assert contents(tmp_path) == before
    assert main([*QUICK, str(tmp_path), "--seed", "9"]) == 0
    assert notebook.read_bytes() == edited
    assert figure.read_bytes() == b"annotated" and figure.with_suffix(".new.png").exists()
    assert "SEED = 9" in notebook.with_suffix(".new.ipynb").read_text(encoding="utf-8")
    ledger = (tmp_path / "ledger.csv").read_text(encoding="utf-8")
    assert ledger.encode() != first["ledger.csv"]
    assert ledger.partition("\nwakeby,")[0] == committed.partition("\nwakeby,")[0]


def test_a_ledger_without_evidence_opens_whole(tmp_path):
    row = [
        "ev1",
        "a source",
        "1",
        "bias",
        "MLE",
        "p",
        "10",
        "a",
        "0.1",
        "0.1",
        "",
        "1",
        "agrees",
        "x",
    ]
    (tmp_path / "ledger.csv").write_text(f"{','.join(COLUMNS[:14])}\n{','.join(row)}\n")
    assert read_ledger(tmp_path / "ledger.csv") == [[*row, ""]]


def test_someone_elses_ledger_is_left_alone(tmp_path, capsys):
    (tmp_path / "ledger.csv").write_text("date,amount\n")
    assert main([*QUICK, str(tmp_path)]) == 1
    assert (
        contents(tmp_path) == {"ledger.csv": b"date,amount\n"}
        and "Move it" in capsys.readouterr().err
    )


@pytest.mark.parametrize("study", ["ev1", "lp3", "tcev", "pds_ams"])
def test_a_tiny_run_judges_nothing_that_it_cannot(tmp_path, study):
    assert (
        main(["reproduce", study, "--scale", "0.002", "--seed", "382", "--out", str(tmp_path)]) == 0
    )
    assert pd.read_csv(tmp_path / "ledger.csv").cause.str.contains("too short").sum() > 30


def write(path, source):
    cells = [nbformat.v4.new_code_cell(each) for each in ("SCALE = 1", source)]
    cells[0].metadata.tags = ["parameters"]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    return path


def test_a_failing_cell_is_named(tmp_path):
    broken = write(tmp_path / "broken.ipynb", "1 / 0")
    with pytest.raises(RunError, match="code cell 2 .ZeroDivisionError"), running([broken]) as runs:
        next(runs)


def test_notebooks_run_side_by_side_and_a_failure_stops_the_other(tmp_path):
    start = f"import os, pathlib, time\npid = pathlib.Path({str(tmp_path / 'pid')!r})\n"
    endless = write(
        tmp_path / "a.ipynb", start + "pid.write_text(str(os.getpid()))\ntime.sleep(9e3)"
    )
    broken = write(tmp_path / "b.ipynb", start + "while not pid.exists(): time.sleep(0.1)\n1 / 0")
    with pytest.raises(RunError, match="b.ipynb stopped"), running([endless, broken]) as runs:
        next(runs)
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


def has_workers(pid):
    with contextlib.suppress(psutil.Error):  # a child may end while we look
        return any("loky" in str(child.cmdline()) for child in psutil.Process(pid).children(True))


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_an_interrupted_run_leaves_nothing_behind(tmp_path):
    command = [sys.executable, "-m", "floodlib", "reproduce", "pds_ams", "--out", tmp_path]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            while not has_workers(run.pid):
                assert run.poll() is None
                time.sleep(0.5)
            helpers = psutil.Process(run.pid).children(recursive=True)
            run.send_signal(signal.SIGINT)
            error = run.communicate(timeout=120)[1]
        finally:
            run.kill()
    assert run.returncode != 0 and "interrupted" in error and "Traceback" not in error
    assert not contents(tmp_path)
    alive = psutil.wait_procs(helpers, timeout=30)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
