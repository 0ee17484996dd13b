"""Terms as plain Python values, and back. Nothing here recurses, since values may be deep."""

from __future__ import annotations

import json
import math
import numbers
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from pygram.errors import InputError
from pygram.limits import is_unicode
from pygram.terms.model import (
    DICT,
    NIL,
    Atom,
    Compound,
    String,
    Term,
    Var,
    arguments,
    is_functor,
    list_items,
    make_dict,
    make_list,
    split_list,
    variables,
)
from pygram.terms.structures import as_structure
from pygram.terms.unify import substitute
from pygram.terms.writer import write_integer, write_term

_Parts: TypeAlias = tuple[Iterable[Any], Callable[[list[Any]], Any]]
"""The parts of something that has parts, and how to put them together once they are converted."""
_LARGEST_KEY = 2**53


def _fold(whole: Any, open_up: Callable[[Any], _Parts | None], leaf: Any) -> Any:
    """Convert a nested value from its leaves up, with an explicit stack.

    `open_up` gives the parts of a value, or None for a leaf, which the function `leaf` converts.
    """
    # For each value that is open: itself, its join, its siblings to come, and those converted.
    outer: list[tuple[Any, Any, Iterator[Any], list[Any]]] = []
    inside: set[int] = set()
    parts, built = iter((whole,)), list[Any]()
    while True:
        for part in parts:
            if (opened := open_up(part)) is None:
                built.append(leaf(part))
                continue
            if id(part) in inside:
                raise InputError("a value that contains itself has no Prolog form")
            inside.add(id(part))
            outer.append((part, opened[1], parts, built))
            parts, built = iter(opened[0]), []
            break
        else:
            if not outer:
                return built[0]
            own, (part, join, parts, built) = built, outer.pop()
            inside.discard(id(part))
            built.append(join(own))


def _term_parts(term: Any) -> _Parts | None:
    if not isinstance(term, Compound):
        return None
    if (items := list_items(term)) is not None:
        return items, list
    if term.name == DICT and term.args and all(is_functor(p, ":", 2) for p in term.args[1:]):
        pairs = [arguments(pair) for pair in term.args[1:]]
        keys = [_constant_to_python(key) for key, _ in pairs]
        return [value for _, value in pairs], lambda values: dict(zip(keys, values, strict=True))
    if structure := as_structure(term):
        return term.args, lambda values: dict(zip(structure.values, values, strict=True))
    items, tail = split_list(term)
    if items:
        return [*items, tail], _partial_list
    return term.args, lambda args: (term.name, *args)


def _partial_list(parts: list[Any]) -> Any:
    """A list with no proper end is shown cell by cell."""
    whole = parts.pop()
    while parts:
        whole = ("[|]", parts.pop(), whole)
    return whole


def _constant_to_python(term: Any) -> Any:
    if isinstance(term, Atom):
        return [] if term is NIL else term.name
    if isinstance(term, String):
        return term.text
    if isinstance(term, int | float | Fraction):
        return term
    if not isinstance(term, Var):
        raise InputError(f"to_python takes a term, not {type(term).__name__}")
    return None


def to_python(term: Term) -> Any:
    """Convert a term to plain Python values.

    Args:
        term: An `Atom`, `Compound`, `String` or `Var`, or a number.

    Returns:
        A `str` for an atom or a string, a `list` for a list, a `dict` for a dict or a feature
        structure, `None` for an unbound variable, and a number as it is. Any other compound is a
        tuple of its name and its arguments.

    Raises:
        InputError: `term` is not a term.

    Example:
        >>> import pygram
        >>> grammar = pygram.loads("s(count(W, [1, _])) --> [W].")
        >>> pygram.to_python(grammar.first("sheep", "s(T)")["T"])
        ('count', 'sheep', [1, None])
    """
    return _fold(term, _term_parts, _constant_to_python)


