"""The syntax of NLTK's .cfg, .pcfg and .fcfg files, with ply."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, NoReturn, TypeAlias

from ply import lex

from pygram.errors import GrammarError, Source
from pygram.formats.yacc import build_parser, production
from pygram.limits import DEPTH, deepest
from pygram.terms import Atom
from pygram.terms.lexer import pattern, syntax_error


class Variable(NamedTuple):
    name: str


@dataclass(eq=False, slots=True)
class Category:
    """A feature structure, with or without a name. A slash is the feature SLASH."""

    name: str | Variable | None
    features: dict[str, Value]
    offset: int


Value: TypeAlias = Category | Variable | Atom | int
SLASH = "/"
_NO_FEATURES: dict[str, Value] = {}
_TRUTH = {"+": Atom("true"), "-": Atom("false"), "True": Atom("true"), "False": Atom("false")}
_PLAIN_NAME = r"[\w/][\w/^<>]*+(?:-(?!>)[\w/^<>]*+)*+"
_USUAL_LINE = (
    rf"""{_PLAIN_NAME}[ ]+->(?:[ ]++(?:{_PLAIN_NAME}|"[^"\s]*+"|'[^'\s]*+'|\|))*+[ ]*+(?=\n)"""
)


@dataclass(slots=True)
class Line:
    """One alternative of a rule. A word is a `str`."""

    head: Category
    body: list[Category | str]
    comments: Sequence[tuple[str, int]] = ()
    weight: float = 1.0


@dataclass
class GrammarFile:
    lines: list[Line] = field(default_factory=list)
    start: Category | None = None
    opening: list[tuple[str, int]] = field(default_factory=list)
    """The comments above the start directive."""


class _Syntax:
    tokens = (
        "NAME",
        "VARIABLE",
        "QUOTED",
        "ARROW",
        "NEWLINE",
        "START",
        "FLAG",
        "TAG",
        "WEIGHT",
        "USUAL",
    )
    literals = "|[],=/"
    t_ignore = " \t\f\u00a0\u3000"
    name_pattern: str
    unsupported_values: ClassVar[dict[str, str]] = {}

    def __init__(self, source: Source) -> None:
        self.t_NAME = self.name_pattern
        self.source = source
        self.file = GrammarFile()
        self._comments: list[tuple[str, int]] = []
        self._tagged: dict[str, Category] = {}
        self._atoms = dict(_TRUTH)

    def _fail(self, offset: int, cause: str, hint: str = "") -> NoReturn:
        raise syntax_error(self.source, offset, cause, hint)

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
        if kind := self.unsupported_values.get(char):
            hint = "remove the feature; in a DCG, the value can be built as a Prolog term"
            raise GrammarError(
                f"{kind} values are not supported", self.source.at(token.lexpos), hint
            )
        if char in "'\"":
            self._fail(token.lexpos, "this quote is never closed")
        self._fail(token.lexpos, f"unexpected {char!r}", "a rule reads S -> NP VP | 'word'")

    @production("file : statement\n| file NEWLINE statement")
    def p_file(self, p: Any) -> None:
        self._tagged = {}

    @production("statement :\n| START category")
    def p_directive(self, p: Any) -> None:
        if len(p) > 1:
            self.file.start = p[2]
            self.file.opening, self._comments = self._comments, []

    @production("statement : category ARROW alternatives")
    def p_rule(self, p: Any) -> None:
        for body in p[3]:
            weight = body.pop() if body and isinstance(body[-1], float) else 1.0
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


class _PlainSyntax(_Syntax):
    start = "file"
    name_pattern = _PLAIN_NAME

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._symbols: dict[str, Category | str] = {}

    @pattern(rf"(?<![^\n]){_USUAL_LINE}(?:\n{_USUAL_LINE})*+")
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


