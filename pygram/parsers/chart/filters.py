"""Numbers a grammar's symbols, and says which can be predicted, begin or end at a position.

A set of nonterminals is an int with one bit for each. Number 0 is kept for "a word".
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pygram.grammar.backbone import Backbone
from pygram.grammar.graphs import gather, reverse
from pygram.grammar.productions import Call, Goal, Item, Word
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    is_functor,
    variables,
    write_canonical,
)
from pygram.text.lattice import Lattice

_MAX_REMEMBERED_WORDS = 50_000


class Lookahead(NamedTuple):
    """What the words that start at a position allow."""

    terminals: tuple[int, ...]
    can_start: int
    can_end: int


ANYTHING = Lookahead((), -1, -1)


def _key(token: Term) -> object:
    return token if isinstance(token, Atom) else write_canonical(token)


def _matches(pattern: Term, token: Term) -> bool:
    """Each variable matches anything. Where one is repeated, Prolog has the last word."""
    if isinstance(pattern, Compound):
        return is_functor(token, pattern.name, len(pattern.args)) and all(
            map(_matches, pattern.args[::-1], token.args[::-1])
        )
    return isinstance(pattern, Var) or type(pattern) is type(token) and pattern == token


class Filters:
    def __init__(self, backbone: Backbone, start: Indicator) -> None:
        calls = backbone.calls
        named = dict.fromkeys([start, *calls, *(s for called in calls.values() for s in called)])
        self.numbers = {symbol: number for number, symbol in enumerate(named, 1)}
        self.size = len(named) + 1
        """Terminals are numbered from here on."""
        self.bits = [1 << number for number in range(self.size)]
        self.nullable = sum(self.bits[self.numbers[symbol]] for symbol in backbone.nullable)
        self._terminals: dict[object, int] = {}
        self._patterns: list[tuple[Term, int]] = []
        self._listing: dict[str, list[int]] = {}
        self._words: dict[int, Word] = {}
        self._remembered: dict[object, Lookahead] = {}

        first: dict[int, list[int]] = {number: [] for number in self.numbers.values()}
        last: dict[int, list[int]] = {number: [] for number in self.numbers.values()}
        neighbours: set[tuple[int, int]] = set()
        for production in backbone.productions:
            head = self.numbers[production.symbol]
            before: list[int] = []
            is_leading = True
            for item in production.items:
                if isinstance(item, Goal):
                    continue
                number, may_be_empty = self.number_of(item), backbone.may_be_empty(item)
                if is_leading:
                    first[head].append(number)
                neighbours.update((earlier, number) for earlier in before)
                if not may_be_empty:
                    before, is_leading = [], False
                if isinstance(item, Call):
                    before.append(number)
            last[head] += before

        own_bits = dict(enumerate(self.bits))
        self.left_corners = gather(first, own_bits)
        right_corners = gather(last, own_bits)
        preceding: dict[int, int] = {}
        for earlier, later in neighbours:
            preceding[later] = preceding.get(later, 0) | right_corners[earlier]
        parents = reverse(first)
        self._can_start = gather(parents, own_bits)
        self._can_end = gather(parents, preceding)
        self.at_end = Lookahead((), self.nullable, right_corners[1])

    def number_of(self, item: Item) -> int:
        if isinstance(item, Call):
            return self.numbers[item.symbol]
        word = item if isinstance(item, Word) else Word(Var())  # A procedure may take any word.
        key = word.among or _key(word.term)
        number = self._terminals.get(key)
        if number is None:
            number = self._terminals[key] = self.size + len(self._terminals)
            self._words[number] = word
            for name in word.among or ():
                self._listing.setdefault(name, []).append(number)
            if not word.among and variables(word.term):
                self._patterns.append((word.term, number))
        return number

    def words_of(self, terminal: int) -> list[str]:
        word = self._words[terminal]
        return sorted(
            word.among or [word.term.name if isinstance(word.term, Atom) else str(word.term)]
        )

    def terminal_names(self) -> dict[int, str]:
        def name(words: list[str]) -> str:
            return "|".join(words if len(words) < 4 else [*words[:2], "..."])

        return {terminal: name(self.words_of(terminal)) for terminal in self._words}

    def before_terminal(self, terminal: int) -> int:
        """The nonterminals that can end just before a terminal."""
        return self._can_end.get(terminal, 0)

    def for_token(self, token: Term) -> Lookahead:
        key = _key(token)
        found = self._remembered.get(key)
        if found is None:
            terminals = [self._terminals[key]] if key in self._terminals else []
            terminals += self._listing.get(token.name, ()) if isinstance(token, Atom) else ()
            terminals += [number for pattern, number in self._patterns if _matches(pattern, token)]
            found = _union(
                [Lookahead((), self.nullable, 0)]
                + [
                    Lookahead((t,), self._can_start.get(t, 0), self._can_end.get(t, 0))
                    for t in terminals
                ]
            )
            if len(self._remembered) < _MAX_REMEMBERED_WORDS:
                self._remembered[key] = found
        return found

    def for_lattice(self, lattice: Lattice) -> list[Lookahead]:
        readings: list[list[Lookahead]] = [[] for _ in range(lattice.length)]
        for edge in lattice.edges:
            readings[edge.start].append(self.for_token(edge.token))
        return [
            *(found[0] if len(found) == 1 else _union(found) for found in readings),
            self.at_end,
        ]


def _union(lookaheads: Sequence[Lookahead]) -> Lookahead:
    can_start = can_end = 0
    for lookahead in lookaheads:
        can_start |= lookahead.can_start
        can_end |= lookahead.can_end
    terminals = dict.fromkeys(t for lookahead in lookaheads for t in lookahead.terminals)
    return Lookahead(tuple(terminals), can_start, can_end)
