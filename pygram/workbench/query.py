"""Asks a grammar's program any goal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pygram.errors import InputError
from pygram.forest.parse import numbered
from pygram.runtime.task import CompiledGrammar
from pygram.terms import Atom, Compound, Term, make_list, split_list, variables
from pygram.terms.reader import read_term
from pygram.terms.values import with_values
from pygram.text.files import normalize
from pygram.timing import Deadline


def solutions(
    compiled: CompiledGrammar,
    goal: str | Term,
    values: Mapping[str, Any] | None,
    deadline: Deadline,
) -> Iterator[dict[str, Term]]:
    """The bindings of each solution, less the names that begin with `_`."""
    if isinstance(goal, str):
        goal = read_term(normalize(goal), compiled.analysis.model.operators, "<goal>")
    if not isinstance(goal, Atom | Compound):
        raise InputError(f"{goal} is not a goal", hint="write one such as likes(Who, What)")
    with_values(goal, values)  # Its complaint then shows the goal alone.
    named = {var.name: var for var in variables(goal) if not var.name.startswith("_")}
    given, wanted = split_list(with_values(make_list([goal, make_list(named.values())]), values))[0]
    given = compiled.analysis.model.declared_features.encoded_query(given)

    def run() -> Iterator[dict[str, Term]]:
        with deadline.paused():
            module = compiled.module
            module.make_callable()
        for found in module.solutions(given, wanted, deadline.renewed()):
            yield dict(zip(named, split_list(numbered(found))[0], strict=True))

    return run()
