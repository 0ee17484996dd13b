"""Decides whether a grammar reads words or characters, by its terminals and their tests.

A constant terminal speaks for itself. A variable one is followed: into the goals of its rule, down
into the facts and clauses that those call, and up into the rules that call its own. In

    number(N) --> digits(Ds), {number_codes(N, Ds)}.    digits([D|Ds]) --> [D], ...

`D` is an item of the list that `number_codes/2` takes, and so is a character's code.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from pygram.analysis.builtins import COMPARISONS
from pygram.analysis.grammar import Analysis
from pygram.analysis.purity import BASICS
from pygram.caching import cached_property
from pygram.grammar.calls import CONNECTIVES, META, clause_parts, is_terminals, map_body
from pygram.grammar.modules import Library, Predicate, unqualified
from pygram.grammar.productions import Goal, Procedure, Production, Word
from pygram.graphs import reachable
from pygram.terms import (
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    String,
    Term,
    Var,
    arguments,
    indicator,
    is_functor,
    split_list,
    subterms,
)


class Sign(Enum):
    """What a terminal, or a test of one, shows its token to be."""

    WORD = auto()
    LETTER = auto()
    """An atom of one character, which may be a word too."""
    CHAR = auto()
    CODE = auto()
    SPELLED_CHAR = auto()
    SPELLED_CODE = auto()
    """A spelled character is one that the grammar writes out, or takes through a library."""


class Verdict(NamedTuple):
    """How a grammar's input is to be split, and the evidence as a clause about the grammar."""

    reads_characters: bool
    takes_codes: bool
    reason: str
    is_certain: bool = True
    """False if only tests speak for characters, so that the tokens may yet be typed as words."""


_TOKEN, _LIST = 0, 1
"""Whether a variable holds the token itself, or a list that has it."""
_TESTS = {
    **{(name, 0, _TOKEN): Sign.CHAR for name in ("char_type", "char_code")},
    **{(name, 0, _TOKEN): Sign.CODE for name in ("code_type", "is_digit", "is_alpha", "is_space")},
    **{(name, 0, _TOKEN): Sign.CODE for name in ("is_alnum", "is_lower", "is_upper", "is_csym")},
    ("char_code", 1, _TOKEN): Sign.CODE,
    **{(f"{kind}_codes", 1, _LIST): Sign.CODE for kind in ("atom", "number", "string")},
    **{(f"{kind}_chars", 1, _LIST): Sign.CHAR for kind in ("atom", "number", "string")},
    ("name", 1, _LIST): Sign.CODE,
    **{(name, 0, _TOKEN): Sign.WORD for name in ("atom_codes", "atom_chars", "sub_atom", "name")},
    ("atom_concat", 2, _TOKEN): Sign.WORD,
}
"""What a built-in shows of a token, by its name, the argument's place, and _TOKEN or _LIST."""
_CODE_RANGES = ({48, 57}, {47, 58}, {65, 90}, {64, 91}, {97, 122}, {96, 123})
"""The bounds of the digits and the letters, inclusive and exclusive."""
_EQUALITIES = {("=", 2), ("==", 2), ("\\=", 2), ("\\==", 2), ("dif", 2)}


class _Clause(NamedTuple):
    """A rule or a clause: what it defines, its arguments, and what it calls with theirs."""

    predicate: Predicate
    parameters: tuple[Term, ...]
    calls: list[tuple[Predicate | Library | None, CallableTerm]]
    text: str
    """The line on which a rule begins, which shows how its numbers were written."""


def _goals(goal: Term) -> Iterator[CallableTerm]:
    pending = [goal]
    while pending:
        term = unqualified(pending.pop(), "")[0]
        if isinstance(term, Compound) and (
            term.name in CONNECTIVES or term.name in ("\\+", "once")
        ):
            pending += term.args
        elif isinstance(term, Atom | Compound):
            yield term


def _depth_in(argument: Term, variable: Var, level: int) -> int | None:
    """Whether `argument` is the token (_TOKEN), a list with it (_LIST), or neither (None).

    `level` says which of the two `variable` is.
    """
    if argument is variable:
        return level
    items, tail = split_list(argument)
    holds = any(item is variable for item in items) if level == _TOKEN else tail is variable
    return _LIST if holds else None


