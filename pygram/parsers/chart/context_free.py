"""The chart for a context-free grammar, to which words may come in any order.

Shim, "Random Order Chart Parsing Algorithm". An item is a Prefix matched from `origin`
to `end`. An item that awaits a symbol and a constituent of that symbol meet exactly once,
whichever is found first. Empty constituents are never entered: the trie steps over them.

An item and a constituent are each held as a node of the forest (forest/packed.py), a flat list of
pairs. An item's pair is (what matched before its last symbol, what matched that symbol), and a
constituent's is (finished item, production). `node += left, right` adds a pair in place, so all
that was built on the node has the new derivation too. A set of nonterminals is an int with a bit
for each, so `a & b` is an intersection.

The left-corner filter depends on what lies to the left. From left to right that is known in time,
so the filter can judge every step. In any other order it judges only whether a rule may begin,
and a position whose predictions grow is revisited for the rules that it had turned away.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

from pygram.analysis.filters import EVERY_SYMBOL, START, Lookahead
from pygram.forest.packed import Node
from pygram.grammar.productions import Production
from pygram.parsers.chart.trie import Prefix, Trie
from pygram.text.lattice import Edge
from pygram.timing import Deadline

_STEPS_BETWEEN_CHECKS = 20_000

_Step: TypeAlias = tuple[Prefix, int, int, Node | None, Any]
"""An entry of the agenda: (prefix reached, origin, end, left part, right part).

