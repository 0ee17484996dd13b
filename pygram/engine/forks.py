"""Keeps every other thread out of SWI-Prolog's C code while the process forks.

The child has only the thread that forked. Any lock that another held in SWI-Prolog would stay
taken there for good.
"""

from __future__ import annotations

import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pygram.threads import SECONDS_TO_WAIT_FOR_FORK, native

_SECONDS_BEFORE_ASKING = 0.02
_forking = native.allocate_lock()
_doors: set[weakref.ref[Door]] = set()


class Door:
    """One thread's way into SWI-Prolog. The thread holds `lock` for as long as it is inside."""

    def __init__(self) -> None:
        self.lock = native.allocate_lock()
        self.thread: int | None = None
        """Prolog's number for the thread, if a signal can make it step outside."""
        with _forking:
            _doors.add(weakref.ref(self, _doors.discard))

    @contextmanager
    def outside(self) -> Iterator[None]:
        """Step out, in a call from Prolog to Python. The way back waits for any fork to end."""
        self.lock.release()
        try:
            yield
        finally:
            with _forking:
                pass
            self.lock.acquire()


@contextmanager
def all_shut(own: Door, ask_to_leave: Callable[[int], object]) -> Iterator[None]:
    """Hold every door but `own`. `ask_to_leave` signals a Prolog thread that stays inside."""
    give_up, held = time.monotonic() + SECONDS_TO_WAIT_FOR_FORK, []
    with _forking:
        try:
            for reference in _doors.copy():
                door = reference()
                if door and door is not own and _shut(door, ask_to_leave, give_up):
                    held.append(door)
            yield
        finally:
            for door in held:
                door.lock.release()


def _shut(door: Door, ask_to_leave: Callable[[int], object], give_up: float) -> bool:
    """Take a door's lock, asking its thread to step out. False if `give_up` comes first."""
    while not door.lock.acquire(timeout=_SECONDS_BEFORE_ASKING):
        if time.monotonic() > give_up:
            return False
        if door.thread is not None:
            ask_to_leave(door.thread)
    return True


def forget_doors() -> None:
    """Drop every door, in a forked child: the threads that they belonged to are gone."""
    _doors.clear()
