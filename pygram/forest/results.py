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
    return "1 parse" if count == 1 else f"{write_count(count)} parses"


class Fragment(NamedTuple):
    """One of the constituents that `Forest.fragments` covers an input with.

    Attributes:
        start: The position at which it starts, counted in tokens from 0.
        end: The position at which it ends.
        tree: Its derivation tree. A word that is in no constituent has the label `?`.
        term: Its nonterminal, with the arguments bound.
    """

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
    """All the parses of one input, as `Grammar.parse` gives them.

    The parses are counted at once, and built only when they are asked for. Iteration, indexes and
    slices give `Parse` objects in the order in which Prolog would find them, except that a strategy
    that ranks parses by their scores gives a best one first. A forest is true if it has a parse. It
    has no `len`, since counts outgrow that, and it cannot be pickled, though its parses can.

    Attributes:
        strategy: The name of the strategy that ran, which is never `"auto"`.
        lattice: The input, as that strategy saw it.
        fell_back: Whether phased parsing found nothing, so that the whole grammar was used.
        added_readings: After `incremental=True`, the readings that were added to the best ones,
            each a list of edges; otherwise None.

    Example:
        >>> import pygram
        >>> forest = pygram.loads("s --> s, s | [a].").parse("a a a")
        >>> forest.count()
        2
        >>> for parse in forest:
        ...     print(parse.tree)
        (s (s (s a) (s a)) (s a))
        (s (s a) (s (s a) (s a)))
    """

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
        self.added_readings: list[list[Edge]] | None = None
        self._answers = answers
        self._start = start
        self._grammar = grammar
        self._reading = Reading(answers, start, grammar, lattice)
        self.lattice = lattice
        self.strategy = strategy
        self._why_chosen = ""

    @cached_property
    def unknown_words(self) -> list[str]:
        """The words of the input that the grammar does not have; empty if there is a parse."""
        return [] if self else self._services.unknown_words()

    def count(self) -> int | float:
        """Count the parses, without building any.

        Returns:
            The exact number, or `math.inf` if a cycle of rules gives endless parses.
        """
        return self._answers.count

    def fragments(self) -> list[Fragment]:
        """Cover the input with the fewest constituents, even if it has no parse.

        Returns:
            The fragments from left to right. If there is a parse, the first one is the only
            fragment.

        Example:
            >>> import pygram
            >>> grammar = pygram.loads("s --> np, [bark].  np --> [the, dogs].")
            >>> for fragment in grammar.parse("the dogs the dogs bark").fragments():
            ...     print(fragment.start, fragment.end, fragment.term)
            0 2 np
            2 5 s
        """
        for parse in self:
            return [Fragment(0, self.lattice.length, parse.tree, parse.term)]
        return self._services.fragments()

    def explain(self) -> Explanation:
        """Say why there is no parse or, if there are several, where they differ.

        Returns:
            An `Explanation`, whose `str()` is the text that the command prints.

        Raises:
            ParseTimeoutError: Explaining parses the input again, and that passed the time limit.
        """
        if not self:
            return self._services.why_not(self.unknown_words, why_empty(self))
        return self._services.why_so_many(self._sample(), self.count())

    def to_dot(self) -> str:
        """Draw the forest for Graphviz, with what its parses share drawn once.

        Returns:
            The text of a DOT graph. Of more than 500 parses, it shows a sample.
        """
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
        if len(shown) < total:
            caption += f", of which {len(shown)} are shown"
        return forest_html(caption, (parse._repr_html_() for parse in shown))

    def stats(self) -> dict[str, int]:
        """Say how much work the strategy did.

        Returns:
            Counts by name, which differ between strategies. There are none for `topdown` and `bup`.
        """
        answers = with_repeats(self._answers)
        return dict(answers.stats()) if isinstance(answers, PackedAnswers) else {}

    def __bool__(self) -> bool:
        """Whether the input has a parse."""
        return self._answers.count > 0

    def __iter__(self) -> Iterator[Parse]:
        """Iterate over the parses. Under a cycle of rules, only the cycle-free ones are given."""
        return self._parses_from(0)

    def _parses_from(self, first: int) -> Iterator[Parse]:
        return map(Parse, repeat(self._reading), self._answers.keys(first))

    def best(self, k: int = 1) -> list[Parse]:
        r"""Find the parses with the highest scores, without building the others.

        Args:
            k: How many parses are wanted.

        Returns:
            Up to `k` parses, best first, each with its `score`. If neither the rules nor the input
            have weights, they are the first parses, and each scores 0.

        Raises:
            InputError: `k` is negative, or is not an `int`.
            UnsupportedError: The grammar has weights, but runs only under a strategy that cannot
                rank parses.

        Example:
            >>> import pygram
            >>> rules = "S -> A [0.2] | B [0.8]\nA -> 'x' [1.0]\nB -> 'x' [1.0]"
            >>> [parse] = pygram.loads(rules, syntax="pcfg").parse("x").best()
            >>> print(parse.tree, round(parse.score, 2))
            (S (B x)) -0.22
        """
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
        """Build the parse of some number, or the parses of a slice.

        Args:
            index: An `int` or a slice, as for a list.

        Returns:
            A `Parse`, or for a slice a list of them.

        Raises:
            InputError: There is no parse of that number. The error is also an `IndexError`.
        """
        if isinstance(index, slice):
            if any((bound or 0) < 0 for bound in (index.start, index.stop, index.step)):
                return [self[number] for number in range(self._listed_count())[index]]
            return self._slice(index)
        number = operator.index(index)
        number += self._listed_count() if number < 0 else 0
        for parse in self._parses_from(number) if number >= 0 else ():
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
        return list(islice(self._parses_from(first), 0, length and min(length, sys.maxsize), step))

    def _listed_count(self) -> int:
        """How many parses iteration gives, which is finite even under a cycle."""
        total = self.count()
        return total if isinstance(total, int) else sum(1 for _ in self)

    def __getstate__(self) -> NoReturn:
        hint = "pickle its parses, as list(forest) or forest[:10], or the grammar and the sentence"
        raise ForestPicklingError("a forest cannot be pickled or deeply copied", hint=hint)

    def __copy__(self) -> Forest:
        """A shallow copy. The default way would ask `__getstate__`, which refuses."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __repr__(self) -> str:
        total = self.count()
        found = counted_parses(total) if self else why_empty(self)
        return f"<Forest: {found}>"


def why_empty(forest: Forest) -> str:
    """One line on a forest with no parse, which names any unknown words."""
    words = ", ".join(map(repr, forest.unknown_words))
    plural = "s" if len(forest.unknown_words) > 1 else ""
    return f"no parse: unknown word{plural} {words}" if words else "no parse"


def explanation_of(forest: Forest) -> Explanation:
    """`forest.explain()` or, if that raises, a summary that says why it did."""
    try:
        return forest.explain()
    except PygramError as error:  # The answer stands, even if explaining it runs out of time.
        summary = f"{'' if forest else why_empty(forest)} (not explained: {error.cause})"
        return Explanation(summary.strip(), [])


def explanation_text(forest: Forest) -> str:
    return str(explanation_of(forest))
