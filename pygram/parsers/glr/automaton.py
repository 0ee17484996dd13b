"""The LR(0) automaton of a grammar, built one state at a time as a parse reaches it.

An item is a Prefix of the rule trie, with the heads that it is still good for. Nullable symbols
are stepped over within a state, as in Aycock and Horspool, "Practical Earley Parsing". So no
reduction is ever empty, which is what makes hidden left recursion safe.
"""

from __future__ import annotations

from typing import TypeAlias

from pygram.analysis.filters import START
from pygram.parsers.chart.trie import Prefix, Trie

_Kernel: TypeAlias = tuple[tuple[Prefix, int], ...]


class State:
    """A set of LR(0) items. `items` maps each prefix to the set of heads that it is good for."""

    __slots__ = ("finishing", "items", "predicted", "successors")

    def __init__(self, kernel: _Kernel, trie: Trie, predicted: int = 0) -> None:
        self.finishing = [
            prefix for prefix, heads in kernel if prefix.skips or prefix.complete_heads & heads
        ]
        """The items just shifted that may end their rule, with only empty symbols to come."""
        self.items = items = dict(kernel)
        pending = list(kernel)
        for prefix, heads in pending:
            for child, _ in prefix.skips:
                if new := heads & child.heads & ~items.get(child, 0):
                    items[child] = items.get(child, 0) | new
                    pending.append((child, new))
        for prefix, heads in items.items():
            if prefix.next_nonterminals:
                predicted |= trie.predicted_by(prefix, heads)
        self.predicted = predicted
        """The nonterminals whose rules may begin here: the state's closure."""
        self.successors: dict[int, State | None] = {}


class Automaton:
    def __init__(self, trie: Trie) -> None:
        self.trie = trie
        self.initial = State((), trie, trie.filters.left_corners[START])
        self._states: dict[_Kernel, State] = {}

    def finishes(self, prefix: Prefix) -> int:
        """The heads whose rules can end at `prefix`, or after it with only empty symbols."""
        heads = prefix.complete_heads
        for after, _ in prefix.skips:
            heads |= self.finishes(after)
        return heads

    def goto(self, state: State, symbol: int) -> State | None:
        """The state that `symbol` leads to from `state`; None if there is none."""
        if symbol in state.successors:
            return state.successors[symbol]
        reached: dict[Prefix, int] = {}
        for prefix, heads in state.items.items():
            child = prefix.next.get(symbol)
            if child is not None and heads & child.heads:
                reached[child] = heads & child.heads
        for child, _ in self.trie.launches.get(symbol, ()):
            if heads := child.heads & state.predicted:
                reached[child] = heads | reached[child] if child in reached else heads
        kernel = tuple(
            sorted(reached.items(), key=_by_prefix) if len(reached) > 1 else reached.items()
        )
        following = self._states.get(kernel)
        if following is None and kernel:
            following = self._states.setdefault(kernel, State(kernel, self.trie))
        state.successors[symbol] = following
        return following


def _by_prefix(item: tuple[Prefix, int]) -> int:
    return item[0].key
