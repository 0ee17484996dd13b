"""The term objects. Numbers are Python's own; a list is a chain of '[|]'/2 cells.

Nothing here recurses, because a long list is a deep term.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias, TypeGuard

from pygram.errors import InputError

CONS = "[|]"
DICT = "$dict"
"""`Tag{k: V, ...}` is the compound DICT(Tag, k:V, ...), with its keys in order."""


class _Printable:
    __slots__ = ()

    def __str__(self) -> str:
        from pygram.terms.writer import write_term

        return write_term(self, by_name=False)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"


class Atom(_Printable):
    """A Prolog atom, such as `np` or `'New York'`. Atoms of one name are equal.

    Args:
        name: The atom's text, with no quotes.
        offset: Where it was read in a grammar file, or -1. It plays no part in equality.

    Example:
        >>> import pygram
        >>> city = pygram.Atom("New York")
        >>> city.name, str(city)
        ('New York', "'New York'")
    """

    __slots__ = ("name", "offset")
    __match_args__ = ("name",)

    def __init__(self, name: str, offset: int = -1) -> None:
        self.name = name
        self.offset = offset

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)


class _EmptyList(Atom):
    """`[]`, which SWI-Prolog keeps apart from the atom '[]'."""

    __slots__ = ()

    def __reduce__(self) -> str:
        return "NIL"

    def __iter__(self) -> Iterator[Term]:
        return iter(())


NIL: Atom = _EmptyList("[]")


class String(_Printable):
    """A SWI-Prolog string, such as `"text"`. It never equals the atom of the same text.

    Args:
        text: The string's characters, with no quotes.
    """

    __slots__ = ("text",)
    __match_args__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, String) and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)


class Var(_Printable):
    """A Prolog variable. It equals only itself, whatever its name.

    The unbound variables of a parse are named `_1`, `_2` and so on, and those of one name are one
    variable, so that equal parses compare equal.

    Args:
        name: What the variable is printed as.
    """

    __slots__ = ("name",)
    __match_args__ = ("name",)

    def __init__(self, name: str = "_") -> None:
        self.name = name


class _NumberedVar(Var):
    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return numbered_variable, (int(self.name[1:]),)


_numbered: dict[int, Var] = {}


def numbered_variable(number: int) -> Var:
    """The variable `_1`, `_2`, ... Results use these, so that equal results compare equal."""
    return _numbered.get(number) or _numbered.setdefault(number, _NumberedVar(f"_{number}"))


class Compound(_Printable):
    """A compound term, `name(args...)`. Compounds compare by value.

    A Prolog list is a chain of compounds `'[|]'(Head, Tail)`, and can be iterated.

    Args:
        name: The functor's name.
        args: The arguments. A Python value among them becomes a term: a `str` an atom, a `list` a
            list, and so on. They are kept as the tuple `args`.
        offset: Where it was read in a grammar file, or -1. It plays no part in equality.

    Raises:
        InputError: `name` is not a `str`, or an argument has no Prolog form.

    Example:
        >>> import pygram
        >>> term = pygram.Compound("np", ["cat", [1, 2]])
        >>> print(term)
        np(cat,[1,2])
        >>> list(term.args[1])
        [1, 2]
    """

    __slots__ = ("args", "name", "offset")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, args: Iterable[Any], offset: int = -1) -> None:
        self.name = name
        self.args: tuple[Term, ...] = tuple(args)
        self.offset = offset
        if type(name) is not str or not _TYPES.issuperset(map(type, self.args)):
            from pygram.terms.values import from_python

            if not isinstance(name, str):
                raise InputError(f"the name of a Compound is a str, not {name!r}")
            self.args = tuple(map(from_python, self.args))

    def __iter__(self) -> Iterator[Term]:
        """Iterate over a Prolog list.

        Returns:
            An iterator over the list's items, which are terms.

        Raises:
            TypeError: The term is not a proper list.
        """
        if (items := list_items(self)) is None:
            raise TypeError(f"a term {self.name}/{len(self.args)} is not a list; see its args")
        return iter(items)

    def _key(self) -> list[object]:
        """The term in preorder, as a flat list that can be compared with no recursion."""
        return [
            (t.name, len(t.args)) if isinstance(t, Compound) else term_key(t)
            for t in subterms(self)
        ]

    def _preorder(self) -> list[Any]:
        """The flat form that pickles hold."""
        return [
            (t.name, len(t.args)) if isinstance(t, Compound) else (type(t), t)
            for t in subterms(self)
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Compound) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(tuple(self._key()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_preorder, (self._preorder(),)


_TYPES = frozenset({Atom, _EmptyList, Compound, Var, _NumberedVar, String, int, float, Fraction})


def compound(name: str, args: tuple[Term, ...], offset: int = -1) -> Compound:
    """A Compound of parts that are known to be terms, made without the constructor's checks."""
    term = object.__new__(Compound)
    term.name, term.args, term.offset = name, args, offset
    return term


