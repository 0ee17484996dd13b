"""A batch of sentences as arrays, with what the features may know about each word."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import lru_cache
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pygram.korean.conjugation import listed_form
from pygram.korean.corpora import sejong_tag
from pygram.korean.inventory import PREDICATE_TAGS
from pygram.text.treebanks import Sentence

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

ATTRIBUTES = (
    # The paper's: first, last and last two morphemes, as tags or with their forms; and all tags.
    *("first_tag", "first", "last_tag", "last", "end_tags", "last2_tags", "last2", "tags"),
    # Ours, which look past punctuation and treat 은 and 는 as one.
    *("kind", "affix", "affixes", "stem", "stem_tag", "stem_end", "marks", "form"),
    *("is_predicate", "has_comma", "has_mark", "case"),
)
_PADDING = 3
_SAME = {
    "은": "는",
    "ㄴ": "는",
    "이": "가",
    "을": "를",
    "ㄹ": "를",
    "과": "와",
    "으로": "로",
    "이나": "나",
}
_CASES = {"JKS": 1, "JKO": 2, "JX": 4, "JKB": 8, "JKC": 16, "EC": 32}


@lru_cache(maxsize=20_000)
def _morpheme(form: str, tag: str) -> tuple[str, str]:
    tag = sejong_tag(form, tag) or "_"
    plain = _SAME.get(form) if tag[0] == "J" else listed_form(form, tag) if tag[0] == "E" else None
    return tag, f"{plain or form}/{tag}"


@lru_cache(maxsize=200_000)
def describe(form: str, morphemes: tuple[tuple[str, str], ...]) -> bytes:
    """A word's ATTRIBUTES, in that order, as 32-bit numbers. Texts are hashed."""
    tags, names = zip(*[_morpheme(*morpheme) for morpheme in morphemes], strict=True)
    marks, affixes, last_tag, stem, kind = "", [], "", 0, "N"
    for place, tag in enumerate(tags):
        if tag in ("SF", "SP", "SS", "SE"):
            marks += names[place] if last_tag else "^"
            continue
        last_tag = tag
        if tag[0] in "EJ":
            if tag != "EP":
                affixes.append(names[place])
        elif tag not in ("XSV", "XSA", "XSN", "VCP") and not (tag == "VX" and affixes):
            stem, affixes = place, []
        kind = "V" + tag[-1] if tag in PREDICATE_TAGS else kind
    texts = (
        *(tags[0], names[0], tags[-1], names[-1], tags[0] + tags[-1]),
        *("".join(tags[-2:]), "".join(names[-2:]), "".join(tags)),
        *(("VC" if kind == "VP" else kind[0]) + last_tag, affixes[-1] if affixes else last_tag),
        *("".join(affixes), names[stem], tags[stem] + kind, morphemes[stem][0][-1:], marks, form),
    )
    flags = (kind != "N", ",/SP" in marks, "SS" in tags, _CASES.get(last_tag, 0))
    return array("I", [*[crc32(text.encode(errors="replace")) for text in texts], *flags]).tobytes()


class Words:
    """All the words of some sentences in one numbering, with blanks between. 0 is no word."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        gap = bytes(4 * len(ATTRIBUTES) * _PADDING)
        rows = [gap]
        for sentence in sentences:
            rows += [
                describe(word.form, tuple(word.morphemes) or ((word.form, word.category),))
                for word in sentence.words
            ]
            rows.append(gap)
        table = np.frombuffer(b"".join(rows), np.uint32).reshape(-1, len(ATTRIBUTES))
        self.size = len(table)
        self.columns = dict(zip(ATTRIBUTES, np.ascontiguousarray(table.T), strict=True))
        lengths = np.array([len(sentence.words) for sentence in sentences], np.intp)
        self.last: Indices = np.cumsum(lengths + _PADDING) - 1
        self.first: Indices = self.last - lengths + 1
        self.longest = int(lengths.max(initial=0))
        self.real: Indices = np.flatnonzero(self.columns["tags"])
        """The numbers that are words, and not blanks."""
        self.last_of = np.zeros(self.size, np.intp)
        """For each word, the last word of its sentence; 0 for a blank."""
        self.last_of[self.real] = np.repeat(self.last, lengths)
        self.before = np.zeros(self.size, np.intp)
        """For each word, the number before its sentence's first."""
        self.before[self.real] = np.repeat(self.first - 1, lengths)
        counted = ("is_predicate", "has_comma", "has_mark")
        self.running = {name: np.cumsum(self.columns[name], dtype=np.intp) for name in counted}
        """Prefix sums, by which such words are counted between any two in constant time."""

    def gold_heads(self, sentences: Sequence[Sentence]) -> Indices:
        """Each word's head in this numbering; 0 for a root."""
        local = np.zeros(self.size, np.intp)
        local[self.real] = [word.head or 0 for sentence in sentences for word in sentence.words]
        return np.where(local > 0, local + self.before, 0)
