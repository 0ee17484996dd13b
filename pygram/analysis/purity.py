"""What running a goal or a body may do, following every call that it can lead to.

A closure is followed too, where it is handed down as a whole argument: `many(G) --> call(G)` makes
the argument of `many//1` a call at each place that uses it. Any other variable that is called
may do anything.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pygram.analysis import builtins
from pygram.analysis.builtins import Effect
from pygram.analysis.program import Program, puts_back
from pygram.caching import cached_property
from pygram.grammar.calls import CONNECTIVES, META, clause_parts, find_cut, is_cut, is_terminals
from pygram.grammar.model import GrammarModel
from pygram.grammar.modules import Library, Predicate, unqualified
from pygram.graphs import cycles, gather, reachable
from pygram.terms import (
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    String,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    list_items,
    make,
    subterms,
    variables,
)
from pygram.terms.swi import is_iso

_BODY = -1
"""In place of the number of arguments that a call gains: the term is a DCG body."""
BASICS = ("library(dcg/basics)", 0)
"""Stands among the built-ins that are reached, if any of that library is."""
_LONGEST_RANGE = 10_000


class Reach(NamedTuple):
    """All that some goals or bodies can lead to."""

    predicates: set[Predicate]
    """The grammar's own. A nonterminal is among them with its two extra arguments."""
    builtins: set[Indicator]


class _Closure(NamedTuple):
    """An argument that is called, and the module that it is called in; None for the caller's."""

    place: int
    extra: int
    module: str | None


class _Definition(NamedTuple):
    head: Term
    body: Term
    extra: int
    module: str


@dataclass
class _Summary:
    """What one term does itself, apart from the grammar's own predicates that it calls."""

    effects: Effect = Effect.NONE
    own: dict[Predicate, None] = field(default_factory=dict)
    builtins: set[Indicator] = field(default_factory=set)
    closures: set[_Closure] = field(default_factory=set)
    as_goals: set[Predicate] = field(default_factory=set)
    """The nonterminals that are called by something other than a rule's body."""
    unknown: str = ""
    has_unknown_call: bool = False


