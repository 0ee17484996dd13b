"""Learns the company that a stem keeps, for stems that are sometimes spelled alike.

걷 "walk" and 걸 "hang" both give 걸어. Most of their uses, such as 걷는 and 거는, leave no
doubt, so the words around those can be counted and used where there is doubt. The corpora
have little everyday speech, so `company.txt` adds the commonest collocations.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product

from pygram.korean.conjugation import stem_shapes
from pygram.korean.context import PADDING, clues_to_first
from pygram.korean.corpora import Analysed
from pygram.korean.inventory import INFINITIVE, LINKED, LINKED_BEFORE_N, rows
from pygram.korean.model import Model

_SMOOTHING = 1.0
_LISTED_GAINS = {"[": 5.0, "~": 2.0}
"""For a listed word just before the stem, and for one anywhere near it."""


def _rivals(model: Model) -> dict[str, set[str]]:
    """For a common stem's class, the classes of the other stems that share a spelling with it."""
    by_shape: dict[tuple[str, int], set[str]] = defaultdict(set)
    for name, own in model.classes.items():
        stem, _, tag = name.rpartition("/")
        if name == own and tag in ("VV", "VA"):
            for spelled, joints in stem_shapes(stem).items():
                for joint in (INFINITIVE, LINKED, LINKED_BEFORE_N):
                    by_shape[spelled, joints & joint].add(name)
    rivals: dict[str, set[str]] = defaultdict(set)
    for (_, joint), names in by_shape.items():
        if joint and len({name[:-3] for name in names}) > 1:
            for name in names:
                rivals[name] |= names - {name}
    return rivals


def add_company(model: Model, sentences: Iterable[Analysed]) -> None:
    """Add to `model.context` how much each clue favours a stem over its rivals."""
    rivals = _rivals(model)
    uses: Counter[str] = Counter()
    by_clue: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        padded = [*PADDING, *(form for form, _ in sentence), *PADDING]
        for place, (_, morphs) in enumerate(sentence, len(PADDING)):
            if morphs and (name := "/".join(morphs[0])) in rivals:
                uses[name] += 1
                for clue in set(clues_to_first(padded, place)[1:]):
                    by_clue[clue][name] += 1
    for clue, seen in by_clue.items():
        for name, times in seen.items():
            family = [name, *rivals[name]]
            share = uses[name] / sum(uses[each] for each in family)
            together = sum(seen[each] for each in family)
            gain = math.log((times + _SMOOTHING * share) / (together + _SMOOTHING) / share)
            if gain > 0.3 and (times > 1 or clue[0] != "~"):
                row = model.context.setdefault(clue, {})
                row[name] = row.get(name, 0.0) + gain
    for name, *words in rows("company.txt"):
        for word, (kind, gain) in product(words, _LISTED_GAINS.items()):
            row = model.context.setdefault(kind + word[:2], {})
            row[name] = max(row.get(name, 0.0), gain)
