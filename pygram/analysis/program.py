"""The ordinary Prolog in a grammar: its predicates, and which arguments its goals read and bind."""

from __future__ import annotations

from collections.abc import Iterable

from pygram.analysis import builtins
from pygram.grammar.calls import (
    clause_body,
    clause_parts,
    declared_predicates,
    find_cut,
    predicate_of,
)
from pygram.grammar.model import GrammarModel
from pygram.grammar.modules import LIBRARY_MODULES, Library, Predicate, unqualified
from pygram.terms import (
    Atom,
    Compound,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    list_items,
    variables,
)
from pygram.terms.directives import directive_goals
from pygram.terms.model import CONS
from pygram.terms.swi import is_iso

_MAX_CALL_DEPTH = 30


class Flow:
    """What is known of one clause's variables, as it is followed from left to right.

    This is a groundness and sharing analysis. `ground` never holds too much, and the variables that
    may share with the caller's arguments are never too few.
    """

    def __init__(self, ground: Iterable[Var], handed_down: Iterable[Var]) -> None:
        self.ground = set(ground)
        self._handed_down = set(handed_down)
        self._aliases: list[set[Var]] = []
        self.reads_caller = False
        """Whether the outcome so far can differ when the caller's arguments are withheld."""

    def is_ground(self, *terms: Term) -> bool:
        return self.ground.issuperset(variables(*terms))

    def read(self, *terms: Term) -> None:
        """Pass a goal whose outcome depends on how far `terms` are bound."""
        if not self._handed_down.isdisjoint(set(variables(*terms)) - self.ground):
            self.reads_caller = True

    def bind(self, args: Iterable[Term], grounded: Iterable[bool]) -> None:
        """Pass a call that grounds some of its arguments, and may alias all the others."""
        args = list(args)
        self.ground.update(variables(*(a for a, yes in zip(args, grounded, strict=False) if yes)))
        group = set(variables(*args)) - self.ground
        for other in [other for other in self._aliases if not group.isdisjoint(other)]:
            self._aliases.remove(other)
            group |= other
        self._aliases.append(group)
        if not self._handed_down.isdisjoint(group - self.ground):
            self._handed_down |= group


