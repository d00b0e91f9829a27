"""How often `Fit.interval` covers the true 100-year flood. Prints a Markdown table.

python benchmarks/intervals.py [--seed N] [--records N] [--only NAME ...]
"""

import argparse
import time
import warnings
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy import special

import floodlib
from floodlib.distributions import GEV, GLO, GP, LN3, LP3, PE3, TCEV, Gumbel, Wakeby, WithZeros

N, PERIOD, LEVEL = 30, 100, 0.9
PAIR = (3.067, 0.173)
Case = tuple[str, str, str, Any, dict[str, Any]]

DEFAULTS: list[Case] = [
    ("gumbel", "pwm", "Gumbel", Gumbel(1000, 250), {}),
    *(("gev", "pwm", f"κ = {k}", GEV(1000, 250, k), {}) for k in (-0.2, -0.1, 0, 0.1)),
    *(("lp3", "mmi1", f"log skew {g}", LP3(7, 0.5, g), {}) for g in (-1.5, -1, -0.5, 0, 0.5, 1)),
]
OTHERS: list[Case] = [
    *(
        ("gumbel", m, "Gumbel", Gumbel(1000, 250), {})
        for m in ("mom", "mle", "ent", "leas", "icm", "mix")
    ),
    *(("gev", m, "κ = -0.1", GEV(1000, 250, -0.1), {}) for m in ("mom", "mle")),
    *(
        ("lp3", m, "log skew 0.3", LP3(7, 0.5, 0.3), {})
        for m in ("mmi2", "mmd", "mix", "mle", "ent", "pwm")
    ),
    *(("lp3", "ema", f"log skew {g}", LP3(7, 0.5, g), {}) for g in (-0.5, 0, 0.5)),
    ("lp3", "mmi1", "log skew -0.5, 15% dry years", WithZeros(LP3(7, 0.5, -0.5), 0.15), {}),
    *(("gp", m, "κ = -0.1", GP(0, 300, -0.1), {}) for m in ("pwm", "mom", "mle")),
    *(("ln3", m, "shape -0.4", LN3(1000, 300, -0.4), {}) for m in ("pwm", "mom")),
    *(("glo", "pwm", f"κ = {k}", GLO(1000, 150, k), {}) for k in (-0.3, -0.15, 0)),
    *(("pe3", "pwm", f"skew {g}", PE3(1000, 300, g), {}) for g in (0.3, 1, 2)),
    ("pe3", "mom", "skew 1", PE3(1000, 300, 1), {}),
    ("wakeby", "pwm", "WA-2", Wakeby.from_landwehr(0, 1, 7.5, 5, 0.12), {}),
    ("wakeby", "pwm", "WA-5", Wakeby.from_landwehr(0, 1, 1, 10, 0.04), {}),
    ("tcev", "mle", "pair given", TCEV.from_rates(10, 10, *PAIR), {"shape": PAIR}),
    ("tcev", "mle", "pair free", TCEV.from_rates(10, 10, *PAIR), {}),
]


def shares(below: float, above: float, count: int) -> str:
    covered = 1 - below - above
    se = np.sqrt(covered * (1 - covered) / count)
    return f"{100 * covered:.1f} ± {100 * se:.1f} | {100 * below:.1f} | {100 * above:.1f}"


def measure(case: Case, records: int, seed: list[int]) -> str:
    name, method, label, parent, options = case
    warnings.simplefilter("ignore", floodlib.FloodWarning)
    rng, limits, start = np.random.default_rng(seed), [], time.process_time()
    for flows in parent.sample((records, N), rng):
        try:
            limits.append(floodlib.fit(flows, name, method, **options).interval(PERIOD, LEVEL, rng))
        except floodlib.FitError:
            continue  # counted: the table gives how many records had an interval
    seconds = (time.process_time() - start) / len(limits)
    low, high = np.transpose(limits)
    below, above = (
        np.mean(parent.return_level(PERIOD) < low),
        np.mean(parent.return_level(PERIOD) > high),
    )
    return (
        f"| `{name}` `{method}` | {label} | {len(low):,} of {records:,} |"
        f" {shares(below, above, len(low))} | {seconds:.3f} |"
    )


def measure_region(correlation: float, spread: float, regions: int, seed: list[int]) -> str:
    """For the first of ten sites, whose L-CVs are dealt afresh in each region."""
    warnings.simplefilter("ignore", floodlib.FloodWarning)
    rng, curve, misses = np.random.default_rng(seed), GEV(0.85, 0.2, -0.15), []
    for _ in range(regions):
        z = np.sqrt(correlation) * rng.normal(size=N)
        z = z + np.sqrt(1 - correlation) * rng.normal(size=(10, N))
        stretch = rng.permutation(np.linspace(1 - spread, 1 + spread, 10))
        x = 1 + stretch[:, None] * (curve.quantile(special.ndtr(z)) - 1)
        low, high = floodlib.fit_region(x, distribution="gev").sites[0].interval(PERIOD, LEVEL, rng)
        truth = 1 + stretch[0] * (curve.return_level(PERIOD) - 1)
        misses.append([truth < low, truth > high])
    return (
        f"| {correlation} | ±{spread:.0%} | {regions:,} | {shares(*np.mean(misses, 0), regions)} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--records", type=int, default=2000, help="for each default method")
    parser.add_argument("--only", nargs="+", help="these distributions or methods, or region")
    arguments = parser.parse_args()
    cases = [(case, arguments.records) for case in DEFAULTS]
    for case in OTHERS:
        slow = (
            case[:2] in (("lp3", "mle"), ("lp3", "ent"), ("gev", "mle")) or case[2] == "pair free"
        )
        cases.append((case, arguments.records // (8 if slow else 4)))
    print("| Method | Parent | Records | Covered, % | Truth below, % | Truth above, % | Seconds |")
    print("|---|---|--:|--:|--:|--:|--:|")
    jobs = (
        delayed(measure)(case, records, [arguments.seed, i])
        for i, (case, records) in enumerate(cases)
        if arguments.only is None or set(arguments.only) & set(case[:2])
    )
    for row in Parallel(n_jobs=-1, return_as="generator")(jobs):
        print(row, flush=True)
    if arguments.only is None or "region" in arguments.only:
        print("\n| Correlation | L-CVs | Regions | Covered, % | Truth below, % | Truth above, % |")
        print("|--:|--:|--:|--:|--:|--:|")
        regions = (
            delayed(measure_region)(*design, arguments.records // 4, [arguments.seed, i])
            for i, design in enumerate([(0, 0), (0.5, 0), (0, 0.25), (0.5, 0.25)])
        )
        print(*Parallel(n_jobs=-1)(regions), sep="\n")


if __name__ == "__main__":
    main()
