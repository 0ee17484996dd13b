"""A plain chart for looking inside a parse: Earley, "An Efficient Context-Free Parsing Algorithm".

It is far slower than the strategies, and reads cuts and negation loosely. In return it keeps what
they discard: what was wanted at each position and, if asked, parses that overlook a few faults.

Column `n` holds the dotted rules that have matched up to position `n`. Each is taken once: it
*predicts* the rules of its next nonterminal, *scans* its next word, or *completes* the rules that
wait for it. A call keeps its results, so that a rule which comes to wait later, as after an empty
phrase, still gets them. A column never holds two states that are variants of each other.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import partial
from typing import Literal, NamedTuple

from pygram.analysis.backbone import Backbone
from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan, blanked
from pygram.caching import cached_property
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production, Word
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import (
    Atom,
    Bindings,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    copy_term,
    indicator,
    is_functor,
    list_items,
    make,
    make_list,
    resolve,
    unifiable,
    unify,
    variables,
    write_term,
)

_BUDGET, _COST_OF_VARIABLE, _COST_OF_GOAL, _DEEPEST_PREDICTION = 500_000, 6, 100, 4
_LONGEST_VALUES, _LEAST_BUDGET, _WORK_A_RULE_A_SPAN = 1000, 10_000, 200
_LEFT_OUT = Atom("…")

Mode = Literal["categories", "predictive", "bottom-up"]
"""Ignore arguments and goals; pass arguments down; or compare them once a phrase is whole."""


class Overlooked(Flag):
    """The kinds of fault that a chart may pass over."""

    CLASHES = auto()
    """Arguments that do not unify."""
    CONDITIONS = auto()
    """Failed goals in rules without terminals, which test phrases."""
    LOOKUPS = auto()
    """Failed goals in rules with terminals, which mostly look up a word."""


class TooMuchWorkError(Exception):
    """The chart ran past its budget."""


def _worth_showing(plan: Plan) -> dict[Indicator, set[int]]:
    """The arguments that decide, and those that only pass on a value which decides below them.

    In `np(G) --> det(G), n(G)`, the gender is worth showing even if no caller of `np` asks for it.
    """
    passed_on: dict[Indicator, set[int]] = {}
    built: dict[Indicator, set[int]] = {}
    for production in plan.for_chart:
        calls = (item.term for item in production.items if type(item) is Call)
        deciding = set(variables(*(plan.deciding_only(call, _LEFT_OUT) for call in calls)))
        for place, value in enumerate(arguments(production.head)):
            if isinstance(value, Compound):
                built.setdefault(production.symbol, set()).add(place)
            elif value in deciding:
                passed_on.setdefault(production.symbol, set()).add(place)
    kept = {symbol: places - built.get(symbol, set()) for symbol, places in passed_on.items()}
    for symbol, places in plan.deciding.items():
        kept.setdefault(symbol, set()).update(places)
    return kept


class Rules:
    """The productions below a start, with the arguments that only build a result left out."""

    def __init__(self, compiled: CompiledGrammar, plan: Plan) -> None:
        self.plan = Plan(compiled.analysis, Backbone(plan.outline), plan.roots, plan.given)
        self.filters = self.plan.filters
        self._kept = _worth_showing(self.plan)
        self.of: dict[Indicator, list[Production]] = {}
        self.variables: dict[Production, list[Var]] = {}
        for production in self.plan.for_chart:
            self.of.setdefault(production.symbol, []).append(self.trimmed(production))

    def trimmed(self, production: Production) -> Production:
        """`production` with `…` for each argument that is not worth showing."""
        trim = partial(blanked, kept=self._kept, blank=_LEFT_OUT)
        items = [Call(trim(i.term), i.symbol) if type(i) is Call else i for i in production.items]
        result = replace(production, head=trim(production.head), items=items)
        used = variables(result.head, *(item.term for item in items))
        self.variables[result] = list(dict.fromkeys(used))
        return result


class Fault(NamedTuple):
    """An item that did not fit the words from `start` to `end`. `found` is None for a goal."""

    production: Production
    item: Item
    wanted: Term
    found: Term | None
    start: int
    end: int


class _Result(NamedTuple):
    """A phrase that a call has given."""

    end: int
    head: Term
    faults: tuple[Fault, ...]


@dataclass(eq=False)
class Wanted:
    """One call at one position: who waits for it, and what it has given."""

    start: int
    waiting: list[State]
    results: dict[object, _Result]


@dataclass(eq=False)
class State:
    """A dotted rule: `production` has matched its items before `dot`, for the call `wanted`."""

    production: Production
    dot: int
    wanted: Wanted
    bindings: Bindings
    faults: tuple[Fault, ...] = ()

    @cached_property
    def next(self) -> Item | None:
        items = self.production.items
        return items[self.dot] if self.dot < len(items) else None

    def value(self, term: Term) -> Term:
        return resolve(term, self.bindings) if self.bindings else term


def shown(term: Term) -> str:
    """`term` with its variables numbered, so that variants read alike."""
    names: dict[Var, str] = {}
    return write_term(term, name_of=lambda var: names.setdefault(var, f"_{len(names) + 1}"))


class Difference(NamedTuple):
    """Two parts that clash. `path` has the place of the argument at each level down to them."""

    wanted: Term
    found: Term
    path: tuple[int, ...]


def differences(wanted: Term, found: Term, path: tuple[int, ...] = ()) -> list[Difference]:
    """The innermost parts that clash."""
    if unifiable(wanted, found):
        return []
    inner = []
    if isinstance(wanted, Compound) and is_functor(found, *indicator(wanted)):
        for place, pair in enumerate(zip(wanted.args, found.args, strict=True)):
            inner += differences(*pair, (*path, place))
    return inner or [Difference(wanted, found, path)]


def _restricted(term: Term, depth: int) -> Term:
    """Shieber's restriction, which keeps a growing argument from making endless predictions."""
    if not isinstance(term, Compound):
        return term
    return make(term.name, *(_restricted(a, depth - 1) for a in term.args)) if depth else Var()


