"""Writes terms as Prolog text: as `writeq` does, spaced for people, or for the engine."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from pygram.terms.characters import continues_name, is_symbol, starts_atom
from pygram.terms.model import (
    CONS,
    DICT,
    NIL,
    Atom,
    Compound,
    String,
    Term,
    Var,
    arguments,
    split_list,
    variables,
)
from pygram.terms.operators import DEFAULT_OPERATORS, Operator, Operators
from pygram.terms.structures import Structure, as_structure

_ESCAPES = {char: f"\\{name}" for char, name in zip("\\\a\b\t\n\v\f\r", "\\abtnvfr", strict=True)}
_PLAIN_ASCII_ATOM = re.compile(r"[a-z][a-zA-Z0-9_]*")
_TIGHT_OPERATORS = frozenset({"/", "//", ":", "^", "-", "+", "*", "**"})

# What is left to write: text, or a term with the priority allowed and whether it is an operand.
_Piece: TypeAlias = str | tuple[Term, int, bool]


class _PrefixOperator(str):
    """Marks a prefix operator, which must not touch a bracket or, as a sign, a digit."""


class _InfixOperator(str):
    """Marks an infix operator, which has a space on both sides if it needs one before it."""


def _quote(text: str, quote: str) -> str:
    text = text.replace("\\", "\\\\").replace(quote, "\\" + quote)
    for char in () if text.isprintable() else set(text):
        # SWI-Prolog 9.0 takes the escapes of these for surrogates.
        if not (char.isprintable() or 0xD8000 <= ord(char) <= 0xDFFFF):
            text = text.replace(char, _ESCAPES.get(char) or f"\\x{ord(char):X}\\")
    return quote + text + quote


@lru_cache(maxsize=8192)
def write_atom(name: str) -> str:
    """The atom, quoted only if it must be."""
    if name in ("!", ";", "{}"):
        return name
    if name and starts_atom(name[0]) and all(map(continues_name, name)):
        return name
    if name and name != "." and not name.startswith("/*") and all(map(is_symbol, name)):
        return name
    return _quote(name, "'")


def _write_float(number: float) -> str:
    if not math.isfinite(number):
        return "1.5NaN" if math.isnan(number) else "1.0Inf" if number > 0 else "-1.0Inf"
    value = Decimal(repr(number)).normalize()
    if -5 < value.adjusted() < 15:
        return repr(number)
    mantissa, exponent = f"{value:e}".split("e")
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}e{exponent}"


def write_integer(number: int) -> str:
    """Decimal digits, free of the limit that `str` sets on their number."""
    return str(number) if number.bit_length() < 2000 else format(Decimal(number), "f")


def _write_constant(term: String | int | float | Fraction) -> str:
    if isinstance(term, int):
        return write_integer(term)
    if isinstance(term, String):
        return _quote(term.text, '"')
    if isinstance(term, float):
        return _write_float(term)
    return f"{write_integer(term.numerator)}r{write_integer(term.denominator)}"


def _would_fuse(before: str, after: str) -> bool:
    """Whether two pieces of text need a space between them, to read back as two tokens."""
    last, first = before[-1], after[0]
    if isinstance(before, _PrefixOperator) and (first in "({" or before == "-" and first.isdigit()):
        return True
    if first == "'":
        return last == "'" or last.isdigit()
    if continues_name(last):
        return continues_name(first) or first == "("
    return is_symbol(last) and is_symbol(first)


def _variable_letter(args: tuple[Term, ...]) -> str:
    """The name that `writeq` gives `'$VAR'(N)`: A to Z, then A1. Empty for other arguments."""
    if len(args) == 1 and isinstance(number := args[0], int) and number >= 0:
        return chr(ord("A") + number % 26) + str(number // 26 or "")
    return ""


class _Writer:
    """Writes one term. A stack holds the text and the subterms that are still to come."""

    def __init__(
        self, operators: Operators, spaced: bool, name_of: Callable[[Var], str], by_name: bool
    ) -> None:
        self.operators = operators
        self.spaced = spaced
        self.comma = ", " if spaced else ","
        self.name_of = name_of
        self.by_name = by_name
        self._uses: Counter[Var] | None = None

    def write(self, term: Term, priority: int) -> str:
        self._whole = term
        written = [" "]
        pending: list[_Piece] = [(term, priority, False)]
        while pending:
            piece = pending.pop()
            if isinstance(piece, tuple):
                pending += reversed(self._pieces(*piece))
            elif not _would_fuse(written[-1], piece):
                written.append(piece)
            elif isinstance(piece, _InfixOperator):
                written += (" ", piece, " ")
            else:
                written += (" ", piece)
        return "".join(written[1:])

    def _pieces(self, term: Term, priority: int, is_operand: bool) -> list[_Piece]:
        """The text and the subterms that `term` is written as, one level deep."""
        if isinstance(term, Var):
            return [self.name_of(term)]
        if isinstance(term, Atom):
            text = "[]" if term is NIL else write_atom(term.name)
            return ["(", text, ")"] if is_operand and term.name in self.operators else [text]
        if not isinstance(term, Compound):
            return [_write_constant(term)]
        name, args = term.name, term.args
        if name == CONS and len(args) == 2:
            items, tail = split_list(term)
            rest: list[_Piece] = [] if tail is NIL else ["|", (tail, 999, False)]
            return ["[", *self._separated(items), *rest, "]"]
        if name == DICT and args:
            return [(args[0], 0, False), "{", *self._separated(args[1:]), "}"]
        if self.by_name and name[-1:] == "}" and (structure := as_structure(term)):
            return self._structure(structure)
        if name == "{}" and len(args) == 1:
            return ["{", (args[0], 1200, False), "}"]
        if name == "$VAR" and not self.spaced and (letter := _variable_letter(args)):
            return [letter]
        if operator := self._operator(term):
            pieces = self._operation(term, operator)
            return ["(", *pieces, ")"] if operator.priority > priority else pieces
        return [write_atom(name) + "(", *self._separated(args), ")"]

    def _structure(self, structure: Structure) -> list[_Piece]:
        """A feature structure as a dict, without the open features that share no variable."""
        if self._uses is None:
            self._uses = Counter(variables(self._whole))
        pieces: list[_Piece] = []
        for feature, value in structure.values.items():
            if not isinstance(value, Var) or self._uses[value] > 1:
                colon = ": " if self.spaced else ":"
                pieces += (self.comma, write_atom(feature), colon, (value, 599, False))
        return [write_atom(structure.tag) + "{", *pieces[1:], "}"]

    def _separated(self, items: list[Term] | tuple[Term, ...]) -> list[_Piece]:
        return [piece for item in items for piece in (self.comma, (item, 999, False))][1:]

    def _operator(self, term: Compound) -> Operator | None:
        if term.name not in (",", "|") and write_atom(term.name) != term.name:
            return None  # A quoted atom never reads as an operator.
        if len(term.args) == 1:
            return self.operators.prefix.get(term.name) or self.operators.postfix.get(term.name)
        return self.operators.infix.get(term.name) if len(term.args) == 2 else None

    def _operation(self, term: Compound, operator: Operator) -> list[_Piece]:
        name = term.name
        left, right = (term.args[0], operator.left, True), (term.args[-1], operator.right, True)
        if operator.left < 0:
            wide = self.spaced and operator.priority > 200
            return [name + " " if wide else _PrefixOperator(name), right]
        if operator.right < 0:
            return [left, name]
        if name == ",":
            return [left, self.comma, right]
        if self.spaced and name not in _TIGHT_OPERATORS:
            return [left, f" {name} ", right]
        return [left, _InfixOperator(name), right]


def write_term(
    term: Term,
    operators: Operators = DEFAULT_OPERATORS,
    *,
    spaced: bool = False,
    priority: int = 1200,
    name_of: Callable[[Var], str] = lambda var: var.name,
    by_name: bool = True,
) -> str:
    """`term` as `writeq` writes it or, if `spaced`, as a person would.

    With `by_name`, a feature structure is written as the dict that it was made from. Text that
    SWI-Prolog is to read without `library(features)` must not have that form.
    """
    return _Writer(operators, spaced, name_of, by_name).write(term, priority)


@lru_cache(maxsize=4096)
def _engine_atom(name: str) -> str:
    return name if _PLAIN_ASCII_ATOM.fullmatch(name) else _quote(name, "'")


def write_token(token: Term) -> str:
    """A token's text for the engine, as `write_canonical` gives it but quicker for an atom."""
    return _engine_atom(token.name) if type(token) is Atom else write_canonical(token)


