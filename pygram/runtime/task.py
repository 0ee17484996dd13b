"""What a strategy is given: a grammar made ready for one kind of query, and one input."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from pygram.analysis.grammar import Analysis
from pygram.analysis.plan import Plan, plan_for
from pygram.errors import Position, PrologError
from pygram.forest.chart_answers import PackedAnswers
from pygram.forest.packed import Node
from pygram.forest.parse import numbered
from pygram.grammar.model import GrammarModel
from pygram.runtime.prolog_grammar import EndlessCycleError, PrologGrammar, SkippedGoalError
from pygram.runtime.state import StateUse
from pygram.terms import (
    CallableTerm,
    Term,
    Var,
    arguments,
    copy_term,
    indicator,
    variables,
    write_canonical,
)
from pygram.text.lattice import Lattice
from pygram.threads import fork_safe_lock
from pygram.timing import Deadline, without_collector

_MAX_PLANS, _MAX_REMEMBERED_GOALS = 32, 2_000
Built = TypeVar("Built")


class Query(NamedTuple):
    """What all the tasks with one start have in common."""

    plan: Plan
    built: dict[Any, Any]
    start: CallableTerm
    written_start: str
    pattern: CallableTerm
    """The start as it was written, before any of its variables were given values."""


class CompiledGrammar:
    """Keeps what the strategies build from one grammar."""

    def __init__(self, analysis: Analysis, parent: CompiledGrammar | None = None) -> None:
        """With `parent`, the grammar only adds rules to the parent's, and shares its module."""
        self._parent = parent and weakref.proxy(parent)
        self.analysis = analysis
        self._state: StateUse = parent._state if parent else StateUse(analysis)
        self._module: PrologGrammar | None = None
        self._plans: dict[Any, tuple[Plan, dict[Any, Any]]] = {}
        self._lock = fork_safe_lock()
        self.built: dict[Any, Any] = {}
        self.functions: object = None
        """Its Python predicates, which Prolog can call for as long as any forest holds them."""

    @property
    def module(self) -> PrologGrammar:
        """The grammar in SWI-Prolog, which starts when this is first asked for."""
        if self._parent:
            return self._parent.module  # type: ignore[no-any-return]
        if self._module is None:
            with self._lock:
                self._module = self._module or PrologGrammar(self.analysis, self._state)
        return self._module

    @property
    def runs_one_parse_at_a_time(self) -> bool:
        """Whether threads take turns at the grammar, and no Python predicate lets another in."""
        return self._state.parsing_changes and not self.functions

    def query(self, start: CallableTerm) -> Query:
        """The query for a start. Starts that bind the same arguments share one plan."""
        uses = variables(start)
        args = enumerate(arguments(start))
        given = tuple(p for p, arg in args if not isinstance(arg, Var) or uses.count(arg) > 1)
        symbol = indicator(start)
        with self._lock:
            calling = start if symbol[1] and self.analysis.purity.takes_closures(start) else None
            key = (symbol, given, calling and write_canonical(calling))
            if key not in self._plans:
                if calling or symbol in self.analysis.model.external:
                    self._state.note_start(start)
                if len(self._plans) >= _MAX_PLANS:
                    del self._plans[next(iter(self._plans))]
                plan = plan_for(self.analysis, [symbol], {symbol: set(given)}, calling)
                self._plans[key] = plan, {}
            return Query(*self._plans[key], start, write_canonical(start), start)

    def task(self, start: CallableTerm, lattice: Lattice, deadline: Deadline) -> Task:
        """The task of parsing `lattice` from `start`. Planning is not charged to `deadline`."""
        with deadline.paused():
            return Task(self, *self.query(start), lattice, deadline)

    def plans(self) -> dict[Any, Plan]:
        return {key: plan for key, (plan, _) in self._plans.items()}

    def adopt(self, plans: dict[Any, Plan]) -> None:
        """Take over plans that `plans` gave, as when a grammar is read from the cache."""
        self._plans |= {key: (plan, {}) for key, plan in plans.items()}

    def build_once(self, built: dict[Any, Any], builder: Callable[..., Built], *args: Any) -> Built:
        """`builder(*args)`, which is kept in `built` with the builder itself as its key."""
        with self._lock, without_collector():
            if builder not in built:
                built[builder] = builder(*args)
        result: Built = built[builder]
        return result


