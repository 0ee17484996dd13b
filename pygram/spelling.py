"""Guesses which feature or value a misspelled one stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_CLOSE, _MOST_LISTED = 0.7, 6


def nearest(name: str, choices: Iterable[str]) -> str | None:
    """The choice that `name` is most like, if it is like any.

    Such names are too short for `difflib` alone, which sees little of acc in akk, or of sg in sing.
    """
    scores = {choice: _likeness(name.lower(), choice.lower()) for choice in sorted(choices)}
    scores.pop(name, None)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best is not None and scores[best] >= _CLOSE else None


def _likeness(one: str, other: str) -> float:
    if one.replace("k", "c") == other.replace("k", "c"):  # The Latin terms, as German spells them.
        return 1.0
    if re.sub(r"\d", "", one) == re.sub(r"\d", "", other):
        return 0.0  # The members of a series, such as p1 and p2.
    short, long = sorted((one, other), key=len)
    matcher = SequenceMatcher(None, short, long)
    shared = sum(block.size for block in matcher.get_matching_blocks())
    is_abbreviation = one[:1] == other[:1] and shared == len(short) and "_" not in long
    is_respelled = one[:1] == other[:1] and len(long) == 3 and shared == 2
    if sorted(one) == sorted(other) or is_abbreviation or is_respelled:
        return _CLOSE + (1 - _CLOSE) * matcher.ratio()
    return matcher.ratio()


def listed(values: Iterable[str]) -> str:
    """As in `acc, dat or nom`."""
    *front, last = sorted(values)
    if len(front) >= _MOST_LISTED:
        return f"{', '.join(front[:_MOST_LISTED])}, ..."
    return f"{', '.join(front)} or {last}" if front else last
