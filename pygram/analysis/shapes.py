"""What a term is sure to be at a point in a rule: a whole list, or something that has a text.

That proves that a goal such as `T =.. [np|Parts]` cannot raise. No later binding changes a shape,
so what a nonterminal gives on success holds for every caller. Nothing is known of a word, since
any ground term can be one.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import IntFlag, auto
from typing import TypeAlias

from pygram.grammar.productions import Call, Goal, Item, Word
from pygram.terms import (
    NIL,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    split_list,
)


class Shape(IntFlag):
    UNKNOWN = 0
    TEXT = auto()
    """An atom, a string or a number, but not `[]`."""
    LIST = auto()
    ITEMS_ARE_TEXT = auto()
    LIST_OF_TEXTS = LIST | ITEMS_ARE_TEXT
    ALL = TEXT | LIST_OF_TEXTS
    """No term has every shape, so this is said only of what never succeeds."""


Exits: TypeAlias = Mapping[Indicator, list[Shape]]
"""For each nonterminal, the shapes of its arguments whenever it succeeds."""

_LEAVING_TEXT = {
    **{(test, 1): 0 for test in ("atom", "number", "integer", "float")},
    ("is", 2): 0,
    ("atom_concat", 3): 2,
}
"""The built-ins that leave a text at the given place. No grammar can redefine these ISO ones."""


class Shapes:
    """The shapes of a rule's variables, once `items` have succeeded."""

    def __init__(self, items: Iterable[Item], exits: Exits) -> None:
        self._known: dict[Var, Shape] = {}
        for item in items:
            if isinstance(item, Call):
                for arg, shape in zip(
                    arguments(item.term), exits.get(item.symbol, ()), strict=False
                ):
                    self._learn(arg, shape)
            elif isinstance(item, Word) and item.among is not None:
                self._learn(item.term, Shape.TEXT)
            elif isinstance(item, Goal):
                for goal in flatten(item.term, ","):
                    self._learn_from_goal(goal)

    def of(self, term: Term) -> Shape:
        """The shapes that `term` is sure to have."""
        items, tail = split_list(term)
        if not items:
            return self._outermost(term)
        if all(Shape.TEXT in self._outermost(item) for item in items):
            return self._outermost(tail) & Shape.LIST_OF_TEXTS
        return self._outermost(tail) & Shape.LIST

    def _outermost(self, term: Term) -> Shape:
        if isinstance(term, Var):
            return self._known.get(term, Shape.UNKNOWN)
        if isinstance(term, Compound):
            return Shape.UNKNOWN
        return Shape.LIST_OF_TEXTS if term is NIL else Shape.TEXT

    def _learn_from_goal(self, goal: Term) -> None:
        if is_functor(goal, "=", 2):
            left, right = goal.args
            self._learn(left, self.of(right))
            self._learn(right, self.of(left))
        elif isinstance(goal, Compound) and indicator(goal) in _LEAVING_TEXT:
            self._learn(goal.args[_LEAVING_TEXT[indicator(goal)]], Shape.TEXT)

    def _learn(self, term: Term, shape: Shape) -> None:
        if isinstance(term, Var):
            self._known[term] = self._outermost(term) | shape
