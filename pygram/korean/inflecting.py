"""Conjugates one stem, with no tags to go by, and refuses what would be no word."""

from __future__ import annotations

import re
from functools import cache

from pygram.errors import InputError
from pygram.korean.allomorphs import (
    Predicate,
    ending_after,
    general_form,
    is_particle,
    particle_after,
)
from pygram.korean.analyzer import bundled_model
from pygram.korean.conjugation import CLASSES, listed_form
from pygram.korean.hangul import compose, gather, is_syllable, spread, spread_morpheme
from pygram.korean.inventory import PREDICATE_TAGS, affix_names, endings
from pygram.korean.joining import Inflection

_PREFINAL_ORDER = ("(으)시", "었", "었었", "겠")
_FUSED = {
    "세요": ("시", "어요"), "셔요": ("시", "어요"), "십시오": ("시", "ㅂ시오"),
    "십니다": ("시", "ㅂ니다"), "십니까": ("시", "ㅂ니까"), "셨": ("시", "었"), "예요": ("에요",),
}  # fmt: skip
_OF_INTENT = re.compile(
    r"\(으\)(러|려|렴|ㅂ시|마$|소서|ㄹ[게께래려]|ㄹ라고)|고자|자$|자[고구꾸는며면니마]|재|느라|[거너]라|게나"
)
"""Endings of command, proposal and purpose, which need an action that is not in the past."""
_UNTENSED = re.compile("어라|게|도록|어서|어다|고서|곤|고는")
_RARE = -99.0


def conjugate(stem: str, *endings: str, irregular: str | None = None) -> str:
    """Join a stem to its endings, each in the form that the stem takes.

    >>> conjugate("돕", "과거", "단언형")
    '도왔다'

    Args:
        stem: A verb or an adjective, with or without its 다. A noun takes particles, or the copula
            and its endings.
        *endings: Each is given as such ("었", "다") or by name ("과거", "단언형"). Particles may
            follow the last.
        irregular: The class of a stem that has two, or is not listed: "ㄷ", "regular", ...

    Returns:
        The word.

    Raises:
        InputError: An ending is unknown, or cannot follow what stands before it.
    """
    stem = compose(stem)[0]
    if not (stem and all(map(is_syllable, stem))):
        raise InputError(f"a stem is written in Hangul syllables, and {stem!r} is not")
    given = [compose(each)[0] for each in endings if each != "현재"]
    if not (_is_noun(stem) and not _is_predicate(stem.removesuffix("다"))):
        stem = stem.removesuffix("다") or stem
    if irregular is not None and not (
        irregular in CLASSES and spread(stem).endswith(CLASSES[irregular])
    ):
        hint = f"the classes are {', '.join(CLASSES)}"
        raise InputError(f"{stem} cannot be of the class {irregular!r}", hint=hint)
    host = ""
    if irregular is None and not _is_predicate(stem):
        if stem.endswith("이") and _is_noun(stem[:-1]) and not _is_noun(stem):
            host, stem = stem[:-1], "이"
        elif _is_noun(stem) or given and _shows_a_noun(stem, given[0]):
            if not given or is_particle(given[0]) and given[0] not in ("고", "야", "라"):
                return _with_particles(stem, given)
            host, stem = stem, "이"
            given[0] = given[0].removeprefix("이")  # 이다 is the copula and 다.
    kind = "copula" if host else _kind(stem)
    return _inflected(Inflection(Predicate(stem, kind), irregular, host), given)


def _is_noun(form: str) -> bool:
    return any(tag[0] == "N" for tag in bundled_model().morphemes.get(form, ()))


def _shows_a_noun(unknown: str, suffix: str) -> bool:
    """Whether `suffix` shows an unknown word to be a noun.

    을, 은 and 는 are endings too, but a new verb ends in an old one, as 구글링하다 does.
    """
    may_be_stem = _is_predicate(unknown[-2:]) or unknown.endswith(("하", "되", "롭", "답", "럽"))
    is_shared = suffix in ("을", "은", "는") and not may_be_stem
    return is_particle(suffix) and (is_shared or not listed_form(suffix))


def _is_predicate(form: str) -> bool:
    """Whether `form` is a stem. A noun with 하 or 되 is, even if the two also spell a rare noun."""
    is_made = form.endswith(("하", "되")) and len(form) > 2 and _is_noun(form[:-1])
    return is_made or not PREDICATE_TAGS.isdisjoint(bundled_model().morphemes.get(form, ()))


