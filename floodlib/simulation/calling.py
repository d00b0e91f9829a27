"""How an estimator is called. It means what it gives for one record, and blocks only save time.

A function that forgets an `axis` still runs on a block, and pools all its records. So blocks are
used only after a trial. If the function can take a lone record, a record or two of each block are
then checked again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, fit_errors, unwarned
from ..estimators.statistics import mean_std_skew
from .targets import Estimates, Targets

Results = dict[str, Estimates]
TRIAL_RECORDS = 32
_OTHER_ANSWERS = "its answers are not those of each record alone"


def _odd_rows(samples: Any) -> set[int]:
    """Find the records at the extremes of the usual statistics, where a rare branch would run."""
    if not isinstance(samples, np.ndarray):
        return set()
    x = samples.reshape(len(samples), -1)
    with np.errstate(all="ignore"):
        mean, std, skew = mean_std_skew(x)
        statistics = np.nan_to_num([mean, std / mean, skew, x.min(axis=1), x.max(axis=1)])
    return {*statistics.argmin(axis=1).tolist(), *statistics.argmax(axis=1).tolist()}


def trial_records(samples: Any, count: int) -> tuple[Any, int]:
    """Pick the oddest of these records, and enough of the others for a trial."""
    if count <= TRIAL_RECORDS:
        return samples, count
    rows = dict.fromkeys([*sorted(_odd_rows(samples)), *range(TRIAL_RECORDS)])
    return samples[list(rows)[:TRIAL_RECORDS]], TRIAL_RECORDS


def _failed_rows(block: Results) -> np.ndarray:
    """Find the records that lack some estimate."""
    lacking = [np.isnan(each.values).swapaxes(0, 1) for each in block.values()]
    return np.flatnonzero(np.any([x.reshape(len(x), -1).any(axis=1) for x in lacking], axis=0))


class Findings(NamedTuple):
    """What a trial has shown of how to call an estimator."""

    one_record: str | None = None  # it takes one "alone", in a "block" of one, or not at all
    labels: Sequence[str] = ()  # of its results
    slow_because: str = ""  # what goes wrong on a block


@dataclass(frozen=True)
class Caller:
    """An estimator, which gives the targets of each record of a block."""

    name: str
    function: Callable[[Any], Any]
    targets: Targets
    found: Findings = Findings()

    @property
    def needs_trial(self) -> bool:
        """Tell whether it is a user's function, and not one known to be written for blocks."""
        inner = self.function.func if isinstance(self.function, partial) else self.function
        ours = str(getattr(inner, "__module__", "")).startswith("floodlib.")
        return not ours and self.found.one_record != "block"

    def _call(self, samples: Any, given: Any, count: int | None) -> Results:
        with unwarned():
            # A copy, so that one that sorts in place cannot change the others' samples.
            result = self.function(given.copy() if isinstance(given, np.ndarray) else given)
        return self.targets.read(self.name, result, samples, count)

    def _one(self, samples: Any, row: int) -> Results:
        """Estimate from one record. The result is empty if it has no fit."""
        try:
            if self.found.one_record == "alone":
                return self._call(samples, samples[row], None)
            return self._call(samples, samples[row : row + 1], 1)
        except fit_errors():
            return {}

    def _some(self, samples: Any, rows: list[int], count: int) -> dict[int, Results]:
        """Estimate from these records, and from more if it takes more to find one with a fit."""
        each = {row: self._one(samples, row) for row in rows}
        for row in range(count):
            if row not in each and not any(each.values()):
                each[row] = self._one(samples, row)
        return each

    def _one_by_one(self, samples: Any, count: int) -> Results:
        each, joined = [self._one(samples, row) for row in range(count)], {}
        for label in dict.fromkeys([*self.found.labels, *(label for one in each for label in one)]):
            fitted = {row: one[label] for row, one in enumerate(each) if label in one}
            sites = next((one.values.shape[2:] for one in fitted.values()), ())
            values = np.full((len(self.targets.labels), count, *sites), np.nan)
            for row, one in fitted.items():
                values[:, row] = one.values[:, 0]
            joined[label] = Estimates(values, sum(one.fallbacks for one in fitted.values()))
        return joined

    def _fault(self, block: Results, row: int, one: Results) -> str:
        """Say how a block's answers for one of its records differ from that record's own."""
        if not one:  # one FitError ends a function of several fits, where a batch marks that fit
            return "" if row in _failed_rows(block) else _OTHER_ANSWERS
        for label in {*block, *one}:
            if label not in block:
                return _OTHER_ANSWERS
            ours = block[label].values[:, row]
            own = one[label].values[:, 0] if label in one else np.full(ours.shape, np.nan)
            slack = 1e-5 * np.abs(own).max(initial=0, where=np.isfinite(own))  # for the solvers
            if own.shape != ours.shape or not np.allclose(ours, own, 0, slack, equal_nan=True):
                return _OTHER_ANSWERS
        return ""

    def _block(self, samples: Any, count: int) -> tuple[Results, str]:
        """Try the whole block, and return its results or what went wrong."""
        try:
            return self._call(samples, samples, count), ""
        except InputError:
            return {}, "it does not give one result for each"
        except Exception as error:
            return {}, f"it raises {type(error).__name__}"

    def trial(self, samples: Any, count: int) -> Findings:
        """Find how the function takes one record, and whether a block gives the same answers."""
        with np.errstate(all="ignore"):
            block, fault = self._block(samples, count)
        rows, errors = {0, *_odd_rows(samples)}, []
        for estimates in list(block.values())[:1]:  # the extremes, where a shared limit would bind
            sizes = np.nan_to_num(estimates.values[-1].reshape(count, -1)[:, 0])
            rows |= {int(sizes.argmin()), int(sizes.argmax())}
        searched = count if fault else min(count, 5)  # a sound block gives the labels itself
        for way in ("alone", "block"):
            try:
                each = replace(self, found=Findings(way))._some(samples, sorted(rows), searched)
            except Exception as error:
                errors.append(error)
                continue
            labels = next(filter(None, each.values()), None)
            if labels is None and way == "alone" and not fault:
                continue  # no lone record had a fit, so none can vouch for the block
            faults = [fault] if fault else [self._fault(block, *pair) for pair in each.items()]
            return Findings(way, list(labels or block or [self.name]), max(faults))
        if fault:
            raise errors[0]
        return Findings()

    def __call__(self, samples: Any, count: int) -> tuple[Results, str]:
        """Estimate from each record. Also say why, if that had to be done one record at a time."""
        if self.found.one_record is None:
            return self._call(samples, samples, count), ""
        fault = self.found.slow_because
        if not fault:
            block, fault = self._block(samples, count)
        if not fault and self.found.one_record == "alone":
            # A record that fails in a batch may not fail alone, if the function catches the error.
            rows = {count - 1, *_failed_rows(block)[:1].tolist()}
            try:
                fault = max(self._fault(block, row, self._one(samples, row)) for row in rows)
            except InputError:  # `fit` checks a lone record more strictly than a batch
                return block, ""
        return (self._one_by_one(samples, count) if fault else block), fault
