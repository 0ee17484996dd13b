"""The packed forest that chart parsers build: Billot and Lang, "The Structure of Shared Forests in
Ambiguous Parsing".

A node lists its alternatives, each a left and then a right part. A part is a node, an event or
None. One choice at each node leaves a sequence of events, which is a derivation in postfix order:
what each item matched, then the Production that joins them. Nodes are flat lists because a chart
makes very many: pairs would take four times the memory.

With the productions P and Q for `s`, the node `[[a, b], P, c, Q]` has two derivations, `a b P` and
`c Q`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias

from pygram.engine.wire import decode
from pygram.grammar.productions import Production
from pygram.terms import String, Term, arguments, split_list

_DEEPEST_RECURSION = 400

Node: TypeAlias = list[Any]
Alternatives: TypeAlias = Callable[[Node], Iterable[tuple[Any, Any]]]


def alternatives(node: Node) -> Iterator[tuple[Any, Any]]:
    """The left and the right part of each alternative of `node`."""
    parts = iter(node)
    return zip(parts, parts)  # noqa: B905


def read_forest(
    found: Term, event: Callable[[Any], Any], productions: Sequence[Production] = ()
) -> Node:
    """The root of a forest from prolog/forest.pl; `event` converts each event's term."""
    nodes: dict[Any, Node] = {0: []}
    pages = (decode(page.text) for page in split_list(found)[0] if isinstance(page, String))
    for derivation in chain.from_iterable(map(arguments, pages)):
        node, number, *path = arguments(derivation)
        parts = [nodes.setdefault(p, []) if type(p) is int else event(p) for p in reversed(path)]
        if isinstance(number, int) and number >= 0:
            parts.append(productions[number])
        left = parts[0] if len(parts) > 1 else None
        for middle in parts[1:-1]:
            left = [left, middle]
        nodes.setdefault(node, []).extend((left, parts[-1] if parts else None))
    return nodes[0]


def count_derivations(root: Node) -> dict[int, int] | None:
    """The number of derivations of each node below `root`, by `id`; None if there is a cycle."""
    counts: dict[int, int] = {}
    try:
        _count_recursively(root, counts, _DEEPEST_RECURSION)
    except RecursionError:  # A long list, or a cycle.
        return _count_with_stack(root, counts)
    return counts


def _count_recursively(node: Node, counts: dict[int, int], room: int) -> int:
    """Count the derivations of `node`, nesting at most `room` calls. It beats a stack."""
    if not room:
        raise RecursionError
    total = 0
    parts = iter(node)
    for left in parts:
        ways, right = 1, next(parts)
        if type(left) is list:
            ways = counts.get(id(left)) or _count_recursively(left, counts, room - 1)
        if type(right) is list:
            ways *= counts.get(id(right)) or _count_recursively(right, counts, room - 1)
        total += ways
    counts[id(node)] = total
    return total


def _count_with_stack(root: Node, counts: dict[int, int]) -> dict[int, int] | None:
    """Finish `counts` for a forest of any depth; None if there is a cycle."""
    known = counts.get
    counts[id(root)] = 0  # A node counts 0 while it is on the stack.
    stack = [(root, 0, 0)]  # (node, the place of its next alternative, its count so far)
    while stack:
        node, done, total = stack.pop()
        for place in range(done, len(node), 2):
            left, right = node[place], node[place + 1]
            lefts = known(id(left)) if type(left) is list else 1
            rights = known(id(right)) if type(right) is list else 1
            if lefts and rights:
                total += lefts * rights
                continue
            if id(part := right if lefts else left) in counts:
                return None
            counts[id(part)] = 0
            stack += ((node, place, total), (part, 0, 0))
            break
        else:
            counts[id(node)] = total
    return counts


def nodes_below(root: Node) -> list[Node]:
    """`root` and every node that it leads to, breadth first."""
    nodes, seen = [root], {id(root)}
    for node in nodes:
        for part in node:
            if type(part) is list and id(part) not in seen:
                seen.add(id(part))
                nodes.append(part)
    return nodes