class Earley:
    """A chart that overlooks up to `faults` faults of the given `kinds`."""

    def __init__(
        self, task: Task, mode: Mode, faults: int = 0, kinds: Overlooked = Overlooked.CLASHES
    ) -> None:
        self.rules = task.prepared(Rules)
        self._task, self._mode, self._allowed, self._kinds = task, mode, faults, kinds
        size = len(self.rules.plan.for_chart) * (task.lattice.length + 1) ** 2
        self._work_left = min(_BUDGET, _LEAST_BUDGET + _WORK_A_RULE_A_SPAN * size)
        self._solved: dict[str, list[Term] | None] = {}
        lattice = task.lattice
        self._lookahead = self.rules.filters.for_lattice(lattice)
        self.columns: list[list[State]] = [[] for _ in range(lattice.length + 1)]
        self._seen: set[object] = set()
        self._calls: dict[object, Wanted] = {}
        self._leaving: list[list[tuple[Term, int]]] = [[] for _ in self.columns]
        for edge in lattice.edges:
            self._leaving[edge.start].append((edge.token, edge.end))
        symbol, first = indicator(task.start), self.rules.plan.for_chart[0].rule
        self.top = self.rules.trimmed(
            Production(Atom(""), ("", 0), [Call(task.start, symbol)], first)
        )
        self._whole = Wanted(0, [], {})
        self._hopeless: list[list[State]] = [[] for _ in self.columns]
        """Predictions that the next word rules out. They matter only where the parse stops."""
        self._add(0, State(self.top, 0, self._whole, {}))
        for position in range(len(self.columns)):
            self._fill_column(position, 0)
        del self.rules.variables[self.top]

    @property
    def parses(self) -> list[tuple[Fault, ...]]:
        """The faults of each kind of whole parse."""
        results = self._whole.results.values()
        return [result.faults for result in results if result.end == len(self.columns) - 1]

    def ends_at(self, position: int) -> bool:
        """Whether the words up to `position` are a whole sentence."""
        return any(result.end == position for result in self._whole.results.values())

    def finished(self) -> Iterator[tuple[Production, int, int]]:
        """Each rule that has matched, with its start and its end."""
        for end, states in enumerate(self.columns):
            done = (s for s in states if s.next is None and s.production is not self.top)
            yield from ((state.production, state.wanted.start, end) for state in done)

    @cached_property
    def furthest(self) -> int:
        """The last position reached by a word that its goals accept."""
        columns = enumerate(self.columns)
        return max(n for n, states in columns if any(type(s.next) is not Goal for s in states))

    def wanting_words(self) -> list[State]:
        """The states at `furthest` that wait for a word."""
        position = self.furthest
        done, self._lookahead = len(self.columns[position]), []
        for state in self._hopeless[position]:
            self._add(position, state)
        self._fill_column(position, done)
        return [s for s in self.columns[position] if isinstance(s.next, Word | Procedure)]

    def solve(self, goal: Term) -> list[Term] | None:
        """The solutions of a goal; None if it cannot be run here."""
        key = shown(goal)
        if key not in self._solved:
            is_safe = not self._task.analysis.purity.effects(goal) & Effect.UNKNOWN
            self._solved[key] = self._ask("solutions", goal) if is_safe else None
        return self._solved[key]

    def _ask(self, predicate: str, *args: Term) -> list[Term] | None:
        self._spend(_COST_OF_GOAL)
        module, deadline = self._task.compiled.module, self._task.deadline
        return list_items(
            module.call(f"pygram_workbench:{predicate}", module.name, *args, deadline=deadline)
        )

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise TooMuchWorkError

    def _add(self, position: int, state: State) -> None:
        """Put `state` in a column with fresh variables, unless a variant of it is there."""
        values = ""
        if state.bindings:
            own = self.rules.variables.get(state.production, [])
            whole = copy_term(state.value(make("v", Atom(""), *own)))
            state.bindings = dict(zip(own, arguments(whole)[1:], strict=True))
            values = shown(whole)
            if len(values) > _LONGEST_VALUES:  # Probably a cycle that builds for ever.
                raise TooMuchWorkError
        self._spend(1 + len(values) // 2 + _COST_OF_VARIABLE * len(state.bindings))
        key = (position, state.production, state.dot, state.wanted, len(state.faults), values)
        if key not in self._seen:
            self._seen.add(key)
            self.columns[position].append(state)

    def _fill_column(self, position: int, done: int) -> None:
        """Take each state of a column after the first `done`, with those that this adds."""
        column = self.columns[position]
        while done < len(column):
            self._task.deadline.check()
            state, done = column[done], done + 1
            item = state.next
            if item is None:
                self._complete(state, position)
            elif isinstance(item, Call):
                self._predict(state, item, position)
            elif isinstance(item, Word):
                for token, end in self._leaving[position]:
                    if item.among is None or getattr(token, "name", None) in item.among:
                        self._advance(state, end, item.term, token)
            elif isinstance(item, Goal):
                self._run_goal(state, item, position)
            else:
                for end, term in self._procedure_matches(state, item, position):
                    self._advance(state, end, item.term, term)

    def _advance(self, state: State, end: int, ours: Term, theirs: Term, *faults: Fault) -> bool:
        """Move the dot over an item if `ours` unifies with `theirs`, and say whether it did."""
        bindings, faults = dict(state.bindings), state.faults + faults
        if len(faults) > self._allowed or ours is not theirs and not unify(ours, theirs, bindings):
            return False
        bindings = {} if self._mode == "categories" else bindings
        self._add(end, State(state.production, state.dot + 1, state.wanted, bindings, faults))
        return True

    def _run_goal(self, state: State, item: Goal, position: int) -> None:
        goal = state.value(item.term)
        found = None if self._mode == "categories" else self.solve(goal)
        for solution in [item.term] if found is None else map(copy_term, found):
            self._advance(state, position, item.term, solution)
        has_word = any(isinstance(each, Word) for each in state.production.items)
        kind = Overlooked.LOOKUPS if has_word else Overlooked.CONDITIONS
        if found == [] and kind in self._kinds:
            fault = Fault(state.production, item, goal, None, state.wanted.start, position)
            self._advance(state, position, goal, goal, fault)

    def _procedure_matches(
        self, state: State, item: Procedure, position: int
    ) -> Iterator[tuple[int, Term]]:
        """Each end that a procedure can reach, with its instance; any end if it cannot be run."""
        lattice, found = self._task.lattice, None
        if self._mode != "categories" and not lattice.branches:
            words = make_list(edge.token for edge in lattice.edges[position:])
            self._task.compiled.module.compile_rules()
            found = self._ask("matches", state.value(item.term), words)
        if found is None:
            ends = range(position if item.may_be_empty else position + 1, lattice.length + 1)
            yield from ((end, item.term) for end in ends)
        for term, left in map(arguments, found or ()):
            if isinstance(left, int) and lattice.length - left >= position:
                yield lattice.length - left, term

    def _predict(self, state: State, item: Call, position: int) -> None:
        call: Term | None = None
        if self._mode != "categories" and item.symbol[1]:
            if item.symbol in self.rules.plan.readers:
                call = state.value(item.term)
            elif self._mode == "predictive":
                call = _restricted(state.value(item.term), _DEEPEST_PREDICTION)
        key = (position, item.symbol, call and shown(call))
        if key not in self._calls:
            self._calls[key] = wanted = Wanted(position, [], {})
            for production in self.rules.of.get(item.symbol, ()):
                bindings: Bindings = {}
                if call is None or unify(production.head, copy_term(call), bindings):
                    begun = State(production, 0, wanted, bindings)
                    if self._may_begin(begun.next, position):
                        self._add(position, begun)
                    else:
                        self._hopeless[position].append(begun)
        wanted = self._calls[key]
        wanted.waiting.append(state)
        for result in list(wanted.results.values()):
            self._resume(state, position, *result)

    def _may_begin(self, item: Item | None, position: int) -> bool:
        if not self._lookahead or not isinstance(item, Call | Word):
            return True
        filters, ahead = self.rules.filters, self._lookahead[position]
        if isinstance(item, Call):
            return bool(filters.bits[filters.numbers[item.symbol]] & ahead.can_start)
        return filters.number_of(item) in ahead.terminals

    def _complete(self, state: State, position: int) -> None:
        head = state.value(state.production.head)
        key = (position, len(state.faults), self._mode != "categories" and shown(head))
        if key not in state.wanted.results:
            state.wanted.results[key] = result = _Result(position, head, state.faults)
            for parent in state.wanted.waiting:
                self._resume(parent, state.wanted.start, *result)

    def _resume(
        self, state: State, start: int, end: int, head: Term, faults: tuple[Fault, ...]
    ) -> None:
        """Go on with a waiting `state`, after a phrase for its next item or a clash with one."""
        item = state.next
        assert isinstance(item, Call)
        is_plain = self._mode == "categories" or not item.symbol[1]
        self._spend(1 if is_plain else _COST_OF_VARIABLE * item.symbol[1])
        found = item.term if is_plain else copy_term(head)
        fits = self._advance(state, end, item.term, found, *faults)
        if not fits and Overlooked.CLASHES in self._kinds:
            clash = Fault(state.production, item, state.value(item.term), head, start, end)
            self._advance(state, end, head, head, *faults, clash)
