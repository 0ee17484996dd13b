"""Decides what stays top-down in a BUP program, and refuses what would loop or change meaning."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple, NoReturn

from pygram.analysis.builtins import Effect
from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import Places
from pygram.analysis.plan import Plan, plan_for
from pygram.errors import GrammarError, Position, UnsupportedError
from pygram.grammar.model import show
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production
from pygram.graphs import cycles, reachable, reverse
from pygram.terms import Indicator, Var, arguments, indicator, unifiable


class Division(NamedTuple):
    """The nonterminals that a BUP program runs top-down."""

    top_down: set[Indicator]
    as_written: set[Indicator]
    """The top-down nonterminals that need no help from BUP, and so keep their own rules."""


class _Obstacle(NamedTuple):
    """Why a left-recursive nonterminal cannot be found bottom-up."""

    symbol: Indicator
    construct: str
    position: Position


def refuse(construct: str, position: Position, able: str = "chart or auto") -> NoReturn:
    """Raise UnsupportedError for `construct`, and name the strategies that are `able`."""
    cause = f"BUP cannot honour {construct}"
    raise UnsupportedError(cause, position, f"parse this grammar with the {able} strategy")


def plan_for_file(analysis: Analysis) -> Plan:
    """A plan for the whole grammar, which lets a query bind as many arguments as can be."""
    symbols, start = list(analysis.model.rules_for), analysis.model.start
    if start is None:
        cause = f"{analysis.model.name} has no grammar rules to translate"
        raise GrammarError(cause, hint="write rules such as `s --> np, vp.`")
    everything: Places = {(name, arity): set(range(arity)) for name, arity in symbols}
    own = indicator(start)
    declared = {n for n, arg in enumerate(arguments(start)) if not isinstance(arg, Var)}
    for given in (
        everything,
        {own: set(range(len(arguments(start))))},
        {own: declared} if declared else {},
    ):
        plan = plan_for(analysis, symbols, given)
        if _endless_left_recursion(plan).isdisjoint(plan.readers_given(Effect.NONE)):
            break
    return plan


def _endless_left_recursion(plan: Plan) -> set[Indicator]:
    """The members of each left-recursive loop that has a way round which nothing stops."""
    endless, found = plan.analysis.endless_left_recursive, plan.backbone.left_recursive
    distinct = {id(loop): loop for loop in found.values()}.values()
    return {symbol for loop in distinct if any(s in endless for s in loop) for symbol in loop}


def divide(plan: Plan) -> Division:
    """The nonterminals that keep their top-down meaning. Raises if that would loop.

    This is a fixed point, and `top_down` only grows. It begins with the nonterminals that read
    their callers' arguments or need Prolog's order. Each round adds the left-recursive loops that
    this spoils for BUP, each loop whole. A loop that is endless top-down is refused instead.
    """
    analysis, backbone = plan.analysis, plan.backbone
    ordered = _in_prolog_order(plan)
    needed = reachable({s: c for s, c in backbone.calls.items() if s not in ordered}, plan.roots)
    endless = _endless_left_recursion(plan)
    readers = plan.readers_given(Effect.NONE)
    top_down = {p.symbol for p in backbone.productions if is_left_to_prolog(p)} | ordered
    top_down.update(readers)
    # These only seem left-recursive, behind a call that might be empty.
    top_down |= {s for s in backbone.left_recursive if not analysis.reaches_left_recursion(s)}
    while True:
        before = len(top_down)
        # A rule that Prolog would never enter must not raise or loop. On an endless loop, Prolog
        # would give no answer to keep to.
        looping = top_down & backbone.left_recursive.keys()
        top_down |= plan.readers_given(Effect.RAISES | Effect.MAY_NOT_END, looping).keys() - endless
        for symbol, construct, position in list(_obstacles(plan, readers, top_down, endless)):
            if symbol in endless and symbol in needed:
                refuse(construct, position)
            top_down.update(backbone.left_recursive.get(symbol, ()))
        for symbol in top_down & backbone.left_recursive.keys() - endless:
            top_down.update(backbone.left_recursive[symbol])
        if len(top_down) == before:
            break
    above = reachable(reverse(analysis.outline.calls), backbone.left_recursive.keys() - top_down)
    as_written = (top_down - above.keys() | ordered) & analysis.model.rules_for.keys()
    return Division(top_down, as_written)


def _in_prolog_order(plan: Plan) -> set[Indicator]:
    """The roots that only Prolog's own search can run."""
    analysis = plan.analysis
    constructs = {
        r: analysis.order_dependent[r] for r in plan.roots if r in analysis.order_dependent
    }
    if len(plan.roots) == 1 and plan.top_down_only:
        constructs = {plan.roots[0]: plan.top_down_only}
    for root, construct in constructs.items():
        if root in analysis.reaching_endless_left_recursion:
            refuse(construct.name, construct.position, "auto")
    return set(constructs)