def without_numpy(value: Any) -> Any:
    """A NumPy boolean, number or array as Python's own; any other value as it is."""
    numpy = sys.modules.get("numpy")  # It is slow to import, and is loaded if such a value exists.
    if numpy is None or not isinstance(value, (numpy.generic, numpy.ndarray)):
        return value
    # A date or a duration would turn into a bare count of nanoseconds.
    return value if value.dtype.kind in "mM" else value.tolist()


def _value_parts(value: Any) -> _Parts | None:
    value = without_numpy(value)
    if isinstance(value, list):
        return value, make_list
    if isinstance(value, tuple):
        if not (value and isinstance(value[0], str)):
            hint = 'f(a, 1) is ("f", "a", 1), and a Prolog list is a Python list'
            raise InputError("a tuple stands for a compound, and begins with its name", hint=hint)
        if value[0] in (DICT, "$pygram_variable"):
            raise InputError(f"the name {value[0]} is kept for pygram's own use")
        return value[1:], lambda args: Compound(_checked_text(value[0]), args)
    if isinstance(value, Mapping):
        keys = list(map(_dict_key, value))
        return value.values(), lambda values: make_dict(
            Var(), (Compound(":", pair) for pair in zip(keys, values, strict=True))
        )
    return None


def _checked_text(text: str) -> str:
    """`text` as a plain `str`, even if it is of a subclass. It must be valid Unicode."""
    if not is_unicode(text):
        raise InputError(f"the value {text!r} is not valid Unicode text")
    return text if type(text) is str else "".join(text)


def _dict_key(key: object) -> Term:
    key = without_numpy(key)
    if isinstance(key, str) or type(key) is int and abs(key) < _LARGEST_KEY:
        return _constant_from_python(key)
    raise InputError(f"the key of a dict must be a str or a small int, not {key!r}")


def _constant_from_python(value: object) -> Term:
    if isinstance(value, Atom | Compound | Var | String):
        return value
    value = without_numpy(value)
    if isinstance(value, str):
        return Atom(_checked_text(value))
    if isinstance(value, bool):
        return Atom(str(value).lower())
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        return top if bottom == 1 else Fraction(top, bottom)
    if isinstance(value, numbers.Real):
        return float(value)
    if value is None:
        return Var()
    hint = "pass a str, a number, a bool, None, a list, a tuple, a dict or a term"
    raise InputError(f"a value of type {type(value).__name__} has no Prolog form", hint=hint)


def from_python(value: object) -> Term:
    """A Python value as a term. A `str` is always an atom, and is never read as Prolog."""
    term: Term = _fold(value, _value_parts, _constant_from_python)
    return term


def with_values(term: Term, values: Mapping[str, Any] | None) -> Term:
    """`term` with Python values in place of the variables that they are named for."""
    if values is None:
        return term
    if not isinstance(values, Mapping):
        raise InputError(f"values is a dict from variables' names, not {type(values).__name__}")
    named = [var for var in variables(term) if var.name != "_"]
    names = dict.fromkeys(var.name for var in named)
    for name in values:
        if name not in names:
            hint = f"it has {', '.join(names)}" if names else "name one, as in s(X)"
            raise InputError(f"{term} has no variable {name} to give a value to", hint=hint)
    terms = {name: from_python(value) for name, value in values.items()}
    return substitute(term, {var: terms[var.name] for var in named if var.name in terms})


def _json_parts(value: Any) -> _Parts | None:
    if isinstance(value, dict):
        keys = [_json_constant(str(key)) + ": " for key in value]
        return value.values(), lambda parts: "{" + ", ".join(map(str.__add__, keys, parts)) + "}"
    if isinstance(value, list | tuple):
        return value, lambda parts: f"[{', '.join(parts)}]"
    return None


def _json_constant(value: Any) -> str:
    if type(value) is int:
        return write_integer(value)
    if isinstance(value, Fraction) or isinstance(value, float) and not math.isfinite(value):
        value = write_term(value)
    return json.dumps(value, ensure_ascii=False)


def to_json(value: Any) -> str:
    """JSON of any depth. A number that JSON lacks, such as `1r3`, is a string."""
    text: str = _fold(value, _json_parts, _json_constant)
    return text
