"""Counts a parse once, where several paths of a lattice give the same tree and the same term."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pygram.forest.derivations import Derivation
from pygram.forest.parse import Answers
from pygram.forest.phrases import Phrase
from pygram.forest.tree import Tree
from pygram.terms import Bindings, Term

MOST_COMPARED = 1_000
"""A forest with more parses is left as it is, since each would have to be built."""


def likeness(answers: Answers, key: Any) -> tuple[str, str]:
    """What a reader can see of a parse."""
    return str(answers.term(key)), str(Tree.over(answers.derivation(key)))


class DistinctAnswers:
    """The first of each group of `whole`'s parses that look alike."""

    def __init__(self, whole: Answers, kept: list[Any]) -> None:
        self.whole, self._kept, self.count = whole, kept, len(kept)

    def keys(self, first: int) -> Iterator[Any]:
        return iter(self._kept[first:])

    def derivation(self, key: Any) -> Derivation:
        return self.whole.derivation(key)

    def term(self, key: Any) -> Term:
        return self.whole.term(key)

    def phrases(self, key: Any) -> tuple[Phrase, Bindings]:
        return self.whole.phrases(key)


def distinct(answers: Answers) -> Answers:
    """`answers` without repeats; itself if it has none, or too many parses to compare."""
    if not 1 < answers.count <= MOST_COMPARED:
        return answers
    first: dict[tuple[str, str], Any] = {}
    for key in answers.keys(0):
        first.setdefault(likeness(answers, key), key)
    return answers if len(first) == answers.count else DistinctAnswers(answers, [*first.values()])


def with_repeats(answers: Answers) -> Answers:
    """The answers as the strategy found them, before `distinct` dropped any."""
    return answers.whole if isinstance(answers, DistinctAnswers) else answers