def _from_preorder(entries: list[Any]) -> Term:
    """Rebuild a term from `Compound._preorder`. Stored pickles name this function."""
    built: list[Term] = []
    for head, value in reversed(entries):
        if isinstance(head, str):
            value = Compound(head, [built.pop() for _ in range(value)])
        built.append(value)
    return built[0]


Term: TypeAlias = Atom | Compound | Var | String | int | float | Fraction
CallableTerm: TypeAlias = Atom | Compound
Indicator: TypeAlias = tuple[str, int]


def term_key(term: Term) -> Term | str:
    """What to compare, or to key a dict on, where a term may be a bare number.

    Python takes 1 for 1.0 and 0.0 for -0.0, and NaN for no number at all. Prolog does none of that.
    """
    return term.hex() if isinstance(term, float) else term


def unquoted_text(term: Term) -> str:
    """The characters of an atom or a string, and the Prolog text of any other term."""
    if isinstance(term, Atom):
        return term.name
    return term.text if isinstance(term, String) else str(term)


def make(name: str, *args: Term) -> CallableTerm:
    """`name(args...)`, or the atom `name` when there are no arguments."""
    return compound(name, args) if args else Atom(name)


def arguments(term: Term) -> tuple[Term, ...]:
    """The arguments of a compound; none for any other term."""
    return term.args if isinstance(term, Compound) else ()


def indicator(term: CallableTerm) -> Indicator:
    """The name and the arity of `term`."""
    return term.name, len(term.args) if isinstance(term, Compound) else 0


def is_functor(term: object, name: str, arity: int) -> TypeGuard[Compound]:
    """Whether `term` is a compound with this name and arity."""
    return isinstance(term, Compound) and term.name == name and len(term.args) == arity


def make_list(items: Iterable[Term], tail: Term = NIL) -> Term:
    """The Prolog list `[Item, ... | tail]`."""
    new = object.__new__  # Long lists are common, and even `compound` would be slow.
    for item in reversed(list(items)):
        cell = new(Compound)
        cell.name, cell.args, cell.offset = CONS, (item, tail), -1
        tail = cell
    return tail


def make_dict(tag: Term, pairs: Iterable[Term]) -> Compound:
    """The dict `tag{...}` of the `key: value` terms `pairs`, which are sorted by key."""
    return Compound(DICT, (tag, *sorted(pairs, key=lambda pair: _key_text(arguments(pair)[0]))))


@lru_cache(maxsize=1024)
def _key_text(key: Term) -> str:
    return str(key)


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The leading items of a list, and whatever follows them: `[]` for a proper list."""
    items = []
    while is_functor(term, CONS, 2):
        item, term = term.args
        items.append(item)
    return items, term


def list_items(term: Term) -> list[Term] | None:
    """The items of a proper list, or None for any other term."""
    items, tail = split_list(term)
    return items if tail is NIL else None


def flatten(term: Term, *operators: str) -> list[Term]:
    """The operands of nested infix `operators`: `(a, b, c)` gives a, b and c."""
    operands, pending = [], [term]
    while pending:
        term = pending.pop()
        if isinstance(term, Compound) and term.name in operators and len(term.args) == 2:
            pending += term.args[::-1]
        else:
            operands.append(term)
    return operands


def conjoin(terms: Sequence[Term], empty: Term = NIL, operator: str = ",") -> Term:
    """`terms` joined by `operator` and nested to the right, or `empty` if there are none."""
    if not terms:
        return empty
    joined = terms[-1]
    for term in reversed(terms[:-1]):
        joined = compound(operator, (term, joined))
    return joined


def subterms(term: Term) -> Iterator[Term]:
    """`term` and everything inside it, in preorder."""
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        if type(term) is Compound:
            pending += term.args[::-1]


def variables(*terms: Term) -> list[Var]:
    """Every occurrence of a variable in `terms`, left to right."""
    found, pending = [], list(terms[::-1])
    while pending:
        term = pending.pop()
        if type(term) is Compound:
            pending += term.args[::-1]
        elif isinstance(term, Var):
            found.append(term)
    return found
