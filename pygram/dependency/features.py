"""Feature templates, hashed for many decisions at once.

This is feature hashing: a feature's weight is found by a hash of its values, with no dictionary.
A template is up to four parts. A part is `node.attribute`, or a measure of the pair in focus.
Changing a template or the hashing changes the meaning of saved models.
"""

from __future__ import annotations

from functools import cache
from itertools import product
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pygram.dependency.systems import Focus
from pygram.dependency.words import Indices, Words

HASH_BITS = 23
_DISTANCES = np.array([0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 6, 7], np.uint32)


def _each(*choices: str) -> list[str]:
    """`_each("a b", "c")` gives `a c` and `b c`; a + joins parts within one choice."""
    return [" ".join(picked).replace("+", " ") for picked in product(*map(str.split, choices))]


_NODES = "s s_prev s_next s1 s2 s3 q q1 q2 q_prev"
_OF_A_WORD = "first_tag first last_tag last end_tags last2_tags last2 tags"
_PAIRS = [("s", "q"), ("s1", "s"), ("s_prev", "s"), ("s", "s_next"), ("q", "q1"), ("q_prev", "q")]
_OF_A_PAIR = [
    *product(("first_tag", "last_tag"), repeat=2),
    *product(("first", "last"), repeat=2),
    *((name, name) for name in ("last2_tags", "last2", "end_tags", "tags")),
]
# Table 1 of the paper. Labels are chosen after the tree, so a head's label is not among them.
_BASIC = [
    *(f"{node}.{name}" for node in _NODES.split() for name in _OF_A_WORD.split()),
    *(f"{node}.{name}" for node in ("s_head", "s_head2") for name in ("first", "last", "tags")),
    "distance",
]
_EXTENDED = [
    *_BASIC,
    *(f"{left}.{a} {right}.{b}" for left, right in _PAIRS for a, b in _OF_A_PAIR),
    *_each(
        "s.last_tag s.last s.tags", "q.last_tag q.last q.tags", "distance s_head.last s_head.tags"
    ),
]
_CONTEXT = (
    "distance rank predicates commas quotes is_last s_cases s.marks q.marks s.kind+distance "
    "s.kind+rank s.kind+predicates s.kind+s_cases s.kind+is_last s.marks+commas s.affix+predicates"
)
_RICH = [
    *_each("q.kind+q.marks q.affix", _CONTEXT),
    *_each("q.kind q.affix q.affixes q.tags q.stem", "s.kind s.affix s.stem s.stem_tag s.tags"),
    *_each(
        "q.kind+q.stem_tag q.affix+q.stem q.affix+q.stem_end",
        "rank s.kind s.stem s.stem_end s.affix",
    ),
    *_each("q.kind q.affix", "s.first s.first_tag s.form s.affix+s.marks s.affixes s.stem+rank"),
    *_each("q.form q.last2 q.first", "rank s.kind is_last distance predicates+s.kind"),
    *_each(
        "q.kind+s.kind q.affix+s.affix",
        "s_next.kind s_next.stem s_prev.kind s_prev.affix s_head.kind s_child.affix s_child.kind "
        "q_prev.kind q_prev.affix q1.kind q1.affix q2.kind",
    ),
    *_each(
        "q.kind+rank q.affix+rank",
        "q_prev.kind q_prev.affix q_prev.stem q1.affix q1.kind q_prev.stem_tag",
    ),
    *_each(
        "q.kind q.affix", "same_stem same_affix+s.marks s_head.stem+s.kind s_child.affix+s.stem"
    ),
    *_each(
        "q.kind q.affix", "s.affix s.kind+s.marks", "s_head.affix s_next.affix root.affix q.marks"
    ),
    *_each("q.kind+q.marks q.stem", "q1.kind+q1.marks q1.stem q_prev.kind+q_prev.marks", "rank"),
    *_each("q.stem_end+q.kind q.first_tag+q.kind", "s.stem_end+s.kind s.first_tag+distance"),
    "q.stem_tag s.stem_tag q.kind distance",
    "q.stem_tag s.first_tag q.kind rank",
]
_LABELS = [
    *_each("q.kind q.affix q.affixes q.tags q.stem q.form q.last2 q.first_tag q.stem_end+q.kind"),
    *_each(
        "q.kind q.affix",
        "s.kind s.stem s.stem_tag s.affix distance q.marks s_cases q1.kind q1.affix",
    ),
    *_each(
        "q.kind+q.marks q.kind+q.stem_tag q.affix+q.stem q.affix+distance q.affix+s_cases",
        "s.kind s.stem_tag",
    ),
    *_each("q.affix+s_cases q.affix+q.marks q.affix+q.stem_tag", "s.stem s.tags is_last"),
    *_each(
        "q.kind+q.stem_tag q.kind+q.stem", "q.marks q.affixes q1.kind q_prev.kind s.first distance"
    ),
    *_each("q.affix q.kind+q.marks", "s.form s.stem+s.affix s.stem+distance s.kind+s_next.stem"),
    *_each("q.first q.last q.end_tags q.last2_tags", "q.marks s.kind"),
]
FEATURE_SETS = {"basic": _BASIC, "extended": _EXTENDED, "rich": _RICH}


