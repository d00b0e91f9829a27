"""`simulate`: the one Monte Carlo loop."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects
from joblib.parallel import get_active_backend

from .. import _checks
from .._progress import progress_bar
from ..errors import InputError, warn
from . import design
from .calling import Caller
from .experiment import Baseline, Cell, Experiment
from .peaks import PeakProcess
from .scores import Score, resolve
from .tally import Tally

# These fix which random numbers go to which replicate: changing them changes every result.
_BLOCK_VALUES, _BLOCK_REPLICATES, _BLOCKS_A_TASK = 200_000, 5000, 8


def simulate(
    populations: Any,
    estimators: Any,
    sizes: int | Iterable[int],
    *,
    replicates: int = 10_000,
    return_periods: Any = None,
    probabilities: Any = None,
    targets: Mapping[str, Callable[[Any], Any]] | None = None,
    scores: Iterable[str | Score] = ("bias", "std", "rmse"),
    relative: bool = False,
    baseline: Baseline = None,
    runs: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Score every estimator on the same samples, for every population and sample size.

    docs/library.md explains the standard errors, and how to run a study on a cluster.

    Parameters
    ----------
    populations : Distribution, Fit, list or dict
        The rivers to draw records from; a dict gives each a name. SciPy's frozen distributions
        serve too. `floodlib.simulation` adds correlated records, regions and peak processes.
    estimators : str, callable, list or dict
        Names such as "gev pwm", or functions; a dict gives each a label. A function takes one
        record. It returns a distribution (floodlib's or SciPy's), a `Fit`, or a number for each
        target; or a dict of these by label, when several methods share their work. A `FitError` or
        NaN marks a failure. If a trial shows that it gives the same answers for a block of records,
        one a row, it is given blocks, which is much faster. Otherwise a warning says so.
    sizes : int or list of int
        The record lengths n, in years.
    replicates : int, default 10000
        How many records to draw for each population and size.
    return_periods : float or array, optional
        Estimate the floods of these return periods. If no target of any kind is given, the 100-year
        flood is estimated.
    probabilities : float or array, optional
        Estimate the quantiles at these probabilities of non-exceedance.
    targets : dict of callable, optional
        Estimate these functions of a distribution, as in `{"scale": lambda model: model.scale}`.
        One that gives NaN for some of the populations has no scores there.
    scores : list of str or Score, default ("bias", "std", "rmse")
        Scores of the error, estimate − truth: "bias", "std", "mse", "rmse", "log_rmse" (of
        ln(estimate / truth)), "efficiency", "prob_under", "loss_under_linear",
        "loss_under_quadratic", the same two with "over", or a `design_loss`.
    relative : bool, default False
        Divide each error by the size of the true value.
    baseline : str or callable, optional
        For "efficiency", which is MSE(baseline) / MSE(method): a method's label, or a function from
        each label to its baseline's (or to None).
    runs : int, optional
        Repeat the whole study independently this many times, and add a column `run`.
    seed : int, default 0
        Chooses the random numbers.
    workers : int, optional
        How many processes to use; by default all cores, or joblib's configured backend. Results do
        not depend on it.
    progress : bool, default True
        Show a bar once the study has taken two seconds.

    Returns
    -------
    DataFrame
        One row a score: `population, n, [run,] method, target, statistic, value, se, truth, used,
        failed, fallback`. `se` is the Monte Carlo standard error. Failed fits are counted and left
        out, never redrawn. An estimate that is zero, or of the wrong sign, has no logarithm, and
        counts as failed for "log_rmse" alone.

    Examples
    --------
    For the 100-year flood of a Gumbel river, 30 years long, likelihood beats moments:

    >>> from floodlib.distributions import Gumbel
    >>> scores = simulate(Gumbel(), ["gumbel mom", "gumbel mle"], 30, scores=["rmse"])
    >>> scores.set_index("method").value.round(1).to_dict()
    {'gumbel mom': 0.9, 'gumbel mle': 0.7}

    An estimator of your own. The largest of 30 floods is too low about three times in four:

    >>> scores = simulate(Gumbel(), lambda x: x.max(axis=-1), 30, scores=["prob_under"])
    >>> print(scores.value[0].round(1))
    0.7
    """
    replicates = _checks.whole_number(replicates, "replicates", 2)
    sizes = sizes if isinstance(sizes, Iterable) else [sizes]
    lengths = [_checks.whole_number(n, "A sample size", 1) for n in sizes]
    design.distinct(lengths, "sample size")
    wanted = resolve(scores)
    paired = any(score.name == "efficiency" for score in wanted)
    if paired and baseline is None:
        raise InputError(
            "The score 'efficiency' needs baseline=, the label of the method to compare with."
        )
    experiment = Experiment(
        design.chosen_targets(return_periods, probabilities, targets),
        list(dict.fromkeys(term for score in wanted for term in score.terms)),
        baseline if paired else None,
        relative,
        _checks.whole_number(seed, "seed", 0),
    )
    repeats = 1 if runs is None else _checks.whole_number(runs, "runs", 1)
    named = design.named_estimators(estimators).items()
    callers = [Caller(name, function, experiment.targets) for name, function in named]
    rivers, cells = design.named_populations(populations), []
    for name, truth in design.true_values(rivers, experiment.targets, relative).items():
        population = rivers[name]
        if isinstance(population, PeakProcess) and not all(c.needs_trial for c in callers):
            raise InputError(
                f"{name!r} gives records of peaks, so say which floods to fit: lambda record:"
                " fit(record.annual_maxima(), 'gev'), or lambda record: fit_peaks(record.peaks(2))."
            )
        cells += [Cell(name, population, truth, n, 0, callers) for n in lengths]
    workers = None if workers is None else _checks.whole_number(workers, "workers", 1)
    if any(caller.needs_trial for caller in callers):
        cells = _after_trial(experiment, cells, replicates, workers)
    cells = [cell._replace(run=run) for cell in cells for run in range(repeats)]

    tallies = _run(experiment, cells, replicates, workers, progress)
    for name, fault in {k: v for tally in tallies for k, v in tally.slowed.items()}.items():
        warn(
            f"Estimator {name!r} was called for one record at a time, since on a block of records"
            f" {fault}. Its scores are right, but slow to find. If it is NumPy arithmetic, give"
            " each of its statistics axis=-1, so that it can take a block with one record a row."
        )
    table = _tidy(experiment, cells, tallies, wanted)
    return table.drop(columns="run") if runs is None else table


