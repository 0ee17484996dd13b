"""The grammar's text as the page shows it, with the stretches that a tree can light."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from pygram.errors import GrammarError, Position, Source
from pygram.grammar.model import GrammarModel
from pygram.terms.lexer import make_lexer

_LONGEST_WHOLE, _FIRST_LINES = 1500, 40
_NLTK_RULE = re.compile(r"(?:.*\\[ \t]*\n)*.*")
_BRACKETS = re.compile(r"""'[()]'|"[^"\n]*"|[()]""")


class Line(NamedTuple):
    number: int
    pieces: list[tuple[str, int | None]]
    """Its text, each piece with the number of the stretch that it is in."""
    is_blamed: bool


def _end_of_arc(text: str, offset: int) -> int:
    """In Prolog and in Lisp alike, an arc ends where its first bracket closes."""
    depth = 0
    for bracket in _BRACKETS.finditer(text, offset):
        depth += {"(": 1, ")": -1}.get(bracket[0], 0)
        if depth <= 0 and bracket[0] == ")":
            return bracket.end()
    return len(text)


class Listing:
    def __init__(self, model: GrammarModel) -> None:
        self._model = model
        self._numbers: dict[tuple[str, int], int] = {}
        self._blamed: set[tuple[str, int]] = set()
        first = model.network.arcs[:1] if model.network else model.rules[:1]
        self._sources = {each.position.file: each.position.source for each in first}

    def stretch(self, position: Position) -> int:
        """A number for the rule or the arc that begins at `position`."""
        self._sources.setdefault(position.file, position.source)
        return self._numbers.setdefault((position.file, position.offset), len(self._numbers))

    def blame(self, positions: Iterable[Position | None]) -> None:
        for position in filter(None, positions):
            self._sources.setdefault(position.file, position.source)
            self._blamed.add((position.file, position.line))

    def files(self) -> dict[str, list[Line]]:
        return {name: list(self._lines(source)) for name, source in self._sources.items()}

    def _end(self, source: Source, offset: int) -> int:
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
        total = source.at(len(source.text.rstrip())).line
        first = range(1, (total if total <= _LONGEST_WHOLE else _FIRST_LINES) + 1)
        for line in first if total <= _LONGEST_WHOLE else sorted({*inside, *blamed}) or first:
            done, last = source.line_starts[line - 1], source.line_starts[line] - 1
            pieces: list[tuple[str, int | None]] = []
            stretches = inside.get(line, [])
            nexts = [start for start, _, _ in stretches[1:]] + [last]
            for (start, end, number), following in zip(stretches, nexts, strict=False):
                start, end = max(start, done), min(end, following)
                pieces += [(source.text[done:start], None), (source.text[start:end], number)]
                done = end
            yield Line(line, [*pieces, (source.text[done:last], None)], line in blamed)
