"""Threads and locks that stay sound in a host that forks, or that patches `threading`."""

from __future__ import annotations

import importlib.util
import os
import threading
import time
import weakref
from _queue import SimpleQueue as SimpleQueue
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from importlib.machinery import BuiltinImporter
from typing import Any

SECONDS_TO_WAIT_FOR_FORK = 5.0
"""A fork waits this long at most for other threads to reach a safe place."""


def _unpatched_thread_module() -> Any:
    """A new copy of `_thread`. gevent and eventlet fill the imported one with greenlets."""
    spec = BuiltinImporter.find_spec("_thread")
    assert spec
    module = importlib.util.module_from_spec(spec)
    BuiltinImporter.exec_module(module)
    return module


native = _unpatched_thread_module()
"""The operating system's own threads. SWI-Prolog ties each engine to one of them."""

_locks: set[weakref.ref[threading.RLock]] = set()


def fork_safe_lock() -> threading.RLock:
    """A reentrant lock that a fork waits for, so that the child finds nothing half built."""
    lock = threading.RLock()
    _locks.add(weakref.ref(lock, _locks.discard))
    return lock


def _try_to_take_all() -> tuple[list[Any], list[Any]]:
    """The locks that this thread has now taken, and those that others hold."""
    taken: list[Any] = []
    busy: list[Any] = []
    for reference in _locks.copy():
        if (lock := reference()) is not None:
            (taken if lock.acquire(blocking=False) else busy).append(lock)
    return taken, busy


@contextmanager
def _holding_every_lock() -> Iterator[None]:
    """Hold every fork-safe lock during a fork. One that stays busy is reset in the child."""
    process, give_up = os.getpid(), time.monotonic() + SECONDS_TO_WAIT_FOR_FORK
    taken, busy = _try_to_take_all()
    while busy and time.monotonic() < give_up:
        for lock in taken:  # The holder of a busy lock may need one of these to finish.
            lock.release()
        time.sleep(0.001)
        taken, busy = _try_to_take_all()
    yield
    for lock in taken:
        lock.release()
    if os.getpid() != process:
        for lock in busy:
            lock._at_fork_reinit()


_around_fork: list[Callable[[], AbstractContextManager[None]]] = [_holding_every_lock]
_forks: dict[int, ExitStack] = {}


def around_fork(guard: Callable[[], AbstractContextManager[None]]) -> None:
    """Make every fork happen inside `guard()`, which then ends in both processes."""
    _around_fork.append(guard)


def _before_fork() -> None:
    _forks[native.get_ident()] = guards = ExitStack()
    for guard in _around_fork:
        guards.enter_context(guard())


def _after_fork() -> None:
    if guards := _forks.pop(native.get_ident(), None):
        guards.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork
    )
