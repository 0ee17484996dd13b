"""A wider reading of a Korean sentence, for when a grammar cannot parse the likeliest one.

The grammar's own words guide it. Adjacent morphemes join where they spell one of them, a less
likely analysis counts if it is made of them, and an ending or a particle matches in any of its
shapes. A terminal that is a plain atom, such as 주세요, matches the morphemes that spell it.
"""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from pygram.korean.conjugation import listed_form
from pygram.korean.inventory import PREDICATE_TAGS, other_shape
from pygram.korean.terminals import Terminals
from pygram.korean.words import (
    NOMINAL_NAMES,
    SECOND_CHOICE,
    WRONG_FORM,
    Morpheme,
    MorphemeLattice,
    Word,
    token_of,
    true_names,
)
from pygram.terms import Atom, Term, term_key
from pygram.text.lattice import Edge, Lattice, side_by_side

_LEAST_SCORE, _MOST_READINGS = -13.0, 8
_LONGEST_RUN = 6
"""How many morphemes one of the grammar's words may be made of."""
_NOUNS = [("NNG", "명사"), ("NNP", "명사"), ("NNB", "의존명사")]
_AS_STEM = {
    "VV": ("VV", "동사"),
    "VX": ("VV", "동사"),
    "XSV": ("VV", "동사"),
    "VA": ("VA", "형용사"),
    "XSA": ("VA", "형용사"),
}


class _Step(NamedTuple):
    """One morpheme of one analysis, between two positions of the lattice."""

    start: int
    end: int
    morpheme: Morpheme
    names: tuple[str, ...]
    score: float
    is_best: bool
    begins_word: bool
    begins_syllable: bool
    ends_syllable: bool


def _is_made_of_known_words(word: Word, best: Word, terminals: Terminals) -> bool:
    usual = {(morpheme.form, morpheme.tag[0]) for morpheme in best.morphemes}
    for (form, tag, *_), names in zip(
        word.morphemes, true_names(word.morphemes, None), strict=True
    ):
        is_known = (
            tag[0] in "JE"
            or (form, tag[0]) in usual
            or not terminals.plain_words.isdisjoint([form, form + "다"])
            or any(terminals.know(form, tag, name) for name in names)
        )
        if not is_known:
            return False
    return True


def widened(usual: Sequence[Word], others: Sequence[Word], terminals: Terminals) -> list[Word]:
    """The `usual` analyses of a word, and those of the `others` that the grammar speaks for."""
    distinct = {word.morphemes: word for word in usual}
    for word in others:
        if word.score >= _LEAST_SCORE and _is_made_of_known_words(word, usual[0], terminals):
            distinct.setdefault(word.morphemes, word)
    return list(distinct.values())[:_MOST_READINGS]


def _steps(readings: Sequence[Sequence[Word]]) -> Iterator[_Step]:
    start, before = 0, None
    for analyses in readings:
        routes = side_by_side(start, [len(word.morphemes) for word in analyses])
        for word, nodes in zip(analyses, routes, strict=True):
            parts = word.morphemes
            for place, names in enumerate(true_names(parts, before)):
                own = parts[place]
                yield _Step(
                    start=nodes[place],
                    end=nodes[place + 1],
                    morpheme=own,
                    names=names,
                    score=0.0 if place else word.score,
                    is_best=word is analyses[0],
                    begins_word=place == 0,
                    begins_syllable=place == 0 or parts[place - 1].end <= own.start,
                    ends_syllable=place + 1 == len(parts) or own.end <= parts[place + 1].start,
                )
        start, before = routes[0][-1], analyses[0].morphemes[-1]


def _in_order_of_text(steps: list[_Step]) -> list[_Step]:
    """Renumber the positions, so that the furthest one that a parser reaches is so in the text."""
    word_starts = {step.start for step in steps if step.begins_word}
    places = {
        s.start: (s.morpheme.start, s.start not in word_starts, s.is_best, s.start) for s in steps
    }
    numbers = {start: n for n, start in enumerate(sorted(places, key=places.__getitem__))}
    last = len(numbers)
    return [s._replace(start=numbers[s.start], end=numbers.get(s.end, last)) for s in steps]


