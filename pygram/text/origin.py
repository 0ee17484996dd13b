"""Where the tokens of a lattice stand in the input as it was given."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, overload

from pygram.caching import cached_property
from pygram.errors import Position, Source

if TYPE_CHECKING:
    from pygram.text.lattice import Lattice

_MAY_CHANGE = re.compile(r"\r\n|[^\r\n]?[^\x00-\x7f]+")


class Spans(NamedTuple):
    """Token number `n` is the text from the offset `starts[n]` to `ends[n]`."""

    starts: Sequence[int]
    ends: Sequence[int]


class Origin:
    """The input that a lattice was made of. `locate` is called only if a place is asked for.

    In the spans that it gives, an edge runs from `starts[edge.start]` to `ends[edge.end - 1]`. It
    gives None if the tokens cannot be found in the text.
    """

    def __init__(
        self, source: Source, locate: Callable[[Lattice], Spans | None], tokenizer: str = ""
    ) -> None:
        self.source, self._locate = source, locate
        self.tokenizer = tokenizer
        """The name of the tokenizer that made the lattice; empty for a user's own."""

    def spans(self, lattice: Lattice) -> Spans | None:
        if "_spans" not in vars(self):
            self._spans = self._locate(lattice)
        return self._spans

    def position(self, lattice: Lattice, position: int) -> Position | None:
        """The place of the token that leaves `position` or, at the last, the end of the tokens."""
        if (spans := self.spans(lattice)) is None:
            return None
        if position < lattice.length:
            offset = spans.starts[position]
        else:
            offset = spans.ends[-1] if lattice.length else 0
        return self.source.at(max(0, min(offset, len(self.source.text))))


def composed(text: str) -> str:
    """`text` in Unicode's composed form, NFC."""
    return unicodedata.normalize("NFC", text)


def typed_offsets(text: str) -> list[int]:
    """For each position in the composed form (NFC) of a short text, the position in the text."""
    offsets, first = [0], 0
    for end in range(1, len(text) + 1):
        before, after = text[first:end], text[end : end + 1]
        joins = after and unicodedata.combining(after)
        if not joins and composed(before + after) == composed(before) + composed(after):
            offsets += [end] * len(composed(before))
            first = end
    return offsets


class Shifts:
    """Takes an offset in a normalized text back to the text as it was typed."""

    def __init__(self, typed: str, normalized: str) -> None:
        self._typed, self._normalized = typed, normalized

    @cached_property
    def _changes(self) -> tuple[list[int], list[int]]:
        """The normalized offsets at which the shift changes, and the shift from each on."""
        shift = int(self._typed.startswith("\ufeff"))
        offsets, shifts = [0], [shift]
        keeps_returns = "\r" in self._normalized
        for match in _MAY_CHANGE.finditer(self._typed, shift):
            if match[0] == "\r\n":
                typed = [0, 1, 2] if keeps_returns else [0, 2]
            elif unicodedata.is_normalized("NFC", match[0]):
                typed = []
            else:
                typed = typed_offsets(match[0])
            first = match.start() - shift
            for place, offset in enumerate(typed):
                if match.start() + offset != first + place + shift:
                    shift = match.start() + offset - first - place
                    offsets.append(first + place)
                    shifts.append(shift)
        return offsets, shifts

    def typed(self, offset: int) -> int:
        """The offset in the typed text of an offset in the normalized one."""
        offsets, shifts = self._changes
        return offset + shifts[bisect_right(offsets, offset) - 1]

    def applied(self, spans: Spans) -> Spans:
        """Spans in the normalized text, as spans in the typed one."""
        if self._typed == self._normalized:
            return spans
        return Spans(Mapped(self.typed, spans.starts), Mapped(self.typed, spans.ends))


class Mapped(Sequence[int]):
    """A function of some numbers, worked out for each when it is read."""

    def __init__(self, function: Callable[[int], int], numbers: Sequence[int]) -> None:
        self._function, self._numbers = function, numbers

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> Mapped: ...
    def __getitem__(self, index: int | slice) -> int | Mapped:
        if isinstance(index, slice):
            return Mapped(self._function, self._numbers[index])
        return self._function(self._numbers[index])

    def __len__(self) -> int:
        return len(self._numbers)
