"""What an estimator returns."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._numerics import Array

# Few enough values that a solver's arrays stay in the processor's cache.
CHUNK_VALUES = 100_000


class Estimate(NamedTuple):
    """A batch of fitted distributions, and whether each fit succeeded.

    Parameters
    ----------
    model : Distribution
        The fits, with NaN parameters where one failed.
    stage : ndarray of int
        For each fit, 0 if it failed, 1 if it is ordinary, or the number of its fallback.
    """

    model: Any
    stage: Array

    @classmethod
    def of(cls, family: Any, *parameters: Any, stage: Any = 1) -> "Estimate":
        """Collect fitted parameters, marking as failed each sample whose parameters are invalid.

        Parameters
        ----------
        family : type
            The class of the distribution.
        *parameters : array_like
            The parameters, in the order that the class takes them.
        stage : int or ndarray, default 1
            The stage of the samples that did not fail.

        Returns
        -------
        Estimate
            The fits, with NaN parameters for the failures.
        """
        table = np.empty((len(parameters), *np.broadcast(*parameters).shape))
        names: tuple[str, ...] = family.__match_args__
        rows = {name: table[i, ...] for i, name in enumerate(names)}
        for row, value in zip(rows.values(), parameters, strict=True):
            row[...] = value
        model = family._unchecked(rows)
        solved = np.logical_and.reduce(np.isfinite(table))
        for broken, _ in model._parameter_checks():
            solved &= ~broken
        if np.count_nonzero(solved) < solved.size:
            table[:, ~solved] = np.nan
        return cls(model, solved * stage)

    @classmethod
    def join(cls, parts: Sequence["Estimate"]) -> "Estimate":
        """Concatenate several batches of fits of one family.

        Parameters
        ----------
        parts : sequence of Estimate
            The batches, in order.

        Returns
        -------
        Estimate
            All their fits.
        """
        if len(parts) == 1:
            return parts[0]
        first = parts[0].model
        joined = {k: np.concatenate([vars(part.model)[k] for part in parts]) for k in vars(first)}
        return cls(first._unchecked(joined), np.concatenate([part.stage for part in parts]))

    def map(self, change: Callable[[Array], Array]) -> "Estimate":
        """Apply one change, such as indexing or reshaping, to the parameters and the stages.

        Parameters
        ----------
        change : callable
            A function from an array to an array.

        Returns
        -------
        Estimate
            The changed fits.
        """
        return Estimate(self.model._map(change), change(self.stage))

    def failing(self, where: Array) -> "Estimate":
        """Mark some of the fits as failed.

        Parameters
        ----------
        where : ndarray of bool
            True for each fit to discard.

        Returns
        -------
        Estimate
            A copy with NaN parameters and stage 0 in those places.
        """
        model = self.model._map(lambda value: np.where(where, np.nan, value))
        return Estimate(model, self.stage * ~where)


@cache
def keep_freed_memory() -> None:
    """Make the C library reuse freed arrays, which speeds up the fitting of many chunks."""
    # glibc hands mid-sized arrays back to the system and faults them in again for every
    # block, until it has seen a larger one freed. Elsewhere this does nothing.
    np.empty(30_000_000, np.uint8)


def in_chunks(estimator: Callable[[Any], Estimate], samples: Any, length: int) -> Estimate:
    """Fit a batch a slice at a time, so that working memory stays small.

    Parameters
    ----------
    estimator : callable
        A function from samples to an `Estimate`.
    samples : ndarray or Excesses
        The samples, along the first axis.
    length : int
        The number of values in a sample, which sets the size of a slice.

    Returns
    -------
    Estimate
        The fits of all the samples, made with floating-point warnings off.
    """
    step = max(1, CHUNK_VALUES // max(length, 1))
    keep_freed_memory()
    with np.errstate(all="ignore"):
        if len(samples) <= step:
            return estimator(samples)
        starts = range(0, len(samples), step)
        return Estimate.join([estimator(samples[i : i + step]) for i in starts])
