"""Which word depends on which, in a parse by the `korean` grammar.

Korean is head-final, so each part of a phrase depends on the last part. The exception is a chain of
predicates, 먹어 보았다 "tried eating": as in KLUE, the arguments stay with its first word, and each
of its words depends on the next.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pygram.errors import InputError

_AUXILIARIES = frozenset({"보조용언", "보조형용사"})


class Phrase(NamedTuple):
    """A phrase's first and last words, and its anchor. Words are numbered from 1."""

    first: int
    anchor: int
    """The word that others depend on when they depend on this phrase; 0 in an auxiliary."""
    last: int


def joined(label: str, parts: Sequence[Phrase]) -> tuple[Phrase, list[tuple[int, int]]]:
    """The phrase that `parts` make, and each word that gets its head there, with that head."""
    anchor = parts[0].anchor
    for before, after in pairwise(parts):
        if after.last > before.last:  # Not a particle, or another part that only finishes a word.
            anchor = after.anchor or anchor
    arcs = [
        (before.last, anchor if after.anchor else after.first)
        for before, after in pairwise(parts)
        if before.last < after.first
    ]
    return Phrase(parts[0].first, 0 if label in _AUXILIARIES else anchor, parts[-1].last), arcs


def _word_numbers(spans: Sequence[tuple[int, int]]) -> Iterator[int]:
    """The number of the word that each morpheme is in. A gap between spans begins a word."""
    number, reached = 0, -1
    for start, end in spans:
        number, reached = number + (start > reached), end
        yield number


def heads(parse: Any) -> list[int]:
    """The dependencies that a parse by the `korean` grammar implies.

    Args:
        parse: One parse of a text by that grammar.

    Returns:
        For each word the number of its head, counted from 1. The root has 0.

    Raises:
        InputError: `parse` is not a parse of Korean text.

    Example:
        In "Cheolsu read a book", both nouns depend on the verb:

        >>> import pygram
        >>> heads(pygram.load("korean").parse("철수가 책을 읽었다")[0])
        [3, 3, 0]
    """
    spans = getattr(parse, "spans", None)
    if not spans:
        hint = 'give it one parse of a text, such as pygram.load("korean").parse(text)[0]'
        raise InputError("korean.heads needs a parse of Korean text", hint=hint)
    numbers = list(_word_numbers(spans))
    found, leaves = [0] * numbers[-1], iter(numbers)
    open_trees: list[tuple[str, list[Phrase]]] = [("", [])]
    for node in parse.tree.walk():
        if isinstance(node, str):
            number = next(leaves)
            open_trees[-1][1].append(Phrase(number, number, number))
        elif node is not None:
            open_trees.append((node.label, []))
        elif (closed := open_trees.pop())[1]:
            phrase, arcs = joined(*closed)
            open_trees[-1][1].append(phrase)
            for word, head in arcs:
                found[word - 1] = head
    return found
