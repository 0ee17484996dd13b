"""Operator tables, starting from SWI-Prolog's defaults."""

from __future__ import annotations

from typing import NamedTuple

_DEFAULTS = [
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, "fx", "multifile public volatile thread_local thread_initialization table"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", r"< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // mod rdiv << >> rem div xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (1, "fx", "$"),
]
OPERATOR_TYPES = frozenset({"xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"})


class Operator(NamedTuple):
    """An operator's priority and the highest its operands may have (-1: no such operand)."""

    priority: int
    left: int
    right: int


class Operators:
    """The operators in force at some point of a file."""

    def __init__(self) -> None:
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        for priority, kind, names in _DEFAULTS:
            for name in names.split():
                self.declare(priority, kind, name)

    def declare(self, priority: int, kind: str, name: str) -> None:
        """Do what `op(priority, kind, name)` does."""
        left, right = kind.split("f")
        table = self.infix if left and right else self.postfix if left else self.prefix
        limits = {"": -1, "x": priority - 1, "y": priority}
        if priority:
            table[name] = Operator(priority, limits[left], limits[right])
        else:
            table.pop(name, None)

    def __contains__(self, name: str) -> bool:
        return name in self.infix or name in self.prefix or name in self.postfix


DEFAULT_OPERATORS = Operators()
