"""Parses text in one pass, as it arrives."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

from pygram.analysis.filters import EVERY_SYMBOL
from pygram.errors import InputError
from pygram.forest.parse import Answers
from pygram.forest.results import Forest
from pygram.parsers import glr
from pygram.parsers.glr.stack import Stack
from pygram.runtime.task import Task
from pygram.text.lattice import Edge, Lattice

Cutter: TypeAlias = Callable[[str, bool], tuple[Iterable[Lattice], str]]
"""Takes text and whether it is the last; gives the segments that are settled, and the rest."""


class Stream:
    """A parse that takes its text in pieces, as they arrive. Get one from `Grammar.stream`.

    Example:
        >>> import pygram
        >>> stream = pygram.loads("s --> [the], ([dog] | [cat]), [barks].").stream()
        >>> stream.feed("the ")
        True
        >>> stream.expected()
        ['cat', 'dog']
        >>> stream.feed("dog barks")
        True
        >>> stream.finish().count()
        1
    """

    def __init__(
        self,
        task: Task,
        cut: Cutter,
        make_forest: Callable[[Task, Answers], Forest],
        next_words: Callable[[Task], list[str]],
    ) -> None:
        self._task = task
        self._cut = cut
        self._make_forest = make_forest
        self._next_words = next_words
        self._stack = Stack(glr.automaton_for(task))
        self._edges: list[Edge] = []
        self._position = 0
        self._unsettled = ""
        self._is_finished = False

    @property
    def alive(self) -> bool:
        """False once no way of going on can give a parse."""
        return bool(self._stack.states_at(self._position))

    def feed(self, text: str) -> bool:
        """Take more text. A word counts once the space after it has come.

        Args:
            text: The next piece, which may end anywhere, even inside a word.

        Returns:
            The new value of `alive`.

        Raises:
            InputError: `text` is not a string, or the stream is finished.
        """
        self._take(text, is_last=False)
        return self.alive

    def expected(self) -> list[str]:
        """The words that may come next, as `Grammar.complete` finds them.

        Returns:
            The words, or an empty list if the stream is not `alive`.
        """
        lattice = Lattice(self._edges, self._position)
        return self._next_words(replace(self._task, lattice=lattice)) if self.alive else []

    def finish(self) -> Forest:
        """End the text. A second call gives the same parses.

        Returns:
            The forest of the whole text, which is empty if it has no parse.
        """
        if not self._is_finished:
            self._take("", is_last=True)
            self._is_finished = True
        task = replace(self._task, lattice=Lattice(self._edges, self._position))
        return self._make_forest(task, glr.answers(task, self._stack))

    def _take(self, text: str, is_last: bool) -> None:
        if self._is_finished or not isinstance(text, str):
            raise InputError("a stream takes strings, and only until it is finished")
        segments, self._unsettled = self._cut(self._unsettled + text, is_last)
        for segment in segments:
            first = self._position
            moved = [replace(e, start=first + e.start, end=first + e.end) for e in segment.edges]
            for edge in moved:
                self._advance(edge.start)
                self._stack.shift(edge)
            self._advance(first + segment.length)
            self._edges += moved

    def _advance(self, position: int) -> None:
        while self._position < position:
            self._position += 1
            self._stack.reduce(
                self._position, EVERY_SYMBOL, self._task.deadline
            )  # No lookahead yet.
