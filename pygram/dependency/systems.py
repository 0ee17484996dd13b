"""Transition systems, each run on many sentences in step.

Lim, Yoon, Bae, Kim and Lee, "Korean Dependency Parsing Model based on Transition System using Head
Final Constraint". `s` is the top of the stack and `q` the front of the buffer. Every method takes
`rows`, the sentences that it applies to.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from pygram.dependency.words import Indices, Mask, Words

_SHIFT, _LEFT_ARC, _RIGHT_ARC, _REDUCE = range(4)
"""The actions of the systems that run forward, as places in their `actions`."""
_FLOOR = 4
"""Empty places under a stack, so that looking a few deep needs no test."""


class Focus(NamedTuple):
    """The pairs of words that are being judged, and what lies around them."""

    s: Indices
    q: Indices
    below: list[Indices]
    """The next three words down the stack."""
    rank: Indices
    """How many words lie above `s` on the stack."""
    step: int
    """The way in which the buffer runs: 1 or -1."""


class System(ABC):
    """The stacks, buffers and arcs of a batch of sentences. An action is a place in `actions`."""

    actions: ClassVar[tuple[str, ...]]
    step: ClassVar[int] = 1
    judges_each_action: ClassVar[bool] = False
    """Whether each action has a Focus of its own, or one Focus serves them all."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.heads = np.zeros(words.size, np.intp)
        self.newest_child = np.zeros(words.size, np.intp)
        self.cases = np.zeros(words.size, np.uint32)
        """The cases of each word's dependents so far, as bits."""
        self._stack = np.zeros((len(words.first), words.longest + _FLOOR + 1), np.intp)
        self._depth = np.zeros(len(words.first), np.intp)
        self._next = (words.first if self.step > 0 else words.last).copy()

    def run(self, choose: Callable[[Indices, Mask], Indices]) -> Indices:
        """Parse to the end, asking `choose` for an action wherever there is more than one."""
        rows = np.arange(len(self._depth))
        while len(rows):
            legal = self.legal(rows)
            options = legal.sum(axis=1)
            rows, legal, is_open = rows[options > 0], legal[options > 0], options[options > 0] > 1
            actions = legal.argmax(axis=1)
            if is_open.any():
                actions[is_open] = choose(rows[is_open], legal[is_open])
            self.apply(rows, actions)
        return self.heads

    @abstractmethod
    def legal(self, rows: Indices) -> Mask:
        """For each sentence, which actions it allows. One that allows none is finished."""

    @abstractmethod
    def apply(self, rows: Indices, actions: Indices) -> None:
        """Take one action in each sentence."""

    @abstractmethod
    def oracle(self, rows: Indices, gold: Gold) -> Indices:
        """The actions that lead to the gold tree, if this system can derive it."""

    def focus(self, rows: Indices, legal: Mask) -> Focus:
        below = [self._top(rows, depth) for depth in (1, 2, 3)]
        return Focus(self._top(rows), self._front(rows), below, np.zeros_like(rows), self.step)

    def _top(self, rows: Indices, down: int | Indices = 0) -> Indices:
        return np.asarray(self._stack[rows, self._depth[rows] + _FLOOR - 1 - down])

    def _front(self, rows: Indices) -> Indices:
        """The next word, or 0 when the buffer is empty."""
        word = self._next[rows]
        return np.where(self.words.last_of[word] > 0, word, 0)

    def _shift(self, rows: Indices) -> None:
        self._stack[rows, self._depth[rows] + _FLOOR] = self._next[rows]
        self._depth[rows] += 1
        self._next[rows] += self.step

    def _attach(self, dependents: Indices, heads: Indices) -> None:
        self.heads[dependents] = heads
        self.newest_child[heads] = dependents
        self.cases[heads] |= self.words.columns["case"][dependents]

    def _attach_top_to_front(self, rows: Indices) -> None:
        self._attach(self._top(rows), self._next[rows])
        self._depth[rows] -= 1


class Gold:
    """The treebank's heads, and each word's last dependent, for the oracles."""

    def __init__(self, heads: Indices) -> None:
        self.heads = heads
        self.last_child = np.zeros_like(heads)
        np.maximum.at(self.last_child, heads, np.arange(len(heads)))


class ArcStandard(System):
    """Arc-standard: a Right-Arc attaches `q` to `s`, and puts `s` back at the buffer's front."""

    actions = ("shift", "left", "right")

    def __init__(self, words: Words) -> None:
        super().__init__(words)
        self._shift(np.flatnonzero(words.first <= words.last))  # The front stands on the stack.

    def legal(self, rows: Indices) -> Mask:
        can_join = self._depth[rows] > 1
        return np.stack([self._front(rows) > 0, can_join, can_join], axis=1)

    def focus(self, rows: Indices, legal: Mask) -> Focus:
        below = [self._top(rows, depth) for depth in (2, 3, 4)]
        return Focus(self._top(rows, 1), self._top(rows), below, np.zeros_like(rows), self.step)

    def apply(self, rows: Indices, actions: Indices) -> None:
        joined, is_left = rows[actions != _SHIFT], actions[actions != _SHIFT] == _LEFT_ARC
        s, q = self._top(joined, 1), self._top(joined)
        heads = np.where(is_left, q, s)
        self._attach(np.where(is_left, s, q), heads)
        self._depth[joined] -= 1
        self._stack[joined, self._depth[joined] + _FLOOR - 1] = heads
        self._shift(rows[actions == _SHIFT])

    def oracle(self, rows: Indices, gold: Gold) -> Indices:
        s, q = self._top(rows, 1), self._top(rows)
        is_right = (gold.heads[q] == s) & (gold.last_child[q] < self._next[rows])
        return np.where(gold.heads[s] == q, _LEFT_ARC, np.where(is_right, _RIGHT_ARC, _SHIFT))


