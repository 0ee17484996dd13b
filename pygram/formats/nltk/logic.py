"""Reads the lambda calculus that NLTK writes between `<` and `>`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NoReturn

from pygram.formats.nltk.values import Expression, Variable
from pygram.grammar.features import QUANTIFIERS

_MARKS = r"<->|<=>|->|=>|==|!=|[-\\.(),!&^|=]"
_TOKEN = re.compile(rf"{_MARKS}|(?:(?!{_MARKS})\S)+")
_SPELLINGS = {
    "^": "\\", "not": "not - !", "=": "= ==", "!=": "!=", "exists": "some exists exist",
    "all": "all forall", "iota": "iota", "and": "and & ^", "or": "or |",
    "implies": "implies -> =>", "iff": "iff <-> <=>",
}  # fmt: skip
_OPERATORS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_BINDERS = ("^", *QUANTIFIERS)
_PRIORITIES = {"^": 1, "not": 2, "@": 3, "=": 4, "!=": 4, "and": 6, "or": 7, "implies": 8, "iff": 9}
_PRIORITIES |= dict.fromkeys(QUANTIFIERS, 5)
_TOP_PRIORITY = 10
_INFIX = ("=", "!=", "and", "or", "implies", "iff")
_VARIABLE = re.compile(r"[A-Za-z]\d*")
_FIRST_NAMES = {"x": "xyz", "P": "PQR", "e": "e"}


class _Reader:
    """A precedence-climbing parser. As in Prolog, a lower priority binds more tightly.

    `_tokens` holds each offset and token in reverse, so that the next one is the last.
    """

    def __init__(self, text: str, deepest: int, fail: Callable[[int, str], NoReturn]) -> None:
        self._tokens = [
            (len(text), ""),
            *((m.start(), m[0]) for m in [*_TOKEN.finditer(text)][::-1]),
        ]
        self._room, self._fail = deepest, fail

    @property
    def _next(self) -> str:
        return self._tokens[-1][1]

    def _expected(self, what: str) -> NoReturn:
        found = f"not {self._next}" if self._next else "but the expression ends"
        self._fail(self._tokens[-1][0], f"{what} is expected here, {found}")

    def _take(self, token: str) -> bool:
        return self._next == token and bool(self._tokens.pop())

    def _is_name(self) -> bool:
        return self._next not in _OPERATORS and self._next not in ("", ".", "(", ")", ",")

    def whole(self) -> Expression:
        expression = self._expression(_TOP_PRIORITY)
        return self._expected("the end") if self._next else expression

    def _descend(self) -> None:
        self._room -= 1
        if self._room < 0:
            self._fail(self._tokens[-1][0], "this expression nests deeper than the limit")

    def _expression(self, context: int) -> Expression:
        """An expression, as far as its operators bind more tightly than `context`."""
        room = self._room
        self._descend()
        found: Expression = self._operand()
        while True:
            operator = _OPERATORS.get(self._next, "")
            if self._next == "(" and context >= _PRIORITIES["@"]:
                found = self._application(found)
            elif operator in _INFIX and _PRIORITIES[operator] < context:
                self._tokens.pop()
                self._descend()
                found = (operator.lstrip("!"), found, self._expression(_PRIORITIES[operator]))
                found = ("not", found) if operator == "!=" else found
            else:
                self._room = room
                return found

    def _operand(self) -> Any:
        """A name, an expression in brackets, a negation, or a binder with its scope."""
        if self._is_name():
            name = self._tokens.pop()[1]
            found: Expression = Variable(name[1:]) if name[0] == "?" and name[1:] else name
            return self._application(found) if self._next == "(" else found
        if self._take("("):
            found = self._expression(_TOP_PRIORITY)
            return found if self._take(")") else self._expected("a )")
        operator = _OPERATORS.get(self._next, "")
        if operator not in ("not", *_BINDERS):
            self._expected("an expression")
        self._tokens.pop()
        if operator == "not":
            return operator, self._expression(_PRIORITIES[operator])
        names: list[str] = []
        while self._is_name() or not names:
            if not _VARIABLE.fullmatch(self._next):
                self._expected("a variable such as x or P")
            names.append(self._tokens.pop()[1])
            self._descend()
        self._take(".")
        found = self._expression(_PRIORITIES[operator])
        for name in reversed(names):
            found = operator, name, found
        return found

    def _application(self, function: Expression) -> Expression:
        """`function` applied to the arguments in the brackets that follow, one at a time."""
        self._tokens.pop()
        while True:
            self._descend()
            function = "@", function, self._expression(_PRIORITIES["@"])
            if not self._take(","):
                return function if self._take(")") else self._expected("a , or a )")


def _free_names(expression: Any, bound: frozenset[str]) -> Iterator[str]:
    if isinstance(expression, str):
        if expression not in bound:
            yield expression
    elif not isinstance(expression, Variable):
        operator, *operands = expression
        inside = bound | {operands.pop(0)} if operator in _BINDERS else bound
        for operand in operands:
            yield from _free_names(operand, inside)


def _fresh_name(like: str, taken: set[str]) -> str:
    """A variable's name of the sort of `like` that is not `taken`.

    The order is that of fresh_name/3 in prolog/meanings.pl: x, y, z, x1; P, Q, R, P1; e, e1.
    """
    kind = "P" if like[0].isupper() else "e" if like[0] == "e" else "x"
    names = (name for n in count() for name in ([f"{kind}{n}"] if n else _FIRST_NAMES[kind]))
    return next(name for name in names if name not in taken)


def _alpha_converted(expression: Any, names: dict[str, str], taken: set[str]) -> Any:
    """`expression` with the first fresh name for each bound variable."""
    if isinstance(expression, str | Variable):
        return names.get(expression, expression)  # type: ignore[arg-type]
    operator, *operands = expression
    if operator in _BINDERS:
        fresh = _fresh_name(operands[0], taken)
        names, taken = names | {operands[0]: fresh}, taken | {fresh}
    return operator, *(_alpha_converted(operand, names, taken) for operand in operands)


def read_logic(text: str, deepest: int, fail: Callable[[int, str], NoReturn]) -> Expression:
    """The expression in `text`. `fail` is called with the offset and the cause of an error.

    Bound variables get standard names, so that expressions that differ only in those are equal.
    """
    expression = _Reader(text, deepest, fail).whole()
    renamed: Expression = _alpha_converted(
        expression, {}, set(_free_names(expression, frozenset()))
    )
    return renamed


def has_redex(expression: Any) -> bool:
    """Whether a lambda expression is applied to something."""
    if isinstance(expression, str | Variable):
        return False
    operator, first, *_ = expression
    is_lambda = type(first) is tuple and first[0] == "^"
    return operator == "@" and is_lambda or any(map(has_redex, expression[1:]))
