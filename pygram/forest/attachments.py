"""Adds to a packed forest a score for each word's attachment, so that it can be ranked exactly.

An arc's score depends on the head word of a phrase, which a node does not fix. So each node is
split into one for each way that its parts have their head words. The parses stay the same.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any, TypeAlias

from pygram.forest.packed import Node, alternatives, children_first
from pygram.grammar.productions import Production
from pygram.korean.attachment import Phrase, joined
from pygram.text.lattice import Edge

_Variants: TypeAlias = dict[tuple[Phrase, ...], Any]
"""The copies of one part of the forest, by the phrases that each consists of."""


def with_attachments(root: Node, starts: Sequence[int], scores: Sequence[Sequence[float]]) -> Node:
    """A copy of an acyclic forest, with a float among the events wherever arcs are made.

    The words begin at the characters `starts`, and `scores[word][head]` counts them from 1.
    """
    split: dict[int, _Variants] = {}

    def variants(part: Any) -> _Variants:
        if type(part) is list:
            return split[id(part)]
        if type(part) is Edge and part.span:
            word = bisect_right(starts, part.span[0])
            return {(Phrase(word, word, word),): part}
        return {(): part}

    for node in children_first(root):
        own = split[id(node)] = {}
        for left, right in alternatives(node):
            for before, earlier in variants(left).items():
                if type(right) is not Production:
                    for after, later in variants(right).items():
                        own.setdefault(before + after, []).extend((earlier, later))
                elif not before:
                    own.setdefault((), []).extend((earlier, right))
                else:
                    phrase, arcs = joined(right.head.name, before)
                    gain = sum(scores[word][head] for word, head in arcs)
                    own.setdefault((phrase,), []).extend(
                        ([earlier, gain] if gain else earlier, right)
                    )
    return [part for variant in split[id(root)].values() for part in (variant, None)]
