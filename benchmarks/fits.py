"""The CPU time of `floodlib.fit` beside lmoments3, SciPy and R's evd, on records of 30 years."""

import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from lmoments3 import distr
from scipy import stats
from timing import best_times, table

import floodlib
from floodlib.distributions import GEV, GP, LP3, Gumbel, Wakeby

N, BATCH, CHECKED = 30, 20_000, 200
# Well scaled, as SciPy needs.
PARENTS = {
    "gumbel": Gumbel(4, 1),
    "gev": GEV(4, 1, -0.1),
    "gp": GP(0, 1, -0.1),
    "lp3": LP3(1, 1, 0.5),
    "wakeby": Wakeby.from_landwehr(0, 1, 7.5, 5, 0.12),
}
SAMPLES = {name: parent.sample((BATCH, N), seed=1) for name, parent in PARENTS.items()}
LMOMENTS3 = {"gumbel": distr.gum, "gev": distr.gev, "gp": distr.gpa, "wakeby": distr.wak}
# SciPy's fit, and its parameters as one of our distributions.
SCIPY: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "gumbel": (stats.gumbel_r.fit, Gumbel),
    "gev": (stats.genextreme.fit, lambda c, loc, scale: GEV(loc, scale, c)),
    "gp": (partial(stats.genpareto.fit, floc=0), lambda c, loc, scale: GP(loc, scale, -c)),
    "lp3": (lambda x: stats.pearson3.fit(np.log(x)), lambda g, loc, scale: LP3(loc, scale, g)),
}
EVD = {"gev": "fgev(row, std.err = FALSE)", "gp": "fpot(row, 0, std.err = FALSE)"}


def each(fit: Callable[..., Any], samples: Any) -> list[Any]:
    results = []
    for sample in samples:
        try:
            results.append(fit(sample))
        except ValueError:  # a record without a fit has cost its time all the same
            results.append(None)
    return results


def seconds_a_fit(name: str, method: str, peer: Callable[..., Any]) -> tuple[float, float, float]:
    """Ours in a batch, ours singly, and the peer's."""
    ours, few = partial(floodlib.fit, distribution=name, method=method), SAMPLES[name]
    few = few[: 200 if method == "pwm" or name == "gumbel" else 40]  # SciPy's others are slow
    works = partial(ours, SAMPLES[name]), partial(each, ours, few), partial(each, peer, few)
    batch, single, theirs = best_times(*works, repeats=9)
    return batch / BATCH, single / len(few), theirs / len(few)


def evd_seconds(name: str) -> float | None:
    """Timed inside R, so without its start-up."""
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder) / "x.txt", SAMPLES[name][:1000])
        script = (
            'library(evd); x <- as.matrix(read.table("x.txt"));'
            f"run <- function() apply(x, 1, function(row) try({EVD[name]}, silent = TRUE));"
            "cat(min(replicate(3, sum(system.time(suppressWarnings(run()))[1:2]))) / nrow(x))"
        )
        done = subprocess.run(["Rscript", "-e", script], cwd=folder, capture_output=True, text=True)
    return float(done.stdout) if done.returncode == 0 else None


def speeds() -> Iterator[list[str]]:
    races = [(name, "pwm", "lmoments3", peer.lmom_fit) for name, peer in LMOMENTS3.items()]
    races += [(name, "mle", "SciPy", peer) for name, (peer, _) in SCIPY.items()]
    for name, method, label, peer in races:
        batch, single, theirs = seconds_a_fit(name, method, peer)
        peers = {
            label: theirs,
            "evd": evd_seconds(name) if method == "mle" and name in EVD else None,
        }
        for label, seconds in peers.items():
            if seconds:
                yield [
                    f"`{name}` `{method}`", label, f"{1e6 * seconds:,.0f}", f"{1e6 * batch:.2f}",
                    f"**{seconds / batch:,.0f}×**", f"{1e6 * single:,.0f}",
                    f"{seconds / single:.1f}×",
                ]  # fmt: skip


def reaching_the_maximum() -> Iterator[list[str]]:
    """Who comes within 0.001 of the higher log-likelihood, where either finds a maximum."""
    for name, (peer, as_ours) in SCIPY.items():
        row = [f"`{name}`"]
        for unit in (1, 2500):
            samples = unit * SAMPLES[name][:CHECKED]
            ours = floodlib.fit(samples, name, "mle")
            heights = np.full((2, len(samples)), -np.inf)
            for i, (x, theirs) in enumerate(zip(samples, each(peer, samples), strict=True)):
                if ours.status[i] == "ok":
                    heights[0, i] = np.log(floodlib.fit(x, name, "mle").pdf(x)).sum()
                model = theirs and as_ours(*theirs)
                # Beyond these shapes the likelihood is unbounded, so no height counts.
                if (
                    model
                    and getattr(model, "shape", 0) < 1
                    and abs(getattr(model, "skew_log", 0)) < 2
                ):
                    heights[1, i] = np.log(model.pdf(x)).sum()
            best = heights.max(axis=0)
            reached = (heights > best - 1e-3)[:, np.isfinite(best)]
            row += [f"{100 * share:.1f}" for share in reached.mean(axis=1)]
        yield row


def screening() -> Iterator[list[str]]:
    rng = np.random.default_rng(1)
    gauges = {
        i: GEV(1000, 300, -0.1).sample(n, rng) for i, n in enumerate(rng.integers(20, 90, 104))
    }
    size = (500, sum(map(len, gauges.values())))
    ours, floor = best_times(
        partial(floodlib.screen_region, gauges), lambda: np.sort(GEV().sample(size, rng))
    )
    yield ["104 gauges, 500 simulations", f"{ours:.2f}", f"{ours / floor:.1f}"]


def bulletin17c() -> Iterator[list[str]]:
    batch, creek = LP3(7, 0.8, -0.5).sample((10_000, 50), seed=1), floodlib.example("orestimba")
    for name, work in {
        "10,000 records of 50 years": lambda method: floodlib.fit(batch, "lp3", method),
        "Orestimba Creek, with limits": lambda m: floodlib.fit(creek, "lp3", m).design_floods(),
    }.items():
        ema, plain = best_times(partial(work, "ema"), partial(work, "mmi1"))
        yield [
            name,
            f"{ema:.2f}",
            f"{ema / plain:,.2g}" if ema < 10 * plain else f"{ema / plain:,.0f}",
        ]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    table(
        [
            "Estimator",
            "Peer",
            "Peer, µs",
            "Ours in a batch, µs",
            "Ratio",
            "Ours singly, µs",
            "Ratio",
        ],
        speeds(),
    )
    table(["`screen_region`", "CPU time, s", "Times drawing and sorting its flows"], screening())
    table(["Bulletin 17C", "CPU time, s", "Times `lp3` `mmi1`"], bulletin17c())
    table(
        ["Likelihood", "Ours, %", "SciPy, %", "Ours × 2,500, %", "SciPy × 2,500, %"],
        reaching_the_maximum(),
    )
