"""The graph-structured stack: Tomita, "Efficient Parsing for Natural Language".

The parser advances by input position, so paths of different lengths through a segment meet again
where the segment ends. A reduction walks back one symbol at a time and remembers each stretch,
which keeps it cubic and builds the same binarised forest as the chart.

A large grammar has hundreds of vertices at a position, and most do alike. So they are handled in
sets: an int, with a bit for each vertex of one Level.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from pygram.analysis.filters import EVERY_SYMBOL, START
from pygram.forest.packed import Node
from pygram.graphs import members
from pygram.parsers.chart.trie import Prefix
from pygram.parsers.glr.automaton import Automaton, State
from pygram.text.lattice import Edge, Lattice
from pygram.timing import Deadline

_Origins: TypeAlias = dict["Level", tuple[int, Node | None]]
"""Where a prefix began: for each level, the vertices, and the forest from there."""
_Moves: TypeAlias = tuple[list[tuple[State, int]], list[tuple[Prefix, int]]]
"""The states that a symbol leads to, and the rules that it may finish; each from which vertices."""


class Level:
    """The vertices at one position."""

    def __init__(self, position: int) -> None:
        self.position = position
        self.vertices: dict[State, int] = {}
        """The bit of each state's vertex. Bit `n` is that of `states[n]`."""
        self.states: list[State] = []
        self.links: dict[int, list[tuple[Level, Any, list[tuple[int, int]]]]] = {}
        """By symbol: the level below, the word or constituent, and pairs (vertex, those below)."""
        self.unreduced: list[tuple[Level, Any, list[tuple[Prefix, int]]]] = []
        """The pushes that may finish rules: the level below, what was pushed, and those rules."""
        self.moves: dict[tuple[int, int], _Moves] = {}
        """What `Stack._moves` has found, by a set of vertices and a symbol."""
        self.origins: dict[tuple[int, Prefix], _Origins] = {}
        """What `Stack._origins` has found, by a set of vertices and a prefix."""
        self._wanting: dict[int, int] = {}

    def vertex(self, state: State) -> int:
        """Add a vertex for `state`, and give its bit."""
        self.states.append(state)
        self.vertices[state] = bit = 1 << len(self.vertices)
        return bit

    def wanting(self, head: int, head_bit: int) -> int:
        """The vertices at which a rule for `head` may begin."""
        if head not in self._wanting:
            self._wanting[head] = sum(b for s, b in self.vertices.items() if s.predicted & head_bit)
        return self._wanting[head]


