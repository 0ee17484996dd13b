"""Reads Lisp's symbols and lists, with ply."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

from ply import lex

from pygram.errors import Source
from pygram.formats.yacc import build_parser, production
from pygram.limits import DEPTH, deepest
from pygram.terms import Atom
from pygram.terms.lexer import pattern, syntax_error
from pygram.terms.pasted import LISP
from pygram.terms.reader import Comment


@dataclass
class Parenthesized:
    """A Lisp list, with the offset of its opening bracket."""

    items: list[Expression]
    offset: int


Expression: TypeAlias = Parenthesized | Atom | int


class _Syntax:
    """The token rules (`t_`) and the productions (`p_`) from which ply makes the reader."""

    tokens = ("SYMBOL", "OPEN", "CLOSE", "QUOTE")
    start = "items"
    t_QUOTE = r"'"

    def __init__(self, source: Source) -> None:
        self.source = source
        self.comments: list[Comment] = []
        self._open: list[int] = []
        self._deepest = deepest()

    def _fail(self, offset: int, cause: str, hint: str = "") -> NoReturn:
        raise syntax_error(self.source, offset, cause, hint, LISP)

    @pattern(r"\s+|;.*|\#\|[\s\S]*?\|\#")
    def t_layout(self, token: Any) -> None:
        if token.value[0] == ";":
            self.comments.append(
                Comment("%" + token.value.lstrip(";"), self.source.at(token.lexpos))
            )

    @pattern(r"\(")
    def t_OPEN(self, token: Any) -> Any:
        self._open.append(token.lexpos)
        if len(self._open) > self._deepest:
            cause = f"brackets nest deeper than the limit of {self._deepest}"
            self._fail(token.lexpos, cause, DEPTH.hint)
        return token

    @pattern(r"\)")
    def t_CLOSE(self, token: Any) -> Any:
        del self._open[-1:]
        return token

    # + and * stand alone even with no space around them, as in (S+++ (VP+)).
    @pattern(r""" "[^"]*" | [+*] | [#@](?!\w) | [^\s()+*;'"][^\s()+*;"]* """)
    def t_SYMBOL(self, token: Any) -> Any:
        text = token.value
        if text[0] in "“„‘" and text[1:]:  # Lisp would take the quotes for letters of the word.
            self._fail(token.lexpos, f"unexpected {text[0]}")
        if text.isascii() and text.isdigit() and len(text) < 100:
            token.value = int(text)
        else:
            token.value = Atom(text[1:-1] if text[0] == '"' else text.lower(), token.lexpos)
        return token

    def t_error(self, token: Any) -> NoReturn:
        self._fail(token.lexpos, "this quote is never closed")

    @production("items :\n| items item")
    def p_items(self, p: Any) -> None:
        if len(p) == 1:
            p[0] = []
        else:
            p[0] = p[1]
            p[0].append(p[2])

    @production("item : datum\n| QUOTE datum")
    def p_item(self, p: Any) -> None:
        p[0] = p[1] if len(p) == 2 else Parenthesized([Atom("quote"), p[2]], p.lexpos(1))

    @production("datum : SYMBOL\n| OPEN items CLOSE")
    def p_datum(self, p: Any) -> None:
        p[0] = p[1] if len(p) == 2 else Parenthesized(p[2], p.lexpos(1))

    def p_error(self, token: Any) -> NoReturn:
        if token is not None:
            self._fail(token.lexpos, f"unexpected {token.value}")
        if self._open:
            self._fail(self._open[-1], "this ( is never closed")
        self._fail(len(self.source.text), "the file ends early")


def read_expressions(source: Source) -> tuple[list[Expression], list[Comment]]:
    """The top-level expressions of a file, and its comments rewritten as Prolog's."""
    syntax = _Syntax(source)
    return build_parser(syntax).parse(source.text, lexer=lex.lex(object=syntax)), syntax.comments
