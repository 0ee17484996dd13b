"""Builds a ply.yacc parser without touching the disk."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from ply import yacc

_Action = TypeVar("_Action")


def build_parser(rules: Any) -> Any:
    """A parser for the `p_` methods of `rules`.

    Each method carries its production in `@production`, which unlike a docstring survives -OO.
    """
    return yacc.yacc(module=rules, debug=False, write_tables=False, errorlog=yacc.NullLogger())


def production(text: str) -> Callable[[_Action], _Action]:
    """A decorator that gives a `p_` method its production, in ply's notation."""

    def attach(action: _Action) -> _Action:
        action.__doc__ = text
        return action

    return attach
