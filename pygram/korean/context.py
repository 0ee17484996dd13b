"""What a word's neighbours say of it: 걸어 is "walk" after 길을, but "call" after 전화를."""

from __future__ import annotations

from collections.abc import Sequence

from pygram.korean.model import Table
from pygram.korean.search import FIRST, LAST, Path

PADDING = ("",) * 3


def clues_to_first(words: Sequence[str], place: int) -> list[str]:
    """The clues to a word's first morpheme. `words` has PADDING at each end.

    A word's first two syllables stand for its stem, so no clue waits on another word's analysis.
    """
    third, second, before, word, after, *onward = words[place - 3 : place + 4]
    near = ["~" + other[:2] for other in (third, second, before, after, *onward) if other]
    return ["=" + word, "<" + before, "[" + before[:2], "]" + after[:2], *near]


def clues_to_last(words: Sequence[str], place: int) -> list[str]:
    before, word, after = words[place - 1 : place + 2]
    return ["#" + word, ">" + after, ")" + after[:1], "}" + after[:2], "(" + before[-1:]]


def with_context(words: Sequence[str], found: list[list[Path]], table: Table) -> list[list[Path]]:
    """Each word's paths, with the clues' weights added to their scores."""
    rescored, row_of, padded = list(found), table.get, [*PADDING, *words, *PADDING]
    for place, paths in enumerate(found):
        if len(paths) == 1:
            continue
        firsts = {path[FIRST]: 0.0 for path in paths}
        lasts = {path[LAST]: 0.0 for path in paths}
        for gains, clues in ((firsts, clues_to_first), (lasts, clues_to_last)):
            if len(gains) > 1:
                for row in filter(None, map(row_of, clues(padded, place + len(PADDING)))):
                    for name in gains:
                        if name in row:
                            gains[name] += row[name]
        rescored[place] = [
            (score + firsts[first] + lasts[last], first, last, entry, rest)
            for score, first, last, entry, rest in paths
        ]
    return rescored
