"""Reads a Prolog file and the files that it loads into one list of clauses.

Modules are merged: a private predicate is renamed only when another file uses its name.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from pygram.errors import GrammarError, Source
from pygram.grammar.calls import (
    CONNECTIVES,
    clause_parts,
    declared_predicates,
    is_control,
    rename_predicates,
    rewrite_clause,
    rewrite_goal,
)
from pygram.limits import DEPTH, deepest
from pygram.terms import (
    Atom,
    Callable,
    Compound,
    Indicator,
    Operators,
    Term,
    Var,
    arguments,
    is_functor,
    list_items,
    make,
)
from pygram.terms.directives import (
    LOADING_DIRECTIVES,
    directive_goals,
    obey,
    one_or_many,
    operator_declarations,
    path_text,
)
from pygram.terms.reader import Clause, Comment, Reader
from pygram.text.files import read_source


@dataclass
class _Module:
    name: str
    exports: set[Indicator] = field(default_factory=set)
    clauses: list[Clause] = field(default_factory=list)

    def defined(self) -> set[Indicator]:
        heads = (clause_parts(clause.term) for clause in self.clauses)
        return {
            (head.name, len(arguments(head)) + extra)
            for head, _, extra in heads
            if isinstance(head, Atom | Compound)
        }


class PrologFiles:
    """`clauses` holds what was read, less the directives that only concerned the reading."""

    def __init__(self, source: Source, encoding: str | None = None) -> None:
        self.clauses: list[Clause] = []
        self.operators = Operators()
        self.loose_comments: list[Comment] = []
        self.loaded_files: list[str] = []
        self._encoding = encoding
        self._deepest = deepest()
        self._modules = [_Module("user")]
        self._loaded = {Path(source.name).resolve()}
        self._reading: list[Path] = []
        self._read(Reader(source, self.operators), self._modules[0])
        self._merge_modules()

    def _read(self, reader: Reader, module: _Module) -> None:
        self._reading.append(Path(reader.source.name).resolve())
        for clause in reader:
            _check_depth(clause, self._deepest)
            goals = directive_goals(clause)
            if not goals:
                self._keep(clause, module)
                continue
            self.loose_comments += clause.comments
            for goal in goals:
                obey(goal, clause, reader)
            if not any(_concerns_reading(goal, reader) for goal in goals):
                self._keep(Clause(clause.term, clause.position), module)
                continue
            for goal in goals:
                module = self._carry_out(goal, clause, reader, module)
        self.loose_comments += reader.comments
        self._reading.pop()

    def _keep(self, clause: Clause, module: _Module) -> None:
        clause.comments, self.loose_comments = self.loose_comments + clause.comments, []
        self.clauses.append(clause)
        module.clauses.append(clause)

    def _carry_out(self, goal: Term, clause: Clause, reader: Reader, module: _Module) -> _Module:
        kept: list[Term] = []
        if not _concerns_reading(goal, reader):
            kept = [goal]
        elif is_functor(goal, "module", 2):
            exported = declared_predicates(make("export", goal.args[1]), "export")
            module = _Module(path_text(goal.args[0]), set(exported))
            self._modules.append(module)
            kept += operator_declarations(goal.args[1])
        elif isinstance(goal, Compound):
            for spec in _file_specs(goal):
                if _is_local(spec):
                    self._load(spec, goal.name == "include", clause, reader, module)
                else:
                    kept.append(make("use_module", spec))
        for directive in kept:
            self._keep(Clause(make(":-", directive), clause.position), module)
        return module

    def _load(
        self, spec: Term, is_included: bool, clause: Clause, parent: Reader, module: _Module
    ) -> None:
        named = Path(parent.source.name).parent / path_text(spec)
        try:
            candidates = (Path(f"{named}{suffix}") for suffix in (".pl", ".prolog", ""))
            path = next(candidate for candidate in candidates if candidate.is_file())
        except (StopIteration, OSError):
            hint = "a file name is relative to the file that loads it"
            raise GrammarError(f"cannot find the file {named}", clause.position, hint) from None
        if is_included and path.resolve() in self._reading:
            raise GrammarError(f"{path} includes itself", clause.position)
        if len(self._reading) > self._deepest:
            cause = f"files load each other deeper than the limit of {self._deepest}"
            raise GrammarError(cause, clause.position, DEPTH.hint)
        if is_included or path.resolve() not in self._loaded:
            self._loaded.add(path.resolve())
            self.loaded_files.append(str(path))
            reader = Reader(read_source(path, self._encoding), self.operators)
            reader.flags = parent.flags if is_included else dict(parent.flags)
            self._read(reader, module)

    def _merge_modules(self) -> None:
        if len(self._modules) == 1:
            return
        defined = {module.name: module.defined() for module in self._modules}
        owners = Counter(predicate for predicates in defined.values() for predicate in predicates)
        main = next((module for module in self._modules if module.clauses), None)
        new_names = {
            module.name: {
                predicate: f"{predicate[0]}_{module.name}"
                for predicate in defined[module.name] - module.exports
                if owners[predicate] > 1 and module is not main
            }
            for module in self._modules
        }

        def unqualified(call: Callable | Var, extra: int) -> Term:
            if is_functor(call, ":", 2) and str(call.args[0]) in new_names:
                names = new_names[str(call.args[0])]
                return rewrite_goal(
                    call.args[1], lambda inner, more: _renamed(inner, more, names), extra
                )
            return call

        for module in self._modules:
            for clause in module.clauses:
                renamed = rename_predicates(clause.term, new_names[module.name])
                clause.term = rewrite_clause(renamed, unqualified)


def _check_depth(clause: Clause, most: int) -> None:
    """The analyses recurse on bracketed control constructs, so their depth has a limit."""
    _, body, _ = clause_parts(clause.term)
    pending = [] if body is None else [(body, 0)]
    while pending:
        term, depth = pending.pop()
        if depth > most:
            cause = f"control constructs nest deeper than the limit of {most}"
            hint = f"move the inner part to a rule of its own or, {DEPTH.hint}"
            raise GrammarError(cause, clause.position, hint)
        if isinstance(term, Compound) and term.name in CONNECTIVES and len(term.args) == 2:
            left, right = term.args
            pending += [(left, depth + 1), (right, depth + (not is_functor(right, term.name, 2)))]
        elif isinstance(term, Compound) and is_control(term):
            pending += [(argument, depth + 1) for argument in term.args]


def _renamed(call: Callable | Var, extra: int, new_names: dict[Indicator, str]) -> Term:
    args = arguments(call)
    name = None if isinstance(call, Var) else new_names.get((call.name, len(args) + extra))
    return call if name is None else make(name, *args)


def _file_specs(goal: Compound) -> list[Term]:
    if goal.args and goal.name in LOADING_DIRECTIVES:
        return one_or_many(goal.args[0])
    return list_items(goal) or []


def _is_local(spec: Term) -> bool:
    return not isinstance(spec, Compound) or spec.name == "/"


def _concerns_reading(goal: Term, reader: Reader) -> bool:
    if not isinstance(goal, Compound):
        return False
    return (
        is_functor(goal, "module", 2)
        or is_functor(goal, "encoding", 1)
        or (is_functor(goal, "initialization", 2) and goal.args[1] == Atom("main"))
        or (is_functor(goal, "set_prolog_flag", 2) and str(goal.args[0]) in reader.flags)
        or any(map(_is_local, _file_specs(goal)))
    )
