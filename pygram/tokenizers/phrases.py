"""Matches terminals that have a space in them, such as 'New York'."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from pygram.text.lattice import Edge, Lattice

if TYPE_CHECKING:
    from pygram.tokenizers.words import Vocabulary


class PhraseLattice(Lattice):
    """Words with phrases beside them.

    Its position `n` is the position `word_positions[n]` of `words`, which has no phrases.
    """

    def __init__(self, edges: Iterable[Edge], words: Lattice, word_positions: list[int]) -> None:
        super().__init__(edges)
        self.words, self.word_positions = words, word_positions


def with_phrases(
    split: Callable[[str, Vocabulary], Lattice], text: str, vocabulary: Vocabulary
) -> Lattice:
    """Split `text` into words, and offer each run of them that spells a phrase as one token."""
    if not vocabulary.phrases or vocabulary.reads_characters:
        return split(text, vocabulary)
    words = split(text, vocabulary.with_parts_of_phrases)
    folded = [edge.text.casefold() for edge in words.edges]
    spanning = [
        Edge(start, start + len(parts), _spelling_as_typed(spellings, words, start))
        for start, first in enumerate(folded if words.is_word_list else ())
        for parts, spellings in vocabulary.phrases.get(first, {}).items()
        if tuple(folded[start : start + len(parts)]) == parts
    ]
    if not spanning:
        return split(text, vocabulary)
    covered = {position for edge in spanning for position in range(edge.start, edge.end)}
    alone = []
    for edge in words.edges:
        token = vocabulary.recognize(edge.text)
        if token is not None or edge.start not in covered or vocabulary.takes_any_word:
            alone.append(edge if token is None else Edge(edge.start, edge.end, token))
    usable = _on_paths(alone + spanning, words.length) or [*words.edges, *spanning]
    numbers = {p: n for n, p in enumerate(sorted({0, *(edge.end for edge in usable)}))}
    edges = (replace(e, start=numbers[e.start], end=numbers[e.end]) for e in usable)
    return PhraseLattice(edges, words, list(numbers))


def _spelling_as_typed(spellings: list[str], words: Lattice, start: int) -> str:
    """Of a phrase's spellings, the one in the case that was typed, or else the first."""
    typed = [edge.text for edge in words.edges[start : start + len(spellings[0].split())]]
    return next((each for each in spellings if each.split() == typed), spellings[0])


def _on_paths(edges: list[Edge], length: int) -> list[Edge]:
    """The edges that lie on some path from the start to the end."""
    edges = sorted(edges, key=lambda edge: edge.start)
    reached, ending = {0}, {length}
    for forward, backward in zip(edges, reversed(edges), strict=True):
        if forward.start in reached:
            reached.add(forward.end)
        if backward.end in ending:
            ending.add(backward.start)
    return [edge for edge in edges if edge.start in reached and edge.end in ending]


def unfinished_phrase(text: str, vocabulary: Vocabulary) -> int:
    """Where the last words of `text` begin a phrase that may yet go on; else its length."""
    words = text.casefold().split()
    for start, first in enumerate(words):
        tail = tuple(words[start:])
        if any(
            len(p) > len(tail) and p[: len(tail)] == tail for p in vocabulary.phrases.get(first, ())
        ):
            return len(text.rsplit(None, len(tail))[0]) if start else 0
    return len(text)
