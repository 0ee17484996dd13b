"""Compiles a plan for prolog/chart.pl, and reads back the forest that it finds."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from pygram.engine.module import EndlessCycleError, Owned
from pygram.forest.packed import Node, read_forest
from pygram.forest.replay import Solution, item_variables, read_trees
from pygram.grammar.analysis import Plan
from pygram.grammar.backbone import Backbone
from pygram.grammar.graphs import gather
from pygram.grammar.productions import Call, Goal, Item, Production, Word
from pygram.parsers.chart.filters import Filters
from pygram.parsers.task import Task, Workshop
from pygram.terms import Atom, Callable, Compound, Indicator, Term, arguments, make, make_list
from pygram.text.lattice import Edge, Lattice

_BOOLEANS = {True: Atom("true"), False: Atom("false")}


class UnificationChart:
    """`called` holds the nonterminals that are expanded for each call, and not found bottom-up."""

    def __init__(self, workshop: Workshop, plan: Plan, called: Container[Indicator]) -> None:
        self._module = workshop.module
        self._plan = plan
        self._called = called
        self._backbone = Backbone(plan.for_chart)
        self._filters = filters = Filters(self._backbone, plan.roots[0])
        self._owned = Owned("plan", "pygram_chart:free_plan")
        first_calls: dict[int, list[int]] = {number: [] for number in filters.numbers.values()}
        for production in plan.for_chart:
            for item in production.items[:1]:
                if isinstance(item, Call) and item.symbol not in called:
                    first_calls[filters.numbers[production.symbol]].append(filters.number_of(item))
        self._left_corners = gather(first_calls, dict(enumerate(filters.bits)))
        if plan.has_procedures:
            self._module.compile_rules()
        compiled = make_list(map(self._production, range(len(plan.for_chart)), plan.for_chart))
        self._module.call("pygram_chart:compile_plan", self._owned.name, compiled)

    def _category(self, term: Callable, symbol: Indicator) -> Term:
        """A nonterminal with its deciding arguments alone."""
        args = arguments(term)
        name = f"{self._owned.name.name}_{self._filters.numbers[symbol]}"
        return make(name, *(args[place] for place in sorted(self._plan.deciding.get(symbol, ()))))

    def _production(self, number: int, production: Production) -> Term:
        return make(
            "production",
            number,
            self._filters.numbers[production.symbol],
            self._category(production.head, production.symbol),
            make_list(self._item(item, number, production) for item in production.items),
            Atom("called" if production.symbol in self._called else "bottom_up"),
            _BOOLEANS[bool(self._backbone.on_cycle(production))],
        )

    def _item(self, item: Item, number: int, production: Production) -> Term:
        if isinstance(item, Word):
            return make("word", item.term)
        if isinstance(item, Call):
            return self._call(item, self._recursion(item, number, production))
        if isinstance(item, Goal):
            site = self._module.site(production.position_of(item))
            return make("goal", site, item.term, item_variables(item))
        body = self._module.runnable(item.term, production.rule)
        return make("procedure", body, item_variables(item))

    def _call(self, call: Call, recursion: Term) -> Term:
        number, category = (
            self._filters.numbers[call.symbol],
            self._category(call.term, call.symbol),
        )
        if call.symbol in self._called:
            return make("call", number, category, recursion)
        return make("symbol", number, self._left_corners[number], category)

    def _recursion(self, call: Call, number: int, production: Production) -> Term:
        loops = self._backbone.left_recursive
        loop = loops.get(production.symbol) if call.symbol in self._called else None
        if loop is None or loop is not loops.get(call.symbol):
            return Atom("none")
        if any(symbol in self._backbone.cyclic for symbol in loop):
            return make("cyclic", number)
        return make("left", len(loop))

    def parse(self, task: Task, curtail: bool) -> Node:
        # A procedure reads a list, so it sees one path at a time.
        lattices = task.lattice.one_path_each() if self._plan.has_procedures else [task.lattice]
        roots = (self._parse(task, lattice, curtail) for lattice in lattices)
        return [alternative for root in roots for alternative in root]

    def _parse(self, task: Task, lattice: Lattice, curtail: bool) -> Node:
        grammar = make(
            "grammar",
            self._module.name,
            Atom("curtail" if curtail else "raise"),
            self._owned.name,
            self._filters.size,
            _BOOLEANS[self._plan.analysis.uses_constraints],
        )
        start = self._call(Call(task.start, self._plan.roots[0]), Atom("none"))
        edges = (make("edge", n, e.start, e.end, e.token) for n, e in enumerate(lattice.edges))
        positions = (make("at", 0, *ahead[1:]) for ahead in self._filters.for_lattice(lattice))
        words = make("input", make_list(edges), Compound("positions", positions))
        try:
            found = self._module.call(
                "pygram_chart:parse", grammar, start, words, deadline=task.deadline
            )
        except EndlessCycleError as error:
            error.position = self._plan.for_chart[int(str(error.culprit))].rule.position
            error.hint = "bound the argument with a goal, or make the rule take a word"
            raise
        return self._forest(found, lattice, task)

    def _forest(self, found: Term, lattice: Lattice, task: Task) -> Node:
        spelling = task.spelling()

        def event(term: Any) -> Edge | Solution:
            if term.name == "w":
                return lattice.edges[int(term.args[0])]
            trees = read_trees(term.args[1], spelling) if term.name == "p" else []
            return Solution(term.args[0], trees)

        return read_forest(found, event, self._plan.for_chart)


def bottom_up_chart(workshop: Workshop, plan: Plan) -> UnificationChart:
    return UnificationChart(workshop, plan, plan.readers)


def fully_predictive_chart(workshop: Workshop, plan: Plan) -> UnificationChart:
    return UnificationChart(workshop, plan, {s for s, places in plan.deciding.items() if places})
