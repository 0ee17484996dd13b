"""Which constants can stand at each place in the arguments of a nonterminal or a predicate.

This is a set-based analysis: each place is followed alone, so a domain may hold too much but never
too little. With `np(C) --> det(C)`, `det(nom) --> [der]` and `det(acc) --> [den]`, the argument of
`np` *gives* nom and acc. If the only call is `np(nom)`, only nom is *wanted* of `det`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from pygram.analysis.grammar import Analysis
from pygram.caching import cached_property
from pygram.errors import Position
from pygram.grammar.calls import (
    calls_in,
    clause_parts,
    declared_predicates,
    is_cut,
    is_terminals,
    predicate_of,
)
from pygram.grammar.modules import Library, Predicate
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    list_items,
    subterms,
)
from pygram.terms.directives import directive_goals
from pygram.terms.model import DICT

Symbol: TypeAlias = Indicator | Predicate
"""A nonterminal, or a predicate of the ordinary Prolog."""
Label: TypeAlias = tuple[object, object]
"""What unification sees at the top of a term: a name and an arity, or a dict's keys."""
Path: TypeAlias = tuple[tuple[Label, int], ...]
"""The way down from a head or a call: at each step, a term's label and one of its arguments."""
Domain: TypeAlias = frozenset[Label] | None
"""The labels that can stand at a place. None allows anything."""

_MAX_DEPTH, _MAX_WAYS = 8, 32
_MAX_WRAPPINGS = 2
"""How much deeper than the place asked about a value is followed. Trees would go on for ever."""
_NOTHING: frozenset[Label] = frozenset()
_CHANGES_CLAUSES = ("assert", "asserta", "assertz")


def label_of(term: Term) -> Label:
    if type(term) is Compound:
        if term.name == DICT:
            return DICT, tuple(arguments(pair)[0] for pair in term.args[1:])
        return term.name, len(term.args)
    return (term.name, 0) if isinstance(term, Atom) else (term, type(term))


def places_in(term: Term, above: Path = ()) -> Iterator[tuple[Path, Term]]:
    """The arguments of `term` and what is inside them, down to a fixed depth."""
    label = label_of(term)
    for number, part in enumerate(arguments(term)):
        yield (path := (*above, (label, number))), part
        if type(part) is Compound and len(path) < _MAX_DEPTH:
            yield from places_in(part, path)


def _follow(term: Term, path: Path) -> tuple[Term, Path] | None:
    """The part at `path`, or a variable above it and the rest of the path. None at a clash."""
    for depth, (label, number) in enumerate(path):
        if isinstance(term, Var):
            return term, path[depth:]
        if type(term) is not Compound or depth and label_of(term) != label:
            return None
        term = term.args[number]
    return term, ()


def common(domains: Iterable[Domain]) -> Domain:
    """The intersection of some domains."""
    known = [domain for domain in domains if domain is not None]
    return frozenset.intersection(*known) if known else None


class Use(NamedTuple):
    """A call. `symbol` is None for `=` and `member/2`, whose meaning is known here."""

    symbol: Symbol | None
    term: Term


@dataclass(eq=False)
class Way:
    """One way through a rule or a clause: calls that must all succeed."""

    head: Use
    calls: list[Use]
    position: Position

    @cached_property
    def occurrences(self) -> dict[Var, list[tuple[Use, Path]]]:
        """Where each variable stands, in the head and in the calls."""
        found = defaultdict(list)
        for use in (self.head, *self.calls):
            for path, part in places_in(use.term):
                if isinstance(part, Var):
                    found[part].append((use, path))
        return found


class _Question(NamedTuple):
    """Asks for the domain of one place in the arguments of `symbol`."""

    is_wanted: bool
    """Whether it asks what the calls accept, as against what the rules give."""
    symbol: Symbol
    path: Path


