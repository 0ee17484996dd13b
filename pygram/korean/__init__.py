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
    """Every analysis of each word of `text`, best first.

    Args:
        text: A word or a sentence.

    Returns:
        A lattice of `m(Form, Tag, Name)` tokens, with a path for each of up to 40 analyses a word.

    Raises:
        InputError: `text` is not a string, or is over the limit on a sentence's length.
    """
    return _default().analyze(text)


def best(text: str) -> list[Word]:
    """The likeliest analysis of each word of a sentence.

    Args:
        text: The sentence. Spaces that were left out are allowed for.

    Returns:
        A `Word` for each run of text between spaces.

    Raises:
        InputError: `text` is not a string, or is over the limit on a sentence's length.

    Example:
        "(Someone) read a book":

        >>> [(m.form, m.tag) for word in best("책을 읽었다") for m in word.morphemes]
        [('책', 'NNG'), ('을', 'JKO'), ('읽', 'VV'), ('었', 'EP'), ('다', 'EF')]
    """
    return _default().best(text)


def sentences(text: str) -> list[str]:
    """The sentences of a text, even where their final marks were left out.

    Args:
        text: Any amount of text. The end of a line always ends a sentence.

    Returns:
        The sentences as they were written, less the white space around them.

    Raises:
        InputError: `text` is not a string, or is over the limit on a sentence's length.

    Example:
        "It is raining. Take an umbrella.":

        >>> sentences("비가 와요 우산을 챙기세요")
        ['비가 와요', '우산을 챙기세요']
    """
    return boundaries.sentences(checked_text(text), bundled_model().gaps["sentence"])


def _without_marks(word: Word) -> list[Morpheme]:
    morphemes = list(word.morphemes)
    while morphemes and morphemes[-1].tag in ("SF", "SP", "SE"):
        morphemes.pop()
    return morphemes


def split_particle(word: str) -> tuple[str, str | None]:
    """Take the particles off the end of a word.

    Args:
        word: A noun, with or without particles.

    Returns:
        The word less its particles, and the particles. With none, the whole word and None.

    Raises:
        InputError: `word` is not a string.

    Example:
        The name Cheolsu, as a subject:

        >>> split_particle("철수가")
        ('철수', '가')
    """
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
    """An adnominal ending's tense: 준 "that gave" is past, but 예쁜 "pretty" is not."""
    is_past = ending == "던" or ending in ("ㄴ", "은") and tag in ("VV", "XSV")
    if is_past:
        return ["과거"]
    return ["미래"] if ending in ("ㄹ", "을") else []


def split_ending(word: str) -> tuple[str, str | None, str | None]:
    """The stem, the tense and the mood of a verb or an adjective.

    Args:
        word: One conjugated word.

    Returns:
        The stem; the tense, which is 과거 (past), 현재 (present) or 미래 (future); and the name
        of the mood. A word with no ending gives itself, and None twice.

    Raises:
        InputError: `word` is not a string.

    Example:
        "Gave" is the stem "give" in the past, as a statement:

        >>> split_ending("주었다")
        ('주', '과거', '단언형')
    """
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
