"""Which predicate a name stands for, in a program that may have several modules."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pygram.terms import Atom, Compound, Term, is_functor, make

Predicate: TypeAlias = tuple[str, str, int]
"""A module, a name and an arity."""

SYSTEM = "system"
"""The home of whatever is built in or autoloaded."""


class Library(NamedTuple):
    """One of SWI-Prolog's own modules."""

    module: str


@dataclass
class Modules:
    """What each module of a program defines and imports."""

    main: str = "user"
    """The module of the grammar's own file. Rules and starts are named as it sees them."""
    defined: set[Predicate] = field(default_factory=set)
    imports: dict[Predicate, str | Library] = field(default_factory=dict)
    moved: dict[Predicate, Predicate] = field(default_factory=dict)
    """The nonterminals of other modules, each with the name that its rules have in `main`."""
    names: set[str] = field(default_factory=lambda: {"user"})

    def resolve(self, module: str, name: str, arity: int) -> Predicate | Library:
        """What a call in `module` reaches: the module's own, an import, or else that of `user`."""
        for home in (module, "user") if module in self.names else ():
            found = self.imports.get((home, name, arity), home)
            if isinstance(found, Library):
                return found
            if (predicate := (found, name, arity)) in self.defined:
                return self.moved.get(predicate, predicate)
        if module not in self.names and (inherited := self._through_user(module, name, arity)):
            return inherited
        return Library(SYSTEM if module in self.names else module)

    def _through_user(self, module: str, name: str, arity: int) -> Predicate | None:
        """A module that nobody declares inherits from `user`, as no library does."""
        found = None if module in LIBRARY_MODULES else self.resolve("user", name, arity)
        return None if isinstance(found, Library) else found


LIBRARIES = {
    **{name: name for name in ("aggregate", "apply", "assoc", "ctypes", "dif", "error", "gensym")},
    **{name: name for name in ("lists", "ordsets", "pairs", "pure_input", "random", "when")},
    **{name: name for name in ("solution_sequences", "tabling")},
    "clp/clpfd": "clpfd",
    "clpfd": "clpfd",
    "dcg/basics": "dcg_basics",
    "dcg/high_order": "dcg_high_order",
    "debug": "prolog_debug",
    "readutil": "read_util",
}
"""The libraries that are known without SWI-Prolog, each with the name of its module."""

LIBRARY_MODULES = frozenset({SYSTEM, "yall", "backcomp", "sort", *LIBRARIES.values()})


def unqualified(term: Term, module: str) -> tuple[Term, str]:
    """`term` without its `Module:` prefixes, and the module that they leave it in."""
    while is_functor(term, ":", 2) and isinstance(name := term.args[0], Atom):
        term, module = term.args[1], name.name
    return term, module


def qualified(term: Term, module: str) -> Term:
    """`module:term`, which stands where `term` stood in the source."""
    whole = make(":", Atom(module), term)
    assert isinstance(whole, Compound)
    whole.offset = getattr(term, "offset", -1)
    return whole
