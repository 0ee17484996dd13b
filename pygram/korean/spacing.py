"""Finds the spaces that a writer has left out, as in 할수있다 for 할 수 있다 "can do"."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from pygram.korean.lexicon import Lexicon
from pygram.korean.search import Path

MARGIN = 3
"""How many characters on each side of a point are clues to it."""
_WINDOWS = list(
    zip(
        "abcdefghijkl",
        (-1, 0, -2, -1, 0, -3, -2, -1, 0, -2, 1, -2),
        (0, 1, 0, 1, 2, 0, 1, 2, 3, -1, 2, 2),
        strict=True,
    )
)
_MAY_PART = re.compile(r"(?<=[가-힣.,?!])(?=[가-힣])|(?<=[가-힣])(?=[0-9A-Za-z])")
_UNLIKELY, _LIKELY, _CERTAIN = -3.0, 1.0, 5.0
_SHORT, _MOST_PASSED = 6, 5
_TRUST, _OMISSION = 1.0, -4.0


def space_clues(text: str, place: int) -> list[str]:
    """`text` has no spaces, and has MARGIN characters on each side of `place`."""
    return [name + text[place + start : place + end] for name, start, end in _WINDOWS]


def possible_spaces(word: str) -> list[int]:
    return [match.start() for match in _MAY_PART.finditer(word)]


def parted(
    word: str, before: str, after: str, search: Callable[[str], list[Path]], lexicon: Lexicon
) -> list[str]:
    """The words that were run together in `word`, which stands between `before` and `after`.

    The syllables propose places for a space, and the analyses of the pieces decide.
    """
    weight_of = lexicon.model.gaps.get("space", {}).get
    text = before[-MARGIN:].rjust(MARGIN) + word + after[:MARGIN].ljust(MARGIN)
    cuts = [(0, 0.0)]
    for place in possible_spaces(word):
        odds = sum(filter(None, map(weight_of, space_clues(text, MARGIN + place))))
        if odds > _UNLIKELY:
            cuts.append((place, odds))
    whole = search(word)[0]
    # A short word that is all known morphemes is parted only on good evidence.
    needed = _UNLIKELY if len(word) > _SHORT or whole[3].is_guess else _LIKELY
    if not lexicon.model.gaps or all(odds <= needed for _, odds in cuts[1:]):
        return [word]
    score, pieces = _best_pieces(word, [*cuts, (len(word), 0.0)], search, lexicon)
    return pieces if score + _OMISSION > whole[0] else [word]


def _best_pieces(
    word: str, cuts: list[tuple[int, float]], search: Callable[[str], list[Path]], lexicon: Lexicon
) -> tuple[float, list[str]]:
    """The Viterbi algorithm. A state is a score, a last class, and the pieces as a linked list."""
    states: list[list[tuple[float, str, Any]]] = [[(0.0, "", None)]]
    for number, (end, _) in enumerate(cuts[1:], 1):
        reached: dict[str, tuple[float, str, Any]] = {}
        for earlier in range(number - 1, max(number - 2 - _MOST_PASSED, -1), -1):
            start, odds = cuts[earlier]
            piece = word[start:end]
            for own, first, last, _, _ in search(piece):
                for score, left, pieces in states[earlier]:
                    score += own + _TRUST * odds + (lexicon.across[left][first] if left else 0.0)
                    if last not in reached or score > reached[last][0]:
                        reached[last] = score, last, (piece, pieces)
            if odds > _CERTAIN:
                break
        states.append(sorted(reached.values(), key=lambda state: -state[0])[:4])
    score, _, linked = states[-1][0]
    found = []
    while linked:
        piece, linked = linked
        found.append(piece)
    return score, found[::-1]
