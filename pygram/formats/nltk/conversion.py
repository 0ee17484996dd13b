"""Turns one rule of a feature grammar into terms. What must be computed becomes a goal."""

from __future__ import annotations

from collections import Counter
from typing import Any

from pygram.formats.nltk.features import Kind, Signature
from pygram.formats.nltk.logic import has_redex
from pygram.formats.nltk.values import (
    LIST,
    Category,
    Collection,
    Line,
    Logic,
    Value,
    Variable,
    variables_in,
)
from pygram.grammar.features import NO_SLASH, SLASH
from pygram.terms import Atom, CallableTerm, Compound, Term, Var, make, make_list

REDUCE = ("reduce", 2)
"""The predicate of prolog/meanings.pl that beta-reduces a meaning."""


def _needs_reduction(value: Value) -> bool:
    """Whether a value is known only after the body has run, as `<?vp(?subj)>` is."""
    if isinstance(value, Logic):
        return has_redex(value.expression) or any(True for _ in variables_in(value))
    return isinstance(value, Collection) and (
        value.kind != "tuple" or any(map(_needs_reduction, value.items))
    )


class Conversion:
    """Converts the categories of one rule, which share their variables and tagged structures.

    Under the layout (NUM, PER), `NP[NUM=?n]` becomes `'NP'(N, _)`.
    """

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._scope: dict[object, Term] = {}
        self.goals: list[Term] = []
        """The goals that compute the rule's values. They run after the body, in this order."""

    def body(self, line: Line, has_meanings: bool) -> list[Term]:
        uses = Counter(variables_in(line.body)) if has_meanings else None
        return [
            make_list([Atom(symbol)]) if isinstance(symbol, str) else self.nonterminal(symbol, uses)
            for symbol in line.body
        ]

    def start(self, category: Category) -> CallableTerm:
        """The start term, with its meanings left open, since it may be the first rule's head."""
        kind = self._signature.kind_of(str(category.name))
        kept = {
            feature: value
            for feature, value in category.features.items()
            if not (
                _needs_reduction(value)
                or kind.below(feature).is_record_of_meanings
                and _is_open(value)
            )
        }
        return self.nonterminal(Category(category.name, kept, category.offset))

    def nonterminal(
        self, category: Category, uses: Counter[Variable] | None = None
    ) -> CallableTerm:
        """The term for a category of a rule.

        For a category in a body with meanings, `uses` counts the variables of that body.
        """
        name = str(category.name)
        kind = self._signature.kind_of(name)
        args = self._arguments(category, kind, uses)
        return Compound(name, args, category.offset) if args else Atom(name, category.offset)

    def _arguments(
        self, category: Category, kind: Kind, uses: Counter[Variable] | None = None
    ) -> list[Term]:
        args: list[Term] = []
        for feature in self._signature.layout(kind, category.name):
            value = category.features.get(feature)
            if value is None:
                args.append(NO_SLASH if feature == SLASH else Var())
            elif uses and isinstance(value, Category) and _only_takes_apart(value, uses):
                args.append(self._record_by_goals(value, kind.below(feature), feature))
            else:
                args.append(self.value(value, kind.below(feature), feature))
        return args

    def _record_by_goals(self, record: Category, kind: Kind, feature: str) -> Term:
        """A variable for a record of meanings, whose parts goals then pick out.

        A pattern would make the whole meaning an argument that decides, and defeat packing.
        """
        if not kind.is_record_of_meanings:
            return self.value(record, kind, feature)
        whole = Var(_variable_name(feature))
        for place, name in enumerate(self._signature.layout(kind, None), 1):
            if isinstance(part := record.features.get(name), Variable):
                self.goals.append(make(REDUCE[0], make("arg", place, whole), self.variable(part)))
        return whole

    def variable(self, variable: Variable) -> Term:
        if variable not in self._scope:
            self._scope[variable] = Var(_variable_name(variable.name))
        return self._scope[variable]

    def value(self, value: Value, kind: Kind, feature: str = "value") -> Term:
        """The term for a value or, if it must be computed, the variable that a new goal binds."""
        if not _needs_reduction(value):
            return self._as_written(value, kind)
        self.goals.append(
            make(REDUCE[0], self._as_written(value, kind), result := Var(_variable_name(feature)))
        )
        return result

    def _as_written(self, value: Value, kind: Kind) -> Term:
        if isinstance(value, Variable):
            return self.variable(value)
        if isinstance(value, Category):
            if value not in self._scope:
                self._scope[value] = self._structure(value, kind)
            return self._scope[value]
        if isinstance(value, Logic):
            return make("logic", self._expression(value.expression))
        if isinstance(value, Collection):
            return make(value.kind, make_list(self._as_written(item, kind) for item in value.items))
        return self._signature.constant(value, kind)

    def _structure(self, category: Category, kind: Kind) -> Term:
        name = category.name
        if name == LIST:
            return make_list(self.value(item, kind) for item in category.features.values())
        args = self._arguments(category, kind)
        if None not in kind.features_by_name and isinstance(name, str):
            return Compound(name, args or [NO_SLASH], category.offset)
        if isinstance(name, Variable):
            args.insert(0, self.variable(name))
        elif kind.has_names:
            args.insert(0, Var() if name is None else Atom(name))
        return Compound("fs", args or [NO_SLASH])

    def _expression(self, expression: Any) -> Term:
        """A lambda expression as a term, with `f(a)(b)` flattened to `f(a, b)`."""
        if isinstance(expression, Variable):
            return self.variable(expression)
        if isinstance(expression, str) and expression[0] == "@" and expression[1:]:
            # NLTK's @x is a new name at each use of the rule, and so holds a Prolog variable.
            return make(expression, self.variable(Variable(expression)))
        if isinstance(expression, str):
            return Atom(expression)
        operator, *operands = expression
        if operator != "@":
            return make(operator, *map(self._expression, operands))
        while type(operands[0]) is tuple and operands[0][0] == "@":
            operands[:1] = operands[0][1:]
        function, *args = map(self._expression, operands)
        is_plain = isinstance(function, Atom) and function.name not in ("logic", "@")
        return make(str(operands[0]), *args) if is_plain else make("@", function, *args)


def _is_open(value: Value) -> bool:
    if isinstance(value, Category):
        return all(map(_is_open, value.features.values()))
    return isinstance(value, Variable) or _needs_reduction(value)


def _only_takes_apart(record: Category, uses: Counter[Variable]) -> bool:
    """Whether `record` tests nothing, since each value is a variable that is used once."""
    parts = record.features.values()
    return record.name is None and all(isinstance(v, Variable) and uses[v] == 1 for v in parts)


def _variable_name(name: str) -> str:
    name = name.lstrip("@")
    return name.capitalize() if name.isupper() else name[:1].upper() + name[1:]