class Stack:
    """All the stacks of a nondeterministic LR parser, with one vertex for a state at a position.

    Every reduction at a position must be made before a word that starts there is shifted.
    """

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._trie = automaton.trie
        self._levels = {0: Level(0)}
        self._levels[0].vertex(automaton.initial)
        self.constituents: dict[tuple[int, int, int], Node] = {}
        """The forest of each constituent, by symbol, start and end."""
        self._items: dict[tuple[int, int], Node] = {}
        self._alternatives: set[tuple[int, int, int]] = set()

    def states_at(self, position: int) -> list[State]:
        return self._levels[position].states if position in self._levels else []

    def root(self, length: int) -> Node:
        if length == 0:
            return self._trie.empty.get(START, [])
        return self.constituents.get((START, 0, length), [])

    def take(self, lattice: Lattice, deadline: Deadline, *, may_go_on: bool = False) -> None:
        """Run over all of `lattice`. With `may_go_on`, any word may follow it."""
        lookahead, position = self._trie.filters.for_lattice(lattice), 0
        for edge in lattice.edges:
            while position < edge.start:
                position += 1
                self.reduce(position, lookahead[position].can_end, deadline)
            self.shift(edge)
        self.reduce(lattice.length, EVERY_SYMBOL if may_go_on else lookahead[-1].can_end, deadline)
        self.release()

    def shift(self, edge: Edge) -> None:
        """Push a word from every vertex at its start."""
        if below := self._levels.get(edge.start):
            level = self._levels.get(edge.end) or self._levels.setdefault(edge.end, Level(edge.end))
            for terminal in self._trie.filters.for_token(edge.token).terminals:
                self._push(below, (1 << len(below.states)) - 1, terminal, edge, level)

    def _push(self, below: Level, vertices: int, symbol: int, child: Any, level: Level) -> None:
        """Push `child`, a word or a constituent of `symbol`, from some `vertices` of `below`."""
        states, finishing = below.moves.get((vertices, symbol)) or self._moves(
            below, vertices, symbol
        )
        if states:
            known = level.vertices
            pairs = [(known.get(state) or level.vertex(state), under) for state, under in states]
            level.links.setdefault(symbol, []).append((below, child, pairs))
            if finishing:
                level.unreduced.append((below, child, finishing))

    def _moves(self, level: Level, vertices: int, symbol: int) -> _Moves:
        states: dict[State, int] = {}
        for number in members(vertices):
            if following := self._automaton.goto(level.states[number], symbol):
                states[following] = states.get(following, 0) | 1 << number
        finishing: dict[Prefix, int] = {}
        for state, under in states.items():
            for prefix in state.finishing:
                finishing[prefix] = finishing.get(prefix, 0) | under
        level.moves[vertices, symbol] = moves = list(states.items()), list(finishing.items())
        return moves

    def reduce(self, position: int, can_end: int, deadline: Deadline) -> None:  # noqa: C901
        """Make every reduction at `position` whose head may stand before what comes next.

        `level.unreduced` is the agenda, and grows as constituents are pushed. `pushed` keeps any
        one from being pushed twice from a vertex. This is the hot loop, so it is not split.
        """
        level = self._levels.get(position)
        if level is None:
            return
        pushed: dict[tuple[int, Level], int] = {}
        for below, child, finishing in level.unreduced:
            deadline.check()
            for shifted, vertices in finishing:
                assert shifted.parent is not None
                if not self._automaton.finishes(shifted) & can_end:
                    continue
                for origin, (began, left) in self._origins(below, vertices, shifted.parent).items():
                    steps = [(shifted, self._item(shifted, origin, level, left, child))]
                    for prefix, item in steps:
                        for bit, head, production in prefix.completes:
                            if bit & can_end and (wanted := began & origin.wanting(head, bit)):
                                node = self.constituents.setdefault(
                                    (head, origin.position, position), []
                                )
                                self._offer(node, item, production)
                                done = pushed.get((head, origin), 0)
                                if wanted & ~done:
                                    pushed[head, origin] = wanted | done
                                    self._push(origin, wanted & ~done, head, node, level)
                        for after, empty in prefix.skips:
                            steps.append((after, self._item(after, origin, level, item, empty)))
        level.unreduced = []

    def _item(self, prefix: Prefix, origin: Level, level: Level, left: Any, right: Any) -> Node:
        item = self._items.setdefault((prefix.key + origin.position, level.position), [])
        self._offer(item, left, right)
        return item

    def _offer(self, node: Node, left: Any, right: Any) -> None:
        """Add a derivation to `node`, unless another path of the stack has found it already."""
        key = (id(node), id(left), id(right))
        if key not in self._alternatives:
            self._alternatives.add(key)
            node += left, right

    def _origins(self, level: Level, vertices: int, prefix: Prefix) -> _Origins:  # noqa: C901
        """Walk back over `prefix` from some vertices of a level that is finished.

        Each step follows the links for the prefix's last symbol, or stays if that may be empty.
        This is the inner part of the hot loop, so it is not split.
        """
        found = level.origins.get((vertices, prefix))
        if found is not None:
            return found
        found = level.origins[vertices, prefix] = {}
        if prefix in self._trie.beginnings:
            found[level] = vertices, self._trie.beginnings[prefix]
        if prefix.parent is None:
            return found
        steps: list[tuple[_Origins, Any]] = []
        for below, child, pairs in level.links.get(prefix.symbol, ()):
            under = 0
            for vertex, linked in pairs:
                if vertex & vertices:
                    under |= linked
            if under:
                steps.append((self._origins(below, under, prefix.parent), child))
        if prefix.symbol in self._trie.empty:
            steps.append(
                (self._origins(level, vertices, prefix.parent), self._trie.empty[prefix.symbol])
            )
        for origins, child in steps:
            for origin, (began, left) in origins.items():
                if origin is not level:
                    item = self._item(prefix, origin, level, left, child)
                    found[origin] = (began | found[origin][0] if origin in found else began), item
        return found

    def release(self) -> None:
        """Break the levels' cycles, so that they are freed at once and not by the collector."""
        for level in self._levels.values():
            level.origins.clear()

    def stats(self) -> dict[str, int]:
        vertices = sum(len(level.states) for level in self._levels.values())
        return {"stack_vertices": vertices, "constituents": len(self.constituents)}
