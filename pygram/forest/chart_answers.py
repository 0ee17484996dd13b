"""The parses in a packed forest."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from pygram.caching import cached_property
from pygram.forest.choices import Choices
from pygram.forest.derivations import Derivation, Enumeration, Parts, Solution, from_events
from pygram.forest.heads import ground_head
from pygram.forest.order import PrologOrder
from pygram.forest.packed import Node, PackedForest
from pygram.forest.parse import numbered
from pygram.forest.phrases import Phrase
from pygram.forest.ranking import Ranking
from pygram.forest.replay import Solver, replay, replay_phrases
from pygram.forest.viterbi import score_of
from pygram.grammar.model import GrammarModel
from pygram.terms import Bindings, Term
from pygram.text.lattice import Edge, Lattice
from pygram.threads import fork_safe_lock
from pygram.timing import without_collector

_BUILT_ALONE = 12
"""So many parses are built one at a time, since often no more are wanted."""


def _parts_without_scores(events: list[object]) -> Parts:
    return from_events(event for event in events if type(event) is not float)


class PackedAnswers:
    """The parses come in Prolog's order or, with `is_scored`, a best one first.

    A key is the parts of the forest's root. `rescore` copies the forest with more scores in it, as
    floats among the events.
    """

    def __init__(
        self,
        root: Node,
        start: Term,
        is_scored: bool,
        stats: Callable[[], dict[str, int]],
        solve: Solver,
        grammar: GrammarModel,
        lattice: Lattice,
        rescore: Callable[[Node], Node] | None = None,
    ) -> None:
        self.stats = stats
        self.forest = PackedForest(root)
        self.count = self.forest.count
        self._start, self._solve, self._grammar, self._lattice = start, solve, grammar, lattice
        self.is_scored = is_scored
        self._rescore = rescore if 1 < self.count < math.inf else None
        self._ranking: Ranking | None = None
        self._lock = fork_safe_lock()

    def ranking(self) -> Ranking:
        """The best-first reader, for which the forest is rescored at the first call."""
        with self._lock, without_collector():
            if self._ranking is None:
                if self._rescore:
                    self.forest = PackedForest(self._rescore(self.forest.root))
                self._ranking = Ranking(self.forest.root, self.count == math.inf)
            return self._ranking

    def keys(self, first: int) -> Iterator[Parts]:
        return self._by_score(first) if self.is_scored else self._in_prologs_order.parses(first)

    def sample(self, size: int) -> list[Parts]:
        """The first parse and others at random, which are numbered in the chart's cheaper order."""
        chance = random.Random(0)
        numbers = sorted({chance.randrange(int(self.count)) for _ in range(size)})
        first = next(self.keys(0))
        return [
            first,
            *(_parts_without_scores(self.forest.derivation(number)) for number in numbers[1:]),
        ]

    @cached_property
    def _in_prologs_order(self) -> PrologOrder:
        lattice, has_choices = self._lattice, self.count > 1
        edges = lattice.edges if has_choices and lattice.branches else ()
        edge_numbers = {id(edge): number for number, edge in enumerate(edges)}

        def number_of(event: Edge | Solution) -> int:
            return event.number if isinstance(event, Solution) else edge_numbers.get(id(event), 0)

        rule_numbers = self._grammar.rule_numbers if has_choices else {}
        return PrologOrder(self.forest, Choices(rule_numbers, number_of))

    def _best_first(self, node: Node) -> list[tuple[Any, Any]]:
        assert self._ranking is not None
        return [(left, right) for _, left, right in self._ranking.choices(node)]

    def _by_score(self, first: int) -> Iterator[Parts]:
        """The keys from number `first` on, with each node's best alternative first."""
        self.ranking()
        derivations = self.forest.derivations(first, self._best_first)
        singly = map(_parts_without_scores if self._rescore else from_events, derivations)
        if first or self._rescore or self.count <= _BUILT_ALONE:
            return singly
        return chain(
            islice(singly, _BUILT_ALONE), chain.from_iterable(self._after_first_few(singly))
        )

    def _after_first_few(self, singly: Iterator[Parts]) -> Iterator[Iterator[Parts]]:
        """The remaining keys, built together where that is safe, so that they share phrases."""
        counts, root = self.forest.counts, self.forest.root
        if counts is not None and (together := Enumeration(counts)).is_shallow(root):
            with self._lock:
                self.forest.reorder(self._best_first)
            yield islice(together.of(root), _BUILT_ALONE, None)
        else:
            yield singly

    def best(self) -> Iterator[tuple[Parts, float, list[Edge]]]:
        """The keys best first, each with its score and its path through the lattice."""
        for events in self.ranking().derivations():
            path = [event for event in events if isinstance(event, Edge)]
            yield _parts_without_scores(events), math.fsum(map(score_of, events)), path

    def derivation(self, key: Parts) -> Derivation:
        root: Derivation = key[0]
        return root

    def term(self, key: Parts) -> Term:
        """The start term: put together directly if it is ground, and otherwise by unification."""
        try:  # Where constraints have had a say, the key also holds the start's final arguments.
            head: Term = len(key) == 1 and ground_head(key[0])
        except RecursionError:
            head = False
        return head or numbered(replay(key, self._start, self._solve))

    def phrases(self, key: Parts) -> tuple[Phrase, Bindings]:
        return replay_phrases(key, self._start, self._solve, self._grammar.rules)
