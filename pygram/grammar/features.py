"""Writes the terms of a feature grammar back in NLTK's notation, with their features' names."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from pygram.errors import Doubt
from pygram.terms import Atom, Compound, String, Term, Var, arguments, is_functor, list_items
from pygram.terms.model import unquoted_text

SLASH = "/"
NO_SLASH = Atom("none")
CONSTANTS = {"true": "True", "false": "False", "None": "None"}
"""The atoms that stand for Python's constants, in a grammar that uses those."""
CONNECTIVES = {"and": "&", "or": "|", "implies": "->", "iff": "<->", "=": "="}
QUANTIFIERS = ("all", "exists", "iota")
_SHOWN_AS = {SLASH: "slash", "": "type"}
_COLLECTIONS = {"tuple": "(, )", "concat": "(+)", "set": "{, }", "union": "{+}"}
Matrix: TypeAlias = "list[tuple[str, str | Matrix]]"
"""Features and their values, as text or as inner matrices. A bare argument has no name."""
_SYMBOL = re.compile(r"(?!(?:True|False|None)$)[A-Za-z_][A-Za-z0-9_]*")


def _number(variable: Var) -> str:
    return variable.name.lstrip("_")


def _shown(feature: str) -> str:
    return "slash" if feature == SLASH else feature


@dataclass
class FeatureNames:
    """Which feature each argument of a feature grammar's terms stands for.

    A *kind* is the number of a set of places whose values can unify with each other, such as the
    AGR of NP and of VP. Structures of one kind list the same features in the same order.
    `formats/nltk/features.py` works the kinds out; -1 is a kind of which nothing is known.
    """

    categories: dict[str, int] = field(default_factory=dict)
    """The kind of each nonterminal."""
    layouts: dict[tuple[int, str | None], list[tuple[str, int]]] = field(default_factory=dict)
    """For a structure of some kind and name, the feature and the kind of each argument.

    None is for `fs(...)`. If such a structure has a name, that comes first, as the feature "".
    """
    constants: set[str] = field(default_factory=set)
    """Those of CONSTANTS that the grammar uses."""
    used_once: list[Doubt] = field(default_factory=list)
    """What `check` is to say of each feature that is written only once."""
    _write_logic: Callable[[Term], str] | None = None

    def argument_names(self, nonterminal: str) -> list[str]:
        """The feature that each argument of `nonterminal` stands for."""
        layout = self._layout(Atom(nonterminal), self.categories.get(nonterminal, -1))
        return [_shown(feature) for feature, _ in layout or ()]

    def features_of(self, nonterminal: Term) -> dict[str, str]:
        """The features of `nonterminal` that have values, with each value as NLTK writes it."""
        features = self._features(nonterminal, self._kind_of(nonterminal))
        return {_shown(feature): text for feature, text in features}

    def _kind_of(self, nonterminal: Term) -> int:
        return self.categories.get(getattr(nonterminal, "name", ""), -1)

    def matrix(self, nonterminal: Term) -> Matrix:
        """The features that have values, with each structure among those as a matrix of its own."""
        return self._matrix(nonterminal, self._kind_of(nonterminal))

    def _matrix(self, term: Term, kind: int) -> Matrix:
        rows: Matrix = []
        for (feature, inner), value in zip(
            self._layout(term, kind) or (), arguments(term), strict=False
        ):
            if isinstance(value, Var) or (feature, value) == (SLASH, NO_SLASH):
                continue
            name = _SHOWN_AS.get(feature, feature)
            rows.append((name, self._cell(value, inner)))
        return rows

    def _cell(self, value: Term, kind: int) -> str | Matrix:
        """A value as a matrix shows it: as text, or as an inner matrix."""
        if isinstance(value, Atom) and value.name in self.constants:
            return {"true": "+", "false": "-"}.get(value.name, value.name)
        if isinstance(value, Atom | String):
            return unquoted_text(value)
        if not (isinstance(value, Compound) and (rows := self._matrix(value, kind))):
            text = self._value(value, kind)
            return text.removesuffix("[]") or text
        if len(rows) == 1 and rows[0][0] == "type":
            return rows[0][1]
        is_category = (kind, value.name) in self.layouts
        return [("type", value.name), *rows] if is_category else rows

    def category(self, nonterminal: Term, logic: Callable[[Term], str] | None = None) -> str:
        """A nonterminal in NLTK's notation, as in `VP[NUM=sg, +AUX]/NP`.

        `logic` writes the lambda expressions, in place of `write_logic`.
        """
        if logic:
            return replace(self, _write_logic=logic).category(nonterminal)
        kind = self._kind_of(nonterminal)
        if isinstance(nonterminal, Atom) or self._layout(nonterminal, kind) is None:
            return getattr(nonterminal, "name", "")
        return self._structure(nonterminal, kind).removesuffix("[]")

    def path(self, steps: list[tuple[str, int]]) -> str:
        """The features that lead to an inner value, as in `AGR.NUM`.

        Each step is the name of a term on the way down, and the number of one of its arguments.
        """
        kind, features = self.categories.get(steps[0][0], -1), []
        for name, number in steps:
            if not (layout := self._layout(Atom(name), kind)):
                break
            feature, kind = layout[number]
            features.append(_shown(feature))
        return ".".join(filter(None, features))

    def _layout(self, term: Term, kind: int) -> list[tuple[str, int]] | None:
        """The feature and the kind of each argument of `term`; None if it is no structure."""
        name = getattr(term, "name", "")
        return self.layouts.get(
            (kind, name), self.layouts.get((kind, None)) if name == "fs" else None
        )

    def _features(self, term: Term, kind: int) -> list[tuple[str, str]]:
        pairs = zip(self._layout(term, kind) or (), arguments(term), strict=False)
        return [
            (feature, self._value(value, inner) if feature else getattr(value, "name", ""))
            for (feature, inner), value in pairs
            if not isinstance(value, Var) and (feature, value) != (SLASH, NO_SLASH)
        ]

    def _structure(self, term: Term, kind: int) -> str:
        features, name = dict(self._features(term, kind)), getattr(term, "name", "")
        name = name if (kind, name) in self.layouts else features.pop("", "")
        slash = features.pop(SLASH, None)
        flags = {"True": "+", "False": "-"}
        listed = (f"{flags[v]}{f}" if v in flags else f"{f}={v}" for f, v in features.items())
        return f"{name}[{', '.join(listed)}]" + (f"/{slash}" if slash else "")

    def _value(self, term: Term, kind: int) -> str:
        """The value of a feature in NLTK's notation."""
        if isinstance(term, Var):
            return f"?v{_number(term)}"
        if (items := list_items(term)) is not None:
            return f"[{', '.join(self._value(item, kind) for item in items)}]"
        if isinstance(term, Atom) and term.name in self.constants:
            return CONSTANTS[term.name]
        if isinstance(term, Atom | String):
            text = unquoted_text(term)
            return text if _SYMBOL.fullmatch(text) else repr(text)
        if not isinstance(term, Compound):
            return str(term)
        if self._layout(term, kind) is not None:
            return self._structure(term, kind)
        if term.name in _COLLECTIONS and (items := list_items(term.args[0])) is not None:
            marks = _COLLECTIONS[term.name]
            inside = marks[1:-1].join(self._value(item, kind) for item in items)
            return marks[0] + (inside or "/") + marks[-1]
        is_logic = is_functor(term, "logic", 1)
        return f"<{(self._write_logic or write_logic)(term)}>" if is_logic else repr(str(term))