class Purity:
    """The effects of a grammar's predicates, each the union of all that it can call.

    Each definition is scanned for its own effects and calls, and the effects are then gathered up
    the call graph. Recursion in plain Prolog counts as MAY_NOT_END.
    """

    def __init__(self, model: GrammarModel, program: Program, is_plain: bool) -> None:
        """With `is_plain`, the rules hold only words and each other, and need no look."""
        self._model, self._program, self._modules = model, program, model.modules
        main = model.modules.main
        self._nonterminals = {(main, name, arity + 2) for name, arity in model.rules_for}
        self._definitions: dict[Predicate, list[_Definition]] = {}
        for predicate, clauses in program.clauses.items():
            parts = () if predicate in program.facts else map(clause_parts, clauses)
            self._definitions[predicate] = [
                _Definition(head, body, _BODY if extra else 0, predicate[0])
                for head, body, extra in parts
                if head is not None and body is not None
            ]
        for (name, arity), rules in () if is_plain else model.rules_for.items():
            own = self._definitions.setdefault((main, name, arity + 2), [])
            own += [_Definition(rule.head, rule.body, _BODY, main) for rule in rules]
        self._closures: dict[Predicate, set[_Closure]] = {}
        self._found = self._scan_all()
        self._calls = {predicate: list(found.own) for predicate, found in self._found.items()}
        masks = {p: found.effects | self._own_effects(p) for p, found in self._found.items()}
        for predicate in cycles(self._calls).keys() - self._nonterminals:
            masks[predicate] |= Effect.MAY_NOT_END
        self._effects = gather(self._calls, {p: int(mask) for p, mask in masks.items()})

    def _scan_all(self) -> dict[Predicate, _Summary]:
        """Summarize each predicate, and again whenever one that it calls gains a closure."""
        scanned: dict[Predicate, _Summary] = {}
        pending = list(self._definitions)
        while pending:
            grown = set()
            for predicate in pending:
                scanned[predicate] = found = _Summary()
                for definition in self._definitions[predicate]:
                    self._scan(definition, found)
                if predicate in self._program.meta_predicates:
                    found.closures = {each._replace(module=None) for each in found.closures}
                if found.closures - self._closures.get(predicate, set()):
                    self._closures.setdefault(predicate, set()).update(found.closures)
                    grown.add(predicate)
            pending = [p for p, found in scanned.items() if not grown.isdisjoint(found.own)]
        return scanned

    def _own_effects(self, predicate: Predicate) -> Effect:
        if predicate in self._program.tabled:  # A table with modes takes no bound answer.
            return Effect.VOLATILE | Effect.RAISES
        return Effect.VOLATILE if predicate in self._program.dynamic else Effect.NONE

    def _scan(self, definition: _Definition, found: _Summary) -> None:
        """Add a definition's own effects and calls to `found`.

        Each pending term has the arguments that it gains when called (or _BODY), its module, and
        whether it stands in the definition's own body rather than in an argument of a call.
        """
        parameters = arguments(definition.head)
        pending = [(definition.body, definition.extra, definition.module, True)]
        while pending:
            term, extra, module, is_top = pending.pop()
            term, module = unqualified(term, module)
            if isinstance(term, Var) and term in parameters:
                found.closures.add(_Closure(parameters.index(term), extra, module))
                found.effects |= Effect.RAISES | Effect.MAY_NOT_END
            elif isinstance(term, Var) or is_functor(term, ":", 2):
                self._note_unknown(found, "a call that is not known until it runs")
                found.has_unknown_call = True
            elif not isinstance(term, Atom | Compound):
                found.effects |= Effect.NONE if extra == _BODY else Effect.RAISES
            elif extra <= 0 and term.name in CONNECTIVES and len(arguments(term)) == 2:
                pending += [(part, extra, module, is_top) for part in arguments(term)[::-1]]
            elif extra == _BODY and (is_functor(term, "\\+", 1) or is_functor(term, "{}", 1)):
                pending.append((term.args[0], 0 if term.name == "{}" else _BODY, module, is_top))
            elif extra != _BODY or not (is_terminals(term) or is_cut(term) or term.name == "{}"):
                called = self._call(term, extra, module, is_top, found)
                pending += [(*each, False) for each in called]

    def _call(
        self, call: CallableTerm, extra: int, module: str, is_top: bool, found: _Summary
    ) -> Iterable[tuple[Term, int, str]]:
        """Note one call, and give the arguments that it calls in turn."""
        args, is_nonterminal = arguments(call), extra == _BODY or extra >= 2
        key = (call.name, len(args) + (2 if extra == _BODY else extra))
        if not extra and key in self._model.functions:
            return ()
        target = self._modules.resolve(module, *key)
        if extra == _BODY and (module, *key) in self._nonterminals:
            target = (module, *key)
        elif is_iso(*key):
            target = Library("system")
        if isinstance(target, Library):
            return self._builtin(call, key[1], target, module, is_nonterminal, found)
        found.own[target] = None
        if target in self._nonterminals and not (is_top and extra == _BODY):
            found.as_goals.add(target)
            found.effects |= Effect.MAY_NOT_END  # Its list of words may have no end.
        elif is_nonterminal and target not in self._nonterminals:
            found.effects |= Effect.NONE if self._is_steadfast(target) else Effect.UNSTEADY
            if extra == _BODY and any(map(puts_back, self._program.clauses.get(target, ()))):
                self._note_unknown(found, f"{call.name}//{len(args)}, which puts words back")
        closures = self._closures.get(target, ())
        if any(each.place >= len(args) for each in closures):
            self._note_unknown(found, "a call that is not known until it runs")
            found.has_unknown_call = True
        return [(args[p], more, home or module) for p, more, home in closures if p < len(args)]

    def _builtin(
        self,
        call: CallableTerm,
        arity: int,
        home: Library,
        module: str,
        in_body: bool,
        found: _Summary,
    ) -> Iterable[tuple[Term, int, str]]:
        """Note a built-in's effects, and give each term that it calls, as `_scan` takes them."""
        name, args = call.name, arguments(call)
        found.builtins.add((name, arity))
        if home.module == "dcg_basics":
            found.builtins.add(BASICS)
        effects = builtins.effects_of_builtin(home, name, arity)
        if effects is None and (module, name, arity) in self._model.missing:
            found.effects |= Effect.NONE if in_body else Effect.RAISES | Effect.THROWS
        elif effects is None or not _is_listed_use(call, arity):
            self._note_unknown(found, f"{name}/{arity}, which is not known to be pure")
        else:
            found.effects |= _for_arguments(call, arity, effects)
            if in_body and not builtins.is_steadfast(name, arity):
                found.effects |= Effect.UNSTEADY
        if name == ">>" and len(args) > 1:
            given = len(list_items(flatten(args[0], "/")[-1]) or ())
            return [(args[1], max(0, arity - 2 - given), module)]
        kinds = META.get((name, arity), "")
        if any(kind != "?" for kind in kinds[len(args) :]):
            self._note_unknown(found, "a call that is not known until it runs")
        pairs = zip(args, kinds, strict=False)
        return [
            (a, _BODY if kind == "/" else int(kind), module) for a, kind in pairs if kind != "?"
        ]

    @staticmethod
    def _note_unknown(found: _Summary, what: str) -> None:
        found.effects |= ~Effect.NONE
        found.unknown = found.unknown or what

    def _is_steadfast(self, predicate: Predicate) -> bool:
        """True if no clause looks at its last argument, or cuts once it has matched it."""
        clauses = self._program.clauses.get(predicate, [])
        for clause in clauses:
            head, body, extra = clause_parts(clause)
            if extra or body is None or head is None:
                continue
            last = set(variables(arguments(head)[-1]))
            is_cutting = find_cut(body) is not None and clause is not clauses[-1]
            if is_cutting or not last.isdisjoint(variables(body)):
                return False
        return True

    def _summary_of(self, term: Term, is_body: bool, head: Term | None) -> _Summary:
        found, main = _Summary(), self._modules.main
        self._scan(_Definition(head or Atom(""), term, _BODY if is_body else 0, main), found)
        return found

    def effects(self, term: Term, *, is_body: bool = False, head: Term | None = None) -> Effect:
        """What `term` may do. A closure that it has from `head` is charged to whoever passes it."""
        found = self._summary_of(term, is_body, head)
        for predicate in found.own:
            found.effects |= self._effects.get(predicate, 0)
        return found.effects

    def effects_below(self, nonterminal: Indicator) -> Effect:
        """What a nonterminal may do, apart from any closure that it is given."""
        return Effect(
            self._effects.get((self._modules.main, nonterminal[0], nonterminal[1] + 2), 0)
        )

    def nonterminal_calls(self) -> dict[Indicator, list[Indicator]]:
        """For each nonterminal, those that its rules lead to: directly, as closures or by goals."""
        plain = {p: own for p, own in self._calls.items() if p not in self._nonterminals}
        return {
            (name, arity - 2): [
                (p[1], p[2] - 2)
                for p in reachable(plain, self._calls[module, name, arity])
                if p in self._nonterminals
            ]
            for module, name, arity in self._calls
            if (module, name, arity) in self._nonterminals
        }

    def unknown_in(self, term: Term, *, is_body: bool, head: Term | None) -> str:
        """What is not known about `term`, short of the rules that it leads to; else nothing."""
        first = self._summary_of(term, is_body, head)
        direct = first.own.keys() - (self._nonterminals - first.as_goals)
        below = (self._found[p] for p in reachable(self._calls, direct) if p in self._found)
        return next((each.unknown for each in (first, *below) if each.unknown), "")

    def reach(self, terms: Iterable[tuple[Term, bool]]) -> Reach:
        """What `terms` can lead to. Each comes with True if it is a DCG body, and not a goal."""
        firsts = [self._summary_of(term, is_body, None) for term, is_body in terms]
        reached = set(reachable(self._calls, [p for first in firsts for p in first.own]))
        everything = [*firsts, *(self._found[p] for p in reached if p in self._found)]
        if any(found.has_unknown_call for found in everything):
            reached, everything = set(self._found), [*firsts, *self._found.values()]
        return Reach(reached, {name for found in everything for name in found.builtins})

    def takes_closures(self, nonterminal: CallableTerm) -> bool:
        name, arity = indicator(nonterminal)
        return (self._modules.main, name, arity + 2) in self._closures

    @property
    def calls_data(self) -> bool:
        """Whether some term that is written as data may come to be called."""
        return bool(self._closures) or any(each.has_unknown_call for each in self._found.values())

    @cached_property
    def surely_called(self) -> set[Indicator]:
        """The nonterminals that the rules lead plain Prolog to call by their own names."""
        used = reachable(self._calls, self._nonterminals)
        called = (p for each in used if each in self._found for p in self._found[each].as_goals)
        from_clauses = (
            p for each in used.keys() - self._nonterminals for p in self._calls.get(each, ())
        )
        return {(p[1], p[2] - 2) for p in (*called, *from_clauses) if p in self._nonterminals}

    @property
    def called_as_goals(self) -> set[Predicate]:
        """The nonterminals that plain Prolog may call by their own names, from any start."""
        if self.calls_data:
            return self._nonterminals
        from_clauses = (self._found[p].own for p in self._found.keys() - self._nonterminals)
        called = {p for own in from_clauses for p in own} & self._nonterminals
        return called.union(*(found.as_goals for found in self._found.values()))

    def calls_a_nonterminal(self, symbol: Indicator) -> bool:
        reached = reachable(self._calls, [(self._modules.main, symbol[0], symbol[1] + 2)])
        return not self._nonterminals.isdisjoint(reached)

    @property
    def library_calls(self) -> set[Indicator]:
        return {called for found in self._found.values() for called in found.builtins}


