"""Woods' parenthesised notation (.atn), read with ply into the terms of the Prolog notation.

Woods, "Transition Network Grammars for Natural Language Analysis".
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

from ply import lex

from pygram.errors import GrammarError, Source
from pygram.formats.atn import take_network
from pygram.formats.yacc import build_parser, production
from pygram.grammar.model import GrammarModel
from pygram.limits import DEPTH, deepest
from pygram.terms import NIL, Atom, Compound, Term, conjoin, make, make_list
from pygram.terms.lexer import pattern, syntax_error
from pygram.terms.reader import Clause, Comment

_TRUE = Atom("true")


@dataclass
class _List:
    items: list[_Expression]
    offset: int


_Expression: TypeAlias = _List | Atom | int


class _Syntax:
    tokens = ("SYMBOL", "OPEN", "CLOSE", "QUOTE")
    start = "items"
    t_QUOTE = r"'"

    def __init__(self, source: Source) -> None:
        self.source = source
        self.comments: list[Comment] = []
        self._open: list[int] = []
        self._deepest = deepest()

    @pattern(r"\s+|;.*")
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
            raise syntax_error(self.source, token.lexpos, cause, DEPTH.hint)
        return token

    @pattern(r"\)")
    def t_CLOSE(self, token: Any) -> Any:
        del self._open[-1:]
        return token

    # + and * stand alone even with no space around them, as in (S+++ (VP+)).
    @pattern(r""" "[^"\n]*" | [+*] | [^\s()+*;'"][^\s()+*;"]* """)
    def t_SYMBOL(self, token: Any) -> Any:
        text = token.value
        if text.isascii() and text.isdigit() and len(text) < 100:
            token.value = int(text)
        else:
            token.value = Atom(text[1:-1] if text[0] == '"' else text.lower(), token.lexpos)
        return token

    def t_error(self, token: Any) -> NoReturn:
        raise syntax_error(self.source, token.lexpos, "this quote is never closed")

    @production("items :\n| items item")
    def p_items(self, p: Any) -> None:
        p[0] = p[1] if len(p) > 1 else []
        p[0] += [p[2]] if len(p) > 1 else []

    @production("item : datum\n| QUOTE datum")
    def p_item(self, p: Any) -> None:
        p[0] = p[1] if len(p) == 2 else _List([Atom("quote"), p[2]], p.lexpos(1))

    @production("datum : SYMBOL\n| OPEN items CLOSE")
    def p_datum(self, p: Any) -> None:
        p[0] = p[1] if len(p) == 2 else _List(p[2], p.lexpos(1))

    def p_error(self, token: Any) -> NoReturn:
        if token is not None:
            raise syntax_error(self.source, token.lexpos, f"unexpected {token.value}")
        if self._open:
            raise syntax_error(self.source, self._open[-1], "this ( is never closed")
        raise syntax_error(self.source, len(self.source.text), "the file ends early")


def _data(expression: _Expression) -> Term:
    if isinstance(expression, _List):
        return make_list(map(_data, expression.items))
    return NIL if expression == Atom("nil") else expression


