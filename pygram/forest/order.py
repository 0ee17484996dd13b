"""Reads a packed forest in Prolog's order, from any parse on, without listing the earlier ones.

Prolog does not know where a phrase will end when it makes the phrase's choices. So the walk enters
a *group* of nodes at once: those of one nonterminal from one position, with all their ends. It
keeps the set of dotted rules that agree with the choices so far, as a subset construction would.
Unless the forest has a cycle, every dotted rule leads to a parse, so the walk only backtracks for
the next parse. To skip parses it counts those behind each choice, which takes polynomial time.

    s --> as, as.    as --> [a], as.    as --> [].

Over `a a` the first `as` is a group of three nodes. Its first rule keeps two of them, the same rule
again keeps one, and where that one ends decides which `as` comes second.

Where derivations are few, it is quicker to list them all and sort them by their keys (choices.py).
That is done for a small forest, and for a small group within a walk. Both ways must give one order.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import Any, TypeAlias

from pygram.forest.choices import Choices, KeyedLists, KeysTooLongError, steps_back
from pygram.forest.cycles import Unfolding
from pygram.forest.derivations import Derivation, Parts, from_events, label_of
from pygram.forest.packed import Node, PackedForest, alternatives, is_constituent
from pygram.grammar.productions import Production
from pygram.timing import without_collector

_WALKED_SINGLY = 12
"""So many parses are found one at a time, since often no more are wanted."""
_SORTED_AT_ONCE = 200
"""A forest of so few parses is sorted whole, and never walked."""
_MOST_SORTED = 300_000
"""A forest of so few parses is sorted whole once more than _WALKED_SINGLY are wanted in a row."""
_LARGEST_SORTED_GROUP = 10_000
"""In listing a larger forest, a group of so few derivations is sorted."""
_PARSES_A_WALK = 200_000
"""A walk keeps every state that it has made, so a new one takes over after so many parses."""
_PARSES_A_BATCH = 1_000

_Weights: TypeAlias = dict[int, int]
"""By the `id` of a node or a dotted rule: in how many ways the parse can be finished from there.

That counts the rest of every rule above, so each descent into a group has a table of its own. It
starts with the group's nodes, and `_Walk._parses_after` adds the dotted rules as they are needed.
"""


class _Dot:
    """A dotted rule. Its steps are the choice of the rule, and then its branches and its items."""

    __slots__ = ("finishes", "item_steps", "onward", "production")

    def __init__(self) -> None:
        self.onward: list[tuple[Any, _Dot]] = []
        """(step, the dot after it). A step is a rule's or a branch's number, an event or a node."""
        self.finishes: Sequence[Node] = ()
        """At the end of a rule, the nodes that it derives."""
        self.production: Production | None = None
        self.item_steps: list[int] = []
        """Which of the steps that lead here matched the production's items."""


class _State:
    """The dotted rules that agree with the choices so far.

    On first arrival, `_Walk._prepare` fills in where they lead: `moves`, `group` or `finished`.
    """

    __slots__ = ("after", "dots", "finished", "group", "is_ready", "moves", "waiting")

    def __init__(self, dots: list[_Dot]) -> None:
        self.dots = dots
        self.is_ready = False
        self.moves: list[tuple[Any, _State]] = []
        """In order: (what the step matches, or None for a rule or a branch, next state)."""
        self.group: list[Node] = []
        """The nodes to go down into, if they are too large to stand among the moves."""
        self.waiting: dict[int, list[_Dot]] = {}
        """By the id of a node that may come next, the dots that follow it."""
        self.after: dict[tuple[int, ...], _State] = {}
        """What `once_found` has given so far."""
        self.finished: tuple[int, ...] = ()
        """At the end of a rule, the id of the node of each derivation that made these choices."""

    def once_found(self, finished: tuple[int, ...]) -> _State:
        """The state after a derivation of the nodes whose ids are `finished`."""
        state = self.after.get(finished)
        if state is None:
            dots = [dot for node in finished for dot in self.waiting[node]]
            state = self.after[finished] = _State(dots)
        return state


