"""Reads the flat form in which prolog/bridge.pl returns a term."""

from __future__ import annotations

from pygram.terms import NIL, Atom, Compound, String, Term, Var
from pygram.terms.model import DICT, make_dict
from pygram.terms.reader import read_term

_SMALL_INTEGER, _ATOM, _VARIABLE, _EMPTY_LIST, _STRING, _NUMBER = range(6)


def decode(reply: str) -> Term:
    line, _, names = reply.partition("\n")
    codes = map(int, line.split())
    built: list[Term] = []
    unbound: dict[int, Var] = {}
    offset = 0
    for kind, value in zip(codes, codes, strict=True):
        if kind == _SMALL_INTEGER:
            built.append(value)
        elif kind == _VARIABLE:
            built.append(unbound.setdefault(value, Var()))
        elif kind == _EMPTY_LIST:
            built.append(NIL)
        else:
            name = names[offset : offset + value]
            offset += value
            if kind < 0:
                first = len(built) + kind + 1
                args = built[first:]
                built[first:] = [
                    make_dict(args[0], args[1:]) if name == DICT else Compound(name, args)
                ]
            elif kind == _NUMBER:
                built.append(read_term(name))
            else:
                built.append(Atom(name) if kind == _ATOM else String(name))
    return built[0]
