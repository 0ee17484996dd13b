"""NLTK counts two rules once where their instances are the same, and so must we.

With `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]`, "dogs" is one NP.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import loose_on_exit
from pygram.formats.nltk.syntax import Category, Line, Variable
from pygram.grammar.model import GrammarModel, Rule
from pygram.terms import (
    Atom,
    Compound,
    Term,
    Var,
    arguments,
    conjoin,
    flatten,
    indicator,
    make,
    make_list,
    substitute,
    variables,
)


@dataclass
class Outline:
    """A rule's categories and feature names, and apart from them its values."""

    shape: tuple[object, ...]
    values: tuple[object, ...]


def outline(line: Line) -> Outline:
    shape: list[object] = []
    values: list[object] = []
    pending: list[object] = [*line.body[::-1], line.head]
    while pending:
        part = pending.pop()
        if isinstance(part, Category):
            names = sorted(part.features)
            shape.append((part.name if isinstance(part.name, str) else None, *names))
            pending += [part.features[name] for name in names]
            pending += [part.name] * isinstance(part.name, Variable)
        elif isinstance(part, str):
            shape.append(part)
        else:
            shape.append(None)
            values.append(part)
    return Outline(tuple(shape), tuple(values))


@dataclass
class Converted:
    rule: Rule
    values: tuple[object, ...]
    scope: dict[object, Term]


def _conditions(general: Converted, special: Converted) -> list[tuple[Term, Term]]:
    """What must hold of the general rule's variables for it to be the special rule."""
    matched: dict[object, object] = {}
    for mine, theirs in zip(general.values, special.values, strict=True):
        if (matched.setdefault(mine, theirs) if isinstance(mine, Variable) else mine) != theirs:
            return []
    first_for: dict[object, object] = {}
    conditions: list[tuple[Term, Term]] = []
    for mine, theirs in matched.items():
        if isinstance(theirs, Atom | int):
            conditions.append((general.scope[mine], theirs))
        elif first_for.setdefault(theirs, mine) != mine:
            conditions.append((general.scope[mine], general.scope[first_for[theirs]]))
    in_body = set(variables(general.rule.body))
    return conditions if all(in_body.issuperset(variables(*pair)) for pair in conditions) else []


def _overlaps(
    groups: list[list[Converted]],
) -> Iterator[tuple[Rule, Rule, list[tuple[Term, Term]]]]:
    for group in groups:
        for general in group if len(group) > 1 else ():
            for special in group if variables(general.rule.body) else ():
                if conditions := _conditions(general, special):
                    yield general.rule, special.rule, conditions


def separate(model: GrammarModel, groups: list[list[Converted]]) -> None:
    """Drop a rule that another always repeats; otherwise make the general rule step aside."""
    overlaps = list(_overlaps(groups))
    if not overlaps:
        return
    analysis = Analysis(GrammarModel(model.name, model.rules))
    loose = loose_on_exit(analysis.outline.productions, analysis.program)
    dropped: set[Rule] = set()
    guards: dict[Rule, list[tuple[Rule, list[tuple[Term, Term]]]]] = {}
    for general, special, conditions in overlaps:
        calls = (call for call in flatten(general.body, ",") if isinstance(call, Compound))
        known = {
            var
            for call in calls
            for place, arg in enumerate(arguments(call))
            if place not in loose.get(indicator(call), ())
            for var in variables(arg)
        }
        if all(known.issuperset(variables(*pair)) for pair in conditions):
            dropped.add(special)
        else:
            guards.setdefault(general, []).append((special, conditions))
    model.rules = [rule for rule in model.rules if rule not in dropped]
    for rule, specials in guards.items():
        _step_aside(
            rule, [conditions for special, conditions in specials if special not in dropped]
        )


def _step_aside(rule: Rule, cases: list[list[tuple[Term, Term]]]) -> None:
    """Test what the body found, and only then let the caller's value in."""
    tested = dict.fromkeys(var for case in cases for pair in case for var in variables(*pair))
    found: dict[Var, Term] = {var: Var(f"{var.name}0") for var in tested}
    tests = [make("\\==", *(make_list(side) for side in zip(*case, strict=True))) for case in cases]
    goals = [substitute(test, found) for test in tests]
    goals += [make("=", var, found[var]) for var in tested]
    if goals:
        rule.body = conjoin(
            [*flatten(substitute(rule.body, found), ","), make("{}", conjoin(goals))]
        )
