"""Finds the spaces that a writer has left out, as in 할수있다 for 할 수 있다 "can do"."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from operator import itemgetter
from typing import Any, TypeAlias

from pygram.korean.lexicon import Lexicon, Links
from pygram.korean.search import ENTRY, SCORE, Path

MARGIN = 3
"""How many characters on each side of a point are clues to it."""
_MAY_PART = re.compile(r"(?<=[가-힣.,?!])(?=[가-힣])|(?<=[가-힣])(?=[0-9A-Za-z])")
_UNLIKELY, _LIKELY, _CERTAIN = -3.0, 1.0, 5.0
_SHORT, _MOST_PASSED = 6, 5
_OMISSION = -4.0
_PLAINLY_SEVERAL, _MOST_DOUBT = 5.0, 2.5
"""The log odds of spaces that make a run several words, and those that rule out a piece of it."""

_Analyses: TypeAlias = Callable[[str], list[Path]]
_Cut: TypeAlias = tuple[int, float]
"""A place in a word, and the log odds of a space there."""
_State: TypeAlias = tuple[float, Links | None, Any]
"""A score, the links from the last class, and the pieces so far as a linked list."""


def space_clues(text: str, place: int) -> list[str]:
    """The clues to whether a space belongs at `place`: the n-grams around it.

    `text` has no spaces, and has MARGIN characters on each side of `place`.
    """
    u, v, w, x, y, z = tuple(text[place - MARGIN : place + MARGIN])  # The place follows w.
    return [
        f"a{w}", f"b{x}", f"c{v}{w}", f"d{w}{x}", f"e{x}{y}", f"f{u}{v}{w}",
        f"g{v}{w}{x}", f"h{w}{x}{y}", f"i{x}{y}{z}", f"j{v}", f"k{y}", f"l{v}{w}{x}{y}",
    ]  # fmt: skip


def possible_spaces(word: str) -> list[int]:
    return [match.start() for match in _MAY_PART.finditer(word)]


def parted_run(
    word: str, before: str, after: str, search: _Analyses, lexicon: Lexicon
) -> list[str] | None:
    """The words of a long run that plainly lacks its spaces, or None if it may be one word.

    Nearly all the time goes into analysing pieces. So the run is never analysed whole, and a
    piece is analysed only if the syllables have little against it.
    """
    if len(word) <= _SHORT or not lexicon.model.gaps:
        return None
    cuts = _proposed(word, before, after, lexicon)
    likely, known = [(at, odds) for at, odds in cuts if odds > 0], lexicon.known_beginning(word)
    if sum(odds for place, odds in likely if place >= known) < _PLAINLY_SEVERAL:
        return None
    if any(start < place < end for start, end in lexicon.added_in(word) for place, _ in likely):
        return None
    cuts = _worth_trying(word, cuts, search)
    _, pieces = _best_pieces(word, cuts, search, lexicon, _MOST_DOUBT)
    return pieces if len(pieces) > 1 else None


def parted(word: str, before: str, after: str, search: _Analyses, lexicon: Lexicon) -> list[str]:
    """The words that were run together in `word`, which stands between `before` and `after`.

    The syllables propose places for a space, and the analyses of the pieces decide.
    """
    cuts, whole = _proposed(word, before, after, lexicon), search(word)[0]
    # A short word that is all known morphemes is parted only on good evidence.
    needed = _UNLIKELY if len(word) > _SHORT or whole[ENTRY].is_guess else _LIKELY
    if not lexicon.model.gaps or all(odds <= needed for _, odds in cuts):
        return [word]
    score, pieces = _best_pieces(word, cuts, search, lexicon, math.inf)
    return pieces if score + _OMISSION > whole[SCORE] else [word]


def _proposed(word: str, before: str, after: str, lexicon: Lexicon) -> list[_Cut]:
    """The places in `word` where the syllables around allow a space."""
    weight_of = lexicon.model.gaps.get("space", {}).get
    text = before[-MARGIN:].rjust(MARGIN) + word + after[:MARGIN].ljust(MARGIN)
    cuts = []
    for place in possible_spaces(word):
        odds = sum(filter(None, map(weight_of, space_clues(text, MARGIN + place))))
        if odds > _UNLIKELY:
            cuts.append((place, odds))
    return cuts


def _worth_trying(word: str, cuts: list[_Cut], search: _Analyses) -> list[_Cut]:
    """`cuts`, less the unlikely ones inside a piece that known morphemes explain."""
    kept: list[_Cut] = []
    unlikely: list[_Cut] = []
    start, opening = 0, math.inf
    for end, closing in [*cuts, (len(word), math.inf)]:
        if closing <= 0:
            unlikely.append((end, closing))
            continue
        if unlikely:
            # One that could take the place of a weak cut beside it is tried in any piece.
            is_guess = search(word[start:end])[0][ENTRY].is_guess
            spare = _MOST_DOUBT if is_guess else _MOST_DOUBT - min(opening, closing)
            kept += [(place, odds) for place, odds in unlikely if -odds <= spare]
        kept.append((end, closing))
        start, opening, unlikely = end, closing, []
    return kept[:-1]


def _best_pieces(
    word: str, inner: list[_Cut], search: _Analyses, lexicon: Lexicon, most_doubt: float
) -> tuple[float, list[str]]:
    """The score and the pieces of the best parting of `word`, by the Viterbi algorithm.

    The *doubt* of a piece adds the odds against a space at its ends to those for one inside it.
    """
    cuts, across = [(0, 0.0), *inner, (len(word), 0.0)], lexicon.across
    states: list[list[_State]] = [[(0.0, None, None)]]
    for number, (end, closing) in enumerate(cuts[1:], 1):
        reached: dict[str, _State] = {}
        doubt = max(-closing, 0.0)
        for earlier in range(number - 1, max(number - 2 - _MOST_PASSED, -1), -1):
            start, odds = cuts[earlier]
            is_last_chance = number - earlier > _MOST_PASSED and not reached
            if doubt + max(-odds, 0.0) <= most_doubt or is_last_chance:
                piece = word[start:end]
                for own, first, last, _, _ in search(piece):
                    best, before = -math.inf, None
                    for score, links, pieces in states[earlier]:
                        if (score := score + links[first] if links else score) > best:
                            best, before = score, pieces
                    best += own + odds
                    if last not in reached or best > reached[last][0]:
                        reached[last] = best, across[last], (piece, before)
            doubt += max(odds, 0.0)
            if odds > _CERTAIN or doubt > most_doubt:
                break
        states.append(sorted(reached.values(), key=itemgetter(0), reverse=True)[:4])
    score, _, linked = states[-1][0]
    found = []
    while linked:
        piece, linked = linked
        found.append(piece)
    return score, found[::-1]