class Program:
    """A grammar's ordinary Prolog: its clauses by predicate, and its declarations."""

    def __init__(self, model: GrammarModel) -> None:
        self._model = model
        self._main = model.modules.main
        self.clauses: dict[Predicate, list[Term]] = {}
        self.dynamic: set[Predicate] = set()
        self.tabled: set[Predicate] = set()
        self.meta_predicates: set[Predicate] = set()
        self.flags: dict[str, Term] = {}
        with_bodies = set()
        for clause in model.program:
            if clause.fact_of:
                self.clauses.setdefault((clause.module, *clause.fact_of), []).append(clause.term)
            elif predicate := predicate_of(clause):
                self.clauses.setdefault(predicate, []).append(clause.term)
                if clause_body(clause.term) is not None:
                    with_bodies.add(predicate)
            else:
                for goal in directive_goals(clause):
                    self._declare(goal, clause.module)
        self.facts = self.clauses.keys() - with_bodies
        """The predicates whose clauses are all facts."""
        for predicate in self.dynamic:
            self.clauses.setdefault(predicate, [])
        self._summaries: dict[tuple[Predicate, tuple[bool, ...]], tuple[bool, list[bool]]] = {}
        self._columns: dict[tuple[Predicate, int], frozenset[str] | None] = {}
        self._depth = 0

    def _declare(self, goal: Term, module: str) -> None:
        for kind, known in (
            ("dynamic", self.dynamic),
            ("table", self.tabled),
            ("meta_predicate", self.meta_predicates),
        ):
            known.update((module, *each) for each in declared_predicates(goal, kind))
        if is_functor(goal, "set_prolog_flag", 2):
            self.flags[str(goal.args[0])] = goal.args[1]

    def target(self, goal: Term, module: str | None = None) -> Predicate | Library | None:
        """What `goal` calls; None if that is not known until it runs."""
        goal, module = unqualified(goal, module or self._main)
        if not isinstance(goal, Atom | Compound) or is_functor(goal, ":", 2):
            return None
        key = indicator(goal)
        return Library("system") if is_iso(*key) else self._model.modules.resolve(module, *key)

    def word_entries(self) -> list[tuple[Term, ...]]:
        """A network's lexicon: the arguments of each `word/2` and `word/3` clause."""
        found = (self._model.modules.resolve(self._main, "word", arity) for arity in (2, 3))
        own = (self.clauses.get(each, []) for each in found if not isinstance(each, Library))
        heads = (clause_parts(clause)[0] for clauses in own for clause in clauses)
        return [arguments(head) for head in heads if head is not None]

    def is_lookup(self, goal: Term) -> bool:
        """Whether `goal` only consults a table of facts."""
        return self.target(goal) in self.facts

    def listed_values(self, goal: Term, variable: Var) -> frozenset[str] | None:
        """The atoms that a lookup allows for `variable`, if it allows nothing else."""
        table, args = self.target(goal), arguments(unqualified(goal, "")[0])
        if table is None or isinstance(table, Library) or table not in self.facts:
            return None
        if variable not in args or table in self.dynamic:
            return None
        key = table, args.index(variable)
        if key not in self._columns:
            values = [arguments(fact)[key[1]] for fact in self.clauses[table]]
            names = [value.name for value in values if type(value) is Atom]
            self._columns[key] = frozenset(names) if len(names) == len(values) else None
        return self._columns[key]

    def follow(self, goal: Term, flow: Flow, module: str | None = None) -> None:
        """Take `flow` past `goal`."""
        for part in flatten(goal, ","):
            self._follow_one(*unqualified(part, module or self._main), flow)

    def _follow_one(self, goal: Term, module: str, flow: Flow) -> None:
        target = self.target(goal, module)
        if not isinstance(goal, Compound) or target is None:
            flow.read(goal)
            flow.bind([goal], ())
            return
        args = goal.args
        known = tuple(flow.is_ground(arg) for arg in args)
        if is_functor(goal, ";", 2) and not _has_condition(goal):
            before, after = set(flow.ground), []
            for branch in flatten(goal, ";"):
                flow.ground = set(before)
                self.follow(branch, flow, module)
                after.append(flow.ground)
            flow.ground = set.intersection(*after)
            flow.bind(args, ())
        elif indicator(goal) in self._model.functions:
            flow.bind(args, (*known[:-1], all(known[:-1])))
        elif isinstance(target, Library):
            _follow_builtin(goal, target.module in LIBRARY_MODULES, known, flow)
        else:
            reads, grounded = self._summary(target, known)
            if reads:
                flow.read(goal)
            flow.bind(args, grounded)

    def _summary(self, predicate: Predicate, known: tuple[bool, ...]) -> tuple[bool, list[bool]]:
        """Whether a call looks at its arguments not `known`, and which it leaves ground."""
        key = (predicate, known)
        if key in self._summaries:
            return self._summaries[key]
        # This stands for a recursive call, which may not end when given less.
        self._summaries[key] = cautious = (True, list(known))
        is_nonterminal = (predicate[1], predicate[2] - 2) in self._model.rules_for
        if is_nonterminal or predicate in self.tabled or self._depth > _MAX_CALL_DEPTH:
            return cautious
        self._depth += 1
        reads, grounded = False, [each or predicate not in self.dynamic for each in known]
        for clause in self.clauses.get(predicate, ()):
            head, body, extra = clause_parts(clause)
            args = arguments(head or clause)
            if extra or is_functor(clause, "=>", 2):
                reads, grounded = cautious
                break
            if body is None and not variables(clause):
                continue
            given = [arg for arg, is_known in zip(args, known, strict=True) if is_known]
            flow = Flow(variables(*given), variables(*args))
            if body is not None:
                self.follow(body, flow, predicate[0])
                reads = reads or flow.reads_caller or find_cut(body) is not None
            grounded = [
                so_far and flow.is_ground(a) for so_far, a in zip(grounded, args, strict=True)
            ]
        self._depth -= 1
        self._summaries[key] = reads, grounded
        return reads, grounded


def puts_back(clause: Term) -> bool:
    """Whether a clause of a nonterminal builds the list of words that it leaves."""
    head, body, extra = clause_parts(clause)
    if extra or head is None:
        return is_functor(clause, "-->", 2) and is_functor(clause.args[0], ",", 2)
    given, left = arguments(head)[-2:]
    if is_functor(left, CONS, 2):
        return left != given
    goals = () if body is None else flatten(body, ",", ";", "->", "*->")
    sides = (goal.args for goal in goals if is_functor(goal, "=", 2))
    return any(one is left and is_functor(other, CONS, 2) for one, other in sides)


def _follow_builtin(goal: Compound, is_known: bool, known: tuple[bool, ...], flow: Flow) -> None:
    """Take `flow` past a built-in. `known` says which of its arguments are ground."""
    predicate, args = indicator(goal) if is_known else ("", 0), goal.args
    if predicate == ("=", 2):
        flow.bind(args, known[::-1])
        return
    if predicate == ("dif", 2) or (predicate == ("member", 2) and _is_open_list(args[1])):
        flow.bind(args, ())
        return
    modes = builtins.GROUNDING.get(predicate, ())
    has_inputs = any(all(known[place] for place in inputs) for inputs in modes)
    if not (has_inputs and predicate in builtins.RELATIONS):
        flow.read(args[1] if predicate == ("is", 2) else goal)
    is_checked = predicate in builtins.TYPE_TESTS | builtins.COMPARISONS or predicate == ("is", 2)
    flow.bind(args, [has_inputs or is_checked] * len(args))


def _is_open_list(term: Term) -> bool:
    return list_items(term) is not None and bool(variables(term))


def _has_condition(disjunction: Term) -> bool:
    branches = flatten(disjunction, ";")
    return any(is_functor(b, "->", 2) or is_functor(b, "*->", 2) for b in branches)
