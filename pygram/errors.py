"""Everything pygram raises or warns about, and the source positions that they point at."""

from __future__ import annotations

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from pygram.caching import cached_property

_EXCERPT_WIDTH = 100
UNNAMED_INPUT = "<input>"
"""What a position calls an input that came from no file."""


def display_width(text: str) -> int:
    """Terminal columns that `text` takes: two for Hangul, none for a combining mark."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a word cannot steer a terminal."""
    if text.strip() and text.isprintable():
        return text
    return repr(text)


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def did_you_mean(given: object, choices: Iterable[str]) -> str:
    """A hint that names the nearest choice, or nothing if none is near."""
    from difflib import get_close_matches  # Only errors need it.

    close = get_close_matches(str(given), choices, 1)
    return f"did you mean {close[0]}?" if close else ""


class SourceStart(NamedTuple):
    """Where a text's first character stands in the whole input."""

    offset: int
    line: int
    column: int


INPUT_START = SourceStart(offset=0, line=1, column=1)


class Source:
    """A text and the name that messages call it by.

    It may be a piece of a longer input. `start` is then the offset, line and column of its first
    character, and its positions count as those of the whole input do. `path` is where its file
    lies, if `name` does not lead there.
    """

    def __init__(
        self, name: str, text: str, start: tuple[int, int, int] = INPUT_START, path: str = ""
    ) -> None:
        self.path = path or name
        self.name = name
        self.text = text
        self.start = start if isinstance(start, SourceStart) else SourceStart(*start)

    @cached_property
    def line_starts(self) -> list[int]:
        text = self.text
        if "\r" in text:  # A lone one ends a line too.
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        return list(accumulate((len(line) + 1 for line in text.split("\n")), initial=0))

    def __reduce__(self) -> tuple[type[Source], tuple[str, str, tuple[int, int, int], str]]:
        offset, line, column = self.start  # A plain tuple, so that no pickle names its class.
        return Source, (self.name, self.text, (offset, line, column), self.path)

    def at(self, offset: int) -> Position:
        """The position of `text[offset]`."""
        return Position(self, self.start.offset + offset)


@dataclass(unsafe_hash=True, slots=True)  # A frozen one is slower to make.
class Position:
    """A place in a file or an input. `str()` gives `file:line:column`.

    Attributes:
        offset: The number of characters before it.
    """

    source: Source
    offset: int

    @property
    def file(self) -> str:
        """The name of the file, or a name in angle brackets for a text that came from none."""
        return self.source.name

    @property
    def line(self) -> int:
        """The number of the line, counted from 1."""
        return self._in_text()[0] + self.source.start.line

    @property
    def column(self) -> int:
        """The number of the character in its line, counted from 1."""
        row, before = self._in_text()
        return before + (1 if row else self.source.start.column)

    @property
    def line_text(self) -> str:
        """The whole line, without its line break."""
        row, starts = self._in_text()[0], self.source.line_starts
        return self.source.text[starts[row] : starts[row + 1] - 1].removesuffix("\r")

    def _in_text(self) -> tuple[int, int]:
        """How many lines of the source's text come before it, and how much of its own line."""
        offset, starts = self.offset - self.source.start.offset, self.source.line_starts
        row = bisect_right(starts, offset) - 1
        return row, offset - starts[row]

    def of(self, part: object) -> Position:
        """Where a term that was read here stands, if it knows; otherwise this place."""
        offset = getattr(part, "offset", -1)
        return self if offset < 0 else Position(self.source, offset)

    def excerpt(self) -> str:
        """The source line, cut to fit a terminal, above a caret."""
        whole, before = self.line_text, self._in_text()[1]
        first = max(0, before - _EXCERPT_WIDTH // 2) if len(whole) > _EXCERPT_WIDTH else 0
        line = "".join(c if c.isprintable() else " " for c in whole[first : first + _EXCERPT_WIDTH])
        caret = " " * display_width(line[: before - first]) + "^"
        return f"    {line.rstrip()}\n    {caret}"

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Doubt(NamedTuple):
    """Something in a grammar that `check` reports, and that loading passes over."""

    position: Position
    message: str
    is_problem: bool = True
    """False where it may well be meant."""


class PygramError(Exception):
    """The base of every error that pygram raises. `str()` shows the line, with a caret.

    Attributes:
        cause: What is wrong.
        position: Where it is wrong, as a `Position`, or None.
        hint: What to do about it, or an empty string.

    Example:
        >>> import pygram
        >>> try:
        ...     pygram.loads("s --> [a")
        ... except pygram.PygramError as error:
        ...     print(error.position.line, error.cause)
        1 syntax error: this [ is never closed
    """

    def __init__(self, cause: str, position: Position | None = None, hint: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.position = position
        self.hint = hint

    def __str__(self) -> str:
        lines = [self.cause]
        if self.position is not None:
            lines = [f"{self.position}: {self.cause}", self.position.excerpt()]
        if self.hint:
            lines.append(f"hint: {self.hint}")
        return "\n".join(lines)


class GrammarError(PygramError):
    """A grammar cannot be read or loaded."""


class InputError(PygramError):
    """A file, sentence, lattice or option cannot be used."""


class SentenceError(InputError):
    """One sentence cannot be read, though others may be."""


class UnsupportedError(PygramError):
    """A strategy or a translation cannot honour a construct of this grammar."""


class LeftRecursionError(UnsupportedError):
    """Top-down parsing would never end."""


class PrologError(PygramError):
    """A grammar's goal raised an exception, or SWI-Prolog could not run it.

    Attributes:
        position: The goal's place in the grammar, or None.
        input_position: How far the parse had read in its input, or None.
    """

    input_position: Position | None = None
    tokens_unread: int | None = None
    """How many tokens were left where `syntax_error//1` raised it."""

    def __str__(self) -> str:
        if (place := self.input_position) is None:
            return super().__str__()
        return f"{super().__str__()}\nin the input, at {place}:\n{place.excerpt()}"


class PrologMissingError(PrologError):
    """SWI-Prolog is not installed, or cannot be started."""


class ParseTimeoutError(PygramError):
    """A parse ran past its time limit."""


class GrammarWarning(UserWarning):
    """A grammar loads, but probably does not say what its author meant."""


class InputWarning(UserWarning):
    """A file was read, but its encoding had to be guessed."""