@dataclass
class Task:
    """One input to parse from one start, within a time limit. It begins as a Query does."""

    compiled: CompiledGrammar
    plan: Plan
    _built: dict[Any, Any]
    start: CallableTerm
    written_start: str
    pattern: CallableTerm
    lattice: Lattice
    deadline: Deadline
    wants_first: bool = False
    """Whether only the first parse is wanted. The answers may then lack any of the others."""
    most_solutions: int = 0
    """If not 0, a chart gives up on a goal that has more."""

    @property
    def analysis(self) -> Analysis:
        return self.plan.analysis

    @property
    def grammar(self) -> GrammarModel:
        return self.plan.analysis.model

    def prepared(self, builder: Callable[[CompiledGrammar, Plan], Built]) -> Built:
        """What `builder` makes of the plan; it is made once, outside the time limit."""
        return self._cached_in(self._built, builder, self.compiled, self.plan)

    def derived(self, builder: Callable[..., Built], *prepared: object) -> Built:
        """What `builder` makes, once, of something already prepared."""
        return self._cached_in(self._built, builder, *prepared)

    def prepared_for_grammar(self, builder: Callable[[CompiledGrammar, Plan], Built]) -> Built:
        """What `builder` makes, once for all the grammar's starts, outside the time limit."""
        return self._cached_in(self.compiled.built, builder, self.compiled, self.plan)

    def _cached_in(
        self, built: dict[Any, Any], builder: Callable[..., Built], *args: object
    ) -> Built:
        if builder in built:
            result: Built = built[builder]
            return result
        with self.deadline.paused():
            return self.compiled.build_once(built, builder, *args)

    def may_table_hide(self, error: Exception) -> bool:
        """Whether Prolog may never meet `error`, as a table ends a ground call at one answer."""
        return type(error) is PrologError and not self.grammar.tabled.isdisjoint(self.plan.symbols)

    def may_first_come_before(self, error: Exception) -> bool:
        """Whether one parse is wanted, and Prolog's own search may find it before `error`."""
        return self.wants_first and isinstance(
            error, PrologError | SkippedGoalError | EndlessCycleError
        )

    def renewed(self) -> Task:
        """This task with its whole time limit again, for reading parses later."""
        return replace(self, deadline=self.deadline.renewed())

    def answers(self, root: Node, stats: Callable[[], dict[str, int]]) -> PackedAnswers:
        """The parses in the packed forest below `root`."""
        rescore = self._with_attachments if self._ranks_attachments else None
        return PackedAnswers(
            root,
            self.start,
            self.is_scored,
            stats,
            self._solve,
            self.grammar,
            self.lattice,
            rescore,
        )

    @property
    def _ranks_attachments(self) -> bool:
        return self.grammar.ranks_by_dependencies and hasattr(self.lattice, "readings")

    def _with_attachments(self, root: Node) -> Node:
        """The forest below `root`, scored by the Korean dependency model."""
        from pygram.dependency.arcs import arc_scores
        from pygram.forest.attachments import with_attachments
        from pygram.korean.words import MorphemeLattice, as_sentence

        assert isinstance(self.lattice, MorphemeLattice)
        words = [readings[0] for readings in self.lattice.readings]
        return with_attachments(root, [w.start for w in words], arc_scores(as_sentence(words)))

    def _solve(self, goal: Term, position: Position) -> Term:
        """Run a goal that a chart put off. Answers are remembered, as parses share phrases."""
        module, key = self.compiled.module, numbered(goal)
        solved = self._built.setdefault(Task._solve, {})
        if (found := solved.get(key)) is None:
            found = module.call("pygram_topdown:solved", module.name, module.site(position), goal)
            if len(solved) > _MAX_REMEMBERED_GOALS:
                solved.clear()
            solved[key] = found
        return copy_term(found)

    @property
    def is_scored(self) -> bool:
        return self.grammar.has_weights or self.lattice.has_scores or self._ranks_attachments