def children_first(root: Node) -> list[Node]:
    """The nodes of an acyclic forest, each after all those below it."""
    order, seen = [], set()
    pending: list[tuple[Node, bool]] = [(root, False)]
    while pending:
        node, is_done = pending.pop()
        if is_done:
            order.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            pending.append((node, True))
            pending += [(p, False) for p in node if type(p) is list and id(p) not in seen]
    return order


def copy_forest(root: Node) -> Node:
    """A forest with new nodes and the same events."""
    nodes = nodes_below(root)
    copies: dict[int, Node] = {id(node): [] for node in nodes}
    for node in nodes:
        copies[id(node)] += [copies.get(id(part), part) for part in node]
    return copies[id(root)]


def is_constituent(node: Node) -> bool:
    """Whether `node` is a whole phrase, and not the first few items of a rule."""
    return isinstance(node[1], Production)


class PackedForest:
    """A root node, with the number of derivations of each node below it.

    `counts` is None if there is a cycle. A cycle is a constituent inside itself or, with
    `any_node_repeats`, any node inside itself.
    """

    def __init__(self, root: Node, *, any_node_repeats: bool = False) -> None:
        self.root = root
        self.any_node_repeats = any_node_repeats
        self.counts = count_derivations(root)
        self.count: int | float = math.inf if self.counts is None else self.counts[id(root)]

    def derivations(self, first: int, choices: Alternatives) -> Iterator[list[Any]]:
        """The events of each derivation from number `first` on.

        `choices` gives a node's alternatives in order. Under a cycle, only the cycle-free
        derivations are given.
        """
        if self.counts is None:
            numbered = enumerate(self._cycle_free(choices))
            return (events for number, events in numbered if number >= first)
        numbers = range(first, self.counts[id(self.root)])
        return (self.derivation(number, self.root, choices) for number in numbers)

    def reorder(self, choices: Alternatives) -> None:
        """Put the alternatives of every node in the order that `choices` gives."""
        for node in nodes_below(self.root) if self.root else ():
            node[:] = [part for pair in choices(node) for part in pair]

    def derivation(
        self, number: int, node: Node | None = None, choices: Alternatives = alternatives
    ) -> list[Any]:
        """The events of one derivation of `node`, which by default is the root.

        This is unranking. The counts say which alternative `number` falls in, and what is left of
        it is divided between the left and the right part, like the digits of a numeral.
        """
        assert self.counts is not None
        count_of = self.counts.get
        events = []
        pending: list[tuple[Any, int]] = [(node or self.root, number)]
        while pending:
            part, number = pending.pop()
            if type(part) is list:
                for left, right in choices(part):
                    right_count = count_of(id(right), 1)
                    total = count_of(id(left), 1) * right_count
                    if number < total:
                        pending += ((right, number % right_count), (left, number // right_count))
                        break
                    number -= total
            elif part is not None:
                events.append(part)
        return events

    def _cycle_free(self, choices: Alternatives) -> Iterator[list[Any]]:
        """Backtrack over the choices, never entering a constituent from inside itself."""
        # A choice point is (pending, events). These are linked lists, so that it need copy neither:
        # `pending` of (part, the constituents above it), and `events` with the last one first.
        saved: list[tuple[Any, Any]] = [(((self.root, None), None), None)]
        while saved:
            pending, events = saved.pop()
            while pending is not None:
                (part, ancestors), pending = pending
                if type(part) is not list:
                    events = events if part is None else (part, events)
                    continue
                if is_constituent(part):
                    if any(ancestor is part for ancestor in linked(ancestors)):
                        break
                    ancestors = (part, ancestors)
                saved += [
                    (((left, ancestors), ((right, ancestors), pending)), events)
                    for left, right in reversed([*choices(part)])
                ]
                break
            else:
                yield list(linked(events))[::-1]


def linked(cell: Any) -> Iterator[Any]:
    """The items of a linked list, which is None or a pair (item, the rest)."""
    while cell is not None:
        item, cell = cell
        yield item
