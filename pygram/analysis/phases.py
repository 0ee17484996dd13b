"""The rule classes of Kim, "Three-Phase English Syntactic Analysis for Improving the Parsing
Efficiency", and the grammar in which they apply one after another.

Class 3 rules have a comma. Of the rest, class 1 rules have a word or a part of speech, and class 2
rules have phrases alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pygram.analysis.backbone import Backbone
from pygram.caching import cached_property
from pygram.grammar.productions import Call, Goal, Item, Production, Word
from pygram.terms import Atom, Indicator, Term, Var, make
from pygram.text.commas import is_comma

INSIDE, BETWEEN = Atom("inside"), Atom("between")
"""A phased token is `w(Where, Token)`; only a separating comma is between segments."""


class RuleClasses:
    """Sorts productions into the three classes."""

    def __init__(self, productions: Sequence[Production]) -> None:
        self._productions = productions

    @cached_property
    def parts_of_speech(self) -> set[Indicator]:
        """The nonterminals whose rules call no other nonterminal, and are not all empty."""
        phrasal = {p.symbol for p in self._productions if any(type(i) is Call for i in p.items)}
        return {p.symbol for p in self._productions if p.items} - phrasal

    @cached_property
    def _commas(self) -> set[Indicator]:
        """Nonterminals that are nothing but a comma."""
        others = {
            p.symbol
            for p in self._productions
            if [isinstance(i, Word) and is_comma(i.term) for i in p.items if type(i) is not Goal]
            != [True]
        }
        return {production.symbol for production in self._productions} - others

    def is_comma(self, item: Item) -> bool:
        return (
            item.symbol in self._commas
            if isinstance(item, Call)
            else isinstance(item, Word) and is_comma(item.term)
        )

    def has_comma(self, production: Production) -> bool:
        return any(map(self.is_comma, production.items))

    def within_segment(self, production: Production) -> int:
        """Class 1 or 2, leaving any comma aside."""
        items = [item for item in production.items if not self.is_comma(item)]
        lexical = (
            isinstance(i, Word) or isinstance(i, Call) and i.symbol in self.parts_of_speech
            for i in items
        )
        return 1 if any(lexical) or not any(isinstance(item, Call) for item in items) else 2

    def of(self, production: Production) -> int:
        """A production's class: as its rule declares it, or else as its items show it."""
        return production.rule.phase or (
            3 if self.has_comma(production) else self.within_segment(production)
        )


def phased_symbol(symbol: Indicator, phase: int) -> Indicator:
    """`symbol`, as built in `phase` or before."""
    return f"{symbol[0]} {phase}", symbol[1]


def _in_phases(
    productions: Sequence[Production], classes: RuleClasses, phases: int
) -> list[tuple[Production, int]]:
    """Each production with a phase in which it runs. A comma rule may run in two."""
    placed: list[tuple[Production, int]] = []
    for production in productions:
        placed.append((production, classes.of(production)))
        if not production.rule.phase and classes.has_comma(production):
            placed.append((production, classes.within_segment(production)))
    first_phase = 4 - phases
    return [(production, max(phase, first_phase)) for production, phase in placed]


def phased_backbone(
    productions: Sequence[Production], start: Indicator, phases: int
) -> tuple[Backbone, Indicator]:
    """A grammar whose parses are those found by running the phases in turn, and its start.

    A rule of one class may only use what that class or an earlier one has built. With two
    `phases`, classes 1 and 2 run together. A comma rule also runs inside a segment, where it can
    only meet the commas of a list.
    """
    classes = RuleClasses(productions)
    placed = _in_phases(productions, classes, phases)
    built_in: dict[Indicator, dict[int, Production]] = {}
    for production, phase in placed:
        built_in.setdefault(production.symbol, {})[phase] = production

    def latest(symbol: Indicator, phase: int) -> Indicator:
        """The last version of `symbol` that is built by `phase`."""
        return phased_symbol(
            symbol, max((p for p in built_in.get(symbol, ()) if p <= phase), default=0)
        )

    def moved(item: Item, phase: int, needs_separator: bool) -> Item:
        if isinstance(item, Call):
            is_separator = phase == 3 and needs_separator and classes.is_comma(item)
            return Call(
                item.term,
                phased_symbol(item.symbol, 4) if is_separator else latest(item.symbol, phase),
            )
        if not isinstance(item, Word):
            return item
        where: Term = Var()
        if phase < 3:
            where = INSIDE
        elif needs_separator and is_comma(item.term):
            where = BETWEEN
        return Word(make("w", where, item.term))

    phased = [
        replace(
            p,
            symbol=phased_symbol(p.symbol, phase),
            items=[moved(i, phase, not p.rule.phase) for i in p.items],
        )
        for p, phase in placed
    ]
    # "Phase 4" of a comma's nonterminal matches only a comma that separates segments.
    phased += [
        replace(p, symbol=phased_symbol(p.symbol, 4), items=[moved(i, 3, True) for i in p.items])
        for p in productions
        if classes.is_comma(Call(p.head, p.symbol))
    ]
    # What one phase has built, the next may use: `np 2 --> np 1`, with no node in the tree.
    for symbol, by_phase in built_in.items():
        for phase in sorted(by_phase)[1:]:
            head = make(by_phase[phase].head.name, *(Var() for _ in range(symbol[1])))
            earlier = [Call(head, latest(symbol, phase - 1))]
            later = phased_symbol(symbol, phase)
            phased.append(
                Production(head, later, list(earlier), by_phase[phase].rule, True, forks=None)
            )
    return Backbone(phased), latest(start, 3)
