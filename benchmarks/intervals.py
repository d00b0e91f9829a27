"""How often `Fit.interval` covers the true 100-year flood. Prints a Markdown table.

python benchmarks/intervals.py [--seed N] [--records N] [--only NAME ...]
"""

import argparse
import time
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from scipy import special

import floodlib
from floodlib import distributions as d
from floodlib.reproduction.designs import LANDWEHR

N, PERIOD, LEVEL = 30, 100, 0.9
PAIR = (3.067, 0.173)


class Case(NamedTuple):
    estimator: str
    limits: str
    label: str
    parent: Any
    n: int = N
    share: float = 0.5  # of --records; slow methods get fewer
    low_years: float = 0  # the chance that a year's flood is cut to a twentieth
    options: Any = None


def gev(estimator: str, limits: str, k: float, **others: Any) -> Case:
    return Case(estimator, limits, f"κ = {k}", d.GEV(1000, 250, k), **others)


def lp3(estimator: str, limits: str, g: float, **others: Any) -> Case:
    return Case(estimator, limits, f"log skew {g}", d.LP3(7, 0.5, g), **others)


GUMBEL, PARETO = ("Gumbel", d.Gumbel(1000, 250)), ("κ = -0.1", d.GP(0, 300, -0.1))
PEAKS, TCEV = ("κ = -0.1, 2 a year", d.PoissonGP(0, 300, -0.1, 2)), d.TCEV.from_rates(10, 10, *PAIR)
DRY = "log skew -0.5, 15% dry years", d.WithZeros(d.LP3(7, 0.5, -0.5), 0.15)
LOW = "log skew 0, 6% very low years", d.LP3(7, 0.5, 0), 50
WAKEBYS = {name: world for name, world in LANDWEHR.parents.items() if name.startswith("WA-")}
DRIER = "log skew 0, 40% dry years", d.WithZeros(d.LP3(7, 0.5, 0), 0.4)
SKEWS = (-1, -0.5, 0, 0.5, 1)
CASES = [
    Case("gumbel pwm", "simulation", *GUMBEL, share=1),
    *(gev("gev pwm", "simulation", k, n=n, share=1) for n in (15, 30) for k in (-0.2, 0, 0.2)),
    gev("gev pwm", "simulation", -0.1, n=80),
    gev("gev mom", "simulation", -0.1),
    gev("gev mle", "simulation", -0.1, share=0.25),
    *(lp3("lp3 mmi1", "simulation", g) for g in (-1, 0, 1)),
    *(lp3(f"lp3 {m}", "simulation", 0.3) for m in ("mmi2", "mmd", "mix", "pwm")),
    *(lp3(f"lp3 {m}", "simulation", 0.3, share=0.125) for m in ("mle", "ent")),
    Case("gumbel mle", "simulation", *GUMBEL),
    Case("ln2 mom", "simulation", "log spread 0.5", d.LN2(7, 0.5)),
    *(Case("gamma mom", "simulation", f"shape {a}", d.Gamma(a, 100)) for a in (1, 8)),
    Case("ln3 pwm", "simulation", "shape -0.4", d.LN3(1000, 300, -0.4)),
    Case("glo pwm", "simulation", "κ = -0.15", d.GLO(1000, 150, -0.15)),
    Case("pe3 pwm", "simulation", "skew 1", d.PE3(1000, 300, 1)),
    Case("gp pwm", "simulation", *PARETO),
    Case("peaks pwm", "simulation", *PEAKS),
    Case("tcev mle", "simulation", "pair given", TCEV, options={"shape": PAIR}),
    Case("gumbel mix", "simulation", *GUMBEL),
    *(
        Case("tcev mle", "simulation", f"free; θ, Λ = {pair}", d.TCEV(1000, 200, *pair))
        for pair in [PAIR, (2, 0.5), (5, 0.05), (1.3, 0.3)]
    ),
    *(Case("wakeby pwm", "simulation", name, world) for name, world in WAKEBYS.items()),
    *(lp3("lp3", "bulletin17c", g, share=1) for g in SKEWS),
    lp3("lp3", "bulletin17c", 0, n=15),
    *(Case("lp3", "bulletin17c", *river) for river in (DRY, DRIER)),
    *(Case(name, "bulletin17c", *LOW, low_years=0.06) for name in ("lp3", "lp3 mmi1")),
    *(lp3("lp3 mmi1", "bulletin17c", g) for g in (-1, 0, 1)),
    Case("gumbel mle", "profile", *GUMBEL),
    *(gev("gev mle", "profile", -0.1, n=n) for n in (15, 30)),
    lp3("lp3 mle", "profile", 0.3, share=0.25),
    Case("peaks mle", "profile", *PEAKS),
    Case("gumbel pwm", "bootstrap", *GUMBEL),
    *(gev("gev pwm", "bootstrap", -0.1, n=n) for n in (15, 30)),
    lp3("lp3 mmi1", "bootstrap", 0),
]


def shares(below: float, above: float, count: int) -> str:
    covered = 1 - below - above
    se = np.sqrt(covered * (1 - covered) / count)
    return f"{100 * covered:.1f} ± {100 * se:.1f} | {100 * below:.1f} | {100 * above:.1f}"


