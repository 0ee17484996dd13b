"""Writes a grammar as a BUP file that people can read and plain SWI-Prolog can run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import deciding_arguments
from pygram.errors import UnsupportedError
from pygram.grammar.calls import (
    body_leaves,
    clause_parts,
    map_body,
    rename_predicates,
)
from pygram.grammar.productions import Goal, Item, Procedure, Production
from pygram.graphs import reachable
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    indicator,
    make,
    make_list,
    subterms,
    write_term,
)
from pygram.terms.directives import conditions_opened, directive_goals, imported_libraries
from pygram.terms.layout import comment_lines, with_encoding
from pygram.terms.swi import is_built_in, library_predicates
from pygram.translate import checks, driver
from pygram.translate.clauses import Output
from pygram.translate.program import Names, Parser, section

_DECLARATIONS = frozenset({"op", "dynamic", "discontiguous", "table", "meta_predicate"})
_DRAWS_STYLE_WARNINGS = frozenset(
    {";", "|", "\\+", "=", "==", "\\==", "var", "nonvar", "atom", "atomic", "number", "integer"}
    | {"float", "rational", "string", "compound", "callable"}
)


def translate(analysis: Analysis, *, memo: bool = False) -> str:
    if analysis.model.network:
        cause = f"{analysis.model.name} is a transition network, which has no bottom-up form"
        raise UnsupportedError(cause, hint="`pygram parse` runs it as it is")
    return _File(analysis, memo).text()


class _File:
    def __init__(self, analysis: Analysis, memo: bool) -> None:
        self._analysis = analysis
        self._model = model = analysis.model
        self._plan = plan = checks.plan_for_file(analysis)
        top_down = checks.top_down_symbols(plan)
        if memo and analysis.uses_constraints:
            cause = f"{model.name}: tables would lose this grammar's constraints, such as dif/2"
            raise UnsupportedError(cause, hint="translate without --memo")
        rewritten = top_down - checks.run_as_written(top_down, plan)
        productions = [
            p
            for p in plan.backbone.productions
            if p.symbol in rewritten or p.symbol not in top_down
        ]
        self._copied = self._copied_symbols(top_down - rewritten, productions)

        ours = driver.PLAIN_PREDICATES | (driver.memo_predicates() if memo else set())
        theirs = {*analysis.program.clauses, *analysis.program.dynamic}
        theirs -= {(name, arity + 2) for name, arity in model.tabled}
        copied = [(name, arity + 2) for name, arity in self._copied]
        names = Names([*ours, *theirs, *copied, *analysis.predicates_called, *self._imported()])
        clashing = sorted(ours & (theirs | set(copied)))
        self._predicate_names = {predicate: names.claim(*predicate) for predicate in clashing}
        self._nonterminal_names = self._predicate_names | {
            predicate: names.claim(*predicate)
            for predicate in copied
            if predicate in theirs or is_built_in(*predicate)
        }
        predicates = {
            symbol: names.claim(symbol[0], symbol[1] + 2)
            if symbol in rewritten
            else self._nonterminal_names.get((symbol[0], symbol[1] + 2), symbol[0])
            for symbol in sorted(top_down)
        }
        deciding = deciding_arguments(plan.backbone.productions, {}) if memo else None
        renamed = [replace(p, items=[self._renamed_item(i) for i in p.items]) for p in productions]
        self._parser = Parser(renamed, predicates, names, model.operators, deciding)

    def _copied_symbols(
        self, roots: set[Indicator], productions: list[Production]
    ) -> list[Indicator]:
        """The nonterminals that something calls as a plain DCG."""
        leaves = (
            leaf
            for production in productions
            for item in production.items
            if isinstance(item, Procedure)
            for leaf in body_leaves(item.term)
        )
        called = [indicator(leaf) for leaf in leaves if isinstance(leaf, Atom | Compound)]
        needed = reachable(
            self._analysis.outline.calls, [*roots, *called, *self._analysis.called_from_prolog]
        )
        return [symbol for symbol in self._model.rules_for if symbol in needed]

    def _imported(self) -> Iterable[Indicator]:
        for clause in self._model.program:
            for goal in directive_goals(clause):
                for library in imported_libraries(goal):
                    yield from library_predicates(library)

    def _renamed_goal(self, goal: Term) -> Term:
        return arguments(rename_predicates(make(":-", goal), self._predicate_names))[0]

    def _renamed_nonterminal(self, call: Term) -> Term:
        if not isinstance(call, Atom | Compound):
            return call
        if not self._analysis.is_defined(call):
            return make("{}", Atom("fail"))
        args = arguments(call)
        return make(self._nonterminal_names.get((call.name, len(args) + 2), call.name), *args)

    def _renamed_body(self, body: Term) -> Term:
        return map_body(body, self._renamed_nonterminal, self._renamed_goal)

    def _renamed_item(self, item: Item) -> Item:
        if isinstance(item, Procedure):
            return replace(item, term=self._renamed_body(item.term))
        return Goal(self._renamed_goal(item.term)) if isinstance(item, Goal) else item

    def _copied_rules(self, symbol: Indicator) -> str:
        outputs = []
        for rule in self._model.rules_for[symbol]:
            head = self._renamed_nonterminal(rule.head)
            head = head if rule.pushback is None else make(",", head, rule.pushback)
            outputs.append(Output(make("-->", head, self._renamed_body(rule.body)), rule.comments))
        return self._parser.format(outputs)

    def _program(self) -> tuple[list[Output], list[Output]]:
        """The declarations, which must come first, and the rest of the author's Prolog."""
        declarations: list[Output] = []
        others: list[Output] = []
        conditions = 0
        for clause in self._model.program:
            goals = directive_goals(clause)
            conditions += conditions_opened(clause)
            declares = bool(goals) and not conditions and all(map(_is_declaration, goals))
            output = Output(rename_predicates(clause.term, self._predicate_names), clause.comments)
            (declarations if declares else others).append(output)
        runs = [predicate for predicate, _ in groupby(others, _predicate_of) if predicate]
        for name, arity in (predicate for predicate, times in Counter(runs).items() if times > 1):
            scattered = make("discontiguous", make("/", Atom(name), arity))
            declarations.append(Output(make(":-", scattered)))
        return declarations, others

    def _style_checks(self) -> str:
        """Moving goals and arguments about can draw warnings that the author's file did not."""
        bodies = [rule.body for rule in self._model.rules if indicator(rule.head) in self._copied]
        bodies += [clause_parts(clause.term)[1] or 0 for clause in self._model.program]
        bodies += [
            i.term
            for p in self._plan.backbone.productions
            for i in p.items
            if type(i) in (Goal, Procedure)
        ]
        parts = (part for body in bodies for part in subterms(body))
        if any(isinstance(part, Compound) and part.name in _DRAWS_STYLE_WARNINGS for part in parts):
            return ":- style_check(-singleton), style_check(-no_effect)."
        return ""

    def _header(self) -> str:
        lines = ["% A grammar in bottom-up (BUP) form, translated from DCG by pygram."]
        if (start := self._model.start) is not None:
            query = make("goal", Atom(start.name), make_list(arguments(start)), Var("Words"), NIL)
            lines.append(f"% ?- {write_term(query, self._model.operators, spaced=True)}.")
        if not all(self._plan.given.get(symbol) for symbol in self._model.rules_for if symbol[1]):
            whose = "any category but the start" if self._plan.given else "the query"
            lines.append(f"% Leave the arguments of {whose} unbound: some goals would read them.")
        return "\n".join(lines)

    def text(self) -> str:
        declarations, others = self._program()
        parts = [
            self._header(),
            "\n".join(comment_lines(self._model.opening_comments)),
            self._style_checks(),
            self._parser.format(declarations),
            *self._parser.sections(checks.needs_link_first(self._plan)),
            section("Rules that run top-down, as written", *map(self._copied_rules, self._copied)),
            section(
                "Program", *(self._parser.format(run) for _, run in groupby(others, _predicate_of))
            ),
            "\n".join(comment_lines(self._model.closing_comments)),
        ]
        return with_encoding("\n\n".join(part for part in parts if part) + "\n")


def _is_declaration(goal: Term) -> bool:
    return isinstance(goal, Compound) and (
        goal.name in _DECLARATIONS or bool(imported_libraries(goal))
    )


def _predicate_of(output: Output) -> Indicator | None:
    head, _, extra = clause_parts(output.clause)
    return (head.name, len(arguments(head)) + extra) if isinstance(head, Atom | Compound) else None