def _is_listed_use(call: CallableTerm, arity: int) -> bool:
    """Whether the arguments of a listed built-in keep it safe: `format/2` must have no `~@`."""
    name, args = call.name, arguments(call)
    if name == "format":
        template = args[arity // 3] if len(args) > arity // 3 else None
        text = template.text if isinstance(template, String) else getattr(template, "name", "~@")
        return isinstance(template, Atom | String) and "@" not in text
    if name in ("freeze", "when"):
        return len(args) == 2 and _is_stable_test(call)
    if name == "is" or (name, arity) in builtins.COMPARISONS:
        return builtins.CHANGING_FUNCTIONS.isdisjoint(
            getattr(t, "name", "") for t in subterms(call)
        )
    return True


def _is_stable_test(delayed: CallableTerm) -> bool:
    """Whether `freeze/2` or `when/2` delays only a test of the values that it waits for.

    A chart may run a delayed goal late or twice, which no other goal allows.
    """
    trigger, goal = arguments(delayed)
    allowed = builtins.COMPARISONS | builtins.TYPE_TESTS - {("ground", 1)}
    if delayed.name == "when":
        if not is_functor(trigger, "ground", 1):
            return False
        allowed = builtins.TESTS
    tests = flatten(goal, ",")
    is_settled = set(variables(goal)) <= set(variables(trigger))
    return is_settled and all(
        isinstance(test, Atom | Compound)
        and (indicator(test) in allowed or _compares_with_constant(test))
        for test in tests
    )


def _compares_with_constant(test: CallableTerm) -> bool:
    is_comparison = indicator(test) in (("==", 2), ("\\==", 2), ("\\=", 2), ("=", 2))
    return is_comparison and not isinstance(arguments(test)[1], Compound | Var)


def _for_arguments(call: CallableTerm, arity: int, effects: Effect) -> Effect:
    """`effects`, less MAY_NOT_END where the list or the range to search is written out."""
    args = arguments(make(call.name, *arguments(call), *[Var()] * (arity - len(arguments(call)))))
    place = builtins.LIST_SEARCHES.get((call.name, arity))
    if call.name in ("member", "memberchk") and arity == 2 and list_items(args[1]) is not None:
        return Effect.NONE
    if place is not None and list_items(args[place]) is not None:
        return Effect.RAISES
    if (call.name, arity) == ("between", 3) and type(args[0]) is type(args[1]) is int:
        return Effect.RAISES if args[1] - args[0] < _LONGEST_RANGE else effects
    return effects
