"""Gives feature structures fixed arities, so that plain term unification does their work.

Structures that can ever meet must list the same features in the same order. They can meet if they
fill the same feature of one category, or features that a variable joins.

This is type inference by unification, on a union-find structure. In `S -> NP[AGR=?a] VP[AGR=?a]`,
`?a` merges the kind of NP's AGR with that of VP's, and so the kinds of their features in turn.
"""

from __future__ import annotations

from collections.abc import Iterator

from pygram.formats.nltk.values import (
    FALSE,
    LIST,
    TRUE,
    Category,
    Collection,
    Constant,
    GrammarFile,
    Logic,
    Value,
    Variable,
)
from pygram.grammar.features import SLASH, FeatureNames
from pygram.terms import Atom, String


class Kind:
    """A set of places whose values can meet; a node of a union-find structure."""

    def __init__(self) -> None:
        self._merged_into: Kind | None = None
        self.values: dict[str, Kind] = {}
        self.features_by_name: dict[str | None, set[str]] = {}
        """None stands for the structures whose name is a variable or is left out."""
        self.has_names = False
        self.others: set[object] = set()
        """What else stands here: each constant, and the class of any other value."""

    def find(self) -> Kind:
        """The kind that stands for all those that have been merged with this one."""
        kind = self
        while kind._merged_into is not None:
            kind = kind._merged_into
        if kind is not self:
            self._merged_into = kind
        return kind

    def below(self, feature: str) -> Kind:
        """The kind of the values of `feature`, in structures of this kind."""
        values = self.find().values
        return (values.get(feature) or values.setdefault(feature, Kind())).find()

    def merge(self, other: Kind) -> None:
        """Make two kinds one, and likewise the kinds of each feature that both have."""
        pending = [(self, other)]
        while pending:
            kept, dropped = (kind.find() for kind in pending.pop())
            if kept is dropped:
                continue
            dropped._merged_into = kept
            kept.has_names |= dropped.has_names
            kept.others |= dropped.others
            for name, features in dropped.features_by_name.items():
                kept.features_by_name.setdefault(name, set()).update(features)
            for feature, kind in dropped.values.items():
                pending.append((kept.values.setdefault(feature, kind), kind))

    @property
    def is_record_of_meanings(self) -> bool:
        """Whether all its values have one shape, which holds a meaning: [CORE=..., STORE=...]."""
        inner = (kind.find().others for kind in self.values.values())
        is_uniform = (
            not self.others and list(self.features_by_name) == [None] and not self.has_names
        )
        return is_uniform and any(Logic in each or Collection in each for each in inner)


class Signature:
    """The kinds of a whole grammar, and so the layout of each of its structures."""

    def __init__(self, file: GrammarFile, start: Category) -> None:
        self._constants = file.constants
        self._notes_atoms = file.has_meanings or file.has_lookalikes
        self._categories: dict[str, Kind] = {}
        self._layouts: dict[tuple[Kind, object], list[str]] = {}
        self._first_use: dict[str, Category] = {}
        self._used_again: set[str] = set()
        for categories in ([start], *(line.categories for line in file.lines)):
            shared: dict[object, Kind] = {}
            for category in categories:
                self._observe(category, self.kind_of(str(category.name)), shared)

    def kind_of(self, nonterminal: str) -> Kind:
        known = self._categories
        return (known.get(nonterminal) or known.setdefault(nonterminal, Kind())).find()

    def _observe(self, category: Category, kind: Kind, shared: dict[object, Kind]) -> None:
        """Note that `category` stands in a place of this kind.

        `shared` has the kind of each variable and structure that the rule has used so far.
        """
        kind = kind.find()
        if category.name == LIST:
            kind.others.add(list)
        else:
            name = category.name if isinstance(category.name, str) else None
            kind.features_by_name.setdefault(name, set()).update(category.features)
            kind.has_names |= category.name is not None
            if not self._used_again.issuperset(category.features):
                self._count_features(category)
        for feature, value in category.features.items():
            if self._notes_atoms or isinstance(value, Category | Variable):
                self._observe_value(
                    value, kind if category.name == LIST else kind.below(feature), shared
                )

    def _count_features(self, category: Category) -> None:
        for feature in category.features:
            # The alternatives of one rule share their head.
            if self._first_use.setdefault(feature, category) is not category:
                self._used_again.add(feature)

    def used_once(self) -> set[str]:
        """The features that the file names only once."""
        return self._first_use.keys() - self._used_again - {SLASH}

    def _observe_value(self, value: Value, kind: Kind, shared: dict[object, Kind]) -> None:
        """Note a value of this kind. The items of a collection count as standing where it does."""
        if isinstance(value, Category | Variable):
            is_new = value not in shared
            shared.setdefault(value, kind).merge(kind)
            if is_new and isinstance(value, Category):
                self._observe(value, kind, shared)
            return
        kind.find().others.add(value if isinstance(value, Constant) else type(value))
        for item in value.items if isinstance(value, Collection) else ():
            self._observe_value(item, kind, shared)

    def constant(self, value: Constant | Atom | String | int, kind: Kind) -> Atom | String | int:
        """The term for a constant, under Python's equality: 1 is True, and 'true' is not."""
        if isinstance(value, Constant):
            return Atom(value.atom)
        if isinstance(value, Atom) and value.name in self._constants:
            return String(value.name)
        if type(value) is int and value in (0, 1) and (TRUE if value else FALSE) in kind.others:
            return Atom((TRUE if value else FALSE).atom)
        return value

    def layout(self, kind: Kind, name: object) -> list[str]:
        """The features that a structure's arguments stand for."""
        if (kind, name) not in self._layouts:
            by_name = kind.features_by_name
            used = (features for n, features in by_name.items() if None in by_name or n == name)
            self._layouts[kind, name] = sorted(set().union(*used), key=lambda f: (f == SLASH, f))
        return self._layouts[kind, name]

    def _kinds(self) -> Iterator[Kind]:
        """Every kind that a nonterminal leads to, breadth first."""
        found = list(dict.fromkeys(kind.find() for kind in self._categories.values()))
        seen = set(found)
        for kind in found:
            yield kind
            new = [
                k for k in dict.fromkeys(v.find() for v in kind.values.values()) if k not in seen
            ]
            seen.update(new)
            found += new

    def names(self) -> FeatureNames:
        """The layouts in the form that the model keeps, with a number for each kind."""
        numbers = {kind: number for number, kind in enumerate(self._kinds())}
        names = FeatureNames({name: numbers[self.kind_of(name)] for name in self._categories})
        names.constants = self._constants
        for kind, number in numbers.items():
            is_open = None in kind.features_by_name
            for name in [None] if is_open else kind.features_by_name:
                inner = ((f, kind.values.get(f)) for f in self.layout(kind, name))
                layout = [(feature, numbers[k.find()] if k else -1) for feature, k in inner]
                if is_open and kind.has_names:
                    layout.insert(0, ("", -1))
                names.layouts[number, name] = layout
        return names
