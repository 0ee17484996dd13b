"""Tells the user that a file's encoding was guessed."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pygram.errors import InputWarning

_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f](?:[^\x00-\x7f]|[A-Za-z]){0,20}")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_CHARACTERS_SEARCHED = 2_000
_collected: ContextVar[dict[str, str] | None] = ContextVar("collected", default=None)


def report_guess(name: str, encoding: str, text: str) -> None:
    """Say that the file `name` was read as `text`, with a word by which to judge the guess."""
    first = _BEYOND_ASCII.search(text)
    start = max(0, first.start() - 20) if first else 0
    words = _WORD.finditer(text, start, start + _CHARACTERS_SEARCHED)
    word = max(words, key=lambda word: len(_BEYOND_ASCII.findall(word[0])), default=None)
    place, example = name, ""
    if word:
        line = text.count("\n", 0, word.start()) + 1
        place, example = f"{name}:{line}", f", which gives {word[0]!r}"
    note = (
        f"{place}: not UTF-8, so read as {encoding}{example}; if that is wrong, "
        "name the encoding with --encoding (encoding= in Python), or save the file as UTF-8"
    )
    if (notes := _collected.get()) is None:
        warnings.warn(note, InputWarning, stacklevel=2)
    else:
        notes.setdefault(os.path.abspath(name), note)  # A loaded file may be read twice.


@contextmanager
def collected_guesses() -> Iterator[dict[str, str]]:
    """Gather the notes, by path, for the caller to show. Nested blocks share one collection.

    If the block raises, the notes are issued as warnings, since a wrong guess may be the cause.
    """
    if (notes := _collected.get()) is not None:
        yield notes
        return
    token = _collected.set(notes := {})
    try:
        yield notes
    except Exception:
        for note in notes.values():
            warnings.warn(note, InputWarning, stacklevel=3)
        raise
    finally:
        _collected.reset(token)
