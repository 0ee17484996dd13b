"""Spells morphemes as text, which is the splitter's work in reverse."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from pygram.errors import InputError
from pygram.korean.allomorphs import (
    Predicate,
    ending_after,
    final_sound,
    general_form,
    particle_after,
)
from pygram.korean.analyzer import bundled_model
from pygram.korean.conjugation import classes_of, stem_shapes
from pygram.korean.corpora import sejong_tag
from pygram.korean.hangul import compose, gather, is_syllable, spread, spread_morpheme, with_letters
from pygram.korean.inventory import INFINITIVE, PREDICATE_TAGS, VOWEL, ending_shapes, rows
from pygram.korean.words import Morpheme

_TAG = re.compile(
    "NN[GPB]|N[PRAFV]|V[VAX]|VC[PN]|MM[ADN]|MA[GJ]|IC|JK[SCGOBVQ]|J[XC]|E[PFC]|ET[MN]|XPN|XS[NVAM]"
    "|XR|S[FPSEOWLHNB]|W_[A-Z]+|Z_[A-Z]+|UN"
)
_NOUNS = ("NNG", "NNP", "NNB", "NP", "NR", "XSN", "XR", "SL", "SH", "SN")
_OPENING, _CLOSING, _QUOTES = "([{<‘“〈《「『【", ")]}>’”〉》」』】", "'\"`"
_DROPS_COPULA = re.compile(r"[다야지죠네냐]|(\(으\))?[라래란랍랄]|거나|든")
"""The endings before which the copula goes unwritten after a vowel, as in 사과다."""
_RARER = 2.5
_SHORT_INFINITIVES = frozenset({"되", "보", "주", "두", "뵈", "쬐"})
_VERBS_OF_DIRECTION = frozenset({"가", "오", "나", "내", "들", "다니", "나가", "나오", "서", "넣"})
"""The verbs that make one word with an 어 form before them, as in 걸어가다 "go on foot"."""
_SUFFIX_LIKE_NOUNS = frozenset("역팀길집분쪽날철편직죄법상형어인과학비세권장실관점용별측")
"""The nouns that are written on to the noun before them, as in 기차역 "railway station"."""
_BOUND_TO_AN_ENDING = frozenset({"지"})
"""The auxiliary of 만들어지다 "be made" is never set apart."""


class Piece(NamedTuple):
    """A morpheme that is ready to be spelled."""

    form: str
    tag: str
    conjugation: str | None = None
    """A stem's class, if the lexicon is not to choose it."""
    span: tuple[int, int] | None = None


def join(morphemes: Iterable[Morpheme | tuple[str, str]]) -> str:
    """Spell morphemes as text: conjugated, contracted, and with spaces between the words.

    >>> join([("사과", "NNG"), ("을", "JKO"), ("먹", "VV"), ("었", "EP"), ("다", "EF")])
    '사과를 먹었다'

    Args:
        morphemes: Pairs of a form and its Sejong tag, or `Morpheme`s. A particle or an ending may
            be given in any of its forms. For a stem that has two conjugations, `VV-R` asks for the
            regular one and `VV-I` for the irregular one. Two `Morpheme`s that touched in their
            text get no space between them.

    Returns:
        The text.

    Raises:
        InputError: An item is not such a pair, or its tag is unknown.
    """
    if isinstance(morphemes, str) or not isinstance(morphemes, Iterable):
        cause = f"join takes a list of morphemes, not {type(morphemes).__name__}"
        raise InputError(cause, hint='write it as [("책", "NNG"), ("을", "JKO")]')
    words: list[list[Piece]] = []
    for word in in_words(list(map(piece_of, morphemes))):
        if words and _is_compound(words[-1], word[0]):
            words[-1] += word
        else:
            words.append(word)
    return " ".join(map(spell_word, words))


