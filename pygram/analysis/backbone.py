"""What the productions' names alone say: nullable symbols, left corners and cycles."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import TypeAlias

from pygram.caching import cached_property
from pygram.grammar.productions import Call, Item, Procedure, Production, Word
from pygram.graphs import cycles
from pygram.terms import Indicator

SymbolGraph: TypeAlias = dict[Indicator, dict[Indicator, Production]]
"""For each symbol its successors, each with the first production that leads there."""


def derivable(productions: Iterable[Production]) -> set[Indicator]:
    """The symbols with a derivation in `productions` that comes to an end.

    This is the linear-time marking algorithm for productive symbols. `missing` counts the symbols
    of each production that are not yet found, and its head is found when that reaches 0.
    """
    missing: dict[Production, int] = {}
    users: dict[Indicator, list[Production]] = {}
    pending = []
    for production in productions:
        needed = {item.symbol for item in production.items if isinstance(item, Call)}
        missing[production] = len(needed)
        for symbol in needed:
            users.setdefault(symbol, []).append(production)
        if not needed:
            pending.append(production.symbol)
    found = set()
    while pending:
        symbol = pending.pop()
        if symbol not in found:
            found.add(symbol)
            for user in users.get(symbol, ()):
                missing[user] -= 1
                if not missing[user]:
                    pending.append(user.symbol)
    return found


def _consumes(item: Item) -> bool:
    return isinstance(item, Word) or isinstance(item, Procedure) and not item.may_be_empty


class Backbone:
    """The context-free backbone of some productions.

    Arguments and goals are ignored, so each set here may hold too much, never too little.
    """

    def __init__(self, productions: Sequence[Production]) -> None:
        self.productions = productions

    def below(self, symbols: Container[Indicator]) -> Backbone:
        """The productions of `symbols`, which must include all that they call."""
        part = Backbone([p for p in self.productions if p.symbol in symbols])
        part.calls = {symbol: called for symbol, called in self.calls.items() if symbol in symbols}
        return part

    @cached_property
    def item_types(self) -> set[type]:
        return {type(item) for production in self.productions for item in production.items}

    @property
    def is_plain(self) -> bool:
        """Whether there are only nonterminals and words."""
        return self.item_types <= {Call, Word}

    @cached_property
    def nullable(self) -> set[Indicator]:
        """The symbols that can derive the empty string."""
        if self.is_plain and all(production.items for production in self.productions):
            return set()
        return derivable(p for p in self.productions if not any(map(_consumes, p.items)))

    def may_be_empty(self, item: Item) -> bool:
        return item.symbol in self.nullable if isinstance(item, Call) else not _consumes(item)

    def leading(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items that can stand at the very start of `items`."""
        for item in items:
            yield item
            if not self.may_be_empty(item):
                return

    def spanning(self, production: Production) -> list[Call]:
        """The nonterminals that can cover all that `production` covers."""
        solid = [item for item in production.items if not self.may_be_empty(item)]
        candidates = [] if len(solid) > 1 else solid or production.items
        return [item for item in candidates if isinstance(item, Call)]

    def _graph(self, chosen: Iterable[Iterable[Item]]) -> SymbolGraph:
        graph: SymbolGraph = {}
        for production, items in zip(self.productions, chosen, strict=True):
            successors = graph.setdefault(production.symbol, {})
            for item in items:
                if isinstance(item, Call):
                    successors.setdefault(item.symbol, production)
        return graph

    @cached_property
    def calls(self) -> SymbolGraph:
        """For each symbol, the nonterminals in its productions."""
        return self._graph(production.items for production in self.productions)

    @cached_property
    def left_corners(self) -> SymbolGraph:
        """For each symbol, the nonterminals that can begin one of its productions."""
        return self._graph(self.leading(production.items) for production in self.productions)

    @cached_property
    def left_recursive(self) -> dict[Indicator, list[Indicator]]:
        """The symbols that can begin with themselves, each with all those on its loops."""
        return cycles(self.left_corners)

    @cached_property
    def cyclic(self) -> dict[Indicator, list[Indicator]]:
        """The symbols that can derive themselves and nothing more, as in `a --> a`."""
        return cycles(self._graph(map(self.spanning, self.productions)))

    def on_cycle(self, production: Production) -> list[Call]:
        """The items through which `production` can derive its own head and nothing more."""
        cycle = self.cyclic.get(production.symbol)
        spanning = self.spanning(production) if cycle else []
        return [call for call in spanning if self.cyclic.get(call.symbol) is cycle]
