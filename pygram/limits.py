"""Limits well above real use, so that a wrong file is refused at once. Each has a variable."""

from __future__ import annotations

import os
import sys
from typing import NamedTuple

from pygram.errors import InputError, SentenceError


class Limit(NamedTuple):
    """A limit that the environment `variable` may set, from 1 to `most`."""

    variable: str
    default: int
    most: int = 999_999_999

    @property
    def value(self) -> int:
        given = os.environ.get(self.variable)
        if not given:
            return self.default
        if not (given.isdecimal() and len(given) < 10 and 0 < int(given) <= self.most):
            wanted = f"a whole number from 1 to {self.most:,}"
            raise InputError(f"{self.variable} must be {wanted}, not {given!r}")
        return int(given)

    @property
    def hint(self) -> str:
        return f"to raise the limit, set {self.variable}"


FILE_MB = Limit("PYGRAM_MAX_FILE_MB", 500)
SENTENCE_CHARACTERS = Limit("PYGRAM_MAX_SENTENCE", 20_000_000)
RECORD_CHARACTERS = Limit("PYGRAM_MAX_RECORD", 1_000_000)
NESTING = Limit("PYGRAM_MAX_NESTING", 2_000)
DEPTH = Limit("PYGRAM_MAX_DEPTH", 90, most=1_000)
STACK_MB = Limit("PYGRAM_STACK_MB", 1_000)
ENGINES = Limit("PYGRAM_MAX_ENGINES", 32, most=1_000)
_FRAMES_A_LEVEL = 12


def deepest() -> int:
    """The limit on what is read by recursion. Raising it also gives Python the room to recurse."""
    if (depth := DEPTH.value) > DEPTH.default:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1_000 + _FRAMES_A_LEVEL * depth))
    return depth


def check_size(size: int, name: object) -> None:
    """Raise InputError if the file `name`, of `size` bytes once unzipped, is over the limit."""
    if size > FILE_MB.value * 2**20:
        raise InputError(f"{name} is over the limit of {FILE_MB.value} MB", hint=FILE_MB.hint)


def check_sentence(text: str) -> None:
    """Raise SentenceError if `text` is over the limit, or is not valid Unicode."""
    if len(text) > (most := SENTENCE_CHARACTERS.value):
        cause = f"the sentence is over the limit of {most} characters"
        raise SentenceError(cause, hint=SENTENCE_CHARACTERS.hint)
    if not is_unicode(text):
        raise SentenceError("the sentence is not valid Unicode text")


def is_unicode(text: str) -> bool:
    """Whether `text` can be encoded, which it cannot if it has a lone surrogate."""
    try:
        return text.isascii() or bool(text.encode())
    except UnicodeError:
        return False
