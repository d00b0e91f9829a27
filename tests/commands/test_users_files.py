"""No command costs anyone their work, or puts a file where they would not look for it."""

import errno
import hashlib
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from cases import ROOT, contents, edit

from floodlib.commands import _parse, files, main
from floodlib.commands.delivery import COPIES_LOG, RESULTS_LOG, deliver

NAME, TWIN = "01_lesson.ipynb", "01_lesson.new.ipynb"


@pytest.fixture
def course(tmp_path_factory, monkeypatch):
    """A course of one short notebook."""
    cells = [nbformat.v4.new_markdown_cell("# A lesson")]
    cells += [nbformat.v4.new_code_cell(source) for source in ("1 + 1", "the_answer")]
    cells[2].metadata.update(tags=["solution"], jupyter={"source_hidden": True})
    path = tmp_path_factory.mktemp("course") / NAME
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    monkeypatch.setattr(files, "collection", lambda: path.parent)
    return path


def copy(folder, *flags):
    assert main(["notebooks", str(folder), *flags]) == 0
    return {name: data for name, data in contents(folder).items() if not name.startswith(".")}


CHANGES = {
    "text": lambda notebook: notebook.cells[1].update(source="2 + 2"),
    "slides": lambda notebook: notebook.cells[0].metadata.update(slideshow={"slide_type": "slide"}),
    "metadata": lambda notebook: notebook.metadata.update(rise={"scroll": True}),
    "run": lambda notebook: notebook.cells[1].outputs.append(nbformat.v4.new_output("stream")),
}


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_is_kept_and_only_news_makes_a_twin(course, tmp_path, change):
    copy(tmp_path)
    notebook = files.read_notebook(tmp_path / NAME)
    CHANGES[change](notebook)
    nbformat.write(notebook, tmp_path / NAME)
    before = contents(tmp_path)
    copy(tmp_path)
    assert contents(tmp_path) == before

    edit(course)
    after = copy(tmp_path)
    assert after.keys() == {NAME, TWIN} and after[NAME] == before[NAME]
    (tmp_path / TWIN).unlink()  # merged and thrown away
    assert copy(tmp_path).keys() == {NAME}


def test_an_edited_twin_is_kept_and_an_adopted_one_is_upgraded(course, tmp_path):
    (tmp_path / NAME).write_text("not even JSON")
    copy(tmp_path)
    mine = edit(tmp_path / TWIN)
    edit(course)
    assert copy(tmp_path)[TWIN] == mine
    (tmp_path / "01_lesson.new2.ipynb").replace(tmp_path / NAME)
    edit(course)
    after = copy(tmp_path)
    assert after.keys() == {NAME, TWIN} and after[NAME].count(b"My own notes") == 2


def test_someone_elses_page_is_kept(course, tmp_path):
    (tmp_path / "01_lesson.html").write_text("mine")
    first = copy(tmp_path, "--html")
    assert first["01_lesson.html"] == b"mine" and b"the_answer" in first["01_lesson.new.html"]
    (tmp_path / "01_lesson.new.html").unlink()
    assert copy(tmp_path, "--html") == {"01_lesson.html": b"mine"}


def test_switching_editions_names_the_solutions_that_remain(course, tmp_path, capsys):
    full, student = copy(tmp_path), copy(tmp_path, "--student")
    assert b"the_answer" not in student[NAME] and "still holds" not in capsys.readouterr().out
    assert copy(tmp_path) == full
    mine = edit(tmp_path / NAME)
    assert copy(tmp_path, "--student") == {NAME: mine, TWIN: student[NAME]}
    assert f"{NAME} still holds solutions" in capsys.readouterr().out
    assert copy(tmp_path) == {NAME: mine, TWIN: full[NAME]}
    copy(tmp_path, "--html")
    assert copy(tmp_path, "--student")[TWIN] == student[NAME]
    assert "01_lesson.html still holds solutions" in capsys.readouterr().out


def test_without_its_log_a_folder_loses_nothing(course, tmp_path):
    copy(tmp_path)
    mine = edit(tmp_path / NAME)
    (tmp_path / COPIES_LOG).unlink()
    assert copy(tmp_path)[NAME] == mine and (tmp_path / TWIN).exists()


def test_the_logs_of_the_release_are_read(course, tmp_path):
    (tmp_path / NAME).write_bytes(b"old")
    (tmp_path / ".floodlib-notebooks").write_text(f"{hashlib.sha256(b'old').hexdigest()} {NAME}\n")
    assert copy(tmp_path).keys() == {NAME} and b"the_answer" in (tmp_path / NAME).read_bytes()


def test_results_replace_a_copy_but_a_copy_never_replaces_results(course, tmp_path):
    copy(tmp_path)
    deliver(tmp_path, NAME, b"a long run", RESULTS_LOG)
    assert copy(tmp_path, "--student")[NAME] == b"a long run"


def test_the_work_is_finished_when_nobody_reads_the_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "floodlib", "notebooks", tmp_path]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert len(list(tmp_path.glob("*.ipynb"))) == len(list(ROOT.glob("notebooks/*.ipynb")))


@pytest.mark.parametrize(
    "command",
    ["notebooks ", "site ", "reproduce --out=", "fit moose --plot=", "fit moose --record-plot="],
)
def test_a_tilde_is_the_home_folder(command):
    assert Path.home() / "x.png" in vars(_parse(f"{command}~/x.png".split())).values()
    assert Path("~$x.png") in vars(_parse(f"{command}~$x.png".split())).values() or os.name == "nt"


@pytest.mark.parametrize("name", [NAME, COPIES_LOG])
def test_an_error_names_no_hidden_file(course, tmp_path, monkeypatch, capsys, name):
    write = Path.write_bytes

    def refuse(path, data):
        if name in path.name:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        write(path, data)

    monkeypatch.setattr(Path, "write_bytes", refuse)
    assert main(["notebooks", str(tmp_path)]) == 1
    known = tmp_path / NAME if name == NAME else tmp_path
    assert capsys.readouterr().err.endswith(f"Permission denied: {str(known)!r}\n")
