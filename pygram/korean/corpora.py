"""Brings treebanks' words, and Kiwi's, to one scheme: KLUE's Sejong tags, and our endings."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from pygram.korean.conjugation import listed_form
from pygram.korean.hangul import is_syllable
from pygram.korean.inventory import affix_names
from pygram.korean.model import Morph
from pygram.korean.words import OPEN_TAGS
from pygram.text.treebanks import Sentence

Analysed: TypeAlias = list[tuple[str, list[Morph]]]
"""A sentence's words, each with its morphemes; none where the treebank's are of no use."""

_KAIST = {
    "NNG": "ncn ncpa ncps", "NNP": "nq", "NNB": "nbn nbu", "NP": "npp npd", "NR": "nnc nno",
    "VV": "pvg pvd", "VA": "paa pad", "VX": "px", "VCP": "jp", "MM": "mma mmd", "MAG": "mag mad",
    "MAJ": "maj", "IC": "ii", "JKS": "jcs", "JKC": "jcc", "JKO": "jco", "JKG": "jcm",
    "JKB": "jca jct", "JKV": "jcv", "JKQ": "jcr", "JC": "jcj", "JX": "jxc jxt jxf", "EP": "ep",
    "EF": "ef", "EC": "ecc ecs ecx", "ETM": "etm", "ETN": "etn", "XPN": "xp", "XSN": "xsn",
    "XSV": "xsv", "XSA": "xsm", "SF": "sf", "SP": "sp", "SS": "sl sr", "SW": "su", "SL": "f",
}  # fmt: skip
_SEJONG = {kaist: sejong for sejong, listed in _KAIST.items() for kaist in listed.split()}
_DETERMINERS = {
    "MMN": "한 두 세 네 다섯 여섯 몇 몇몇 여러 모든 온 첫 총 양 전 스무 한두 두세 서너",
    "MMA": "약 각 새 옛 별 오랜 순 단 헌 맨",
}
_OTHER_TAGS = frozenset({"SN", "SL", "SH", "SF", "SE", "SP", "SO", "SS", "SW"})
_HONORIFIC = [("시", "EP"), ("어요", "EF")]
_PARTS = {
    ("세요", "EF"): _HONORIFIC,
    ("으세요", "EF"): _HONORIFIC,
    ("십시오", "EF"): [("시", "EP"), ("ㅂ시오", "EF")],
    ("예요", "EF"): [("에요", "EF")],
    ("ㅁ", "EF"): [("ㅁ", "ETN")],
    ("음", "EF"): [("음", "ETN")],
    ("에서부터", "JKB"): [("에서", "JKB"), ("부터", "JX")],
}


def sejong_tag(form: str, tag: str) -> str:
    """KLUE's tag for a morpheme that KAIST, GSD or Kiwi tags `tag`."""
    tag = _SEJONG.get(tag, tag).partition("-")[0]
    if tag == "MM":
        return next((kind for kind, forms in _DETERMINERS.items() if form in forms.split()), "MMD")
    if tag == "NR" and form[:1].isdigit():
        return "SN"
    return "VCN" if (form, tag) == ("아니", "VA") else {"SSO": "SS", "SSC": "SS"}.get(tag, tag)


def in_our_scheme(pairs: Iterable[Morph]) -> list[Morph]:
    """One word's morphemes; none if the splitter could never give them."""
    morphs: list[Morph] = []
    for form, tag in (part for pair in pairs for part in _PARTS.get(pair, [pair])):
        tag = sejong_tag(form, tag)
        if tag[0] == "E":
            form = listed_form({"ㅆ": "었"}.get(form, form), tag) or ""
        if tag in ("XSA", "XSV") and morphs and morphs[-1][1] == "XR":  # KLUE has 깨끗하 as a stem.
            form, tag = morphs.pop()[0] + form, "V" + tag[-1]
        if tag[0] in "EJ":
            is_usable = (form, tag) in affix_names()
        else:
            is_usable = tag in _OTHER_TAGS or tag in OPEN_TAGS and all(map(is_syllable, form))
        if not is_usable:
            return []
        morphs.append((form, tag))
    return morphs


def analysed(sentence: Sentence) -> Analysed:
    """A treebank's sentence in our scheme. A mark that UD sets apart joins its neighbour again."""
    words: list[tuple[str, list[Morph], bool]] = []
    joined = False
    for word in sentence.words:
        morphs = in_our_scheme(word.morphemes) if len(word.lemmas) == len(word.tags) else []
        if words and (joined or word.tags in (["sf"], ["sp"], ["sr"])):
            form, before, is_whole = words.pop()
            words.append((form + word.form, before + morphs, is_whole and bool(morphs)))
        else:
            words.append((word.form, morphs, bool(morphs)))
        joined = word.joins_next or word.tags == ["sl"]
    return [(form, morphs if is_whole else []) for form, morphs, is_whole in words]
