"""A forest seen as labelled spans, each with the ways that build it. Any strategy has one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from pygram.forest.tree import Tree


class Span(NamedTuple):
    label: str
    start: int
    end: int
    is_word: bool = False


Ways: TypeAlias = dict[Span, dict[tuple[Span, ...], None]]


def spans_of(tree: Tree) -> Iterator[tuple[Tree, Span, tuple[Span, ...]]]:
    """Each node, with its span and those of its children. Positions count the leaves."""
    position = 0
    open_nodes: list[tuple[Tree, int, list[Span]]] = [(tree, 0, [])]
    for node in tree.walk():
        if isinstance(node, Tree):
            open_nodes.append((node, position, []))
        elif node is None:
            closed, start, children = open_nodes.pop()
            open_nodes[-1][2].append(span := Span(closed.label, start, position))
            yield closed, span, tuple(children)
        else:
            open_nodes[-1][2].append(Span(node, position, position := position + 1, True))


def ways_of(trees: Iterable[Tree]) -> Ways:
    ways: Ways = {}
    for tree in trees:
        for _, span, children in spans_of(tree):
            ways.setdefault(span, {})[children] = None
    return ways
