"""`floodlib site` never costs anyone a file. tests/browser reads the site itself."""

import pytest
from cases import contents

from floodlib import InputError
from floodlib.commands import delivery as module
from floodlib.commands import main
from floodlib.commands.site.folder import publish


@pytest.fixture
def build(tmp_path_factory):
    def build(**files):
        site = tmp_path_factory.mktemp("built")
        for name, text in files.items():
            (site / name).write_text(text)
        return site

    return build


def pages(folder):
    return {path.name: path.read_text() for path in folder.glob("[!.]*")}


def test_another_folder_or_a_file_is_refused(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["site", str(tmp_path)]) == main(["site", str(tmp_path / "index.html")]) == 1
    errors = capsys.readouterr().err
    assert "did not write" in errors and "is a file" in errors
    assert contents(tmp_path) == {"index.html": b"mine"}


def test_a_missing_extra_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("floodlib.commands.site.find_spec", lambda name: None)
    assert main(["site", str(tmp_path / "new")]) == 1
    assert "site extra" in capsys.readouterr().err and not (tmp_path / "new").exists()


def test_a_rebuild_replaces_our_files_and_keeps_the_users(build, tmp_path):
    publish(build(index="1", stale="1", edited="1"), tmp_path)
    (tmp_path / "CNAME").write_text("mine")
    (tmp_path / "edited").write_text("mine")
    publish(build(index="2"), tmp_path)
    assert pages(tmp_path) == {"index": "2", "CNAME": "mine", "edited": "mine"}

    before = contents(tmp_path)
    for name in ("CNAME", "edited"):
        with pytest.raises(InputError, match=f"{name} was added or edited"):
            publish(build(index="3", **{name: "ours"}), tmp_path)
    assert contents(tmp_path) == before


def test_an_interrupted_build_can_be_run_again(build, tmp_path, monkeypatch):
    publish(build(a="1", b="1"), tmp_path)
    write, written = module.write_whole, []

    def interrupted(path, content):
        if len(written) == 2:
            raise KeyboardInterrupt
        written.append(write(path, content))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(module, "write_whole", interrupted)
        publish(build(a="2", b="2"), tmp_path)
    assert sorted(pages(tmp_path).values()) == ["1", "2"]
    publish(build(a="3", b="3"), tmp_path)
    assert pages(tmp_path) == {"a": "3", "b": "3"}


def test_a_folder_that_looks_empty_is_accepted(build, tmp_path):
    litter = {".DS_Store": b"1", "Thumbs.db": b"2", "desktop.ini": b"3", ".gitkeep": b""}
    for name, content in litter.items():
        (tmp_path / name).write_bytes(content)
    publish(build(index="1"), tmp_path)
    assert contents(tmp_path).items() >= (litter | {"index": b"1"}).items()
