"""The chart that `Grammar.chart` gives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from pygram.errors import InputError
from pygram.forest.parse import Answers
from pygram.forest.results import Forest
from pygram.grammar.productions import Production, Word
from pygram.parsers.chart.open_chart import Arc, Constituent, OpenChart
from pygram.runtime.task import Task
from pygram.terms import CallableTerm, Term, Var, indicator, term_key, write_canonical
from pygram.text.lattice import Edge, Lattice, check_edge
from pygram.threads import fork_safe_lock


class Chart:
    """Takes words and constituents in any order, and can be read between additions."""

    def __init__(
        self,
        task: Task,
        length: int,
        filtered: bool,
        read_word: Callable[[str], Term],
        read_category: Callable[[str | Term], CallableTerm],
        make_forest: Callable[[Task, Answers], Forest],
    ) -> None:
        if type(length) is not int or length < 0:
            raise InputError(f"a chart's length is a number of words, not {length!r}")
        self.length = length
        self._task = task
        self._read_word = read_word
        self._read_category = read_category
        self._make_forest = make_forest
        self._open = OpenChart(task, length, filtered=filtered)
        self._added: dict[object, Edge] = {}
        self._lock = fork_safe_lock()

    def add(
        self, word: str | Term, start: int, end: int | None = None, *, score: float = 0.0
    ) -> None:
        """Add a word from `start` to `end`, by default the next position. A repeat is ignored."""
        token = self._read_word(word) if isinstance(word, str) else word
        self._add(self._edge(token, start, end, score), None)

    def add_constituent(
        self,
        category: str | Term,
        start: int,
        end: int | None = None,
        *,
        text: str = "",
        score: float = 0.0,
    ) -> None:
        """Add a nonterminal, such as `"noun(plural)"`, as found. Trees show `text` below it."""
        head, plan = self._read_category(category), self._task.plan
        symbol = indicator(head)
        if symbol not in plan.backbone.calls or symbol in plan.readers:
            why = (
                "reads its caller's arguments"
                if symbol in plan.readers
                else "is not used below the start"
            )
            raise InputError(f"{head} cannot be added: it {why}")
        rule = plan.analysis.model.rules_for[symbol][0]
        production = Production(head, symbol, [Word(Var())], replace(rule, score=0.0))
        self._add(self._edge(text or head.name, start, end, score), production)

    def _edge(self, token: Term | str, start: int, end: int | None, score: float) -> Edge:
        following = start + 1 if end is None and type(start) is int else end
        return check_edge(Edge(start, following, token, None, score), self.length)  # type: ignore[arg-type]

    def _add(self, edge: Edge, production: Production | None) -> None:
        category = production and write_canonical(production.head)
        key = (edge.start, edge.end, term_key(edge.token), category)
        with self._lock:
            if key not in self._added:
                self._open.add(edge, production)
                self._added[key] = edge

    def forest(self) -> Forest:
        """The parses from 0 to `length` so far."""
        with self._lock:
            task = replace(
                self._task, lattice=Lattice.unfinished(self._added.values(), self.length)
            )
            return self._make_forest(task, self._open.answers(task.lattice))

    def constituents(self) -> list[Constituent]:
        with self._lock:
            return self._open.constituents()

    def arcs(self) -> list[Arc]:
        """The active arcs: the rules that are partly matched."""
        with self._lock:
            return self._open.arcs()
