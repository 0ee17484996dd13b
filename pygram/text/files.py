"""Reads text files however they were saved, and writes them without risk of loss."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import shutil
import unicodedata
import zlib
from pathlib import Path

from pygram.errors import InputError, Source
from pygram.limits import check_size
from pygram.text.code_pages import legacy_encoding
from pygram.text.guesses import report_guess

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECLARED_LATIN_1 = re.compile(rb"^:-\s*encoding\(\s*iso_latin_1\s*\)", re.MULTILINE)
_ENCODING_HINT = (
    "save it as UTF-8, or name the encoding with --encoding (encoding= in Python), "
    "such as cp949, gbk, big5, shift_jis or cp1251"
)


def normalize(text: str) -> str:
    """`text` with composed letters (NFC), plain newlines and no byte-order mark."""
    text = text.removeprefix("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _line_of(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def detect_encoding(data: bytes, name: str, is_korean: bool) -> str:
    """The encoding of `data`. If that is a guess, the user is told."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data:
        # In UTF-16 an ASCII character has a zero byte, and always on the same side.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) * 8 < len(data) // 2 or min(even, odd) * 4 > max(even, odd):
            raise InputError(f"{name} is not a text file", hint=_ENCODING_HINT)
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"iso_latin_1" in data and _DECLARED_LATIN_1.search(data):
        return "latin-1"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if legacy := legacy_encoding(data, is_korean):
            report_guess(name, legacy, data.decode(legacy))
            return legacy
        cause = f"{name}:{_line_of(data, error.start)}: not UTF-8, and the encoding is not clear"
        raise InputError(cause, hint=_ENCODING_HINT) from None
    return "utf-8"


def _read_within_limit(file: io.BufferedIOBase, name: str) -> bytes:
    blocks: list[bytes] = []
    while block := file.read(2**20):
        check_size(2**20 * len(blocks) + 1, name)
        blocks.append(block)
    return b"".join(blocks)


def decode(data: bytes, name: str, encoding: str | None = None, is_korean: bool = False) -> Source:
    """The normalized text of `data`, which messages will call `name`."""
    return Source(name, normalize(text_of(data, name, encoding, is_korean)))


def text_of(data: bytes, name: str, encoding: str | None = None, is_korean: bool = False) -> str:
    """The text of `data` as it was typed, less any byte-order mark."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}") from None
    encoding = encoding or detect_encoding(data, name, is_korean)
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise unknown_encoding(encoding) from None
    except UnicodeError as error:
        line = _line_of(data, getattr(error, "start", 0))
        raise InputError(f"{name}:{line}: not valid {encoding}", hint=_ENCODING_HINT) from None


def unknown_encoding(encoding: str) -> InputError:
    return InputError(f"unknown encoding {encoding!r}", hint="try utf-8, utf-16, cp949 or latin-1")


def unreadable_path(path: str | os.PathLike[str], error: Exception) -> InputError:
    return InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file. Raises InputError if it is unreadable or over the size limit."""
    try:
        with open(path, "rb") as file:
            return _read_within_limit(file, os.fspath(path))
    except (OSError, ValueError) as error:
        raise unreadable_path(path, error) from None


def read_source(
    path: str | os.PathLike[str], encoding: str | None = None, *, is_korean: bool = False
) -> Source:
    """The normalized text of a file. Its encoding is detected unless one is given."""
    return decode(read_bytes(path), os.fspath(path), encoding, is_korean)


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".pygram-{os.urandom(6).hex()}.tmp"
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A device or a pipe cannot be replaced.
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