def fitted(case: Case, rng: np.random.Generator) -> floodlib.Fit:
    name, *method = case.estimator.split()
    if name == "peaks":
        peaks = case.parent.to_gp().sample(rng.poisson(case.parent.rate * case.n), rng)
        return floodlib.fit_peaks(peaks, *method, threshold=0, years=case.n)
    flows = case.parent.sample(case.n, rng) / np.where(rng.random(case.n) < case.low_years, 20, 1)
    return floodlib.fit(flows, name, *method, **(case.options or {}))


def measure(case: Case, records: int, seed: list[int]) -> str:
    warnings.simplefilter("ignore", floodlib.FloodWarning)
    rng, limits, start = np.random.default_rng(seed), [], time.process_time()
    for _ in range(records):
        with suppress(floodlib.FitError):  # counted: the table gives how many had an interval
            limits.append(fitted(case, rng).interval(PERIOD, LEVEL, rng, case.limits))
    seconds = (time.process_time() - start) / len(limits)
    low, high = np.transpose(limits)
    truth = case.parent.return_level(PERIOD * (1 - case.low_years))
    count = f"{len(low):,}" + f" of {records:,}" * (len(low) < records)
    return (
        f"| `{case.limits}` | `{case.estimator}` | {case.label} | {case.n} | {count} |"
        f" {shares(np.mean(truth < low), np.mean(truth > high), len(low))} | {seconds:.3f} |"
    )


def correlated(sites: int, correlation: float, rng: np.random.Generator) -> np.ndarray:
    """Draw each site's F for each year, with this correlation between their normal scores."""
    z = np.sqrt(correlation) * rng.normal(size=N)
    return special.ndtr(z + np.sqrt(1 - correlation) * rng.normal(size=(sites, N)))


def measure_region(correlation: float, spread: float, regions: int, seed: list[int]) -> str:
    """For the first of ten sites, whose L-CVs are dealt afresh in each region."""
    warnings.simplefilter("ignore", floodlib.FloodWarning)
    rng, curve, misses = np.random.default_rng(seed), d.GEV(0.85, 0.2, -0.15), []
    for _ in range(regions):
        p = correlated(10, correlation, rng)
        stretch = rng.permutation(np.linspace(1 - spread, 1 + spread, 10))
        x = 1 + stretch[:, None] * (curve.quantile(p) - 1)
        low, high = floodlib.fit_region(x, distribution="gev").sites[0].interval(PERIOD, LEVEL, rng)
        truth = 1 + stretch[0] * (curve.return_level(PERIOD) - 1)
        misses.append([truth < low, truth > high])
    return (
        f"| {correlation} | ±{spread:.0%} | {regions:,} | {shares(*np.mean(misses, 0), regions)} |"
    )


def measure_tcev_region(sites: int, correlation: float, regions: int, seed: list[int]) -> str:
    """For the first site of a regional TCEV whose pair is fitted."""
    warnings.simplefilter("ignore", floodlib.FloodWarning)
    rng, truth, misses = np.random.default_rng(seed), TCEV.return_level(PERIOD), []
    for _ in range(regions):
        x = TCEV.quantile(correlated(sites, correlation, rng))
        with suppress(floodlib.FitError):
            site = floodlib.fit_region(x, distribution="tcev").sites[0]
            low, high = site.interval(PERIOD, LEVEL, rng)
            misses.append([truth < low, truth > high])
    count = f"{len(misses):,} of {regions:,}"
    return f"| {sites} | {correlation} | {count} | {shares(*np.mean(misses, 0), len(misses))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--records", type=int, default=1000, help="for the most used methods")
    parser.add_argument(
        "--only", nargs="+", help="these distributions, methods or limits, or region"
    )
    arguments = parser.parse_args()
    print(
        "| Limits | Fit | Parent | Years | Records | Covered, % | Below, % | Above, % | Seconds |"
    )
    print("|---|---|---|--:|--:|--:|--:|--:|--:|")
    jobs = (
        delayed(measure)(case, round(arguments.records * case.share), [arguments.seed, i])
        for i, case in enumerate(CASES)
        if arguments.only is None or set(arguments.only) & {*case.estimator.split(), case.limits}
    )
    for row in Parallel(n_jobs=-1, return_as="generator")(jobs):
        print(row, flush=True)
    if arguments.only is None or "region" in arguments.only:
        print("\n| Correlation | L-CVs | Regions | Covered, % | Truth below, % | Truth above, % |")
        print("|--:|--:|--:|--:|--:|--:|")
        regions = (
            delayed(measure_region)(*design, arguments.records // 2, [arguments.seed, i])
            for i, design in enumerate([(0, 0), (0.5, 0), (0, 0.25), (0.5, 0.25)])
        )
        print(*Parallel(n_jobs=-1)(regions), sep="\n")
        print("\n| TCEV sites | Correlation | Regions | Covered, % | Below, % | Above, % |")
        print("|--:|--:|--:|--:|--:|--:|")
        regions = (
            delayed(measure_tcev_region)(*design, arguments.records // 4, [arguments.seed, i])
            for i, design in enumerate([(4, 0), (10, 0), (10, 0.5)])
        )
        print(*Parallel(n_jobs=-1)(regions), sep="\n")


if __name__ == "__main__":
    main()