def _odd_numbers(texts: list[str]) -> NDArray[np.uint32]:
    return np.array([crc32(text.encode()) | 1 for text in texts], np.uint32)[:, None]


class Templates:
    """A set of templates. Each hashes to a weighted sum of its parts, times its own salt."""

    def __init__(self, templates: list[str]) -> None:
        templates = list(dict.fromkeys(templates))
        split = [template.split() for template in templates]
        self._parts = sorted({part for parts in split for part in parts})
        blank = len(self._parts)
        numbered = [[*map(self._parts.index, parts), blank, blank, blank][:4] for parts in split]
        self._slots = np.array(numbered).T
        self._part_factors = _odd_numbers(self._parts)
        self._salts = _odd_numbers(templates)

    def hashes(
        self, focus: Focus, words: Words, tree: tuple[Indices, Indices, NDArray[np.uint32]]
    ) -> NDArray[np.uint32]:
        """A row for each template and a column for each pair. `tree` is what is built so far."""
        heads, newest_child, cases = tree
        s, q = focus.s, focus.q
        nodes = {"s": s, "q": q, "s_prev": s - 1, "s_next": s + 1, "q_prev": q - focus.step}
        nodes |= {"q1": q + focus.step, "q2": q + 2 * focus.step, "s_child": newest_child[s]}
        nodes["root"] = words.last_of[q]
        nodes |= {"s_head": heads[s], "s_head2": heads[heads[s]]}
        nodes |= zip(("s1", "s2", "s3"), focus.below, strict=True)
        low, high = np.minimum(s, q), np.maximum(s, q)
        between = {name: sums[high - 1] - sums[low] for name, sums in words.running.items()}
        measures = {
            "distance": _DISTANCES[np.minimum(high - low, len(_DISTANCES) - 1)] * (low > 0),
            "rank": np.minimum(focus.rank, 4),
            "predicates": np.minimum(between["is_predicate"], 3) * (low > 0),
            "commas": np.minimum(between["has_comma"], 2) * (low > 0),
            "quotes": between["has_mark"] % 2 + 2 * words.columns["has_mark"][s],
            "is_last": words.last_of[s] == s,
            "s_cases": cases[s],
            "same_stem": words.columns["stem_end"][s] == words.columns["stem_end"][q],
            "same_affix": words.columns["affix"][s] == words.columns["affix"][q],
        }
        values = np.zeros((len(self._parts) + 1, len(s)), np.uint32)
        for row, part in enumerate(self._parts):
            node, _, attribute = part.partition(".")
            values[row] = words.columns[attribute][nodes[node]] if attribute else measures[part]
        values[:-1] *= self._part_factors
        mixed: NDArray[np.uint32] = values[self._slots[0]] + self._salts
        for slot in self._slots[1:]:
            mixed += values[slot]
        mixed *= self._salts
        mixed >>= 32 - HASH_BITS
        return mixed


@cache
def templates(name: str) -> Templates:
    return Templates(_LABELS if name == "labels" else FEATURE_SETS[name])
