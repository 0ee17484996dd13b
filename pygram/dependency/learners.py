"""Two ways to learn a linear model: maximum entropy by L-BFGS, and a structural SVM by Pegasos.

Shalev-Shwartz, Singer and Srebro, "Pegasos: Primal Estimated sub-GrAdient SOlver for SVM".
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pygram.dependency.features import HASH_BITS
from pygram.dependency.weights import Scores, Weights, spread_scores
from pygram.dependency.words import Indices, Mask

Progress: TypeAlias = Callable[[float], None]
"""Hears how much of the work is done, from 0 to 1."""

_MAXENT_ITERATIONS, _PEGASOS_EPOCHS, _PEGASOS_BATCH = 50, 12, 64
_LARGE, _FEW_SCORES = 60_000, 4


@dataclass
class Decisions:
    """Some decisions of the oracle."""

    hashes: NDArray[np.uint32]
    """A row for each decision or, where each action is judged by itself, for each legal action."""
    legal: Mask
    right: Indices


class _Batch:
    """Decisions as a sparse matrix, whose columns are the features that are kept."""

    def __init__(
        self,
        decisions: Decisions,
        columns: NDArray[np.int32],
        kept: int,
        ones: Scores,
        prior: Weights | None,
    ) -> None:
        from scipy import sparse  # Parsing should not wait for SciPy to load.

        self.legal, self.right = decisions.legal, decisions.right
        rows, width = decisions.hashes.shape
        self.bias = prior.scores(decisions.hashes.T) if prior else np.float32(0)
        self.features = columns[decisions.hashes]
        pointers = np.arange(rows + 1, dtype=np.int32) * width
        shape = (rows, kept)
        self.matrix = sparse.csr_array(
            (ones[: rows * width], self.features.ravel(), pointers), shape
        )

    def scores(self, weights: Scores) -> Scores:
        return spread_scores(self.matrix @ weights + self.bias, self.legal)

    def by_row(self, by_action: Scores, width: int) -> Scores:
        return by_action[self.legal][:, None] if width == 1 else by_action


def _maximum_entropy(
    batches: list[_Batch], shape: tuple[int, int], penalty: float, seed: int, progress: Progress
) -> Scores:
    """Multinomial logistic regression with an L2 penalty, over the legal actions."""
    from scipy import optimize

    calls, most = 0, _MAXENT_ITERATIONS if shape[1] <= _FEW_SCORES else _MAXENT_ITERATIONS // 2

    def loss_and_gradient(flat: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        nonlocal calls
        progress(min(1.0, (calls := calls + 1) / most))
        weights = flat.astype(np.float32).reshape(shape)
        loss, gradient = penalty / 2 * float(flat @ flat), penalty * weights
        for batch in batches:
            scores, chosen = batch.scores(weights), (np.arange(len(batch.right)), batch.right)
            scores -= scores.max(axis=1, keepdims=True)
            chances = np.exp(scores)
            totals = chances.sum(axis=1, keepdims=True)
            loss += float(np.log(totals).sum(dtype=float) - scores[chosen].sum(dtype=float))
            chances /= totals
            chances[chosen] -= 1
            gradient += batch.matrix.T @ batch.by_row(chances, shape[1])
        gradient[0] = 0  # Column 0 gathers the features that were not kept.
        return loss, gradient.ravel().astype(float)

    options = {"maxfun": most, "maxcor": 5}
    start = np.zeros(shape[0] * shape[1])
    found = optimize.minimize(
        loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options
    )
    return np.asarray(found.x, np.float32).reshape(shape)


def _pegasos(
    batches: list[_Batch], shape: tuple[int, int], penalty: float, seed: int, progress: Progress
) -> Scores:
    """Subgradient descent on the hinge loss, with the weights of the later epochs averaged.

    After t steps the weights are `total / (rate * t)`, so a step touches only its own features.
    """
    total, average = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
    chance, steps = np.random.default_rng(seed), 1
    rate = 12 * penalty / len(batches)  # A margin of 1 needs a stiffer penalty than a likelihood.
    for epoch in range(_PEGASOS_EPOCHS):
        progress(epoch / _PEGASOS_EPOCHS)
        for number in chance.permutation(len(batches)):
            batch = batches[number]
            scores = spread_scores(
                batch.matrix @ total / np.float32(rate * steps) + batch.bias, batch.legal
            )
            rows = np.arange(len(batch.right))
            scores[rows, batch.right] -= 1
            change = np.zeros_like(scores)
            change[rows, batch.right] += 1
            change[rows, scores.argmax(axis=1)] -= 1
            by_row = batch.by_row(change, shape[1])
            changed, actions = np.nonzero(by_row)
            np.add.at(
                total,
                (batch.features[changed], actions[:, None]),
                by_row[changed, actions][:, None],
            )
            total[0], steps = 0, steps + 1
        if epoch >= _PEGASOS_EPOCHS // 2:
            average += total / np.float32(rate * steps * (_PEGASOS_EPOCHS - _PEGASOS_EPOCHS // 2))
    return average


LEARNERS = {"maxent": _maximum_entropy, "svm": _pegasos}


def _regrouped(
    decisions: list[Decisions], size: int, each_action: bool, seed: int
) -> list[Decisions]:
    """`decisions`, shuffled into groups of `size`. To save memory this empties the list."""
    legal, right = (
        np.concatenate([getattr(d, name) for d in decisions]) for name in ("legal", "right")
    )
    hashes = np.concatenate([decisions.pop(0).hashes for _ in range(len(decisions))])
    rows = legal.sum(axis=1) if each_action else np.ones(len(right), np.intp)
    starts, order = np.cumsum(rows) - rows, np.random.default_rng(seed).permutation(len(right))
    groups = []
    for chosen in (order[first : first + size] for first in range(0, len(order), size)):
        counts = rows[chosen]
        taken = np.repeat(starts[chosen] - (np.cumsum(counts) - counts), counts) + np.arange(
            counts.sum()
        )
        groups.append(Decisions(hashes[taken], legal[chosen], right[chosen]))
    return groups


def learn(
    decisions: list[Decisions],
    width: int,
    learner: str,
    *,
    penalty: float,
    seed: int,
    progress: Progress,
    prior: Weights | None = None,
) -> Weights:
    """The weights that make the oracle's decisions: `prior`, plus what `learner` learns.

    `penalty` keeps what is learned small. `width` is the number of scores for a row, which is 1
    where each action is judged by itself.
    """
    if not decisions:
        return Weights(np.zeros(0, np.uint32), np.zeros((0, width), np.float32))
    count = sum(len(group.right) for group in decisions)
    groups = _regrouped(decisions, _PEGASOS_BATCH if learner == "svm" else 32_768, width == 1, seed)
    seen = np.zeros(1 << HASH_BITS, np.int32)
    for group in groups:
        np.add.at(seen, group.hashes.ravel(), np.int32(1))
    least_seen = 4 if count > _LARGE else 2 if width > _FEW_SCORES else 1
    keys = np.flatnonzero(seen >= least_seen).astype(np.uint32)
    columns = np.zeros_like(seen)
    columns[keys] = np.arange(1, len(keys) + 1)
    ones = np.ones(max(group.hashes.size for group in groups), np.float32)
    batches = [
        _Batch(groups.pop(), columns, len(keys) + 1, ones, prior) for _ in range(len(groups))
    ]
    learned = Weights(
        keys, LEARNERS[learner](batches, (len(keys) + 1, width), penalty, seed, progress)[1:]
    )
    return learned.plus(prior) if prior else learned
