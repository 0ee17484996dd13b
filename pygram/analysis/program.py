"""What the ordinary Prolog in a grammar does: what it calls, reads, binds and changes."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from pygram.grammar.calls import calls_in, clause_parts, declared_predicates, find_cut
from pygram.grammar.model import GrammarModel
from pygram.graphs import reachable, reverse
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
    variables,
)
from pygram.terms.directives import directive_goals

CHANGES_STATE = frozenset(
    {"assert", "asserta", "assertz", "retract", "retractall", "abolish", "recorda", "recordz"}
    | {"erase", "flag", "set_flag", "gensym", "b_setval", "nb_setval", "setarg", "nb_setarg"}
)
_CONSTRAINTS = frozenset({"dif", "freeze", "when", "put_attr", "in", "ins", "{}", "sat"})
_MAX_CALL_DEPTH = 30

# Built-ins that act as plain relations, and bind all their arguments, once any one of these
# sets of arguments is known.
_KNOWN_INPUTS: dict[Indicator, list[tuple[int, ...]]] = {
    ("is", 2): [(1,)],
    ("between", 3): [(0, 1)],
    ("plus", 3): [(0, 1), (0, 2), (1, 2)],
    ("atom_concat", 3): [(0, 1), (2,)],
    ("append", 3): [(0, 1), (2,)],
    ("sub_atom", 5): [(0,)],
    ("member", 2): [(1,)],
    ("select", 3): [(1,)],
    ("nth0", 3): [(1,)],
    ("nth1", 3): [(1,)],
    ("atomic_list_concat", 3): [(0, 1)],
    **{
        (name, 2): [(0,), (1,)] for name in ("succ", "atom_chars", "atom_codes", "char_code", "=..")
    },
    **{(name, 2): [(1,)] for name in ("number_codes", "number_chars")},
    **{
        (name, 2): [(0,)]
        for name in ("atom_length", "atom_number", "downcase_atom", "upcase_atom", "length")
        + ("reverse", "last", "sort", "msort", "sum_list", "atomic_list_concat")
    },
}
_TESTS_OF_GROUND_TERMS = frozenset(
    {(name, 2) for name in ("<", ">", "=<", ">=", "=:=", "=\\=")}
    | {(name, 1) for name in ("integer", "number", "float", "atom", "atomic", "ground")}
)
_PURE = frozenset(
    {*_KNOWN_INPUTS, *_TESTS_OF_GROUND_TERMS, ("!", 0), ("true", 0), ("fail", 0), ("findall", 3)}
    | {(name, 1) for name in ("\\+", "once", "var", "nonvar", "compound", "is_list")}
    | {(name, 2) for name in ("=", "\\=", "==", "\\==", "memberchk", "char_type", "code_type")}
)


class Flow:
    """Follows one clause left to right: which variables are surely ground, and which may hold
    something from the caller."""

    def __init__(self, ground: Iterable[Var], handed_down: Iterable[Var]) -> None:
        self.ground = set(ground)
        self._handed_down = set(handed_down)
        self._aliases: list[set[Var]] = []
        self.reads_caller = False
        """Whether the outcome so far can differ when the caller's arguments are withheld."""

    def is_ground(self, *terms: Term) -> bool:
        return self.ground.issuperset(variables(*terms))

    def read(self, *terms: Term) -> None:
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
    def __init__(self, model: GrammarModel) -> None:
        self._model = model
        self.clauses: dict[Indicator, list[Term]] = {}
        self.dynamic: set[Indicator] = set()
        for clause in model.program:
            head, _, extra = clause_parts(clause.term)
            if isinstance(head, Atom | Compound):
                predicate = (head.name, len(arguments(head)) + extra)
                self.clauses.setdefault(predicate, []).append(clause.term)
            for goal in directive_goals(clause):
                self.dynamic.update(declared_predicates(goal, "dynamic", "thread_local", "table"))
        self._summaries: dict[tuple[Indicator, tuple[bool, ...]], tuple[bool, list[bool]]] = {}
        self._columns: dict[tuple[Indicator, int], frozenset[str] | None] = {}
        self._depth = 0

    @staticmethod
    def called_by(term: Term, *, is_body: bool = False) -> list[Indicator]:
        """The predicates called; `("call", -1)` stands for one that is not known until run."""
        return [
            ("call", -1) if isinstance(call, Var) else (call.name, len(arguments(call)) + extra)
            for call, extra in calls_in(term, is_body=is_body)
        ]

    @cached_property
    def call_graph(self) -> dict[Indicator, list[Indicator]]:
        graph: dict[Indicator, list[Indicator]] = {}
        for predicate, clauses in self.clauses.items():
            graph[predicate] = [
                called
                for _, body, extra in map(clause_parts, clauses)
                if body is not None
                for called in self.called_by(body, is_body=bool(extra))
            ]
        return graph

    @cached_property
    def _state_changers(self) -> set[Indicator]:
        callers = reverse(self.call_graph)
        changers = [p for p in callers if p[0] in CHANGES_STATE and p not in self.clauses]
        return set(reachable(callers, changers))

    def changes_state(self, predicate: Indicator) -> bool:
        if predicate in self.clauses:
            return predicate in self._state_changers
        return predicate[0] in CHANGES_STATE and predicate[1] > 0

    def is_pure(self, predicate: Indicator) -> bool:
        """Whether a call, apart from what it calls in turn, has no side effect and cannot wait."""
        if predicate in self.clauses or predicate in self.dynamic:
            return predicate not in self.dynamic
        return predicate in _PURE

    def is_constraint(self, predicate: Indicator) -> bool:
        name = predicate[0]
        return predicate not in self.clauses and (name in _CONSTRAINTS or name.startswith("#"))

    def word_entries(self) -> list[tuple[Term, ...]]:
        """A network's lexicon: the arguments of each `word/2` and `word/3` clause."""
        clauses = (clause for arity in (2, 3) for clause in self.clauses.get(("word", arity), ()))
        heads = (clause_parts(clause)[0] for clause in clauses)
        return [arguments(head) for head in heads if head is not None]

    def is_lookup(self, goal: Term) -> bool:
        """Whether `goal` only consults a table of facts."""
        return isinstance(goal, Atom | Compound) and indicator(goal) in self._fact_tables

    def listed_values(self, goal: Term, variable: Var) -> frozenset[str] | None:
        """The atoms that a lookup allows for `variable`, if it allows nothing else."""
        if not (isinstance(goal, Compound) and self.is_lookup(goal) and variable in goal.args):
            return None
        key = indicator(goal), goal.args.index(variable)
        if key not in self._columns:
            values = [arguments(fact)[key[1]] for fact in self.clauses[key[0]]]
            names = [value.name for value in values if type(value) is Atom]
            is_closed = len(names) == len(values) and key[0] not in self.dynamic
            self._columns[key] = frozenset(names) if is_closed else None
        return self._columns[key]

    @cached_property
    def _fact_tables(self) -> set[Indicator]:
        return {
            predicate
            for predicate, clauses in self.clauses.items()
            if all(clause_parts(clause)[1] is None for clause in clauses)
        }

    def follow(self, goal: Term, flow: Flow) -> None:
        """Take `flow` past `goal`."""
        for part in flatten(goal, ","):
            self._follow_one(part, flow)

    def _follow_one(self, goal: Term, flow: Flow) -> None:
        if not isinstance(goal, Compound):
            flow.read(goal)
            return
        predicate, args = indicator(goal), goal.args
        known = tuple(flow.is_ground(arg) for arg in args)
        if predicate == ("=", 2):
            flow.bind(args, known[::-1])
        elif predicate == ("dif", 2) or (predicate == ("member", 2) and _is_open_list(args[1])):
            flow.bind(args, ())
        elif predicate == (";", 2) and not _has_condition(goal):
            before, after = set(flow.ground), []
            for branch in flatten(goal, ";"):
                flow.ground = set(before)
                self.follow(branch, flow)
                after.append(flow.ground)
            flow.ground = set.intersection(*after)
            flow.bind(args, ())
        elif predicate in self.clauses:
            reads, grounded = self._summary(predicate, known)
            if reads:
                flow.read(goal)
            flow.bind(args, grounded)
        else:
            options = _KNOWN_INPUTS.get(predicate, [])
            if not any(all(known[place] for place in inputs) for inputs in options):
                flow.read(args[1] if predicate == ("is", 2) else goal)
                options = []
            grounds = bool(options) or predicate in _TESTS_OF_GROUND_TERMS or goal.name == "is"
            flow.bind(args, [grounds] * len(args))

    def _summary(self, predicate: Indicator, known: tuple[bool, ...]) -> tuple[bool, list[bool]]:
        """Whether a call looks at its arguments not `known`, and which it leaves ground."""
        key = (predicate, known)
        if key in self._summaries:
            return self._summaries[key]
        # This stands for a recursive call, which may not end when given less.
        self._summaries[key] = cautious = (True, list(known))
        if self._depth > _MAX_CALL_DEPTH:
            return cautious
        self._depth += 1
        reads, grounded = False, [predicate not in self.dynamic] * len(known)
        for clause in self.clauses[predicate]:
            head, body, extra = clause_parts(clause)
            if extra or is_functor(clause, "=>", 2):
                reads, grounded = cautious
                break
            args = arguments(head or clause)
            given = [arg for arg, is_known in zip(args, known, strict=True) if is_known]
            flow = Flow(variables(*given), variables(*args))
            if body is not None:
                self.follow(body, flow)
                reads = reads or flow.reads_caller or find_cut(body) is not None
            grounded = [
                so_far and flow.is_ground(a) for so_far, a in zip(grounded, args, strict=True)
            ]
        self._depth -= 1
        self._summaries[key] = reads, grounded
        return reads, grounded


def _is_open_list(term: Term) -> bool:
    return list_items(term) is not None and bool(variables(term))


def _has_condition(disjunction: Term) -> bool:
    branches = flatten(disjunction, ";")
    return any(is_functor(b, "->", 2) or is_functor(b, "*->", 2) for b in branches)
