"""Moves a syntax error back to where a full stop or a comma was left out.

A reader notices the lack only in the next clause, which may be many lines of comments further on.
The layout tells what was meant: a line that is not indented begins a clause.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from pygram.errors import GrammarError, Position, Source
from pygram.terms.lexer import make_lexer
from pygram.terms.pasted import NAMED_FEATURES, PROLOG, pasted_hint

_GULP = re.compile(r"\.\.\s*\w+\s*:")
"""GULP's notation for features, as in `case:nom..num:N`."""


class _Token(NamedTuple):
    start: Position
    end: Position
    text: str
    depth: int
    """How many brackets are open before it."""


def _tokens_between(source: Source, start: int, end: int) -> list[_Token]:
    """The tokens between two offsets, up to the first that cannot be read."""
    lexer, tokens, depth = make_lexer(source), [], 0
    lexer.lexpos = start
    with suppress(GrammarError):
        while (token := lexer.token()) is not None and token.lexpos < end:
            if token.type != "COMMENT":
                text = source.text[token.lexpos : lexer.lexpos]
                tokens.append(_Token(source.at(token.lexpos), source.at(lexer.lexpos), text, depth))
                if text in ("(", "[", "{"):
                    depth += 1
                elif text in (")", "]", "}"):
                    depth -= 1
    return tokens


def at_omission(error: GrammarError, start: int, end: int) -> GrammarError:
    """`error`, or a better one, for the clause that was read from offset `start` to `end`.

    A missing stop shows in one of two ways. Two rules run together have two necks (`-->` or `:-`),
    which clash. Otherwise a line begins with a term where an operator is expected.
    """
    place = error.position
    is_clash = "operator clash" in error.cause
    if place is None or not (is_clash or "operator expected" in error.cause):
        return error
    if pasted_hint(place.line_text, PROLOG):
        return error
    if _GULP.match(place.source.text, place.offset):
        cause = "syntax error: Prolog has no .. to join features"
        return GrammarError(cause, place, NAMED_FEATURES)
    tokens = _tokens_between(place.source, start, end)
    line_openers = [
        n for n in range(1, len(tokens)) if tokens[n].start.line > tokens[n - 1].end.line
    ]
    if is_clash:
        necks = [n for n, t in enumerate(tokens) if t.text in ("-->", ":-") and not t.depth]
        found = [n for n in line_openers if necks[1:] and necks[0] + 1 < n <= necks[1]]
    else:
        found = [n for n in line_openers if tokens[n].start.offset == place.offset]
    if not found:
        return error
    before, after = tokens[found[-1] - 1], tokens[found[-1]]
    line = after.start.line
    if after.depth or not is_clash and after.start.column > tokens[0].start.column:
        hint = f"add a comma if line {line} goes on with this clause, or else end the clause"
        return GrammarError("syntax error: a comma is missing", before.end, hint)
    cause = "syntax error: a full stop is missing"
    if before.text in (",", ";", "|"):
        hint = f"write a full stop in place of this {before.text} since line {line} begins a clause"
        return GrammarError(cause, before.start, hint)
    hint = f"add one here, or a comma if line {line} goes on with this clause"
    return GrammarError(cause, before.end, hint)
