"""The packed forest that chart parsers build: Billot and Lang, "The Structure of Shared Forests
in Ambiguous Parsing".

A node lists its alternatives, each a left and then a right part. A part is a node, an
event or None. One choice at each node leaves a sequence of events, which is a derivation in
postfix order: what each item matched, then the Production that joins them. Nodes are flat lists
because a chart makes very many: pairs would take four times the memory.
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
    """Quicker than a stack of our own."""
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
    known = counts.get
    counts[id(root)] = 0  # A node counts 0 while it is on the stack.
    stack = [(root, 0, 0)]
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
    nodes, seen = [root], {id(root)}
    for node in nodes:
        for part in node:
            if type(part) is list and id(part) not in seen:
                seen.add(id(part))
                nodes.append(part)
    return nodes


def children_first(root: Node) -> list[Node]:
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
    nodes = nodes_below(root)
    copies: dict[int, Node] = {id(node): [] for node in nodes}
    for node in nodes:
        copies[id(node)] += [copies.get(id(part), part) for part in node]
    return copies[id(root)]


def is_constituent(node: Node) -> bool:
    return isinstance(node[1], Production)


class PackedForest:
    """A cycle is a constituent inside itself or, with `any_node_repeats`, any node."""

    def __init__(self, root: Node, *, any_node_repeats: bool = False) -> None:
        self.root = root
        self.any_node_repeats = any_node_repeats
        self.counts = count_derivations(root)
        self.count: int | float = math.inf if self.counts is None else self.counts[id(root)]

    def derivations(self, first: int, choices: Alternatives) -> Iterator[list[Any]]:
        """The derivations from number `first` on, with each node's alternatives as `choices` has
        them. Under a cycle they are only the cycle-free ones."""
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
        """The events of one derivation of `node`, which by default is the root."""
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
        # Linked lists, so that a choice point saves the state without copying it.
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
    while cell is not None:
        item, cell = cell
        yield item
