"""Recognises the arrows, quotes and dashes that a word processor puts in place of plain ones."""

from __future__ import annotations

import re
from typing import NamedTuple


class Notation(NamedTuple):
    """What a hint must know of a grammar format."""

    arrow: str
    """The arrow of a rule, if the format has one."""
    quotes: str
    free_text: str
    """A pattern for quoted text and comments, where any character is in order."""


PROLOG = Notation("-->", "' or \"", r"""'[^']*'|"[^"]*"|%.*|/\*.*?\*/""")
NLTK = Notation("->", "' or \"", r"""'[^']*'|"[^"]*"|#.*""")
LISP = Notation("", 'as in "John" for a word and \'NP for a constant', r'"[^"]*"|;.*')

NAMED_FEATURES = (
    "for named features, which may be left out, load library(features) and declare them, as in "
    "`:- features(agr, [case, num]).`; then write agr{case: nom} (see docs/features.md)"
)

STRAIGHT_QUOTES = "use straight quotes"
# Word turns a typed --> into an arrow of the Wingdings or Symbol font, at a private code point.
_ARROW = re.compile("[→⟶⇒⟹⇨➔➙➜➝➞\uf0ae\uf0de\uf0e0\uf0e8]|[‐‑–—−]-*>")


def pasted_hint(line: str, notation: Notation) -> str:
    """What to write in place of the pasted characters in `line`; nothing if it has none."""
    code, hints = re.sub(notation.free_text, " ", line), []
    if notation.arrow and _ARROW.search(code):
        hints.append(f"write the arrow of a rule as {notation.arrow}")
        code = _ARROW.sub(" ", code)
    if re.search("[‘’‚“”„]", code):
        hints.append(f"{STRAIGHT_QUOTES}, {notation.quotes}; word processors curl them")
    if re.search("[‐‑–—−]", code):
        hints.append("use a plain hyphen, -")
    return "; ".join(hints)
