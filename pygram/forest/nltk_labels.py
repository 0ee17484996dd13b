"""A node's term as one of NLTK's feature structures. Importing this needs NLTK."""

from __future__ import annotations

from functools import reduce
from typing import Any

from nltk.featstruct import SLASH, TYPE, FeatStructReader
from nltk.grammar import FeatStructNonterminal
from nltk.sem import logic

from pygram.errors import InputError
from pygram.grammar.features import FeatureNames, write_logic
from pygram.terms import Compound, Term, arguments
from pygram.terms.values import to_python

_BINDERS = {
    "^": logic.LambdaExpression,
    "all": logic.AllExpression,
    "exists": logic.ExistsExpression,
    "iota": logic.IotaExpression,
}
_CONNECTIVES = {
    "not": logic.NegatedExpression,
    "and": logic.AndExpression,
    "or": logic.OrExpression,
    "implies": logic.ImpExpression,
    "iff": logic.IffExpression,
    "=": logic.EqualityExpression,
    "logic": lambda inside: inside,
}


def _expression(term: Term) -> Any:
    """A lambda expression of prolog/meanings.pl as one of NLTK's."""
    if not isinstance(term, Compound) or term.name[0] == "@" and term.name[1:]:
        return logic.VariableExpression(logic.Variable(write_logic(term)))
    parts = list(map(_expression, term.args))
    if term.name in _BINDERS:
        return _BINDERS[term.name](parts[0].variable, parts[1])
    if term.name in _CONNECTIVES:
        return _CONNECTIVES[term.name](*parts)
    named = [] if term.name == "@" else [logic.VariableExpression(logic.Variable(term.name))]
    return reduce(logic.ApplicationExpression, named + parts)


class _Expressions(list[Any]):
    """Stands in for NLTK's logic parser, which refuses some of what its grammars can build."""

    def write(self, term: Term) -> str:
        self.append(_expression(term))
        return str(len(self) - 1)

    def parse(self, text: str) -> Any:
        return self[int(text)]


def _hashable(value: object) -> object:
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple) else value


def nltk_label(name: str, term: Term | None, names: FeatureNames | None) -> Any:
    """The feature structure for a node. A DCG's arguments become ARG1, ARG2 and so on."""
    label = FeatStructNonterminal()
    if term is not None and names:
        expressions = _Expressions()
        reader = FeatStructReader((SLASH, TYPE), FeatStructNonterminal, logic_parser=expressions)
        try:
            label = reader.fromstring(names.category(term, expressions.write), label)
        except (ValueError, RecursionError) as error:
            raise InputError(f"NLTK cannot hold the features of this {name}: {error}") from None
    elif term is not None:
        values = enumerate(map(to_python, arguments(term)), 1)
        label.update({f"ARG{n}": _hashable(value) for n, value in values if value is not None})
    label[TYPE] = name
    return label
