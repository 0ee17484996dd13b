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

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECLARED_LATIN_1 = re.compile(rb"^:-\s*encoding\(\s*iso_latin_1\s*\)", re.MULTILINE)
_ASCII_TO_SPACE = b" " * 128 + bytes(range(128, 256))
_ENCODING_HINT = "name the encoding with --encoding (encoding= in Python), or save it as UTF-8"


def normalize(text: str) -> str:
    """`text` with composed letters (NFC), plain newlines and no byte-order mark."""
    text = text.removeprefix("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _decodes(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _line_of(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _detect(data: bytes, name: str) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data:
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) * 8 < len(data) // 2 or min(even, odd) * 4 > max(even, odd):
            raise InputError(f"{name} is not a text file", hint=_ENCODING_HINT)
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"iso_latin_1" in data and _DECLARED_LATIN_1.search(data):
        return "latin-1"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if encoding := _legacy_encoding(data):
            return encoding
        cause = f"{name}:{_line_of(data, error.start)}: not UTF-8, and the encoding is not clear"
        raise InputError(cause, hint=_ENCODING_HINT) from None
    return "utf-8"


def _legacy_encoding(data: bytes) -> str:
    """Korean has its high bytes in pairs; western text has them mostly alone."""
    runs = data.translate(_ASCII_TO_SPACE).split()
    if any(len(run) > 1 and _decodes(run, "utf-8") for run in runs) and (
        sum(len(run) for run in runs if _decodes(run, "utf-8")) * 2 > sum(map(len, runs))
    ):
        return ""  # Damaged UTF-8.
    is_paired = sum(len(run) for run in runs if len(run) % 2 == 0) * 2 > sum(map(len, runs))
    if is_paired and (korean := _decodes(data, "cp949")):
        wide = [char for char in korean if not char.isascii()]
        if sum("가" <= char <= "힣" for char in wide) * 2 > len(wide):
            return "cp949"
    if max(map(len, runs)) <= 3:
        return "cp1252" if _decodes(b"".join(runs), "cp1252") else "latin-1"
    return ""


def _within_limit(file: io.BufferedIOBase, name: str) -> bytes:
    blocks: list[bytes] = []
    while block := file.read(2**20):
        check_size(2**20 * len(blocks) + 1, name)
        blocks.append(block)
    return b"".join(blocks)


def decode(data: bytes, name: str, encoding: str | None = None) -> Source:
    """The normalized text of `data`, which messages will call `name`."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}") from None
    encoding = encoding or _detect(data, name)
    try:
        return Source(name, normalize(data.decode(encoding)))
    except LookupError:
        hint = "try utf-8, utf-16, cp949 or latin-1"
        raise InputError(f"unknown encoding {encoding!r}", hint=hint) from None
    except UnicodeError as error:
        line = _line_of(data, getattr(error, "start", 0))
        raise InputError(f"{name}:{line}: not valid {encoding}", hint=_ENCODING_HINT) from None


def read_source(path: str | os.PathLike[str], encoding: str | None = None) -> Source:
    try:
        with open(path, "rb") as file:
            data = _within_limit(file, os.fspath(path))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    return decode(data, os.fspath(path), encoding)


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
