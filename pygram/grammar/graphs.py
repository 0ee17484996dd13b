"""Directed graphs as dictionaries of successors. Nothing here recurses."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Mapping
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
    reversed_graph: dict[Node, list[Node]] = {}
    for node, successors in graph.items():
        for successor in successors:
            reversed_graph.setdefault(successor, []).append(node)
    return reversed_graph


def components(graph: Graph[Node]) -> list[list[Node]]:
    """Strongly connected components, each after all that it leads to (Tarjan's algorithm)."""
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


def loops(graph: Graph[Node]) -> dict[Node, list[Node]]:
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


def gather(graph: Graph[Node], masks: Mapping[Node, int]) -> dict[Node, int]:
    """For each node, the union of the bit `masks` of all that it reaches, itself included."""
    gathered = dict(masks)
    for component in components(graph):
        union = 0
        for node in component:
            for source in (node, *graph.get(node, ())):
                mask = gathered.get(source, 0)
                union = union | mask if union and mask else union or mask
        gathered.update(dict.fromkeys(component, union))
    return gathered
