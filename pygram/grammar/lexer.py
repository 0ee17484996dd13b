"""The rules that a grammar declares for the `code` tokenizer."""

from __future__ import annotations

import re
from typing import NamedTuple

from pygram.terms import Atom, String, make, write_term


class LexerRule(NamedTuple):
    """A `token(Name, Pattern)` declaration or, with no name, an `ignore(Pattern)`."""

    name: str | None
    pattern: re.Pattern[str]

    @property
    def declaration(self) -> str:
        """The comment that declares this rule."""
        pattern = String(self.pattern.pattern)
        if self.name is None:
            term = make("ignore", pattern)
        else:
            term = make("token", Atom(self.name), pattern)
        return f"% pygram: {write_term(term, spaced=True)}"
