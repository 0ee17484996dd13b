"""Finds and starts SWI-Prolog, and leaves the rest of the process as it was."""

from __future__ import annotations

import atexit
import ctypes
import importlib.util
import locale
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pygram.engine.home import check_home
from pygram.errors import PrologMissingError
from pygram.threads import fork_safe_lock

_INSTALL_HINT = (
    "install it with `sudo apt-get install swi-prolog-nox` (Debian, Ubuntu) or "
    "`brew install swi-prolog` (macOS); if it is installed, check PATH, or set both "
    "LIBSWIPL_PATH and SWI_HOME_DIR"
)
_PYSWIP_HINT = "install a version that it knows: pip install --force-reinstall pyswip==0.3.3"
_WORD, _POINTER, _TEXT, _INT = ctypes.c_size_t, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "PL_is_initialised": (ctypes.c_bool, _POINTER, _POINTER),
    "PL_initialise": (ctypes.c_bool, _INT, _POINTER),
    "PL_open_foreign_frame": (_WORD,),
    "PL_discard_foreign_frame": (None, _WORD),
    "PL_new_term_refs": (_WORD, _WORD),
    "PL_put_chars": (ctypes.c_bool, _WORD, _INT, _WORD, _TEXT),
    "PL_unify": (ctypes.c_bool, _WORD, _WORD),
    "PL_get_nchars": (ctypes.c_bool, _WORD, _POINTER, _POINTER, _INT),
    "PL_predicate": (_POINTER, _TEXT, _INT, _TEXT),
    "PL_call_predicate": (ctypes.c_bool, _POINTER, _INT, _POINTER, _WORD),
    "PL_mark_string_buffers": (None, _POINTER),
    "PL_release_string_buffers_from_mark": (None, _WORD),
    "PL_register_foreign_in_module": (_INT, _TEXT, _TEXT, _INT, _POINTER, _INT),
    "PL_thread_self": (_INT,),
    "PL_thread_attach_engine": (_INT, _POINTER),
    "PL_thread_destroy_engine": (_INT,),
    "PL_create_engine": (_POINTER, _POINTER),
    "PL_set_engine": (_INT, _POINTER, _POINTER),
    "PL_destroy_engine": (_INT, _POINTER),
}
"""The result type and then the argument types of each C function that is called."""
_CHARACTER_TYPES = 0b11
"""A mask that covers LC_CTYPE_MASK, which is 1 on Linux and 2 on macOS."""
_kept: list[Any] = []
"""The objects that C holds pointers to, which must never be freed."""
_starting = fork_safe_lock()


@cache
def _locale_switch() -> tuple[Callable[[int | None], int | None], int | None]:
    """The C library's `uselocale` and a UTF-8 locale, where there are such things."""
    with suppress(OSError, AttributeError, TypeError):
        c = ctypes.PyDLL(None)  # type: ignore[arg-type, unused-ignore]
        c.newlocale.restype, c.newlocale.argtypes = _POINTER, [_INT, _TEXT, _POINTER]
        c.uselocale.restype, c.uselocale.argtypes = _POINTER, [_POINTER]
        made = (c.newlocale(_CHARACTER_TYPES, n, None) for n in (b"C.UTF-8", b"en_US.UTF-8"))
        return c.uselocale, next(filter(None, made), None)
    return lambda _: None, None


def use_locale(previous: int | None = None) -> int | None:
    """Give this thread alone a UTF-8 locale, or `previous` back; the result is the one it had.

    In the C locale, Hangul would not be letters.
    """
    switch, utf8 = _locale_switch()
    return switch(previous or utf8)


def _pyswip_error(fault: object) -> PrologMissingError:
    cause = f"pygram reaches SWI-Prolog through pyswip, which is not as pygram expects: {fault}"
    return PrologMissingError(cause, hint=_PYSWIP_HINT)


