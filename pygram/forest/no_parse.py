"""The error for an input that has no parse."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pygram.caching import cached_property
from pygram.errors import Position, PygramError
from pygram.forest.reports import Explanation


class NoParseError(PygramError):
    """The input has no parse. `Grammar.first` and `Grammar.records` raise this error.

    `str(error)` is the explanation. That is worked out when it is first read, so catching the error
    costs nothing.

    Example:
        >>> import pygram
        >>> try:
        ...     pygram.loads("s --> [dogs], [bark].").first("dogs dogs")
        ... except pygram.NoParseError as error:
        ...     print(error.position.column, error.explanation.expected)
        6 ['bark']
    """

    def __init__(self, explain: Callable[[], Explanation]) -> None:
        Exception.__init__(self, "no parse")
        self._explain = explain
        self.hint = ""

    @cached_property
    def explanation(self) -> Explanation:
        """Why there is no parse, as `Forest.explain` says it."""
        return self._explain()

    @cached_property
    def cause(self) -> str:  # type: ignore[override]
        """The first line of the explanation."""
        return self.explanation.summary

    @cached_property
    def position(self) -> Position | None:  # type: ignore[override]
        """Where in the input the parse is stuck, if it is at any one place."""
        return self.explanation.position

    def __str__(self) -> str:
        return str(self.explanation)

    def __reduce__(self) -> tuple[Any, ...]:
        return _explained, (self.explanation,)


def _explained(explanation: Explanation) -> NoParseError:
    return NoParseError(lambda: explanation)
