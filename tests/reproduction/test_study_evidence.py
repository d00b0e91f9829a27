"""What the verdicts of the TCEV, peaks and Wakeby studies may count as evidence."""

from functools import partial

import pandas as pd
import pytest
from cases import ROOT

from floodlib import simulate
from floodlib.distributions import Wakeby
from floodlib.reproduction import wakeby
from floodlib.reproduction.printed import printed_unit

study = partial(simulate, sizes=31, replicates=2000, workers=1, seed=5)


def wakeby_cells(worlds):
    worlds = {name: Wakeby.from_landwehr(0, *abcd) for name, abcd in worlds.items()}
    scores = study(
        worlds,
        {"G-PWM": "gumbel pwm"},
        probabilities=[0.5, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999],
        scores=["bias", "loss_under_linear"],
    )
    shape = {"skew": lambda w: w.moments().skew, "kurtosis": lambda w: w.moments().kurtosis}
    moments = study(worlds, wakeby.sample_skew_and_kurtosis, targets=shape, scores="bias")
    return wakeby.judge(scores, moments).cells


def test_a_match_that_pins_a_wakeby_population_is_not_counted():
    cells = wakeby_cells(
        {"WA-1": (1, 16, 4, 0.2), "WA-3": (1, 1, 5, 0.12), "WA-5": (1, 1, 10, 0.04)}
    )
    pins = cells[cells.cause == wakeby.PINS]
    assert pins.table.value_counts().to_dict() == {"5": 7, "7": 7, "text": 1}
    assert set(pins.verdict) == {"not-compared"} and set(pins.evidence) == {""}
    assert pins.recomputed.notna().all()
    tests = cells.query("table == '7' and method == 'G-PWM' and statistic == 'bias'")
    assert set(tests.verdict) == {"agrees"}
    assert set(cells.query("population == 'Gumbel'").verdict) == {"agrees"}


def test_a_wrong_wakeby_population_still_misses():
    cells = wakeby_cells({"WA-3": (1, 1, 7, 0.12)})
    rare = cells.query("table == '5' and method == 'G-PWM' and target == 'F=0.999'")
    assert rare.verdict.tolist() == ["unexplained"]


@pytest.mark.parametrize("name", ["tcev", "pds_ams", "wakeby"])
def test_the_number_that_earns_a_digit_is_in_its_row(name):
    ledger = pd.read_csv(ROOT / "ledger.csv", dtype=str, keep_default_na=False)
    cells = ledger[(ledger.study == name) & (ledger.evidence == "digit")]
    cells = cells[cells.printed != cells.recomputed]  # such as NA
    shown = cells.recomputed.where(cells.verdict == "agrees", cells.emulated).astype(float)
    units = (shown - cells.printed.astype(float)).abs() / cells.printed.map(printed_unit)
    assert len(units) and (units <= 1.5001).all()
