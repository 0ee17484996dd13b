"""A linear model over hashed features."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pygram.caching import cached_property
from pygram.dependency.features import HASH_BITS
from pygram.dependency.words import Mask

Scores: TypeAlias = NDArray[np.float32]


def spread_scores(by_row: Scores, legal: Mask) -> Scores:
    """A score for each action of each decision; minus infinity where it is not legal."""
    scores = np.full(legal.shape, -np.inf, np.float32)
    scores[legal] = by_row[legal] if by_row.shape == legal.shape else by_row[:, 0]
    return scores


class Weights:
    """A sparse table of weights.

    `values` has a row for each of the hashes `keys`. Any other feature weighs nothing.
    """

    def __init__(self, keys: NDArray[np.uint32], values: Scores) -> None:
        self.keys = keys
        self.values = values

    @cached_property
    def _tables(self) -> tuple[NDArray[np.int32] | None, Scores]:
        if self.values.shape[1] == 1:  # One look-up a feature, where memory allows.
            dense = np.zeros((1 << HASH_BITS, 1), np.float32)
            dense[self.keys] = self.values
            return None, dense
        rows = np.zeros(1 << HASH_BITS, np.int32)
        rows[self.keys] = np.arange(1, len(self.keys) + 1)
        return rows, np.concatenate([np.zeros((1, self.values.shape[1]), np.float32), self.values])

    def scores(self, hashes: NDArray[np.uint32]) -> Scores:
        """For each column of `hashes`, the sum of its features' rows."""
        rows, values = self._tables
        if rows is None:
            return np.asarray(values[:, 0].take(hashes).sum(axis=0)[:, None])
        total = np.zeros((hashes.shape[1], values.shape[1]), np.float32)
        for of_template in rows.take(hashes):
            total += values.take(of_template, axis=0)
        return total

    def plus(self, other: Weights) -> Weights:
        keys = np.union1d(self.keys, other.keys)
        values = np.zeros((len(keys), self.values.shape[1]), np.float32)
        for part in (self, other):
            values[np.searchsorted(keys, part.keys)] += part.values
        return Weights(keys, values)

    def scaled(self, factor: float) -> Weights:
        return Weights(self.keys, self.values * np.float32(factor))

    def pruned(self, smallest: float) -> Weights:
        """The features with a weight of at least `smallest`, at the precision of a saved model."""
        kept = np.abs(self.values).max(axis=1, initial=0) >= smallest
        return Weights(self.keys[kept], self.values[kept].astype(np.float16).astype(np.float32))
