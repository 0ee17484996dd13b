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
    """A chart that takes words and constituents in any order. Get one from `Grammar.chart`.

    It follows Shim, "Random Order Chart Parsing Algorithm". Positions lie between the words, and
    count from 0. The chart can be read between additions, and no work is repeated.

    Attributes:
        length: The number of words, which is the last position.

    Example:
        >>> import pygram
        >>> chart = pygram.loads("s --> [owls, hoot].").chart(2)
        >>> chart.add("hoot", 1)
        >>> chart.add("owls", 0)
        >>> chart.forest().count()
        1
    """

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
        """Add a word. One that the chart already has there is ignored.

        Args:
            word: The word, or any term that is to be a token.
            start: The position before it.
            end: The position after it, which by default is the next one.
            score: What it adds to the score of a parse.

        Raises:
            InputError: The positions do not lie in the chart.
        """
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
        """Add a phrase, as if the parser had found it.

        Args:
            category: A nonterminal with its arguments, such as `"noun(plural)"`.
            start, end, score: As for `add`.
            text: What trees show below it. By default that is the nonterminal's name.

        Raises:
            InputError: The positions do not lie in the chart, or the chart cannot hold that
                nonterminal.
        """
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
        """Return the parses from 0 to `length` so far. Later additions do not change the forest."""
        with self._lock:
            task = replace(
                self._task, lattice=Lattice.unfinished(self._added.values(), self.length)
            )
            return self._make_forest(task, self._open.answers(task.lattice))

    def constituents(self) -> list[Constituent]:
        """Return the whole phrases that have been found so far."""
        with self._lock:
            return self._open.constituents()

    def arcs(self) -> list[Arc]:
        """Return the active arcs, which are the rules that have matched in part."""
        with self._lock:
            return self._open.arcs()
