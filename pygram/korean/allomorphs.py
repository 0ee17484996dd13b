"""Chooses the form of a particle or an ending that suits what stands before it."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from pygram.korean.hangul import gather, is_syllable, spread, spread_morpheme
from pygram.korean.inventory import CONSONANT, RIEUL, VOWEL, ending_sound, particle_shapes, rows

_DIGITS = "영일이삼사오육칠팔구"
_UNITS = {
    "%": "퍼센트", "℃": "도", "°": "도", "$": "달러", "₩": "원", "+": "플러스", "#": "샵",
    "m": "미터", "km": "미터", "cm": "미터", "mm": "미터", "g": "그램", "kg": "그램",
    "mg": "그램", "l": "리터", "ml": "리터", "t": "톤",
}  # fmt: skip
_LETTER_NAMES = {"l": "엘", "r": "알", "m": "엠", "n": "엔"}
"""The names of the other Latin letters end in a vowel."""
_ENGLISH_RIEUL = re.compile(r"(l|[^aeiou]le|[aiou]le)$")
_ENGLISH_CONSONANT = re.compile(r"([mn]|ng|[aiou][mn]e|ck|ook|pp|(?<![aeiou])[aeiou][bckpt])$")
_LAST_WORD = re.compile(r"[A-Za-z]+$|\d[\d,]*(\.\d+)?$|.$")
_ASIDE = re.compile(r"(?<=.)\([^()]*\)$")
_TAKES_EU = re.compile("[ㄴㄹㅁㅂ라-밓]|시|세요|셔|셨|십|소서|오$|옵|니.")


def _read_aloud(word: str) -> str:
    """Hangul that ends in the sound that a number, a Latin word or a symbol ends in."""
    if word[0].isdigit():
        digits = word.rstrip(",")
        if "." not in digits and digits.endswith("0") and digits.strip("0,"):
            zeros = len(digits.replace(",", "")) - len(digits.replace(",", "").rstrip("0"))
            return "조" if 12 <= zeros < 16 else "십"  # 백, 천, 만 and 억 end as 십 does.
        return _DIGITS[unicodedata.digit(digits[-1])]
    if word in _UNITS:
        return _UNITS[word]
    if not (word.isascii() and word.isalpha()):
        return "읏" if "ㄱ" <= word <= "ㅎ" else word
    lower = word.lower()
    if len(word) == 1 or word.isupper() or not re.search("[aeiouy]", lower):
        return _LETTER_NAMES.get(lower[-1], "이")
    if _ENGLISH_RIEUL.search(lower):
        return "을"
    return "은" if _ENGLISH_CONSONANT.search(lower) else "으"


def final_sound(text: str) -> int:
    """VOWEL, CONSONANT or RIEUL, as `text` is read aloud. Marks and an aside are silent."""
    text = _ASIDE.sub("", text)
    if text and text[-1] not in _UNITS and not "ㄱ" <= text[-1] <= "ㅣ":
        text = text[:-1] + unicodedata.normalize("NFKC", text[-1])  # ㎞ is km.
    while text and not text[-1].isalnum() and text[-1] not in _UNITS:
        text = text[:-1]
    last = _LAST_WORD.search(text)
    aloud = _read_aloud(last.group()) if last else ""
    return ending_sound(spread(aloud)) if aloud and is_syllable(aloud[-1]) else VOWEL


@cache
def _alternations() -> dict[tuple[str, str], list[tuple[str, int]]]:
    """By a particle's form and tag, all its forms, each with the sounds that it follows."""
    found: dict[tuple[str, str], list[tuple[str, int]]] = {}
    for listed, tag, *_ in rows("particles.txt"):
        shapes = list(particle_shapes(listed))
        for form, _ in shapes:
            found.setdefault((form, tag), shapes)
            found.setdefault((form, ""), shapes)
    for short, full, tag in (("ㄴ", "은", "JX"), ("ㄹ", "을", "JKO")):
        found[short, tag] = found[short, ""] = [(full, CONSONANT | RIEUL), (short, VOWEL)]
    return found