The left part is the item that was extended, or None at a rule's first symbol. The right part is the
Edge or the constituent that extended it. It is a plain tuple because the hot loop makes very many.
"""


class Chart:
    """An agenda-driven left-corner chart over `len(lookahead)` positions.

    `in_order` promises that the words come from left to right. Without `filtered`, any rule may
    begin anywhere.
    """

    def __init__(
        self, trie: Trie, lookahead: list[Lookahead], *, in_order: bool, filtered: bool = True
    ) -> None:
        self._trie = trie
        self._lookahead = lookahead
        size = len(lookahead)
        self._predicted = [0 if filtered else EVERY_SYMBOL] * size
        """By position, the set of nonterminals that something to the left has a use for."""
        self._predicted[0] |= trie.filters.left_corners[START]
        # In order, a position's predictions are final before a word starts there. So the next two
        # are then the very same list as `_predicted`, and grow with it.
        self._may_begin = self._predicted if in_order else list(self._predicted)
        """By position, the heads whose rules have been let begin there."""
        self._may_go_on = self._predicted if in_order else [EVERY_SYMBOL] * size
        """By origin, the heads whose items may be extended."""
        self._in_order = in_order
        self._items: list[dict[int, Node]] = [{} for _ in range(size)]
        """The forest of each item: by its end, and then by Prefix.key plus its origin."""
        self._waiting: list[dict[int, list[tuple[Prefix, int, Node]]]] = [{} for _ in range(size)]
        """By position and awaited nonterminal: (prefix that it would reach, origin, item)."""
        self._awaiting_words: list[list[tuple[Prefix, int, Node]]] = [[] for _ in range(size)]
        """By position: (prefix that it has reached, origin, item)."""
        self._found: list[dict[int, dict[int, Node]]] = [{} for _ in range(size)]
        """The forest of each constituent: by start, then by symbol, then by end."""
        self._words: list[list[tuple[int, Edge]]] = [[] for _ in range(size)]
        """By start: (terminal, edge), for each terminal that a word matches."""
        self._given = 0
        """How many constituents were given. Each has its own Prefix, numbered below 0."""

    def root(self) -> Node:
        """The forest of the start symbol over all the positions; empty if there is no parse."""
        length = len(self._lookahead) - 1
        if length == 0:
            return self._trie.empty.get(START, [])
        return self._found[0].get(START, {}).get(length, [])

    def add(self, edge: Edge, deadline: Deadline) -> None:
        """Add a word, and all that follows from it."""
        start, end = edge.start, edge.end
        agenda: list[_Step] = []
        for terminal in self._trie.filters.for_token(edge.token).terminals:
            self._words[start].append((terminal, edge))
            for prefix, origin, item in self._awaiting_words[start]:
                if terminal in prefix.next:
                    agenda.append((prefix.next[terminal], origin, end, item, edge))
            for prefix, skipped in self._trie.launches.get(terminal, ()):
                if prefix.heads & self._may_begin[start]:
                    agenda.append((prefix, start, end, skipped, edge))
        self._run_agenda(agenda, deadline)

    def add_constituent(self, production: Production, edge: Edge, deadline: Deadline) -> None:
        """Take `edge` for a whole `production`, whatever the grammar's own rules say."""
        self._given += 1
        head = self._trie.filters.numbers[production.symbol]
        prefix, bit = Prefix(-self._given), self._trie.filters.bits[head]
        prefix.completes, prefix.complete_heads = ((bit, head, production),), bit
        self._run_agenda([(prefix, edge.start, edge.end, None, edge)], deadline)

    def _run_agenda(self, agenda: list[_Step], deadline: Deadline) -> None:
        while agenda:
            deadline.check()
            grown = self._close(agenda, deadline)
            agenda = [] if self._in_order else [step for at in grown for step in self._revisit(at)]

    def _revisit(self, position: int) -> Iterator[_Step]:
        """The steps that begin the rules which `position` turned away, and now predicts."""
        before, now = self._may_begin[position], self._predicted[position]
        if before == now:
            return
        self._may_begin[position] = now
        corners: list[tuple[int, int, Any]] = [(t, e.end, e) for t, e in self._words[position]]
        for symbol, by_end in self._found[position].items():
            corners += [(symbol, end, node) for end, node in by_end.items()]
        for symbol, end, corner in corners:
            for prefix, skipped in self._trie.launches.get(symbol, ()):
                if prefix.heads & now and not prefix.heads & before:
                    yield prefix, position, end, skipped, corner

    def _close(self, agenda: list[_Step], deadline: Deadline) -> set[int]:  # noqa: C901
        """Take every step that follows, and give the positions whose predictions grew.

        This is the hot loop, so it is not split into calls. The agenda grows as it is read. An item
        or a constituent is processed only when it is first found: a later derivation just adds an
        alternative to its node, which is the packing. So a node is used before it is whole.

        `child` is always a Prefix one symbol longer than the one that it is reached from. The
        lookahead is tested both before a step is queued, to keep the agenda short, and after.
        """
        all_items, all_waiting, all_found = self._items, self._waiting, self._found
        predicted, may_begin, may_go_on = self._predicted, self._may_begin, self._may_go_on
        launches, filters, lookahead = self._trie.launches, self._trie.filters, self._lookahead
        left_corners, bits, first_terminal = filters.left_corners, filters.bits, filters.size
        grown = set()
        for steps, (prefix, origin, end, left, right) in enumerate(agenda, 1):
            if not steps % _STEPS_BETWEEN_CHECKS:
                deadline.check()
            # Filter: drop an item that can neither end here nor go on with the next word.
            _, can_start, can_end = lookahead[end]
            wanted_heads = may_go_on[origin]
            ending_heads = prefix.completes and prefix.complete_heads & can_end & wanted_heads
            next_symbols = prefix.next_nonterminals & can_start
            if not (ending_heads or next_symbols or prefix.takes_words):
                continue
            items = all_items[end]
            item = items.get(key := prefix.key + origin)
            if item is not None:
                item += left, right
                continue
            item = items[key] = [left, right]

            # Complete: make a constituent of each rule that ends here.
            if ending_heads:
                for bit, head, production in prefix.completes:
                    if not bit & ending_heads:
                        continue
                    by_end = all_found[origin].get(head)
                    if by_end is None:
                        by_end = all_found[origin][head] = {}
                    elif end in by_end:
                        by_end[end] += item, production
                        continue
                    node = by_end[end] = [item, production]
                    # The fundamental rule: extend the items that were waiting for it. If the longer
                    # item is known already, it is packed here and now, which saves a step.
                    for child, waiter_origin, waiter in all_waiting[origin].get(head, ()):
                        if known := items.get(child.key + waiter_origin):
                            known += waiter, node
                        elif (
                            child.complete_heads & can_end
                            or child.next_nonterminals & can_start
                            or child.takes_words
                        ):
                            agenda.append((child, waiter_origin, end, waiter, node))
                    # Begin the predicted rules of which it is the left corner.
                    for child, skipped in launches.get(head, ()):
                        if child.heads & may_begin[origin] and (
                            child.next_nonterminals & can_start
                            or child.complete_heads & can_end
                            or child.takes_words
                        ):
                            agenda.append((child, origin, end, skipped, node))

            # Predict: await each nonterminal that may come next, and take any found already.
            if next_symbols:
                waiting, found = all_waiting[end], all_found[end]
                viable = prefix.viable.get(next_symbols)
                if viable is None:
                    viable = prefix.viable[next_symbols] = [
                        (symbol, child)
                        for symbol, child in prefix.next.items()
                        if symbol < first_terminal and bits[symbol] & next_symbols
                    ]
                for symbol, child in viable:
                    if not child.heads & wanted_heads:
                        continue
                    if symbol in waiting:
                        waiting[symbol].append((child, origin, item))
                    else:
                        waiting[symbol] = [(child, origin, item)]
                        predicted[end] |= left_corners[symbol]
                        grown.add(end)
                    if symbol in found:
                        for node_end, node in found[symbol].items():
                            agenda.append((child, origin, node_end, item, node))
                # `can_start` has every nullable symbol, so the test above never hides a skip.
                for child, empty in prefix.skips:
                    if child.heads & wanted_heads:
                        agenda.append((child, origin, end, item, empty))

            # Scan: await a word, and take any that has come already.
            if prefix.takes_words:
                self._awaiting_words[end].append((prefix, origin, item))
                for terminal, edge in self._words[end]:
                    if terminal in prefix.next:
                        agenda.append((prefix.next[terminal], origin, edge.end, item, edge))
        return grown

    def constituents(self) -> Iterator[tuple[Production, int, int]]:
        """Each constituent's first production, its start and its end."""
        for start, by_symbol in enumerate(self._found):
            for by_end in by_symbol.values():
                yield from ((node[1], start, end) for end, node in by_end.items())

    def arcs(self) -> Iterator[tuple[Production, int, int, int]]:
        """Each unfinished production, how many of its items are matched, and its span."""
        for end, items in enumerate(self._items):
            for key in items:
                number, origin = divmod(key, 1 << 32)
                if number > 0:
                    wanted = self._may_go_on[origin]
                    for production, dot in self._trie.passing_through(number, wanted):
                        yield production, dot, origin, end

    def stats(self) -> dict[str, int]:
        arcs, constituents = (sum(1 for _ in found) for found in (self.arcs(), self.constituents()))
        return {"active_arcs": arcs, "constituents": constituents}
