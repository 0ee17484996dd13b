"""Analysed words, the names of their morphemes, and the Lattice that a grammar reads."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pygram.korean.conjugation import listed_form
from pygram.korean.inventory import affix_names, right_form
from pygram.korean.terminals import Terminals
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
SECOND_CHOICE = -0.01
"""What each step away from a morpheme's first name takes from a parse's score."""
_ANY_MOOD = frozenset({"어", "어요", "지", "지요", "죠", "오", "소"})
"""Endings that state, ask, command or propose by their tone alone."""
_VERB_TAGS = frozenset({"VV", "VX", "XSV"})
WRONG_FORM = "틀린조사"
"""The name of a particle in the form that does not suit its noun, as in 책를."""


class Morpheme(NamedTuple):
    """One morpheme of a word, which lies in `text[start:end]`.

    Attributes:
        form: Its spelling by itself, as 보 and 았 are of 봤 "saw".
        tag: Its Sejong tag.
        start: The offset of its first syllable. Fused morphemes share a syllable.
        end: The offset after its last syllable.
    """

    form: str
    tag: str
    start: int
    end: int


class Word(NamedTuple):
    """One analysis of a run of text between spaces.

    Attributes:
        form: The run, with its Hangul composed.
        start: The offset at which it starts in the text as it was typed.
        end: The offset at which it ends.
        morphemes: Its morphemes, in order.
        score: 0 for the word's best analysis, and less for each that is less likely.
    """

    form: str
    start: int
    end: int
    morphemes: tuple[Morpheme, ...]
    score: float = 0.0


def _moods(morphemes: Sequence[Morpheme], place: int) -> tuple[str, ...]:
    """The moods of an ending that states: it may ask, or after an honoured verb request."""
    if any(morpheme.form == "?" for morpheme in morphemes[place:]):
        return ("의문형",)
    if (
        place > 1
        and morphemes[place].form == "어요"
        and morphemes[place - 1].form in ("시", "으시")
    ):
        verb = morphemes[place - 2]
        # 주세요 "please", 마세요 "don't".
        if verb.tag == "VX" and verb.form in ("주", "말"):
            return ("명령형",)
        if verb.tag in ("VV", "VX", "XSV"):
            return ("명령형", "단언형")
    return ("단언형",)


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
        elif tag[0] == "J" and place and right_form(morphemes[place - 1].form, form) != form:
            name = WRONG_FORM
        elif tag[0] in "EJ":
            listed = listed_form(form, tag) if tag[0] == "E" else form
            found = affix_names().get((listed or form, tag)) or (_UNLISTED_AFFIXES.get(tag, name),)
            names.append(_moods(morphemes, place) if found == ("단언형",) else found)
            continue
        elif before in NOMINAL_NAMES and (
            name in NOMINAL_NAMES or name == "기호" or tag == "SP" and after
        ):
            name = "붙은말"
        elif tag == "SS":
            name = "여는부호" if before in ("", "여는부호") and after else "닫는부호"
        names.append((name,))
    return names


def _other_moods(morphemes: Sequence[Morpheme], place: int) -> list[str]:
    """The moods that an ending such as 어 may have besides stating."""
    form, tag, *_ = morphemes[place]
    marks = [each.form for each in morphemes[place:] if each.tag == "SF"]
    if tag != "EF" or listed_form(form, tag) not in _ANY_MOOD or "?" in marks:
        return []
    before = [each for each in morphemes[:place] if each.form not in ("시", "으시")]
    moods = ["명령형", "청유형"] if before and before[-1].tag in _VERB_TAGS else []
    return ["단언형", *moods] if marks else ["단언형", *moods, "의문형"]


def true_names(morphemes: Sequence[Morpheme], before: Morpheme | None) -> list[tuple[str, ...]]:
    """All the names that are true of each morpheme, with those of `names_of` first.

    `before` is the last morpheme of the word before, so that a space changes only the order.
    """
    found = []
    for place, first in enumerate(names_of(morphemes)):
        tag, names = morphemes[place].tag, list(first)
        own, previous = _NAME_OF_TAG.get(tag), morphemes[place - 1] if place else before
        if own in NOMINAL_NAMES:
            names.append(own)
            if previous and _NAME_OF_TAG.get(previous.tag) in NOMINAL_NAMES:
                names.append("붙은말")
            if previous and previous.tag in ("SN", "NR", "MMN") and tag in ("NNG", "SL"):
                names.append("의존명사")  # It counts, as 잔 "cup" does in 두 잔.
        elif tag == "MMN":
            names.append("수사")
        elif tag == "SP":
            names.append("쉼표")
        found.append(tuple(dict.fromkeys([*names, *_other_moods(morphemes, place)])))
    return found


def token_of(form: str, tag: str, name: str) -> Compound:
    return Compound("m", (Atom(form), Atom(tag), Atom(name)))


class _Named(NamedTuple):
    morpheme: Morpheme
    names: tuple[str, ...]


def _named(word: Word, before: Morpheme | None, terminals: Terminals | None) -> list[_Named]:
    """Each morpheme with its first names, and with any other that the grammar mentions."""
    named = list(map(_Named, word.morphemes, names_of(word.morphemes)))
    if terminals is None or terminals.wants_first_names:
        return named
    return [
        _Named(morpheme, tuple(n for n in names if n in first or n in terminals.constants))
        for (morpheme, first), names in zip(named, true_names(word.morphemes, before), strict=True)
    ]


def _fitted(named: list[_Named], is_last: bool, terminals: Terminals) -> list[_Named]:
    """`named` for a grammar: a suffix that it lacks joins its noun, and such a final mark goes."""
    fitted = named[:1]
    for each in named[1:]:
        morpheme, name = each.morpheme, each.names[0]
        if name not in ("붙은말", "마침표") or terminals.take(morpheme.form, morpheme.tag, name):
            fitted.append(each)
        elif name == "붙은말":
            noun, names = fitted.pop()
            whole = noun._replace(form=noun.form + morpheme.form, end=morpheme.end)
            fitted.append(_Named(whole, names))
        elif not (is_last and morpheme.end == named[-1].morpheme.end):
            fitted.append(each)
    return fitted


class MorphemeLattice(Lattice):
    """Korean words as `m(Form, Tag, Name)` tokens.

    Each analysis of a word is a path of its own, with its score on its first edge. Given a
    grammar's `terminals`, the morphemes are fitted to them.
    """

    def __init__(self, words: Iterable[Sequence[Word]], terminals: Terminals | None = None) -> None:
        self.readings = list(words)
        self.has_twin_paths = bool(terminals and not terminals.wants_first_names)
        self._beginning_at: dict[int, list[tuple[Morpheme, tuple[str, ...]]]] = {}
        edges, start, before = [], 0, None
        for number, analyses in enumerate(self.readings, 1):
            distinct: dict[object, tuple[list[_Named], float]] = {}
            for word in analyses:
                path = _named(word, before, terminals)
                if terminals and terminals.patterns and not terminals.may_take_any_token:
                    path = _fitted(path, number == len(self.readings), terminals)
                distinct.setdefault(tuple(each.morpheme[:2] for each in path), (path, word.score))
            routes = side_by_side(start, [len(path) for path, _ in distinct.values()])
            for (path, own), nodes in zip(distinct.values(), routes, strict=True):
                for place, each in enumerate(path):
                    form, tag, first, last = each.morpheme
                    self._beginning_at.setdefault(nodes[place], []).append(each)
                    for rank, name in enumerate(each.names):
                        score = (0.0 if place else own) + rank * SECOND_CHOICE
                        ends = nodes[place], nodes[place + 1]
                        token = token_of(form, tag, name)
                        edges.append(Edge(*ends, token, form, score, (first, last)))
            start, before = routes[0][-1], analyses[0].morphemes[-1]
        super().__init__(edges)

    def describe(self, position: int) -> str:
        """The morphemes that begin at `position`, each with its tag and its names."""
        shown = (
            f"{morpheme.form}/{morpheme.tag} ({' or '.join(names)})"
            for morpheme, names in self._beginning_at.get(position, ())
        )
        return " or ".join(list(dict.fromkeys(shown))[:2])

    def wrong_forms(self) -> list[str]:
        """What to say of each particle that is in the wrong form."""
        notes = []
        for word, *_ in self.readings:
            morphemes = word.morphemes
            for place in (n for n, names in enumerate(names_of(morphemes)) if WRONG_FORM in names):
                noun, typed = morphemes[place - 1].form, morphemes[place].form
                right = right_form(noun, typed)
                mended = (noun + right).join(word.form.rsplit(noun + typed, 1))
                notes.append(
                    f"after {noun} the particle {typed} has the form {right}: write {mended}"
                )
        return notes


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
