"""Splits Korean words into stems, particles and endings. It needs no SWI-Prolog.

After 오길록, "한글 자연어 처리 시스템" (A Korean Natural Language Processing System), section 4.
"""

from __future__ import annotations

from functools import cache
from itertools import takewhile

from pygram.korean import boundaries
from pygram.korean.analyzer import Analyzer, bundled_model, checked_text
from pygram.korean.attachment import heads
from pygram.korean.hangul import compose
from pygram.korean.inflecting import conjugate
from pygram.korean.inventory import PREDICATE_TAGS
from pygram.korean.joining import join
from pygram.korean.words import Morpheme, Word, names_of
from pygram.text.lattice import Lattice

__all__ = [
    "Analyzer",
    "Morpheme",
    "Word",
    "analyze",
    "best",
    "conjugate",
    "heads",
    "join",
    "sentences",
    "split_ending",
    "split_particle",
]

_NOT_MOODS = {"EC": "연결형", "ETM": "관형형", "ETN": "명사형"}


@cache
def _default() -> Analyzer:
    return Analyzer()


def analyze(text: str) -> Lattice:
    """Every analysis of each word of `text`, best first."""
    return _default().analyze(text)


def best(text: str) -> list[Word]:
    """The likeliest analysis of each word of a sentence."""
    return _default().best(text)


def sentences(text: str) -> list[str]:
    """The sentences of `text`, as they were written. The end of a line always ends one."""
    return boundaries.sentences(checked_text(text), bundled_model().gaps["sentence"])


def _without_marks(word: Word) -> list[Morpheme]:
    morphemes = list(word.morphemes)
    while morphemes and morphemes[-1].tag in ("SF", "SP", "SE"):
        morphemes.pop()
    return morphemes


def split_particle(word: str) -> tuple[str, str | None]:
    """철수가 gives ("철수", "가"). A word with no particle comes back whole, with None."""
    readings = _default().readings(word)
    morphemes = _without_marks(readings[-1][0]) if readings else []
    count = len(list(takewhile(lambda morpheme: morpheme.tag[0] == "J", morphemes[::-1])))
    if not 0 < count < len(morphemes):
        return word, None
    host, particles = morphemes[-count - 1], morphemes[-count:]
    is_fused = host.end > particles[0].start  # 난 is 나 and ㄴ.
    front = word[: host.start] + host.form if is_fused else word[: host.end]
    return compose(front.strip())[0], "".join(particle.form for particle in particles)


def _adnominal_tense(tag: str, ending: str) -> list[str]:
    """준 "that gave" is past, where 예쁜 "that is pretty" is not."""
    is_past = ending == "던" or ending in ("ㄴ", "은") and tag in ("VV", "XSV")
    return ["과거"] if is_past else ["미래"] * (ending in ("ㄹ", "을"))


def split_ending(word: str) -> tuple[str, str | None, str | None]:
    """주었다 gives its stem, tense and mood: ("주", "과거", "단언형"). A noun gives None twice."""
    readings = _default().readings(word)
    if not readings:
        return word, None, None
    # A word that can end a sentence is read as ending one: 먹어 is "eat", not "eat and".
    last = _default().readings(word.rstrip() + ".")[-1][0]
    is_final = _without_marks(last)[-1:] and _without_marks(last)[-1].tag == "EF"
    is_nominal = all(m.tag not in PREDICATE_TAGS for m in readings[-1][0].morphemes)
    is_fused_copula = is_nominal and any(m.tag == "VCP" for m in last.morphemes)
    analysis = last if is_final and not is_fused_copula else readings[-1][0]
    morphemes, names = analysis.morphemes, [each[0] for each in names_of(analysis.morphemes)]
    endings = [place for place, m in enumerate(morphemes) if m.tag in ("EF", *_NOT_MOODS)]
    if not endings:
        return word, None, None
    stem = max(place for place in range(endings[-1]) if morphemes[place].tag in PREDICATE_TAGS)
    front = word[analysis.start : morphemes[stem - 1].end] if stem else ""
    tenses = [name for name in names[stem : endings[-1]] if name in ("과거", "미래")]
    if morphemes[endings[-1]].tag == "ETM" and not tenses:
        tenses = _adnominal_tense(morphemes[stem].tag, morphemes[endings[-1]].form)
    mood = _NOT_MOODS.get(morphemes[endings[-1]].tag, names[endings[-1]])
    return compose(front)[0] + morphemes[stem].form, (tenses or ["현재"])[0], mood
