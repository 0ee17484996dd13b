"""What a forest says about itself: why it is empty, or why it has several parses."""

from __future__ import annotations

from dataclasses import dataclass, field
from string import ascii_lowercase, ascii_uppercase, digits, punctuation
from typing import NamedTuple

from pygram.errors import UNNAMED_INPUT, Position, Source, printable
from pygram.forest.notebook import ShownAsText

_LISTED = 12
_PRINTABLE = ascii_lowercase + ascii_uppercase + digits + punctuation + " \t\n"


def quoted(words: list[str]) -> str:
    return '"' + " ".join(map(printable, words)) + '"'


def some(names: list[str], most: int = _LISTED) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(printable, names[:most])) + more


def _in_ranges(characters: list[str]) -> list[str]:
    shown = list(characters)
    if len(missing := sorted(set(_PRINTABLE) - set(shown))) < len(_PRINTABLE) // 8:
        return [f"any but {' '.join(map(printable, missing))}" if missing else "any"]
    for run in (digits, ascii_lowercase, ascii_uppercase):
        if set(run) <= set(shown):
            shown = [f"{run[0]} to {run[-1]}", *(each for each in shown if each not in set(run))]
    return ['","' if each == "," else each for each in shown]


class Reason(NamedTuple):
    """A sentence about one place in the grammar."""

    position: Position | None
    text: str

    def __str__(self) -> str:
        if self.position is None:
            return self.text
        return f"{self.position}: {self.text}\n{self.position.excerpt()}"


class Ambiguity(NamedTuple):
    """The words from `start` to `end` are a `label` in each of several `ways`."""

    label: str
    start: int
    end: int
    ways: list[str]


@dataclass(repr=False)
class Explanation(ShownAsText):
    """`str()` gives it in plain words."""

    summary: str
    words: list[str]
    furthest: int | None = None
    """The index of the word that no rule could take; `len(words)` if more were needed."""
    expected: list[str] = field(default_factory=list)
    """The words that could have come there."""
    categories: list[str] = field(default_factory=list)
    """The nonterminals that could have begun there."""
    unknown: dict[str, list[str]] = field(default_factory=dict)
    """Each unknown word, with its near spellings."""
    reasons: list[Reason] = field(default_factory=list)
    ambiguities: list[Ambiguity] = field(default_factory=list)
    by_character: bool = False
    """Whether `words` are the characters of a text."""
    position: Position | None = None
    """Where in the input the parse is stuck, if it is at any one place."""

    def __str__(self) -> str:
        lines = [self.summary]
        if (place := self.position) and place.file == UNNAMED_INPUT:
            lines = [f"{self.summary} (line {place.line}, column {place.column})", place.excerpt()]
        elif place:
            lines = [f"{place}: {self.summary}", place.excerpt()]
        elif self.furthest is not None:
            words = list(map(printable, self.words))
            offset = sum(map(len, words[: self.furthest])) + self.furthest
            lines.append(Source("", " ".join(words) + " ").at(offset).excerpt())
        if self.categories:
            lines.append(f"expected here: {some(self.categories)}")
        if self.expected and self.by_character:
            lines.append(f"characters that could come here: {some(_in_ranges(self.expected), 20)}")
        elif self.expected:
            lines.append(f"words that could come here: {some(self.expected)}")
        for word, near in self.unknown.items():
            lines += [f"for {word!r}, did you mean {some(near)}?"] * bool(near)
        lines += map(str, self.reasons)
        for label, start, end, ways in self.ambiguities:
            lines.append(f"{label} over {quoted(self.words[start:end])} can be:")
            lines += (f"  {way}" for way in ways)
        return "\n".join(lines)
