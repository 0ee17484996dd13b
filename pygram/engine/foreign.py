"""Starts SWI-Prolog and calls it through pyswip's bindings to the C interface."""

from __future__ import annotations

import atexit
import ctypes
import locale
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from pygram.errors import PrologError, PrologMissingError
from pygram.limits import STACK_MB
from pygram.resources import PROLOG_DIRECTORY
from pygram.terms import Atom, write_canonical

_INSTALL_HINT = (
    "install it with `sudo apt-get install swi-prolog-nox` (Debian, Ubuntu) or "
    "`brew install swi-prolog` (macOS); if it is installed, check PATH and LIBSWIPL_PATH"
)
_MODULES = ("bridge", "topdown", "bup", "chart", "atn", "workbench", "generate")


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


class Connection:
    """One Prolog engine, for use by the thread that made it. Any thread may `interrupt`."""

    def __init__(self) -> None:
        self._core = core = _import_pyswip()
        self._get_text = core._lib["PL_get_nchars"]
        self._get_text.argtypes = [core.term_t, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_uint]
        self._mark_buffers = core._lib["PL_mark_string_buffers"]
        self._release_buffers = core._lib["PL_release_string_buffers_from_mark"]
        if core.PL_thread_self() == -1:
            core.PL_thread_attach_engine(None)
        files = ",".join(write_canonical(Atom(str(PROLOG_DIRECTORY / name))) for name in _MODULES)
        self._thread = threading.get_ident()
        goal = f"load_files([{files}],[if(not_loaded),imports([])])"
        goal += f",pygram_bridge:prepare_engine({STACK_MB.value})"
        if self._call(core.PL_predicate("term_string", 2, "system"), goal, as_goal=True) is None:
            raise PrologError(f"SWI-Prolog could not load pygram's files in {PROLOG_DIRECTORY}")
        self._serve = core.PL_predicate("serve", 2, "pygram_bridge")

    def request(self, goal: str) -> str | None:
        """The reply to `goal`, or None if it was interrupted."""
        return self._call(self._serve, goal)

    def interrupt(self) -> None:
        signal.pthread_kill(self._thread, signal.SIGURG)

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
            size, address = ctypes.c_size_t(), ctypes.c_void_p()
            wanted = core.CVT_STRING | core.REP_UTF8
            if not self._get_text(first + 1, ctypes.byref(size), ctypes.byref(address), wanted):
                return None
            return ctypes.string_at(address, size.value).decode(errors="replace")
        finally:
            self._release_buffers(buffers)
            core.PL_discard_foreign_frame(frame)
