"""Turns one derivation into its tree and its bound start term."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pygram.forest.tree import Tree
from pygram.grammar.productions import Call, Item, Production, Word
from pygram.terms import (
    Atom,
    Bindings,
    Compound,
    Term,
    arguments,
    copy_term,
    resolve,
    split_list,
    unify,
    variables,
)
from pygram.text.lattice import Edge


@dataclass(slots=True)
class Solution:
    """The event for a goal or a procedure: the values it left in its variables, and its trees."""

    values: Term
    children: list[Tree | str]


def item_variables(item: Item) -> Term:
    """The term whose instance a Solution holds."""
    return Compound("v", dict.fromkeys(variables(item.term)))


def replay(events: Iterable[Any], start: Term) -> tuple[Tree, Term]:
    """Unify each production with what its items matched, which fills in the result arguments."""
    bindings: Bindings = {}
    matched: list[tuple[Term, list[Tree | str]]] = []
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
            for goal in event.results:
                left, right = arguments(copy_term(goal.term, renamed))
                unify(left, right, bindings)
            if not event.transparent:
                children = [Tree(event.head.name, children)]
            matched[first:] = [(copy_term(event.head, renamed), children)]
    (head, (tree,)), *outcomes = matched
    for outcome, _ in outcomes:  # The start's final arguments, if constraints have had a say.
        unify(Compound("", arguments(head)), Compound("", arguments(outcome)), bindings)
    assert isinstance(tree, Tree)
    unify(start, head, bindings)
    return tree, resolve(start, bindings)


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
