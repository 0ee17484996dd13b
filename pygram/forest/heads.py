"""The quick case of reading a parse's term: phrases whose arguments are all ground.

Nothing need be unified then. A production's head is put together from pieces of what its items
matched, by a function that is compiled for it, and the parses that share a phrase share its term.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pygram.forest.derivations import Derivation, Parts
from pygram.grammar.productions import Call, Production, Word
from pygram.terms import Compound, Term, Var, arguments, is_functor, variables
from pygram.terms.model import compound

_Builder = Callable[[Parts], Any]
_DEEPEST_PATTERN = 40


class _NotGroundError(Exception):
    """Some part of the head must be found by unification."""


def ground_head(derivation: Derivation) -> Any:
    """The head that `derivation` gives its production; False if it is not ground.

    This recurses once a phrase. A very deep derivation raises RecursionError.
    """
    if derivation.head is None:
        production = derivation.production
        assert production is not None
        builder = production.builder
        if builder is None:
            builder = production.builder = _compile(production)
        try:
            derivation.head = builder(derivation.parts)
        except _NotGroundError:
            derivation.head = False
    return derivation.head


def _arguments_of(derivation: Derivation) -> tuple[Term, ...]:
    head = derivation.head or ground_head(derivation)
    if head is False:
        raise _NotGroundError
    found: tuple[Term, ...] = head.args
    return found


def _ground(term: Term) -> Term:
    if variables(term):
        raise _NotGroundError
    return term


def _never(parts: Parts) -> Any:
    raise _NotGroundError


def _compile(production: Production) -> _Builder:
    """The source holds only numbers and our own names. A grammar's terms go in as constants."""
    constants: list[object] = []
    places: dict[Var, str] = {}

    def note(pattern: Term, path: str, depth: int = 0) -> None:
        if isinstance(pattern, Var):
            places.setdefault(pattern, path)
        for place, arg in enumerate(arguments(pattern) if depth < _DEEPEST_PATTERN else ()):
            note(arg, f"{path}.args[{place}]", depth + 1)

    def built(term: Term, depth: int = 0) -> str:
        if isinstance(term, Var) or depth > _DEEPEST_PATTERN:
            return places[term]  # type: ignore[index]
        constants.append(term.name if isinstance(term, Compound) and variables(term) else term)
        name = f"constants[{len(constants) - 1}]"
        if not (isinstance(term, Compound) and variables(term)):
            return name
        return f"compound({name}, ({''.join(f'{built(arg, depth + 1)}, ' for arg in term.args)}))"

    for number, item in enumerate(production.items):
        if isinstance(item, Word):
            note(item.term, f"parts[{number}].token")
        elif isinstance(item, Call):
            for place, arg in enumerate(arguments(item.term)):
                note(arg, f"arguments_of(parts[{number}])[{place}]")
        else:
            for place, var in enumerate(dict.fromkeys(variables(item.term))):
                places.setdefault(var, f"ground(parts[{number}].values.args[{place}])")
    try:
        for goal in production.results:
            if not is_functor(goal.term, "=", 2):
                return _never
            output, value = sorted(goal.term.args, key=lambda t: t in places or type(t) is not Var)
            if not isinstance(output, Var):
                return _never
            places[output] = built(value)
        source = f"lambda parts: {built(production.head)}"
    except KeyError:
        return _never
    names = {"compound": compound, "arguments_of": _arguments_of, "ground": _ground}
    builder: _Builder = eval(source, {**names, "constants": constants})
    return builder
