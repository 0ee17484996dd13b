"""Unification and substitution, for grammar analysis and for reading a parse off a forest.

Parsing itself unifies in SWI-Prolog.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from pygram.errors import PrologError
from pygram.terms.model import Compound, Term, Var, compound, term_key

Bindings: TypeAlias = dict[Var, Term]


def unify(left: Term, right: Term, bindings: Bindings) -> bool:  # noqa: C901 (a hot loop)
    """Extend `bindings` to make the terms equal, and say whether that could be done.

    This is Robinson's algorithm with an explicit stack. As in Prolog there is no occurs check, so
    two compounds are compared only once, and cyclic bindings cannot make it loop. After a failure,
    `bindings` keeps what was bound on the way.
    """
    pending = [(left, right)]
    compared: set[tuple[int, int]] = set()
    while pending:
        left, right = pending.pop()
        while isinstance(left, Var) and left in bindings:
            left = bindings[left]
        while isinstance(right, Var) and right in bindings:
            right = bindings[right]
        if left is right:
            continue
        if isinstance(left, Var):
            bindings[left] = right
        elif isinstance(right, Var):
            bindings[right] = left
        elif isinstance(left, Compound) and isinstance(right, Compound):
            if left.name != right.name or len(left.args) != len(right.args):
                return False
            if (id(left), id(right)) not in compared:
                compared.add((id(left), id(right)))
                pending += zip(left.args, right.args, strict=True)
        elif term_key(left) != term_key(right):
            return False
    return True


def unifiable(left: Term, right: Term) -> bool:
    """Whether the terms unify once their variables are renamed apart."""
    return unify(copy_term(left), right, {})


def _rebuild(term: Term, bindings: Mapping[Var, Term], replace: Callable[[Var], Term]) -> Term:
    """Follow `bindings` all the way down, and `replace` each variable that is left.

    This is a postorder walk with an explicit stack. A compound that is met twice is built once, so
    shared subterms stay shared. Raises PrologError if the bindings are cyclic.
    """
    # By the id of a compound: its copy, or None while the walk is inside it.
    finished: dict[int, Term | None] = {}
    # For each compound that is open: itself, its siblings to come, and the copies of those before.
    outer: list[tuple[Compound, Iterator[Term], list[Term]]] = []
    parts: Iterator[Term] = iter((term,))
    built: list[Term] = []
    while True:
        for part in parts:
            while isinstance(part, Var):
                if part not in bindings:
                    built.append(replace(part))
                    break
                part = bindings[part]
            else:
                if type(part) is not Compound:
                    built.append(part)
                elif id(part) not in finished:
                    finished[id(part)] = None
                    outer.append((part, parts, built))
                    parts, built = iter(part.args), []
                    break
                elif (shared := finished[id(part)]) is not None:
                    built.append(shared)
                else:
                    raise PrologError("the result is a cyclic term, which has no Python form")
        else:
            if not outer:
                return built[0]
            args, (old, parts, built) = built, outer.pop()
            finished[id(old)] = new = compound(old.name, tuple(args), old.offset)
            built.append(new)


def resolve(
    term: Term, bindings: Mapping[Var, Term], unbound: Callable[[Var], Term] = lambda var: var
) -> Term:
    """`term` with `bindings` applied, and `unbound` applied to the variables that remain."""
    return _rebuild(term, bindings, unbound)


def substitute(term: Term, replacements: Mapping[Var, Term]) -> Term:
    """`term` with variables replaced once; the replacements are not looked into."""
    return _rebuild(term, {}, lambda var: replacements.get(var, var))


def copy_term(term: Term, renamed: Bindings | None = None) -> Term:
    """`term` with fresh variables. Calls that share `renamed` share those variables."""
    fresh = {} if renamed is None else renamed
    return _rebuild(term, {}, lambda var: fresh.get(var) or fresh.setdefault(var, Var(var.name)))