class _Translator:
    def __init__(self, source: Source, state_names: set[str]) -> None:
        self._source = source
        self._state_names = state_names

    def fail(self, where: _Expression, cause: str, hint: str = "") -> NoReturn:
        raise GrammarError(cause, self._source.at(max(0, getattr(where, "offset", 0))), hint)

    def split(self, expression: _Expression, kind: str) -> tuple[str, list[_Expression], int]:
        if not (isinstance(expression, _List) and expression.items):
            self.fail(expression, f"{kind} in brackets is expected here")
        name, *rest = expression.items
        if isinstance(name, _List):
            self.fail(name, f"{kind} begins with a name", "check the brackets before this one")
        return getattr(name, "name", str(name)), rest, expression.offset

    def state(self, expression: _Expression) -> Term:
        """`NP/` is `np`, unless another state has that name."""
        if isinstance(expression, _List):
            self.fail(expression, "a state's name is expected here")
        name = getattr(expression, "name", str(expression))
        if name.endswith("/t") and name not in self._state_names:
            self.fail(expression, f"there is no state {name}", "put a space before the test T")
        plain = name.removesuffix("/")
        is_free = name in self._state_names and plain and plain not in self._state_names
        return Atom(plain if is_free else name, getattr(expression, "offset", -1))

    def arc(self, expression: _Expression) -> Term:
        kind, rest, offset = self.split(expression, "an arc")
        if len(rest) < 2:
            self.fail(expression, f"this {kind.upper()} arc needs a test; T is always true")
        first, test, *actions = rest
        read_first = {"pop": self.form, "push": self.state, "jump": self.state}.get(kind, _data)
        parts = [read_first(first), self.test(test), *map(self.action, actions)]
        return Compound(kind, (p for n, p in enumerate(parts) if n != 1 or p != _TRUE), offset)

    def action(self, expression: _Expression) -> Term:
        name, rest, offset = self.split(expression, "an action")
        if name in ("to", "jump"):
            return Compound(name, map(self.state, rest), offset)
        named = 0 if name == "hold" and len(rest) == 1 else 1
        return Compound(name, [*map(_data, rest[:named]), *map(self.form, rest[named:])], offset)

    def form(self, expression: _Expression) -> Term:
        if isinstance(expression, Atom) and expression.name not in ("*", "nil", "t"):
            hint = f"write (GETR {expression.name.upper()}) or (QUOTE {expression.name.upper()})"
            self.fail(expression, f"unknown form {expression}", hint)
        if not isinstance(expression, _List) or not expression.items:
            return _TRUE if expression == Atom("t") else _data(expression)
        name, rest, offset = self.split(expression, "a form")
        if name in ("list", "append"):
            return Compound(name, map(self.form, rest), offset) if rest else NIL
        if name == "getf" and len(rest) == 2:
            # Woods writes (GETF * NUMBER) as well as (GETF NUMBER *).
            feature, word = (
                rest[::-1] if rest[0] == Atom("*") or isinstance(rest[0], _List) else rest
            )
            of = [] if word == Atom("*") else [self.form(word)]
            return Compound(name, [_data(feature), *of], offset)
        return Compound(name, map(_data, rest), offset)

    def test(self, expression: _Expression) -> Term:
        if not isinstance(expression, _List):
            value = self.form(expression)
            return Atom("fail") if value is NIL else value if value == Atom("*") else _TRUE
        name, rest, _ = self.split(expression, "a test")
        if name in ("and", "or"):
            empty = _TRUE if name == "and" else Atom("fail")
            return conjoin(list(map(self.test, rest)), empty, "," if name == "and" else ";")
        if name in ("not", "null") and len(rest) == 1:
            return make("\\+", self.test(rest[0]))
        if name == "nullr" and len(rest) == 1:
            return make("\\+", make("getr", _data(rest[0])))
        if name in ("eq", "equal", "member") and len(rest) == 2:
            sides = [self.form(side) for side in rest]
            if not any(getattr(side, "name", "") in ("list", "append") for side in sides):
                return make("memberchk" if name == "member" else "==", *sides)
        elif name in ("getr", "getf"):
            return self.form(expression)
        hint = "tests are T, AND, OR, NOT, NULL, NULLR, EQ, EQUAL, MEMBER, GETR and GETF"
        self.fail(expression, f"unknown test {name.upper()}", hint)

    def entry(self, expression: _Expression) -> Term:
        _, rest, _ = self.split(expression, "a word's entry")
        if not (isinstance(expression, _List) and rest and isinstance(rest[0], Atom)):
            self.fail(expression, "an entry is (WORD CATEGORY (FEATURE VALUE) ...)")
        features: list[Term] = []
        for feature in rest[1:]:
            if isinstance(feature, _List) and len(feature.items) != 2:
                self.fail(feature, "a feature is (NAME VALUE), or a name alone")
            features.append(
                make("=", *map(_data, feature.items)) if isinstance(feature, _List) else feature
            )
        return make("word", _data(expression.items[0]), rest[0], make_list(features))


def read(source: Source, syntax: str, encoding: str | None) -> GrammarModel:
    rules = _Syntax(source)
    top_level = build_parser(rules).parse(source.text, lexer=lex.lex(object=rules))
    sets: list[_Expression] = []
    for item in top_level:  # The whole network may stand in one more pair of brackets.
        is_wrapper = isinstance(item, _List) and item.items and isinstance(item.items[0], _List)
        sets += item.items if is_wrapper else [item]
    heads = (item.items[0] for item in sets if isinstance(item, _List) and item.items)
    translator = _Translator(source, {getattr(head, "name", str(head)) for head in heads})
    model = GrammarModel(source.name)
    comments = rules.comments[::-1]

    def add(term: Term, offset: int) -> None:
        model.program.append(clause := Clause(term, source.at(offset)))
        while comments and comments[-1].position.offset < offset:
            clause.comments.append(comments.pop())

    for item in sets:
        name, rest, offset = translator.split(item, "a state")
        if name == "lexicon":
            for entry in rest:
                add(translator.entry(entry), getattr(entry, "offset", offset))
        else:
            add(
                make("state", translator.state(Atom(name)), make_list(map(translator.arc, rest))),
                offset,
            )
    take_network(model)
    model.modules.defined.add(("user", "word", 3))
    return model
