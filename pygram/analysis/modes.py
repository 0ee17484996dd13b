"""Which way arguments flow: which only build a result, and which a rule needs from its caller.

Each question is a data-flow analysis over the productions, which `_to_fixed_point` solves. In

    s(s(NP, VP)) --> np(N, NP), vp(N, VP).

`N` *decides* what parses, as two calls must agree on it. `NP` and `VP` only build a result.

A *place* is an argument's position, from 0. A symbol is (name, arity), so `symbol[1]` is true of a
nonterminal that has arguments. `variables` lists every occurrence, so a Counter of it counts uses.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from pygram.analysis.program import Flow, Program
from pygram.analysis.shapes import Exits, Shape, Shapes
from pygram.caching import cached_property
from pygram.grammar.modules import LIBRARY_MODULES, Library
from pygram.grammar.productions import Call, Goal, Item, Production, Word
from pygram.terms import Atom, Indicator, Term, Var, arguments, is_functor, variables
from pygram.terms.model import CONS

Places: TypeAlias = dict[Indicator, set[int]]
"""For each nonterminal, some of its argument positions."""


def _to_fixed_point(
    productions: Sequence[Production], examine: Callable[[Production], Iterable[Indicator]]
) -> None:
    """Run a worklist algorithm until nothing changes.

    `examine` updates what is known from one production, and yields the symbols whose facts changed.
    Every production that names one of them is examined again. Facts must change in one direction
    only, so that this ends.
    """
    concerned: dict[Indicator, dict[Production, None]] = {}
    for production in productions:
        calls = (item.symbol for item in production.items if isinstance(item, Call))
        for symbol in (production.symbol, *calls):
            concerned.setdefault(symbol, {})[production] = None
    pending = dict.fromkeys(productions)
    while pending:
        changed = {symbol: None for production in pending for symbol in examine(production)}
        pending = {production: None for symbol in changed for production in concerned[symbol]}


def _with_arguments(productions: Sequence[Production]) -> list[Production]:
    """The productions in which the head or some call has an argument."""
    calling = {p for p in productions for i in p.items if type(i) is Call and i.symbol[1]}
    return [
        production for production in productions if production.symbol[1] or production in calling
    ]


def _variables_at(term: Term, places: Iterable[int]) -> list[Var]:
    args = arguments(term)
    return variables(*(args[place] for place in places))


def _add_places(places: Places, call: Call, found: Iterable[int]) -> bool:
    """Add `found` to the places of the symbol that is called. True if any is new."""
    known = places.setdefault(call.symbol, set())
    before = len(known)
    known.update(found)
    return len(known) > before


def bound_at_call(productions: Sequence[Production], given: Places) -> Places:
    """The arguments that some caller may have bound, starting from those `given` by the query."""
    bound: Places = {symbol: set(places) for symbol, places in given.items()}

    def examine(production: Production) -> Iterable[Indicator]:
        seen = set(_variables_at(production.head, bound.get(production.symbol, ())))
        for item in production.items:
            uses = Counter(variables(item.term))
            if isinstance(item, Call):
                args = enumerate(arguments(item.term))
                found = (p for p, a in args if not isinstance(a, Var) or a in seen or uses[a] > 1)
                if _add_places(bound, item, found):
                    yield item.symbol
            seen.update(uses)

    _to_fixed_point(_with_arguments(productions), examine)
    return bound


def _outputs(item: Item) -> tuple[Term, ...]:
    """The arguments in which a goal may build a term from its others; for `=`, either side.

    This is the list of the goals that can be put off. Each built-in here also has a case in
    `ResultGoals._only_builds`, and in `_run_builder` of forest/replay.py.
    """
    goal = item.term
    if isinstance(item, Goal) and item.is_function:
        return arguments(goal)[-1:]
    if is_functor(goal, "=", 2):
        return goal.args
    if is_functor(goal, "=..", 2) and is_functor(parts := goal.args[1], CONS, 2):
        return goal.args[:1] if type(parts.args[0]) is Atom else ()
    if is_functor(goal, "atom_concat", 3) or is_functor(goal, "atomic_list_concat", 2):
        return goal.args[-1:]
    return ()


def _has_its_inputs(goal: Goal, before: Sequence[Item]) -> bool:
    """Whether `goal` could run later and see no more than the items `before` it have bound."""
    inputs = set(variables(goal.term)) - set(variables(*_outputs(goal)))
    return inputs <= set(variables(*(item.term for item in before)))


def _shapes_on_exit(productions: Sequence[Production]) -> Exits:
    """The shapes that each nonterminal's arguments are sure to have when it succeeds.

    This is a greatest fixed point: every shape is assumed until a rule refutes it. That is sound,
    by induction on the parse.
    """
    exits = {p.symbol: [Shape.ALL] * p.symbol[1] for p in productions}

    def examine(production: Production) -> Iterable[Indicator]:
        shapes, assumed = Shapes(production.items, exits), exits[production.symbol]
        pairs = zip(assumed, arguments(production.head), strict=True)
        exits[production.symbol] = [shape & shapes.of(arg) for shape, arg in pairs]
        if exits[production.symbol] != assumed:
            yield production.symbol

    _to_fixed_point([production for production in productions if production.symbol[1]], examine)
    return exits


class ResultGoals:
    """Finds the goals that a chart may put off until a parse is read."""

    def __init__(self, productions: Sequence[Production], program: Program) -> None:
        self._productions, self._program = productions, program

    @cached_property
    def _exits(self) -> Exits:
        return _shapes_on_exit(self._productions)

    def _only_builds(self, goal: Goal, before: Sequence[Item]) -> bool:
        """Whether `goal`, with its output unbound, is sure to succeed once and not to raise."""
        term = goal.term
        if goal.is_function or is_functor(term, "=", 2):
            return True
        home = self._program.target(term)
        is_builtin = isinstance(home, Library) and home.module in LIBRARY_MODULES
        if not (is_builtin and _has_its_inputs(goal, before)):
            return False
        shapes, args = Shapes(before, self._exits), arguments(term)
        if is_functor(term, "=..", 2):
            return Shape.LIST in shapes.of(args[1])
        if is_functor(term, "atom_concat", 3):
            return Shape.TEXT in shapes.of(args[0]) & shapes.of(args[1])
        if is_functor(term, "atomic_list_concat", 2):
            return Shape.LIST_OF_TEXTS in shapes.of(args[0])
        return False

    def of(self, production: Production, deciding_places: Iterable[int]) -> list[Item]:
        """The goals like `Result = Term` that cannot fail, as nothing else constrains `Result`.

        `Result` may stand in the head, but not at one of its `deciding_places`.
        """
        builders = [
            item
            for place, item in enumerate(production.items)
            if type(item) is Goal
            and _outputs(item)
            and self._only_builds(item, production.items[:place])
        ]
        if not builders:
            return []
        uses = Counter(_variables_at(production.head, deciding_places))
        uses.update(variables(*(item.term for item in production.items)))
        found: list[Item] = []
        # Last first: in `A = f(X), B = g(A)`, only putting off the second leaves `A` with one use.
        for goal in reversed(builders):
            if any(isinstance(output, Var) and uses[output] == 1 for output in _outputs(goal)):
                found.insert(0, goal)
                uses.subtract(variables(goal.term))
        return found


def deciding_arguments(
    productions: Sequence[Production], program: Program, given: Places
) -> Places:
    """The arguments that can decide whether a sentence parses.

    Every other argument only builds a result: each caller passes a fresh variable there, and
    uses it for nothing but its own results. A chart leaves those out, and so packs.

    `given` has the places that the query binds. From there the facts flow down, from a head to its
    calls. A call's argument decides if it is no variable, or if its variable has a second use: at a
    deciding place of the head, or anywhere in the body but in a goal that is put off. As more of a
    head decides, fewer goals can be put off, so the places only grow.
    """
    deciding: Places = {symbol: set(places) for symbol, places in given.items()}
    result_goals = ResultGoals(productions, program)

    def examine(production: Production) -> Iterable[Indicator]:
        calls = [item for item in production.items if isinstance(item, Call) and item.symbol[1]]
        if not calls:
            return
        head_places = deciding.get(production.symbol, ())
        # By id, since two goals that are written alike are equal.
        put_off = set(map(id, result_goals.of(production, head_places)))
        uses = Counter(_variables_at(production.head, head_places))
        uses.update(variables(*(i.term for i in production.items if id(i) not in put_off)))
        for call in calls:
            args = enumerate(arguments(call.term))
            found = (place for place, arg in args if not isinstance(arg, Var) or uses[arg] > 1)
            if _add_places(deciding, call, found):
                yield call.symbol

    _to_fixed_point(_with_arguments(productions), examine)
    return deciding


def _follow(
    production: Production,
    flow: Flow,
    program: Program,
    loose: Places,
    readers: Iterable[Indicator],
) -> Item | None:
    """Take `flow` through the body; give the first item that reads what the caller passed."""
    culprit = None
    for item in production.items:
        if isinstance(item, Word):
            flow.bind([item.term], [True])
        elif isinstance(item, Goal):
            program.follow(item.term, flow)
        elif isinstance(item, Call):
            if item.symbol in readers:
                flow.read(item.term)
            unknown = loose.get(item.symbol, ())
            flow.bind(arguments(item.term), (p not in unknown for p in range(item.symbol[1])))
        else:
            flow.read(item.term)
            flow.bind([item.term], ())
        if flow.reads_caller and culprit is None:
            culprit = item
    return culprit


def loose_on_exit(productions: Sequence[Production], program: Program) -> Places:
    """The arguments that may still hold a variable when a nonterminal succeeds."""
    loose: Places = {}

    def examine(production: Production) -> Iterable[Indicator]:
        flow = Flow((), ())
        _follow(production, flow, program, loose, ())
        args = enumerate(arguments(production.head))
        found = (place for place, arg in args if not flow.is_ground(arg))
        if _add_places(loose, Call(production.head, production.symbol), found):
            yield production.symbol

    _to_fixed_point([production for production in productions if production.symbol[1]], examine)
    return loose


def ground_at_call(productions: Sequence[Production], program: Program, given: Places) -> Places:
    """The arguments to which every caller gives a ground value, if a query does so for `given`."""
    loose = loose_on_exit(productions, program)
    ground = {p.symbol: set(range(p.symbol[1])) for p in productions} | given

    def examine(production: Production) -> Iterable[Indicator]:
        flow = Flow(_variables_at(production.head, ground[production.symbol]), ())
        for item in production.items:
            if isinstance(item, Call) and (places := ground.get(item.symbol)):
                args = arguments(item.term)
                ground[item.symbol] = {place for place in places if flow.is_ground(args[place])}
                if ground[item.symbol] != places:
                    yield item.symbol
            _follow(replace(production, items=[item]), flow, program, loose, ())

    _to_fixed_point(_with_arguments(productions), examine)
    return ground


def readers_of_callers(
    productions: Sequence[Production],
    program: Program,
    given: Places,
    known: Mapping[Indicator, tuple[Production, Item]],
) -> dict[Indicator, tuple[Production, Item]]:
    """The nonterminals that must be told their arguments first, each with the item that needs them.

    `count(N) --> {N > 0}, ...` is one, as are the `known`. Any other can be
    parsed bottom-up and unified afterwards.
    """
    bound = bound_at_call(productions, given)
    loose = loose_on_exit(productions, program)
    readers = dict(known)

    def examine(production: Production) -> Iterable[Indicator]:
        if production.symbol not in readers:
            flow = Flow((), _variables_at(production.head, bound[production.symbol]))
            if culprit := _follow(production, flow, program, loose, readers):
                readers[production.symbol] = production, culprit
                yield production.symbol

    _to_fixed_point(
        [production for production in productions if bound.get(production.symbol)], examine
    )
    return readers
