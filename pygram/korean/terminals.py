"""What a grammar asks of morphemes, as far as its text shows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from pygram.caching import cached_property

Pattern: TypeAlias = tuple[str | None, str | None, str | None]
"""The form, tag and name of a terminal `m(Form, Tag, Name)`, with None for a variable."""


@dataclass(frozen=True)
class Terminals:
    """A grammar's terminals, as they bear on tokens `m(Form, Tag, Name)`."""

    patterns: frozenset[Pattern] = frozenset()
    constants: frozenset[str] = frozenset()
    """Every atom that a variable of a pattern might be compared with."""
    plain_words: frozenset[str] = frozenset()
    """The atoms that may be terminals themselves, as in `[주세요]`."""
    takes_numbers: bool = False
    """Whether a number may be a terminal itself."""
    may_take_any_token: bool = False
    """Whether it also reads tokens in ways that the patterns do not show."""
    wants_first_names: bool = False
    """True of a ranked grammar of the whole language, for which more names are only more doubt."""

    def take(self, form: str, tag: str, name: str) -> bool:
        """Whether some pattern matches the token."""
        return self.spell(form, tag, name) or self._match(None, tag, name)

    def spell(self, form: str, tag: str, name: str) -> bool:
        """Whether some pattern with this very form matches the token."""
        return self._match(form, tag, name)

    def _match(self, form: str | None, tag: str, name: str) -> bool:
        wanted = [(form, tag, name), (form, None, name), (form, tag, None), (form, None, None)]
        return not self.patterns.isdisjoint(wanted)

    def know(self, form: str, tag: str, name: str) -> bool:
        """Whether the grammar has this word, in a pattern or in a list that an open one may use."""
        return self.spell(form, tag, name) or (form in self.listed and self._match(None, tag, name))

    @cached_property
    def listed(self) -> frozenset[str]:
        """The constants that stand in no pattern, such as the words of a lexicon of facts."""
        return self.constants.difference(*self.patterns)

    @cached_property
    def spellings(self) -> dict[str, list[str]]:
        """The grammar's atoms, by how they are written without spaces."""
        found: dict[str, list[str]] = {}
        for word in sorted(self.constants | self.plain_words):
            found.setdefault(word.replace(" ", ""), []).append(word)
        return found

    @cached_property
    def beginnings(self) -> frozenset[str]:
        """Every prefix of the `spellings`, the empty one included."""
        return frozenset(word[:end] for word in self.spellings for end in range(len(word) + 1))