class ArcEager(System):
    """Arc-eager. Words left without a head at the end depend on the last of them."""

    actions = ("shift", "left", "right", "reduce")

    def legal(self, rows: Indices) -> Mask:
        has_front, s = self._front(rows) > 0, self._top(rows)
        has_both, is_attached = has_front & (s > 0), self.heads[s] > 0
        return np.stack(
            [has_front, has_both & ~is_attached, has_both, has_both & is_attached], axis=1
        )

    def apply(self, rows: Indices, actions: Indices) -> None:
        self._attach_top_to_front(rows[actions == _LEFT_ARC])
        self._attach(
            self._next[rows[actions == _RIGHT_ARC]], self._top(rows[actions == _RIGHT_ARC])
        )
        self._shift(rows[(actions == _SHIFT) | (actions == _RIGHT_ARC)])
        self._depth[rows[actions == _REDUCE]] -= 1

    def oracle(self, rows: Indices, gold: Gold) -> Indices:
        s, q = self._top(rows), self._next[rows]
        is_finished = (self.heads[s] > 0) & (gold.last_child[s] < q)
        return np.select(
            [gold.heads[s] == q, gold.heads[q] == s, is_finished],
            [_LEFT_ARC, _RIGHT_ARC, _REDUCE],
            _SHIFT,
        )

    def run(self, choose: Callable[[Indices, Mask], Indices]) -> Indices:
        heads, words = super().run(choose), self.words
        loose = words.real[heads[words.real] == 0]
        roots = np.zeros_like(heads)
        np.maximum.at(roots, words.last_of[loose], loose)
        root_of = roots[words.last_of[loose]]
        heads[loose] = np.where(root_of == loose, 0, root_of)
        return heads


class Forward(System):
    """Head-final, from the first word on: there is no Right-Arc."""

    actions = ("shift", "left")

    def legal(self, rows: Indices) -> Mask:
        q = self._front(rows)
        return np.stack([(q > 0) & (q < self.words.last[rows]), self._depth[rows] > 0], axis=1)

    def apply(self, rows: Indices, actions: Indices) -> None:
        self._attach_top_to_front(rows[actions == _LEFT_ARC])
        self._shift(rows[actions == _SHIFT])

    def oracle(self, rows: Indices, gold: Gold) -> Indices:
        return np.asarray(gold.heads[self._top(rows)] == self._next[rows], np.intp)


class Backward(System):
    """Head-final, from the last word back. A word stays on the stack until it is reduced."""

    actions: ClassVar[tuple[str, ...]] = ("left", "reduce")
    step = -1

    def __init__(self, words: Words) -> None:
        super().__init__(words)
        self._shift(np.flatnonzero(words.first <= words.last))

    def legal(self, rows: Indices) -> Mask:
        has_front = self._front(rows) > 0
        return np.stack([has_front, has_front & (self._depth[rows] > 1)], axis=1)

    def apply(self, rows: Indices, actions: Indices) -> None:
        self._depth[rows[actions == self.actions.index("reduce")]] -= 1
        self._attach_and_shift(rows[actions == self.actions.index("left")])

    def _attach_and_shift(self, rows: Indices) -> None:
        self._attach(self._next[rows], self._top(rows))
        self._shift(rows)

    def oracle(self, rows: Indices, gold: Gold) -> Indices:
        return np.asarray(gold.heads[self._next[rows]] != self._top(rows), np.intp)


class Ranked(Backward):
    """Backward, but all the Reduces before a Left-Arc are one choice among the stack's words.

    So the candidate heads are compared with one another, and not accepted or refused in turn.
    Only the top of a very deep stack, and its root, are candidates; that keeps the time linear.
    """

    actions = tuple(f"reduce {times}, left" for times in range(24))
    judges_each_action = True

    def _reduces(self, rows: Indices, actions: Indices) -> Indices:
        return np.where(actions == len(self.actions) - 1, self._depth[rows] - 1, actions)

    def legal(self, rows: Indices) -> Mask:
        depth = np.where(self._front(rows) > 0, self._depth[rows], 0)
        return np.arange(len(self.actions)) < depth[:, None]

    def focus(self, rows: Indices, legal: Mask) -> Focus:
        places, actions = np.nonzero(legal)
        each = rows[places]
        rank = self._reduces(each, actions)
        below = [self._top(each, rank + depth) for depth in (1, 2, 3)]
        return Focus(self._top(each, rank), self._next[each], below, rank, self.step)

    def apply(self, rows: Indices, actions: Indices) -> None:
        self._depth[rows] -= self._reduces(rows, actions)
        self._attach_and_shift(rows)

    def oracle(self, rows: Indices, gold: Gold) -> Indices:
        wanted, last = gold.heads[self._next[rows]], len(self.actions) - 1
        places = np.maximum(self._depth[rows, None] + _FLOOR - 1 - np.arange(last), 0)
        is_head = self._stack[rows[:, None], places] == wanted[:, None]
        return np.where(is_head.any(axis=1), is_head.argmax(axis=1), last)


SYSTEMS: dict[str, type[System]] = {
    "arc-standard": ArcStandard,
    "arc-eager": ArcEager,
    "forward": Forward,
    "backward": Backward,
    "ranked": Ranked,
}
