"""Reads the categories and their arguments back off a BUP file, for `check`.

`np(G, [N], I) :- link(s, G), goal(vp, [N]), s(G, [], I)`, less its lists of words, is the rule
`s --> np(N), vp(N)`. Words and goals are left out, so the rules are not fit to parse with.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pygram.errors import Position
from pygram.grammar.calls import clause_body, clause_head
from pygram.grammar.model import GrammarModel, Rule
from pygram.terms import (
    NIL,
    Atom,
    CallableTerm,
    Compound,
    Term,
    arguments,
    conjoin,
    flatten,
    is_functor,
    list_items,
)

_LOOKUPS = ("dict", "empty", "goal", "subgoal")
"""These take a category and the list of its arguments."""


class _Clause(NamedTuple):
    head: Term
    goals: list[Term]
    position: Position


def rules_of_bup(model: GrammarModel) -> GrammarModel | None:
    """The rules that `model` is the BUP form of; None if it is not in that form."""
    if ("goal", 2) not in model.heads or not any(name == "dict" for name, _ in model.heads):
        return None
    clauses = list(_clauses(model))
    # The clause that ends a climb, `np(np, I, I)`, tells which category a predicate stands for.
    categories = {
        head.name: head.args[0]
        for head, _, _ in clauses
        if isinstance(head, Compound) and len(head.args) > 2 and head.args[1] is head.args[2]
    }
    rules = []
    for head, goals, position in clauses:
        calls = [_looked_up(goal) for goal in goals]
        parent = _looked_up(head)
        name, last = getattr(head, "name", ""), goals[-1] if goals else NIL
        if name in categories and isinstance(last, Compound) and last.name in categories:
            corner = arguments(head)[1]
            for goal in goals:  # After a goal, the corner's arguments are matched by `=`.
                if is_functor(goal, "=", 2) and goal.args[0] is corner:
                    corner = goal.args[1]
            calls.insert(0, _call(categories[name], corner, head))
            parent = _call(categories[last.name], last.args[1], last)
        if parent is not None:
            rules.append(Rule(parent, conjoin([call for call in calls if call]), position))
    first = next(iter(categories.values()), None)
    heads = [rule.head for rule in rules if Atom(rule.head.name) == first]
    return GrammarModel(model.name, rules, start=heads[0]) if heads else None


def _clauses(model: GrammarModel) -> Iterator[_Clause]:
    """The rules and the clauses in the order of the file, with `{}` goals among the others."""
    written: list[tuple[Position, Term | None, Term | None]]
    written = [(rule.position, rule.head, rule.body) for rule in model.rules]
    written += [(c.position, clause_head(c.term), clause_body(c.term)) for c in model.program]
    for position, head, body in sorted(written, key=lambda each: each[0].offset):
        parts = [] if body is None else flatten(body, ",")
        opened = (flatten(p.args[0], ",") if is_functor(p, "{}", 1) else [p] for p in parts)
        if head is not None:
            yield _Clause(head, [goal for goals in opened for goal in goals], position)


def _looked_up(term: Term) -> CallableTerm | None:
    """The nonterminal that a term such as `goal(vp, [N])` names, if it is one of _LOOKUPS."""
    if isinstance(term, Compound) and term.name.rstrip("_") in _LOOKUPS and len(term.args) > 1:
        return _call(term.args[0], term.args[1], term)
    return None


def _call(category: Term, listed: Term, written: Term) -> CallableTerm | None:
    """The nonterminal for a category and the list of its arguments, at the place of `written`."""
    args, offset = list_items(listed), getattr(written, "offset", -1)
    if not isinstance(category, Atom) or args is None:
        return None
    return Compound(category.name, args, offset) if args else Atom(category.name, offset)
