"""Reads Prolog clauses by operator precedence, keeping variable names, comments and positions.

Open brackets and pending operators sit on explicit stacks, so input never deepens Python's own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pygram.errors import GrammarError, Position, Source
from pygram.limits import NESTING
from pygram.terms.facts import plain_facts, plain_pairs
from pygram.terms.full_stops import at_omission
from pygram.terms.lexer import make_lexer, syntax_error
from pygram.terms.model import (
    DICT,
    Atom,
    Compound,
    Indicator,
    String,
    Term,
    Var,
    is_functor,
    make_dict,
    make_list,
)
from pygram.terms.operators import Operator, Operators

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_DOT = Operator(100, 100, 99)
_MISSING_OPERATOR = "a comma, an operator or the previous clause's full stop may be missing"


@dataclass(slots=True)
class Clause:
    """A term up to its full stop, with the comments above, inside and beside it."""

    term: Term
    position: Position
    comments: list[Comment] = field(default_factory=list)
    module: str = "user"
    fact_of: Indicator | None = None
    """For a ground fact, its predicate, if the reader happens to know that."""


class Comment(NamedTuple):
    text: str
    position: Position


class _PendingOperator(NamedTuple):
    """An operator that has been read, and not yet applied to its operands."""

    name: str
    operator: Operator
    offset: int


class _Bracket:
    """One open bracket, or the clause itself: its finished items and the one being read.

    An item is read by shift-reduce operator-precedence parsing, as in Dijkstra's shunting yard.
    Each operand is stacked with its priority, and an operator waits in `pending` until one that
    binds no more tightly arrives:

        read         operands     pending
        a + b * c    a, b, c      +, *
        -            a+b*c        -
    """

    def __init__(self, source: Source, opener: str, offset: int, functor: str | None) -> None:
        self.source = source
        self.opener = opener
        self.offset = offset
        self.functor = functor
        self.holds_items = opener == "[" or functor is not None
        self.items: list[Term] = []
        self.has_tail = False
        self.tag: Term | None = None
        self.operands: list[tuple[Term, int]] = []
        self.pending: list[_PendingOperator] = []
        self.wants_operand = True

    @property
    def is_empty(self) -> bool:
        return not (self.items or self.operands or self.pending)

    def add_operand(self, term: Term, offset: int) -> None:
        if not self.wants_operand:
            raise syntax_error(self.source, offset, "operator expected", _MISSING_OPERATOR)
        self.operands.append((term, 0))
        self.wants_operand = False

    def add_name(self, name: str, offset: int, operators: Operators) -> bool:
        """Take `name` as an operator if it can be one here."""
        if self.wants_operand and name in operators.prefix:
            self.pending.append(_PendingOperator(name, operators.prefix[name], offset))
            return True
        for table in (operators.infix, operators.postfix):
            if operator := table.get(name):
                self._resolve_dangling_operator(operator.left, operators)
                if not self.wants_operand:
                    self._reduce(operator.left)
                    self.pending.append(_PendingOperator(name, operator, offset))
                    self.wants_operand = operator.right >= 0
                    return True
        return False

    def add_dot(self, offset: int) -> bool:
        """Take the dot of `Dict.key`, if it follows something that can be a dict."""
        self._reduce(_DOT.left)
        left = self.operands[-1][0]
        self.pending.append(_PendingOperator(".", _DOT, offset))
        self.wants_operand = True
        return isinstance(left, Var) or isinstance(left, Compound) and left.name in (".", DICT)

    def finish_item(self, offset: int, found: str, operators: Operators) -> Term:
        """Reduce all that is pending to one term. `found` names what ended it, for an error."""
        self._resolve_dangling_operator(1201, operators)
        if self.wants_operand:
            raise syntax_error(self.source, offset, f"a term is missing before {found}")
        self._reduce(1201)
        self.wants_operand = True
        return self.operands.pop()[0]

    def _resolve_dangling_operator(self, priority: int, operators: Operators) -> None:
        """Take an operator that has no right operand for an atom, or for a postfix operator."""
        if not (self.wants_operand and self.pending):
            return
        name, operator, offset = self.pending[-1]
        if operator.priority > priority and priority < 999:
            return
        if operator.left < 0:
            self.pending.pop()
            self.add_operand(Atom(name, offset), offset)
        elif name in operators.postfix:
            self.pending[-1] = _PendingOperator(name, operators.postfix[name], offset)
            self.wants_operand = False

    def _reduce(self, priority: int) -> None:
        """Apply the pending operators whose priority is at most `priority`."""
        while self.pending and self.pending[-1].operator.priority <= priority:
            name, operator, offset = self.pending.pop()
            args = []
            for limit in (operator.right, operator.left):
                if limit >= 0:
                    operand, operand_priority = self.operands.pop()
                    if operand_priority > limit:
                        hint = "add parentheses; or a comma or full stop may be missing before it"
                        raise syntax_error(self.source, offset, f"operator clash at {name}", hint)
                    args.append(operand)
            self.operands.append((Compound(name, args[::-1], offset), operator.priority))


class Reader:
    """Reads one clause at a time, so that a directive can change how the next is read."""

    def __init__(self, source: Source, operators: Operators | None = None) -> None:
        self.source = source
        self.operators = operators or Operators()
        self.flags = {"double_quotes": "string", "back_quotes": "codes"}
        self.comments: list[Comment] = []
        self.has_dict_call = False
        """Whether `Dict.key` has been read, which SWI-Prolog expands into goals."""
        self.on_dict: Callable[[Compound, Position], Term] = lambda written, _: written
        """Gives the term that is to stand for a dict, as each is read."""
        self._lexer = make_lexer(source)
        self._variables: dict[str, Var] = {}
        self._open: list[_Bracket] = []
        self._deepest = NESTING.value

    def __iter__(self) -> Iterator[Clause]:
        while clause := self.read():
            yield clause

    def read(self, *, stop_optional: bool = False) -> Clause | None:
        """The next clause. At the end there is none, and `comments` holds the last ones."""
        token = self._next_token()
        if token is None:
            return None
        try:
            return self._read_from(token, stop_optional)
        except GrammarError as error:
            raise at_omission(error, token.lexpos, self.offset) from None

    def _read_from(self, token: Any, stop_optional: bool) -> Clause:
        start = end = token.lexpos
        self._variables = {}
        self._open = [_Bracket(self.source, "", start, None)]
        while token is not None and token.type != "END":
            self._take(token)
            end = self._lexer.lexpos
            token = self._next_token()
        if len(self._open) > 1:
            bracket = self._open[-1]
            offset = self.source.text.index(bracket.opener, bracket.offset)
            raise self._error(offset, f"this {bracket.opener} is never closed")
        if token is None and not stop_optional:
            raise self._error(end, "the last clause does not end", "add a full stop")
        term = self._open[0].finish_item(end, "the full stop", self.operators)
        self._take_comment_beside()
        comments, self.comments = self.comments, []
        return Clause(term, self.source.at(start), comments)

    def read_facts(self) -> list[Clause]:
        """The next clauses, as far as they are plain facts."""
        if self.comments:
            return []
        source, facts, end = self.source, [], self._lexer.lexpos
        for fact, after in plain_facts(source.text, end):
            end = after
            predicate = (fact.name, len(fact.args))
            facts.append(Clause(fact, Position(source, fact.offset), [], "user", predicate))
        self._lexer.lexpos = end
        return facts

    @property
    def offset(self) -> int:
        """How far the text has been read."""
        return int(self._lexer.lexpos)

    def resume_at(self, offset: int) -> None:
        """Go on from `offset`, as after a syntax error."""
        self._lexer.lexpos = offset

    def _next_token(self) -> Any:
        while (token := self._lexer.token()) is not None and token.type == "COMMENT":
            self.comments.append(Comment(token.value, self.source.at(token.lexpos)))
        return token

    def _take_comment_beside(self) -> None:
        """Give the clause the comment that follows its full stop on the same line."""
        text, offset = self.source.text, self._lexer.lexpos
        while text[offset : offset + 1] in (" ", "\t"):
            offset += 1
        if text[offset : offset + 1] == "%":
            self.comments.append(Comment(self._lexer.token().value, self.source.at(offset)))

    def _peek(self) -> str:
        return self.source.text[self._lexer.lexpos : self._lexer.lexpos + 1]

    def _take(self, token: Any) -> None:
        """Add one token to the innermost open bracket."""
        kind, value, offset = token.type, token.value, token.lexpos
        bracket = self._open[-1]
        if kind == "PUNCTUATION":
            self._take_punctuation(value, offset)
        elif kind in ("NAME", "QUOTED"):
            self._take_name(value, offset, quoted=kind == "QUOTED")
        elif kind == "VARIABLE":
            if self._peek() == "(":
                hint = f"start the name with a small letter, or quote it: '{value}'"
                raise self._error(offset, f"the variable {value} cannot take arguments", hint)
            named = Var() if value == "_" else self._variables.setdefault(value, Var(value))
            if self._peek() == "{":
                self._open_dict(named, offset)
            else:
                bracket.add_operand(named, offset)
        elif kind == "NUMBER":
            bracket.add_operand(value, offset)
        else:
            flag = self.flags["double_quotes" if kind == "STRING" else "back_quotes"]
            text = _text_as(flag, value)
            if isinstance(text, Compound):
                text.offset = offset
            bracket.add_operand(text, offset)

    def _take_name(self, name: str, offset: int, *, quoted: bool) -> None:
        """Take an atom as a functor, a sign, a dict's tag or dot, an operator or an operand."""
        bracket, following = self._open[-1], self._peek()
        if bracket.wants_operand:
            if following == "(":
                self._lexer.token()
                self._open_bracket("(", offset, name)
                return
            if name == "-" and not quoted and following.isascii() and following.isdigit():
                bracket.add_operand(-self._lexer.token().value, offset)
                return
            if following == "{":
                self._open_dict(Atom(name), offset)
                return
        elif name == "." and not quoted:
            if not bracket.add_dot(offset):
                raise self._error(offset, "a full stop inside a clause", "put a space after it")
            self.has_dict_call = True
            return
        is_name = quoted and name not in (",", "|")
        if is_name or not bracket.add_name(name, offset, self.operators):
            bracket.add_operand(Atom(name, offset), offset)

    def _open_dict(self, tag: Term, offset: int) -> None:
        if plain := plain_pairs(self.source.text, self._lexer.lexpos):
            pairs, self._lexer.lexpos = plain
            self._open[-1].add_operand(self._dict(tag, pairs, offset), offset)
            return
        self._lexer.token()
        self._open_bracket("{", offset, DICT)
        self._open[-1].tag = tag

    def _dict(self, tag: Term, pairs: list[Term], offset: int) -> Term:
        keys = [pair.args[0] if is_functor(pair, ":", 2) else None for pair in pairs]
        if len(set(keys)) < len(keys) or not all(isinstance(key, Atom | int) for key in keys):
            hint = "if a {} goal is meant, put a comma before the {"
            raise self._error(offset, "name{...} is a dict, which holds distinct key:value", hint)
        return self.on_dict(make_dict(tag, pairs), self.source.at(offset))

    def _take_punctuation(self, mark: str, offset: int) -> None:
        bracket = self._open[-1]
        if mark in _CLOSERS:
            self._open_bracket(mark, offset, None)
        elif mark not in ",|":
            self._close_bracket(mark, offset)
        elif bracket.holds_items and (mark == "," or bracket.opener == "["):
            if bracket.has_tail:
                raise self._error(offset, "only one term may follow | in a list")
            bracket.items.append(bracket.finish_item(offset, mark, self.operators))
            bracket.has_tail = mark == "|"
        elif not bracket.add_name(mark, offset, self.operators):
            raise self._error(offset, f"a term is missing before {mark}")

    def _open_bracket(self, opener: str, offset: int, functor: str | None) -> None:
        if len(self._open) > self._deepest:
            cause = f"brackets nest deeper than the limit of {self._deepest}; {NESTING.hint}"
            raise self._error(offset, cause)
        self._open.append(_Bracket(self.source, opener, offset, functor))

    def _close_bracket(self, closer: str, offset: int) -> None:
        """Make a term of the innermost open bracket, as an operand of the one around it."""
        bracket = self._open[-1]
        expected = _CLOSERS.get(bracket.opener)
        if closer != expected:
            cause = f"expected {expected}, found {closer}" if expected else f"unmatched {closer}"
            raise self._error(offset, cause)
        self._open.pop()
        items = bracket.items
        if not bracket.is_empty or (closer == ")" and bracket.functor is None):
            items.append(bracket.finish_item(offset, closer, self.operators))
        term: Term
        if bracket.tag is not None:
            term = self._dict(bracket.tag, items, bracket.offset)
        elif bracket.functor is not None:
            term = Compound(bracket.functor, items, bracket.offset)
        elif closer == ")":
            term = items[0]
        elif not items and self._peek() == "(":
            if closer == "]":
                raise self._error(bracket.offset, "[] cannot take arguments")
            self._take_name("{}", bracket.offset, quoted=True)
            return
        elif closer == "}":
            term = Compound("{}", items, bracket.offset) if items else Atom("{}", bracket.offset)
        else:
            term = make_list(items[:-1], items[-1]) if bracket.has_tail else make_list(items)
            if isinstance(term, Compound):
                term.offset = bracket.offset
        self._open[-1].add_operand(term, bracket.offset)

    def _error(self, offset: int, cause: str, hint: str = "") -> GrammarError:
        return syntax_error(self.source, offset, cause, hint)


def _text_as(flag: str, text: str) -> Term:
    """Quoted text as a term, under a value of the flag double_quotes or back_quotes."""
    if flag == "codes":
        return make_list(map(ord, text))
    if flag == "chars":
        return make_list(map(Atom, text))
    return Atom(text) if flag == "atom" else String(text)


def read_term(text: str, operators: Operators | None = None, name: str = "<term>") -> Term:
    """The one term in `text`; its full stop is optional."""
    reader = Reader(Source(name, text), operators)
    clause = reader.read(stop_optional=True)
    if clause is None:
        raise syntax_error(reader.source, 0, "a term is missing")
    if extra := reader.read(stop_optional=True):
        raise syntax_error(reader.source, extra.position.offset, "only one term is expected")
    return clause.term
