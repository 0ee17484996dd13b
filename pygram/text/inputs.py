"""Reads what a caller gives as one whole input: a text, bytes, a path or an open file."""

from __future__ import annotations

import os
from typing import IO, Any, TypeAlias

from pygram.errors import UNNAMED_INPUT, InputError, Source
from pygram.limits import SENTENCE_CHARACTERS
from pygram.text.files import read_bytes, text_of

WholeInput: TypeAlias = str | bytes | bytearray | os.PathLike[str] | IO[str] | IO[bytes]


class ByteSource(Source):
    """Bytes, each held as the character that has its code."""


def name_of(file: object) -> str:
    name = getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else UNNAMED_INPUT


def is_file(given: object) -> bool:
    return callable(getattr(given, "read", None))


def unreadable(file: object, error: Exception) -> InputError:
    """The error that tells the user why an open file could not be read."""
    hint = "open it with the right encoding" if isinstance(error, UnicodeError) else ""
    return InputError(f"cannot read {name_of(file)}: {error}", hint=hint)


def whole_input(given: Any) -> Source | None:
    """`given` as it was typed, with the name of its file; None if it is no kind of text.

    Raises InputError if a file cannot be read.
    """
    name = UNNAMED_INPUT
    if type(given) is str:
        return Source(name, given)
    if isinstance(given, os.PathLike):
        name = os.fsdecode(given)
        given = text_of(read_bytes(given), name)
    elif is_file(given):
        name, given = name_of(given), _contents(given)
    if isinstance(given, str):
        return Source(name, given)
    if isinstance(given, bytes | bytearray | memoryview):
        return ByteSource(name, str(given, "latin-1"))
    return given if isinstance(given, Source) else None


def _contents(file: IO[Any]) -> Any:
    """All of a file or, if it is over the limit or endless, enough to show that."""
    blocks, room = [], SENTENCE_CHARACTERS.value + 1
    try:
        while room > 0 and (block := file.read(min(room, 2**20))):
            blocks.append(block)
            room -= len(block)
    except (OSError, ValueError) as error:
        raise unreadable(file, error) from None
    return blocks[0][:0].join(blocks) if blocks else ""
