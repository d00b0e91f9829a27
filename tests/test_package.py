"""What is installed, what it imports, and the names that programs may rely on."""

import ast
import importlib
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from cases import ROOT

import floodlib

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# Names may be added. None may ever be removed.
PUBLIC = {
    "floodlib": (
        "Fit FitError FloodWarning InputError Record compare_fits distributions example fit"
        " fit_bulletin17c fit_peaks fit_region rank_estimators read_record read_records"
        " screen_region simulate"
    ),
    "floodlib.distributions": (
        "Distribution GEV GLO GP Gumbel LN3 LP3 PE3 PoissonGP TCEV Wakeby WithZeros"
    ),
    "floodlib.simulation": "Autocorrelated NonNegative PeakProcess Region design_loss league",
    "floodlib.asymptotics": (
        "ams_covariance ams_variance break_even_rate pds_covariance pds_variance"
    ),
    "floodlib.plots": (
        "annual_series curves frequency_curve heat_maps l_moment_diagram line_style log_axes panels"
        " peaks_plot record_in_time threshold_plots"
    ),
    "floodlib.lesson": "Lesson",
    "floodlib.reproduction": "Ledger monte_carlo over_runs",
}
MAY_IMPORT = {
    "distributions": set(),
    "records": set(),
    "estimators": {"distributions"},
    "fitting": {"distributions", "estimators"},
    "simulation": {"distributions", "estimators", "fitting"},
    "reproduction": {"distributions", "estimators", "fitting", "simulation"},
}


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names(name):
    module = importlib.import_module(name)
    assert sorted(module.__all__) == sorted(PUBLIC[name].split())
    assert all(hasattr(module, public) for public in module.__all__)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    packages = {path.parent.name for path in (ROOT / "floodlib").glob("*/__init__.py")}
    for path in (ROOT / "floodlib" / layer).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2:
                assert {(node.module or "").split(".")[0]} & packages <= MAY_IMPORT[layer], path


def test_importing_loads_no_presentation():
    loaded = python("-c", "import sys, floodlib; print(*sys.modules)").split()
    assert not {"matplotlib", "ipywidgets", "pandas", "scipy.stats"} & set(loaded)


def test_the_conda_environment_and_the_citation_are_in_step():
    *packages, pip, local = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert packages == [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]]
    assert (pip, local) == ("pip", {"pip": ["--editable ."]})
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == floodlib.__version__


@pytest.mark.course
def test_the_wheel_works_outside_the_checkout(tmp_path):
    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    (wheel,) = tmp_path.glob("*-py3-none-any.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    assert str(tmp_path) in python(
        "-c", "from floodlib.commands.files import *; print(collection())", **there
    )
    assert python("-m", "floodlib", "notebooks", "course", **there).count("Wrote") == 10
    assert "445 cells" in python(
        "-m", "floodlib", "reproduce", "wakeby", "--scale", "0.01", **there
    )
    assert "4,957" in python("-m", "floodlib", "fit", "moose", **there)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_the_docs_examples_run_and_their_links_lead_somewhere(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / link).exists(), link
    if examples := re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        python("-c", "\n".join(examples), cwd=tmp_path, env=os.environ | {"MPLBACKEND": "agg"})
