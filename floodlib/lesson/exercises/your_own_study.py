"""The exercises of 13_your_own_study.ipynb, with their answers."""

from typing import Any

import numpy as np

from .common import exercise


@exercise(
    ours="That allows for our run alone. The paper's value has a Monte Carlo error too.",
    added="That adds the two standard errors. Add their squares, and take the square root.",
    inverted="The paper had fewer replicates, so its standard error is larger than yours.",
    unit="Rounding moves a value by half a printed unit at most, not by a whole one.",
    rounding="That leaves out the rounding of the printed value.",
    linear="A standard error falls with the square root of the number of replicates.",
)
def tolerance_of_a_cell(mistake: str) -> Any:
    theirs = 0.002 * (40_000 / 1000) ** (1 if mistake == "linear" else 0.5)
    if mistake == "inverted":
        theirs = 0.002 * (1000 / 40_000) ** 0.5
    combined = {"ours": 0.002, "added": 0.002 + theirs}.get(mistake, float(np.hypot(0.002, theirs)))
    return 4 * combined + {"rounding": 0, "unit": 0.01}.get(mistake, 0.005)


@exercise(
    linear="A standard error falls with the square root of the number of replicates.",
    one="That makes one standard error equal to the difference. It must be a quarter of it.",
)
def replicates_needed(mistake: str) -> Any:
    wanted = 0.01 if mistake == "one" else 0.01 / 4
    return 500 * (0.015 / wanted) ** (1 if mistake == "linear" else 2)


@exercise(
    (np.array([0.3, -0.1, 0.9, -0.2, 0.05, -0.4, 0.15, -0.25]),),
    (np.linspace(-1, 2, 40) ** 3,),
    mse="That is the standard error of the mean squared error. Carry it through the square root.",
    root="That is the square root of the MSE's error. Multiply that error by the slope instead.",
    mean="That is the standard error of the mean error. Start from the squares of the errors.",
    divisor="NumPy's `std` divides by n unless you give it `ddof=1`.",
)
def error_of_an_rmse(errors: Any, mistake: str) -> Any:
    terms = errors if mistake == "mean" else errors**2
    se = terms.std(ddof=0 if mistake == "divisor" else 1) / np.sqrt(len(errors))
    if mistake == "root":
        return np.sqrt(se)
    return se if mistake in ("mse", "mean") else se / (2 * np.sqrt(np.mean(errors**2)))
