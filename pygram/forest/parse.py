"""One parse. Its tree and its term are built when they are first read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Protocol

from pygram.errors import InputError
from pygram.forest.derivations import Derivation
from pygram.forest.notebook import parse_html
from pygram.forest.phrases import Phrase, Phrases
from pygram.forest.places import Layout
from pygram.forest.tree import Tree
from pygram.grammar.model import GrammarModel
from pygram.terms import (
    Bindings,
    Compound,
    Operators,
    Term,
    Var,
    arguments,
    numbered_variable,
    resolve,
    unify,
    variables,
    write_term,
)
from pygram.terms.values import to_python
from pygram.text.lattice import Lattice

_LONG = 10_000
"""The tokens of an input whose tree is made in large steps."""


class Answers(Protocol):
    """What a strategy finds. A *key* is whatever it needs to build one parse later."""

    @property
    def count(self) -> int | float: ...

    def keys(self, first: int) -> Iterator[Any]:
        """A key for each parse, from number `first` on."""

    def derivation(self, key: Any) -> Derivation: ...

    def term(self, key: Any) -> Term:
        """The bound start term, with its variables `numbered`."""

    def phrases(self, key: Any) -> tuple[Phrase, Bindings]:
        """The root of the derivation, with a head at each node, and the heads' bindings."""


class UnknownVariableError(InputError, KeyError):
    """The start term has no variable of that name."""


def numbered(term: Term) -> Term:
    """`term` with the variables `_1`, `_2`, ..., so that equal results compare equal."""
    numbers: dict[Var, int] = {}
    return resolve(term, {}, lambda v: numbered_variable(numbers.setdefault(v, len(numbers) + 1)))


def bindings_of(start: Term, term: Term) -> dict[str, Term]:
    """The value that `term`, an instance of `start`, gives each named variable of it."""
    named = {}
    for pattern, value in zip(arguments(start), arguments(term), strict=True):
        if isinstance(pattern, Compound):
            values: Bindings = {}
            unify(pattern, value, values)
            named.update({var.name: values.get(var, var) for var in variables(pattern)})
        elif isinstance(pattern, Var):
            named[pattern.name] = value
    named.pop("_", None)
    return named


class Reading:
    """What the parses of one forest have in common."""

    __slots__ = ("answers", "grammar", "inline", "lattice", "start")

    def __init__(
        self, answers: Answers, start: Term, grammar: GrammarModel, lattice: Lattice
    ) -> None:
        self.answers, self.start, self.grammar, self.lattice = answers, start, grammar, lattice
        self.inline = grammar.inline

    def phrases(self, key: Any) -> Phrases:
        return Phrases(*self.answers.phrases(key), self.grammar)

    def layout(self, key: Any, derivation: Derivation | None) -> Layout:
        derivation = derivation or self.answers.derivation(key)
        spans = self.lattice.spans_along(Tree.over(derivation).leaves)
        source = self.lattice.origin.source if self.lattice.origin else None
        return Layout(derivation, self.inline, spans, source)


class Parse:
    """One derivation of the start nonterminal over the whole input.

    A parse comes from a `Forest` or from `Grammar.first`. Its tree and its term are built when they
    are first read. Two parses are equal if their trees and their terms are, and a parse can be
    pickled.

    Example:
        >>> import pygram
        >>> grammar = pygram.loads("sum(N) --> [A], [plus], [B], {N is A + B}.")
        >>> parse = grammar.first([1, "plus", 2], "sum(N)")
        >>> print(parse.term)
        sum(3)
        >>> parse["N"], parse.values
        (3, {'N': 3})
        >>> print(parse.tree)
        (sum 1 plus 2)
    """

    __slots__ = ("_bindings", "_key", "_reading", "_score", "_spans", "_term", "_tree")
    __match_args__ = ("tree", "term", "bindings", "score")

    def __init__(self, reading: Reading, key: Any, score: float | None = None) -> None:
        self._reading = reading
        self._key = key
        self._score = score
        self._tree: Tree | None = None
        self._term: Term | None = None
        self._bindings: dict[str, Term] | None = None

    @property
    def tree(self) -> Tree:
        """The derivation tree. It is this parse's own, so changing it changes no other."""
        if self._tree is None:
            reading, key = self._reading, self._key
            derivation, is_large = reading.answers.derivation(key), reading.lattice.length > _LONG
            self._tree = Tree.over(derivation, reading.inline, reading, key, is_large)
        return self._tree

    @property
    def term(self) -> Term:
        """The start term, as this parse binds it."""
        if self._term is None:
            self._term = self._reading.answers.term(self._key)
        return self._term

    @property
    def bindings(self) -> dict[str, Term]:
        """The term that each named variable of the start term is bound to, by its name."""
        if self._bindings is None:
            self._bindings = bindings_of(self._reading.start, self.term)
        return self._bindings

    @property
    def values(self) -> dict[str, Any]:
        """The value of each named variable of the start term, as `to_python` gives it."""
        return {name: to_python(term) for name, term in self.bindings.items()}

    @property
    def score(self) -> float | None:
        """The parse's score if it came from `Forest.best`, and otherwise None.

        A score is the sum of the logarithms of the rules' weights and of the edges' scores.
        """
        return self._score

    @property
    def spans(self) -> list[tuple[int, int]] | None:
        """For each leaf of the tree, the offsets of the characters that it came from.

        It is None unless the tokenizer notes them, as the Korean one does.
        """
        if not hasattr(self, "_spans"):
            lattice = None if self.is_copy else self._reading.lattice
            self._spans = lattice and lattice.spans_of(self.tree.leaves)
        return self._spans or None

    @property
    def is_copy(self) -> bool:
        """Whether the parse came out of a pickle, and so has no forest behind it."""
        return not hasattr(self, "_reading")

    def __getitem__(self, name: str) -> Term:
        """Look up a variable of the start term, as in `parse["T"]`.

        Args:
            name: The variable's name.

        Returns:
            The term that this parse binds it to.

        Raises:
            InputError: The start term has no such variable. The error is also a `KeyError`.
        """
        bindings = self.bindings
        if name not in bindings:
            hint = f"it has {', '.join(bindings)}" if bindings else 'pass start="s(T)"'
            raise UnknownVariableError(f"the start term has no variable {name}", hint=hint)
        return bindings[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parse) and (self.tree, self.term) == (other.tree, other.term)

    def __hash__(self) -> int:
        return hash((self.tree, self.term))

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds all of a parse, and nothing of its forest."""
        return {name: getattr(self, name) for name in (*self.__match_args__, "spans")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, f"_{name}", value)

    def __repr__(self) -> str:
        return f"Parse(tree={self.tree!r}, term={self.term!r}, score={self.score!r})"

    def _repr_svg_(self) -> str:
        return self.tree.to_svg()

    def _repr_html_(self) -> str:
        operators = Operators() if self.is_copy else self._reading.grammar.operators
        term = write_term(self.term, operators) if isinstance(self.term, Compound) else ""
        return parse_html(self.tree.to_svg(), term)
