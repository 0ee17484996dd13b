"""The syntax of NLTK's .cfg and .pcfg files, with ply."""

from __future__ import annotations

from typing import Any, NoReturn

from ply import lex

from pygram.errors import Source
from pygram.formats.nltk.values import Category, GrammarFile, Line, Value
from pygram.formats.yacc import build_parser, production
from pygram.terms.lexer import pattern, syntax_error
from pygram.terms.pasted import NLTK

_NO_FEATURES: dict[str, Value] = {}
_PLAIN_NAME = r"(?:[\w/]|-(?=\w))[\w/^<>]*+(?>(?:-(?!>)[\w/^<>]*+)*)"
_PLAIN_PART = rf"""(?:{_PLAIN_NAME}|"[^"\s]*+"|'[^'\s]*+'|\|)"""
_USUAL_LINE = rf"(?>{_PLAIN_NAME}[ ]+->(?>(?:[ ]++{_PLAIN_PART})*)[ ]*+(?=\n))"


class _Syntax:
    """The token rules (`t_`) and the productions (`p_`) for ply, which fill in `file`."""

    tokens = ("NAME", "QUOTED", "ARROW", "NEWLINE", "START", "WEIGHT", "USUAL")
    literals = "|"
    start = "file"
    t_ignore = " \t\f\u00a0\u3000"
    t_NAME = _PLAIN_NAME

    def __init__(self, source: Source) -> None:
        self.source = source
        self.file = GrammarFile()
        self._comments: list[tuple[str, int]] = []
        self._symbols: dict[str, Category | str] = {}

    def _fail(self, offset: int, cause: str, hint: str = "") -> NoReturn:
        raise syntax_error(self.source, offset, cause, hint, NLTK)

    @pattern(r"\n+")
    def t_NEWLINE(self, token: Any) -> Any:
        return token

    @pattern(r"\#.*|\\[ \t]*\n")
    def t_comment(self, token: Any) -> None:
        if token.value[0] == "#":
            self._comments.append((token.value, token.lexpos))

    t_ARROW = r"->"
    t_START = r"%[ \t]*start\b"
    t_QUOTED = r""" "[^"\n]*" | '[^'\n]*' """

    def t_error(self, token: Any) -> NoReturn:
        char = token.value[0]
        if char in "'\"":
            self._fail(token.lexpos, "this quote is never closed")
        hint = (
            "features need a file named .fcfg"
            if char == "["
            else "a rule reads S -> NP VP | 'word'"
        )
        self._fail(token.lexpos, f"unexpected {char!r}", hint)

    @production("file : statement\n| file NEWLINE statement")
    def p_file(self, p: Any) -> None:
        pass

    @production("statement :\n| START category")
    def p_directive(self, p: Any) -> None:
        if len(p) > 1:
            self.file.start = p[2]
            self.file.opening, self._comments = self._comments, []

    @production("statement : category ARROW alternatives")
    def p_rule(self, p: Any) -> None:
        for body in p[3]:
            weight = body.pop() if body and isinstance(body[-1], float) else None
            if any(isinstance(symbol, float) for symbol in body):
                self._fail(p[1].offset, "a probability comes last in its alternative")
            self.file.lines.append(Line(p[1], body, self._comments, weight))
            self._comments = []

    @production("alternatives :\n| alternatives '|'")
    def p_new_alternative(self, p: Any) -> None:
        p[0] = [*p[1], []] if len(p) > 1 else [[]]

    @production("alternatives : alternatives category\n| alternatives QUOTED")
    def p_symbol(self, p: Any) -> None:
        p[0] = p[1]
        p[0][-1].append(p[2][1:-1] if isinstance(p[2], str) else p[2])

    def p_error(self, token: Any) -> NoReturn:
        hint = "a rule reads S -> NP VP | 'word', on one line"
        if token is None or token.type == "NEWLINE":
            self._fail(
                token.lexpos if token else len(self.source.text), "the line ends early", hint
            )
        self._fail(token.lexpos, f"unexpected {token.value.split()[0]}", hint)

    @pattern(rf"(?<![^\n]){_USUAL_LINE}(?>(?:\n{_USUAL_LINE})*)")
    def t_USUAL(self, token: Any) -> Any:
        """Whole lines of symbols set apart by spaces, which `split` reads five times as fast."""
        return token

    @production("statement : USUAL")
    def p_usual(self, p: Any) -> None:
        offset, known, lines = p.lexpos(1), self._symbols, self.file.lines
        first = len(lines)
        for text in p[1].split("\n"):
            name, _, *parts = text.split()
            head = Category(name, _NO_FEATURES, offset)
            body: list[Category | str] = []
            lines.append(Line(head, body))
            for part in parts:
                if part == "|":
                    lines.append(Line(head, body := []))
                else:
                    body.append(known.get(part) or self._symbol(part, text, offset))
            offset += len(text) + 1
        lines[first].comments, self._comments = self._comments, []

    def _symbol(self, part: str, line: str, offset: int) -> Category | str:
        """One object stands for all the uses of a symbol, with the place of the first."""
        column = f"{line} ".index(f" {part} ") + 1
        symbol = part[1:-1] if part[0] in "'\"" else Category(part, _NO_FEATURES, offset + column)
        return self._symbols.setdefault(part, symbol)

    t_WEIGHT = r"\[[ ]*(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]-[0-9]+)?[ ]*\]"

    @production("alternatives : alternatives WEIGHT")
    def p_weight(self, p: Any) -> None:
        p[0] = p[1]
        p[0][-1].append(min(float(p[2][1:-1]), 1e299))

    @production("category : NAME")
    def p_category(self, p: Any) -> None:
        p[0] = Category(p[1], _NO_FEATURES, p.lexpos(1))


def parse(source: Source) -> GrammarFile:
    syntax = _Syntax(source)
    build_parser(syntax).parse(source.text + "\n", lexer=lex.lex(object=syntax))
    return syntax.file
