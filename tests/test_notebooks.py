"""The committed notebooks: their form, their explorers, and that nbval can fail them."""

import base64
import itertools
import os
import re
import subprocess
import sys

import matplotlib
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from cases import ROOT, quiet

from floodlib import InputError, plots
from floodlib.commands.files import digest, read_notebook
from floodlib.errors import warn
from floodlib.lesson import Lesson
from floodlib.lesson.pictures import fingerprint
from floodlib.lesson.tables import html_table

matplotlib.use("agg")
PATHS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])


def code_cells(path):
    return [cell for cell in read_notebook(path).cells if cell.cell_type == "code"]


def up_to_the_explorer(cells):
    return cells[: 1 + next(i for i, cell in enumerate(cells) if "lesson.explore(" in cell.source)]


@each_notebook
def test_the_form_of_a_notebook(path):
    notebook, text, cells = read_notebook(path), path.read_text(encoding="utf-8"), code_cells(path)
    assert notebook.metadata.floodlib.digest == digest(notebook), "run `make refresh`"
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert "SCALE = 1 " in cells[0].source and path.stat().st_size < 3e6
    assert max(len(cell.source.splitlines()) for cell in cells) <= 35
    assert sum("solution" in cell.metadata.get("tags", ()) for cell in cells) >= 3
    assert "This run differs" not in text and '"stderr"' not in text and str(ROOT) not in text
    assert "image/png" in up_to_the_explorer(cells)[-1].outputs[-1].data
    assert set(re.findall(r"\]\((\w+\.ipynb)", text)) <= {other.name for other in PATHS}


def test_figures_holds_exactly_the_notebooks_figures():
    outputs = (output for path in PATHS for cell in code_cells(path) for output in cell.outputs)
    shown = {
        output.metadata.floodlib.figure: base64.b64decode(output.data["image/png"])
        for output in outputs
        if "floodlib" in output.get("metadata", {})
    }
    assert {path.stem: path.read_bytes() for path in (ROOT / "figures").iterdir()} == shown


@quiet
@each_notebook
def test_every_slider_position_and_every_corner_draws(path):
    *setup, last = up_to_the_explorer(code_cells(path))
    names = {}
    with plt.rc_context():
        exec(
            "\n".join(
                [
                    *(cell.source for cell in setup),
                    last.source.replace("lesson.explore(", "explorer = lesson.explore("),
                ]
            ),
            names,
        )
    explorer = names["explorer"]
    choices = {name: slider.options for name, slider in explorer.sliders.items()}
    corners = itertools.product(*((values[0], values[-1]) for values in choices.values()))
    positions = [dict(zip(choices, corner, strict=True)) for corner in corners]
    for position in positions + [{name: value} for name in choices for value in choices[name]]:
        figure = explorer.draw(**position)
        assert all(np.isfinite(ax.lines[0].get_ydata()).any() for ax in figure.axes)
        plt.close(figure)
    for slider in explorer.sliders.values():
        before = explorer.image.value
        slider.index = 0 if slider.index else 1
        assert explorer.image.value != before and "Not redrawn" not in explorer.message.value


def test_an_explorer_shows_warnings_and_refusals_as_sentences():
    def draw(years=1):
        if years == 2:
            raise InputError("Too short.")
        warn("Rather short.")
        return plots.panels()[0]

    explorer = Lesson().explore(draw, years=[1, 2])
    assert explorer.message.value == "Rather short."
    explorer.sliders["years"].value = 2
    assert explorer.message.value == "Not redrawn. Too short."


SLIGHTLY_WRONG = """
from floodlib.estimators import statistics
sound = statistics.l_moments
statistics.l_moments = lambda x, count: sound(x, count) * 1.002
"""


def test_nbval_fails_a_notebook_whose_estimator_is_slightly_wrong(tmp_path):
    def nbval(prelude):
        notebook = read_notebook(PATHS[1])
        notebook.cells = code_cells(PATHS[1])[:3]  # as far as the first figure
        notebook.cells[0].source += prelude
        nbformat.write(notebook, tmp_path / "start.ipynb")
        command = [
            sys.executable,
            "-m",
            "pytest",
            "--nbval",
            "--nbval-current-env",
            "--color=no",
            "start.ipynb",
        ]
        lenient = {k: v for k, v in os.environ.items() if k != "FLOODLIB_STRICT"}  # outputs alone
        return subprocess.run(command, cwd=tmp_path, env=lenient, capture_output=True, text=True)

    assert nbval("").returncode == 0
    wrong = nbval(SLIGHTLY_WRONG)
    assert wrong.returncode == 1 and "Cell outputs differ" in wrong.stdout


def test_the_checks_behind_figures_and_prose_can_fail():
    def checksum(value):
        figure = plots.curves(
            pd.DataFrame({"n": [10, 20], "method": "a", "value": [1, value]}), "n", ""
        )
        plt.close(figure)
        return fingerprint(figure)

    assert checksum(0.5) == checksum(0.5) != checksum(0.52)
    with pytest.raises(AssertionError, match="PWM is unbiased"):
        Lesson().expect(False, "PWM is unbiased")


def test_a_table_keeps_text_as_text():
    page = html_table(pd.DataFrame({"<i>": ["<script>"]}, index=pd.Index(["<u>"], name="<s>")))
    assert not re.search("<(i|script|u|s)>", page)
