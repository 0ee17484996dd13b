"""What NLTK's grammar files hold, as read and before it is turned into terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from pygram.terms import Atom, String


class Variable(NamedTuple):
    """A variable of a rule, written `?name`."""

    name: str


class Constant(NamedTuple):
    """Python's True, False or None, by the atom that stands for it."""

    atom: str
    is_constant: bool = True
    """Keeps it from equalling the Variable of the same name, as tuples would."""


TRUE, FALSE, NONE = Constant("true"), Constant("false"), Constant("None")


@dataclass(eq=False, slots=True)
class Category:
    """A feature structure, with or without a name. A list has the name LIST."""

    name: str | Variable | None
    features: dict[str, Value]
    offset: int


LIST = "[]"

Expression: TypeAlias = str | Variable | tuple[Any, ...]
"""A name, a rule's variable, or an operator and its operands as prolog/meanings.pl names them."""


@dataclass(frozen=True)
class Logic:
    """A lambda expression, written between `<` and `>`."""

    expression: Expression


@dataclass(frozen=True)
class Collection:
    """Values in round or curly brackets, set apart by commas or joined by `+`."""

    kind: str
    """tuple, concat, set or union."""
    items: tuple[Value, ...]


Value: TypeAlias = Category | Variable | Constant | Logic | Collection | Atom | String | int


@dataclass(slots=True)
class Line:
    """One alternative of a rule. A word is a `str`."""

    head: Category
    body: list[Category | str]
    comments: Sequence[tuple[str, int]] = ()
    weight: float | None = None

    @property
    def categories(self) -> list[Category]:
        return [self.head, *(symbol for symbol in self.body if isinstance(symbol, Category))]


@dataclass
class GrammarFile:
    """The rules of one file, and what its reader noticed about their values."""

    lines: list[Line] = field(default_factory=list)
    start: Category | None = None
    opening: list[tuple[str, int]] = field(default_factory=list)
    """The comments above the start directive."""
    constants: set[str] = field(default_factory=set)
    has_meanings: bool = False
    has_lookalikes: bool = False
    """Whether some value could be mistaken for a constant, or is equal to one as 1 is to True."""


def variables_in(value: object) -> Iterator[Variable]:
    """Each occurrence of a variable."""
    if isinstance(value, Variable):
        yield value
    elif isinstance(value, Category):
        yield from variables_in((value.name, *value.features.values()))
    elif isinstance(value, Logic | Collection):
        yield from variables_in(value.expression if isinstance(value, Logic) else value.items)
    elif isinstance(value, tuple | list):
        for part in value:
            yield from variables_in(part)
