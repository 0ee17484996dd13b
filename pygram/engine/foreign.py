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
from functools import cached_property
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
    "topdown",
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


class _Caller:
    """Calls Prolog in whichever engine the current thread has."""

    def __init__(self) -> None:
        self._core = core = _import_pyswip()
        self._get_text = core._lib["PL_get_nchars"]
        self._get_text.argtypes = [core.term_t, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_uint]
        self._mark_buffers = core._lib["PL_mark_string_buffers"]
        self._release_buffers = core._lib["PL_release_string_buffers_from_mark"]

    @cached_property
    def _serve(self) -> Any:
        return self._core.PL_predicate("serve", 2, "pygram_bridge")

    @cached_property
    def _serve_briefly(self) -> Any:
        return self._core.PL_predicate("serve_briefly", 2, "pygram_bridge")

    def _run(self, goal: str) -> bool:
        read = self._core.PL_predicate("term_string", 2, "system")
        return self._call(read, goal, as_goal=True) is not None

    def _call(self, predicate: Any, text: str, as_goal: bool = False) -> str | None:
        core = self._core
        flags = core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION
        frame, buffers = core.PL_open_foreign_frame(), ctypes.c_size_t()
        # Text conversion stacks up buffers that only the caller can free: half a kilobyte a call.
        self._mark_buffers(ctypes.byref(buffers))
        try:
            first = core.PL_new_term_refs(2)
            data = text.encode()
            core.PL_put_chars(first + as_goal, core.PL_STRING | core.REP_UTF8, len(data), data)
            if not core.PL_call_predicate(None, flags, predicate, first):
                return None
            if as_goal:
                call = core.PL_predicate("call", 1, "system")
                return "" if core.PL_call_predicate(None, flags, call, first) else None
            return self._text_of(first + 1)
        finally:
            self._release_buffers(buffers)
            core.PL_discard_foreign_frame(frame)

    def _text_of(self, term: int) -> str | None:
        size, address = ctypes.c_size_t(), ctypes.c_void_p()
        wanted = self._core.CVT_STRING | self._core.REP_UTF8
        if not self._get_text(term, ctypes.byref(size), ctypes.byref(address), wanted):
            return None
        return ctypes.string_at(address, size.value).decode(errors="replace")


class Connection(_Caller):
    """One Prolog engine, for use by the thread that made it. Any thread may `interrupt`."""

    def __init__(self, answer: Callable[[str], str | None]) -> None:
        """`answer` replies to what Prolog asks in the course of a request, in any thread."""
        super().__init__()
        if self._core.PL_thread_self() == -1:
            self._core.PL_thread_attach_engine(None)
        if not _callbacks:
            self._register(answer)
        files = ",".join(write_canonical(Atom(str(PROLOG_DIRECTORY / name))) for name in _MODULES)
        self._thread = threading.get_ident()
        load = f"load_files([{files}],[if(not_loaded),imports([])])"
        if not self._run(f"{load},pygram_bridge:prepare_engine({STACK_MB.value})"):
            raise PrologError(f"SWI-Prolog could not load pygram's files in {PROLOG_DIRECTORY}")

    def _register(self, answer: Callable[[str], str | None]) -> None:
        core = self._core

        def python(question: int, reply: int) -> bool:
            if (text := answer(self._text_of(question) or "")) is None:
                return False
            data, term = text.encode(), core.PL_new_term_ref()
            core.PL_put_chars(term, core.PL_STRING | core.REP_UTF8, len(data), data)
            return bool(core.PL_unify(term, reply))

        _callbacks.append(ctypes.CFUNCTYPE(ctypes.c_size_t, core.term_t, core.term_t)(python))
        core._lib["PL_register_foreign_in_module"](b"pygram_bridge", b"python", 2, _callbacks[0], 0)

    def request(self, goal: str, is_brief: bool = False) -> str | None:
        """The reply to `goal`, or None if it was interrupted or, being brief, gave up."""
        return self._call(self._serve_briefly if is_brief else self._serve, goal)

    def interrupt(self) -> None:
        signal.pthread_kill(self._thread, signal.SIGURG)


class MainThreadEngine(_Caller):
    """An engine for brief requests from Python's main thread, once a Connection has started Prolog.

    Its stack is small, so that no single step can take long. No other thread may use it:
    SWI-Prolog aborts when it finds an engine on another C stack.
    """

    def __init__(self) -> None:
        super().__init__()
        create, self._set = (self._core._lib[f"PL_{verb}_engine"] for verb in ("create", "set"))
        create.restype, self._set.argtypes = ctypes.c_void_p, [ctypes.c_void_p, ctypes.c_void_p]
        self._engine = create(None)
        self._is_prepared = False

    def request(self, goal: str) -> str | None:
        """The reply to `goal`, or None if it did not come at once."""
        own = ctypes.c_void_p()  # The thread may have an engine, if its program uses pyswip too.
        try:
            if not self._engine or self._set(self._engine, ctypes.byref(own)):
                return None
            if not self._is_prepared:
                self._is_prepared = self._run(
                    f"set_prolog_flag(stack_limit,{min(STACK_MB.value, 2)}000000)"
                )
            return self._call(self._serve_briefly, goal)
        finally:
            self._set(own, None)
