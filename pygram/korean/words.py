"""Analysed words, the names of their morphemes, and the Lattice that a grammar reads."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pygram.korean.conjugation import listed_form
from pygram.korean.inventory import affix_names
from pygram.terms import Atom, Compound
from pygram.text import treebanks
from pygram.text.lattice import Edge, Lattice, side_by_side

_WORD_CLASSES = {
    "명사": "NNG NNP SL SH XR XPN", "의존명사": "NNB", "대명사": "NP", "수사": "NR SN",
    "동사": "VV", "형용사": "VA", "보조용언": "VX", "지정사": "VCP VCN", "관형사": "MMA MMD MMN",
    "부사": "MAG MAJ", "감탄사": "IC", "용언화": "XSV XSA", "붙은말": "XSN", "마침표": "SF SE",
    "쉼표": "SP", "기호": "SS SO SW",
}  # fmt: skip
_NAME_OF_TAG = {tag: name for name, tags in _WORD_CLASSES.items() for tag in tags.split()}
_UNLISTED_AFFIXES = {
    "JKS": "주격", "JKC": "보격", "JKO": "목적격", "JKG": "관형격", "JKB": "처격", "JKV": "호격",
    "JKQ": "인용격", "JC": "접속", "JX": "특수조사", "EP": "과거", "EF": "단언형", "EC": "종속",
    "ETM": "관형형", "ETN": "명사형",
}  # fmt: skip
NOMINAL_NAMES = frozenset({"명사", "의존명사", "대명사", "수사", "붙은말"})
OPEN_TAGS = frozenset(tag for tag in _NAME_OF_TAG if tag[0] != "S")
_SECOND_NAME = -0.01


class Morpheme(NamedTuple):
    form: str
    tag: str
    """Its Sejong tag."""
    start: int
    end: int
    """It lies in `text[start:end]`. Fused morphemes, as in 봤, share a syllable."""


class Word(NamedTuple):
    """One analysis of a run of text between spaces."""

    form: str
    start: int
    end: int
    morphemes: tuple[Morpheme, ...]
    score: float = 0.0
    """How far this analysis falls below the word's best."""


def names_of(morphemes: Sequence[Morpheme]) -> list[tuple[str, ...]]:
    """For each morpheme of a word, its word class, case, tense or mood; some have several."""
    names: list[tuple[str, ...]] = []
    in_brackets = False
    for place, (form, tag, *_) in enumerate(morphemes):
        before, after = names[-1][0] if names else "", morphemes[place + 1 :][:1]
        name = _NAME_OF_TAG.get(tag, "기호")
        if (
            before in NOMINAL_NAMES
            and form == "("
            and any(m.form == ")" for m in morphemes[place:])
        ):
            in_brackets = True
        if in_brackets:
            name, in_brackets = "붙은말", form != ")"
        elif tag[0] in "EJ":
            listed = listed_form(form, tag) if tag[0] == "E" else form
            found = affix_names().get((listed or form, tag)) or (_UNLISTED_AFFIXES.get(tag, name),)
            is_asked = found == ("단언형",) and any(m.form == "?" for m in morphemes[place:])
            names.append(("의문형",) if is_asked else found)
            continue
        elif before in NOMINAL_NAMES and (
            name in NOMINAL_NAMES or name == "기호" or tag == "SP" and after
        ):
            name = "붙은말"
        elif tag == "SS":
            name = "여는부호" if before in ("", "여는부호") and after else "닫는부호"
        names.append((name,))
    return names


def lattice_of(words: Iterable[Sequence[Word]]) -> Lattice:
    """Each analysis of a word is a path of its own, with its score on its first edge."""
    edges, start = [], 0
    for analyses in words:
        paths = side_by_side(start, [len(analysis.morphemes) for analysis in analyses])
        for analysis, nodes in zip(analyses, paths, strict=True):
            for place, names in enumerate(names_of(analysis.morphemes)):
                form, tag, *span = analysis.morphemes[place]
                for rank, name in enumerate(names):
                    token = Compound("m", (Atom(form), Atom(tag), Atom(name)))
                    score = analysis.score * (place == 0) + rank * _SECOND_NAME
                    edges.append(
                        Edge(nodes[place], nodes[place + 1], token, form, score, (span[0], span[1]))
                    )
        start = paths[0][-1]
    return Lattice(edges)


def as_sentence(words: Iterable[Word]) -> treebanks.Sentence:
    """The words as a treebank holds them, with no heads yet."""
    return treebanks.Sentence(
        [
            treebanks.Word(
                word.form, [m.form for m in word.morphemes], [m.tag for m in word.morphemes]
            )
            for word in words
        ]
    )