def write_logic(term: Term) -> str:
    """A lambda expression as NLTK writes it."""
    if isinstance(term, Var):
        return f"?v{_number(term)}"
    if not isinstance(term, Compound):
        return getattr(term, "name", str(term))
    name, args = term.name, term.args
    if name == "logic":
        return write_logic(args[0])
    if name == "^" or name in QUANTIFIERS:
        binder = "\\" if name == "^" else f"{name} "
        return f"{binder}{write_logic(args[0])}.{write_logic(args[1])}"
    if name == "not":
        return "-" + write_logic(args[0])
    if name in CONNECTIVES:
        left = _write_operand(args[0]) if name == "=" else write_logic(args[0])
        return f"({left} {CONNECTIVES[name]} {write_logic(args[1])})"
    if name == "@":
        return f"{_write_operand(args[0])}({','.join(map(write_logic, args[1:]))})"
    if name.startswith("@"):  # Each use of @x is a variable of its own.
        return name.rstrip("0123456789") + write_logic(args[0]).removeprefix("?v")
    return f"{name}({','.join(map(write_logic, args))})"


def _write_operand(term: Term) -> str:
    """An expression, in brackets if a binder or a negation would reach past its end."""
    text = write_logic(term)
    return f"({text})" if text.startswith(("\\", "-", *(q + " " for q in QUANTIFIERS))) else text
