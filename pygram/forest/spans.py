"""A forest seen as labelled spans, each with the ways that build it. Any strategy has one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from pygram.forest.tree import Tree


class Span(NamedTuple):
    """A phrase or a word, over positions that count the leaves of a tree."""

    label: str
    start: int
    end: int
    is_word: bool = False


Ways: TypeAlias = dict[Span, dict[tuple[Span, ...], None]]
"""For each phrase, the ordered set of the sequences of children that build it."""


class _OpenNode(NamedTuple):
    tree: Tree
    start: int
    children: list[Span]


def spans_of(tree: Tree) -> Iterator[tuple[Tree, Span, tuple[Span, ...]]]:
    """Each node, with its span and those of its children. Positions count the leaves."""
    position = 0
    open_nodes = [_OpenNode(tree, 0, [])]
    for node in tree.walk():
        if isinstance(node, Tree):
            open_nodes.append(_OpenNode(node, position, []))
        elif node is None:
            closed, start, children = open_nodes.pop()
            open_nodes[-1].children.append(span := Span(closed.label, start, position))
            yield closed, span, tuple(children)
        else:
            open_nodes[-1].children.append(Span(node, position, position + 1, is_word=True))
            position += 1


def ways_of(trees: Iterable[Tree]) -> Ways:
    """Every way in which one of `trees` builds each phrase."""
    ways: Ways = {}
    for tree in trees:
        for _, span, children in spans_of(tree):
            ways.setdefault(span, {})[children] = None
    return ways
