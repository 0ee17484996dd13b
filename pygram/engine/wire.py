"""Reads the flat form in which prolog/bridge.pl returns a term.

A reply is a line of integers, and then the names run together. The integers are pairs of a kind and
a value, in postfix order, so a stack builds the term. For a name the value is its length, and a
compound's kind is -1 less its arity. So `f(ab, 7)` is "1 2 0 7 -3 1", and then "abf".
"""

from __future__ import annotations

from typing import Any

from pygram.terms import NIL, Atom, String, Term, Var
from pygram.terms.model import DICT, compound, make_dict, make_list
from pygram.terms.reader import read_term
from pygram.terms.values import to_python
from pygram.timing import without_collector

_INTEGER, _ATOM, _VARIABLE, _EMPTY_LIST, _STRING, _NUMBER, _LIST, _FLOAT, _WORDS = range(9)
_LONG = 10_000


def decode(reply: str, unbound: dict[int, Var] | None = None) -> Term:
    """The term in a reply. `unbound` is filled with its variables."""
    unbound = {} if unbound is None else unbound
    if len(reply) < _LONG:
        return _decode(reply, unbound)
    with without_collector():
        return _decode(reply, unbound)


def _decode(reply: str, unbound: dict[int, Var]) -> Term:
    line, _, names = reply.partition("\n")
    codes = map(int, line.split())
    built: list[Term] = []
    atoms: dict[str, Atom] = {}
    offset = 0
    for kind, value in zip(codes, codes):  # noqa: B905
        if kind == _ATOM:
            name = names[offset : (offset := offset + value)]
            built.append(atoms.get(name) or atoms.setdefault(name, Atom(name)))
        elif kind < 0:
            name, first = names[offset : (offset := offset + value)], len(built) + kind + 1
            args = tuple(built[first:])
            built[first:] = [make_dict(args[0], args[1:]) if name == DICT else compound(name, args)]
        elif kind == _INTEGER:
            built.append(value)
        elif kind == _EMPTY_LIST:
            built.append(NIL)
        elif kind == _LIST:
            tail = built.pop()
            built[-value:] = [make_list(built[-value:], tail)]
        elif kind == _WORDS:
            words = names[offset : (offset := offset + value)].split("\x1f")
            built.append(
                make_list(map({word: Atom(word) for word in set(words)}.__getitem__, words))
            )
        elif kind == _VARIABLE:
            built.append(unbound.setdefault(value, Var()))
        else:
            text = names[offset : (offset := offset + value)]
            number = float if kind == _FLOAT else read_term
            built.append(String(text) if kind == _STRING else number(text))
    return built[0]


def decode_values(reply: str) -> Any:  # noqa: C901
    """What `to_python(decode(reply))` gives, several times sooner, since it makes no terms.

    It is a hot loop with one branch for each kind, so it is not split.
    """
    line, _, names = reply.partition("\n")
    codes = map(int, line.split())
    built: list[Any] = []
    offset = 0
    for kind, value in zip(codes, codes):  # noqa: B905
        if kind == _INTEGER:
            built.append(value)
        elif kind == _ATOM or kind == _STRING:  # noqa: SIM109
            built.append(names[offset : (offset := offset + value)])
        elif kind < 0:
            name, first = names[offset : (offset := offset + value)], len(built) + kind + 1
            if name == DICT:
                return to_python(decode(reply))
            built[first:] = [(name, *built[first:])]
        elif kind == _EMPTY_LIST:
            built.append([])
        elif kind == _LIST:
            if built.pop() != []:  # The list has no proper end.
                return to_python(decode(reply))
            built[-value:] = [built[-value:]]
        elif kind == _VARIABLE:
            built.append(None)
        else:
            text = names[offset : (offset := offset + value)]
            if kind == _WORDS:
                built.append(text.split("\x1f"))
            else:
                built.append(float(text) if kind == _FLOAT else read_term(text))
    return built[0]
