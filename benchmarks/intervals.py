"""How often `Fit.interval` covers the true 100-year flood. Prints a Markdown table.

python benchmarks/intervals.py [--seed N] [--records N] [--only NAME ...]
"""

import argparse
import time
import warnings
from typing import Any

import numpy as np
from joblib import Parallel, delayed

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
    covered = 1 - below - above
    se = np.sqrt(covered * (1 - covered) / len(low))
    return (
        f"| `{name}` `{method}` | {label} | {len(low):,} of {records:,} | {100 * covered:.1f} ±"
        f" {100 * se:.1f} | {100 * below:.1f} | {100 * above:.1f} | {seconds:.3f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--records", type=int, default=2000, help="for each default method")
    parser.add_argument("--only", nargs="+", help="these distributions or methods")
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


if __name__ == "__main__":
    main()
