"""Decides which requests may run in Prolog at the same time.

It is a readers-writer lock over names, with a limit on how many run in all. A request waits only
for those that it conflicts with, and in the order of arrival, so a writer is never starved.
"""

from __future__ import annotations

import time
from queue import Empty
from typing import NamedTuple, TypeVar

from pygram.limits import ENGINES
from pygram.threads import SimpleQueue, native
from pygram.timing import Deadline, resume_collector

SECONDS_BETWEEN_CHECKS = 0.02
Message = TypeVar("Message")


def receive(queue: SimpleQueue[Message], deadline: Deadline) -> Message:
    """The next message. Raises ParseTimeoutError if `deadline` comes first."""
    while True:
        try:
            return queue.get(timeout=deadline.at_most(SECONDS_BETWEEN_CHECKS))
        except Empty:
            deadline.check()
            resume_collector()
            time.sleep(0)  # Under gevent, this lets the other greenlets run.


class Claim(NamedTuple):
    """The names of what a request uses, and whether it may change them."""

    names: frozenset[str] = frozenset()
    is_exclusive: bool = False

    def conflicts_with(self, other: Claim) -> bool:
        return (self.is_exclusive or other.is_exclusive) and not self.names.isdisjoint(other.names)


NO_CLAIM = Claim()


class Turns:
    """The requests that are running, and those that wait to."""

    def __init__(self) -> None:
        self._lock = native.allocate_lock()
        self._running: dict[object, Claim] = {}
        self._waiting: dict[object, tuple[Claim, SimpleQueue[None]]] = {}
        self._most_running = 0

    def take(self, request: object, claim: Claim, deadline: Deadline) -> None:
        """Wait until `request` may run. Whether or not this raises, `give_up` must follow."""
        self._most_running = self._most_running or ENGINES.value
        with self._lock:
            if not self._running:
                self._running[request] = claim
                return
            self._waiting[request] = claim, (admitted := SimpleQueue[None]())
            self._admit()
        receive(admitted, deadline)

    def give_up(self, request: object) -> None:
        """End the turn of `request`, or its wait for one."""
        with self._lock:
            self._running.pop(request, None)
            self._waiting.pop(request, None)
            if self._waiting:
                self._admit()

    def _admit(self) -> None:
        """Start each waiting request that conflicts with none that runs or came before it."""
        ahead = set(self._running.values())
        for request, (claim, admitted) in list(self._waiting.items()):
            if len(self._running) >= self._most_running:
                return
            if not any(map(claim.conflicts_with, ahead)):
                del self._waiting[request]
                self._running[request] = claim
                admitted.put(None)
            ahead.add(claim)