class SecondReading(MorphemeLattice):
    """Only the tokens that the grammar can take, and the best analysis where they leave a gap."""

    def __init__(self, text: str, readings: Sequence[Sequence[Word]], terminals: Terminals) -> None:
        self.readings, self.has_twin_paths = list(readings), True
        self._text, self._terminals = text, terminals
        steps = _in_order_of_text(list(_steps(self.readings)))
        self._leaving: dict[int, list[_Step]] = defaultdict(list)
        self._beginning_at = defaultdict(list)
        for step in steps:
            self._leaving[step.start].append(step)
            self._beginning_at[step.start].append((step.morpheme, step.names))
        length = max((step.end for step in steps), default=0)
        edges = [edge for step in steps for run in self._runs([step]) for edge in self._edges(run)]
        edges += _without_final_marks(edges, steps, length)
        distinct: dict[object, Edge] = {}
        for edge in sorted(edges, key=lambda edge: -edge.score):
            distinct.setdefault((edge.start, edge.end, term_key(edge.token)), edge)
        Lattice.__init__(self, _with_gaps_bridged(list(distinct.values()), steps), length)

    def _runs(self, run: list[_Step]) -> Iterator[list[_Step]]:
        """`run`, and each longer one that may still come to spell a word of the grammar."""
        yield run
        done = self._typed(run[0].morpheme.start, run[-1].morpheme.start)
        for step in self._leaving.get(run[-1].end, ()) if len(run) < _LONGEST_RUN else ():
            if done in self._terminals.beginnings or step.names[0] == "붙은말":
                yield from self._runs([*run, step])

    def _typed(self, start: int, end: int) -> str:
        return "".join(unicodedata.normalize("NFC", self._text[start:end]).split())

    def _edges(self, run: list[_Step]) -> Iterator[Edge]:
        span, score = (run[0].morpheme.start, run[-1].morpheme.end), sum(s.score for s in run)
        tokens = [*self._morpheme(run[0])] if len(run) == 1 else [*self._with_suffixes(run)]
        for rank, (token, text) in enumerate([*tokens, *self._spelled(run)]):
            yield Edge(run[0].start, run[-1].end, token, text, score + rank * SECOND_CHOICE, span)

    def _morpheme(self, step: _Step) -> Iterator[tuple[Term, str]]:
        """The tokens for one morpheme, each with its text."""
        (form, tag, *_), terminals = step.morpheme, self._terminals
        for rank, name in enumerate(step.names):
            if terminals.take(form, tag, name) and (rank == 0 or name in terminals.constants):
                yield token_of(form, tag, name), form
        if WRONG_FORM in step.names:
            return
        for shape in self._other_shapes(form, tag):
            yield from (
                (token_of(shape, tag, name), form)
                for name in step.names
                if terminals.spell(shape, tag, name) and not terminals.spell(form, tag, name)
            )
        for shape in terminals.plain_words.intersection([form, *self._other_shapes(form, tag)]):
            yield Atom(shape), form
        if terminals.takes_numbers and form.isascii() and form.isdecimal() and len(form) < 20:
            yield int(form), form

    def _other_shapes(self, form: str, tag: str) -> list[str]:
        """An affix's other shapes: 를 for 을, and for 아 the grammar's own 어 or 여."""
        if tag[0] == "J":
            return [shape] if (shape := other_shape(form)) else []
        listed = listed_form(form, tag) if tag[0] == "E" else None
        known = self._terminals.spellings if listed else ()
        return [each for each in known if each != form and listed_form(each, tag) == listed]

    def _with_suffixes(self, run: list[_Step]) -> Iterator[tuple[Term, str]]:
        """A noun with all that is written solid with it, for a grammar that takes no such parts."""
        head, *rest = run
        follows = any(step.names[0] == "붙은말" for step in self._leaving.get(run[-1].end, ()))
        if follows or any(step.names[0] != "붙은말" for step in rest):
            return
        if any(self._terminals.take(s.morpheme.form, s.morpheme.tag, "붙은말") for s in rest):
            return
        form = "".join(step.morpheme.form for step in run)
        for name in NOMINAL_NAMES.intersection(head.names[:1]):
            if self._terminals.take(form, head.morpheme.tag, name):
                yield token_of(form, head.morpheme.tag, name), form

    def _spelled(self, run: list[_Step]) -> Iterator[tuple[Term, str]]:
        """The grammar's own words that the run spells."""
        first, last, terminals = run[0], run[-1], self._terminals
        if not first.begins_syllable or any(WRONG_FORM in step.names for step in run):
            return
        if last.morpheme.tag in PREDICATE_TAGS and last.begins_syllable:
            stem = self._typed(first.morpheme.start, last.morpheme.start) + last.morpheme.form
            for word in [*terminals.spellings.get(stem, ()), stem + "다"]:
                if word in terminals.plain_words:
                    yield Atom(word), stem
                kind = _AS_STEM.get(last.morpheme.tag)
                if kind and word != stem + "다" and terminals.know(word, *kind):
                    yield token_of(word, *kind), stem
        typed = self._typed(first.morpheme.start, last.morpheme.end)
        for word in terminals.spellings.get(typed, ()) if last.ends_syllable else ():
            if word in terminals.plain_words:
                yield Atom(word), typed
            if first.morpheme.tag[0] not in "JEV" and last.morpheme.tag[0] != "E":
                kinds = (kind for kind in _NOUNS if terminals.know(word, *kind))
                yield from ((token_of(word, *kind), typed) for kind in kinds)


def _without_final_marks(edges: list[Edge], steps: list[_Step], length: int) -> list[Edge]:
    """Copies of the edges before the final marks, which lead straight to the end."""
    closing = {length}
    for step in sorted(steps, key=lambda step: -step.start):
        if step.end in closing and step.names[0] == "마침표":
            closing.add(step.start)
    return [
        replace(edge, end=length, score=edge.score + SECOND_CHOICE)
        for edge in edges
        if edge.end in closing and edge.end != length
    ]


def _with_gaps_bridged(edges: list[Edge], steps: list[_Step]) -> list[Edge]:
    """`edges`, and a morpheme's first name wherever the grammar takes nothing, for messages."""
    has_edge = {edge.start for edge in edges}
    reached = {0, *(edge.end for edge in edges)}
    for step in sorted(steps, key=lambda step: step.start):
        if step.start in reached and step.start not in has_edge:
            form, tag, first, last = step.morpheme
            token = token_of(form, tag, step.names[0])
            edges.append(Edge(step.start, step.end, token, form, step.score, (first, last)))
            has_edge.add(step.start)
            reached.add(step.end)
    return edges
