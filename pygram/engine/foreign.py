"""Calls SWI-Prolog through its C interface."""

from __future__ import annotations

import atexit
import ctypes
import os
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

from pygram.engine.forks import Door
from pygram.engine.library import library, use_locale
from pygram.engine.paths import prolog_path
from pygram.errors import PrologError
from pygram.limits import STACK_MB
from pygram.resources import PROLOG_DIRECTORY
from pygram.terms import write_canonical
from pygram.threads import native

_MODULES = (
    "bridge",
    "loader",
    "listing",
    "search",
    "bup",
    "chart_compiler",
    "open_chart",
    "atn",
    "workbench",
    "generate",
    "python",
)
_callbacks: list[Any] = []
"""Prolog calls these for as long as the process lives."""
_starting = native.allocate_lock()
_has_started = False


def is_started() -> bool:
    """Whether SWI-Prolog runs in this process, with pygram's files loaded."""
    return _has_started


class _Caller:
    """Calls Prolog in whichever engine the current thread has."""

    def __init__(self) -> None:
        self._c = library()

    def run(self, goal: str) -> bool:
        """Whether the written `goal` succeeds."""
        read = self._c.PL_predicate(b"term_string", 2, b"system")
        return self._call(read, goal, as_goal=True) is not None

    def _call(
        self, predicate: Any, text: str, as_goal: bool = False, key: bool = False
    ) -> str | None:
        """Call a predicate of two arguments, with `text` as the first, and give the second's text.

        `text` is a string or, with `key`, an atom. With `as_goal` it is the second argument, and
        the term that the predicate makes of it is called in turn. None means a failure or an
        exception.
        """
        c = self._c
        frame, buffers = c.PL_open_foreign_frame(), ctypes.c_size_t()
        # Text conversion stacks up buffers that only the caller can free: half a kilobyte a call.
        c.PL_mark_string_buffers(ctypes.byref(buffers))
        try:
            first, data = c.PL_new_term_refs(2), text.encode()
            given = first + 1 if as_goal else first
            c.PL_put_chars(given, c.as_atom if key else c.as_string, len(data), data)
            if not c.PL_call_predicate(None, c.quietly, predicate, first):
                return None
            if as_goal:
                call = c.PL_predicate(b"call", 1, b"system")
                return "" if c.PL_call_predicate(None, c.quietly, call, first) else None
            return self._text_of(first + 1)
        finally:
            c.PL_release_string_buffers_from_mark(buffers)
            c.PL_discard_foreign_frame(frame)

    def _text_of(self, term: int) -> str | None:
        c, size, address = self._c, ctypes.c_size_t(), ctypes.c_void_p()
        if not c.PL_get_nchars(term, ctypes.byref(size), ctypes.byref(address), c.from_string):
            return None
        return ctypes.string_at(address, size.value).decode(errors="replace")


@cache
def _flush_at_exit() -> None:
    """Flush Prolog's output at exit. To halt it, as pyswip would, can crash a live engine."""
    flush = "forall(stream_property(S, output), catch(flush_output(S), _, true))"
    atexit.register(lambda: ThreadLocalEngine().within(lambda engine: engine.run(flush)))


class Connection(_Caller):
    """One Prolog engine, for use by the thread that made it."""

    def __init__(self, answer: Callable[[str], str | None]) -> None:
        """`answer` replies to what Prolog asks in the course of a request, in any thread."""
        global _has_started
        super().__init__()
        use_locale()
        self.number: int = self._c.PL_thread_attach_engine(None)
        with _starting:
            if not _callbacks:
                self._register(answer)
                _flush_at_exit()
            if not _has_started:
                self._load()
            _has_started = True
        if not self.run(f"pygram_bridge:prepare_engine({STACK_MB.value})"):
            raise PrologError("this version of SWI-Prolog is not supported", hint="use 9.0 to 10")
        self._serve = self._c.PL_predicate(b"serve", 2, b"pygram_bridge")

    def _load(self) -> None:
        files = ",".join(write_canonical(prolog_path(PROLOG_DIRECTORY / name)) for name in _MODULES)
        load = f'load_files([{files}],[if(not_loaded),imports([])]),nb_setval(pygram_fault,"")'
        self.run(f"catch(({load}),E,(term_string(E,T),nb_setval(pygram_fault,T)))")
        if fault := self._call(
            self._c.PL_predicate(b"nb_getval", 2, b"system"), "pygram_fault", key=True
        ):
            raise PrologError(
                f"SWI-Prolog could not load pygram's files in {PROLOG_DIRECTORY}: {fault}"
            )

    def _register(self, answer: Callable[[str], str | None]) -> None:
        c = self._c

        def python(question: int, reply: int) -> bool:
            if (text := answer(self._text_of(question) or "")) is None:
                return False
            data, term = text.encode(), c.PL_new_term_refs(1)
            c.PL_put_chars(term, c.as_string, len(data), data)
            return bool(c.PL_unify(term, reply))

        _callbacks.append(ctypes.CFUNCTYPE(*[ctypes.c_size_t] * 3)(python))
        c.PL_register_foreign_in_module(b"pygram_bridge", b"python", 2, _callbacks[0], 0)

    def request(self, goal: str) -> str | None:
        """The reply to `goal`, or None if it was interrupted."""
        return self._call(self._serve, goal)

    def close(self) -> None:
        self._c.PL_thread_destroy_engine()


class ThreadLocalEngine(_Caller):
    """An engine for the requests that a Python thread runs itself.

    A Connection must have started Prolog. Its stack is small, so that no single step can take
    long. No other thread may use it: SWI-Prolog aborts when it finds an engine on another C stack.
    """

    alive: ClassVar[set[int]] = set()
    """The `id` of each engine that has not been freed."""

    def __init__(self) -> None:
        super().__init__()
        self._owner = (os.getpid(), native.get_ident())
        self.alive.add(id(self))
        self.door = Door()
        with self.door.lock:
            self._engine = self._c.PL_create_engine(None)
        self._serve = None
        # The thread may have an engine already, if its program uses pyswip too.
        self._own = ctypes.c_void_p()

    def within(self, work: Callable[..., Any], *args: str) -> Any:
        """What `work` gives with this engine in place; None if it cannot be had."""
        with self.door.lock:
            if not self._engine or self._c.PL_set_engine(self._engine, ctypes.byref(self._own)):
                return None
            hosts_locale = use_locale()
            try:
                return work(self, *args)
            finally:
                use_locale(hosts_locale)
                self._c.PL_set_engine(self._own, None)

    def _request(self, goal: str) -> str | None:
        if self._serve is None:
            self.run(f"set_prolog_flag(stack_limit,{min(STACK_MB.value, 2)}000000)")
            self._serve = self._c.PL_predicate(b"serve_in_this_thread", 2, b"pygram_bridge")
        return self._call(self._serve, goal)

    def request(self, goal: str) -> str | None:
        """The reply to `goal`, or None if it failed or raised."""
        reply: str | None = self.within(ThreadLocalEngine._request, goal)
        return reply

    def __del__(self) -> None:
        """Destroy the engine in its own thread, which is where a thread's locals are freed."""
        self.alive.discard(id(self))
        if not sys.is_finalizing() and self._owner == (os.getpid(), native.get_ident()):
            with self.door.lock:
                self._c.PL_destroy_engine(self._engine)
