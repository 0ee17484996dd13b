"""A derivation as a value, which the parses of a forest share, and the ways to list them."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from pygram.forest.packed import Node
from pygram.grammar.productions import Production
from pygram.terms import Term
from pygram.timing import without_collector

Parts: TypeAlias = tuple[Any, ...]
"""What a sequence of items matched: a Derivation, an Edge, a Solution, or a word's text each."""

_LONGEST_LIST = 100_000
"""A node with more derivations than this gives them lazily."""
_MOST_KEPT = 1_000_000
"""Once the lists hold so many derivations in all, they are dropped."""
_DEEPEST = 150
"""How deep the generators for large nodes may nest."""
_MOST_WORDS_KEPT = 100


class Derivation:
    """A nonterminal over its parts. It is never changed, so any number of parses may hold it.

    Without a `label`, its parts take its place in a tree. One that Prolog built has no production.
    """

    __slots__ = ("head", "label", "parts", "production", "words")

    def __init__(self, label: str | None, parts: Parts, production: Production | None) -> None:
        self.label = label
        self.parts = parts
        self.production = production
        self.head: Any = None
        """The production's head as the parts bind it, once known; False if that is not ground."""
        self.words: tuple[str, ...] | None = None


PUT_BACK, PASSED_OVER = Derivation(None, (), None), Derivation(None, (), None)
"""Each moves the position by one token, back or forward, and shows nothing in a tree."""


@dataclass(slots=True)
class Solution:
    """What a goal or a procedure matched: the values of its variables, and its trees."""

    values: Term
    number: int
    """How many solutions the same call gave before this one."""
    parts: Parts = ()
    with_heads: Callable[[], Term] | None = None
    """For a procedure, gives `p(Values, Trees)` again, with the trees as flat_terms/2 has them."""


def words_of(parts: Parts) -> tuple[str, ...]:
    """The words under `parts`. A short phrase remembers its own.

    A very deep derivation raises RecursionError.
    """
    words: list[str] = []
    for part in parts:
        kind = type(part)
        if kind is Derivation:
            if (own := part.words) is None:
                own = words_of(part.parts)
                part.words = own if len(own) < _MOST_WORDS_KEPT else None
            words += own
        elif kind is Solution:
            words += words_of(part.parts)
        else:
            words.append(part if kind is str else part.text)
    return tuple(words)


def shown_parts(parts: Parts, inline: Container[str]) -> list[Any]:
    """The words and the derivations that `parts` come to in a tree."""
    shown, pending = [], list(parts[::-1])
    while pending:
        part = pending.pop()
        kind = type(part)
        if kind is Solution or kind is Derivation and (part.label is None or part.label in inline):
            pending += part.parts[::-1]
        else:
            shown.append(part if kind is str or kind is Derivation else part.text)
    return shown


def label_of(production: Production) -> str | None:
    """The label that a production has in a tree; None for one that pygram made."""
    return None if production.transparent else production.head.name


def from_events(events: Iterable[Any]) -> Parts:
    """Build the parts of a derivation from its events, which are in postfix order."""
    matched: list[Any] = []
    for event in events:
        if type(event) is Production:
            first = len(matched) - len(event.items)
            matched[first:] = [Derivation(label_of(event), tuple(matched[first:]), event)]
        else:
            matched.append(event)
    return tuple(matched)


class Enumeration:
    """Lists a forest's derivations in their order, building those of a small node only once."""

    def __init__(self, counts: dict[int, int]) -> None:
        self._counts = counts
        self._lists: dict[int, list[Parts]] = {}
        self._kept = 0

    def is_shallow(self, root: Node) -> bool:
        """Whether the nodes that are too large to list nest little enough for generators."""
        level = {id(root): root}
        for _ in range(_DEEPEST):
            parts = (part for node in level.values() for part in node if type(part) is list)
            if not (level := {id(p): p for p in parts if self._counts[id(p)] > _LONGEST_LIST}):
                return True
        return False

    def of(self, part: Any) -> Iterable[Parts]:
        """The derivations of a part: from a list that is kept, or lazily if they are many."""
        if type(part) is not list:
            return [() if part is None else (part,)]
        if self._counts[id(part)] > _LONGEST_LIST:
            return self._stream(part)
        if found := self._lists.get(id(part)):
            return found
        with without_collector():
            return self.listed(part)

    def _stream(self, node: Node) -> Iterator[Parts]:
        pairs = iter(node)
        for left, right in zip(pairs, pairs):  # noqa: B905
            if type(right) is Production:
                label = label_of(right)
                for parts in self.of(left):
                    yield (Derivation(label, parts, right),)
            else:
                for before in self.of(left):
                    for after in self.of(right):
                        yield before + after

    def listed(self, root: Node) -> list[Parts]:
        """Every derivation of a node, in the order of its alternatives."""
        if self._kept > _MOST_KEPT:
            self._lists, self._kept = {}, 0
        lists, pending = self._lists, [root]
        while pending:
            node = pending[-1]
            if missing := [part for part in node if type(part) is list and id(part) not in lists]:
                pending += missing
                continue
            pending.pop()
            if id(node) in lists:
                continue
            found: list[Parts] = []
            pairs = iter(node)
            for left, right in zip(pairs, pairs):  # noqa: B905
                befores = lists[id(left)] if type(left) is list else self.of(left)
                if type(right) is Production:
                    label = label_of(right)
                    found += [(Derivation(label, parts, right),) for parts in befores]
                else:
                    afters = lists[id(right)] if type(right) is list else self.of(right)
                    found += [before + after for before in befores for after in afters]
            lists[id(node)] = found
            self._kept += len(found)
        return lists[id(root)]
