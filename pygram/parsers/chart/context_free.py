"""The chart for a context-free grammar.

An item is a Prefix matched from `origin` to `end`. An item that awaits a symbol and a constituent
of that symbol meet exactly once, whichever is found first, so the chart does not depend on the
order of its words; only the filters do. Empty constituents are never entered: the trie steps
over them.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from pygram.forest.packed import Node
from pygram.parsers.chart.trie import Prefix, Trie
from pygram.text.lattice import Edge, Lattice
from pygram.timing import Deadline

_START = 1
_STEPS_BETWEEN_CHECKS = 20_000

# Prefix reached, origin, end, and the two parts that reach it.
_Step: TypeAlias = tuple[Prefix, int, int, Node | None, Any]


class Chart:
    def __init__(self, trie: Trie, lattice: Lattice) -> None:
        self._trie = trie
        self._lattice = lattice
        self._lookahead = trie.filters.for_lattice(lattice)
        positions = range(lattice.length + 1)
        self._predicted = [trie.filters.left_corners[_START]] + [0] * lattice.length
        self._items: list[dict[int, Node]] = [{} for _ in positions]
        """By end, then by Prefix.key plus origin."""
        self._waiting: list[dict[int, list[tuple[Prefix, int, Node]]]] = [{} for _ in positions]
        """By position, then by the symbol awaited."""
        self._found: list[dict[int, dict[int, Node]]] = [{} for _ in positions]
        """By start, then by symbol, then by end."""

    def fill(self, deadline: Deadline) -> Node:
        """Add the words from left to right, and give the root of the forest."""
        for edge in self._lattice.edges:
            deadline.check()
            self._add(edge, deadline)
        if self._lattice.length == 0:
            return self._trie.empty.get(_START, [])
        return self._found[0].get(_START, {}).get(self._lattice.length, [])

    def _add(self, edge: Edge, deadline: Deadline) -> None:
        start, end = edge.start, edge.end
        agenda: list[_Step] = []
        for terminal in self._trie.filters.for_token(edge.token).terminals:
            for prefix, origin, item in self._waiting[start].get(terminal, ()):
                agenda.append((prefix, origin, end, item, edge))
            for prefix, skipped in self._trie.launches.get(terminal, ()):
                if prefix.heads & self._predicted[start]:
                    agenda.append((prefix, start, end, skipped, edge))
        self._close(agenda, deadline)

    def _close(self, agenda: list[_Step], deadline: Deadline) -> None:
        """Take every step that follows. This is the hot loop, so it makes no calls of ours."""
        all_items, all_waiting, all_found = self._items, self._waiting, self._found
        predicted, lookahead = self._predicted, self._lookahead
        launches, filters = self._trie.launches, self._trie.filters
        left_corners, bits, size = filters.left_corners, filters.bits, filters.size
        new_items = 0
        for prefix, origin, end, left, right in agenda:
            items = all_items[end]
            item = items.get(key := prefix.key + origin)
            if item is not None:
                item.append((left, right))
                continue
            item = items[key] = [(left, right)]
            if (new_items := new_items + 1) % _STEPS_BETWEEN_CHECKS == 0:
                deadline.check()
            terminals, can_start, can_end = lookahead[end]
            wanted = predicted[origin]

            if prefix.completes and (complete := prefix.complete_heads & can_end & wanted):
                for bit, head, production in prefix.completes:
                    if not bit & complete:
                        continue
                    by_end = all_found[origin].setdefault(head, {})
                    if end in by_end:
                        by_end[end].append((item, production))
                        continue
                    node = by_end[end] = [(item, production)]
                    for child, earlier, before in all_waiting[origin].get(head, ()):
                        agenda.append((child, earlier, end, before, node))
                    for child, skipped in launches.get(head, ()):
                        if child.heads & wanted:
                            agenda.append((child, origin, end, skipped, node))

            waiting = all_waiting[end]
            if possible := prefix.next_nonterminals & can_start:
                viable = prefix.viable.get(possible)
                if viable is None:
                    viable = prefix.viable[possible] = [
                        (symbol, child)
                        for symbol, child in prefix.next.items()
                        if symbol < size and bits[symbol] & possible
                    ]
                for symbol, child in viable:
                    if not child.heads & wanted:
                        continue
                    if symbol in waiting:
                        waiting[symbol].append((child, origin, item))
                    else:
                        waiting[symbol] = [(child, origin, item)]
                        predicted[end] |= left_corners[symbol]
                    if symbol in all_found[end]:
                        for further, node in all_found[end][symbol].items():
                            agenda.append((child, origin, further, item, node))
                for child, empty in prefix.skips:
                    if child.heads & wanted:
                        agenda.append((child, origin, end, item, empty))
            if prefix.takes_words:
                for terminal in terminals:
                    if terminal in prefix.next:
                        waiting.setdefault(terminal, []).append(
                            (prefix.next[terminal], origin, item)
                        )
