"""Reads a packed forest best first, exactly and lazily.

Each node's best score is known, so every alternative has an exact *regret*: what taking it loses.
The search finishes one derivation by taking the best alternative everywhere, and leaves a note of
each next-best choice on a heap. That is A* with a perfect estimate.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import Any

from pygram.forest.packed import Node, alternatives, children_first, is_constituent, linked
from pygram.grammar.productions import Production
from pygram.text.lattice import Edge


def score_of(event: object) -> float:
    if isinstance(event, Production):
        return 0.0 if event.transparent else event.rule.score
    return event.score if isinstance(event, Edge) else event if type(event) is float else 0.0


class Ranking:
    def __init__(self, root: Node, is_cyclic: bool) -> None:
        self._root = root
        self._is_cyclic = is_cyclic
        self._best: dict[int, float] = {}
        self._sorted: dict[int, list[tuple[float, Any, Any]]] = {}
        nodes = children_first(root) if root else []
        for _ in range(len(nodes) if is_cyclic else 1):
            changed = False
            for node in nodes:
                best = max(
                    self._value(left) + self._value(right) for left, right in alternatives(node)
                )
                changed |= best != self._best.get(id(node))
                self._best[id(node)] = best
            if not changed:
                break

    def _value(self, part: Any) -> float:
        return self._best.get(id(part), -math.inf) if type(part) is list else score_of(part)

    def choices(self, node: Node) -> list[tuple[float, Any, Any]]:
        """The alternatives of `node`, each after its regret, best first."""
        if id(node) not in self._sorted:
            best = self._best[id(node)]
            found = [
                (best - (self._value(a) + self._value(b)), a, b) for a, b in alternatives(node)
            ]
            self._sorted[id(node)] = sorted(found, key=lambda choice: choice[0])
        return self._sorted[id(node)]

    def derivations(self) -> Iterator[list[Any]]:
        """Best first; under a cycle, only the cycle-free ones."""
        newest = count(0, -1)
        # Regret, age, the alternative to take next, the parts pending, and the events so far.
        heap: list[tuple[float, int, int, Any, Any]] = [
            (0.0, 0, 0, ((self._root, None), None), None)
        ]
        while heap and self._root:
            regret, _, rank, pending, events = heapq.heappop(heap)
            while pending is not None:
                (part, ancestors), rest = pending
                if type(part) is not list:
                    pending, events = rest, events if part is None else (part, events)
                    continue
                if self._is_cyclic and is_constituent(part):
                    if any(ancestor is part for ancestor in linked(ancestors)):
                        break
                    ancestors = (part, ancestors)
                choices = self.choices(part)
                if rank + 1 < len(choices):
                    more = regret + choices[rank + 1][0] - choices[rank][0]
                    heapq.heappush(heap, (more, next(newest), rank + 1, pending, events))
                _, left, right = choices[rank]
                pending, rank = ((left, ancestors), ((right, ancestors), rest)), 0
            else:
                yield list(linked(events))[::-1]