class _Walk:
    """A depth-first walk through Prolog's choices, with its states made as they are reached.

    A group with at most `most_sorted` derivations is listed and sorted, and not walked.
    """

    def __init__(self, forest: PackedForest, choices: Choices, most_sorted: int) -> None:
        self._forest, self._choices, self._most_sorted = forest, choices, most_sorted
        self._counts = forest.counts or {}
        self._lists = KeyedLists(choices, self._counts)
        self._unfolding = Unfolding(forest) if forest.counts is None else None
        self._root = self._unfolding.root if self._unfolding else forest.root
        self._entries: dict[tuple[int, ...], _State] = {}
        self._listed: dict[tuple[int, ...], list[tuple[Any, tuple[int, ...]]]] = {}

    def parses(self, skip: int) -> Iterator[Parts]:  # noqa: C901 (a hot loop)
        """The parses from number `skip` on, which must be 0 if the forest has a cycle.

        On the way to the first one, `skip` is its number among the parses that agree with the
        choices so far. From then on it is 0, and `weights` is not read, so no choice point has it.
        """
        state, steps = self._entry([self._root]), tuple[Any, ...]()
        weights: _Weights = {id(self._root): 1}
        # `steps` has a value for each move in the current rule. The rules above it wait in
        # `callers`, as (state, steps, weights, callers): a linked list, so that a choice point need
        # not copy it.
        callers: Any = None
        # A choice point is (moves, the number of the next one to take, steps, callers).
        choice_points: list[tuple[list[tuple[Any, _State]], int, Parts, Any]] = []
        while True:
            if not state.is_ready:
                self._prepare(state)
            moves, taken = state.moves, 0
            if state.group:  # Go down into a phrase.
                callers = (state, steps, weights, callers)
                weights = self._weights_below(state, weights) if skip else weights
                state, steps = self._entry(state.group), ()
                continue
            if finished := state.finished:  # Return to the caller or, at the root, give a parse.
                value = _finished_value(state.dots[0], steps)
                if callers:
                    state, steps, weights, callers = callers
                    state, steps = state.once_found(finished), (*steps, value)
                    continue
                for _ in finished[skip:]:  # Derivations with the same choices each count.
                    yield (value,) if isinstance(value, Derivation) else value
                skip = 0
            # Pass over each move whose parses all come before the one that is wanted.
            while skip and skip >= (passed := self._parses_after(moves[taken][1].dots, weights)):
                skip, taken = skip - passed, taken + 1
            if not moves:  # Backtrack.
                if not choice_points:
                    return
                moves, taken, steps, callers = choice_points.pop()
            if taken + 1 < len(moves):
                choice_points.append((moves, taken + 1, steps, callers))
            value, state = moves[taken]
            steps = (*steps, value)

    def _entry(self, group: list[Node]) -> _State:
        """The state in which the walk enters `group`."""
        key = tuple(map(id, group))
        state = self._entries.get(key)
        if state is None:
            with without_collector():
                state = self._entries[key] = _State(self._first_dots(group))
        return state

    def _first_dots(self, group: list[Node]) -> list[_Dot]:
        """The dotted rules that begin `group`. They read forwards; a forest reads backwards."""
        endings: dict[Production | None, list[tuple[Any, Node]]] = {}
        for owner in group:
            nodes = [owner]
            for node in nodes:
                if not self._filled(node):
                    continue
                if not is_constituent(node):
                    endings.setdefault(None, []).append((node, owner))
                    continue
                for left, production in alternatives(node):
                    if production.forks is None:
                        # It is no choice, so its one item takes its place.
                        nodes += [item for _, item in steps_back(self._filled(left))]
                    else:
                        endings.setdefault(production, []).append((left, owner))
        return [dot for pair in endings.items() for dot in self._dots_of_production(*pair)]

    def _dots_of_production(
        self, production: Production | None, endings: list[tuple[Any, Node]]
    ) -> list[_Dot]:
        """The first dots of one production, which are made by working back from its last ones.

        An ending is (what all the items matched, the node that this derives). `production` is None
        for nodes that are no constituents, such as the root of a chart in Prolog.
        """
        forks = self._choices.forks_of(production) if production else ()
        length = len(production.items) if production else 0
        item_steps = [n + sum(at <= n for at, _ in forks) for n in range(length)]
        dots: dict[int, _Dot] = {}
        # (what the items before a dot matched, the dot, how many items those are)
        pending: list[tuple[Any, _Dot, int]] = []
        for prefix, owner in endings:
            if id(prefix) not in dots:
                dots[id(prefix)] = dot = _Dot()
                dot.production, dot.item_steps = production, item_steps
                pending.append((prefix, dot, length))
            dots[id(prefix)].finishes = [*dots[id(prefix)].finishes, owner]
        first = []
        for prefix, dot, place in pending:
            for at, branch in reversed(forks):
                if at == place:
                    later, dot = dot, _Dot()
                    dot.onward.append((branch, later))
            for left, right in steps_back(self._filled(prefix)):
                if right is None:  # No item is left, so the rule begins here.
                    first.append(dot)
                    continue
                if id(left) not in dots:
                    dots[id(left)] = _Dot()
                    pending.append((left, dots[id(left)], place - 1))
                dots[id(left)].onward.append((right, dot))
        return first

    def _filled(self, part: Any) -> Any:
        return self._unfolding.filled(part) if self._unfolding else part

    def _prepare(self, state: _State) -> None:
        """Work out where `state` leads: to a group, to its moves, or to the end of its rule.

        Threads may share a walk, so each field is set only once it is whole.
        """
        waiting: dict[int, list[_Dot]] = {}
        nodes: dict[int, Node] = {}
        by_number: dict[int, list[_Dot]] = {}
        events: dict[int, Any] = {}
        for dot in state.dots:
            for step, later in dot.onward:
                if type(step) is list:
                    nodes[id(step)] = step
                    waiting.setdefault(id(step), []).append(later)
                elif type(step) is int:
                    by_number.setdefault(step, []).append(later)
                else:
                    events[number := self._choices.number_of(step)] = step
                    by_number.setdefault(number, []).append(later)
        state.waiting, group = waiting, list(nodes.values())
        if not group:
            state.moves = [(events.get(n), _State(by_number[n])) for n in sorted(by_number)]
            state.finished = tuple(id(node) for dot in state.dots for node in dot.finishes)
        elif listed := self._small_group(group):
            state.moves = [(value, state.once_found(finished)) for value, finished in listed]
        else:
            state.group = group
        state.is_ready = True

    def _small_group(self, group: list[Node]) -> list[tuple[Any, tuple[int, ...]]]:
        """The derivations of a small group in order, each with the ids of the nodes it derives."""
        ids = tuple(map(id, group))
        if self._unfolding or sum(map(self._counts.__getitem__, ids)) > self._most_sorted:
            return []
        if ids not in self._listed:
            with without_collector():
                if len(ids) == 1 and self._counts[ids[0]] == 1:
                    only = from_events(self._forest.derivation(0, group[0]))
                    self._listed[ids] = [(_as_value(only, group[0]), ids)]
                else:
                    self._listed[ids] = self._sorted(group)
        return self._listed[ids]

    def _sorted(self, group: list[Node]) -> list[tuple[Any, tuple[int, ...]]]:
        """What `_small_group` gives, found by sorting keys; nothing if those are too long."""
        try:
            keyed = [
                (key, _as_value(parts, node), id(node))
                for node in group
                for key, parts in zip(
                    self._lists.keys_of(node), self._lists.parts_of(node), strict=True
                )
            ]
        except KeysTooLongError:
            self._most_sorted = 1
            return []
        keyed.sort(key=itemgetter(0))
        alike = (list(entries) for _, entries in groupby(keyed, itemgetter(0)))
        return [(entries[0][1], tuple(node for _, _, node in entries)) for entries in alike]

    def _weights_below(self, state: _State, weights: _Weights) -> _Weights:
        """For each node that `state` waits for, the ways to finish the parse after it."""
        return {node: self._parses_after(dots, weights) for node, dots in state.waiting.items()}

    def _parses_after(self, dots: list[_Dot], weights: _Weights) -> int:
        """The number of parses that go on from `dots`. It fills in `weights` for later dots."""
        pending, count_of = list(dots), self._counts.get
        while pending:
            dot = pending.pop()
            if id(dot) in weights:
                continue
            if missing := [later for _, later in dot.onward if id(later) not in weights]:
                pending += (dot, *missing)
                continue
            weights[id(dot)] = sum(weights[id(node)] for node in dot.finishes) + sum(
                count_of(id(step), 1) * weights[id(later)] for step, later in dot.onward
            )
        return sum(weights[id(dot)] for dot in dots)


