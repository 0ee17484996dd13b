"""The grammar's text as the page shows it, with the stretches that a tree can light."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from pygram.errors import GrammarError, Position, Source
from pygram.grammar.model import GrammarModel
from pygram.page.highlighting import classes_of
from pygram.terms.lexer import make_lexer

_LONGEST_WHOLE, _FIRST_LINES, _AROUND_BLAME = 1500, 40, 3
_NLTK_RULE = re.compile(r"(?:.*\\[ \t]*\n)*.*")
_BRACKETS = re.compile(r"""'[()]'|"[^"\n]*"|[()]""")


class Line(NamedTuple):
    number: int
    pieces: list[tuple[list[tuple[str, str]], int | None]]
    """Each piece is runs of text with their CSS classes, and the stretch that it is in."""
    is_blamed: bool


def _end_of_arc(text: str, offset: int) -> int:
    """In Prolog and in Lisp alike, an arc ends where its first bracket closes."""
    depth = 0
    for bracket in _BRACKETS.finditer(text, offset):
        depth += {"(": 1, ")": -1}.get(bracket[0], 0)
        if depth <= 0 and bracket[0] == ")":
            return bracket.end()
    return len(text)


def _runs(text: str, classes: list[str]) -> list[tuple[str, str]]:
    pairs = groupby(zip(text, classes, strict=True), key=lambda pair: pair[1])
    return [("".join(character for character, _ in run), name) for name, run in pairs]


def _shown_lines(total: int, lit: Iterable[int], blamed: set[int]) -> Iterable[int]:
    if total <= _LONGEST_WHOLE:
        return range(1, total + 1)
    around = (line + n for line in blamed for n in range(-_AROUND_BLAME, _AROUND_BLAME + 1))
    return sorted({*lit, *(n for n in around if 1 <= n <= total)}) or range(1, _FIRST_LINES + 1)


class Listing:
    """With no model, as when the grammar does not load, it has only the files that are blamed."""

    def __init__(self, model: GrammarModel | None) -> None:
        self._model = model
        self._numbers: dict[tuple[str, int], int] = {}
        self._blamed: set[tuple[str, int]] = set()
        self._sources: dict[str, Source] = {}
        if model is not None:
            for first in model.network.arcs[:1] if model.network else model.rules[:1]:
                self.add(first.position.source)

    def add(self, source: Source) -> None:
        self._sources.setdefault(source.name, source)

    def stretch(self, position: Position) -> int:
        """A number for the rule or the arc that begins at `position`."""
        self.add(position.source)
        return self._numbers.setdefault((position.file, position.offset), len(self._numbers))

    def blame(self, positions: Iterable[Position | None]) -> None:
        for position in filter(None, positions):
            self.add(position.source)
            self._blamed.add((position.file, position.line))

    def files(self) -> dict[str, list[Line]]:
        return {name: list(self._lines(source)) for name, source in self._sources.items()}

    def _end(self, source: Source, offset: int) -> int:
        assert self._model is not None
        if self._model.network:
            return _end_of_arc(source.text, offset)
        if self._model.syntax == "dcg":
            lexer = make_lexer(source)
            lexer.lexpos = offset
            with suppress(GrammarError, StopIteration):
                return int(next(token for token in lexer if token.type == "END").lexpos) + 1
        line = _NLTK_RULE.match(source.text, offset)
        return line.end() if line else offset

    def _lines(self, source: Source) -> Iterator[Line]:
        """All of them or, of a long file, those that matter to this sentence."""
        inside: dict[int, list[tuple[int, int, int]]] = {}
        for (file, start), number in sorted(self._numbers.items()):
            if file == source.name:
                end = self._end(source, start)
                for line in range(source.at(start).line, source.at(end).line + 1):
                    inside.setdefault(line, []).append((start, end, number))
        blamed = {line for file, line in self._blamed if file == source.name}
        total = max([source.at(len(source.text.rstrip())).line, *blamed])
        # A long file is highlighted line by line, since little of it is shown.
        whole = classes_of(source.text, source.name) if total <= _LONGEST_WHOLE else None
        for line in _shown_lines(total, inside, blamed):
            first, last = source.line_starts[line - 1], source.line_starts[line] - 1
            text = source.text[first:last]
            classes = whole[first:last] if whole else classes_of(text, source.name)
            cuts: list[tuple[int, int, int | None]] = []
            done, stretches = first, inside.get(line, [])
            nexts = [start for start, _, _ in stretches[1:]] + [last]
            for (start, end, number), following in zip(stretches, nexts, strict=False):
                start, end = max(start, done), min(end, following)
                cuts += [(done, start, None), (start, end, number)]
                done = end
            pieces = []
            for start, end, stretch in [*cuts, (done, last, None)]:
                part = slice(start - first, end - first)
                pieces.append((_runs(text[part], classes[part]), stretch))
            yield Line(line, pieces, line in blamed)
