"""A forest seen as labelled spans, each with the ways that build it. Any strategy has one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from pygram.forest.tree import Tree


class Span(NamedTuple):
    label: str
    start: int
    end: int
    is_word: bool = False


Ways: TypeAlias = dict[Span, dict[tuple[Span, ...], None]]


def ways_of(trees: Iterable[Tree]) -> Ways:
    ways: Ways = {}
    for tree in trees:
        position = 0
        open_nodes: list[tuple[str, int, list[Span]]] = [("", 0, [])]
        for node in tree.walk():
            if isinstance(node, Tree):
                open_nodes.append((node.label, position, []))
            elif node is None:
                label, start, children = open_nodes.pop()
                open_nodes[-1][2].append(span := Span(label, start, position))
                ways.setdefault(span, {})[tuple(children)] = None
            else:
                open_nodes[-1][2].append(Span(node, position, position := position + 1, True))
    return ways
