"""Time limits, and pauses of Python's cycle collector."""

from __future__ import annotations

import gc
import math
import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

from pygram.errors import InputError, ParseTimeoutError
from pygram.threads import native

_MANY_OBJECTS, _MOST_UNSCANNED = 2_000, 1_000_000
_unscanned = 0
_pausing: set[int] = set()
"""The threads that have turned the collector off."""
_NO_PAUSE = nullcontext()


class Deadline:
    """The moment by which a parse must end."""

    def __init__(self, seconds: float | None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise InputError(f"a timeout is a positive number of seconds, not {seconds!r}")
        self.seconds = seconds
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def check(self) -> None:
        """Raise ParseTimeoutError if the time is up."""
        if time.monotonic() >= self._end:
            hint = "allow more with --timeout (timeout= in Python), or look for an endless goal"
            raise ParseTimeoutError(f"the parse timed out after {self.seconds:g} s", hint=hint)

    def at_most(self, seconds: float) -> float:
        """`seconds`, or the time left if that is less."""
        return max(0.0, min(seconds, self._end - time.monotonic()))

    def renewed(self) -> Deadline:
        """A deadline with the same limit, counted from now."""
        return Deadline(self.seconds)

    def paused(self) -> AbstractContextManager[None]:
        """A block whose time is not counted, such as one that prepares a grammar."""
        return _NO_PAUSE if self.seconds is None else self._pause()

    @contextmanager
    def _pause(self) -> Iterator[None]:
        began = time.monotonic()
        try:
            yield
        finally:
            self._end += time.monotonic() - began


NO_LIMIT = Deadline(None)
SECONDS_TO_LOAD: ContextVar[float | None] = ContextVar("seconds_to_load", default=None)


@contextmanager
def loading_within(seconds: float | None) -> Iterator[None]:
    """Limit the time that SWI-Prolog may take to load a program, whose directives may loop."""
    token = SECONDS_TO_LOAD.set(seconds)
    try:
        yield
    finally:
        SECONDS_TO_LOAD.reset(token)


@contextmanager
def without_collector(many: int = _MANY_OBJECTS) -> Iterator[None]:
    """Pause Python's cycle collector, which would rescan a growing chart or grammar in vain.

    If more than `many` objects were built, they are taken to be lasting ones. Only a thread that
    finds the collector on turns it off, and that thread always turns it on again.
    """
    global _unscanned
    if not gc.isenabled():
        yield
        return
    if _unscanned > _MOST_UNSCANNED:
        _unscanned = 0
        gc.collect()
    _pausing.add(thread := native.get_ident())
    try:
        gc.disable()
        yield
    finally:
        # Freezing and thawing moves what was built to the oldest generation without a scan.
        # Nearly all of it is freed by its last reference; the full pass above does the rest.
        made = gc.get_count()[0]
        if made > many and thread in _pausing and not gc.get_freeze_count():
            _unscanned += made
            gc.freeze()
            gc.unfreeze()
        resume_collector()


def resume_collector() -> None:
    """End this thread's pause early, because it is about to wait while others make garbage."""
    if (thread := native.get_ident()) in _pausing:
        gc.enable()
        _pausing.discard(thread)


def _resume_in_child() -> None:
    if _pausing:
        gc.enable()
        _pausing.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_resume_in_child)