def write_canonical(term: Term) -> str:
    """One line that reads back as `term` whatever operators are in force."""
    names: dict[Var, str] = {}
    written: list[str] = []
    # Each term is written with a comma after it, whose place any other punctuation takes.
    # An open bracket is a pair: the parts that are still to be written, and its closer.
    brackets: list[tuple[Iterator[Term | str], str]] = [(iter((term,)), "")]
    while brackets:
        for part in brackets[-1][0]:
            if type(part) is Atom:
                written += (_engine_atom(part.name), ",")
            elif isinstance(part, Var):
                written += (names.get(part) or names.setdefault(part, f"V{len(names)}"), ",")
            elif isinstance(part, Compound):
                opener, inside, closer = _bracketed(part)
                written.append(opener)
                brackets.append((iter(inside), closer))
                break
            elif isinstance(part, str):
                written[-1] = part
            else:
                written += ("[]" if isinstance(part, Atom) else _write_constant(part), ",")
        else:
            if written[-1] == ",":
                written.pop()
            written += (brackets.pop()[1], ",")
    return "".join(written[:-1])


def _bracketed(term: Compound) -> tuple[str, Iterable[Term | str], str]:
    """For `write_canonical`: what opens a compound, what is inside it, and what closes it."""
    if term.name == DICT and term.args:
        pairs = (
            part for key, value in map(arguments, term.args[1:]) for part in (key, " : ", value)
        )
        return "", (term.args[0], "{", *pairs), "}"
    if term.name == CONS and len(term.args) == 2:
        items, tail = split_list(term)
        return "[", items if tail is NIL else (*items, "|", tail), "]"
    return _engine_atom(term.name) + "(", term.args, ")"
