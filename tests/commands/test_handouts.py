"""`floodlib notebooks`."""

import nbformat
from cases import ROOT, contents, edit

from floodlib.commands import main
from floodlib.commands.delivery import COPIES_LOG
from floodlib.commands.files import read_notebook, without_solutions

NOTEBOOKS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))


def test_handouts(tmp_path):
    assert main(["notebooks", str(tmp_path)]) == 0
    (tmp_path / COPIES_LOG).unlink()
    assert contents(tmp_path) == {
        name: (ROOT / "notebooks" / name).read_bytes() for name in NOTEBOOKS
    }
    assert main(["notebooks", str(tmp_path)]) == 0
    edited = edit(tmp_path / NOTEBOOKS[0])
    assert main(["notebooks", str(tmp_path), "--student"]) == 0
    assert (tmp_path / NOTEBOOKS[0]).read_bytes() == edited
    for name in NOTEBOOKS[1:]:
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert (
            "lesson.answer" not in text
            and ">Answer<" not in text
            and text.count("# Your answer") >= 3
        )
        assert text.count("lesson.check(") == text.count("# Your answer") and "✓" not in text
        assert "When you have done it" not in text
        nbformat.validate(read_notebook(tmp_path / name))
    assert main(["notebooks", str(ROOT / "notebooks"), "--student"]) == 1


def test_a_note_on_an_exercise_goes_and_its_neighbours_stay():
    note = "<details><summary>When you have done it: what it shows</summary>\n\n42\n\n</details>"
    following = "**3.** Try.\n\n<details><summary>Hint</summary>\n\nAdd.\n\n</details>"
    cells = [nbformat.v4.new_markdown_cell(text) for text in (note, f"{note}\n\n{following}")]
    left = without_solutions(nbformat.v4.new_notebook(cells=cells)).cells
    assert [cell.source for cell in left] == [following]


def test_static_pages_link_to_each_other_and_fold_the_solutions(tmp_path):
    assert main(["notebooks", str(tmp_path), "--html"]) == 0
    assert len(list(tmp_path.glob("*.html"))) == len(NOTEBOOKS)
    page = (tmp_path / "00_first_analysis.html").read_text(encoding="utf-8")
    assert 'href="00_foundations.html"' in page and page.count(">Solution</summary>") == 4
    assert page.count(">Code</summary>") > 5 and 'alt="A bar for each year from 1947' in page
    assert "No description has been provided" not in page