def _kind(stem: str) -> str:
    """The `Predicate.kind` of a stem that has no tag to go by."""
    if stem in ("이", "아니"):
        return "copula"
    if stem.endswith(("있", "없")):
        return "existential"
    tags = bundled_model().morphemes.get(stem, {})
    if "VV" in tags or "VA" in tags:
        is_verb = tags.get("VV", _RARE) > tags.get("VA", _RARE) - 1
        return "verb" if is_verb else "adjective"
    is_quality = bundled_model().classes.get(f"{stem[:-1]}/NNG") == "+XSA/NNG"
    is_quality |= stem.endswith(("이", "럽", "롭", "답", "싶"))
    return "adjective" if is_quality else "verb"


def _with_particles(word: str, particles: list[str]) -> str:
    for particle in particles:
        if not is_particle(particle):
            raise InputError(f"only a particle can follow {word}, and {particle!r} is none")
        word = gather(spread(word) + spread_morpheme(particle_after(word, particle)))
    return word


@cache
def _first_by_name() -> dict[str, str]:
    return {affix.names[0]: affix.form for affix in reversed(endings())}


def _inflected(inflection: Inflection, given: list[str]) -> str:
    stem, kind, _ = inflection.predicate
    given = [part for each in given for part in _FUSED.get(each.removeprefix("으"), (each,))]
    prefinals: list[str] = []
    while given and (_listed(given[0], stem), "EP") in affix_names():
        prefinals.append(_listed(given.pop(0), stem))
    prefinals.sort(key=_PREFINAL_ORDER.index)
    pasts = "".join(prefinals).count("었")
    if prefinals.count("(으)시") > 1 or prefinals.count("겠") > 1 or pasts > 2:
        raise InputError(f"{stem} cannot take the same tense or honour again")
    form = _final_form(given[0], stem, kind, prefinals) if given else None
    for prefinal in prefinals:
        inflection.add(prefinal, is_prefinal=True)
    if form:
        _check_may_follow(inflection.predicate, form, given[0])
        inflection.add(ending_after(inflection.predicate, form), is_prefinal=False)
    return _with_particles(inflection.text(), given[1:])


def _listed(ending: str, stem: str) -> str:
    """The entry of endings.txt for an ending or its name. Raises InputError if there is none."""
    form = _first_by_name().get(ending) or listed_form(ending)
    if form is None:
        hint = "give an ending such as 었 or 다, or a name such as 과거 or 단언형"
        raise InputError(f"unknown ending {ending!r} for {stem}", hint=hint)
    return form


def _final_form(ending: str, stem: str, kind: str, prefinals: list[str]) -> str:
    """The form of the last ending, after `prefinals`.

    An adnominal ending has a tense of its own, so this may take one out of `prefinals`.
    """
    form = _listed(ending, stem)
    form = general_form(form, "") if form[0] != "(" else form
    tense = prefinals[-1] if prefinals and prefinals[-1] != "(으)시" else ""
    if form == "(으)ㄴ" and tense == "겠":
        prefinals.pop()
        return "(으)ㄹ"
    if form == "(으)ㄴ" and kind == "verb" and prefinals[-1:] == ["었"] != prefinals[-2:-1]:
        prefinals.pop()
        return form
    if kind == "existential" and form == "(으)ㄴ" and not prefinals:
        return "는"
    if kind == "verb" and not tense:
        if form not in ("다", "다니") and listed_form("(느)ㄴ" + form):  # 먹는다고, not 먹다고.
            return "(느)ㄴ" + form
        return {"단언형": "(느)ㄴ다", "감탄형": "는구나", "관형형": "는"}.get(ending, form)
    if kind == "copula" and form == "어" and not prefinals:
        return "야"
    return form


def _check_may_follow(predicate: Predicate, form: str, ending: str) -> None:
    """Raise InputError if `ending`, whose general form is `form`, cannot follow `predicate`."""
    stem, kind, prefinals = predicate
    needs_action = bool(_OF_INTENT.match(form)) or ending == "명령형"
    if predicate.is_tensed and (needs_action or _UNTENSED.fullmatch(form)):
        raise InputError(f"the ending {ending} cannot follow a tense", hint="leave the tense out")
    # 있자 "let us stay", 행복하자 "let us be happy", and 학생이자 "a student and also" are words.
    may_act = kind == "verb" or stem == "있" or stem.endswith("하")
    may_act |= kind != "existential" and "VV" in bundled_model().morphemes.get(stem, ())
    if needs_action and not (may_act and kind != "copula" or (kind, ending) == ("copula", "자")):
        raise InputError(f"the ending {ending} follows a verb, and {stem} is not one")
    is_misplaced = {
        "너라": not stem.endswith("오") or bool(prefinals),
        "로구나": kind != "copula" or bool(prefinals),
    }
    if is_misplaced.get(form):
        raise InputError(f"the ending {ending} cannot follow {stem}")
