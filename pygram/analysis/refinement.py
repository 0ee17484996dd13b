"""Splits each nonterminal by the constants in its arguments, for a sharper backbone.

In a feature grammar, `np` alone says little: it may be empty, begin with almost any word, and
stand almost anywhere. Here a rule's head is told apart by the calls that it can answer, and a call
by the heads that can answer it. Variables match anything, so nothing that unifies is ruled out.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import TypeAlias

from pygram.analysis.backbone import Backbone
from pygram.analysis.filters import Filters
from pygram.analysis.modes import Places
from pygram.grammar.productions import Call, Item, Production
from pygram.graphs import gather, members
from pygram.terms import Atom, Compound, Indicator, Term, arguments

_Fixed: TypeAlias = tuple[tuple[object, object], ...]
"""What a term fixes: each path into its arguments, with the constant or functor there."""


def _fixed(term: Term, places: Sequence[int]) -> _Fixed:
    """The constants and functors in the arguments at `places`, down to two levels."""
    found: list[tuple[object, object]] = []
    args = arguments(term)
    pending: list[tuple[object, Term]] = [(place, args[place]) for place in places]
    for path, part in pending:
        if isinstance(part, Atom):
            found.append((path, part.name))
        elif type(part) is Compound:
            found.append((path, (part.name, len(part.args))))
            if type(path) is int:
                pending += [((path, place), arg) for place, arg in enumerate(part.args)]
        elif type(part) is int:
            found.append((path, part))
    return tuple(found)


class _Calls:
    """The distinct calls of one nonterminal. A set of them is an int with a bit for each."""

    def __init__(self, calls: list[_Fixed]) -> None:
        self._all = (1 << len(calls)) - 1
        self._fixing: dict[object, int] = {}
        self._fixing_to: dict[tuple[object, object], int] = {}
        for number, fixed in enumerate(calls):
            for pair in fixed:
                self._fixing[pair[0]] = self._fixing.get(pair[0], 0) | 1 << number
                self._fixing_to[pair] = self._fixing_to.get(pair, 0) | 1 << number

    def answered_by(self, head: _Fixed) -> int:
        """The set of calls that fix no path to something other than `head` does."""
        clashing = 0
        for pair in head:
            clashing |= self._fixing.get(pair[0], 0) ^ self._fixing_to.get(pair, 0)
        return self._all ^ clashing


class Refinement:
    """The productions over *kinds*, which are finer symbols than nonterminals.

    A kind stands for the heads that answer the same calls, or for the calls that the same heads
    answer. Given the heads `np(sg)` and `np(pl)`, each is a kind, and the call `np(sg)` is of the
    first. The call `np(N)` is of a third kind, which has a unit rule to each of them.
    """

    def __init__(self, given: Sequence[Production], deciding: Places, start: Indicator) -> None:
        places = {symbol: sorted(found) for symbol, found in deciding.items()}
        distinct: dict[Indicator, dict[_Fixed, int]] = {p.symbol: {} for p in given}
        distinct[start] = {(): 0}

        def number_of(call: Call) -> int:
            known = distinct.setdefault(call.symbol, {})
            return known.setdefault(_fixed(call.term, places.get(call.symbol, ())), len(known))

        numbers = {id(i): number_of(i) for p in given for i in p.items if isinstance(i, Call)}

        # Each head's kind is the set of calls that it answers.
        calls = {symbol: _Calls(list(known)) for symbol, known in distinct.items()}
        self.kinds_of: dict[Indicator, list[Indicator]] = {symbol: [] for symbol in calls}
        self._kinds: dict[tuple[Indicator, object], Indicator] = {}
        heads: list[Indicator] = []
        first_heads: dict[Indicator, Production] = {}
        answering: dict[tuple[Indicator, int], list[Indicator]] = {}
        for production in given:
            symbol = production.symbol
            answered = calls[symbol].answered_by(_fixed(production.head, places.get(symbol, ())))
            heads.append(kind := self._kind(symbol, answered))
            if first_heads.setdefault(kind, production) is production:
                for number in members(answered):
                    answering.setdefault((symbol, number), []).append(kind)

        # Each call's kind is that of the heads that answer it, or a new one if they have several.
        choices: dict[Indicator, list[Indicator]] = {}
        wanted: dict[tuple[Indicator, int], Indicator] = {}
        for symbol, known in distinct.items():
            for number in known.values():
                chosen = answering.get((symbol, number), [])
                kind = chosen[0] if len(chosen) == 1 else self._kind(symbol, tuple(chosen))
                wanted[symbol, number] = kind
                choices[kind] = chosen if len(chosen) > 1 else []

        def item(old: Item) -> Item:
            if type(old) is not Call:
                return old
            return Call(old.term, wanted[old.symbol, numbers[id(old)]])

        self.start = wanted[start, 0]
        self.productions = [
            Production(p.head, kind, list(map(item, p.items)), p.rule)
            for p, kind in zip(given, heads, strict=True)
        ]
        """The given productions, in order, over kinds."""
        units = [
            Production(first.head, kind, [Call(first.head, head)], first.rule)
            for kind, chosen in choices.items()
            for head in chosen
            for first in [first_heads[head]]
        ]
        self.filters = Filters(Backbone(self.productions + units), self.start)
        place = self.filters.numbers
        symbol_of = {kind: symbol for (symbol, _), kind in self._kinds.items()}
        self._first_calls = [
            (place[p.symbol], place[first.symbol], symbol_of[first.symbol])
            for p in self.productions + units
            for first in p.items[:1]
            if isinstance(first, Call)
        ]

    def predictions(self, called: Container[Indicator]) -> dict[int, int]:
        """For each kind, those that are wanted with it. The `called` are never predicted."""
        graph: dict[int, list[int]] = {}
        for head, first, symbol in self._first_calls:
            if symbol not in called:
                graph.setdefault(head, []).append(first)
        return gather(graph, dict(enumerate(self.filters.bits)))

    def _kind(self, symbol: Indicator, mark: object) -> Indicator:
        if (symbol, mark) not in self._kinds:
            self._kinds[symbol, mark] = kind = (symbol[0], len(self._kinds))
            self.kinds_of[symbol].append(kind)
        return self._kinds[symbol, mark]
