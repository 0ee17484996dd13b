"""Reads an input of any size piece by piece, and never waits while it has a piece to give."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import select
import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from pygram.errors import UNNAMED_INPUT, InputError
from pygram.text.files import detect_encoding, unknown_encoding, unreadable_path
from pygram.text.inputs import is_file, name_of, unreadable

_PIECE_SIZE = 32_768


class Pieces(NamedTuple):
    """An input's text. A byte that is not valid in its encoding comes as a lone surrogate."""

    name: str
    texts: Iterator[str]
    are_bytes: bool = False
    """Whether each character stands for the byte that has its code."""


def pieces_of(given: Any) -> Pieces:
    """The pieces of a text, bytes, a path or an open file. Raises InputError for anything else."""
    if isinstance(given, Pieces):
        return given
    if isinstance(given, str):
        return Pieces(UNNAMED_INPUT, _blocks(io.StringIO(given, newline="")))
    if isinstance(given, bytes | bytearray | memoryview):
        given = io.BytesIO(given)
    if isinstance(given, os.PathLike):
        return Pieces(os.fsdecode(given), _decoded_file(given))
    if not is_file(given):
        kind = type(given).__name__
        raise InputError(f"records come from a str, bytes, a path or an open file, not {kind}")
    try:
        are_bytes = isinstance(given.read(0), bytes)
    except (OSError, ValueError) as error:
        raise unreadable(given, error) from None
    blocks = _blocks(given)
    texts = (block.decode("latin-1") for block in blocks) if are_bytes else blocks
    return Pieces(name_of(given), texts, are_bytes)


def open_binary(path: str | os.PathLike[str]) -> io.BufferedReader:
    try:
        return open(path, "rb")
    except (OSError, ValueError) as error:
        raise unreadable_path(path, error) from None


def _decoded_file(path: os.PathLike[str]) -> Iterator[str]:
    with open_binary(path) as file:
        yield from decoded(file, os.fsdecode(path), None)


def decoded(file: Any, name: str, encoding: str | None) -> Iterator[str]:
    """The text of a buffered binary file, which may be gzipped. Its start tells its encoding."""
    if file.peek(2).startswith(b"\x1f\x8b"):
        file = gzip.GzipFile(name, fileobj=file)
    decoder = None
    for block in _blocks(file):
        is_first = decoder is None
        decoder = decoder or _decoder(encoding or _encoding_of(block, name))
        try:
            text = decoder.decode(block)
        except UnicodeError as error:
            raise unreadable(file, error) from None
        yield text.removeprefix("\ufeff") if is_first else text
    if decoder and decoder.getstate()[0]:
        yield "\udcff"  # The file ends inside a character.


def _encoding_of(block: bytes, name: str) -> str:
    """The encoding of a file that begins with `block`.

    Where that is unclear it is UTF-8: a few bad bytes do not make a file any less so.
    """
    try:
        return detect_encoding(block[: block.rfind(b"\n") + 1] or block, name, False)
    except InputError:
        return "utf-8"


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    try:
        return codecs.getincrementaldecoder(encoding)("surrogateescape")
    except LookupError:
        raise unknown_encoding(encoding) from None


def _blocks(file: Any) -> Iterator[Any]:
    """The blocks of an open file, each as soon as it can be read."""
    try:
        if hasattr(file, "read1") and not isinstance(file, io.TextIOBase):
            read = file.read1
        elif _may_wait(file):
            read = lambda size: _available_lines(file, size)  # noqa: E731
        else:
            read = file.read
        while block := read(_PIECE_SIZE):
            yield block
    except (OSError, ValueError, EOFError, zlib.error) as error:
        raise unreadable(file, error) from None


def _may_wait(file: Any) -> bool:
    """Whether `read` would wait for a whole piece, as it does on a pipe in text mode."""
    return isinstance(file, io.TextIOWrapper) and not file.seekable()


def _available_lines(file: IO[str], size: int) -> str:
    """One line, and as many more as can be read without waiting, up to `size` characters."""
    lines = [file.readline(size)]
    while lines[-1] and (size := size - len(lines[-1])) > 0 and _is_ready(file):
        lines.append(file.readline(size))
    return "".join(lines)


def _is_ready(file: IO[str]) -> bool:
    try:
        return bool(select.select([file], [], [], 0)[0])
    except (OSError, ValueError):  # Windows can ask this only of a socket.
        return False
