"""Turns one derivation into its tree and its bound start term."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from pygram.errors import Position
from pygram.forest.tree import Tree
from pygram.grammar.productions import Call, Item, Production, Word
from pygram.terms import (
    NIL,
    Atom,
    Bindings,
    Compound,
    String,
    Term,
    Var,
    arguments,
    copy_term,
    is_functor,
    make,
    make_list,
    resolve,
    split_list,
    unify,
    variables,
)
from pygram.terms.model import CONS
from pygram.terms.writer import write_integer
from pygram.text.lattice import Edge

Solver: TypeAlias = Callable[[Term, Position], Term]
"""Has Prolog run a goal once, and gives the goal as that binds it."""

_SPELLED = (Atom, String, int)
"""The constants whose text is the same in Python as in Prolog."""


@dataclass(slots=True)
class Solution:
    """The event for a goal or a procedure: the values it left in its variables, and its trees."""

    values: Term
    children: list[Tree | str]


def item_variables(item: Item) -> Term:
    """The term whose instance a Solution holds."""
    return Compound("v", dict.fromkeys(variables(item.term)))


def replay(events: Iterable[Any], start: Term, solve: Solver) -> tuple[Tree, Term]:
    """Unify each production with what its items matched, which fills in the result arguments."""
    bindings: Bindings = {}
    matched: list[tuple[Term, list[Tree | str]]] = []
    builders: list[tuple[Term, Position]] = []
    for event in events:
        if isinstance(event, Edge):
            matched.append((event.token, [event.text]))
        elif isinstance(event, Solution):
            matched.append((copy_term(event.values), event.children))
        elif isinstance(event, Production):
            renamed: Bindings = {}
            children: list[Tree | str] = []
            first = len(matched) - len(event.items)
            for item, (value, trees) in zip(event.items, matched[first:], strict=True):
                pattern = item.term if isinstance(item, Call | Word) else item_variables(item)
                if not isinstance(pattern, Atom):
                    unify(copy_term(pattern, renamed), value, bindings)
                children += trees
            builders += [(copy_term(g.term, renamed), event.position_of(g)) for g in event.results]
            if not event.transparent:
                children = [Tree(event.head.name, children)]
            matched[first:] = [(copy_term(event.head, renamed), children)]
    (head, (tree,)), *outcomes = matched
    for outcome, _ in outcomes:  # The start's final arguments, if constraints have had a say.
        unify(Compound("", arguments(head)), Compound("", arguments(outcome)), bindings)
    assert isinstance(tree, Tree)
    unify(start, head, bindings)
    for goal, position in builders:
        _build(goal, position, bindings, solve)
    return tree, resolve(start, bindings)


def _build(goal: Term, position: Position, bindings: Bindings, solve: Solver) -> None:
    """Run a goal that only builds a result."""
    assert isinstance(goal, Compound)
    if goal.name == "=":
        unify(goal.args[0], goal.args[1], bindings)
        return
    output, given = (
        (goal.args[0], goal.args[1]) if goal.name == "=.." else (goal.args[-1], goal.args[0])
    )
    parts = _items(make_list(goal.args[:2]) if goal.name == "atom_concat" else given, bindings)
    if parts and goal.name == "=.." and isinstance(parts[0], Atom):
        unify(output, make(parts[0].name, *parts[1:]), bindings)
    elif parts is not None and goal.name != "=.." and all(type(p) in _SPELLED for p in parts):
        texts = (
            write_integer(part)
            if type(part) is int
            else getattr(part, "text", None) or getattr(part, "name", "")
            for part in parts
        )
        unify(output, Atom("".join(texts)), bindings)
    else:
        unify(goal, solve(resolve(goal, bindings), position), bindings)


def _items(term: Term, bindings: Bindings) -> list[Term] | None:
    """The items of a list, each followed to its value but not copied."""

    def value(part: Term) -> Term:
        while isinstance(part, Var) and part in bindings:
            part = bindings[part]
        return part

    items, seen = [], set()
    while is_functor(term := value(term), CONS, 2) and id(term) not in seen:
        seen.add(id(term))
        items.append(value(term.args[0]))
        term = term.args[1]
    return items if term is NIL else None


def read_trees(trees: Term, spelling: Mapping[Term, str]) -> list[Tree | str]:
    """A Prolog list of `t(Label, Children)`, `w(Word)` and `inline(Children)` as trees."""
    open_trees: list[list[Tree | str]] = [[]]
    pending: list[Term | str] = [*split_list(trees)[0][::-1]]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            children = open_trees.pop()
            open_trees[-1].append(Tree(node, children))
            continue
        assert isinstance(node, Compound)
        first = node.args[0]
        if node.name == "w":
            plain = first.name if isinstance(first, Atom) else str(first)
            open_trees[-1].append(spelling.get(first, plain))
            continue
        if node.name == "t":
            open_trees.append([])
            pending.append(first.name if isinstance(first, Atom) else str(first))
        pending += split_list(node.args[-1])[0][::-1]
    return open_trees[0]
