"""Python functions as Prolog predicates; see prolog/python.pl."""

from __future__ import annotations

import re
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from itertools import count, tee
from typing import Any, TypeAlias

from pygram.errors import InputError, Source
from pygram.terms import (
    Atom,
    Compound,
    String,
    Term,
    Var,
    indicator,
    make,
    make_list,
    split_list,
    write_term,
)
from pygram.terms.model import compound
from pygram.terms.swi import is_iso
from pygram.terms.values import from_python, to_python, without_numpy

Predicates: TypeAlias = Mapping[str, Callable[..., Any]]
Memory: TypeAlias = dict[tuple[int, str], Iterator[Term]]

_INDICATOR = re.compile(r"(.+)/([0-9]{1,3})")
_numbers = count(1)
_functions: weakref.WeakValueDictionary[int, Function] = weakref.WeakValueDictionary()
_memory: ContextVar[Memory | None] = ContextVar("memory", default=None)


class Function:
    """A Python predicate. Prolog can call it by its number, for as long as this object lives."""

    def __init__(self, key: str, function: Callable[..., Any]) -> None:
        if not (match := isinstance(key, str) and _INDICATOR.fullmatch(key)):
            raise InputError(f"a predicate is named with its arity, as in 'price/2', not {key!r}")
        if not callable(function):
            raise InputError(f"the predicate {key} must be a function, not {function!r}")
        self.key, self.name, self.arity, self.call = key, match[1], int(match[2]), function
        if is_iso(self.name, self.arity):
            raise InputError(f"{key} is built into Prolog", hint="give the predicate another name")
        self.number = next(_numbers)
        _functions[self.number] = self

    def rows(self, given: list[Term]) -> list[Term] | Iterator[Term]:
        """The solutions for the arguments `given`, each a Prolog list of all the arguments.

        They come one at a time if the function's own do.
        """
        found = without_numpy(self.call(*map(to_python, given)))
        if found is None or isinstance(found, bool):
            return [make_list(Var() for _ in given)] if found else []
        if isinstance(found, str) or not isinstance(found, Iterable):
            raise TypeError(f"it must return True, False or an iterable of tuples, not {found!r}")
        rows = (self._row(without_numpy(row), given) for row in found)
        return list(rows) if isinstance(found, Sequence) else rows

    def _row(self, row: Any, given: list[Term]) -> Term:
        if isinstance(row, str) or not isinstance(row, Sequence) or len(row) != self.arity:
            raise TypeError(f"each solution must be a tuple of all its arguments, not {row!r}")
        return _with_strings_restored(make_list(map(from_python, row)), make_list(given))


def _with_strings_restored(value: Term, given: Term) -> Term:
    """`value`, with a string again wherever `given` has one and Python gave back its text.

    Otherwise it would be an atom, and not match itself. Parts of `value` may be the function's own
    terms, so only copies of them are changed.
    """
    if not isinstance(value, Compound):
        return value
    whole = compound(value.name, value.args)
    pending = [(whole, given)]
    while pending:
        ours, theirs = pending.pop()
        if isinstance(theirs, Compound) and indicator(ours) == indicator(theirs):
            args = []
            for own, other in zip(ours.args, theirs.args, strict=True):
                if isinstance(other, String) and own == Atom(other.text):
                    own = other
                elif isinstance(own, Compound) and isinstance(other, Compound):
                    own = compound(own.name, own.args)
                    pending.append((own, other))
                args.append(own)
            ours.args = tuple(args)
    return whole


def definitions(functions: list[Function], *, exported: bool) -> Source:
    """The clauses through which a grammar calls `functions`."""
    lines = []
    for function in functions:
        args = [Var(f"A{place}") for place in range(function.arity)]
        body = make("call_python", function.number, make_list(args))
        lines.append(f"({write_term(make(function.name, *args))}) :- pygram_python:{body}.\n")
        if exported:
            lines.append(f":- export({make('/', Atom(function.name), function.arity)}).\n")
    return Source("<predicates>", "".join(lines))


@contextmanager
def remembering(memory: Memory) -> Iterator[None]:
    """For work that is done over again: a call that `memory` knows has the same answers."""
    token = _memory.set(memory)
    try:
        yield
    finally:
        _memory.reset(token)


class Calls:
    """Answers the calls that one request makes. `error` is the last exception that one raised."""

    def __init__(self) -> None:
        self.error: Exception | None = None
        self.message = ""
        self._open: dict[Term, tuple[Function, Iterator[Term]]] = {}

    def answer(self, question: Compound) -> Term:
        """The reply to a question from prolog/python.pl.

        A new call has a function's number, its arguments, and the open calls that Prolog is done
        with. A question with one argument asks an open call for its next solution. The reply is
        `rows(All)`, `more(Call, Row)` or `raised(Message)`.
        """
        number, *rest = question.args
        function = _functions[int(str(number))] if rest else self._open[number][0]
        memory = _memory.get()
        token = _memory.set(None)  # A predicate may make a parse of its own.
        try:
            if rest:
                for dropped in split_list(rest[1])[0]:
                    self._open.pop(dropped, None)
                if isinstance(rows := _rows(function, rest[0], memory), list):
                    return make("rows", make_list(rows))
                self._open[number := next(_numbers)] = function, rows
            row = next(self._open[number][1], None)
            return make("rows", make_list([])) if row is None else make("more", number, row)
        except Exception as error:
            self.error, kind = error, type(error).__name__
            text = f"the Python predicate {function.key} raised {kind}: {error}".strip()
            self.message = text.encode(errors="replace").decode()
            return make("raised", String(self.message))
        finally:
            _memory.reset(token)


def _rows(function: Function, given: Term, memory: Memory | None) -> list[Term] | Iterator[Term]:
    """A function's solutions. With a `memory` they are found once, and replayed after that."""
    if memory is None:
        return function.rows(split_list(given)[0])
    key = function.number, str(given)
    if key not in memory:
        memory[key] = tee(function.rows(split_list(given)[0]), 1)[0]
    return copy(memory[key])
