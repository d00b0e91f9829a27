"""The exercises of 05_wakeby_quantiles.ipynb, with their answers."""

from typing import Any

import numpy as np

from ... import fit
from ...distributions import Wakeby
from .common import exercise


@exercise(
    halved="Only the spread is halved. The bias of a wrong distribution stays as it is.",
    bias="That is the bias alone. Some spread is left.",
    squared="That is the mean squared error. Take its square root.",
    spread="That is the new spread alone. The bias is still there.",
    quarter="The spread falls with the square root of n, so it is halved and not quartered.",
    added="Bias and spread add as squares: RMSE² = bias² + spread².",
    variance="Four times the record halves the spread, and so divides the *variance* by four.",
)
def longer_record(mistake: str) -> Any:
    wrong = {"halved": 2.5, "bias": 3, "added": 5, "variance": np.sqrt(9 + 8)}
    wrong |= {"squared": 13, "spread": 2, "quarter": np.sqrt(9 + 1)}
    return wrong.get(mistake, np.sqrt(9 + 4))


@exercise(
    (np.array([7.0, 9, 10, 14, 11.5]), 10, 4),
    (np.array([1.0, 6]), 2, 10),
    swapped="The cost belongs to the estimates that are too *low*.",
    negative="A loss is never negative. Change the sign of the errors that are too low.",
    five="Your function always takes underdesign to cost five. Use its argument r.",
    under="That is the loss from underdesign alone. Add that from overdesign.",
    total="That is the total over the estimates. Give the mean.",
)
def design_loss(estimates: np.ndarray, truth: float, cost: float, mistake: str) -> Any:
    error = (estimates - truth) * (-1 if mistake == "swapped" else 1)
    cost = {"negative": -cost, "five": 5}.get(mistake, cost)
    loss = cost * np.maximum(-error, 0) + (0 if mistake == "under" else np.maximum(error, 0))
    return loss.sum() if mistake == "total" else loss.mean()


@exercise(
    tolerance=0.06,
    high="That is the share of designs that are too high.",
    none="That is the share without any margin. Add the best margin to the estimates first.",
    margin="That looks like the margin itself. Now find the share of designs that are too low.",
    position="No design is too low, so your margin is huge. `np.argmin` gives only its position.",
    odds="That is the ratio of the low designs to the high ones. Give their share of all.",
)
def best_share_too_low(mistake: str) -> Any:
    wrong = {"high": 0.8, "odds": 0.25, "none": 0.99, "margin": 6.85, "position": 0}
    return wrong.get(mistake, 0.2)


@exercise(
    (Wakeby.from_landwehr(0, 1, 16, 4, 0.2).sample((200, 31), seed=3), 12.9),
    upside="That is one over the cost. It is the losses from underdesign that r multiplies.",
    some="Average each kind of loss over all the records, with zero for those on the other side.",
)
def break_even_cost(records: np.ndarray, truth: float, mistake: str) -> Any:
    e = np.array([fit(records, name, "pwm").return_level(1000) for name in ("gumbel", "wakeby")])
    losses = np.maximum([e - truth, truth - e], 0)
    over, under = np.diff(losses.mean(axis=2, where=(losses > 0) | (mistake != "some")))[:, 0]
    return -under / over if mistake == "upside" else -over / under
