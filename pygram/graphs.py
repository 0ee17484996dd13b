"""Directed graphs as dictionaries of successors. Nothing here recurses."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeAlias, TypeVar

Node = TypeVar("Node", bound=Hashable)
Graph: TypeAlias = Mapping[Node, Iterable[Node]]


def reachable(graph: Graph[Node], roots: Iterable[Node]) -> dict[Node, Node | None]:
    """The nodes reached from `roots`, nearest first, each with the node that led to it."""
    reached: dict[Node, Node | None] = dict.fromkeys(roots)
    pending = deque(reached)
    while pending:
        node = pending.popleft()
        for successor in graph.get(node, ()):
            if successor not in reached:
                reached[successor] = node
                pending.append(successor)
    return reached


def reverse(graph: Graph[Node]) -> dict[Node, list[Node]]:
    """The graph with each edge turned round."""
    reversed_graph: dict[Node, list[Node]] = {}
    for node, successors in graph.items():
        for successor in successors:
            reversed_graph.setdefault(successor, []).append(node)
    return reversed_graph


def components(graph: Graph[Node]) -> list[list[Node]]:
    """Strongly connected components, each after all that it leads to (Tarjan's algorithm).

    `unassigned` is Tarjan's stack, and a node's index is its place there. `lowest` is its low-link,
    and becomes infinite once the node has a component. `path` stands in for the recursion.
    """
    found: list[list[Node]] = []
    lowest: dict[Node, float] = {}
    unassigned: list[Node] = []
    for root in graph:
        if root in lowest:
            continue
        lowest[root] = 0
        unassigned.append(root)
        path = [(root, 0, iter(graph[root]))]
        while path:
            node, place, successors = path[-1]
            for successor in successors:
                if successor not in lowest:
                    lowest[successor] = len(unassigned)
                    path.append((successor, len(unassigned), iter(graph.get(successor, ()))))
                    unassigned.append(successor)
                    break
                lowest[node] = min(lowest[node], lowest[successor])
            else:
                path.pop()
                if lowest[node] == place:
                    found.append(unassigned[place:])
                    lowest.update(dict.fromkeys(found[-1], float("inf")))
                    del unassigned[place:]
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
    return found


def cycles(graph: Graph[Node]) -> dict[Node, list[Node]]:
    """The nodes that lie on a cycle, each with its component."""
    return {
        node: component
        for component in components(graph)
        if len(component) > 1 or component[0] in graph.get(component[0], ())
        for node in component
    }


def shortest_cycle(graph: Graph[Node], node: Node) -> list[Node]:
    """A shortest path from `node` back to itself, with `node` at both ends."""
    came_from = reachable(graph, graph[node])
    path = [node]
    while (previous := came_from[path[-1]]) is not None:
        path.append(previous)
    return [node, *reversed(path)]


def members(mask: int) -> Iterator[int]:
    """The numbers of the bits that are set, highest first."""
    while mask:
        yield (number := mask.bit_length() - 1)
        mask ^= 1 << number


def gather(
    graph: Graph[Node], masks: Mapping[Node, int], order: Iterable[list[Node]] | None = None
) -> dict[Node, int]:
    """For each node, the union of the bit `masks` of all that it reaches, itself included.

    `order` is the graph's `components`, if they are at hand.
    """
    gathered = dict(masks)
    known = gathered.get
    for component in components(graph) if order is None else order:
        union = 0
        for node in component:
            for mask in (known(node), *map(known, graph.get(node, ()))):
                if mask:
                    union = union | mask if union else mask  # A lone mask is shared, not copied.
        for node in component:
            gathered[node] = union
    return gathered
