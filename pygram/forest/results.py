"""Forest and Parse: what `Grammar.parse` gives back."""

from __future__ import annotations

import math
import operator
import random
import sys
import threading
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, Protocol, overload

from pygram.drawing.forests import draw_forest
from pygram.drawing.trees import draw_svg
from pygram.errors import InputError
from pygram.forest.packed import Node, PackedForest
from pygram.forest.ranking import Ranking, score_of
from pygram.forest.replay import Solver, replay
from pygram.forest.reports import Explanation
from pygram.forest.spans import ways_of
from pygram.forest.tree import Tree, without_nodes
from pygram.terms import Bindings, Term, Var, numbered_variable, resolve, unify, variables
from pygram.terms.writer import write_integer
from pygram.text.lattice import Edge, Lattice
from pygram.timing import without_collector

_SAMPLE, _DRAWN = 500, 5


def write_count(count: int | float) -> str:
    return write_integer(count) if isinstance(count, int) else "inf"


class Answers(Protocol):
    """What a strategy finds."""

    @property
    def count(self) -> int | float: ...

    def read(self, first: int) -> Iterator[tuple[Tree, Term]]:
        """The tree and the bound start term of each parse, from number `first` on."""


class PackedAnswers:
    """With `is_scored`, the first parse is a best one."""

    def __init__(
        self,
        root: Node,
        start: Term,
        is_scored: bool,
        stats: Callable[[], dict[str, int]],
        solve: Solver,
    ) -> None:
        self.stats = stats
        self._solve = solve
        self.forest = PackedForest(root)
        self.count = self.forest.count
        self._start = start
        self._is_scored = is_scored
        self._ranking: Ranking | None = None
        self._lock = threading.Lock()

    def ranking(self) -> Ranking:
        with self._lock, without_collector():
            if self._ranking is None:
                self._ranking = Ranking(self.forest.root, self.count == math.inf)
                self.forest.reorder(self._ranking.choices)
            return self._ranking

    def read(self, first: int) -> Iterator[tuple[Tree, Term]]:
        if self._is_scored:
            self.ranking()
        return (
            replay(events, self._start, self._solve) for events in self.forest.derivations(first)
        )

    def best(self) -> Iterator[tuple[Tree, Term, float, list[Edge]]]:
        """The parses best first, each with its score and its path through the lattice."""
        for events in self.ranking().derivations():
            path = [event for event in events if isinstance(event, Edge)]
            yield *replay(events, self._start, self._solve), math.fsum(map(score_of, events)), path


class Fragment(NamedTuple):
    """A constituent from position `start` to `end`. A word that is in none has the label `?`."""

    start: int
    end: int
    tree: Tree
    term: Term


class UnknownVariableError(InputError, KeyError):
    """The start term has no variable of that name."""


class NoSuchParseError(InputError, IndexError):
    """The forest has no parse of that number."""


@dataclass(frozen=True)
class Parse:
    """One derivation of the start nonterminal over the whole input."""

    tree: Tree
    term: Term
    """The start term, as this parse binds it."""
    bindings: dict[str, Term] = field(compare=False, repr=False)
    """The value of each named variable of the start term."""

    score: float | None = field(default=None, compare=False)
    """From `Forest.best`: the logarithms of its rules' weights, plus its edges' scores."""

    def _repr_svg_(self) -> str:
        return self.tree.to_svg()

    def __getitem__(self, name: str) -> Term:
        if name not in self.bindings:
            hint = f"it has {', '.join(self.bindings)}" if self.bindings else 'pass start="s(T)"'
            raise UnknownVariableError(f"the start term has no variable {name}", hint=hint)
        return self.bindings[name]


def make_parse(tree: Tree, term: Term, start: Term) -> Parse:
    numbers: dict[Var, int] = {}
    term = resolve(
        term, {}, lambda var: numbered_variable(numbers.setdefault(var, len(numbers) + 1))
    )
    values: Bindings = {}
    unify(start, term, values)
    named = {var.name: values.get(var, var) for var in variables(start) if var.name != "_"}
    return Parse(tree, term, named)


class Services(Protocol):
    """The work on a forest that needs its grammar again."""

    def fragments(self) -> list[Fragment]: ...
    def why_not(self, summary: str) -> Explanation: ...
    def why_so_many(self, sample: list[Parse], count: int | float) -> Explanation: ...
    def ranked(self) -> Iterator[tuple[Tree, Term, float, list[Edge]]]: ...


