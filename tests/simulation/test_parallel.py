"""The same results from any workers, and a clean stop."""

import os
import signal
import subprocess
import sys
import time

import joblib
import nbclient
import nbformat
import psutil
import pytest
from pandas.testing import assert_frame_equal

from floodlib import fit, simulate
from floodlib.distributions import GEV

STUDY = {
    "populations": GEV(10, 1, -0.1),
    "estimators": ["gev mle", "gumbel pwm", "wakeby"],
    "sizes": [10, 30],
    "replicates": 90_000,
    "scores": ["bias", "std", "efficiency"],
    "baseline": "gumbel pwm",
}


@pytest.fixture(scope="module")
def serial():
    return simulate(**STUDY, workers=1)


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as local,
        distributed.Client(local) as client,
        joblib.parallel_config(backend="dask"),
    ):
        yield client


@pytest.mark.parametrize(
    ("backend", "workers"),
    [("loky", 2), ("loky", 3), ("threading", 2), ("multiprocessing", 2), ("sequential", 2)],
)
def test_any_workers_give_the_same_bits(serial, backend, workers):
    estimators = {name: name for name in STUDY["estimators"]}
    study = STUDY | {"estimators": estimators | {"wakeby": lambda x: fit(x, "wakeby")}}
    with joblib.parallel_config(backend=backend):
        assert_frame_equal(simulate(**study, workers=workers), serial, check_exact=True)


def test_dask_gives_the_same_bits_though_a_worker_dies(serial, cluster, tmp_path):
    marker, parent = tmp_path / "died", os.getpid()

    def dying(x):
        if x.shape[1] == 30 and os.getpid() != parent and not marker.exists():
            marker.touch()
            os._exit(1)
        return fit(x, "wakeby")

    estimators = {name: name for name in STUDY["estimators"]} | {"wakeby": dying}
    assert_frame_equal(simulate(**STUDY | {"estimators": estimators}), serial, check_exact=True)
    assert marker.exists()


def assert_the_users_error_arrives(**arguments):
    def mine(x):
        raise ZeroDivisionError("my own words")

    with pytest.raises(ZeroDivisionError, match="my own words") as caught:
        simulate(GEV(), mine, [10, 20], replicates=10, **arguments)
    assert "estimator 'mine'" in caught.value.__notes__[0]


@pytest.mark.parametrize(("backend", "workers"), [("loky", 1), ("loky", 2), ("multiprocessing", 2)])
def test_an_estimators_error_keeps_its_message(backend, workers):
    with joblib.parallel_config(backend=backend):
        assert_the_users_error_arrives(workers=workers)


def test_an_estimators_error_keeps_its_message_on_dask(cluster):
    assert_the_users_error_arrives()


def test_an_estimator_from_a_notebook_cell_runs_on_dask(cluster):
    cells = [
        (
            "import os, joblib, numpy as np, floodlib\nfrom distributed import Client\nhere ="
            " os.getpid()"
        ),
        (
            "def mine(x):\n    return {'max': x.max(axis=1), 'away': np.full(len(x), 1e3 *"
            " (os.getpid() != here))}"
        ),
        (
            "def run(**more):\n    return floodlib.simulate(floodlib.distributions.Gumbel(), mine,"
            " [9, 30], scores=['bias'], **more)"
        ),
        (
            f"with Client({cluster.scheduler.address!r}), joblib.parallel_config(backend='dask'):\n"
            "    far = run()"
        ),
        "print((far.value - run(workers=1).value).round(6).tolist())",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.execute(notebook, timeout=120)
    assert notebook.cells[-1].outputs[0].text.strip() == "[0.0, 1000.0, 0.0, 1000.0]"


def test_a_notebooks_own_distribution_and_a_scipy_parent_run_on_dask(cluster):
    source = f"""
import joblib, numpy as np, floodlib
from distributed import Client
from scipy import stats

class Exponential(floodlib.distributions.Distribution):
    def __init__(self, mean):
        self.mean = mean

    def quantile(self, p):
        return -self.mean * np.log1p(-p)

def run(**more):
    racers = {{"a": lambda x: Exponential(x.mean()), "b": lambda x: stats.expon(0, x.mean())}}
    return floodlib.simulate([Exponential(2), stats.gamma(2)], racers, 9, replicates=50, **more)

with Client({cluster.scheduler.address!r}), joblib.parallel_config(backend="dask"):
    far = run()
assert far.equals(run(workers=1)) and far.equals(run(workers=2)) and len(far) == 12
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    assert nbclient.execute(notebook, timeout=120).cells[0].execution_count == 1


ENDLESS = """
import os, pathlib, sys, floodlib
def slow(x, folder=pathlib.Path(sys.argv[1])):
    (folder / str(os.getpid())).touch()
    return floodlib.fit(x, "gev", "mle")
try:
    floodlib.simulate(floodlib.distributions.GEV(), slow, 30, replicates=10**9, workers=2)
except KeyboardInterrupt:
    print("stopped", flush=True)
    sys.stdin.read()
"""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_leaves_no_workers_in_a_living_session(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS, tmp_path],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as session:  # fmt: skip
        try:
            while len(list(tmp_path.iterdir())) < 2 and session.poll() is None:
                time.sleep(0.1)
            workers = [psutil.Process(int(path.name)) for path in tmp_path.iterdir()]
            session.send_signal(signal.SIGINT)
            assert session.stdout.readline() == "stopped\n"
            assert len(workers) == 2 and psutil.wait_procs(workers, timeout=20)[1] == []
        finally:
            session.stdin.close()
            session.terminate()
