"""What a `ranked` parser thinks of every possible arc, for ranking the parses of a grammar."""

from __future__ import annotations

from functools import cache

import numpy as np

from pygram.dependency.features import templates
from pygram.dependency.parser import Parser, load
from pygram.dependency.systems import Focus, Ranked
from pygram.dependency.words import Indices, Mask, Words
from pygram.text.treebanks import Sentence


@cache
def bundled_parser() -> Parser:
    return load()


def arc_scores(sentence: Sentence) -> list[list[float]]:
    """By word and then by head, both from 1: how far each falls below the word's best head.

    The parser runs as usual. At each word it also weighs the later words that are off its stack.
    """
    parser, words = bundled_parser(), Words([sentence])
    system, before, last = Ranked(words), int(words.first[0]) - 1, int(words.last[0])
    table = np.zeros((last - before + 1,) * 2)

    def choose(rows: Indices, legal: Mask) -> Indices:
        on_stack = system.focus(rows, legal)
        word = int(on_stack.q[0])
        heads = np.arange(word + 1, last + 1)
        rank = np.searchsorted(on_stack.s, heads)
        focus = Focus(heads, np.full_like(heads, word), [heads * 0] * 3, rank, system.step)
        tree = (system.heads, system.newest_child, system.cases)
        hashes = templates(parser.features).hashes(focus, words, tree)
        scores = parser.action_weights.scores(hashes)[:, 0]
        table[word - before, heads - before] = scores - scores.max()
        return np.array([scores[on_stack.s - word - 1].argmax()])

    system.run(choose)
    found: list[list[float]] = table.tolist()
    return found
