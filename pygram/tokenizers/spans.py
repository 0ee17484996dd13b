"""Splits running text into tokens that know which characters they came from."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from pygram.errors import SentenceError, Source
from pygram.limits import check_sentence
from pygram.terms import Atom, Term, term_key
from pygram.text.lattice import Edge, Lattice, TokenList
from pygram.text.origin import Origin, Spans, composed, typed_offsets
from pygram.tokenizers import by_character
from pygram.tokenizers.alignment import aligned
from pygram.tokenizers.code import scan, settled_code
from pygram.tokenizers.words import FINE_PIECE, PIECE, Vocabulary, reading, split_unknown

_Piece: TypeAlias = tuple[Term, int, int]
"""A token, and the offsets at which it starts and ends. A text may have millions."""
_WORD = re.compile(r"\S+")
_LINE = re.compile(r".+")
_LONGEST_LINE = 10_000
"""A longer line of words is not waited for, but cut at a space."""


class Located(NamedTuple):
    """The tokens of a text, and where each starts and ends in it."""

    tokens: TokenList
    starts: Sequence[int]
    ends: Sequence[int]

    def spans(self, first: int, last: int) -> Spans:
        return Spans(self.starts[first:last], self.ends[first:last])

    def origin(self, source: Source, first: int, last: int) -> Origin:
        """The origin of the lattice `tokens.part(first, last)`."""
        return Origin(source, lambda _: self.spans(first, last))


def located(
    text: str, name: str, vocabulary: Vocabulary, split: Callable[[str], Lattice]
) -> Located:
    """The tokens of running text, with their offsets.

    `split` is the tokenizer itself, and `name` its name if it has one.
    """
    check_sentence(text)
    if by_character(name, vocabulary):
        tokens = split(text)
        assert isinstance(tokens, TokenList)
        spans = aligned(text, name, vocabulary, tokens)
        assert spans is not None
        return Located(tokens, *spans)
    if name == "auto" and not vocabulary.takes_tags:
        pieces = _with_phrases_joined(list(_words(text, vocabulary)), vocabulary)
    elif name == "code":
        pieces = list(scan(text, vocabulary))
    else:
        pieces = [
            piece for line in _LINE.finditer(text) for piece in _pieces_by_search(line, split)
        ]
    return _as_located(pieces)


def located_by_line(
    text: str, name: str, vocabulary: Vocabulary, split: Callable[[str], Lattice]
) -> Located:
    """The tokens of a text with their offsets, each line split as for a parse of its own."""
    if name == "code" or by_character(name, vocabulary):
        return located(text, name, vocabulary, split)
    return _as_located(
        [piece for line in _LINE.finditer(text) for piece in _line_pieces(line, split)]
    )


def _line_pieces(line: re.Match[str], split: Callable[[str], Lattice]) -> Iterator[_Piece]:
    try:
        lattice = split(line[0])
    except SentenceError:  # No rule will take the whole line as a word, and that is reported.
        yield Atom(line[0].strip()), *line.span()
        return
    path = best_path(lattice)
    if spans := lattice.spans_along(lambda: [edge.text for edge in path]):
        for edge, start, end in zip(path, *spans, strict=True):
            yield edge.token, line.start() + start, line.start() + end
    else:
        yield from _pieces_by_search(line, split)


def _as_located(pieces: list[_Piece]) -> Located:
    keys: dict[Term | str, int] = {}
    numbers = [keys.setdefault(term_key(token), len(keys)) for token, _, _ in pieces]
    table = {number: token for number, (token, _, _) in zip(numbers, pieces, strict=True)}
    starts, ends = [start for _, start, _ in pieces], [end for _, _, end in pieces]
    return Located(TokenList(numbers, table), starts, ends)


def _words(text: str, vocabulary: Vocabulary) -> Iterator[_Piece]:
    vocabulary = vocabulary.with_parts_of_phrases
    known: dict[str, list[_Piece]] = {}
    for match in _WORD.finditer(text):
        word, first = match[0], match.start()
        if (pieces := known.get(word)) is None:
            pieces = known[word] = list(_pieces_of(word, vocabulary))
        for token, start, end in pieces:
            yield token, first + start, first + end


def _split(word: str, vocabulary: Vocabulary) -> Iterator[str]:
    """The pieces of a word in running text.

    Marks always come off. A hyphen or an apostrophe does if that shows a word that is known.
    """

    def is_known(piece: str) -> bool:
        return vocabulary.recognize(piece) is not None

    whole = [word] if is_known(word) else split_unknown(word, vocabulary, False)
    for piece in whole if all(map(is_known, whole)) else PIECE.findall(word):
        parts = [piece] if is_known(piece) else FINE_PIECE.findall(piece)
        yield from parts if any(is_known(p) for p in parts if p[0].isalnum()) else [piece]


def _pieces_of(word: str, vocabulary: Vocabulary) -> Iterator[_Piece]:
    normal = composed(word)
    offsets: Sequence[int] | dict[int, int] = range(len(word) + 1)
    if normal != word:
        offsets = typed_offsets(word)
    done = 0
    for piece in _split(normal, vocabulary):
        start, done = done, done + len(piece)
        yield reading(piece, vocabulary), offsets[start], offsets[done]


def _with_phrases_joined(pieces: list[_Piece], vocabulary: Vocabulary) -> list[_Piece]:
    """`pieces`, with the longest terminal that has a space in the place of its words."""
    if not vocabulary.phrases:
        return pieces
    folded = [str(getattr(token, "name", token)).casefold() for token, _, _ in pieces]
    joined, place = [], 0
    while place < len(pieces):
        phrases = vocabulary.phrases.get(folded[place], {})
        fitting = (parts for parts in phrases if tuple(folded[place : place + len(parts)]) == parts)
        parts = max(fitting, key=len, default=())
        last = place + max(len(parts), 1) - 1
        token = Atom(phrases[parts][0]) if parts else pieces[place][0]
        joined.append((token, pieces[place][1], pieces[last][2]))
        place = last + 1
    return joined


def best_path(lattice: Lattice) -> list[Edge]:
    """The path with the highest score and then the fewest edges.

    This is the Viterbi algorithm. The edges are sorted by their start, so the best path to a
    position is final before any edge leaves it.
    """
    # For each position: the best path's score, minus its number of edges, and its last edge.
    best: dict[int, tuple[float, int, Edge | None]] = {0: (0.0, 0, None)}
    for edge in (edge for edge in lattice.edges if edge.start in best):
        score, shortness, _ = best[edge.start]
        way = (score + edge.score, shortness - 1, edge)
        if edge.end not in best or way[:2] > best[edge.end][:2]:
            best[edge.end] = way
    path, position = [], lattice.length
    while last := best[position][2]:
        path.append(last)
        position = last.start
    return path[::-1]


def _pieces_by_search(line: re.Match[str], split: Callable[[str], Lattice]) -> Iterator[_Piece]:
    """The tokens of a line, each placed by its span or else by a search for its text."""
    text, offsets, done = composed(line[0]), typed_offsets(line[0]), 0
    for edge in best_path(split(text)) if text.strip() else ():
        spelled = r"\s+".join(map(re.escape, edge.text.split())).replace("'", "['’]")
        match = None if edge.span else re.compile(spelled, re.IGNORECASE).search(text, done)
        match = match or PIECE.search(text, done)
        start, done = edge.span or (match.span() if match else (done, done))
        yield edge.token, line.start() + offsets[start], line.start() + offsets[done]


def settled_lines(text: str, name: str, vocabulary: Vocabulary) -> int:
    """How much of `text` `located_by_line` would split in the same way, whatever came after it."""
    if by_character(name, vocabulary):
        return len(text.removesuffix("\r"))  # That may be half of a line break.
    end = max(text.rfind("\n"), text.rfind("\r")) + 1
    if len(text) - end > _LONGEST_LINE:
        end = max(end, text.rfind(" ") + 1)
    return settled_code(text[:end], vocabulary) if name == "code" else end