def piece_of(morpheme: Morpheme | tuple[str, str]) -> Piece:
    """A caller's morpheme, checked and in our scheme. Raises InputError if it is not valid."""
    is_pair = isinstance(morpheme, tuple | list) and len(morpheme) == 2
    if not (is_pair or isinstance(morpheme, Morpheme)) or not all(
        isinstance(part, str) and part.strip() for part in morpheme[:2]
    ):
        hint = 'give a pair such as ("책", "NNG"), or one of the morphemes of a Word'
        raise InputError(f"a morpheme is a form and a tag, not {morpheme!r}", hint=hint)
    form, given = with_letters(compose(morpheme[0].strip())[0]), morpheme[1]
    tag, conjugation = sejong_tag(form, given), None
    if not _TAG.fullmatch(tag):
        hint = "use a Sejong tag, such as NNG, JKO, VV or EF"
        raise InputError(f"unknown tag {given} for {form}", hint=hint)
    if tag in PREDICATE_TAGS and given.endswith(("-R", "-I")):
        irregular = (name for name in classes_of(form) if name != "regular")
        conjugation = next(irregular, None) if given.endswith("-I") else "regular"
        conjugation = None if form.endswith("하") else conjugation
    span = (morpheme.start, morpheme.end) if isinstance(morpheme, Morpheme) else None
    return Piece(form, tag, conjugation, span)


