"""Minimises a loss by L-BFGS, with a penalty on the squares of the weights."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

Vector: TypeAlias = NDArray[np.float64]
_Key = TypeVar("_Key", bound=Hashable)


class Numbering(dict[_Key, int], Generic[_Key]):
    """Gives each new key the next number."""

    def __missing__(self, key: _Key) -> int:
        self[key] = number = len(self)
        return number


def matrix_of(columns: Any, ends: Any, width: int) -> Any:
    """A sparse matrix of ones. Row n has those of `columns` from `ends[n]` to `ends[n + 1]`."""
    parts = np.ones(len(columns)), np.asarray(columns, np.int32), np.asarray(ends, np.int32)
    return sparse.csr_array(parts, shape=(len(ends) - 1, width))


def fitted(
    loss: Callable[[Vector], tuple[float, Vector]], seen: Vector, penalty: float, steps: int
) -> Vector:
    """The weights that minimise `loss`, which also gives its gradient.

    `seen` counts each feature, to even out their scales.
    """
    scale = 1 / np.sqrt(penalty + 0.02 * seen)

    def penalised(scaled: Vector) -> tuple[float, Vector]:
        weights = scaled * scale
        value, gradient = loss(weights)
        total = value + penalty / 2 * float(weights @ weights)
        return total, (gradient + penalty * weights) * scale

    options = {"maxfun": steps, "maxcor": 8}
    found = optimize.minimize(penalised, 0 * scale, jac=True, method="L-BFGS-B", options=options)
    return np.asarray(found.x * scale)
