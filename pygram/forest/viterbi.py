"""The best score of every node of a packed forest: Viterbi's algorithm, extended to cycles.

One depth-first walk scores each alternative once, and finds the strongly connected components as
it goes (Tarjan's algorithm). Only the alternatives that lie on a cycle are scored again, when
their component is complete. Under a treebank grammar those are the few unit rules of each span.
"""

from __future__ import annotations

import math
from typing import Any, TypeAlias

from pygram.forest.packed import Node, alternatives, is_constituent, nodes_below
from pygram.grammar.productions import Production
from pygram.graphs import components
from pygram.text.lattice import Edge

Scores: TypeAlias = dict[int, float]
"""By the `id` of a node or an event."""

_Alternative: TypeAlias = tuple[int, int, int]
"""The `id`s of a node and of the two parts of one of its alternatives."""


def score_of(event: object) -> float:
    """What one event adds to a derivation's score."""
    if isinstance(event, Production):
        return 0.0 if event.transparent else event.rule.score
    return event.score if isinstance(event, Edge) else event if type(event) is float else 0.0


def best_scores(root: Node) -> Scores:
    """The score of each event below `root`, and that of each node's best cycle-free derivation."""
    best: Scores = {id(None): 0.0}
    try:
        _score_recursively(root, best)
    except RecursionError:
        _score_by_components(root, best)
    return best


def _score_recursively(root: Node, best: Scores) -> None:  # noqa: C901 (a hot loop)
    """Fill in `best` by recursion, which is quicker than a stack. What is in it is final."""
    known, worst = best.get, -math.inf
    # A node is open from when it is entered until it is in `best`. Nodes are numbered as they are
    # entered, and `lowest` has the lowest number of an open node that each is known to reach.
    lowest: dict[int, int] = {}
    looping: dict[int, list[_Alternative]] = {}
    # The open nodes that the walk has left, as (number, node, best score off any cycle).
    waiting: list[tuple[int, Node, float]] = []

    def visit(part: Any) -> float | None:  # noqa: C901 (a hot loop)
        """The score of a part that is not yet in `best`; None if it stays open."""
        key = id(part)
        if type(part) is not list:
            best[key] = score = score_of(part)
            return score
        if key in lowest:
            return None
        lowest[key] = number = len(lowest)
        score, is_on_cycle, parts = worst, False, iter(part)
        for left in parts:
            right = next(parts)
            if (left_score := known(id(left))) is None:
                left_score = visit(left)
            if (right_score := known(id(right))) is None:
                right_score = visit(right)
            if left_score is None or right_score is None:
                is_on_cycle = True
                looping.setdefault(key, []).append((key, id(left), id(right)))
                if left_score is None:
                    lowest[key] = min(lowest[key], lowest[id(left)])
                if right_score is None:
                    lowest[key] = min(lowest[key], lowest[id(right)])
            elif left_score + right_score > score:
                score = left_score + right_score
        if is_on_cycle:
            waiting.append((number, part, score))
            return close_component(number) if lowest[key] == number else None
        best[key] = score
        return score

    def close_component(first: int) -> float:
        """Settle the component whose first node has the number `first`, and give its score."""
        members = []
        while waiting and waiting[-1][0] >= first:
            members.append(waiting.pop()[1:])
        nodes = [node for node, _ in reversed(members)]
        ways = [way for node in nodes for way in looping.pop(id(node))]
        _settle(nodes, {id(node): score for node, score in members}, ways, best)
        return best[id(nodes[-1])]

    try:
        visit(root)
    finally:
        visit = None  # type: ignore[assignment]  # It holds itself, and so all the tables.


def _score_by_components(root: Node, best: Scores) -> None:
    """Score what is not yet in `best`, however deep the forest is."""
    nodes = {id(node): node for node in nodes_below(root) if id(node) not in best}
    for node in nodes.values():
        best |= {id(part): score_of(part) for part in node if type(part) is not list}
    graph = {key: [id(part) for part in node if id(part) in nodes] for key, node in nodes.items()}
    for keys in components(graph):
        ways = [(key, id(a), id(b)) for key in keys for a, b in alternatives(nodes[key])]
        _settle([nodes[key] for key in keys], dict.fromkeys(keys, -math.inf), ways, best)


def _settle(component: list[Node], scores: Scores, ways: list[_Alternative], best: Scores) -> None:
    """Raise the `scores` of a component by its alternatives `ways`, and put them in `best`.

    This is Bellman and Ford's algorithm. If the scores never stop rising, some cycle gains score.
    """
    for _ in range(len(component) + 1):
        is_settled = True
        for node, left, right in ways:
            score = scores[left] if left in scores else best[left]
            score += scores[right] if right in scores else best[right]
            if score > scores[node]:
                scores[node], is_settled = score, False
        if is_settled:
            best |= scores
            return
    best |= _search_without_cycles(component, best)


def _search_without_cycles(component: list[Node], best: Scores) -> Scores:
    """The scores of a `component` in which a cycle gains, as weights above 1 allow.

    This is the longest path problem, so a node is scored once for each set of the component's
    constituents that can stand above it.
    """
    members = {id(node) for node in component}
    found: dict[tuple[int, frozenset[int]], float] = {}

    def score(part: Any, above: frozenset[int]) -> float | None:
        if id(part) not in members:
            return best[id(part)]
        return -math.inf if id(part) in above else found.get((id(part), above))

    pending: list[tuple[Node, frozenset[int]]] = [(node, frozenset()) for node in component]
    while pending:
        node, above = pending[-1]
        inside = above | {id(node)} if is_constituent(node) else above
        scores: list[Any] = [score(part, inside) for part in node]
        if None in scores:
            pending.append((node[scores.index(None)], inside))
        else:
            found[id(node), above] = max(left + right for left, right in alternatives(scores))
            pending.pop()
    return {node: found[node, frozenset()] for node in members}
