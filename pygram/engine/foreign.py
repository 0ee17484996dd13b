"""Starts SWI-Prolog and calls it through pyswip's bindings to the C interface."""

from __future__ import annotations

import atexit
import ctypes
import locale
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

from pygram.errors import PrologError, PrologMissingError
from pygram.limits import STACK_MB
from pygram.resources import PROLOG_DIRECTORY
from pygram.terms import Atom, write_canonical

_INSTALL_HINT = (
    "install it with `sudo apt-get install swi-prolog-nox` (Debian, Ubuntu) or "
    "`brew install swi-prolog` (macOS); if it is installed, check PATH and LIBSWIPL_PATH"
)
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
)
_callbacks: list[Any] = []
"""Prolog calls these for as long as the process lives."""


@contextmanager
def _utf8_locale() -> Iterator[None]:
    """SWI-Prolog takes its locale as it starts. Under LC_ALL=C, Hangul would not be letters."""
    given = os.environ.get("LC_ALL")
    if "utf" not in locale.setlocale(locale.LC_CTYPE).lower():
        for name in ("C.UTF-8", "en_US.UTF-8"):
            with suppress(locale.Error):
                os.environ["LC_ALL"] = locale.setlocale(locale.LC_CTYPE, name)
                break
    try:
        yield
    finally:
        os.environ.pop("LC_ALL", None)
        os.environ.update({} if given is None else {"LC_ALL": given})


def _import_pyswip() -> Any:
    # pyswip replaces sys.exit, and fails on a command line that is not valid Unicode.
    original = sys.exit, sys.argv
    sys.argv = ["pygram"]
    try:
        with _utf8_locale():
            import pyswip.core
            import pyswip.prolog
    except Exception as error:  # pyswip reports a missing library in several unrelated ways.
        cause = f"parsing with this grammar needs SWI-Prolog, which was not found ({error})"
        raise PrologMissingError(cause, hint=_INSTALL_HINT) from None
    finally:
        sys.exit, sys.argv = original
    atexit.unregister(pyswip.core.cleanupProlog)  # It can crash while an engine is alive.
    return pyswip.core


@cache
def _library() -> SimpleNamespace:
    """The C functions that we call. pyswip's own wrappers check each argument, which is slow."""
    core = _import_pyswip()
    word, pointer, text, number = ctypes.c_size_t, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int
    signatures: dict[str, tuple[Any, ...]] = {
        "PL_open_foreign_frame": (word,),
        "PL_discard_foreign_frame": (None, word),
        "PL_new_term_refs": (word, word),
        "PL_put_chars": (number, word, number, word, text),
        "PL_unify": (number, word, word),
        "PL_get_nchars": (number, word, pointer, pointer, number),
        "PL_predicate": (pointer, text, number, text),
        "PL_call_predicate": (number, pointer, number, pointer, word),
        "PL_mark_string_buffers": (None, pointer),
        "PL_release_string_buffers_from_mark": (None, word),
        "PL_register_foreign_in_module": (number, text, text, number, pointer, number),
        "PL_thread_self": (number,),
        "PL_thread_attach_engine": (number, pointer),
        "PL_create_engine": (pointer, pointer),
        "PL_set_engine": (number, pointer, pointer),
        "PL_destroy_engine": (number, pointer),
    }
    functions = {}
    for name, (result, *given) in signatures.items():
        functions[name] = function = core._lib[name]
        function.restype, function.argtypes = result, given
    return SimpleNamespace(
        **functions,
        quietly=core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION,
        as_string=core.PL_STRING | core.REP_UTF8,
        from_string=core.CVT_STRING | core.REP_UTF8,
    )


class _Caller:
    """Calls Prolog in whichever engine the current thread has."""

    def __init__(self) -> None:
        self._c = _library()

    def _run(self, goal: str) -> bool:
        read = self._c.PL_predicate(b"term_string", 2, b"system")
        return self._call(read, goal, as_goal=True) is not None

    def _call(self, predicate: Any, text: str, as_goal: bool = False) -> str | None:
        c = self._c
        frame, buffers = c.PL_open_foreign_frame(), ctypes.c_size_t()
        # Text conversion stacks up buffers that only the caller can free: half a kilobyte a call.
        c.PL_mark_string_buffers(ctypes.byref(buffers))
        try:
            first, data = c.PL_new_term_refs(2), text.encode()
            c.PL_put_chars(first + as_goal, c.as_string, len(data), data)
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


class Connection(_Caller):
    """One Prolog engine, for use by the thread that made it. Any thread may `interrupt`."""

    def __init__(self, answer: Callable[[str], str | None]) -> None:
        """`answer` replies to what Prolog asks in the course of a request, in any thread."""
        super().__init__()
        if self._c.PL_thread_self() == -1:
            self._c.PL_thread_attach_engine(None)
        if not _callbacks:
            self._register(answer)
        files = ",".join(write_canonical(Atom(str(PROLOG_DIRECTORY / name))) for name in _MODULES)
        self._thread = threading.get_ident()
        load = f"load_files([{files}],[if(not_loaded),imports([])])"
        if not self._run(f"{load},pygram_bridge:prepare_engine({STACK_MB.value})"):
            raise PrologError(f"SWI-Prolog could not load pygram's files in {PROLOG_DIRECTORY}")
        self._serve = self._c.PL_predicate(b"serve", 2, b"pygram_bridge")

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

    def interrupt(self) -> None:
        signal.pthread_kill(self._thread, signal.SIGURG)


class BriefEngine(_Caller):
    """An engine for one Python thread's brief requests, once a Connection has started Prolog.

    Its stack is small, so that no single step can take long. No other thread may use it:
    SWI-Prolog aborts when it finds an engine on another C stack.
    """

    def __init__(self) -> None:
        super().__init__()
        self._owner = (os.getpid(), threading.get_ident())
        self._engine = self._c.PL_create_engine(None)
        self._serve = None
        # The thread may have an engine already, if its program uses pyswip too.
        self._own = ctypes.c_void_p()

    def request(self, goal: str) -> str | None:
        """The reply to `goal`, or None if it failed or raised."""
        if not self._engine or self._c.PL_set_engine(self._engine, ctypes.byref(self._own)):
            return None
        try:
            if self._serve is None:
                self._run(f"set_prolog_flag(stack_limit,{min(STACK_MB.value, 2)}000000)")
                self._serve = self._c.PL_predicate(b"serve_briefly", 2, b"pygram_bridge")
            return self._call(self._serve, goal)
        finally:
            self._c.PL_set_engine(self._own, None)

    def __del__(self) -> None:
        """A thread's locals are freed in that thread as it ends."""
        if not sys.is_finalizing() and self._owner == (os.getpid(), threading.get_ident()):
            self._c.PL_destroy_engine(self._engine)
