"""Finds, after the event, where in a text each token of its lattice stands.

A tokenizer notes no offsets as it runs, since few parses are asked for them.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable

from pygram.text.files import normalize
from pygram.text.lattice import Lattice, TokenList
from pygram.text.origin import Shifts, Spans
from pygram.tokenizers.code import scan
from pygram.tokenizers.phrases import PhraseLattice
from pygram.tokenizers.words import Vocabulary

_NOT_SPACE = re.compile(r"\S+")


def aligned(text: str, name: str, vocabulary: Vocabulary, lattice: Lattice) -> Spans | None:
    """Where each token of `lattice` stands in `text`; None if that cannot be told.

    `name` is the tokenizer's, or empty for a user's own.
    """
    if name and isinstance(lattice, TokenList) and lattice.kind != "words":
        characters = Spans(range(lattice.length), range(1, lattice.length + 1))
        return Shifts(text, str(lattice.keys)).applied(characters)
    if not isinstance(lattice, TokenList) and all(edge.span for edge in lattice.edges):
        return _edge_spans(lattice)
    if name == "code":
        return _as_spans((start, end) for _, start, end in scan(text, vocabulary))
    normal = normalize(text)
    if name == "segments":
        spans = _segment_spans(normal, lattice)
    else:
        spans = _word_spans(normal, lattice) if name else _custom_token_spans(normal, lattice)
    return spans and Shifts(text, normal).applied(spans)


def _as_spans(pairs: Iterable[tuple[int, int]]) -> Spans:
    starts, ends = array("q"), array("q")
    for start, end in pairs:
        starts.append(start)
        ends.append(end)
    return Spans(starts, ends)


def _edge_spans(lattice: Lattice) -> Spans:
    starts, ends = [0] * lattice.length, [0] * lattice.length
    for edge in reversed(lattice.edges):
        assert edge.span is not None
        starts[edge.start], ends[edge.end - 1] = edge.span
    return Spans(starts, ends)


def _word_spans(text: str, lattice: Lattice) -> Spans | None:
    """The spans of words, found by searching for each after the one before it."""
    if isinstance(lattice, PhraseLattice):
        words, positions = _word_spans(text, lattice.words), lattice.word_positions
        return words and Spans(
            [words.starts[position] for position in positions[:-1]],
            [words.ends[position - 1] for position in positions[1:]],
        )
    if not isinstance(lattice, TokenList):  # Tagged words, unless they came from a treebank.
        spans = _as_spans(word.span() for word in _NOT_SPACE.finditer(text))
        return spans if len(spans.starts) == lattice.length else None
    text, pairs, done = text.replace("’", "'"), [], 0
    for key in lattice.keys:
        typed = key if isinstance(key, str) else key[0]
        start = text.find(typed.replace("’", "'"), done)
        pairs.append((start, done := start + len(typed)))
    return _as_spans(pairs)


def _custom_token_spans(text: str, lattice: Lattice) -> Spans | None:
    """The spans of a user's tokens, which are certain only if they spell all the text in order."""
    if not lattice.is_word_list:
        return None
    pairs, done = [], 0
    for edge in lattice.edges:
        following = _NOT_SPACE.search(text, done)
        start = following.start() if following and edge.text.strip() else done
        done = start + len(edge.text)
        if text[start:done].lower() != edge.text.lower():
            return None
        pairs.append((start, done))
    return None if text[done:].strip() else _as_spans(pairs)


def _segment_spans(text: str, lattice: Lattice) -> Spans | None:
    """The spans of segments, whose words are as typed but may be spaced anew and lack marks."""
    starts, ends = [0] * lattice.length, [0] * lattice.length
    for edge in lattice.edges:
        done = ends[edge.start - 1] if edge.start else 0
        for number, word in enumerate(edge.text.split()):
            if (start := text.find(word, done)) < 0:
                return None
            if number == 0:
                starts[edge.start] = start
            done = start + len(word)
        ends[edge.end - 1] = done
    return Spans(starts, ends)
