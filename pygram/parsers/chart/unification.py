"""Compiles a plan for prolog/chart.pl, and reads back the forest that it finds."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

from pygram.analysis.builtins import Effect
from pygram.analysis.filters import ANYTHING, EVERY_SYMBOL, Lookahead
from pygram.analysis.plan import Plan
from pygram.engine.program import PrologResource, written_goal
from pygram.errors import PrologError
from pygram.forest.derivations import Solution
from pygram.forest.packed import Node, read_forest
from pygram.forest.replay import item_variables, read_steps
from pygram.grammar.productions import Call, Goal, Item, Production, Word
from pygram.runtime.prolog_grammar import EndlessCycleError
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import (
    NIL,
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    Term,
    arguments,
    is_functor,
    make,
    make_list,
    split_list,
)
from pygram.text.lattice import Edge
from pygram.timing import NO_LIMIT, Deadline

_BOOLEANS = {True: Atom("true"), False: Atom("false")}
_spare_names: list[Atom] = []
"""Prolog never frees the functors that are named after a plan, so names are used again."""


class Allowed(NamedTuple):
    """The only nonterminals that may begin at a position, and the only ones that may end there."""

    starting: set[Indicator]
    ending: set[Indicator]


class Filled(NamedTuple):
    """What a chart has found."""

    root: Node
    stats: dict[str, int]
    lapses: set[str]
    """What was passed over in goals that were run leniently: `raised`, `cut_short` or both."""


class UnificationChart:
    """A plan's productions, compiled for the chart in Prolog.

    `called` holds the nonterminals that are expanded for each call, and not found bottom-up.
    """

    def __init__(
        self, compiled: CompiledGrammar, plan: Plan, called: Collection[Indicator]
    ) -> None:
        self._module = compiled.module
        self._plan = plan
        self._called = called
        self._backbone = plan.chart_backbone
        self._fine = fine = plan.refinement
        self.filters = fine.filters
        self.symbols = {symbol: number for number, symbol in enumerate(fine.kinds_of, 1)}
        self._resource = PrologResource("plan", "pygram_chart_compiler:free_plan", _spare_names)
        self._left_corners = fine.predictions(called)
        if plan.has_procedures:
            self._module.compile_rules()
        self._compile()

    def _compile(self) -> None:
        """Send the productions to Prolog, under the name of this chart's resource.

        The text is written with a random name and kept in pieces, so that a later chart can join
        them with its own.
        """
        plan, key = self._plan, frozenset(self._called)
        pieces = plan.written.get(key)
        if pieces is None:
            self._name = f"plan_{os.urandom(8).hex()}"
            compiled = make_list(map(self._production, range(len(plan.for_chart)), plan.for_chart))
            goal = written_goal("pygram_chart_compiler:compile_plan", Atom(self._name), compiled)
            pieces = goal.split(self._name)
            if self._backbone.is_plain:  # A goal's site is a number that only this module knows.
                plan.written[key] = pieces
        self._name = self._resource.name.name
        self._module.program.prepare(self._name.join(pieces))

    def category(self, term: CallableTerm, symbol: Indicator) -> Term:
        """A nonterminal with its deciding arguments alone."""
        args = arguments(term)
        name = f"{self._name}_{self.symbols[symbol]}"
        return make(name, *(args[place] for place in sorted(self._plan.deciding.get(symbol, ()))))

    def _production(self, number: int, production: Production) -> Term:
        fine = self._fine.productions[number]
        pairs = zip(production.items, fine.items, strict=True)
        return make(
            "production",
            number,
            self.symbols[production.symbol],
            self.filters.numbers[fine.symbol],
            self.category(production.head, production.symbol),
            make_list(self._item(item, kind, number, production) for item, kind in pairs),
            Atom("called" if production.symbol in self._called else "bottom_up"),
            _BOOLEANS[bool(self._backbone.on_cycle(production))],
        )

    def _item(self, item: Item, fine: Item, number: int, production: Production) -> Term:
        if isinstance(item, Word):
            return make("word", item.term)
        if isinstance(item, Call):
            recursion = self._recursion(item, number, production)
            return self._call(item, self.filters.number_of(fine), recursion)
        if isinstance(item, Goal):
            site = self._module.site(production.position_of(item))
            goal = self._module.goal(item.term)
            may_not_end = self._plan.analysis.effects_of(production, item) & Effect.MAY_NOT_END
            return make("goal", site, goal, item_variables(item), _BOOLEANS[bool(may_not_end)])
        body = self._module.runnable(item.term, production.rule)
        return make("procedure", body, item_variables(item))

    def _call(self, call: Call, kind: int, recursion: Term) -> Term:
        category = self.category(call.term, call.symbol)
        if call.symbol in self._called:
            return make("call", kind, category, recursion)
        return make("symbol", self.symbols[call.symbol], kind, self._left_corners[kind], category)

    def _recursion(self, call: Call, number: int, production: Production) -> Term:
        """How `call` is left-recursive: `none`, `left(LoopSize)` or `cyclic(Production)`."""
        loops = self._backbone.left_recursive
        loop = loops.get(production.symbol) if call.symbol in self._called else None
        if loop is None or loop is not loops.get(call.symbol):
            return Atom("none")
        if any(symbol in self._backbone.cyclic for symbol in loop):
            return make("cyclic", number)
        return make("left", len(loop))

    def parse(
        self, task: Task, curtailed: Term, allowed: list[Allowed] | None, goal_limits: Term
    ) -> Filled:
        """Fill the chart for the task's input.

        `goal_limits` is as limit_goals/1 takes it, in prolog/chart_goals.pl.
        """
        # A procedure reads a list, so it sees one path at a time.
        lattices = task.lattice.one_path_each() if self._plan.has_procedures else [task.lattice]
        root: Node = []
        stats, lapses = Counter[str](), set[str]()
        for path_number, lattice in enumerate(lattices):
            edges = make_list(map(_edge_term, range(len(lattice.edges)), lattice.edges))
            lookahead = self.filters.for_lattice(lattice)
            if self._plan.effects & Effect.THROWS:  # It must throw even where no parse follows.
                lookahead = [ANYTHING] * len(lookahead)
            elif allowed:
                lookahead = list(map(self._narrowed, lookahead, allowed))
            setting = self.setting(task, make("limits", curtailed, goal_limits), lookahead, 0)
            found, counts = arguments(
                self.run(task.deadline, "pygram_chart:parse", *setting, edges)
            )
            again = cache(partial(self._procedures_with_heads, task, *setting, edges))
            productions, spelling = self._plan.for_chart, task.lattice.spelling
            own = self.forest(found, lattice.edges, spelling, productions, again)
            if task.lattice.branches and self._plan.has_procedures and not task.is_scored:
                own = self._along_path(own, path_number)
            root += own
            stats.update(_stats(counts))
            lapses.add(str(arguments(counts)[-1]))
        return Filled(root, stats, lapses - {"none"})

    def _along_path(self, root: Node, number: int) -> Node:
        """`root` below a choice of its path through the lattice, so that paths come in turn."""
        symbol = self._plan.roots[0]
        own = self._plan.analysis.top_down_production(symbol)
        choice = replace(own, items=[Call(own.head, symbol)], forks=((0, number),))
        return [[part, choice] if type(part) is list else part for part in root]

    def _procedures_with_heads(self, task: Task, *args: Term) -> list[Term]:
        """Parse again, and give what each procedure matched, in the order of the first run."""
        found = self.run(task.deadline.renewed(), "pygram_chart:parse_with_heads", *args)
        events: list[Term] = []
        read_forest(arguments(found)[0], events.append, self._plan.for_chart)
        return [make("p", *event.args[::2]) for event in events if is_functor(event, "p", 3)]

    def _narrowed(self, ahead: Lookahead, allowed: Allowed) -> Lookahead:
        """`ahead`, less the kinds of the nonterminals that are not allowed or nullable."""
        filters = self.filters
        starts, ends = (
            sum(filters.bits[filters.numbers[k]] for s in symbols for k in self._fine.kinds_of[s])
            | filters.nullable
            for symbols in allowed
        )
        return Lookahead((), ahead.can_start & starts, ahead.can_end & ends)

    def setting(
        self, task: Task, limits: Term, lookahead: list[Lookahead], predicted: int
    ) -> tuple[Term, ...]:
        """The grammar, the start and the positions, as prolog/chart.pl takes them."""
        grammar = make(
            "grammar",
            self._module.name,
            limits,
            self._resource.name,
            len(self.symbols) + 1,
            _BOOLEANS[self._plan.uses_constraints],
        )
        start_kind = self.filters.numbers[self._fine.start]
        start = self._call(Call(task.start, self._plan.roots[0]), start_kind, Atom("none"))
        kinds = (1 << self.filters.size) - 1
        positions = (
            make("at", predicted & kinds, ahead.can_start & kinds, ahead.can_end & kinds, position)
            for position, ahead in enumerate(lookahead)
        )
        return grammar, start, Compound("positions", positions)

    def run(self, deadline: Deadline, predicate: str, *args: Term) -> Term:
        try:
            return self._module.call(predicate, *args, deadline=deadline)
        except EndlessCycleError as error:
            error.position = self._plan.for_chart[int(str(error.culprit))].rule.position
            error.hint = "bound the argument with a goal, or make the rule take a word"
            raise

    @staticmethod
    def forest(
        found: Term,
        edges: Sequence[Edge],
        spelling: dict[Term, str],
        productions: list[Production],
        with_heads: Callable[[], list[Term]] = list,
    ) -> Node:
        """The forest that Prolog has `found`, with its words and goals as Python objects."""
        procedures: list[Term] = []

        def nth_with_heads(number: int) -> Term:
            if len(with_heads()) != len(procedures):
                raise PrologError("the grammar gave other parses when it was run again")
            return with_heads()[number]

        def event(term: Any) -> Edge | Solution:
            if term.name == "w":
                return edges[int(term.args[0])]
            if term.name != "p":
                return Solution(*term.args)
            procedures.append(term.args[0])
            trees = read_steps(term.args[2], spelling)
            with_own_heads = partial(nth_with_heads, len(procedures) - 1)
            return Solution(term.args[0], term.args[1], trees, with_own_heads)

        return read_forest(found, event, productions)


def _edge_term(number: int, edge: Edge) -> Term:
    return make("edge", number, edge.start, edge.end, edge.token)


def _numbers(term: Term) -> list[int]:
    return [number for number in arguments(term) if isinstance(number, int)]


def _stats(counts: Term) -> dict[str, int]:
    return dict(zip(("active_arcs", "constituents"), _numbers(counts), strict=True))


class OpenUnification:
    """A chart that lives on in a Prolog engine of its own between additions."""

    def __init__(
        self, compiled: UnificationChart, task: Task, lookahead: list[Lookahead], filtered: bool
    ) -> None:
        self._compiled = compiled
        self._productions = list(task.plan.for_chart)
        self._edges: list[Edge] = []
        self._engine = PrologResource("chart", "pygram_open_chart:close_chart")
        limits = make("limits", NIL, make("strict", 0))
        setting = compiled.setting(task, limits, lookahead, 0 if filtered else EVERY_SYMBOL)
        compiled.run(task.deadline, "pygram_open_chart:open_chart", self._engine.name, *setting)

    def _ask(self, request: Term, deadline: Deadline = NO_LIMIT) -> Term:
        return self._compiled.run(
            deadline, "pygram_open_chart:ask_chart", self._engine.name, request
        )

    def add(self, edge: Edge, deadline: Deadline) -> None:
        self._edges.append(edge)
        self._ask(_edge_term(len(self._edges) - 1, edge), deadline)

    def add_constituent(self, production: Production, edge: Edge, deadline: Deadline) -> None:
        self._edges.append(edge)
        self._productions.append(production)
        compiled, number = self._compiled, len(self._productions) - 1
        symbol, category = (
            compiled.symbols[production.symbol],
            compiled.category(production.head, production.symbol),
        )
        self._ask(
            make("constituent", symbol, category, number, _edge_term(len(self._edges) - 1, edge)),
            deadline,
        )

    def root(self) -> Node:
        return self._compiled.forest(self._ask(Atom("forest")), self._edges, {}, self._productions)

    def constituents(self) -> Iterator[tuple[Production, int, int]]:
        for number, start, end in map(_numbers, split_list(self._ask(Atom("constituents")))[0]):
            yield self._productions[number], start, end

    def arcs(self) -> Iterator[tuple[Production, int, int, int]]:
        for number, left, start, end in map(_numbers, split_list(self._ask(Atom("arcs")))[0]):
            production = self._productions[number]
            yield production, len(production.items) - left - 1, start, end

    def near_misses(self, rules: Term, deadline: Deadline) -> Term:
        return self._ask(make("near_misses", rules), deadline)

    def stats(self) -> dict[str, int]:
        return _stats(self._ask(Atom("stats")))


def bottom_up_chart(compiled: CompiledGrammar, plan: Plan) -> UnificationChart:
    """The usual chart, which expands for each call only what reads its caller's arguments."""
    return UnificationChart(compiled, plan, plan.readers)


def fully_predictive_chart(compiled: CompiledGrammar, plan: Plan) -> UnificationChart:
    """The chart that makes each call with deciding arguments just as Prolog would make it."""
    return UnificationChart(compiled, plan, {s for s, places in plan.deciding.items() if places})
