"""Holds the part of a long input that is being read, and cuts windows of tokens out of it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from pygram.errors import INPUT_START, Position, Source, SourceStart
from pygram.limits import is_unicode
from pygram.text.inputs import ByteSource
from pygram.text.origin import Mapped
from pygram.text.pieces import Pieces
from pygram.tokenizers.spans import Located

_KEPT_OF_A_LINE = 200
"""So much of a line before the unread text is kept, for an error to show."""
_LINE_BREAK = re.compile(r"\r\n?|\n")
_BAD_BYTE = re.compile("[\ud800-\udfff]")


class Window(NamedTuple):
    """Some tokens of `source`, with their offsets in the whole input."""

    source: Source
    located: Located
    end: int
    """The offset up to which the text was tokenized."""
    is_last: bool
    """Whether the input ends there."""

    def place(self, offset: int) -> Position:
        return Position(self.source, offset)

    def offset_of(self, token: int) -> int:
        """The offset at which a token starts; for the one after the last, the window's end."""
        starts = self.located.starts
        return starts[token] if token < len(starts) else self.end

    def next_line(self, token: int) -> int:
        """The number of the first token on a later line than `token`."""
        first = self.source.start.offset
        found = _LINE_BREAK.search(self.source.text, self.offset_of(token) - first)
        starts = self.located.starts
        return bisect_left(starts, first + found.end()) if found else len(starts)


class Buffer:
    """The text from a little before `offset`, the first that is unread, to the last that came.

    `settled` says how much of a text would be tokenized in the same way, whatever came after it.
    """

    def __init__(
        self, pieces: Pieces, locate: Callable[[str], Located], settled: Callable[[str], int]
    ) -> None:
        self._pieces, self._locate, self._settled = pieces, locate, settled
        self._kind = ByteSource if pieces.are_bytes else Source
        self._text, self._start = "", INPUT_START
        self.offset = 0
        self.has_ended = False

    @property
    def unread(self) -> int:
        """How many characters have come and are not yet read."""
        return self._start.offset + len(self._text) - self.offset

    @property
    def is_at_line_start(self) -> bool:
        done = self.offset - self._start.offset
        return self.offset == 0 or self._text[done - 1 : done] in ("\n", "\r")

    def place(self, offset: int) -> Position:
        return Position(self._source(), offset)

    def _source(self) -> Source:
        return self._kind(self._pieces.name, self._text, self._start)

    def read_more(self) -> None:
        self._drop_read_text()
        piece = next(self._pieces.texts, None)
        self.has_ended = piece is None
        self._text += piece or ""

    def _drop_read_text(self) -> None:
        """Let go of the text before the current line, and work out where the rest begins."""
        offset, line, column = self._start
        done = self.offset - offset
        cut = max(self._text.rfind("\n", 0, done) + 1, done - _KEPT_OF_A_LINE)
        if self._text[cut - 1 : cut + 1] == "\r\n":
            cut += 1 if cut < done else -1
        gone, self._text = self._text[:cut], self._text[cut:]
        lines = gone.count("\n") + (gone.count("\r") - gone.count("\r\n"))
        column = cut - max(gone.rfind("\n"), gone.rfind("\r")) if lines else column + cut
        self._start = SourceStart(offset + cut, line + lines, column)

    def pass_line(self) -> None:
        """Go on after the next line break, reading as far as that takes."""
        while True:
            found = _LINE_BREAK.search(self._text, self.offset - self._start.offset)
            if found and (found[0] != "\r" or found.end() < len(self._text) or self.has_ended):
                self.offset = self._start.offset + found.end()
                return
            self.offset = self._start.offset + (found.start() if found else len(self._text))
            if self.has_ended:
                return
            self.read_more()

    def bad_byte(self, size: int) -> int | None:
        """The offset of the first among the next `size` characters that could not be decoded."""
        done = self.offset - self._start.offset
        found = None if is_unicode(self._text) else _BAD_BYTE.search(self._text, done, done + size)
        return self._start.offset + found.start() if found else None

    def window(self, size: int) -> Window:
        """The tokens of up to `size` unread characters, short of any bad byte."""
        first, bad_byte = self._start.offset, self.bad_byte(size)
        done = self.offset - first
        end = min(done + size, len(self._text)) if bad_byte is None else bad_byte - first
        is_last = self.has_ended and end == len(self._text)
        if not is_last:
            end = done + self._settled(self._text[done:end])
        tokens, starts, ends = self._locate(self._text[done:end])
        shift = self.offset.__add__
        located = Located(tokens, Mapped(shift, starts), Mapped(shift, ends))
        return Window(self._source(), located, first + end, is_last)