def is_particle(form: str) -> bool:
    """Whether `form` is a shape of some listed particle."""
    return (form, "") in _alternations()


def particle_after(host: str, form: str, tag: str = "") -> str:
    """The form of a particle after `host`: 을 is 를 after 사과, and 로 is 으로 after 3."""
    shapes = _alternations().get((form, tag)) or _alternations().get((form, ""))
    if not (shapes and host):
        return form
    if form in ("ㄴ", "ㄹ") and not is_syllable(host[-1]):  # These need a syllable to close.
        return particle_after(host, shapes[0][0], tag)
    sound = final_sound(host)
    return next((shape for shape, needs in shapes if needs & sound), form)


def general_form(written: str, tag: str) -> str:
    """An ending in the notation of endings.txt, listed there or not: 은 and ㄴ are (으)ㄴ."""
    if written.startswith(("(으)", "(스)", "(느)")) and written[3:]:
        return written
    spelled = spread_morpheme(written)
    if spelled[0] in "아어여":
        return gather("어" + spelled[1:])
    if written == "ㅆ":
        return "었"
    if spelled[0] == "으" and spelled[1:]:
        return "(으)" + gather(spelled[1:])
    if match := re.match("[습ㅂ]([니디].*)", written):
        return "(스)ㅂ" + match[1]
    if match := re.match("[는ㄴ]([다단답대].*)", written):
        return "(느)ㄴ" + match[1]
    if _TAKES_EU.match(written) or written in ("니", "나") and tag == "EC":
        return "(으)" + written
    return written


class Predicate(NamedTuple):
    """What an ending is to follow."""

    stem: str
    kind: str
    """`verb`, `adjective`, `existential` (있, 없), `copula`, or `either` of the first two."""
    prefinals: tuple[str, ...] = ()

    @property
    def is_tensed(self) -> bool:
        return any(form[0] in "었겠" for form in self.prefinals)


_OF_THE_COPULA = {
    "어요": "에요", "다고": "라고", "다는": "라는", "다며": "라며", "다면": "라면", "단다": "란다",
    "답니다": "랍니다", "대": "래", "대요": "래요",
}  # fmt: skip
_STATE_TO_ACTION = re.compile(r"\(으\)ㄴ(데|가)")
_ACTION_TO_STATE = re.compile("는(데|가|지|걸)")


def ending_after(predicate: Predicate, form: str) -> str:
    """The variant of an ending that `predicate` takes: 먹는데 and 먹었는데, but 예쁜데.

    Both `form` and the result are in the notation of `general_form`.
    """
    kind, is_tensed = predicate.kind, predicate.is_tensed
    if kind == "copula" and not predicate.prefinals:
        form = _OF_THE_COPULA.get(form.removeprefix("(느)ㄴ"), form)
    elif form in ("에요", "예요", "요", "야"):
        form = "어" if form == "야" else "어요"
    if is_tensed or kind in ("adjective", "existential", "copula"):
        form = re.sub(r"^\(느\)ㄴ|^는(?=구[나먼려]|군)", "", form)
    if is_tensed or kind == "existential":
        form = re.sub(r"^\(으\)ㄴ(?=데|가|지|걸)", "는", form)
    elif kind == "verb":
        form = _STATE_TO_ACTION.sub(r"는\1", form)
    elif kind in ("adjective", "copula"):
        form = {"는": "(으)ㄴ", "느냐": "냐"}.get(form, form)
        form = "(으)ㄴ" + form[1:] if _ACTION_TO_STATE.match(form) else form
    if is_tensed and (form == "(으)ㄴ" or form == "는" and predicate.prefinals[-1] != "겠"):
        return "는" if predicate.prefinals[-1] == "겠" else "던"
    if form == "(으)ㄴ" and kind == "existential" and predicate.stem != "있":  # 있은 뒤 "after".
        return "(으)ㄴ" if predicate.prefinals else "는"
    return form
