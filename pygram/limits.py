"""Limits well above real use, so that a wrong file is refused at once. Each has a variable."""

from __future__ import annotations

import os
from typing import NamedTuple

from pygram.errors import InputError


class Limit(NamedTuple):
    variable: str
    default: int

    @property
    def value(self) -> int:
        given = os.environ.get(self.variable)
        if not given:
            return self.default
        if not (given.isdecimal() and len(given) < 10 and int(given)):
            raise InputError(f"{self.variable} must be a positive whole number, not {given!r}")
        return int(given)

    @property
    def hint(self) -> str:
        return f"to raise the limit, set {self.variable}"


FILE_MB = Limit("PYGRAM_MAX_FILE_MB", 500)
SENTENCE_CHARACTERS = Limit("PYGRAM_MAX_SENTENCE", 1_000_000)
NESTING = Limit("PYGRAM_MAX_NESTING", 2_000)
STACK_MB = Limit("PYGRAM_STACK_MB", 1_000)
