"""Splits Prolog text into tokens, with ply."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, NoReturn, TypeVar

from ply import lex

from pygram.errors import GrammarError, Source
from pygram.terms.characters import continues_name, is_symbol, starts_variable
from pygram.terms.pasted import PROLOG, Notation, pasted_hint

_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])"
# Matches an escape in one way only, so that an unclosed quote fails in linear time.
_WHOLE_ESCAPE = r"\\(?:x[0-9a-fA-F]+(?:\\|(?![0-9a-fA-F\\]))|[0-7]+(?:\\|(?![0-7\\]))|[^x0-7])"
_ESCAPES = re.compile(rf"\\c\s*|\\\n[^\S\n]*|{_ESCAPE}|''|\"\"|``")
_NAMED_ESCAPES = dict(zip("abefnrstv\\'\"`", "\a\b\x1b\f\n\r \t\v\\'\"`", strict=True))
_COMMENT_MARKS = re.compile(r"/\*|\*/")
_DIGITS = r"[0-9]+(?:(?:_\s*|[ ])[0-9]+)*"
_QUOTED_TYPES = {"'": "QUOTED", '"': "STRING", "`": "BACKQUOTED"}


_Action = TypeVar("_Action")


def pattern(regex: str) -> Callable[[_Action], _Action]:
    """ply's decorator for a token rule, typed."""
    return lex.TOKEN(regex)  # type: ignore[no-any-return]


def syntax_error(
    source: Source, offset: int, cause: str, hint: str = "", notation: Notation = PROLOG
) -> GrammarError:
    """A syntax error; characters pasted from a paper are the likeliest cause when present."""
    position = source.at(offset)
    hint = pasted_hint(position.line_text, notation) or hint
    return GrammarError(f"syntax error: {cause}", position, hint)


def _fail(token: Any, cause: str, hint: str = "") -> NoReturn:
    raise syntax_error(token.lexer.source, token.lexpos, cause, hint)


def _unescape(token: Any, text: str, quote: str) -> str:
    """The text between two `quote` marks, with its escapes and doubled quotes decoded."""

    def replace(match: re.Match[str]) -> str:
        escape = match.group()
        if escape[0] != "\\":
            return quote if escape[0] == quote else escape
        kind, digits = escape[1], escape[1:].rstrip("\\")
        if kind in "c\n":
            return ""
        if kind in _NAMED_ESCAPES:
            return _NAMED_ESCAPES[kind]
        try:
            char = chr(int(digits[1:], 16) if kind in "xuU" else int(digits, 8))
            char.encode()
        except (ValueError, OverflowError):
            _fail(token, f"unknown escape {escape}", "write a backslash as \\\\")
        return char

    return _ESCAPES.sub(replace, text)


def _extend(token: Any, belongs: Callable[[str], bool]) -> None:
    """Take in following characters that Python's regular expressions have no class for."""
    lexer = token.lexer
    end = lexer.lexpos
    while end < lexer.lexlen and belongs(lexer.lexdata[end]):
        end += 1
    token.value, lexer.lexpos = lexer.lexdata[token.lexpos : end], end


def _integer(digits: str) -> int:
    # Decimal has no limit on the number of digits, as int(str) has.
    return int(Decimal(re.sub(r"[_\s]", "", digits)))