class _FeatureSyntax(_Syntax):
    start = "file"
    name_pattern = r"(?:-(?=[0-9]))?\w(?:\w|-(?!>))*"
    t_VARIABLE = r"\?\w+"
    t_FLAG = r"[+-][^\W\d]\w*"
    t_TAG = r"\([0-9]+\)"
    unsupported_values: ClassVar = {"<": "lambda-calculus", "{": "set", "(": "tuple"}

    @production("category : NAME\n| VARIABLE")
    def p_bare_category(self, p: Any) -> None:
        p[0] = Category(_name(p[1]), {}, p.lexpos(1))

    @production("category : structure\nvalue : structure")
    def p_same(self, p: Any) -> None:
        p[0] = p[1]

    @production("structure : NAME '/' category\n| VARIABLE '/' category")
    def p_bare_slash(self, p: Any) -> None:
        p[0] = Category(_name(p[1]), {SLASH: p[3]}, p.lexpos(1))

    @production("structure : bracketed\n| bracketed '/' category")
    def p_structure(self, p: Any) -> None:
        p[0] = p[1]
        if len(p) > 2:
            p[0].features[SLASH] = p[3]

    @production("bracketed : NAME '[' features ']'\n| VARIABLE '[' features ']'")
    def p_named(self, p: Any) -> None:
        p[0] = Category(_name(p[1]), p[3], p.lexpos(1))

    @production("value : '[' features ']'")
    def p_unnamed(self, p: Any) -> None:
        p[0] = Category(None, p[2], p.lexpos(1))

    @production("value : TAG value")
    def p_tagged(self, p: Any) -> None:
        p[0] = self._tagged[p[1]] = p[2]

    @production("features :\n| feature_list\n| feature_list ','")
    def p_features(self, p: Any) -> None:
        p[0] = p[1] if len(p) > 1 else {}

    @production("feature_list : FLAG\n| feature_list ',' FLAG")
    def p_flag(self, p: Any) -> None:
        self._set(p, len(p) - 1, p[len(p) - 1][1:], _TRUTH[p[len(p) - 1][0]])

    @production("feature_list : NAME '=' value\n| feature_list ',' NAME '=' value")
    def p_feature(self, p: Any) -> None:
        self._set(p, len(p) - 3, p[len(p) - 3], p[len(p) - 1])

    @production("feature_list : NAME ARROW TAG\n| feature_list ',' NAME ARROW TAG")
    def p_reference(self, p: Any) -> None:
        tag = p[len(p) - 1]
        if tag not in self._tagged:
            self._fail(p.lexpos(len(p) - 1), f"no structure before this one is tagged {tag}")
        self._set(p, len(p) - 3, p[len(p) - 3], self._tagged[tag])

    def _set(self, p: Any, place: int, name: str, value: Value) -> None:
        p[0] = features = p[1] if place > 1 else {}
        if name in features:
            self._fail(p.lexpos(place), f"the feature {name} is given twice")
        features[name] = value

    @production("value : NAME\n| VARIABLE\n| QUOTED")
    def p_value(self, p: Any) -> None:
        text = p[1]
        if text[0] == "?":
            p[0] = Variable(text[1:])
        elif text.lstrip("-").isdecimal() and len(text) < 100:
            p[0] = int(text)
        else:
            if text not in self._atoms:
                self._atoms[text] = Atom(text[1:-1] if text[0] in "'\"" else text)
            p[0] = self._atoms[text]


def _name(text: str) -> str | Variable:
    return Variable(text[1:]) if text[0] == "?" else text


def _check_nesting(category: Category, source: Source, most: int) -> None:
    level = [category]
    for _ in range(most):
        inner = (value for outer in level for value in outer.features.values())
        if not (level := list(dict.fromkeys(v for v in inner if isinstance(v, Category)))):
            return
    cause = f"features nest deeper than the limit of {most}"
    raise GrammarError(cause, source.at(category.offset), DEPTH.hint)


def parse(source: Source, *, has_features: bool) -> GrammarFile:
    syntax = (_FeatureSyntax if has_features else _PlainSyntax)(source)
    build_parser(syntax).parse(source.text + "\n", lexer=lex.lex(object=syntax))
    most = deepest()
    for line in syntax.file.lines if has_features else ():
        for category in (line.head, *line.body):
            if isinstance(category, Category):
                _check_nesting(category, source, most)
                if not isinstance(category.name, str):
                    cause = "a rule's categories need names, not variables"
                    raise GrammarError(cause, source.at(category.offset))
    return syntax.file
