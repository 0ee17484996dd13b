"""Cuts Korean text, with or without spaces, into segments that are each one category.

The extended longest match of Lee and Lee, "Multi-path LR parsing for nonsegmental words using
one-pass strategy", whose four rules are marked below. In rule 1, the ranking model weighs the
candidates for a word, where the paper takes the longest.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from pygram.korean import inventory
from pygram.korean.analyzer import Analyzer
from pygram.korean.conjugation import listed_form
from pygram.korean.hangul import compose
from pygram.korean.inventory import PREDICATE_TAGS
from pygram.korean.words import Morpheme, Word, names_of
from pygram.terms import Atom, Term, make, make_list
from pygram.text.lattice import Edge, Lattice, side_by_side
from pygram.timing import without_collector

_WINDOW, _LOOKAHEAD = 48, 10
_PLAUSIBLE = -14.0
_MOODS = {"단언형": "dec", "의문형": "int", "명령형": "imp", "감탄형": "exc", "청유형": "pro"}
_OTHER_MOODS = {"EC": "con", "ETM": "adn", "ETN": "nom"}
_PREFIXED = re.compile("XPN|SS|SN|SL|SH")

_Analysis: TypeAlias = Sequence[Morpheme]
_Path: TypeAlias = list[tuple[Term, str]]
"""Tokens, each with its text."""


class Auxiliary(NamedTuple):
    feature: str
    may_stand_alone: bool


@cache
def _auxiliaries() -> dict[tuple[str, str], Auxiliary]:
    """Each auxiliary, by the ending before it and its stem."""
    return {
        (ending, stem.rstrip("+")): Auxiliary(feature, stem.endswith("+"))
        for feature, stem, *endings in inventory.rows("auxiliaries.txt")
        for ending in endings
    }


def _is_predicate(analysis: _Analysis) -> bool:
    tags = [m.tag for m in analysis if m.tag[0] != "S"]
    is_nominalized = "ETN" in tags and tags[-1][0] == "J"
    return not PREDICATE_TAGS.isdisjoint(tags) and not is_nominalized


def _auxiliary(before: _Analysis, after: _Analysis) -> Auxiliary | None:
    last = next((m for m in reversed(before) if m.tag != "JX"), None)
    if last is None or last.tag != "EC" or after[0].tag not in ("VX", "VV", "VA"):
        return None
    return _auxiliaries().get((listed_form(last.form, "EC") or "", after[0].form))


def _feature(name: str, value: str) -> Term:
    return make("=", Atom(name), Atom(value))


def _verb(main: _Analysis, chain: Sequence[tuple[Auxiliary, _Analysis]]) -> Term:
    """One predicate: the root of the main verb, with the tense and mood of the last auxiliary."""
    stem = next((n for n, m in enumerate(main) if m.tag[0] == "E"), len(main))
    last = chain[-1][1] if chain else main
    names = [each[0] for each in names_of(last)]
    tense = "past" if "과거" in names else "future" if "미래" in names else "present"
    endings = [_MOODS.get(n) or _OTHER_MOODS.get(m.tag) for m, n in zip(last, names, strict=True)]
    features = [_feature("tense", tense), _feature("mood", [*filter(None, ["con", *endings])][-1])]
    root = "".join(m.form for m in main[:stem] if m.tag != "SS")
    return make("v", Atom(root), make_list(features + [Atom(aux.feature) for aux, _ in chain]))


def _plain(word: Word) -> Term:
    """The token of a word that stands alone: a `v/2`, an `np/2` or an `a/1`."""
    analysis = word.morphemes
    if _is_predicate(analysis):
        return _verb(analysis, ())
    form = "".join(m.form for m in analysis if m.tag[0] != "J" and m.tag not in ("SF", "SP", "SS"))
    if (
        analysis[0].tag in ("MAG", "MAJ", "IC")
        or analysis[0].tag[:2] == "MM"
        and len(analysis) == 1
    ):
        return make("a", Atom(form))
    features = [_feature("cat", "pro" if analysis[0].tag == "NP" else "n")]
    for morpheme, names in zip(analysis, names_of(analysis), strict=True):
        if morpheme.tag[0] == "J":
            features += [_feature("pform", morpheme.form), _feature("cform", names[0])]
    return make("np", Atom(form), make_list(features))


def _lattice(paths: Sequence[_Path]) -> Lattice:
    return Lattice(
        Edge(nodes[n], nodes[n + 1], token, text)
        for path, nodes in zip(paths, side_by_side(0, list(map(len, paths))), strict=True)
        for n, (token, text) in enumerate(path)
    )


class Segmenter:
    """Cuts text into segments, each a small lattice with a path for each of its readings."""

    def __init__(self, analyzer: Analyzer) -> None:
        self._analyzer = analyzer

    def words(self, text: str) -> Iterator[Word]:
        """Rule 1. The words of composed `text`, found a window at a time."""
        done = 0
        while done < len(text):
            window = text[done : done + _WINDOW]
            found = self._words_of(window)
            is_last = done + _WINDOW >= len(text)
            settled = (
                found
                if is_last
                else [w for w in found if w.end <= _WINDOW - _LOOKAHEAD] or found[:1]
            )
            for word in settled:
                moved = tuple(
                    m._replace(start=done + m.start, end=done + m.end) for m in word.morphemes
                )
                yield Word(word.form, done + word.start, done + word.end, moved)
            done += len(window) if is_last or not settled else settled[-1].end

    def _words_of(self, window: str) -> list[Word]:
        groups: list[list[Morpheme]] = []
        for word in self._analyzer.best(window):
            morphemes = word.morphemes
            for before, morpheme in zip([None, *morphemes], morphemes, strict=False):
                if (
                    before is None
                    or before.end <= morpheme.start
                    and _begins_word(before, morpheme)
                ):
                    groups.append([])
                groups[-1].append(morpheme)
        return [
            Word(window[g[0].start : g[-1].end], g[0].start, g[-1].end, tuple(g)) for g in groups
        ]

    def _readings(self, word: Word) -> list[_Analysis]:
        """The word's analysis in context, and then its other plausible ones."""
        known = self._analyzer.lexicon.knows
        others = (
            r.morphemes for r in self._analyzer.readings(word.form)[0] if r.score >= _PLAUSIBLE
        )
        return [word.morphemes, *(a for a in others if known((a[0].form, a[0].tag)))]

    def _chain(self, main: _Analysis, words: Sequence[Word]) -> list[tuple[Auxiliary, _Analysis]]:
        """The auxiliaries that `words` begin with after the verb `main`, each with its analysis."""
        chain: list[tuple[Auxiliary, _Analysis]] = []
        for word in words:
            before = chain[-1][1] if chain else main
            found = ((aux, a) for a in self._readings(word) if (aux := _auxiliary(before, a)))
            if (link := next(found, None)) is None:
                break
            chain.append(link)
        return chain

    def _parted(self, word: Word) -> list[Word]:
        """`word`, in two if it only looks like a noun with 되다: 자도된다 is 자도 and 된다."""
        noun, *rest = word.morphemes
        if rest and (rest[0].form, rest[0].tag) == ("되", "XSV"):
            size = noun.end - word.start
            front = Word(word.form[:size], word.start, noun.end, (noun,))
            back = Word(
                word.form[size:], noun.end, word.end, (rest[0]._replace(tag="VV"), *rest[1:])
            )
            if any(_auxiliary(analysis, back.morphemes) for analysis in self._readings(front)):
                return [front, back]
        return [word]

    def _paths(self, words: Sequence[Word]) -> tuple[list[_Path], int]:
        """The paths through the segment that `words` begin with, and how many words it takes."""
        first = words[0]
        readings = self._readings(first) if words[1:] else []
        mains = (
            a
            for a in readings
            if _is_predicate(a) and (a is first.morphemes or a[0].tag in ("VV", "VA"))
        )
        main, chain = next(((a, c) for a in mains if (c := self._chain(a, words[1:]))), ((), []))
        if not chain:
            return [[(_plain(first), first.form)]], 1
        size = 1 + len(chain)
        whole, rest = (" ".join(word.form for word in words[start:size]) for start in (0, 1))
        paths = [[(_verb(main, chain), whole)]]  # Rule 4.
        second = (_verb(chain[0][1], chain[1:]), rest)
        nominal = (
            a
            for a in readings
            if len(a) > 1
            and a[0].tag[0] == "N"
            and all(m.tag[0] == "J" and m.tag != "JKV" for m in a[1:])
        )
        if noun := next(nominal, None):  # Rule 2.
            paths.append([(_plain(first._replace(morphemes=tuple(noun))), first.form), second])
        if chain[0][0].may_stand_alone:  # Rule 3.
            paths.append([(_verb(main, ()), first.form), second])
        return paths, size

    def cut(self, text: str, is_last: bool) -> tuple[list[Lattice], str]:
        """The segments of `text` that no further text can change, and the text after them."""
        with without_collector():
            return self._cut(compose(text)[0], is_last)

    def _cut(self, text: str, is_last: bool) -> tuple[list[Lattice], str]:
        words = [
            w for w in self.words(text) if any(m.tag not in ("SF", "SP", "SS") for m in w.morphemes)
        ]
        words = [part for word in words for part in self._parted(word)]
        # A word is settled by a space after it, or by enough text.
        reach = max(len(text) - _LOOKAHEAD, *(match.end() for match in re.finditer(r"\s", text)), 0)
        segments, done, used = [], 0, 0
        while done < len(words):
            paths, size = self._paths(words[done : done + 6])
            last, following = words[done + size - 1], words[done + size : done + size + 1]
            may_grow = not following or following[0].end > reach
            if not is_last and (last.end > reach or may_grow and self._may_take_auxiliary(last)):
                break
            segments.append(_lattice(paths))
            done, used = done + size, last.end
        return segments, "" if is_last else text[used:]

    def _may_take_auxiliary(self, word: Word) -> bool:
        stems = {stem for _, stem in _auxiliaries()}
        return any(
            _auxiliary(a, [Morpheme(stem, "VX", 0, 0)])
            for a in self._readings(word)
            for stem in stems
        )


def _begins_word(before: Morpheme, morpheme: Morpheme) -> bool:
    """Whether a segment may begin here. Nouns in a row stay one word."""
    if morpheme.tag[0] in "EJ" or morpheme.tag in ("XSN", "XSV", "XSA", "VCP", "SF", "SP", "SS"):
        return False
    is_nominal = morpheme.tag[0] in "NS" or morpheme.tag == "XPN"
    return not (
        is_nominal and (before.tag[0] == "N" or before.tag == "XSN" or _PREFIXED.match(before.tag))
    )
