"""Decides what stays top-down in a BUP program, and refuses what would loop or change meaning."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn

from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import Places
from pygram.analysis.plan import Plan, plan_for
from pygram.errors import Position, UnsupportedError
from pygram.grammar.model import show
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production
from pygram.graphs import loops, reachable
from pygram.terms import Indicator, indicator, unifiable


def _refuse(construct: str, position: Position, able: str = "chart or auto") -> NoReturn:
    cause = f"BUP cannot honour {construct}"
    raise UnsupportedError(cause, position, f"parse this grammar with the {able} strategy")


def plan_for_file(analysis: Analysis) -> Plan:
    """A plan for the whole grammar, which lets a query bind as many arguments as can be."""
    symbols, start = list(analysis.model.rules_for), analysis.model.start
    choices: list[Iterable[Indicator]] = [symbols, [] if start is None else [indicator(start)]]
    for queried in choices:
        given: Places = {symbol: set(range(symbol[1])) for symbol in queried}
        plan = plan_for(analysis, symbols, given)
        if not any(_is_left_recursive(symbol, plan) for symbol in plan.readers):
            return plan
    return plan_for(analysis, symbols, {})


def top_down_symbols(plan: Plan) -> set[Indicator]:
    """The nonterminals that keep their top-down meaning. Raises if that would loop."""
    backbone = plan.backbone
    construct = plan.top_down_only
    symbols = set(plan.readers) | {p.symbol for p in backbone.productions if is_left_to_prolog(p)}
    # These only seem left-recursive, behind a call that might be empty.
    symbols |= {s for s in backbone.left_recursive if not plan.analysis.loops_below(s)}
    if construct and any(map(plan.analysis.loops_below, plan.roots)):
        _refuse(construct.name, construct.position, "auto")
    if construct:
        return set(plan.symbols) & plan.analysis.model.rules_for.keys() | set(plan.roots)
    for symbol, (production, item) in plan.readers.items():
        if _is_left_recursive(symbol, plan):
            cause = f"left recursion in {show(symbol)}, which reads an argument from its caller"
            _refuse(cause, production.position_of(item))
    _check_cycles(plan, symbols)
    _check_hidden_recursion(plan, symbols)
    return symbols


def is_left_to_prolog(production: Production) -> bool:
    """Whether `production` stands for all the rules of a nonterminal, run as they were written."""
    return production.transparent and production.symbol == indicator(production.rule.head)


def _is_left_recursive(symbol: Indicator, plan: Plan) -> bool:
    return symbol in plan.backbone.left_recursive and plan.analysis.loops_below(symbol)


def _check_cycles(plan: Plan, top_down: set[Indicator]) -> None:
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
    on_loop = loops(graph)
    for production in steps:
        if production in on_loop:
            cause = f"a cycle: {show(production.symbol)} can derive itself and nothing more"
            _refuse(cause, production.rule.position)


def _check_hidden_recursion(plan: Plan, top_down: set[Indicator]) -> None:
    """A top-down item that may match nothing must not stand before a left-recursive call."""
    backbone = plan.backbone

    def runs_top_down(item: Item) -> bool:
        return isinstance(item, Procedure) or isinstance(item, Call) and item.symbol in top_down

    users: dict[Indicator, list[Indicator]] = {}
    sources = []
    for production in backbone.productions:
        if all(map(backbone.may_be_empty, production.items)):
            sources += [production.symbol] * any(map(runs_top_down, production.items))
            for item in production.items:
                if isinstance(item, Call):
                    users.setdefault(item.symbol, []).append(production.symbol)
    unsure = reachable(users, sources)
    for production in backbone.productions:
        loop, hidden = backbone.left_recursive.get(production.symbol), False
        for item in (
            backbone.leading(production.items) if loop and production.symbol not in top_down else ()
        ):
            if (
                hidden
                and isinstance(item, Call)
                and backbone.left_recursive.get(item.symbol) is loop
            ):
                cause = "left recursion behind a cut, a test or another part that runs top-down"
                _refuse(cause, production.position_of(item))
            hidden |= runs_top_down(item) or isinstance(item, Call) and item.symbol in unsure


def needs_link_first(plan: Plan) -> bool:
    """Whether a goal could raise an exception on a word that its category was not asked about."""
    goals = (item for p in plan.backbone.productions for item in p.items if isinstance(item, Goal))
    return not all(plan.analysis.program.is_lookup(goal.term) for goal in goals)


def run_as_written(symbols: set[Indicator], plan: Plan) -> set[Indicator]:
    """The top-down nonterminals that need no help from BUP, having no left recursion below."""
    rules_for = plan.analysis.model.rules_for
    return {
        symbol
        for symbol in symbols
        if symbol in rules_for and not plan.analysis.loops_below(symbol)
    }
