"""One block of a study: draw, estimate, tally. This is all that a worker runs."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from .._numerics import Array
from .._text import listing
from ..errors import InputError
from ..estimators.estimate import keep_freed_memory
from .calling import TRIAL_RECORDS, Caller, Findings, Results, trial_records
from .scores import Term
from .tally import Tally
from .targets import Targets

_SEARCHED_VALUES = 60_000
Baseline = str | Callable[[str], str | None] | None


class Cell(NamedTuple):
    """One population, record length and run of a study, with the true values of its targets."""

    name: str
    population: Any
    truth: Array
    n: int
    run: int
    estimators: Sequence[Caller]

    @contextmanager
    def naming(self, estimator: Caller) -> Iterator[None]:
        """Say where any error in this block arose."""
        try:
            yield
        except Exception as error:
            where = f"on population {self.name!r}, n = {self.n}"
            error.add_note(f"Raised by estimator {estimator.name!r} {where}.")
            raise


@dataclass(frozen=True)
class Experiment:
    """The targets and settings that all the cells of a study share."""

    targets: Targets
    terms: list[Term]
    baseline: Baseline
    relative: bool
    seed: int

    def run(self, cell: Cell, blocks: list[tuple[int, int]]) -> Tally:
        """Simulate these blocks, each (number, replicates), and add their tallies in order."""
        keep_freed_memory()
        return reduce(Tally.add, (self._block(cell, *block) for block in blocks))

    def trial(self, cell: Cell, replicates: int) -> list[Findings]:
        """Find how each estimator must be called on records like this cell's."""
        samples, found = self._samples(cell, 0, count := min(replicates, TRIAL_RECORDS)), []
        if isinstance(samples, np.ndarray):  # then it is cheap to search many for odd ones
            count = min(replicates, max(count, _SEARCHED_VALUES // samples[0].size))
            samples, count = trial_records(self._samples(cell, 0, count), count)
        for estimator in cell.estimators:
            with cell.naming(estimator):
                found.append(
                    estimator.trial(samples, count) if estimator.needs_trial else estimator.found
                )
        return found

    def _samples(self, cell: Cell, number: int, replicates: int) -> Any:
        # A block's stream depends on its own address alone: not on the workers, nor on
        # which other populations, sizes and methods the study holds.
        name = int.from_bytes(hashlib.sha256(cell.name.encode()).digest()[:4])
        stream = np.random.SeedSequence(self.seed, spawn_key=(name, cell.n, cell.run, number))
        return cell.population.sample((replicates, cell.n), np.random.default_rng(stream))

    def _block(self, cell: Cell, number: int, replicates: int) -> Tally:
        samples, slowed = self._samples(cell, number, replicates), {}
        results: Results = {}
        for estimator in cell.estimators:
            with cell.naming(estimator):
                its_own, fault = estimator(samples, replicates)
            if twice := results.keys() & its_own:
                raise InputError(
                    f"Two estimators are named {min(twice)!r}. Give each its own name."
                )
            results |= its_own
            if fault:
                slowed[estimator.name] = fault
        baselines = self._baselines(list(results))
        tally = Tally.of(results, cell.truth, self.terms, baselines, self.relative)
        return replace(tally, slowed=slowed)

    def _baselines(self, methods: list[str]) -> dict[str, str]:
        choose = self.baseline
        chosen = {method: choose(method) if callable(choose) else choose for method in methods}
        baselines = {method: base for method, base in chosen.items() if base is not None}
        for base in baselines.values():
            if base not in chosen:
                raise InputError(f"Unknown baseline {base!r}. Choose from: {listing(methods)}.")
        return baselines
