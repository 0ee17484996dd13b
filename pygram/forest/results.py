"""The Forest, which `Grammar.parse` gives back. Stored parses look for their class here."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator
from itertools import islice, repeat
from typing import Any, NamedTuple, NoReturn, Protocol, overload

from pygram.caching import cached_property
from pygram.errors import InputError, PygramError
from pygram.forest.chart_answers import PackedAnswers
from pygram.forest.distinct import DistinctAnswers, likeness, with_repeats
from pygram.forest.notebook import forest_html, text_html
from pygram.forest.parse import Answers, Parse, Reading
from pygram.forest.reports import Explanation
from pygram.forest.spans import ways_of
from pygram.forest.tree import Tree
from pygram.grammar.model import GrammarModel
from pygram.pictures import picture
from pygram.terms import Term
from pygram.terms.writer import write_integer
from pygram.text.lattice import Edge, Lattice

_SAMPLE, _DRAWN = 500, 5
_LONGEST_STRIDE = 100
"""Beyond this step, it is quicker to find each parse of a slice than to pass the others."""


def write_count(count: int | float) -> str:
    return write_integer(count) if isinstance(count, int) else "inf"


def counted_parses(count: int | float) -> str:
    return f"{write_count(count)} parse{'s' * (count != 1)}"


class Fragment(NamedTuple):
    """A constituent from position `start` to `end`. A word that is in none has the label `?`."""

    start: int
    end: int
    tree: Tree
    term: Term


class NoSuchParseError(InputError, IndexError):
    """The forest has no parse of that number."""


class ForestPicklingError(InputError, TypeError):
    """A forest builds its parses with the help of a running grammar, which no pickle can hold."""


class Services(Protocol):
    """The work on a forest that needs its grammar again."""

    def fragments(self) -> list[Fragment]: ...
    def unknown_words(self) -> list[str]: ...
    def why_not(self, unknown: list[str], summary: str) -> Explanation: ...
    def why_so_many(self, sample: list[Parse], count: int | float) -> Explanation: ...
    def ranked(self) -> PackedAnswers | None: ...


class Forest:
    """All the parses of one input. They are counted at once, and built one at a time."""

    def __init__(
        self,
        answers: Answers,
        start: Term,
        lattice: Lattice,
        strategy: str,
        grammar: GrammarModel,
        services: Services,
    ) -> None:
        self._services = services
        self.fell_back = False
        """Whether phased parsing found nothing, so that the whole grammar was used."""
        self.added_readings: list[list[Edge]] | None = None
        """After an incremental parse, the readings that were added to the best ones."""
        self._answers = answers
        self._start = start
        self._grammar = grammar
        self._reading = Reading(answers, start, grammar, lattice)
        self.lattice = lattice
        """The input, as the parser saw it."""
        self.strategy = strategy
        """The strategy that ran: never `auto`."""
        self._why_chosen = ""

    @cached_property
    def unknown_words(self) -> list[str]:
        """When there is no parse, the words that the grammar does not have."""
        return [] if self else self._services.unknown_words()

    def count(self) -> int | float:
        """The exact number of parses; `math.inf` if a cycle of rules gives endless ones."""
        return self._answers.count

    def fragments(self) -> list[Fragment]:
        """The fewest constituents that cover the input: one, if there is a parse."""
        for parse in self:
            return [Fragment(0, self.lattice.length, parse.tree, parse.term)]
        return self._services.fragments()

    def explain(self) -> Explanation:
        """Why there is no parse or, if there are several, where they differ."""
        if not self:
            return self._services.why_not(self.unknown_words, why_empty(self))
        return self._services.why_so_many(self._sample(), self.count())

    def to_dot(self) -> str:
        """The forest for Graphviz, with what its parses share drawn once."""
        sample = self._sample()
        caption = f"{len(sample)} of {write_count(self.count())} parses"
        return picture("forest as DOT", ways_of(parse.tree for parse in sample), caption)

    def _sample(self) -> list[Parse]:
        """All the parses or, of very many, some from all over the forest."""
        total = self.count()
        if isinstance(self._answers, PackedAnswers) and isinstance(total, int) and total > _SAMPLE:
            return [Parse(self._reading, key) for key in self._answers.sample(_SAMPLE)]
        return self[:_SAMPLE]

    def _repr_svg_(self) -> str | None:
        return picture("trees as SVG", [parse.tree for parse in self[:_DRAWN]]) if self else None

    def _repr_html_(self) -> str:
        if not self:
            return text_html(explanation_text(self))
        total, shown = self.count(), self[:_DRAWN]
        caption = counted_parses(total)
        caption += f", of which {len(shown)} are shown" * (len(shown) < total)
        return forest_html(caption, (parse._repr_html_() for parse in shown))

    def stats(self) -> dict[str, int]:
        """How much work the strategy did, by what it can count."""
        answers = with_repeats(self._answers)
        return dict(answers.stats()) if isinstance(answers, PackedAnswers) else {}

    def __bool__(self) -> bool:
        return self._answers.count > 0

    def __iter__(self) -> Iterator[Parse]:
        return self._from(0)

    def _from(self, first: int) -> Iterator[Parse]:
        return map(Parse, repeat(self._reading), self._answers.keys(first))

    def best(self, k: int = 1) -> list[Parse]:
        """The `k` parses with the highest scores, best first. The others are never built."""
        if type(k) is not int or k < 0:
            raise InputError(f"best takes a number of parses, not {k!r}")
        answers = with_repeats(self._answers)
        if not isinstance(answers, PackedAnswers):
            answers = self._services.ranked() or answers
        if isinstance(answers, PackedAnswers) and answers.is_scored:
            scored = ((key, score) for key, score, _ in answers.best())
        else:
            scored = ((key, 0.0) for key in answers.keys(0))
        if isinstance(self._answers, DistinctAnswers):
            firsts: dict[object, tuple[Any, float]] = {}
            for key, score in scored:
                firsts.setdefault(likeness(answers, key), (key, score))
            scored = (pair for pair in firsts.values())
        reading = Reading(answers, self._start, self._grammar, self.lattice)
        return [Parse(reading, key, score) for key, score in islice(scored, min(k, sys.maxsize))]

    @overload
    def __getitem__(self, index: int) -> Parse: ...
    @overload
    def __getitem__(self, index: slice) -> list[Parse]: ...
    def __getitem__(self, index: int | slice) -> Parse | list[Parse]:
        if isinstance(index, slice):
            if any((bound or 0) < 0 for bound in (index.start, index.stop, index.step)):
                return [self[number] for number in range(self._listed())[index]]
            return self._slice(index)
        number = operator.index(index)
        number += self._listed() if number < 0 else 0
        for parse in self._from(number) if number >= 0 else ():
            return parse
        raise NoSuchParseError(f"there is no parse {index}" if self else why_empty(self))

    def _slice(self, index: slice) -> list[Parse]:
        """The parses of a slice with no negative bound, without building any before it."""
        first, step = operator.index(index.start or 0), 1 if index.step is None else index.step
        total = self.count()
        if isinstance(total, int):
            numbers = range(total)[index]
            if step > _LONGEST_STRIDE:
                return [self[number] for number in numbers]
            length: int | None = max(0, numbers.stop - first)
        else:
            length = None if index.stop is None else max(0, index.stop - first)
        return list(islice(self._from(first), 0, length and min(length, sys.maxsize), step))

    def _listed(self) -> int:
        total = self.count()
        return total if isinstance(total, int) else sum(1 for _ in self)

    def __getstate__(self) -> NoReturn:
        hint = "pickle its parses, as list(forest) or forest[:10], or the grammar and the sentence"
        raise ForestPicklingError("a forest cannot be pickled or deeply copied", hint=hint)

    def __copy__(self) -> Forest:
        """The default way to copy would ask `__getstate__`."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __repr__(self) -> str:
        total = self.count()
        found = counted_parses(total) if self else why_empty(self)
        return f"<Forest: {found}>"


def why_empty(forest: Forest) -> str:
    words = ", ".join(map(repr, forest.unknown_words))
    plural = "s" * (len(forest.unknown_words) > 1)
    return f"no parse: unknown word{plural} {words}" if words else "no parse"


def explanation_of(forest: Forest) -> Explanation:
    try:
        return forest.explain()
    except PygramError as error:  # The answer stands, even if explaining it runs out of time.
        summary = f"{'' if forest else why_empty(forest)} (not explained: {error.cause})"
        return Explanation(summary.strip(), [])


def explanation_text(forest: Forest) -> str:
    return str(explanation_of(forest))
