"""A sixth study, from outside the package and with public names alone."""

import subprocess
import sys

import nbformat
import pandas as pd
import pytest

# The closed form is Menon's (1963): ln x has the standard deviation pi / (shape sqrt 6).
STUDY = [
    "SCALE = 1\nSEED = 1",
    """
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import floodlib
from floodlib import plots
from floodlib.lesson import Lesson
from floodlib.reproduction import Ledger, monte_carlo

lesson = Lesson(SCALE, SEED)


def weibull(x):
    shape = np.pi / np.sqrt(6) / np.log(x).std(ddof=1)
    return stats.weibull_min(shape, scale=np.exp(np.log(x).mean() + np.euler_gamma / shape))
""",
    """
moose = floodlib.example("moose")
fit = floodlib.fit(moose, weibull)
assert np.isclose(fit.return_level(100), weibull(moose.flows.to_numpy()).ppf(0.99))
low, high = fit.interval(100, method="bootstrap", replicates=200)
assert low < fit.return_level(100) < high
assert floodlib.compare_fits([fit]).p_value.item() < 0.05  # the Moose is no Weibull river
lesson.show(plots.frequency_curve([fit, floodlib.fit(moose, "gev")]), "curves")
plots.quantile_plot(fit)
plt.show()
""",
    """
scores = floodlib.simulate(
    stats.weibull_min(1.5),
    {"Mine": weibull, "Gumbel": "gumbel pwm"},
    [20, 50],
    replicates=lesson.count(2000),
    targets={"1 / shape": lambda fit: np.log(fit.quantile(0.9) / fit.quantile(0.5)) / 1.20054},
    scores=["bias"],
    workers=2,
    seed=SEED,
)
ledger = Ledger("printed.csv")
ledger.add("Theory", monte_carlo(scores, 2000))
lesson.ledger(ledger)
""",
]
# The standard deviation of n logarithms is too low by (kurtosis - 1) / (8 n) of itself.
PRINTED = """source,table,method,n,value
Theory,1,Mine,20,-0.018
Theory,1,Mine,50,-0.007
Theory,1,Gumbel,50,0.500
A friend,$2,Mine,20,0.10
"""


@pytest.mark.course
def test_a_weibull_study(tmp_path):
    folder = tmp_path / "my work"
    folder.mkdir()
    (folder / "printed.csv").write_text(PRINTED)
    cells = [nbformat.v4.new_code_cell(source) for source in STUDY]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "weibull.ipynb")
    command = [
        sys.executable,
        "-m",
        "floodlib",
        "reproduce",
        "my work/weibull.ipynb",
        "--seed",
        "4",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    results = tmp_path / "results"
    ledger = pd.read_csv(results / "ledger.csv", dtype=str)
    assert ledger.verdict.tolist() == ["agrees", "agrees", "unexplained", "not-compared"]
    assert set(ledger.study) == {"weibull"} and ledger.printed.iloc[2] == "0.500"
    figures = {path.stem for path in results.glob("figures/*.png")}
    assert figures == {"curves", "weibull_1", "verdicts", "verdicts_offsets"}
    saved = nbformat.read(results / "weibull.ipynb", 4)
    assert len(saved.cells) == len(STUDY) and "SEED = 4" in saved.cells[0].source
    assert "one record at a time" in saved.cells[-1].outputs[0].text