def in_words(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """The morphemes, grouped by where the spaces fall."""
    words: list[list[Piece]] = []
    open_quotes: set[str] = set()
    follows_opening = False
    for piece in pieces:
        opens = piece.form in _OPENING or piece.form in _QUOTES and piece.form not in open_quotes
        if piece.form in _QUOTES:
            open_quotes ^= {piece.form}
        if words and _is_attached(words[-1], piece, follows_opening, opens):
            words[-1].append(piece)
        else:
            words.append([piece])
        follows_opening = opens
    return words


def _is_attached(word: list[Piece], piece: Piece, follows_opening: bool, opens: bool) -> bool:
    """Whether `piece` is written on to `word`. `opens` says that it opens a quote or a bracket."""
    before, form, tag = word[-1], piece.form, piece.tag
    if tag[0] in "EJZ" or tag.startswith("XS") or tag == "VCP":
        return True
    if before.span and piece.span and before.span[0] <= piece.span[0] < piece.span[1]:
        return piece.span[0] <= before.span[1]
    if follows_opening or before.tag in ("XPN", "SO") or before.form in ("·", "/", "ㆍ", "-"):
        return True
    if opens:
        return form in "([" and before.tag in _NOUNS
    if before.form in ("$", "₩", "#", "@"):
        return True
    if tag in ("SF", "SP", "SE", "SO", "SS") or form in _CLOSING:
        return True
    if tag == "SW":
        return before.tag in _NOUNS and form not in "$₩#@" and not "ㄱ" <= form[0] <= "ㅣ"
    return _is_attached_word(word, form, tag)


def _is_attached_word(word: list[Piece], form: str, tag: str) -> bool:
    """Whether a morpheme that is no affix and no mark is written on to `word` all the same."""
    before = word[-1]
    if tag == "SN":  # 3만5000, 7:30
        is_inside = before.form in (".", ":") and len(word) > 1 and word[-2].tag == "SN"
        return is_inside or before.tag == "NR" and len(word) > 1
    if before.tag == "SN":
        return tag in ("NNB", "NR", "SL") or tag == "NNG" and len(form) == 1
    if before.tag == "NR":
        return tag == "NR" or tag == "NNB" and word[0].tag == "SN" and len(word) > 2
    if tag == "VX" and before.tag == "EC" and general_form(before.form, "EC") == "어":
        is_feeling = form == "하" and len(word) > 1 and word[-2].tag in ("VA", "XSA", "VX")
        return form in _BOUND_TO_AN_ENDING or is_feeling  # 좋아하다 "like".
    return before.tag == "XR"


def _is_compound(word: list[Piece], head: Piece) -> bool:
    """Whether the lexicon has `word` and `head` as one word, as it has 국회의원 and 들어가다."""
    last = word[-1]
    if last.span and head.span:
        return False
    is_linked = last.tag == "EC" and general_form(last.form, "EC") == "어"
    if is_linked and head.tag in ("VV", "VX") and head.form in _VERBS_OF_DIRECTION:
        return True
    if last.tag == "MAG" and last == head:  # 너무너무 "so very".
        return True
    if head.tag in ("VV", "VA") and (is_linked or last.tag == "NNG"):
        return any(_is_known(spell_word(word) + head.form, tag) for tag in ("VV", "VA"))
    if head.tag not in ("NNG", "NNB") or last.tag not in ("NNG", "NNP", "MMD", "MMA"):
        return False
    if last.tag[0] == "N" and head.form in _SUFFIX_LIKE_NOUNS:
        return True
    return any(_is_known(last.form + head.form, tag) for tag in ("NNG", "NNP"))


@cache
def _contractions() -> dict[tuple[str, str, str, str], str]:
    """The fusions of a pronoun and a particle that are always made: 나 and 가 are 내가."""
    fused = {}
    for spelling, first, second in rows("contractions.txt"):
        (host, host_tag), (particle, tag) = first.split("/"), second.split("/")
        if host_tag == "NP" and not host.endswith("것") and particle != "에게":
            fused[host, host_tag, particle, tag] = spelling
    del fused["너", "NP", "의", "JKG"]  # Alone, 네 is more often "yes".
    for host, spelling in {"거": "게", "이거": "이게", "그거": "그게", "저거": "저게"}.items():
        for tag in ("JKS", "JKC"):
            fused[host, "NNB" if host == "거" else "NP", "가", tag] = spelling
    for host, spelling in {"나": "내가", "저": "제가", "너": "네가"}.items():
        fused[host, "NP", "가", "JKC"] = spelling
    return fused


def kind_of(stem: str, tag: str) -> str:
    """The `Predicate.kind` of a stem."""
    if tag in ("VCP", "VCN"):
        return "copula"
    if stem.endswith(("있", "없")):
        return "existential"
    if tag in ("VV", "XSV"):
        return "either" if tag == "VV" and _is_often(stem, "VA", "VV") else "verb"
    is_adjective = tag == "VA" and not _is_often(stem, "VV", "VA") or tag == "XSA"
    return "adjective" if is_adjective or stem == "싶" else "either"


def _is_often(stem: str, tag: str, given: str) -> bool:
    """Whether a stem with the `given` tag has the other one nearly as often, as 늦 "late" has."""
    scores = bundled_model().morphemes.get(stem, {})
    return tag in scores and scores[tag] > scores.get(given, scores[tag]) - _RARER


def _is_known(stem: str, tag: str) -> bool:
    return tag in bundled_model().morphemes.get(stem, ())


class Inflection:
    """A stem that is taking its endings, one at a time. Spellings are spread, as in hangul.py."""

    def __init__(self, predicate: Predicate, conjugation: str | None, host: str = "") -> None:
        """`host` is the text that the stem is written on to."""
        self.predicate, self._done = predicate, ""
        stem = predicate.stem
        self._shapes = stem_shapes(stem, [conjugation or classes_of(stem)[0]])
        self._is_copula = predicate.kind == "copula" and stem == "이"
        self._follows_vowel = bool(host) and final_sound(host) == VOWEL
        self._host = host

    @property
    def is_finished(self) -> bool:
        return not self._shapes

    def prefer_short_infinitive(self) -> None:
        """Keep only the contracted 어 form, so as to write 봤다 and not 보았다."""
        infinitives = [shape for shape, joints in self._shapes.items() if joints == INFINITIVE]
        for longer in sorted(infinitives, key=len)[1:]:
            del self._shapes[longer]

    def add(self, form: str, is_prefinal: bool) -> None:
        """Add an ending, which is in the notation of `general_form`.

        `_shapes` has the spellings of the last morpheme so far. The ending chooses the one that
        offers a joint which it needs, and that spelling moves to `_done`.
        """
        stem, kind, prefinals = self.predicate
        shapes = self._shapes
        if prefinals[-1:] == ("(으)시",) and form == "어요":
            shapes = {"세": INFINITIVE}
        elif stem == "아니" and not prefinals and form[0] in "어었":
            shapes = {"아니어": INFINITIVE}
        elif self._is_copula and not prefinals:
            if form == "에요" and self._follows_vowel:
                form, shapes = "어요", {"예": INFINITIVE}
            elif form[0] in "어었":
                shapes = {"여" if self._follows_vowel else "이어": INFINITIVE}
            elif self._follows_vowel and _DROPS_COPULA.match(form):
                shapes = {"": shapes["이"]}
        before, shape = next(
            (spelled, shape)
            for shape in ending_shapes(form)
            for spelled, joints in shapes.items()
            if joints & shape.needs
        )
        self._done += before
        if is_prefinal:
            self.predicate = Predicate(stem, kind, (*prefinals, form))
            own = stem_shapes(re.sub(r"^\(.\)", "", form), ["regular"])
            self._shapes = {each.removeprefix("어"): joints for each, joints in own.items()}
        else:
            self._done, self._shapes = self._done + shape.spelled, {}

    def text(self) -> str:
        return gather(spread(self._host) + self._done + next(iter(self._shapes), ""))


def _inflection_of(piece: Piece, host: str) -> Inflection:
    conjugation = piece.conjugation
    if (piece.form, piece.tag) == ("이르", "VA"):  # "Early" is 일러, and "reach" is 이르러.
        conjugation = "르"
    return Inflection(Predicate(piece.form, kind_of(piece.form, piece.tag)), conjugation, host)


def _ending(predicate: Predicate, piece: Piece) -> str:
    form = general_form(piece.form, piece.tag)
    if predicate.kind == "copula" and not predicate.prefinals:
        form = {("어", "EF"): "야", ("예요", "EF"): "에요"}.get((form, piece.tag), form)
    elif (form, piece.tag) == ("야", "EC"):
        form = "어야"
    return ending_after(predicate, form)


def _is_hangul(form: str) -> bool:
    return is_syllable(form[-1]) or "ㄱ" <= form[-1] <= "ㅎ"


def _implied_inflection(text: str, before: Piece, tag: str) -> Inflection | None:
    """The stem that is understood where an ending follows `text`, which ends in no stem."""
    if before.tag[0] != "E":  # The copula was left out, as in 학생 and 다.
        return _inflection_of(Piece("이", "VCP"), text)
    if tag == "EP" and is_syllable(text[-1]):  # 가야 and 겠 have lost a 하.
        return Inflection(Predicate(text, "either"), "regular")
    return None


def _host_and_particle(text: str, before: Piece, particle: Piece) -> tuple[str, str]:
    """`text`, and the form of `particle` that follows it, after any contraction of the two."""
    if particle.form in ("ㄴ", "ㄹ") and text.endswith("것"):  # 건, 이걸
        text = text[:-1] + "거"
    form = particle_after(text, particle.form, particle.tag)
    if fused := _contractions().get((before.form, before.tag, form, particle.tag)):
        return text.removesuffix(before.form), fused
    return text, form


def spell_word(word: Sequence[Piece]) -> str:
    """The morphemes of one word, as they are written."""
    text, inflection = "", None
    for before, piece in zip([Piece("", ""), *word], word, strict=False):
        form, tag = piece.form, piece.tag
        is_ending = tag[0] == "E" and _is_hangul(form)
        if is_ending and inflection is None and text:
            inflection = _implied_inflection(text, before, tag)
        if is_ending and inflection:
            is_prefinal = tag == "EP" and is_syllable(form[-1]) or form == "ㅆ"
            is_link = tag == "EC" and piece.form == "어"
            if before.form in _SHORT_INFINITIVES and not (is_link and before.form == "되"):
                inflection.prefer_short_infinitive()
            inflection.add(_ending(inflection.predicate, piece), is_prefinal)
            text = inflection.text()
            inflection = None if inflection.is_finished else inflection
            continue
        inflection = None
        if tag in PREDICATE_TAGS and is_syllable(form[-1]):
            inflection = _inflection_of(piece, text)
        elif tag[0] == "J":
            text, form = _host_and_particle(text, before, piece)
        if tag[0] in "EJZ" and text and is_syllable(text[-1]):
            text = gather(spread(text) + spread_morpheme(form))
        else:
            text += form
    return text
