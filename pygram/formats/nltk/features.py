"""Gives feature structures fixed arities, so that plain term unification does their work.

Structures that can ever meet must list the same features in the same order. They can meet if they
fill the same feature of one category, or features that a variable joins.
"""

from __future__ import annotations

from pygram.formats.nltk.syntax import SLASH, Category, Value, Variable
from pygram.terms import Atom, Callable, Compound, Term, Var

_NONE = Atom("none")


class _Kind:
    """A set of places whose values can meet; a node of a union-find structure."""

    def __init__(self) -> None:
        self._merged_into: _Kind | None = None
        self.values: dict[str, _Kind] = {}
        self.features_by_name: dict[str | None, set[str]] = {}
        """None stands for the structures whose name is a variable or is left out."""
        self.has_names = False

    def find(self) -> _Kind:
        kind = self
        while kind._merged_into is not None:
            kind = kind._merged_into
        if kind is not self:
            self._merged_into = kind
        return kind

    def merge(self, other: _Kind) -> None:
        pending = [(self, other)]
        while pending:
            kept, dropped = (kind.find() for kind in pending.pop())
            if kept is dropped:
                continue
            dropped._merged_into = kept
            kept.has_names |= dropped.has_names
            for name, features in dropped.features_by_name.items():
                kept.features_by_name.setdefault(name, set()).update(features)
            for feature, kind in dropped.values.items():
                pending.append((kept.values.setdefault(feature, kind), kind))


class Signature:
    """Learns from every rule through `observe`, and only then turns categories into terms."""

    def __init__(self) -> None:
        self._categories: dict[object, _Kind] = {}
        self._layouts: dict[tuple[_Kind, object], list[str]] = {}

    def observe(self, categories: list[Category]) -> None:
        """Take in the categories of one rule, which share their variables."""
        shared: dict[object, _Kind] = {}
        for category in categories:
            if category.name not in self._categories:
                self._categories[category.name] = _Kind()
            self._observe(category, self._categories[category.name], shared)

    def _observe(self, category: Category, kind: _Kind, shared: dict[object, _Kind]) -> None:
        kind = kind.find()
        name = category.name if isinstance(category.name, str) else None
        kind.features_by_name.setdefault(name, set()).update(category.features)
        kind.has_names |= category.name is not None
        for feature, value in category.features.items():
            if isinstance(value, Category | Variable):
                values = kind.find().values
                place = values.get(feature) or values.setdefault(feature, _Kind())
                is_new = value not in shared
                shared.setdefault(value, place).merge(place)
                if is_new and isinstance(value, Category):
                    self._observe(value, place, shared)

    def features_of(self, name: str) -> list[str]:
        """The features that the arguments of the category `name` stand for."""
        return self._layout(self._categories[name].find(), name)

    def _layout(self, kind: _Kind, name: object) -> list[str]:
        if (kind, name) not in self._layouts:
            by_name = kind.features_by_name
            used = (
                f
                for n, features in by_name.items()
                if None in by_name or n == name
                for f in features
            )
            self._layouts[kind, name] = sorted(set(used), key=lambda f: (f == SLASH, f))
        return self._layouts[kind, name]

    def term(self, category: Category, scope: dict[object, Term]) -> Callable:
        """`scope` holds the variables and tagged structures of the rule so far."""
        return self._structure(category, self._categories[category.name].find(), scope)

    def _structure(self, category: Category, kind: _Kind, scope: dict[object, Term]) -> Callable:
        name, features = category.name, category.features
        args: list[Term] = []
        for feature in self._layout(kind, name):
            value = features.get(feature)
            if value is None:
                args.append(_NONE if feature == SLASH else Var())
            elif isinstance(value, Atom | int):
                args.append(value)
            else:
                args.append(self._shared(value, kind.values[feature], scope))
        if None not in kind.features_by_name and isinstance(name, str):
            if args or kind is not self._categories.get(name):
                return Compound(name, args or [_NONE], category.offset)
            return Atom(name, category.offset)
        if isinstance(name, Variable):
            args.insert(0, self._shared(name, kind, scope))
        elif kind.has_names:
            args.insert(0, Var() if name is None else Atom(name))
        return Compound("fs", args or [_NONE])

    def _shared(self, value: Value, kind: _Kind, scope: dict[object, Term]) -> Term:
        if value not in scope:
            if isinstance(value, Category):
                scope[value] = self._structure(value, kind.find(), scope)
            elif isinstance(value, Variable):
                scope[value] = Var(value.name[0].upper() + value.name[1:])
        return scope[value]
