"""Reads the lines of a lexicon, many times faster than the full reader would.

It takes only a ground fact that has a line to itself and no operator, escape or comment, and a
dict whose values are all plain atoms.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from pygram.terms.model import NIL, Atom, Compound, Term, compound, make_list

_NAME = r"[a-z가-힣]\w*+"
_CONSTANT = rf"(?:{_NAME}|'[^'\\\n]*+'|[0-9]{{1,18}}+)"
_CONSTANTS = rf"{_CONSTANT}(?>(?:, ?{_CONSTANT})*)"
_ARGUMENT = rf"(?:{_NAME}\({_CONSTANTS}\)|{_CONSTANT}|\[(?:{_CONSTANTS})?\])"
_ARGUMENTS = re.compile(_ARGUMENT)
_FACT = re.compile(rf"\s*+({_NAME})\(({_ARGUMENT}(?>(?:, *+{_ARGUMENT})*))\)\. *+(?=\n)")
_PAIR = re.compile(rf"({_NAME}): *+({_NAME})")
_PAIRS = re.compile(rf"\{{{_PAIR.pattern}(?>(?:, *+{_PAIR.pattern})*)\}}")


class _TermCache(dict[str, Term]):
    """A cache from the text of an argument to its term, which is ground and so can be shared."""

    def __missing__(self, text: str) -> Term:
        term: Term
        if text[0] == "'":
            term = Atom(text[1:-1])
        elif text[-1] == ")":
            name, _, inside = text.partition("(")
            term = Compound(name, map(self.__getitem__, _ARGUMENTS.findall(inside)))
        elif text[0] == "[":
            term = make_list(map(self.__getitem__, _ARGUMENTS.findall(text[1:-1])), NIL)
        else:
            term = int(text) if text[0] < "a" else Atom(text)
        self[text] = term
        return term


def plain_facts(text: str, offset: int) -> Iterator[tuple[Compound, int]]:
    """The facts that follow one another from `offset` on, each with the offset of its end."""
    term_for, split = _TermCache().__getitem__, _ARGUMENTS.findall
    while match := _FACT.match(text, offset):
        offset = match.end()
        yield compound(match[1], tuple(map(term_for, split(match[2]))), match.start(1)), offset


def plain_pairs(text: str, offset: int) -> tuple[list[Term], int] | None:
    """The `key: value` terms in the braces that open at `offset`, and the offset after them."""
    if not (braces := _PAIRS.match(text, offset)):
        return None
    pairs: list[Term] = [
        compound(":", (Atom(pair[1], pair.start(1)), Atom(pair[2], pair.start(2))))
        for pair in _PAIR.finditer(text, *braces.span())
    ]
    return pairs, braces.end()
