"""A ledger of the user's own printed values."""

import pandas as pd
import pytest

from floodlib import FloodWarning, InputError, simulate
from floodlib.distributions import Gumbel
from floodlib.lesson import Lesson
from floodlib.reproduction import Ledger, monte_carlo
from floodlib.reproduction.printed import printed_unit

HEAD = "source,table,n,value\n"
RESULTS = pd.DataFrame({"n": [20.0, 50.0], "value": [0.54, 0.54], "method": "any"})


@pytest.fixture
def ledger_of(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "printed.csv").write_text(text, encoding=encoding)
        return Ledger(tmp_path / "printed.csv")

    return read


def test_the_printed_digits_set_the_tolerance(ledger_of):
    rows = {"source": "A", "table": 1, "n": [20, 50], "value": ["0.5", "0.50"]}
    text = " Source,table,n,value,page\nA,1,20,0.5,7\n\nA,1, 50,0.50,7\n"
    for ledger in (ledger_of(text, "utf-8-sig"), Ledger(pd.DataFrame(rows))):
        ledger.add("A", RESULTS)
        assert ledger.cells.verdict.tolist() == ["agrees", "unexplained"]
    with pytest.warns(FloodWarning, match="zeros at their ends"):
        Ledger(pd.DataFrame(rows | {"value": 0.5}))


def test_the_unit_of_a_printed_number():
    units = {"1234": 1, "16200": 100, "300": 1, "-0.50": 0.01, "1.2e-3": 1e-4, "<0.4": 0.1}
    assert {text: printed_unit(text) for text in units} == pytest.approx(units)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "A,1,20,0.5\n\nA,1,50,O.5\n", "line 4, has the value 'O.5'"),
        (HEAD + 'A,1,20,"0,5"\n', "line 2, has the value '0,5'"),
        (HEAD + "A,1,20,\n", "line 2, has the value ''"),
        (HEAD + "A,1,20,0,5\n", "cannot be read.*line 2"),
        (HEAD + "A,1,20,1\nA,1,20,2\n", "line 3, repeats"),
        (HEAD + ",1,20,1\n", "line 2, has no source"),
        (HEAD, "no printed values"),
        ("source;table;value\nA;1;2\n", "no column source.*commas"),
        ("", "cannot be read"),
        ("My table,,,\n" + HEAD + "A,1,20,1\n", "no column source.*first line"),
        ("source,table,value,Value\nA,1,2,3\n", "more than one column called value"),
    ],
)
def test_a_bad_cell_is_named(ledger_of, text, message):
    with pytest.raises(InputError, match=message):
        ledger_of(text)


def test_results_that_cannot_be_meant_so(ledger_of):
    ledger = ledger_of(HEAD + "A,1,20,0.5\n")
    for add in (ledger.add, ledger.replay, lambda *given: ledger.imitate(*given, "a defect")):
        with pytest.raises(InputError, match="from 'B'. The sources: 'A'"):
            add("B", RESULTS)
    with pytest.raises(InputError, match="Several results.*'statistic'"):
        ledger.add("A", monte_carlo(simulate(Gumbel(), "gumbel", 20, replicates=20), 100))
    with pytest.warns(FloodWarning, match="No result matches"):
        ledger.add("A", RESULTS.assign(n=7))
    with pytest.warns(FloodWarning, match="monte_carlo"):
        ledger.add("A", RESULTS.assign(value=0.8, se=0.1))
    assert ledger.cells.verdict.item() == "agrees"
    with pytest.raises(InputError, match="no file ev2.*ev1"):
        Ledger("ev2")


def test_any_names_are_drawn_and_stay_text(ledger_of, monkeypatch):
    shown = []
    monkeypatch.setattr(Lesson, "show", lambda _, figure, *given: shown.append(figure))
    ledger = ledger_of(HEAD + "=Smith,$1$,20,0.5\nJones 2020,Fig. 2,20,-0.5\n")
    ledger.add("=Smith", RESULTS.assign(se=0.1, margin=0.4))
    Lesson().ledger(ledger)
    labels = [label.get_text() for label in shown[0].axes[0].get_yticklabels()]
    assert labels == [r"=Smith, Table \$1\$ (1)", "Jones 2020, Fig. 2 (1)"]
    assert ",'=Smith," in ledger.to_csv() and ",-0.5," in ledger.to_csv()
