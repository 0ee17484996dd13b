"""A phrase that was found in a longer text, by `find` or by `records`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pygram.caching import cached_property
from pygram.errors import Source
from pygram.forest.parse import bindings_of
from pygram.forest.tree import Tree
from pygram.terms import Term
from pygram.terms.values import to_python
from pygram.text.inputs import ByteSource


class Match:
    """A phrase in a longer input, as `Grammar.find` and `Grammar.records` give it.

    Attributes:
        start: The offset in the input at which the phrase starts.
        end: The offset at which it ends.
        term: The start term, as the phrase binds it.

    Example:
        >>> import pygram
        >>> grammar = pygram.loads("pet(Kind) --> [my, Kind].")
        >>> [match] = grammar.find("I fed my cat today", "pet(Kind)")
        >>> match.start, match.end, match.text, match.values
        (6, 12, 'my cat', {'Kind': 'cat'})
    """

    def __init__(
        self,
        source: Source,
        span: tuple[int, int],
        term: Term,
        pattern: Term,
        tree: Callable[[], Tree],
    ) -> None:
        self.start, self.end = span
        self._source, self.term, self._pattern, self._tree = source, term, pattern, tree

    @cached_property
    def text(self) -> Any:
        """The input from `start` to `end`: a `str`, or `bytes` if the input was bytes."""
        first = self._source.start.offset
        text = self._source.text[self.start - first : self.end - first]
        return text.encode("latin-1") if isinstance(self._source, ByteSource) else text

    @property
    def line(self) -> int:
        """The line on which the phrase starts, counted from 1."""
        return self._source.at(self.start - self._source.start.offset).line

    @property
    def values(self) -> dict[str, Any]:
        """The value of each named variable of the start term, as `to_python` gives it."""
        return {name: to_python(t) for name, t in bindings_of(self._pattern, self.term).items()}

    @cached_property
    def tree(self) -> Tree:
        """The derivation tree, whose spans are offsets in the whole input."""
        return self._tree()

    def __repr__(self) -> str:
        return f"<Match {self.start}:{self.end} {self.text!r}>"
