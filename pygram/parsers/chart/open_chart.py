"""A chart that stays open: words and constituents are added to it in any order, at any time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple, Protocol

from pygram.analysis.filters import ANYTHING, Filters, Lookahead
from pygram.errors import PrologError, UnsupportedError
from pygram.forest.packed import Node, copy_forest
from pygram.forest.parse import Answers
from pygram.grammar.productions import Production, dotted
from pygram.parsers.chart.context_free import Chart
from pygram.parsers.chart.trie import build_trie
from pygram.parsers.chart.unification import (
    OpenUnification,
    bottom_up_chart,
    fully_predictive_chart,
)
from pygram.runtime.prolog_grammar import EndlessCycleError
from pygram.runtime.task import Task
from pygram.terms import Indicator
from pygram.text.lattice import Edge, Lattice
from pygram.timing import Deadline, without_collector


class Constituent(NamedTuple):
    """A nonterminal that has been found from position `start` to `end`."""

    label: str
    start: int
    end: int


class Arc(NamedTuple):
    """A rule that is partly matched; a dot in `rule` shows how far."""

    rule: str
    start: int
    end: int


class _Backend(Protocol):
    """What the chart in Python and the one in Prolog have in common."""

    def add(self, edge: Edge, deadline: Deadline) -> None: ...
    def add_constituent(self, production: Production, edge: Edge, deadline: Deadline) -> None: ...
    def root(self) -> Node: ...
    def constituents(self) -> Iterable[tuple[Production, int, int]]: ...
    def arcs(self) -> Iterable[tuple[Production, int, int, int]]: ...
    def stats(self) -> dict[str, int]: ...


class OpenChart:
    """A chart over `length` words, which come in any order.

    With `knows_words`, `task.lattice` holds all that may be added, and gives the lookahead.
    """

    def __init__(
        self, task: Task, length: int, *, filtered: bool = True, knows_words: bool = False
    ) -> None:
        if construct := task.plan.top_down_only or task.plan.first_procedure:
            cause = f"a chart that takes words in any order cannot honour {construct.name}"
            raise UnsupportedError(
                cause, construct.position, "parse whole sentences with the auto strategy"
            )
        self._task = task
        self._filtered = filtered
        self._length = length
        self._additions: list[Callable[[_Backend], None]] = []
        self._is_predictive = False

        def lookahead(filters: Filters) -> list[Lookahead]:
            return filters.for_lattice(task.lattice) if knows_words else [ANYTHING] * (length + 1)

        self._lookahead = lookahead
        self._backend = self._new_backend()

    def _new_backend(self) -> _Backend:
        if self._task.plan.is_context_free:
            trie = self._task.prepared(build_trie)
            return Chart(
                trie, self._lookahead(trie.filters), in_order=False, filtered=self._filtered
            )
        compiled = self._task.prepared(
            fully_predictive_chart if self._is_predictive else bottom_up_chart
        )
        return OpenUnification(
            compiled, self._task, self._lookahead(compiled.filters), self._filtered
        )

    def add(self, edge: Edge, production: Production | None = None) -> None:
        """Add a word or, with `production`, a constituent."""
        deadline = self._task.deadline

        def addition(backend: _Backend) -> None:
            if production is None:
                backend.add(edge, deadline)
            else:
                backend.add_constituent(production, edge, deadline)

        try:
            with without_collector():
                addition(self._backend)
        except (PrologError, EndlessCycleError):
            # As in a whole parse, a fault is only the grammar's if it stays under full prediction.
            # Either way the chart is rebuilt, so a failed addition leaves no trace.
            was_predictive, self._is_predictive = self._is_predictive, True
            self._backend = self._new_backend()
            for earlier in self._additions:
                earlier(self._backend)
            if was_predictive:
                raise
            self.add(edge, production)
        else:
            self._additions.append(addition)

    def has_parse(self) -> bool:
        return bool(self._backend.root())

    def answers(self, lattice: Lattice | None = None) -> Answers:
        """The parses so far. Later additions do not change them."""
        task = self._task if lattice is None else replace(self._task, lattice=lattice)
        return task.answers(copy_forest(self._backend.root()), self._backend.stats)

    def constituents(self) -> list[Constituent]:
        found = self._backend.constituents()
        return sorted(
            Constituent(p.head.name, start, end) for p, start, end in found if not p.transparent
        )

    def covering(self) -> list[Indicator]:
        """The nonterminals found over the whole length."""
        found = self._backend.constituents()
        return sorted({p.symbol for p, start, end in found if (start, end) == (0, self._length)})

    def arcs(self) -> list[Arc]:
        return sorted(
            Arc(dotted(p, dot), start, end) for p, dot, start, end in self._backend.arcs()
        )


class _Best(NamedTuple):
    """The best path between a position and one end of a lattice."""

    score: float
    edge: Edge | None
    """The path's edge that touches the position; None at the lattice's end itself."""


def _best_paths(lattice: Lattice) -> tuple[dict[int, _Best], dict[int, _Best]]:
    """For each position, the best path to it and the best from it: Viterbi, run both ways.

    Of two that score alike, the one with the earlier edge wins.
    """
    best_to = {0: _Best(0.0, None)}
    for edge in lattice.edges:
        if edge.start in best_to:
            score = best_to[edge.start].score + edge.score
            if score > best_to.get(edge.end, _NO_PATH).score:
                best_to[edge.end] = _Best(score, edge)
    best_from = {lattice.length: _Best(0.0, None)}
    for edge in reversed(lattice.edges):
        if edge.end in best_from:
            score = best_from[edge.end].score + edge.score
            if score >= best_from.get(edge.start, _NO_PATH).score:
                best_from[edge.start] = _Best(score, edge)
    return best_to, best_from


_NO_PATH = _Best(-math.inf, None)


def readings_by_score(lattice: Lattice) -> list[list[Edge]]:
    """The edges in batches: a best path, and then each further reading, the better ones first."""
    best_to, best_from = _best_paths(lattice)
    usable = [edge for edge in lattice.edges if edge.start in best_to and edge.end in best_from]
    usable.sort(key=lambda e: -round(best_to[e.start].score + e.score + best_from[e.end].score, 6))
    batches: list[list[Edge]] = []
    taken: set[int] = set()
    joined = {0, lattice.length}
    for edge in (edge for edge in usable if id(edge) not in taken):
        # A reading is an edge and what it takes to join it, both ways, to the edges already in.
        batch = [edge]
        while batch[0].start not in joined and (earlier := best_to[batch[0].start].edge):
            batch.insert(0, earlier)
        while batch[-1].end not in joined and (later := best_from[batch[-1].end].edge):
            batch.append(later)
        taken.update(map(id, batch))
        joined.update(part.end for part in batch)
        batches.append(batch)
    return batches


def parse_incrementally(task: Task) -> tuple[Answers, list[list[Edge]]]:
    """Parse the best path and, only while that fails, add the next best reading."""
    chart = OpenChart(task, task.lattice.length, knows_words=True)
    used: list[list[Edge]] = []
    for reading in readings_by_score(task.lattice):
        used.append(reading)
        for edge in reading:
            chart.add(edge)
        if chart.has_parse():
            break
    return chart.answers(), used[1:]