class Forest:
    """All the parses of one input. They are counted at once, and built one at a time."""

    def __init__(
        self,
        answers: Answers,
        start: Term,
        lattice: Lattice,
        strategy: str,
        unknown_words: list[str],
        inline: Container[str],
        services: Services,
    ) -> None:
        self._services = services
        self.fell_back = False
        """Whether phased parsing found nothing, so that the whole grammar was used."""
        self.added_readings: list[list[Edge]] | None = None
        """After an incremental parse, the readings that were added to the best ones."""
        self._answers = answers
        self._start = start
        self._inline = inline
        self.lattice = lattice
        """The input, as the parser saw it."""
        self.strategy = strategy
        """The strategy that ran: never `auto`."""
        self.unknown_words = unknown_words
        """When there is no parse, the words that the grammar does not have."""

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
            return self._services.why_not(why_empty(self))
        return self._services.why_so_many(self._sample(), self.count())

    def to_dot(self) -> str:
        """The forest for Graphviz, with what its parses share drawn once."""
        sample = self._sample()
        caption = f"{len(sample)} of {write_count(self.count())} parses"
        return draw_forest(ways_of(parse.tree for parse in sample), caption)

    def _sample(self) -> list[Parse]:
        """All the parses or, of very many, some from all over the forest."""
        total = self.count()
        if isinstance(self._answers, PackedAnswers) and isinstance(total, int) and total > _SAMPLE:
            chance = random.Random(0)
            return [self[n] for n in sorted({chance.randrange(total) for _ in range(_SAMPLE)})]
        return self[:_SAMPLE]

    def _repr_svg_(self) -> str | None:
        return draw_svg([parse.tree for parse in self[:_DRAWN]]) if self else None

    def stats(self) -> dict[str, int]:
        """How much work the strategy did, by what it can count."""
        return dict(self._answers.stats()) if isinstance(self._answers, PackedAnswers) else {}

    def __bool__(self) -> bool:
        return self._answers.count > 0

    def __iter__(self) -> Iterator[Parse]:
        return self._from(0)

    def _from(self, first: int) -> Iterator[Parse]:
        for tree, term in self._answers.read(first):
            yield self._parse(tree, term)

    def _parse(self, tree: Tree, term: Term) -> Parse:
        return make_parse(
            without_nodes(tree, self._inline) if self._inline else tree, term, self._start
        )

    def best(self, k: int = 1) -> list[Parse]:
        """The `k` parses with the highest scores, best first. The others are never built."""
        if type(k) is not int or k < 0:
            raise InputError(f"best takes a number of parses, not {k!r}")
        answers = self._answers
        ranked = answers.best() if isinstance(answers, PackedAnswers) else self._services.ranked()
        chosen = islice(ranked, min(k, sys.maxsize))
        return [replace(self._parse(tree, term), score=score) for tree, term, score, _ in chosen]

    @overload
    def __getitem__(self, index: int) -> Parse: ...
    @overload
    def __getitem__(self, index: slice) -> list[Parse]: ...
    def __getitem__(self, index: int | slice) -> Parse | list[Parse]:
        if isinstance(index, slice):
            if any((bound or 0) < 0 for bound in (index.start, index.stop, index.step)):
                return [self[number] for number in range(self._listed())[index]]
            return list(islice(self, index.start, index.stop, index.step))
        number = operator.index(index)
        number += self._listed() if number < 0 else 0
        for parse in self._from(number) if number >= 0 else ():
            return parse
        raise NoSuchParseError(f"there is no parse {index}" if self else why_empty(self))

    def _listed(self) -> int:
        total = self.count()
        return total if isinstance(total, int) else sum(1 for _ in self)

    def __repr__(self) -> str:
        total = self.count()
        found = f"{write_count(total)} parse{'s' * (total != 1)}" if self else why_empty(self)
        return f"<Forest: {found}>"


def why_empty(forest: Forest) -> str:
    words = ", ".join(map(repr, forest.unknown_words))
    plural = "s" * (len(forest.unknown_words) > 1)
    return f"no parse: unknown word{plural} {words}" if words else "no parse"