def _as_value(parts: Parts, node: Node) -> Any:
    return parts[0] if is_constituent(node) else parts


def _finished_value(dot: _Dot, steps: Parts) -> Derivation | Parts:
    """The derivation of a finished rule or, for a node that is no constituent, its flat parts."""
    if (production := dot.production) is None:
        return tuple(part for step in steps for part in (step if type(step) is tuple else [step]))
    # Without branches, the only step that is no item is the first: the choice of the rule.
    parts = tuple([steps[step] for step in dot.item_steps]) if production.forks else steps[1:]
    return Derivation(label_of(production), parts, production)


class PrologOrder:
    """The derivations of a forest in Prolog's order; under a cycle, the cycle-free ones."""

    def __init__(self, forest: PackedForest, choices: Choices) -> None:
        self._forest, self._choices = forest, choices
        self._walk: _Walk | None = None
        self._sorted: list[Parts] | None = None

    def parses(self, first: int = 0) -> Iterator[Parts]:
        """The parts of the root for each derivation from number `first` on."""
        total = self._forest.count
        if first >= total:
            return iter(())
        if total == 1:
            return iter([from_events(self._forest.derivation(0))])
        if self._forest.counts is None:
            return (parts for n, parts in enumerate(self._singly(0)) if n >= first)
        return chain.from_iterable(self._in_stages(first, int(total)))

    def _singly(self, first: int) -> Iterator[Parts]:
        self._walk = walk = self._walk or _Walk(self._forest, self._choices, 1)
        return walk.parses(first)

    def _in_stages(self, first: int, total: int) -> Iterator[Iterable[Parts]]:
        """The parses in runs: a few by walking, and then all by sorting or by further walks."""
        if self._sorted is None and total > _SORTED_AT_ONCE:
            yield islice(self._singly(first), _WALKED_SINGLY)
            first += _WALKED_SINGLY
        if self._sorted is None and first < total <= _MOST_SORTED:
            with suppress(KeysTooLongError), without_collector():
                lists = KeyedLists(self._choices, self._forest.counts or {})
                self._sorted = lists.in_order(self._forest.root)
        if self._sorted is not None:
            yield map(self._sorted.__getitem__, range(first, total))
            return
        for start in range(first, total, _PARSES_A_WALK):
            walk = _Walk(self._forest, self._choices, _LARGEST_SORTED_GROUP)
            parses = islice(walk.parses(start), _PARSES_A_WALK)
            while batch := _next_batch(parses):
                yield batch


def _next_batch(parses: Iterator[Parts]) -> list[Parts]:
    """The next few parses, built with the garbage collector off, which would take most time."""
    with without_collector():
        return list(islice(parses, _PARSES_A_BATCH))
