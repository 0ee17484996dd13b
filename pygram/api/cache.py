"""Keeps large grammars ready-analysed between runs. Whatever goes wrong here only costs time.

An entry is a pickle, so it is read only from a folder that no other user can write to.
"""

from __future__ import annotations

import hashlib
import io
import os
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from pygram.errors import Position, Source
from pygram.grammar.model import Rule
from pygram.grammar.productions import Call, Production, Word
from pygram.terms import Atom, Compound
from pygram.text.files import write_atomically
from pygram.timing import without_collector

_ENTRIES_KEPT = 12
_FIELDS: dict[type, tuple[str, ...]] = {
    Atom: ("name", "offset"),
    Compound: ("name", "args", "offset"),
    **{kind: kind.__match_args__ for kind in (Position, Rule, Production, Call, Word)},
}


@cache
def _version() -> str:
    """The package's files and their dates, so that an edited checkout counts as a new version."""
    files, folders = [], [str(Path(__file__).parent.parent)]
    for folder in folders:
        for entry in os.scandir(folder):
            if entry.name.endswith(".py"):
                files.append((entry.name, entry.stat().st_mtime_ns, entry.stat().st_size))
            elif entry.is_dir() and entry.name != "__pycache__":
                folders.append(entry.path)
    return repr([sys.version, sorted(files)])


def _is_private(folder: Path) -> bool:
    if not hasattr(os, "getuid"):  # Windows keeps a user's own folders private.
        return folder.resolve().is_relative_to(Path.home().resolve())
    return folder.stat().st_uid == os.getuid() and not folder.stat().st_mode & 0o022


def entry_for(sources: list[Source], syntax: str) -> Path | None:
    """Where this grammar's entry belongs, if there is a folder for it."""
    with suppress(OSError, RuntimeError):
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pygram")
        if chosen := os.environ.get("PYGRAM_CACHE", str(usual)):
            (folder := Path(chosen)).mkdir(0o700, parents=True, exist_ok=True)
            if _is_private(folder):
                parts = [_version(), syntax, *(part for s in sources for part in (s.name, s.text))]
                digest = hashlib.sha256("\0".join(parts).encode(errors="surrogatepass"))
                return folder / f"{digest.hexdigest()}.grammar"
    return None


class _UnreadRule(Rule):
    """A rule whose fields are read from the entry when one is first asked for.

    Rules are half of an entry, and a chart parses without looking at them.
    """

    __slots__ = ("fill",)
    fill: Callable[[], None]

    def __getattr__(self, name: str) -> Any:
        if name in _FIELDS[Rule]:  # Python comes here only for a field that is still empty.
            self.fill()
        return object.__getattribute__(self, name)


def _fill(rules: list[_UnreadRule], stored: bytes) -> None:
    with without_collector():
        for rule, fields in zip(rules, pickle.loads(stored), strict=True):
            Rule.__init__(rule, *fields)


def read(entry: Path) -> Any:
    """What was stored, or None."""
    with suppress(Exception):
        data = memoryview(entry.read_bytes())
        if zlib.crc32(data[4:]) == int.from_bytes(data[:4]):
            value, unread, stored = pickle.loads(data[4:])
            fill = partial(_fill, unread, stored)
            for rule in unread:
                rule.fill = fill
            return value
    return None


def _pickled(value: object, reducers: dict[type, Any]) -> bytes:
    content = io.BytesIO()
    pickler = pickle.Pickler(content, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = reducers
    pickler.dump(value)
    return content.getvalue()


def write(entry: Path, value: object, deferred: list[Rule]) -> None:
    """`deferred` is none of the rules in `value` or, if they have no variables, all of them."""
    # Quicker than the default, and unlike a term's own pickle it keeps source offsets.
    reducers: dict[type, Any] = {
        kind: lambda item, get=attrgetter(*names): (type(item), get(item))
        for kind, names in _FIELDS.items()
    }
    with suppress(Exception):
        stored = _pickled(list(map(attrgetter(*_FIELDS[Rule]), deferred)), reducers)
        if deferred:
            empty = (object.__new__, (_UnreadRule,))
            reducers[Rule] = lambda rule: empty
        data = _pickled((value, deferred, stored), reducers)
        write_atomically(entry, zlib.crc32(data).to_bytes(4) + data)
        entries = sorted(entry.parent.glob("?" * 64 + ".grammar"), key=os.path.getmtime)
        for old in entries[:-_ENTRIES_KEPT]:
            old.unlink()
