"""Reads a packed forest best first, exactly and lazily.

Each node's best score is known, so every alternative has an exact *regret*: what taking it loses.
The search finishes one derivation by taking the best alternative everywhere, and leaves a note of
each next-best choice on a heap. That is A* with a perfect estimate.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import count
from operator import itemgetter
from typing import Any

from pygram.forest.packed import Node, alternatives, is_constituent, linked
from pygram.forest.viterbi import best_scores


class Ranking:
    """The derivations of a packed forest in order of score."""

    def __init__(self, root: Node, is_cyclic: bool) -> None:
        self._root = root
        self._is_cyclic = is_cyclic
        self._best = best_scores(root)
        self._sorted: dict[int, list[tuple[float, Any, Any]]] = {}

    def choices(self, node: Node) -> list[tuple[float, Any, Any]]:
        """The alternatives of `node`, each after its regret, best first. Ties keep their order."""
        if id(node) not in self._sorted:
            best = self._best
            found = [
                (best[id(node)] - (best[id(left)] + best[id(right)]), left, right)
                for left, right in alternatives(node)
            ]
            self._sorted[id(node)] = sorted(found, key=itemgetter(0))
        return self._sorted[id(node)]

    def derivations(self) -> Iterator[list[Any]]:
        """The events of each derivation, best first. Under a cycle, only the cycle-free ones."""
        newest = count(0, -1)
        # An entry is a derivation that is not finished: (regret, age, rank, pending, events).
        #   regret   what it has lost in all, counting the alternative that it is about to take
        #   age      breaks ties, so that the newest entry comes first
        #   rank     which alternative of the first pending part to take; None if not looked at
        #   pending  a linked list of (part, ancestors), left to right
        #   events   a linked list of the events so far, the last one first
        heap: list[tuple[float, int, int | None, Any, Any]] = [
            (0.0, 0, None, ((self._root, None), None), None)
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
                if rank is None:
                    rank = 0
                    if least := choices[0][0]:  # Not 0 only on a cycle that gains score.
                        heapq.heappush(heap, (regret + least, next(newest), 0, pending, events))
                        break
                if rank + 1 < len(choices):
                    more = regret + (choices[rank + 1][0] - choices[rank][0])
                    heapq.heappush(heap, (more, next(newest), rank + 1, pending, events))
                _, left, right = choices[rank]
                pending, rank = ((left, ancestors), ((right, ancestors), rest)), None
            else:
                yield list(linked(events))[::-1]
