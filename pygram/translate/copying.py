"""Copies a grammar's ordinary Prolog into its BUP file, each clause in the module that it had."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from pygram.analysis.grammar import Analysis
from pygram.grammar.calls import predicate_of, rename_predicates
from pygram.grammar.modules import Library, qualified
from pygram.terms import (
    Atom,
    Indicator,
    Term,
    Var,
    arguments,
    conjoin,
    flatten,
    is_functor,
    make,
    make_list,
)
from pygram.terms.directives import directive_goals
from pygram.terms.reader import Clause
from pygram.translate.clauses import Output

_SETTING_STATE = frozenset({"nb_setval", "flag", "recordz"})


class CopiedProgram:
    """The clauses and the directives that a written file takes over from its grammar.

    `renamed` holds the main module's predicates that must give way to BUP's. `copied` holds the
    nonterminals that the file has as plain DCG, each with its name there.
    """

    def __init__(
        self,
        analysis: Analysis,
        renamed: dict[Indicator, str],
        copied: dict[Indicator, str],
        dynamic: list[Indicator],
    ) -> None:
        self._analysis, self._renamed, self._copied = analysis, renamed, copied
        self._dynamic = dynamic
        self._model = analysis.model
        self._main = self._model.modules.main
        self._has_modules = bool(self._model.modules.moved) or any(
            clause.module != self._main for clause in self._model.program if predicate_of(clause)
        )

    def module_header(self, exported: list[Indicator]) -> list[Output]:
        """The `module` directive, if the file needs modules of its own."""
        if self._main == "user" or not self._has_modules:
            return []
        goals = (goal for clause in self._model.program for goal in directive_goals(clause))
        exports = [_indicator(*predicate) for predicate in exported]
        exports += [goal for goal in goals if is_functor(goal, "op", 3)]
        return [_directive(make("module", Atom(self._main), make_list(dict.fromkeys(exports))))]

    def declarations(self) -> list[Output]:
        """The grammar's directives, and those that the file needs to load with no warning."""
        outputs = [
            self._output(clause)
            for clause in self._model.program
            if not predicate_of(clause) and not _sets_state(clause) and self._is_needed(clause)
        ]
        runs = [predicate for predicate, _ in groupby(map(predicate_of, self._model.program))]
        runs += [(self._main, name, arity) for (_, arity), name in self._copied.items()]
        for (module, name, arity), times in Counter(filter(None, runs)).items():
            if times > 1:
                renamed = self._renamed.get((name, arity), name)
                goal = make("discontiguous", _indicator(renamed, arity))
                outputs.append(_directive(self._in_module(module, goal)))
        return outputs + [_directive(make("dynamic", _indicator(*each))) for each in self._dynamic]

    def _is_needed(self, directive: Clause) -> bool:
        """Whether to copy a directive. Only the main module's operators are used in the file."""
        is_operator = is_functor(directive_goals(directive)[0], "op", 3)
        return directive.module == self._main or not is_operator

    def definitions(self) -> Iterator[list[Output]]:
        """The clauses, in runs of one predicate, and the directives that set global values."""
        clauses = (c for c in self._model.program if predicate_of(c) or _sets_state(c))
        for _, run in groupby(clauses, predicate_of):
            yield list(map(self._output, run))

    def links(self) -> list[Output]:
        """What lets each module see the predicates that it saw."""
        if not self._has_modules:
            return []
        modules, outputs = self._model.modules, []
        written = set(self._analysis.program.clauses) - {(self._main, *p) for p in self._renamed}
        written |= {(self._main, old, n) for (old, n), new in self._copied.items() if new == old}
        for origin, (_, name, arity) in modules.moved.items():
            if self._analysis.called_from_prolog and (name, arity) in self._copied:
                args = [Var(f"A{place + 1}") for place in range(arity)]
                call = qualified(make(self._copied[name, arity], *args), self._main)
                own_module, own_name, _ = origin
                head = qualified(make(own_name, *args), own_module)
                outputs.append(Output(make(":-", head, call)))
                written.add(origin)
        for (module, name, arity), home in sorted(modules.imports.items(), key=lambda i: i[0]):
            if not isinstance(home, Library) and (home, name, arity) in written:
                own = _indicator(name, arity)
                export = qualified(make("export", own), home)
                imported = qualified(make("import", qualified(own, home)), module)
                outputs.append(_directive(conjoin([export, imported])))
        return outputs

    def _in_module(self, module: str, term: Term) -> Term:
        return term if module == self._main else qualified(term, module)

    def _output(self, clause: Clause) -> Output:
        """A clause of any module, as the main module must write it."""
        term, module = clause.term, clause.module
        if module == self._main:
            term = rename_predicates(term, self._renamed) if self._renamed else term
        elif goals := directive_goals(clause):
            is_table = is_functor(goals[0], "table", 1)
            inner = (
                make("table", self._in_module(module, *arguments(goals[0]))) if is_table else None
            )
            term = make(":-", inner or self._in_module(module, goals[0]))
        elif is_functor(term, "-->", 2):  # SWI-Prolog would not translate Module:(Head --> Body).
            head, *pushback = flatten(term.args[0], ",")
            left = conjoin([self._in_module(module, head), *pushback])
            term = make("-->", left, self._in_module(module, term.args[1]))
        elif is_functor(term, "=>", 2):  # Nor would it find the guard in Module:(Head, Guard => B).
            left = conjoin([self._in_module(module, part) for part in flatten(term.args[0], ",")])
            term = make("=>", left, self._in_module(module, term.args[1]))
        else:
            term = self._in_module(module, term)
        return Output(term, clause.comments)


def _indicator(name: str, arity: int) -> Term:
    return make("/", Atom(name), arity)


def _directive(goal: Term) -> Output:
    return Output(make(":-", goal))


def _sets_state(clause: Clause) -> bool:
    return any(getattr(goal, "name", "") in _SETTING_STATE for goal in directive_goals(clause))