def _pyswip_core() -> Any:
    """pyswip's bindings alone. Importing the package would start Prolog with its own options."""
    if "pyswip.core" in sys.modules:
        return sys.modules["pyswip.core"]
    if not (package := importlib.util.find_spec("pyswip")):
        raise _pyswip_error("it is not installed")
    spec = PathFinder.find_spec("pyswip.core", package.submodule_search_locations or [])
    if not (spec and spec.loader):
        raise _pyswip_error("it has no core.py")
    core = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(core)
    except Exception as error:
        if not _means_no_prolog(error):
            raise
        cause = f"parsing with this grammar needs SWI-Prolog, which was not found ({error})"
        raise PrologMissingError(cause, hint=_INSTALL_HINT) from None
    sys.modules["pyswip.core"] = core
    return core


def _means_no_prolog(error: Exception) -> bool:
    """Whether `error` is one of pyswip's ways to say that Prolog is missing or too old."""
    return isinstance(error, OSError) or str(error).lower().startswith(
        ("swi-prolog", "could not locate")
    )


def _initialise(c: SimpleNamespace, home: str | None) -> None:
    options = ["./", "-q", "--nosignals", "-f", "none", *([f"--home={home}"] if home else [])]
    # janus would add this path itself, but only whoever starts Prolog can give options.
    janus = importlib.util.find_spec("janus_swi")
    if janus and janus.origin:
        options += ["-p", f"library={Path(janus.origin).parent}"]
    _kept.append((_TEXT * (len(options) + 1))(*(option.encode() for option in options)))
    hosts, threads = locale.setlocale(locale.LC_ALL), use_locale()
    try:
        if not c.PL_initialise(len(options), _kept[-1]):
            raise PrologMissingError(f"SWI-Prolog did not start from {home}", hint=_INSTALL_HINT)
    finally:
        use_locale(threads)
        locale.setlocale(locale.LC_ALL, hosts)


def _attach_host_engines(c: SimpleNamespace) -> None:
    """Give this thread and the main one engines, as the user's own pyswip or janus assumes."""

    def attach(_: object = None) -> int:
        if c.PL_thread_self() == -1:
            c.PL_thread_attach_engine(None)
        return 0

    attach()
    if threading.current_thread() is not threading.main_thread():
        _kept.append(ctypes.PYFUNCTYPE(_INT, _POINTER)(attach))
        ctypes.pythonapi.Py_AddPendingCall(_kept[-1], None)


def _start() -> SimpleNamespace:
    core, c = _pyswip_core(), SimpleNamespace()
    atexit.unregister(core.cleanupProlog)  # It can crash while an engine is alive.
    for name, (result, *given) in _SIGNATURES.items():
        setattr(c, name, function := core._lib[name])
        function.restype, function.argtypes = result, given
    if not c.PL_is_initialised(None, None):
        check_home(core.SWI_HOME_DIR, core.PL_version(core.PL_VERSION_VM))
        _initialise(c, core.SWI_HOME_DIR)
    _attach_host_engines(c)
    import pyswip  # Only now that this thread has an engine.

    vars(pyswip).setdefault("core", core)
    c.quietly = core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION
    c.as_atom, c.as_string = core.PL_ATOM | core.REP_UTF8, core.PL_STRING | core.REP_UTF8
    c.from_string = core.CVT_STRING | core.REP_UTF8
    return c


@cache
def library() -> SimpleNamespace:
    """The C functions that we call. pyswip's own wrappers check each argument, which is slow."""
    with _starting:
        # pyswip replaces sys.exit, and fails on a command line that is not valid Unicode.
        original = sys.exit, sys.argv
        sys.argv = ["pygram"]
        try:
            return _start()
        except PrologMissingError:
            raise
        except Exception as error:  # We use names that pyswip does not promise to keep.
            raise _pyswip_error(f"{type(error).__name__}: {error}") from error
        finally:
            sys.exit, sys.argv = original