class Domains:
    """The domains of a grammar's places, worked out only as they are asked for."""

    def __init__(self, analysis: Analysis, starts: Iterable[Indicator]) -> None:
        self._model, self._program = model, program = analysis.model, analysis.program
        self.ways: dict[Symbol | None, list[Way]] = defaultdict(list)
        """The ways through each symbol's rules. Those of a network's tests are under None."""
        self.excused: set[int] = set()
        """The ids of the terms in calls that were reported, and now count as wanting anything."""
        self._callers: dict[Symbol, list[tuple[Way, Use]]] = defaultdict(list)
        self._open: set[Symbol] = {*program.dynamic, *program.tabled}
        self._called_unseen = {name for name, _ in starts}
        self._calls_variables = False
        self._changed: set[str] = set()
        self._answers: dict[_Question, Domain] = {}
        self._readers: dict[_Question, set[_Question]] = defaultdict(set)
        self._pending: dict[_Question, None] = {}
        self._asking: _Question | None = None
        self._longest_path = 0
        for symbol, rules in model.rules_for.items():
            for rule in rules:
                self._add(Use(symbol, rule.head), rule.body, rule.position, True)
        for arc in model.network.arcs if model.network else ():
            self._add(Use(None, Atom("arc")), arc.test.goal, arc.position, False)
        if model.network:
            self._called_unseen.add("word")
            self._calls_variables = True  # Its actions may hold tests too.
        if model.features is None or model.syntax == "dcg":  # The Prolog of a .fcfg is our own.
            self._add_program()

    def _add_program(self) -> None:
        for clause in self._model.program:
            for goal in directive_goals(clause):
                self._note_unseen(goal, False)
                shared = declared_predicates(goal, "multifile", "thread_local")
                self._open.update((clause.module, *each) for each in shared)
            if (symbol := predicate_of(clause)) is None:
                continue
            head, body, extra = clause_parts(clause.term)
            assert head is not None
            if extra or clause.module != self._model.modules.main:
                self._open.add(symbol)
                self._note_unseen(clause.term, False)
                self._calls_variables = True
            else:
                self._add(Use(symbol, head), body, clause.position, False)

    def _add(self, head: Use, body: Term | None, position: Position, is_rule: bool) -> None:
        for calls in [[]] if body is None else self._ways_through(body, is_rule):
            self.ways[head.symbol].append(way := Way(head, calls, position))
            for use in calls:
                if use.symbol:
                    self._callers[use.symbol].append((way, use))

    def _ways_through(self, body: Term, is_rule: bool) -> list[list[Use]]:
        """A body in disjunctive normal form. A part that would give too many ways is left out."""
        ways: list[list[Use]] = [[]]
        for part in flatten(body, ","):
            if is_cut(part) or is_rule and is_terminals(part):
                continue
            if is_rule and is_functor(part, "{}", 1):
                endings = self._ways_through(part.args[0], False)
            elif is_functor(part, ";", 2) or is_functor(part, "|", 2):
                branches = flatten(part, ";", "|")
                endings = [way for each in branches for way in self._ways_through(each, is_rule)]
            elif is_functor(part, "->", 2) or is_functor(part, "*->", 2):
                self._note_unseen(part.args[0], is_rule)  # A condition may be meant to fail.
                endings = self._ways_through(part.args[1], is_rule)
            else:
                endings = [self._uses(part, is_rule)]
            if len(ways) * len(endings) > _MAX_WAYS and len(endings) > 1:
                self._note_unseen(part, is_rule)
            else:
                ways = [way + ending for way in ways for ending in endings]
        return ways

    def _uses(self, call: Term, is_rule: bool) -> list[Use]:
        if isinstance(call, Atom | Compound):
            if is_rule and indicator(call) in self._model.rules_for:
                return [Use(indicator(call), call)]
            target = None if is_rule or call.name == ":" else self._program.target(call)
            if isinstance(target, Library):
                if indicator(call) in (("=", 2), ("member", 2), ("memberchk", 2)):
                    return [Use(None, call)]
            elif target in self._program.clauses:
                return [Use(target, call)]
        self._note_unseen(call, is_rule)
        return []

    def _note_unseen(self, goal: Term, is_rule: bool) -> None:
        """Note that whatever `goal` names may be called or asserted, in a way not followed here."""
        if self._model.syntax != "dcg" and not self._model.network:
            return
        for call, _ in calls_in(goal, is_body=is_rule):
            self._calls_variables |= isinstance(call, Var) or call.name == ":"
        for part in subterms(goal):
            if isinstance(part, Atom | Compound):
                self._called_unseen.add(part.name)
                if part.name in _CHANGES_CLAUSES:
                    self._changed.update(getattr(each, "name", "") for each in subterms(part))

    def is_closed(self, symbol: Symbol) -> bool:
        """Whether all the rules or clauses for `symbol` are known."""
        return symbol in self.ways and symbol not in self._open and symbol[-2] not in self._changed

    def given(self, symbol: Symbol, path: Path) -> Domain:
        """What the rules for `symbol` can match at `path`."""
        return self._answer(_Question(False, symbol, path))

    def wanted(self, symbol: Symbol, path: Path) -> Domain:
        """What the calls of `symbol` can accept at `path`."""
        return self._answer(_Question(True, symbol, path))

    def allowed_by(self, use: Use, path: Path) -> Domain:
        """What a call lets a variable at `path` be."""
        if use.symbol:
            return self.given(use.symbol, path)
        (name, _), side = path[0]
        other = arguments(use.term)[1 - side]
        choices: list[Term] | None = [other]
        if name != "=":  # member/2 restricts its element, and says nothing of its list.
            choices = None if side else list_items(other)
        if choices is None or path[1:] or any(isinstance(choice, Var) for choice in choices):
            return None
        return frozenset(map(label_of, choices))

    def _answer(self, question: _Question) -> Domain:
        """The least fixed point of a question, by a demand-driven worklist.

        Every answer starts empty and only grows. A question that is asked on the way to another
        gets its answer so far, and `_readers` notes who asked, to be worked out again if it grows.
        """
        if not self._asking:
            self._longest_path = len(question.path) + _MAX_WRAPPINGS
        if len(question.path) > self._longest_path:
            return None
        if question not in self._answers:
            self._answers[question], self._pending[question] = _NOTHING, None
        if self._asking:
            self._readers[question].add(self._asking)
            return self._answers[question]
        while self._pending:
            self._asking = asking = self._pending.popitem()[0]
            is_wanted, symbol, path = asking
            found = self._find_wanted(symbol, path) if is_wanted else self._find_given(symbol, path)
            if found != self._answers[asking]:
                self._answers[asking] = found
                unsettled = (q for q in self._readers[asking] if self._answers[q] is not None)
                self._pending.update(dict.fromkeys(unsettled))
        self._asking = None
        return self._answers[question]

    def _find_given(self, symbol: Symbol, path: Path) -> Domain:
        if not self.is_closed(symbol):
            return None
        return self._union(((way, way.head) for way in self.ways[symbol]), path)

    def _find_wanted(self, symbol: Symbol, path: Path) -> Domain:
        if self._calls_variables or symbol[-2] in self._called_unseen:
            return None
        return self._union(self._callers[symbol], path) if self._callers[symbol] else None

    def _union(self, uses: Iterable[tuple[Way, Use]], path: Path) -> Domain:
        """What stands at `path` in any of `uses`. A variable is what its other places allow."""
        labels: set[Label] = set()
        for way, use in uses:
            if (found := _follow(use.term, path)) is None:
                continue
            part, rest = found
            if id(part) in self.excused and use is not way.head:
                return None
            if not isinstance(part, Var):
                labels.add(label_of(part))
                continue
            if not way.calls:
                return None
            domain = common(
                self._at(way, other, place + rest)
                for other, place in way.occurrences[part]
                if other is not use
            )
            if domain is None:
                return None
            labels |= domain
        return frozenset(labels)

    def _at(self, way: Way, use: Use, path: Path) -> Domain:
        if use is not way.head:
            return self.allowed_by(use, path)
        return self.wanted(use.symbol, path) if use.symbol else None