class _Rules:
    """Token rules, tried in this order."""

    tokens = (
        *("NAME", "VARIABLE", "NUMBER", "PUNCTUATION", "END", "COMMENT"),
        *_QUOTED_TYPES.values(),
    )
    t_ignore = " \t\n\r\f\v\u00a0\u2002\u2003\u2009\u202f\u3000\ufeff"

    @pattern(r"[^\W\d]\w*")
    def t_NAME(self, token: Any) -> Any:
        _extend(token, lambda char: char > "\x7f" and continues_name(char))
        if not token.value.isascii():
            _extend(token, continues_name)
        if starts_variable(token.value[0]):
            token.type = "VARIABLE"
        return token

    @pattern(r"[()\[\]{},|]")
    def t_PUNCTUATION(self, token: Any) -> Any:
        return token

    @pattern(r"\.(?=[\s%]|\Z)")
    def t_END(self, token: Any) -> Any:
        return token

    @pattern(r"%.*|\A\#!.*")
    def t_COMMENT(self, token: Any) -> Any:
        return token

    @pattern(r"/\*")
    def t_block_comment(self, token: Any) -> Any:
        lexer, depth = token.lexer, 0
        for mark in _COMMENT_MARKS.finditer(lexer.lexdata, token.lexpos):
            depth += 1 if mark.group() == "/*" else -1
            if depth == 0:
                lexer.lexpos = mark.end()
                token.type, token.value = "COMMENT", lexer.lexdata[token.lexpos : mark.end()]
                return token
        _fail(token, "this comment is never closed", "end it with */; comments nest")

    @pattern("|".join(rf"{q}(?:[^{q}\\]|{q}{q}|{_WHOLE_ESCAPE})*{q}" for q in "'\"`"))
    def t_QUOTED(self, token: Any) -> Any:
        quote = token.value[0]
        token.type = _QUOTED_TYPES[quote]
        token.value = _unescape(token, token.value[1:-1], quote)
        return token

    @pattern(rf"0'(?:{_ESCAPE}|''|[^\\])")
    def t_character_code(self, token: Any) -> Any:
        char = _unescape(token, token.value[2:], "'")
        if len(char) != 1:
            _fail(token, "0' must be followed by one character")
        token.type, token.value = "NUMBER", ord(char)
        return token

    @pattern(r"0x[0-9a-fA-F]+(?:_[0-9a-fA-F]+)*|0o[0-7]+|0b[01]+|[1-9][0-9]?'[0-9a-zA-Z]+")
    def t_radix(self, token: Any) -> Any:
        base, _, digits = token.value.rpartition("'")
        try:
            token.type, token.value = "NUMBER", int(digits, int(base or 0))
        except ValueError:
            _fail(token, f"{token.value} is not a number in base {base}")
        return token

    @pattern(r"1\.0Inf|1\.5NaN|[0-9]+(?:\.[0-9]+(?:[eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")
    def t_float(self, token: Any) -> Any:
        special = {"1.0Inf": math.inf, "1.5NaN": math.nan}.get(token.value)
        if special is None and math.isinf(float(token.value)):
            _fail(token, "this number is too large for a float")
        token.type, token.value = "NUMBER", special or float(token.value)
        return token

    @pattern(rf"{_DIGITS}(?:r0*[1-9][0-9]*)?")
    def t_NUMBER(self, token: Any) -> Any:
        numerator, _, denominator = token.value.partition("r")
        value = Fraction(_integer(numerator), _integer(denominator or "1"))
        token.value = value.numerator if value.denominator == 1 else value
        return token

    @pattern(r"[!;]")
    def t_solo(self, token: Any) -> Any:
        token.type = "NAME"
        return token

    @pattern(r"[\s\S]")
    def t_symbols(self, token: Any) -> Any:
        if token.value.isspace():
            return None
        if token.value in _QUOTED_TYPES:
            _fail(token, "this quote is never closed", "write an apostrophe as in 'don''t'")
        if not is_symbol(token.value):
            _fail(token, f"unexpected character U+{ord(token.value):04X}")
        _extend(token, is_symbol)
        token.type = "NAME"
        return token

    def t_error(self, token: Any) -> NoReturn:
        _fail(token, "unexpected character")


@cache
def _prototype() -> Any:
    """The lexer that all others are cloned from, since ply is slow to build one."""
    return lex.lex(object=_Rules(), reflags=0)


def make_lexer(source: Source) -> Any:
    """A ply lexer over `source`."""
    lexer = _prototype().clone()
    lexer.source = source
    lexer.input(source.text)
    return lexer