def _tasks(cell: Cell, replicates: int) -> Iterator[list[tuple[int, int]]]:
    """Split a cell's replicates into tasks, each a list of (block number, replicates)."""
    values = cell.n * getattr(cell.population, "_values_a_year", lambda: 1)()
    size = int(np.clip(_BLOCK_VALUES // values, 1, _BLOCK_REPLICATES))
    blocks = (
        (i, min(size, replicates - start)) for i, start in enumerate(range(0, replicates, size))
    )
    slow = any(estimator.found.slow_because for estimator in cell.estimators)
    while task := list(islice(blocks, 1 if slow else _BLOCKS_A_TASK)):
        yield task


def _in_order(
    tasks: Iterator[Callable[[], Any]], workers: int | None
) -> Generator[Any, None, None]:
    """Run the tasks in parallel and yield their results in order, holding few in memory."""
    first = list(islice(tasks, 2))  # a lone task is not worth starting the workers for
    jobs = workers or get_active_backend()[1] or (-1 if len(first) > 1 else 1)
    tasks = chain(first, tasks)
    parallel = partial(Parallel, n_jobs=jobs, batch_size=1, max_nbytes=None)
    if get_active_backend()[0].supports_return_generator:
        yield from parallel(return_as="generator")(delayed(task)() for task in tasks)
        return
    with parallel() as pool:  # such as "multiprocessing", which cannot pickle a lambda either
        while some := list(islice(tasks, 16 * effective_n_jobs(jobs))):
            yield from pool(delayed(wrap_non_picklable_objects(task))() for task in some)


def _after_trial(
    experiment: Experiment, cells: list[Cell], replicates: int, workers: int | None
) -> list[Cell]:
    """Give each cell's estimators what a trial on its records shows of them."""

    def tried(some: list[Cell]) -> Iterator[Cell]:
        tasks = (partial(experiment.trial, cell, replicates) for cell in some)
        with closing(_in_order(tasks, workers)) as results:
            for cell, findings in zip(some, results, strict=True):
                pairs = zip(cell.estimators, findings, strict=True)
                yield cell._replace(estimators=[replace(e, found=found) for e, found in pairs])

    # What the first population shows at each length is the starting point for the others.
    first = {cell.n: cell for cell in tried([c for c in cells if c.name == cells[0].name])}
    others = [cell._replace(estimators=first[cell.n].estimators) for cell in cells[len(first) :]]
    return [*first.values(), *tried(others)]


def _run(
    experiment: Experiment, cells: list[Cell], replicates: int, workers: int | None, progress: bool
) -> list[Tally]:
    tasks = (partial(experiment.run, c, blocks) for c in cells for blocks in _tasks(c, replicates))
    tallies: list[Tally] = []
    with (
        progress_bar(len(cells) * replicates, " samples", progress) as advance,
        closing(_in_order(tasks, workers)) as results,
    ):
        for tally in results:  # in the order of the tasks, so that the sums round alike
            if tallies and tallies[-1].replicates < replicates:
                tallies[-1] = tallies[-1].add(tally)
            else:
                tallies.append(tally)
            advance(tally.replicates)
    return tallies


def _tidy(
    experiment: Experiment, cells: list[Cell], tallies: list[Tally], scores: list[Score]
) -> pd.DataFrame:
    """Lay the scores out as a table, with a row for each cell, method, target and score."""
    columns: dict[str, list[Any]] = {}
    for cell, tally in zip(cells, tallies, strict=True):
        value, se, used = np.stack(
            [tally.score(score, experiment.terms) for score in scores], axis=-1
        )
        parts = {  # each broadcasts to (method, target, statistic)
            "population": np.array(cell.name, object),
            "n": cell.n,
            "run": cell.run,
            "method": np.array(tally.methods, object)[:, None, None],
            "target": np.array(experiment.targets.labels, object)[:, None],
            "statistic": np.array([score.name for score in scores], object),
            "value": value,
            "se": se,
            "truth": cell.truth[:, None],
            "used": used.astype(int),
            "failed": tally.replicates - used.astype(int),
            "fallback": tally.fallbacks[:, None, None],
        }
        for name, part in parts.items():
            columns.setdefault(name, []).append(np.broadcast_to(part, value.shape).ravel())
    return pd.DataFrame({name: np.concatenate(pieces) for name, pieces in columns.items()})
