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
    """Words in double quotes, for a message."""
    return '"' + " ".join(map(printable, words)) + '"'


def some(names: list[str], most: int = _LISTED) -> str:
    """The first `most` of `names`, for a message, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(printable, names[:most])) + more


def _in_ranges(characters: list[str]) -> list[str]:
    """Characters for a message, shortened as in `a to z` or `any but "`."""
    shown = list(characters)
    if len(missing := sorted(set(_PRINTABLE) - set(shown))) < len(_PRINTABLE) // 8:
        return [f"any but {' '.join(map(printable, missing))}" if missing else "any"]
    for run in (digits, ascii_lowercase, ascii_uppercase):
        if set(run) <= set(shown):
            shown = [f"{run[0]} to {run[-1]}", *(each for each in shown if each not in set(run))]
    return ['","' if each == "," else each for each in shown]


class Reason(NamedTuple):
    """One thing that stands in the way of a parse, such as a clash or a failed goal.

    Attributes:
        position: Its place in the grammar, or None.
        text: A sentence that says what it is.
    """

    position: Position | None
    text: str

    def __str__(self) -> str:
        if self.position is None:
            return self.text
        return f"{self.position}: {self.text}\n{self.position.excerpt()}"


class Ambiguity(NamedTuple):
    """A phrase that can be built in several ways.

    Attributes:
        label: The name of its nonterminal.
        start: The index of its first word.
        end: The index after its last word.
        ways: A line for each way, with the phrase's parts and the place of the rule.
    """

    label: str
    start: int
    end: int
    ways: list[str]


@dataclass(repr=False)
class Explanation(ShownAsText):
    """Why an input has no parse, or why it has several. `str()` gives it in plain words.

    Attributes:
        summary: The first line of the text.
        words: The words of the input.
        furthest: The index of the word that no rule could take; `len(words)` if more words were
            needed, and None if the parse is stuck at no one word.
        expected: The words that could have come at `furthest`.
        categories: The classes of words that could have come at `furthest`.
        unknown: Each word that the grammar does not have, with its near spellings.
        reasons: The clashes and the failed goals, each with a `position` and a `text`.
        ambiguities: The phrases that can be built in several ways, each with a `label`, a `start`,
            an `end` and its `ways`.
        by_character: Whether `words` are the characters of a text.
        position: Where in the input the parse is stuck. It is None for a list of tokens, or if
            there is no one place.

    Example:
        >>> import pygram
        >>> grammar = pygram.loads("s --> [dogs], ([bark] | [sleep]).")
        >>> explanation = grammar.parse("dogs brak").explain()
        >>> explanation.furthest, explanation.expected, explanation.unknown
        (1, ['bark', 'sleep'], {'brak': ['bark']})
    """

    summary: str
    words: list[str]
    furthest: int | None = None
    expected: list[str] = field(default_factory=list)
    categories: list[str] = field(default_factory=list)
    unknown: dict[str, list[str]] = field(default_factory=dict)
    reasons: list[Reason] = field(default_factory=list)
    ambiguities: list[Ambiguity] = field(default_factory=list)
    by_character: bool = False
    position: Position | None = None

    def __str__(self) -> str:
        """The explanation in plain words, as the command prints it."""
        lines = self._opening_lines()
        if self.categories:
            lines.append(f"expected here: {some(self.categories)}")
        if self.expected and self.by_character:
            lines.append(f"characters that could come here: {some(_in_ranges(self.expected), 20)}")
        elif self.expected:
            lines.append(f"words that could come here: {some(self.expected)}")
        for word, near in self.unknown.items():
            if near:
                lines.append(f"for {word!r}, did you mean {some(near)}?")
        lines += map(str, self.reasons)
        for label, start, end, ways in self.ambiguities:
            lines.append(f"{label} over {quoted(self.words[start:end])} can be:")
            lines += (f"  {way}" for way in ways)
        return "\n".join(lines)

    def _opening_lines(self) -> list[str]:
        """The summary and, if the parse is stuck at one place, the input with a caret there."""
        if (place := self.position) and place.file == UNNAMED_INPUT:
            return [f"{self.summary} (line {place.line}, column {place.column})", place.excerpt()]
        if place:
            return [f"{place}: {self.summary}", place.excerpt()]
        if self.furthest is None:
            return [self.summary]
        words = list(map(printable, self.words))
        offset = sum(map(len, words[: self.furthest])) + self.furthest
        return [self.summary, Source("", " ".join(words) + " ").at(offset).excerpt()]
