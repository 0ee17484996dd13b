"""The `features` declarations of a DCG, and the encoding of its dicts that they call for.

prolog/library/features.pl does the same while SWI-Prolog loads a file. This side is for start terms
and queries, and for reading a file with its variables' names and its columns.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from pygram.errors import GrammarError, Position, did_you_mean
from pygram.terms import (
    Atom,
    Compound,
    Term,
    Var,
    arguments,
    is_functor,
    list_items,
    make,
    subterms,
    term_key,
    write_term,
)
from pygram.terms.model import DICT, compound
from pygram.terms.structures import structure_name

LIBRARY = make("library", Atom("features"))
_Features: TypeAlias = dict[str, dict[object, Term] | None]
"""The values that each feature may have, by their `term_key`, or None where it may have any."""


def _is_dict(term: Term) -> bool:
    return isinstance(term, Compound) and term.name == DICT


def _is_name(term: Term) -> bool:
    return isinstance(term, Atom) and bool(term.name) and set("{,}").isdisjoint(term.name)


def _read_features(listed: Term) -> _Features | None:
    """The features in a list such as `[number: [sg, pl], case]`; None if it is malformed."""
    features: _Features = {}
    for item in list_items(listed) or ():
        name, values = item, None
        if is_functor(item, ":", 2):
            name, values = item.args[0], list_items(item.args[1])
            if not values or any(isinstance(value, Compound | Var) for value in values):
                return None
        if not (isinstance(name, Atom) and _is_name(name)) or name.name in features:
            return None
        features[name.name] = {term_key(value): value for value in values} if values else None
    return features or None


def _spelling_hint(given: Term, choices: Iterable[str]) -> str:
    choices, wrong = list(choices), write_term(given)
    if hint := did_you_mean(wrong, choices):
        return hint
    # Values are often abbreviations, which share little with a slip: acc and akk, sg and singular.
    alike = [choice for choice in choices if choice[0] == wrong[0]]
    return f"did you mean {alike[0]}?" if len(alike) == 1 else f"use one of {', '.join(choices)}"


class DeclaredFeatures:
    """The structures that a program declares. It is false if there are none."""

    def __init__(self) -> None:
        self.structures: dict[str, _Features] = {}

    def __bool__(self) -> bool:
        return bool(self.structures)

    def declare(self, tag: Term, listed: Term) -> bool:
        """Take the arguments of `features/2`, and say whether they are a sound declaration."""
        features = _read_features(listed)
        if not (features and isinstance(tag, Atom) and _is_name(tag)):
            return False
        return list(self.structures.setdefault(tag.name, features).items()) == [*features.items()]

    def encoded(self, term: Term, position: Position | None = None) -> Term:
        """`term` with a structure for each dict that has a declared tag.

        Raises GrammarError for an undeclared feature or value, at its place in the clause that
        stands at `position`.
        """
        return self._encoded(term, position, guesses_tags=False)

    def encoded_query(self, term: Term) -> Term:
        """`term` with a structure for each dict, which may come from Python and have no tag.

        A dict with no tag is taken for a structure if just one structure has all its keys.
        """
        return self._encoded(term, None, guesses_tags=True)

    def _encoded(self, term: Term, position: Position | None, guesses_tags: bool) -> Term:
        parts = list(subterms(term)) if self.structures else []
        if not any(map(_is_dict, parts)):
            return term
        built: list[Term] = []
        for part in reversed(parts):  # Children before parents, with no recursion down long lists.
            if isinstance(part, Compound):
                part = compound(part.name, tuple(built.pop() for _ in part.args), part.offset)
                if part.name == DICT and (tag := self._tag_of(part, guesses_tags)):
                    part = self.structure(tag, part.args[1:], position)
            built.append(part)
        return built[0]

    def _tag_of(self, written: Compound, may_guess: bool) -> str | None:
        """The declared structure that the dict `written` stands for, if any."""
        tag, *pairs = written.args
        if isinstance(tag, Atom):
            return tag.name if tag.name in self.structures else None
        keys = {getattr(arguments(pair)[0], "name", "") for pair in pairs}
        fitting = [name for name, features in self.structures.items() if keys <= features.keys()]
        exact = [name for name in fitting if keys == self.structures[name].keys()]
        candidates = (exact or fitting) if may_guess else []
        return candidates[0] if len(candidates) == 1 else None

    def structure(self, tag: str, pairs: Iterable[Term], position: Position | None) -> Compound:
        """The declared structure `tag` with the `key: value` terms `pairs`, which are checked."""
        features = self.structures[tag]
        values: dict[str, Term] = {}
        for key, value in map(arguments, pairs):
            if not (isinstance(key, Atom) and key.name in features):
                cause = f"{tag} has no feature {key}"
                raise GrammarError(
                    cause, position and position.of(key), _spelling_hint(key, features)
                )
            allowed = features[key.name]
            is_open = isinstance(value, Var)
            if allowed and not is_open and term_key(value) not in allowed:
                cause = f"{write_term(value)} is not a value of {key} in {tag}"
                place = position and position.of(key).of(value)
                raise GrammarError(
                    cause, place, _spelling_hint(value, map(write_term, allowed.values()))
                )
            values[key.name] = value
        args = tuple(values[name] if name in values else Var() for name in features)
        return compound(structure_name(tag, features), args)
