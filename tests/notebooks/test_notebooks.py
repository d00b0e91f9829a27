"""The committed notebooks: their form, their explorers, and that nbval can fail them."""

import ast
import base64
import itertools
import os
import re
import subprocess
import sys

import matplotlib.pyplot as plt
import nbclient
import nbformat
import numpy as np
import pytest
from cases import ROOT, quiet

from floodlib.commands.files import digest, read_notebook

pytestmark = pytest.mark.course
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


@each_notebook
def test_the_seed_reaches_only_batches(path):
    """A single record may have no fit, which raises; in a batch that is only counted."""
    tree = ast.parse("\n".join(cell.source for cell in code_cells(path)))
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = getattr(call.func, "attr", "")
        if name in ("sample", "default_rng") and "SEED" in ast.unparse(call):
            size = call.args[0]
            assert isinstance(size, ast.Tuple) and ast.unparse(size.elts[0]) != "1", call.lineno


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
    choices = {name: [value for _, value in pairs] for name, pairs in explorer.choices.items()}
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


SLIGHTLY_WRONG = """
from floodlib.estimators import statistics
sound = statistics.l_moments
statistics.l_moments = lambda x, count: sound(x, count) * 1.002
"""


def nbval(notebook, folder):
    """As a lecturer runs it: in a folder of their own, with none of our settings."""
    nbformat.write(notebook, folder / "copy.ipynb")
    return subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "--color=no"],
        cwd=folder,
        env={k: v for k, v in os.environ.items() if k not in ("FLOODLIB_STRICT", "TQDM_DISABLE")},
        capture_output=True,
        text=True,
    )


def test_nbval_fails_a_notebook_whose_estimator_is_slightly_wrong(tmp_path):
    notebook = read_notebook(PATHS[1])
    notebook.cells = code_cells(PATHS[1])[:3]  # as far as the first figure
    assert nbval(notebook, tmp_path).returncode == 0
    notebook.cells[0].source += SLIGHTLY_WRONG
    wrong = nbval(notebook, tmp_path)
    assert wrong.returncode == 1 and "Cell outputs differ" in wrong.stdout


WITH_A_BAR = """
import floodlib._progress
floodlib._progress._DELAY = 0
scores = floodlib.simulate(floodlib.distributions.Gumbel(), "gumbel", 10)
"""


def test_a_progress_bar_is_shown_and_gives_nbval_nothing_to_compare(tmp_path, monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(WITH_A_BAR)])
    (bar,) = nbclient.execute(notebook, timeout=120).cells[0].outputs
    assert list(bar.data) == ["application/vnd.jupyter.widget-view+json"]
    assert nbval(notebook, tmp_path).returncode == 0