class _Evidence:
    """Collects signs by following a terminal's variable through the program, with a worklist.

    Each variable and each argument of a predicate is visited once. A token that was followed down
    into a clause is not followed up again (`may_go_up`), since that clause's other callers pass it
    other things.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._main = analysis, analysis.model.modules.main
        self.signs: dict[Sign, str] = {}
        """Each sign that was seen, with the words for its first instance."""
        self._pending: list[tuple[_Clause, Var, int, bool]] = []
        self._seen: set[object] = set()

    def note(self, sign: Sign, what: str) -> None:
        self.signs.setdefault(sign, what)

    def note_constant(self, value: Term, where: str) -> None:
        if isinstance(value, Atom) and len(value.name) == 1:
            self.note(Sign.LETTER, f"{where} {value}")
        elif isinstance(value, Atom | String) and not is_terminals(value):
            self.note(Sign.WORD, f"{where} {value}")

    def clause_of(self, production: Production) -> _Clause:
        calls: list[tuple[Predicate | Library | None, CallableTerm]] = []
        for item in production.items:
            if isinstance(item, Goal):
                calls += [(self._analysis.program.target(goal), goal) for goal in _goals(item.term)]
            elif not isinstance(item, Word) and isinstance(item.term, Compound):
                calls.append(((self._main, item.term.name, len(item.term.args) + 2), item.term))
        name, arity = production.symbol
        text = production.rule.position.line_text
        return _Clause((self._main, name, arity + 2), arguments(production.head), calls, text)

    @cached_property
    def _rules(self) -> list[_Clause]:
        return [self.clause_of(production) for production in self._analysis.outline.productions]

    def _clauses_of(self, predicate: Predicate) -> Iterator[_Clause]:
        program = self._analysis.program
        if (predicate[1], predicate[2] - 2) in self._analysis.model.rules_for:
            yield from (rule for rule in self._rules if rule.predicate == predicate)
        for head, body, extra in map(clause_parts, program.clauses.get(predicate, ())):
            if head is not None and not extra:
                goals = () if body is None else _goals(body)
                calls = [(program.target(goal, predicate[0]), goal) for goal in goals]
                yield _Clause(predicate, arguments(head), calls, "")

    def follow(self, clause: _Clause, variable: Var) -> None:
        """Note all that the token in `variable` is compared with or given to."""
        self._pending.append((clause, variable, _TOKEN, True))
        while self._pending and Sign.WORD not in self.signs:
            clause, variable, level, may_go_up = self._pending.pop()
            if self._is_new(variable, level, may_go_up):
                self._follow_into_calls(clause, variable, level, may_go_up)
                if may_go_up:
                    self._follow_into_callers(clause, variable, level)

    def _is_new(self, *key: object) -> bool:
        """Whether `key` is seen for the first time. From now on it has been."""
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    def _follow_unified(self, clause: _Clause, value: Term, level: int, may_go_up: bool) -> None:
        """Note or follow `value`, which is unified with the token or with a list that has it."""
        if isinstance(value, Var):
            self._pending.append((clause, value, level, may_go_up))
        elif level == _TOKEN:
            self.note_constant(value, "a terminal is compared with")
            if type(value) is int and "0'" in clause.text:
                self.note(Sign.CODE, "a terminal is compared with a character's code")
        elif is_terminals(value):
            items, tail = split_list(value)
            if items and all(type(item) is int for item in items) and "`" in clause.text:
                self.note(Sign.CODE, "a terminal is looked up in a list of codes")
            for item in items:
                self._follow_unified(clause, item, _TOKEN, may_go_up)
            if isinstance(tail, Var):
                self._pending.append((clause, tail, _LIST, may_go_up))

    def _follow_into_callers(self, clause: _Clause, variable: Var, level: int) -> None:
        for place, parameter in enumerate(clause.parameters):
            depth = _depth_in(parameter, variable, level)
            if depth is not None and self._is_new("up", clause.predicate, place, depth):
                for caller in self._rules:
                    for target, call in caller.calls:
                        if target == clause.predicate and place < len(arguments(call)):
                            self._follow_unified(caller, arguments(call)[place], depth, True)

    def _follow_into_calls(
        self, clause: _Clause, variable: Var, level: int, may_go_up: bool
    ) -> None:
        for target, call in clause.calls:
            for place, argument in enumerate(arguments(call)):
                if (depth := _depth_in(argument, variable, level)) is None:
                    continue
                if isinstance(target, tuple) and not isinstance(target, Library):
                    self._follow_into_callee(target, place, depth)
                else:
                    self._follow_into_builtin(clause, call, place, depth, may_go_up)
        if level == _TOKEN and _is_compared_with_codes(variable, clause):
            self.note(Sign.CODE, "a terminal is compared with the codes of characters")

    def _follow_into_callee(self, predicate: Predicate, place: int, level: int) -> None:
        if self._is_new("down", predicate, place, level):
            for callee in self._clauses_of(predicate):
                if place < len(callee.parameters):
                    self._follow_unified(callee, callee.parameters[place], level, False)
                if Sign.WORD in self.signs:  # That settles it, and a lexicon may be very long.
                    return

    def _follow_into_builtin(
        self, clause: _Clause, call: CallableTerm, place: int, level: int, may_go_up: bool
    ) -> None:
        args, key = arguments(call), indicator(call)
        if sign := _TESTS.get((call.name, place, level)):
            self.note(sign, f"a terminal is given to {call.name}/{len(args)}")
        elif key in _EQUALITIES:
            self._follow_unified(clause, args[1 - place], level, may_go_up)
        elif key in (("member", 2), ("memberchk", 2)) and (place, level) == (0, _TOKEN):
            self._follow_unified(clause, args[1], _LIST, may_go_up)


def _is_compared_with_codes(variable: Var, clause: _Clause) -> bool:
    """Whether arithmetic sets `variable` against characters' codes, as `C >= 0'a` does."""
    bounds: set[Term] = set()
    for _, call in clause.calls:
        key = indicator(call)
        if key in COMPARISONS or key in {("between", 3), ("is", 2)}:
            parts = list(subterms(call))
            if any(part is variable for part in parts):
                bounds.update(part for part in parts if type(part) is int)
    return any(pair <= bounds for pair in _CODE_RANGES) or bool(bounds) and "0'" in clause.text


def _has_string_body(body: Term) -> bool:
    """Whether a string stands in a body, or is handed to a nonterminal that takes one."""
    found = []

    def look(part: Term) -> Term:
        kinds = META.get((part.name, len(part.args) + 2), "") if isinstance(part, Compound) else ""
        bodies = [arg for arg, kind in zip(arguments(part), kinds, strict=False) if kind == "/"]
        found.append(isinstance(part, String) or any(map(_has_string_body, bodies)))
        return part

    map_body(body, look)
    return any(found)


def _note_procedures(
    evidence: _Evidence,
    analysis: Analysis,
    start: CallableTerm | None,
    productions: list[Production],
) -> None:
    """Note the characters that are spelled in what only plain Prolog runs."""
    bodies = [item.term for p in productions for item in p.items if isinstance(item, Procedure)]
    if start is not None and indicator(start) in analysis.model.external:
        bodies.append(start)
    predicates, builtins = analysis.purity.reach((body, True) for body in bodies)
    clauses = [clause for each in predicates for clause in analysis.program.clauses.get(each, ())]
    rules = [clause.args[1] for clause in clauses if is_functor(clause, "-->", 2)]
    if BASICS in builtins:
        evidence.note(Sign.SPELLED_CODE, "it uses library(dcg/basics)")
    if any(map(_has_string_body, [*bodies, *rules])):
        evidence.note(Sign.SPELLED_CODE, "it has a string among its terminals")
    takes_bodies = any(isinstance(unqualified(body, "")[0], Var) for body in bodies)
    if takes_bodies or any(name in ("phrase", "sequence", "optional") for name, _ in builtins):
        calls = [item.term for p in productions for item in p.items if not isinstance(item, Goal)]
        lookups = (
            analysis.purity.reach([(start, True)]).predicates & analysis.program.facts
            if start
            else ()
        )
        calls += [fact for each in lookups for fact in analysis.program.clauses[each]]
        if any(
            isinstance(part, String) for call in [*calls, start or 0] for part in subterms(call)
        ):
            evidence.note(Sign.SPELLED_CODE, "it hands a string down as a body")


def _note_rules(evidence: _Evidence, productions: list[Production]) -> None:
    """Note what the constant terminals show."""
    for production in productions:
        for word in (item.term for item in production.items if type(item) is Word):
            if production.rule.has_characters and type(word) is int:
                evidence.note(Sign.SPELLED_CODE, "it has a string among its terminals")
            elif production.rule.has_characters and isinstance(word, Atom) and len(word.name) == 1:
                evidence.note(Sign.SPELLED_CHAR, "it has a string among its terminals")
            elif Sign.WORD not in evidence.signs or Sign.LETTER not in evidence.signs:
                evidence.note_constant(word, "it has the terminal")


def _note_variables(evidence: _Evidence, productions: list[Production]) -> None:
    """Note what the tests of the variable terminals show."""
    for production in productions:
        for item in production.items:
            if type(item) is Word and isinstance(item.term, Var):
                evidence.follow(evidence.clause_of(production), item.term)


def _named_below(analysis: Analysis, terms: list[Term]) -> list[Indicator]:
    """The nonterminals whose names `terms` lead to, as calls or as data that may be called."""
    clauses: dict[str, list[Term]] = defaultdict(list)
    for (_, name, _), defining in analysis.program.clauses.items():
        clauses[name] += defining
    for production in analysis.outline.productions:
        clauses[production.symbol[0]] += [i.term for i in production.items if type(i) is not Word]
    names: set[str] = set()
    while terms:
        found = {p.name for t in terms for p in subterms(t) if isinstance(p, Atom | Compound)}
        terms = [clause for name in found - names for clause in clauses.get(name, ())]
        names |= found
    return [symbol for symbol in analysis.model.rules_for if symbol[0] in names]


def _productions_below(analysis: Analysis, start: CallableTerm | None) -> list[Production]:
    """The productions that read the input from `start`.

    Rules that only a goal runs are left out, since they may read the letters of one word.
    """
    productions, calls = analysis.outline.productions, analysis.outline.calls
    if start is None:
        return list(productions)
    symbols = reachable(calls, [indicator(start)])
    own = (p for p in productions if p.symbol in symbols)
    bodies = [item.term for p in own for item in p.items if type(item) is Procedure]
    if indicator(start) in analysis.model.external or analysis.purity.takes_closures(start):
        bodies.append(start)
    if bodies:
        symbols = reachable(calls, [*symbols, *_named_below(analysis, [start, *bodies])])
    return [p for p in productions if p.symbol in symbols]


def words_or_characters(analysis: Analysis, start: CallableTerm | None) -> Verdict:
    """What the rules below `start` read; with no start, what all the rules do.

    The evidence is gathered cheapest first, and one terminal that is a word outweighs all the rest.
    """
    evidence, productions = _Evidence(analysis), _productions_below(analysis, start)
    signs, model = evidence.signs, analysis.model
    _note_rules(evidence, productions)
    if Sign.WORD in signs:
        return Verdict(False, Sign.SPELLED_CODE in signs, signs[Sign.WORD])
    _note_procedures(evidence, analysis, start, productions)
    if Sign.SPELLED_CODE in signs and (Sign.LETTER not in signs or model.tokenizer == "chars"):
        return Verdict(True, True, signs[Sign.SPELLED_CODE])
    if Sign.SPELLED_CHAR in signs:
        return Verdict(True, False, signs[Sign.SPELLED_CHAR])
    _note_variables(evidence, productions)
    if Sign.WORD in signs:
        return Verdict(False, False, signs[Sign.WORD])
    return _verdict_by_weak_signs(signs, analysis, start, productions)


def _verdict_by_weak_signs(
    signs: dict[Sign, str],
    analysis: Analysis,
    start: CallableTerm | None,
    productions: list[Production],
) -> Verdict:
    """The verdict where no terminal is a word, and no spelled character settles the matter."""
    model = analysis.model
    has_numbers = any(type(i.term) is int for p in productions for i in p.items)
    takes_codes = Sign.LETTER not in signs and (has_numbers or Sign.CODE in signs)
    if Sign.SPELLED_CODE in signs:
        return Verdict(False, True, signs[Sign.LETTER])
    if model.quotes_mean_characters:
        return Verdict(True, False, "its flag double_quotes is chars", Sign.LETTER not in signs)
    if start is not None and Sign.LETTER not in signs:
        whole = words_or_characters(analysis, None)  # One rule of a lexer may show nothing itself.
        if whole.reads_characters and whole.is_certain:
            return whole
    if reason := signs.get(Sign.CODE) or signs.get(Sign.CHAR):
        return Verdict(True, takes_codes, reason, is_certain=False)
    if Sign.LETTER not in signs and Library("dcg_basics") in model.modules.imports.values():
        return Verdict(True, True, "it loads library(dcg/basics)")
    return Verdict(False, takes_codes, "nothing in it points to characters")
