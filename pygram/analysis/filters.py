"""Numbers a grammar's symbols, and says which can be predicted, begin or end at a position.

A set of nonterminals is an int with one bit for each. Number 0 is kept for "a word".
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from pygram.analysis.backbone import Backbone
from pygram.grammar.productions import Call, Goal, Item, Procedure, Word
from pygram.graphs import components, gather, reverse
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    is_functor,
    term_key,
    variables,
    write_canonical,
)
from pygram.text.lattice import Lattice

START = 1
"""The number of the start symbol."""
EVERY_SYMBOL = -1
"""The set of all nonterminals: every bit of -1 is set."""
_MAX_REMEMBERED_WORDS = 50_000
_Graph: TypeAlias = dict[int, set[int]]


class Lookahead(NamedTuple):
    """What the words that start at a position allow."""

    terminals: tuple[int, ...]
    """The numbers of the terminals that match one of the words."""
    can_start: int
    """The set of nonterminals that can start at the position."""
    can_end: int
    """The set of nonterminals that can end at it."""


ANYTHING = Lookahead((), EVERY_SYMBOL, EVERY_SYMBOL)


def _key(token: Term) -> object:
    return token.name if type(token) is Atom else (write_canonical(token),)


def _matches(pattern: Term, token: Term) -> bool:
    """Whether a terminal may match a token. Prolog checks later that repeated variables agree."""
    if isinstance(pattern, Compound):
        return is_functor(token, pattern.name, len(pattern.args)) and all(
            map(_matches, pattern.args[::-1], token.args[::-1])
        )
    return isinstance(pattern, Var) or term_key(pattern) == term_key(token)


class Filters:
    """The left-corner relation and one word of lookahead, as sets of bits.

    These are the textbook FIRST and FOLLOW sets, turned round to be looked up by terminal: a
    nonterminal can start before the terminals in its FIRST set, and end before those in its FOLLOW
    set. With `s --> np, vp` and `vp --> [runs]`, `vp` can start before "runs" and `np` can end
    there.
    """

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

        first, last, neighbours = self._adjacency(backbone)
        own_bits = dict(enumerate(self.bits))
        downwards = components(first)
        self.left_corners = gather(first, own_bits, downwards)
        right_corners = gather(last, own_bits)
        preceding: dict[int, int] = {}
        for earlier, later in neighbours:
            preceding[later] = preceding.get(later, 0) | right_corners[earlier]
        parents = reverse(first)
        can_start = gather(parents, own_bits, downwards[::-1])
        can_end = gather(parents, preceding, downwards[::-1])
        distinct: dict[tuple[int, int], tuple[int, int]] = {}
        self._around = {
            terminal: distinct.setdefault(masks, masks)
            for terminal in self._words
            for masks in [(can_start.get(terminal, 0), can_end.get(terminal, 0))]
        }
        """For each terminal, what can start with it, and what can end just before it."""
        self.at_end = Lookahead((), self.nullable, right_corners[START])

    def _adjacency(self, backbone: Backbone) -> tuple[_Graph, _Graph, set[tuple[int, int]]]:
        """What each nonterminal may begin with and end with, and which symbols may adjoin."""
        numbers, nullable = self.numbers, {self.numbers[symbol] for symbol in backbone.nullable}
        first: _Graph = {number: set() for number in numbers.values()}
        last: _Graph = {number: set() for number in numbers.values()}
        neighbours: set[tuple[int, int]] = set()
        for production in backbone.productions:
            head = numbers[production.symbol]
            before: tuple[int, ...] = ()
            is_leading = True
            for item in production.items:
                own: tuple[int, ...] = ()
                if type(item) is Call:
                    own = (number := numbers[item.symbol],)
                    may_be_empty = number in nullable
                elif type(item) is Goal:
                    continue
                else:
                    number = self.number_of(item)
                    may_be_empty = type(item) is Procedure and item.may_be_empty
                if is_leading:
                    first[head].add(number)
                    is_leading = may_be_empty
                for earlier in before:
                    neighbours.add((earlier, number))
                before = before + own if may_be_empty else own
            last[head].update(before)
        return first, last, neighbours

    def number_of(self, item: Item) -> int:
        """The number of an item's nonterminal or terminal. A new terminal gets the next one."""
        if type(item) is Call:
            return self.numbers[item.symbol]
        word = item if isinstance(item, Word) else Word(Var())  # A procedure may take any word.
        key = word.among or _key(word.term)
        number = self._terminals.get(key)
        if number is None:
            number = self._terminals[key] = self.size + len(self._terminals)
            self._words[number] = word
            for name in word.among or ():
                self._listing.setdefault(name, []).append(number)
            if not word.among and type(word.term) is not Atom and variables(word.term):
                self._patterns.append((word.term, number))
        return number

    def word_of(self, terminal: int) -> Word:
        return self._words[terminal]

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
        return self._around[terminal][1]

    def for_token(self, token: Term) -> Lookahead:
        key = _key(token)
        found = self._remembered.get(key)
        if found is None:
            terminals = [self._terminals[key]] if key in self._terminals else []
            terminals += self._listing.get(token.name, ()) if isinstance(token, Atom) else ()
            terminals += [number for pattern, number in self._patterns if _matches(pattern, token)]
            nothing = Lookahead((), self.nullable, 0)
            found = _union([nothing, *(Lookahead((t,), *self._around[t]) for t in terminals)])
            if len(self._remembered) < _MAX_REMEMBERED_WORDS:
                self._remembered[key] = found
        return found

    def for_lattice(self, lattice: Lattice) -> list[Lookahead]:
        """The lookahead at each position of a lattice, the last included."""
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
