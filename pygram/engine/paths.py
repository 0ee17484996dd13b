"""Converts between the system's file names and SWI-Prolog's, which differ on Windows."""

from __future__ import annotations

import os
from collections.abc import Iterable

from pygram.terms import Atom


def prolog_path(path: str | os.PathLike[str]) -> Atom:
    """`path` as SWI-Prolog writes it: with forward slashes, and a drive letter in lower case."""
    name = os.fspath(path).replace(os.path.sep, "/")
    if os.path.splitdrive(name)[0].endswith(":"):
        name = name[0].lower() + name[1:]
    # Under LC_ALL=C, Python leaves the bytes of a path undecoded, and Prolog does not.
    return Atom(name.encode(errors="surrogateescape").decode(errors="replace"))


def system_path(file: Atom, known: Iterable[str]) -> str:
    """The path for what SWI-Prolog calls `file`, spelled as in `known` if it is among them."""
    wanted = os.path.normcase(file.name)
    for path in known:
        if os.path.normcase(prolog_path(path).name) == wanted:
            return path
    return os.fsdecode(file.name.encode()).replace("/", os.path.sep)
