"""A forest with cycles, unfolded into one that has just its cycle-free derivations."""

from __future__ import annotations

from typing import Any

from pygram.forest.packed import Node, PackedForest, alternatives, is_constituent, nodes_below
from pygram.graphs import components


class Unfolding:
    """A node is copied for each set of nodes on its own cycles that can stand above it.

    There may be exponentially many copies, so each is left empty until it is `filled`. One that
    stays empty then has no cycle-free derivation.
    """

    def __init__(self, forest: PackedForest) -> None:
        self._any_node_repeats = forest.any_node_repeats
        graph = {
            id(node): [id(part) for part in node if type(part) is list]
            for node in nodes_below(forest.root)
        }
        self._component = {node: n for n, nodes in enumerate(components(graph)) for node in nodes}
        self._copies: dict[tuple[int, frozenset[int]], Node] = {}
        self._unfilled: dict[int, tuple[Node, frozenset[int]]] = {}
        self.root = self._copy(forest.root, frozenset())

    def filled(self, part: Any) -> Any:
        """`part`, with its alternatives in it if it is a copy."""
        if type(part) is list and (unfilled := self._unfilled.get(id(part))):
            node, above = unfilled
            if self._any_node_repeats or is_constituent(node):
                above |= {id(node)}
            part[:] = [
                self._below(node, each, above)
                for pair in alternatives(node)
                if id(pair[0]) not in above and id(pair[1]) not in above
                for each in pair
            ]
            self._unfilled.pop(id(part), None)
        return part

    def _below(self, node: Node, part: Any, above: frozenset[int]) -> Any:
        """The copy of `part` that stands under `node`. Only ancestors on its own cycles count."""
        if type(part) is not list:
            return part
        is_on_same_cycle = self._component[id(part)] == self._component[id(node)]
        return self._copy(part, above if is_on_same_cycle else frozenset())

    def _copy(self, node: Node, above: frozenset[int]) -> Node:
        """The one copy of `node` under the ancestors `above`, even if two threads ask at once."""
        new: Node = []
        self._unfilled[id(new)] = node, above
        copy = self._copies.setdefault((id(node), above), new)
        if copy is not new:
            del self._unfilled[id(new)]
        return copy
