"""Finds what reaches past its own rule, so that the order of the whole search matters."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pygram.analysis.builtins import Effect
from pygram.analysis.cuts import Construct, find_procedural
from pygram.grammar.calls import body_leaves, is_nonterminal
from pygram.grammar.model import Rule
from pygram.graphs import reachable, reverse
from pygram.terms import Atom, Compound, Indicator, Term, flatten, indicator, is_functor

if TYPE_CHECKING:
    from pygram.analysis.grammar import Analysis


def order_dependent(analysis: Analysis) -> dict[Indicator, Construct]:
    """The nonterminals that only Prolog's order of search can run, each with the cause.

    Most causes pass up to every caller. One that depends on what must be left over passes only to
    the rules that end in the call, since only those hand it their own end.
    """
    model = analysis.model
    if (value := analysis.program.flags.get("occurs_check")) is not None:
        name = f"the flag occurs_check, set to {value}"
        return {s: Construct(name, own[0].position, own[0]) for s, own in model.rules_for.items()}
    if analysis.outline.is_plain and not analysis.procedural and not model.program:
        return {}
    own: dict[Indicator, Construct] = {}
    at_end: dict[Indicator, Construct] = {}
    last_calls: dict[Indicator, list[Indicator]] = {}
    for symbol, rules in model.rules_for.items():
        effects = analysis.purity.effects_below(symbol)
        if construct := next(_constructs(analysis, symbol, effects), None):
            own[symbol] = construct
        for rule in rules if effects & Effect.UNSTEADY else ():
            for leaf in _last_nonterminals(rule.body):
                is_rule = isinstance(leaf, Atom | Compound) and indicator(leaf) in model.rules_for
                if is_rule and not analysis.purity.takes_closures(leaf):  # type: ignore[arg-type]
                    last_calls.setdefault(symbol, []).append(indicator(leaf))  # type: ignore[arg-type]
                elif analysis.purity.effects(leaf, is_body=True, head=rule.head) & Effect.UNSTEADY:
                    name = f"{leaf}, whose answer may depend on what must be left over"
                    at_end.setdefault(symbol, Construct(name, rule.position_of(leaf), rule))
    return _inherited(at_end, last_calls) | _inherited(own, analysis.purity.nonterminal_calls())


def _constructs(analysis: Analysis, symbol: Indicator, effects: Effect) -> Iterator[Construct]:
    """The parts of a nonterminal's own rules that depend on the order of the search."""
    rules = analysis.model.rules_for[symbol]
    if symbol in analysis.procedural:
        pushing = (find_procedural(rule) for rule in rules if rule.pushback is not None)
        yield from filter(None, pushing)
        for cut in analysis.inexact.get(symbol, ()):
            yield Construct(f"{cut.name} over left recursion", cut.position, cut.rule)
    for rule in rules if effects & Effect.UNKNOWN else ():
        yield from _unknown_calls(analysis, rule)


def _unknown_calls(analysis: Analysis, rule: Rule) -> Iterator[Construct]:
    for leaf in body_leaves(rule.body):
        if what := analysis.purity.unknown_in(leaf, is_body=True, head=rule.head):
            yield Construct(what, rule.position_of(leaf), rule)


def _last_nonterminals(body: Term) -> Iterator[Term]:
    """The nonterminals that are handed the rule's own end."""
    for branch in flatten(body, ";", "|"):
        last = flatten(branch, ",", "->", "*->")[-1]
        if is_functor(last, ";", 2) or is_functor(last, "|", 2):
            yield from _last_nonterminals(last)
        elif is_nonterminal(last) and not is_functor(last, "\\+", 1):
            yield last


def _inherited(
    own: dict[Indicator, Construct], calls: dict[Indicator, list[Indicator]]
) -> dict[Indicator, Construct]:
    """`own`, with each of their callers given the construct that is nearest below it."""
    found = dict(own)
    for symbol, callee in reachable(reverse(calls), own).items() if own else ():
        if callee is not None:
            found[symbol] = found[callee]
    return found