def is_left_to_prolog(production: Production) -> bool:
    """Whether `production` stands for all the rules of a nonterminal, run as they were written."""
    return production.transparent and production.symbol == indicator(production.rule.head)


def _obstacles(
    plan: Plan,
    readers: dict[Indicator, tuple[Production, Item]],
    top_down: Container[Indicator],
    endless: Container[Indicator],
) -> Iterator[_Obstacle]:
    for symbol, (production, item) in readers.items():
        if symbol in endless:
            cause = f"left recursion in {show(symbol)}, which reads an argument from its caller"
            yield _Obstacle(symbol, cause, production.position_of(item))
    yield from _unit_cycles(plan, top_down)
    yield from _hidden_recursion(plan, top_down)


def _unit_cycles(plan: Plan, top_down: Container[Indicator]) -> Iterator[_Obstacle]:
    """The bottom-up rules by which a phrase can derive itself, and BUP would climb for ever."""
    backbone = plan.backbone
    steps = {
        p: calls
        for p in backbone.productions
        if p.symbol not in top_down and (calls := backbone.on_cycle(p))
    }
    # Arguments may break a cycle of names, as in `np(2) --> np(1)`.
    graph = {
        production: [
            below
            for below in steps
            if any(c.symbol == below.symbol and unifiable(c.term, below.head) for c in calls)
        ]
        for production, calls in steps.items()
    }
    on_loop = cycles(graph)
    for production in steps:
        if production in on_loop:
            cause = f"a cycle: {show(production.symbol)} can derive itself and nothing more"
            yield _Obstacle(production.symbol, cause, production.rule.position)


def _hidden_recursion(plan: Plan, top_down: Container[Indicator]) -> Iterator[_Obstacle]:
    """The left-recursive calls behind an item that runs top-down and may match nothing."""
    backbone, empty_top_down = plan.backbone, _empty_by_top_down(plan, top_down)
    for production in backbone.productions:
        loop = backbone.left_recursive.get(production.symbol)
        if not loop or production.symbol in top_down:
            continue
        is_hidden = False
        for item in backbone.leading(production.items):
            callee = item.symbol if isinstance(item, Call) else None
            if is_hidden and callee and backbone.left_recursive.get(callee) is loop:
                cause = "left recursion behind a cut, a test or another part that runs top-down"
                yield _Obstacle(production.symbol, cause, production.position_of(item))
            is_hidden |= _runs_top_down(item, top_down) or callee in empty_top_down


def _runs_top_down(item: Item, top_down: Container[Indicator]) -> bool:
    return isinstance(item, Procedure) or isinstance(item, Call) and item.symbol in top_down


def _empty_by_top_down(plan: Plan, top_down: Container[Indicator]) -> Container[Indicator]:
    """The nonterminals that may match nothing by way of an item that runs top-down."""
    users: dict[Indicator, list[Indicator]] = {}
    sources = []
    for production in plan.backbone.productions:
        if all(map(plan.backbone.may_be_empty, production.items)):
            if any(_runs_top_down(item, top_down) for item in production.items):
                sources.append(production.symbol)
            for item in production.items:
                if isinstance(item, Call):
                    users.setdefault(item.symbol, []).append(production.symbol)
    return reachable(users, sources)


def needs_link_first(plan: Plan) -> bool:
    """Whether a goal could raise an exception on a word that its category was not asked about."""
    goals = (item for p in plan.backbone.productions for item in p.items if isinstance(item, Goal))
    return not all(plan.analysis.program.is_lookup(goal.term) for goal in goals)
