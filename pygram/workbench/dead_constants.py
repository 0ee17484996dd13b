"""Finds the constants in arguments that nothing can ever match, such as `akk` for `acc`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from pygram.analysis.domains import (
    Domains,
    Label,
    Path,
    Symbol,
    Way,
    common,
    label_of,
    places_in,
)
from pygram.analysis.grammar import Analysis
from pygram.caching import cached_property
from pygram.errors import Doubt, Position
from pygram.grammar.features import CONSTANTS, NO_SLASH
from pygram.spelling import listed, nearest
from pygram.terms import (
    Atom,
    Indicator,
    Term,
    Var,
    indicator,
    subterms,
    write_term,
)
from pygram.terms.model import CONS, DICT
from pygram.terms.pasted import NAMED_FEATURES
from pygram.terms.structures import features_in
from pygram.terms.unify import unifiable
from pygram.translate.read_back import rules_of_bup

_MOST_VALUES = 12
"""A place with more values than this holds words or data, and not a feature."""
_MOST_SLIPS = 10
"""More dead values than this are no slips: the rules were written for a larger lexicon."""
_MOST_HEADS, _LARGEST_LEXICON = 200, 10_000
"""How many heads are compared with one call, and how many of one name are looked at singly."""


def dead_constants(analysis: Analysis, starts: Iterable[Indicator]) -> list[Doubt]:
    """What `check` says of the constants that can never match, below the nonterminals `starts`.

    `analysis/domains.py` works out the values that heads can give at each place, and those that
    calls can want there. A constant in a call is dead if no head gives it, and one in a head if no
    call wants it.
    """
    model = analysis.model
    if not model.program and not any(arity for _, arity in model.rules_for):
        return []
    if (plain := rules_of_bup(model)) and plain.start:
        analysis, starts = Analysis(plain), [indicator(plain.start)]
    search = _DeadConstantSearch(analysis, Domains(analysis, starts))
    # A slip in a call leaves rules unused. The calls come first, so that those are not blamed too.
    found = []
    for doubt in search.in_calls():
        found.append(doubt)
        if len(search.dead_values) > _MOST_SLIPS:
            return []
    found += search.in_heads()
    about_dicts = [doubt for doubt in found if doubt.message.endswith(NAMED_FEATURES)]
    return [doubt for doubt in dict.fromkeys(found) if doubt not in about_dicts[1:]]


def _label_text(label: Label) -> str:
    name, arity = label
    if name == DICT and isinstance(arity, tuple):
        return f"{{{', '.join(map(str, arity))}}}"
    if not isinstance(name, str):
        return write_term(name)  # type: ignore[arg-type]
    if features_in(name):
        return name.partition("{")[0] + "{…}"
    if name in (CONS, "[]"):
        return "[…]" if arity else "[]"
    return f"{Atom(name)}({','.join('_' * arity)})" if arity else str(Atom(name))  # type: ignore[operator]


def _has_dict(labels: Iterable[Label]) -> bool:
    return any(name == DICT for name, _ in labels)


class _DeadConstantSearch:
    """Looks through the calls and the heads of one grammar, and words what it finds."""

    def __init__(self, analysis: Analysis, domains: Domains) -> None:
        self._model, self._domains = analysis.model, domains
        self._is_fcfg = analysis.model.syntax == "fcfg"
        self.dead_values: set[Label] = set()
        """The values that calls ask for, and that no head has."""
        self._ways = [way for ways in domains.ways.values() for way in ways]

    def in_calls(self) -> Iterator[Doubt]:
        """The calls that no head can match, and the variables that no value can satisfy."""
        for way in self._ways:
            for use in way.calls:
                if use.symbol:
                    yield from self._in_call(way, use.symbol, use.term)
            if len(way.calls) > 1:
                yield from self._in_variables(way)

    def _constants(self, term: Term) -> Iterator[tuple[Path, Term]]:
        for path, part in places_in(term):
            if not isinstance(part, Var) and not (self._is_fcfg and part == NO_SLASH):
                yield path, part

    def _in_call(self, way: Way, symbol: Symbol, call: Term) -> Iterator[Doubt]:
        """The first constant of `call` that no head has, or else a combination that none has."""
        constants = list(self._constants(call))
        for path, part in constants:
            given = self._domains.given(symbol, path)
            if not given or (label := label_of(part)) in given:
                continue
            self._domains.excused.update(id(each) for each in subterms(call))
            hint = self._likely_cure(symbol, call, path, label, given, is_head=False)
            hint = hint or f"it can be {listed(map(_label_text, given))}"
            cause = f"{self._no_rule(symbol)} can match {self._shown(symbol, path, label)}"
            self.dead_values.add(label)
            yield Doubt(self._position(way, call, part), f"{cause}; {hint}")
            return
        heads = self._domains.ways.get(symbol, ())
        if self._is_fcfg or len(constants) < 2 or len(heads) > _MOST_HEADS:
            return
        if self._domains.is_closed(symbol) and not any(unifiable(call, w.head.term) for w in heads):
            self._domains.excused.update(id(each) for each in subterms(call))
            cause = f"{self._no_rule(symbol)} can match {write_term(call)}"
            yield Doubt(way.position.of(call), f"{cause}; none has these arguments together")

    def _in_variables(self, way: Way) -> Iterator[Doubt]:
        """A variable that joins two places with no value in common, as when two are swapped."""
        for variable, places in way.occurrences.items():
            uses = [(use, path) for use, path in places if use is not way.head and use.symbol]
            if len(uses) < 2:
                continue
            known = [(u, p, d) for u, p in uses if (d := self._domains.allowed_by(u, p))]
            if common(domain for _, _, domain in known) != frozenset():
                continue
            self._domains.excused.update(id(t) for use, _ in uses for t in subterms(use.term))
            sides = [
                f"{listed(map(_label_text, domain))} in {self._place(use.symbol, path)} of "
                f"{self._name(use.symbol)}"
                for use, path, domain in known
                if use.symbol
            ]
            name = f"?{variable.name.lower()}" if self._is_fcfg else variable.name
            cause = f"{name} can never match: it is {', but '.join(sides)}"
            hint = "is a value misspelled, or are two arguments swapped?"
            if all(_has_dict(domain) for _, _, domain in known):
                hint = NAMED_FEATURES
            yield Doubt(way.position.of(known[-1][0].term), f"{cause}; {hint}")
            return

    def in_heads(self) -> Iterator[Doubt]:
        """The constants in heads that no call can match.

        A lexicon may have forms that no rule needs yet, so only a likely slip is a problem.
        """
        for symbol, ways in list(self._domains.ways.items()):
            if (
                symbol is None
                or len(ways) > _LARGEST_LEXICON
                or not self._domains.is_closed(symbol)
            ):
                continue
            unwanted = list(islice(self._unwanted(symbol, ways), _MOST_SLIPS + 1))
            for way, path, part in unwanted if len(unwanted) <= _MOST_SLIPS else ():
                wanted, head = self._domains.wanted(symbol, path), way.head.term
                assert wanted is not None
                label = label_of(part)
                hint = self._likely_cure(symbol, head, path, label, wanted, is_head=True)
                is_feature = len(symbol) == 2 and len(wanted) <= _MOST_VALUES
                if hint or is_feature and self._counts[label] == 1:
                    shown = self._shown(symbol, path, label)
                    cause = f"no use of {self._name(symbol)} can match {shown}"
                    message = f"{cause}; {hint or f'it can be {listed(map(_label_text, wanted))}'}"
                    yield Doubt(self._position(way, head, part), message, is_problem=bool(hint))

    def _unwanted(self, symbol: Symbol, ways: list[Way]) -> Iterator[tuple[Way, Path, Term]]:
        """The first head with each constant that no call accepts, and one constant to a head."""
        seen: set[tuple[Path, Label]] = set()
        for way in ways:
            for path, part in self._constants(way.head.term):
                wanted = self._domains.wanted(symbol, path)
                if wanted and (label := label_of(part)) not in wanted:
                    if (path, label) not in seen:
                        seen.add((path, label))
                        yield way, path, part
                    break

    def _likely_cure(
        self,
        symbol: Symbol,
        term: Term,
        path: Path,
        label: Label,
        possible: frozenset[Label],
        is_head: bool,
    ) -> str:
        """What was probably meant, where `label` at `path` is none of those that are `possible`."""
        if _has_dict([label]) and _has_dict(possible):
            return NAMED_FEATURES
        structures = [each for each in possible if features_in(str(each[0]))]
        if _has_dict([label]) and structures:
            return f"write its tag, as in {listed(map(_label_text, structures))}"
        if is_head and len(possible) > _MOST_VALUES:
            return ""
        if other := self._swapped_with(symbol, term, path, label, possible, is_head):
            return f"it fits {self._place(symbol, other)}; are they swapped?"
        if is_head:  # Of two spellings that miss each other, the rarer is the slip.
            possible = frozenset(p for p in possible if self._counts[p] >= self._counts[label])
        if meant := nearest(_label_text(label), map(_label_text, possible)):
            return f"did you mean {meant}?"
        return ""

    def _swapped_with(
        self,
        symbol: Symbol,
        term: Term,
        path: Path,
        label: Label,
        possible: frozenset[Label],
        is_head: bool,
    ) -> Path | None:
        """A place beside `path` where `label` belongs, and whose own value fits at `path`."""
        name, _ = label
        if name in CONSTANTS:  # Every flag has these values.
            return None
        for other, part in places_in(term):
            if other == path or other[:-1] != path[:-1]:
                continue
            if not isinstance(part, Var) and label_of(part) not in possible:
                continue
            fitting = self._domains.given(symbol, other)
            if is_head:  # Its own value is among those given, so the other heads must show it.
                fitting = frozenset(
                    label_of(each)
                    for way in self._domains.ways[symbol][:_MOST_HEADS]
                    for place, each in self._constants(way.head.term)
                    if place == other and way.head.term is not term
                ) | (self._domains.wanted(symbol, other) or frozenset())
            if fitting and label in fitting:
                return other
        return None

    @cached_property
    def _counts(self) -> Counter[Label]:
        uses = (use for way in self._ways for use in (way.head, *way.calls))
        return Counter(label_of(part) for use in uses for _, part in self._constants(use.term))

    def _name(self, symbol: Symbol) -> str:
        if len(symbol) == 2:
            return self._model.show(symbol)
        _, name, arity = symbol
        return f"{name}/{arity}"

    def _no_rule(self, symbol: Symbol) -> str:
        return f"no {'rule' if len(symbol) == 2 else 'clause'} for {self._name(symbol)}"

    def _place(self, symbol: Symbol, path: Path) -> str:
        """The name of a place, as in `argument 2 of agr`, or in a feature grammar `AGR.NUM`."""
        if self._is_fcfg and self._model.features:
            steps = [(str(name), number) for (name, _), number in path]
            return self._model.features.path(steps)
        if features := [
            own[number] for (name, _), number in path if (own := features_in(str(name)))
        ]:
            return ".".join(features)
        (name, _), number = path[-1]
        if len(path) > 1 and name in (CONS, DICT, ":", "=", "-"):
            _, outermost = path[0]
            return f"argument {outermost + 1}"
        return f"argument {number + 1}" + (f" of {name}(…)" if len(path) > 1 else "")

    def _shown(self, symbol: Symbol, path: Path, label: Label) -> str:
        place = self._place(symbol, path)
        if self._is_fcfg:
            return f"{place}={_label_text(label)}"
        return f"{'the dict ' if _has_dict([label]) else ''}{_label_text(label)} in {place}"

    def _position(self, way: Way, whole: Term, part: Term) -> Position:
        position = way.position.of(whole)
        if self._is_fcfg and isinstance(part, Atom):  # Its atoms are shared, and have no place.
            written = re.compile(rf"=\s*['\"]?({re.escape(part.name)})\b")
            if found := written.search(position.line_text, position.column - 1):
                return position.source.at(position.offset - position.column + 1 + found.start(1))
        return position.of(part)
