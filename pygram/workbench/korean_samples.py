"""Morphemes that can stand where a terminal `m(Form, Tag, Name)` leaves something open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pygram.korean.allomorphs import general_form, is_particle
from pygram.korean.analyzer import bundled_model
from pygram.korean.conjugation import listed_form, written_form
from pygram.korean.hangul import is_syllable
from pygram.korean.inventory import PREDICATE_TAGS, endings, particles
from pygram.terms import Atom, Compound, Term, Var, arguments, is_functor
from pygram.terms.model import unquoted_text

_USUAL = {
    "명사": "사과/NNG 학생/NNG 책/NNG 공부/NNG 행복/NNG 철수/NNP 서울/NNP 영희/NNP TV/SL 山/SH",
    "대명사": "우리/NP 그것/NP 나/NP", "의존명사": "것/NNB 개/NNB 분/NNB",
    "수사": "1/SN 2/SN 3/SN 하나/NR 둘/NR 셋/NR", "동사": "먹/VV 읽/VV 만들/VV",
    "형용사": "좋/VA 예쁘/VA 작/VA", "보조용언": "보/VX 주/VX 싶/VX", "지정사": "이/VCP 아니/VCN",
    "관형사": "그/MMD 새/MMA 두/MMN", "부사": "잘/MAG 빨리/MAG 아주/MAG 그리고/MAJ",
    "감탄사": "네/IC 아/IC", "용언화": "하/XSV 하/XSA", "붙은말": "들/XSN 님/XSN",
    "주격": "가/JKS", "목적격": "를/JKO", "처격": "에/JKB 에서/JKB", "여격": "에게/JKB",
    "특수조사": "도/JX 만/JX", "주제": "는/JX", "높임": "시/EP 요/JX", "과거": "었/EP",
    "단언형": "ㄴ다/EF 다/EF ㅂ니다/EF 어요/EF", "의문형": "ㅂ니까/EF 나요/EF 니/EF",
    "명령형": "어라/EF 어요/EF 어/EF ㅂ시오/EF", "청유형": "자/EF ㅂ시다/EF",
    "감탄형": "는구나/EF 구나/EF", "종속": "어서/EC 면/EC 어/EC 게/EC 지/EC",
    "대등": "고/EC 지만/EC", "인용": "ㄴ다고/EC 라고/EC", "의문": "는지/EC",
    "관형형": "는/ETM ㄴ/ETM ㄹ/ETM", "명사형": "기/ETN ㅁ/ETN",
    "마침표": "./SF ?/SF !/SF", "쉼표": ",/SP", "여는부호": "“/SS", "닫는부호": "”/SS",
    "기호": "%/SW",
}  # fmt: skip
_LINK_BEFORE = {
    "않": "지",
    "말": "지",
    "못하": "지",
    "싶": "고",
    "있": "고",
    "되": "게",
    "하": "게",
}
"""The ending that an auxiliary follows, where that is not 어."""
_NOUN_BEFORE = {"XSV": "공부", "XSA": "행복"}
_UNKNOWN, _MUCH_LIKELIER = -99.0, 2.5


class Token(NamedTuple):
    """A morpheme, or a pattern of one, in which what is open is empty."""

    form: str = ""
    tag: str = ""
    name: str = ""

    @classmethod
    def of(cls, term: Term) -> Token:
        """The token for `m(Form, Tag, Name)`. A plain word or a number gives just a form."""
        parts = arguments(term) if is_functor(term, "m", 3) else [term]
        return cls(*map(_text_of, parts))

    def term(self) -> Compound:
        return Compound("m", tuple(map(Atom, self)))

    def fits(self, pattern: Token) -> bool:
        return all(wanted in ("", own) for own, wanted in zip(self, pattern, strict=True))

    @property
    def is_affix(self) -> bool:
        return self.tag.startswith(("E", "J"))

    @property
    def needs_ending(self) -> bool:
        """Whether the token is a stem or a prefinal ending, with which no word can stop."""
        return self.tag in PREDICATE_TAGS or self.tag == "EP"


def _text_of(term: Term) -> str:
    return "" if isinstance(term, Var) else unquoted_text(term)


@cache
def listed_affixes() -> list[Token]:
    """A token for each particle and each ending of the inventory."""
    found = [Token(each.form, each.tag, name) for each in particles() for name in each.names]
    return found + [Token(written_form(e.form, "가"), e.tag, e.names[0]) for e in endings()]


@cache
def usual_tokens() -> list[Token]:
    """A few common morphemes of each name."""
    found = [
        Token(each.split("/")[0], each.split("/")[1], name)
        for name, listed in _USUAL.items()
        for each in listed.split()
    ]
    covered = {(token.tag, token.name) for token in found}
    others = {
        (token.tag, token.name): token
        for token in reversed(listed_affixes())
        if (token.tag, token.name) not in covered
    }
    return found + list(reversed(others.values()))


def tagged(pattern: Token, before: Token | None) -> Token:
    """A pattern that has a form, with the likeliest tag and name for what it leaves open."""
    form = pattern.form
    fitting = [each for each in usual_tokens() if each._replace(form=form).fits(pattern)]
    if not fitting:
        return pattern._replace(tag=pattern.tag or "NNG")
    known = bundled_model().morphemes.get(form, {})
    wants_ending = before is not None and before.needs_ending

    def likelihood(token: Token) -> tuple[bool, float]:
        """Whether a token of this kind fits after `before`, and then a log probability."""
        if token.tag[0] == "E":
            is_listed = listed_form(form, token.tag) is not None
            return wants_ending, (0.0 if token.tag == "EP" else -1.0) if is_listed else _UNKNOWN
        if token.tag[0] == "J":
            is_listed = any(p.form == form and p.tag == token.tag for p in _particle_tokens())
            own = known.get(token.tag, 0.0)  # 두 is "two" far more often than it is a particle.
            is_rare = any(tag[0] == "M" and known[tag] > own + _MUCH_LIKELIER for tag in known)
            score = 2 * _UNKNOWN if not is_listed else own if is_rare else 0.0
            return not wants_ending and before is not None, score
        if token.tag[0] == "S":
            is_own = token.form == form or token.tag == _script_of(form)
            return not wants_ending, 0.0 if is_own else 2 * _UNKNOWN
        is_counter = token.tag == "NNB" and before is not None and before.tag in ("SN", "NR")
        return not wants_ending, known.get(token.tag, _UNKNOWN) + (5 if is_counter else 0)

    best = max(fitting, key=likelihood)
    return best._replace(form=form)


@cache
def _particle_tokens() -> list[Token]:
    return [each for each in listed_affixes() if each.tag[0] == "J"]


def _script_of(form: str) -> str:
    if form[0].isdigit():
        return "SN"
    return "SL" if form[0].isalpha() and not is_syllable(form[0]) else ""


def plain_word(form: str, before: Token | None, after: Token | None) -> Token:
    """A terminal that is written as it is spelled: a word, a stem, a particle or an ending."""
    if before and before.needs_ending:
        return tagged(Token(form), before)
    if after is not None and may_be_ending(after):
        for stem in (form.removesuffix("다"), form):
            known = bundled_model().morphemes.get(stem, {})
            tags = sorted(PREDICATE_TAGS.intersection(known), key=lambda tag: -known[tag])
            if tags and (stem != form or not after.form or not is_particle(after.form)):
                return Token(stem, "VV" if tags[0] == "XSV" else tags[0])
        if form.endswith("다") and form not in bundled_model().morphemes:  # Such as 주문하다.
            return Token(form.removesuffix("다"), "VV")
    token = tagged(Token(form), before)
    is_bound = token.tag in PREDICATE_TAGS or token.tag[0] in "EX"
    return Token(form, "NNG") if is_bound else token


def may_be_ending(pattern: Token) -> bool:
    if pattern.tag or pattern.name:
        open_form = pattern._replace(form="")
        return any(each.tag[0] == "E" and each.fits(open_form) for each in usual_tokens())
    return listed_form(pattern.form) is not None


def fillers(pattern: Token, before: Sequence[Token], after: Sequence[Token]) -> list[Token]:
    """What may stand for a pattern with an open form, the most natural in its place first."""
    found = [token for token in usual_tokens() if token.fits(pattern)]
    found = found or [token for token in listed_affixes() if token.fits(pattern)][:3]
    last, following = before[-1] if before else Token(), after[0] if after else Token()
    wants_ending = last.needs_ending
    placed = [token for token in found if (token.tag[0] == "E") == wants_ending] or found
    if not (pattern.tag or pattern.name or wants_ending) and following.name == "의존명사":
        placed = [token for token in placed if token.tag == "SN"]
    placed = [token for token in placed if not _is_unnatural(token, before)] or placed
    for wanted in _forms_called_for(last, following, before):
        if chosen := [token for token in placed if token.form == wanted]:
            return chosen + [token for token in placed if token.is_affix and token not in chosen]
    if following.tag not in _NOUN_BEFORE:
        return [token for token in placed if token.form not in _NOUN_BEFORE.values()] or placed
    return placed


def _is_unnatural(token: Token, before: Sequence[Token]) -> bool:
    """Whether an ending would make a word that nobody says, such as 끕시오 or 주셔라."""
    if token.tag != "EF" or not before:
        return False
    is_honoured = before[-1].tag == "EP" and general_form(before[-1].form, "EP") == "(으)시"
    last = before[-2] if is_honoured and len(before) > 1 else before[-1]
    if token.form in ("다", "구나"):
        return last.tag in ("VV", "XSV") and not last.form.endswith(("있", "없"))
    return token.form in ("어라", "어", "자") if is_honoured else token.form == "ㅂ시오"


def _forms_called_for(last: Token, following: Token, before: Sequence[Token]) -> Iterator[str]:
    """The forms that the neighbours ask for."""
    if following.tag == "VX" or following.name == "보조용언":
        yield _LINK_BEFORE.get(following.form, "어")
    if following.tag in _NOUN_BEFORE or following.name == "용언화":
        yield _NOUN_BEFORE.get(following.tag, "공부")
    if last.tag == "EP" and general_form(last.form, "EP") == "(으)시":
        yield "어요"
    if (last.form, last.tag) == ("주", "VX") and following.tag != "EP":
        yield "어"
    stems = [token.tag for token in before if token.tag in PREDICATE_TAGS]
    if last.tag == "EP" or stems and stems[-1] in ("VA", "XSA", "VCP", "VCN"):
        yield from ("다", "구나", "ㄴ")
    if last.name == "의문형":
        yield "?"
    if last.tag in ("SN", "NR"):
        yield "개"
