"""The quick case of reading a parse's term: phrases whose arguments are all ground.

Nothing need be unified then. A production's head is put together from pieces of what its items
matched, by a function that is compiled for it, and the parses that share a phrase share its term.

For `np(np(D, N)) --> det(D), n(N)`, the function is in effect

    lambda parts: np(np(arguments_of(parts[0])[0], arguments_of(parts[1])[0]))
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
    """The builder of a production whose head always needs unification."""
    raise _NotGroundError


class _Expressions:
    """Writes the Python expressions that build terms from `parts`, which a production matched.

    They hold only numbers and our own names. A grammar's terms go in through `constants`.
    """

    def __init__(self, production: Production) -> None:
        self.constants: list[object] = []
        self.of_variable: dict[Var, str] = {}
        for number, item in enumerate(production.items):
            if isinstance(item, Word):
                self._locate(item.term, f"parts[{number}].token")
            elif isinstance(item, Call):
                for place, arg in enumerate(arguments(item.term)):
                    self._locate(arg, f"arguments_of(parts[{number}])[{place}]")
            else:
                for place, var in enumerate(dict.fromkeys(variables(item.term))):
                    value = f"ground(parts[{number}].values.args[{place}])"
                    self.of_variable.setdefault(var, value)

    def _locate(self, pattern: Term, path: str, depth: int = 0) -> None:
        """Note where each variable of `pattern` lies in the term that `path` gives."""
        if isinstance(pattern, Var):
            self.of_variable.setdefault(pattern, path)
        if depth < _DEEPEST_PATTERN:
            for place, arg in enumerate(arguments(pattern)):
                self._locate(arg, f"{path}.args[{place}]", depth + 1)

    def building(self, term: Term, depth: int = 0) -> str:
        """An expression for `term`. Raises KeyError if it is too deep, or a variable is open."""
        if isinstance(term, Var) or depth > _DEEPEST_PATTERN:
            return self.of_variable[term]  # type: ignore[index]
        if not (isinstance(term, Compound) and variables(term)):
            return self._constant(term)
        name = self._constant(term.name)
        args = "".join(f"{self.building(arg, depth + 1)}, " for arg in term.args)
        return f"compound({name}, ({args}))"

    def _constant(self, value: object) -> str:
        self.constants.append(value)
        return f"constants[{len(self.constants) - 1}]"


def _compile(production: Production) -> _Builder:
    """The function from what a production's items matched to its head."""
    expressions = _Expressions(production)
    known = expressions.of_variable
    try:
        for goal in production.results:
            if not is_functor(goal.term, "=", 2):
                return _never
            # The output is the side that is a new variable.
            output, value = sorted(goal.term.args, key=lambda t: t in known or type(t) is not Var)
            if not isinstance(output, Var):
                return _never
            known[output] = expressions.building(value)
        source = f"lambda parts: {expressions.building(production.head)}"
    except KeyError:
        return _never
    names = {"compound": compound, "arguments_of": _arguments_of, "ground": _ground}
    builder: _Builder = eval(source, {**names, "constants": expressions.constants})
    return builder
