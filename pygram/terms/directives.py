"""The directives that change how the rest of a file is read."""

from __future__ import annotations

from pygram.errors import GrammarError
from pygram.terms.model import Atom, Compound, Term, flatten, is_functor, list_items, subterms
from pygram.terms.operators import OPERATOR_TYPES
from pygram.terms.reader import Clause, Reader
from pygram.terms.swi import library_operators

LOADING_DIRECTIVES = frozenset(
    {"use_module", "ensure_loaded", "reexport", "consult", "include", "load_files", "autoload"}
)


def one_or_many(term: Term) -> list[Term]:
    """The members of a list or a conjunction, or else `term` alone."""
    items = list_items(term)
    return flatten(term, ",") if items is None else items


def directive_goals(clause: Clause) -> list[Term]:
    """The goals of `:- a, b.`; none for any other clause."""
    term = clause.term
    if is_functor(term, ":-", 1) or is_functor(term, "?-", 1):
        return flatten(term.args[0], ",")
    return []


def path_text(term: Term) -> str:
    """A file name written as an atom, a string or `folder/file`."""
    return "/".join(getattr(part, "text", getattr(part, "name", "")) for part in flatten(term, "/"))


def imported_libraries(goal: Term) -> list[str]:
    """The names in `use_module(library(Name))` and its like."""
    if not (isinstance(goal, Compound) and goal.args and goal.name in LOADING_DIRECTIVES):
        return []
    specs = one_or_many(goal.args[0])
    return [path_text(spec.args[0]) for spec in specs if is_functor(spec, "library", 1)]


def operator_declarations(exports: Term) -> list[Compound]:
    """The `op/3` terms of an export or import list."""
    return [term for term in subterms(exports) if is_functor(term, "op", 3)]


def obey(goal: Term, clause: Clause, reader: Reader) -> None:
    """Apply `goal`, from the directive `clause`, to the syntax that `reader` takes."""
    if is_functor(goal, "op", 3):
        _declare_operators(goal, clause, reader)
    elif is_functor(goal, "module", 2):
        for declaration in operator_declarations(goal.args[1]):
            _declare_operators(declaration, clause, reader)
    elif is_functor(goal, "set_prolog_flag", 2) and str(goal.args[0]) in reader.flags:
        flag, value = map(str, goal.args)
        if value not in ("codes", "chars", "atom", "string"):
            raise GrammarError(f"{flag} must be codes, chars, atom or string", clause.position)
        reader.flags[flag] = value
    for library in imported_libraries(goal):
        for operator in library_operators(library):
            reader.operators.declare(*operator)


def _declare_operators(declaration: Compound, clause: Clause, reader: Reader) -> None:
    """Carry out one `op/3` term. Raises GrammarError if Prolog would refuse it."""
    priority, kind, names = declaration.args
    for name in one_or_many(flatten(names, ":")[-1]):
        name = flatten(name, ":")[-1]
        if not (
            isinstance(priority, int)
            and 0 <= priority <= 1200
            and str(kind) in OPERATOR_TYPES
            and isinstance(name, Atom)
            and name.name != ","
        ):
            hint = "write op(Priority, Type, Name), as in op(700, xfx, ===); priorities run to 1200"
            raise GrammarError("this operator declaration is not valid", clause.position, hint)
        reader.operators.declare(priority, str(kind), name.name)
