"""Morpheme F1, after gold and system have been brought to one spelling and one set of tags."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cache

from benchmarks.corpora import DATA
from pygram.korean.conjugation import listed_form
from pygram.korean.corpora import in_our_scheme, sejong_tag
from pygram.korean.hangul import with_letters
from pygram.text.treebanks import Sentence, read_treebank

_SHORTENED = {"거": "것", "이거": "이것", "그거": "그것", "저거": "저것", "뭐": "무엇"}
_SAME_PARTICLE = {
    "가": "이",
    "를": "을",
    "ㄹ": "을",
    "는": "은",
    "ㄴ": "은",
    "와": "과",
    "으로": "로",
}


@cache
def learners() -> list[Sentence]:
    """UD Korean-KSL's development set, less the sentences marked as misspelled or unanalysed."""
    return [
        sentence
        for sentence in read_treebank(DATA / "korean" / "ksl-dev.conllu.gz")
        if not any(
            "Typo=Yes" in (word.features, *word.notes)
            or len(word.lemmas) != len(word.tags)
            or {"NA", "NF", "NV"}.intersection(word.tags)
            for word in sentence.words
        )
    ]


def _comparable(morphemes: Iterable[tuple[str, str]]) -> Counter[tuple[str, str]]:
    """Marks do not count, nor does the kind of a determiner or the shape of an affix."""
    found: list[tuple[str, str]] = []
    for written, given in morphemes:
        pair = with_letters(written), sejong_tag(written, given)
        if pair[1] == "XSA" and found and found[-1][1] == "XR":
            found[-1] = (found[-1][0] + pair[0], "VA")
            continue
        for form, tag in in_our_scheme([pair]) or [pair]:
            form = (listed_form(form, tag) or form) if tag[0] == "E" else form
            form = (_SAME_PARTICLE if tag[0] == "J" else _SHORTENED).get(form, form)
            if tag != "SW" and any(map(str.isalnum, form)):
                found += [(part, "MM" if tag[:2] == "MM" else tag) for part in form.split()]
    return Counter(found)


def f1(results: Iterable[tuple[Sentence, Iterable[tuple[str, str]]]]) -> float:
    """Over each sentence's multiset of (form, tag), in percent."""
    shared = total = 0
    for sentence, found in results:
        gold = _comparable(pair for word in sentence.words for pair in word.morphemes)
        ours = _comparable(found)
        shared, total = shared + (gold & ours).total(), total + gold.total() + ours.total()
    return 200 * shared / total
