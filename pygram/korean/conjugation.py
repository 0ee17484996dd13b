"""The shapes that a stem takes before its endings, regular and irregular."""

from __future__ import annotations

from functools import cache

from pygram.korean.hangul import (
    FINAL,
    gather,
    is_final,
    is_syllable,
    spread,
    spread_morpheme,
    vowel_of,
    with_letters,
    with_vowel,
)
from pygram.korean.inventory import (
    BEFORE_N,
    CLOSED,
    INFINITIVE,
    LINKED,
    LINKED_BEFORE_N,
    OPEN,
    PLAIN,
    affix_names,
    endings,
    listed_classes,
)

# Each class, and how its stems end.
CLASSES = {"regular": "", "러": "르", "르": "르", "우": "푸", "여": "하"} | {
    letter: FINAL[letter] for letter in "ㅂㄷㅅㅎ"
}
_BRIGHT = "ㅏㅑㅗ"
_VERBS_IN_EU = ("쓰", "뜨", "트", "끄")
"""A compound of one of these conjugates as the verb does alone: 받아써, 본떠, 싹터."""
_GLIDES = {"ㅗ": "ㅘ", "ㅜ": "ㅝ", "ㅣ": "ㅕ", "ㅚ": "ㅙ"}
_LINKS = LINKED | LINKED_BEFORE_N


def classes_of(stem: str) -> list[str]:
    """The conjugation classes of a stem: those listed for its end, or else the usual one."""
    listed = listed_classes()
    for start in range(len(stem)):
        if stem[start:] in listed:
            return listed[stem[start:]]
    last = spread(stem)[-1]
    return [next((name for name in ("ㅂ", "르", "여") if CLASSES[name] == last), "regular")]


def _harmony(spelled: str) -> str:
    """아 after a bright vowel, and otherwise 어. A final ㅡ leaves it to the syllable before."""
    vowels = [vowel_of(char) for char in spelled if is_syllable(char)]
    if spelled.endswith(_VERBS_IN_EU):
        return "어"
    if len(vowels) > 1 and vowels[-1] == "ㅡ" and not is_final(spelled[-1]):
        vowels.pop()
    return "아" if vowels and vowels[-1] in _BRIGHT else "어"


def _infinitives(spelled: str, kind: str) -> list[str]:
    """The 어 forms of a stem of the conjugation class `kind`, the usual one first."""
    front, link = spelled[:-1], _harmony(spelled)
    if kind == "ㅂ":
        return [front + ("와" if front in ("도", "고") else "워")]
    if kind in ("ㄷ", "ㅅ"):
        return [front + FINAL["ㄹ"] + link if kind == "ㄷ" else front + link]
    if kind == "ㅎ":
        vowel = {"ㅑ": "ㅒ", "ㅕ": "ㅖ"}.get(vowel_of(front[-1]), "ㅐ")
        return [front[:-1] + with_vowel(front[-1], vowel)]
    if kind == "르" and front and not is_final(front[-1]):
        return [front + FINAL["ㄹ"] + with_vowel("르", vowel_of(link))]
    if special := {"러": ["르러"], "우": ["퍼"], "여": ["해", "하여"]}.get(kind):
        return [front + ending for ending in special]
    return _regular_infinitives(spelled, link)


def _regular_infinitives(spelled: str, link: str) -> list[str]:
    """The 어 forms of a regular stem, whose last vowel may contract with `link`, 아 or 어."""
    front, last, full = spelled[:-1], spelled[-1], spelled + link
    if is_final(last):
        return [full, front[:-1] + "놔"] if spelled.endswith(spread("놓")) else [full]
    vowel = vowel_of(last)
    if spelled in ("그러", "이러", "저러", "어쩌"):
        return [front + with_vowel(last, "ㅐ")]
    if vowel in "ㅏㅓㅕ":
        return [spelled]
    if vowel == "ㅡ":
        return [front + with_vowel(last, vowel_of(link))]
    if vowel in "ㅐㅔ":
        return [spelled, full]
    if vowel not in _GLIDES:
        return [full]
    short = front + with_vowel(last, _GLIDES[vowel])
    if last == "오":
        return [short]
    # One-syllable stems are written in full, 주었다, and longer ones short, 배웠다.
    return [short, full] if front or last in "지치찌시" else [full, short]


def stem_shapes(stem: str, kinds: list[str] | None = None) -> dict[str, int]:
    """Each spread spelling of `stem`, with the joints that it offers."""
    spelled = spread_morpheme(stem)
    front, last = spelled[:-1], spelled[-1]
    shapes: dict[str, int] = {}

    def offer(shape: str, joints: int) -> None:
        shapes[shape] = shapes.get(shape, 0) | joints

    for kind in kinds or classes_of(stem):
        if last == FINAL["ㄹ"]:
            offer(spelled, PLAIN | LINKED)
            offer(front, BEFORE_N | LINKED_BEFORE_N | OPEN)
        elif is_final(last):
            offer(spelled, PLAIN | BEFORE_N | CLOSED)
            changed = {"ㅂ": "우", "ㄷ": FINAL["ㄹ"] + "으", "ㅅ": "으", "ㅎ": ""}
            offer(front + changed.get(kind, last + "으"), _LINKS)
            if kind == "ㅎ":
                offer(front, BEFORE_N)
        else:
            offer(spelled, PLAIN | BEFORE_N | _LINKS | OPEN)
        for infinitive in _infinitives(spelled, kind):
            offer(infinitive, INFINITIVE)
    return shapes


def prefinal_shapes(form: str) -> dict[str, int]:
    """The shapes of a pre-final ending, which conjugates like a stem. Other endings have none."""
    if (form, "EP") not in affix_names():
        return {}
    shapes = stem_shapes(form.removeprefix("(으)"), ["regular"])
    return {spelled.removeprefix("어"): joints for spelled, joints in shapes.items()}


def written_form(ending: str, stem: str) -> str:
    """`ending` as Sejong writes it after `stem`: (으)ㄴ is 은 after 먹, and ㄴ after 가."""
    spelled = spread_morpheme(stem)
    if ending[0] == "(":
        is_closed = is_final(spelled[-1]) and spelled[-1] != FINAL["ㄹ"]
        if ending[1] == "으" and classes_of(stem)[0] in ("ㅂ", "ㅎ"):
            is_closed = False
        return gather(ending[1] + spread_morpheme(ending[3:])) if is_closed else ending[3:]
    if ending[0] in "어었":
        is_dark = classes_of(stem)[0] == "ㅂ" and stem not in ("돕", "곱")
        link = "여" if stem[-1] == "하" else "어" if is_dark else _harmony(spelled)
        link = "아" if (link, ending) == ("여", "어요") else link
        return gather(link + spread(ending)[1:])
    return ending


@cache
def _by_spelling() -> dict[tuple[str, str], str]:
    found: dict[tuple[str, str], str] = {}
    for affix in sorted(endings(), key=lambda affix: affix.form[0] == "("):
        for stem in ("가", "먹", "하"):
            for tag in (affix.tag, ""):
                found[affix.form, tag] = affix.form
                found.setdefault((written_form(affix.form, stem), tag), affix.form)
    return found


def listed_form(written: str, tag: str = "") -> str | None:
    """The entry of endings.txt for an ending however it is written: 은 and ㄴ are (으)ㄴ."""
    return _by_spelling().get((with_letters(written), tag))
