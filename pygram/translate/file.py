"""Writes a grammar as a BUP file that people can read and plain SWI-Prolog can run."""

from __future__ import annotations

from dataclasses import replace

from pygram.analysis.builtins import Effect
from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import deciding_arguments
from pygram.errors import UnsupportedError
from pygram.grammar.calls import clause_body, map_body, rename_predicates
from pygram.grammar.modules import Library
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
from pygram.terms.layout import comment_lines, with_encoding
from pygram.terms.swi import is_built_in, is_iso
from pygram.translate import checks
from pygram.translate.clauses import Output
from pygram.translate.copying import CopiedProgram
from pygram.translate.program import Names, Parser, section

_QUERY = ("goal", 4)
_DRAWS_STYLE_WARNINGS = frozenset(
    {";", "|", "\\+", "=", "==", "\\==", "var", "nonvar", "atom", "atomic", "number", "integer"}
    | {"float", "rational", "string", "compound", "callable"}
)


def translate(analysis: Analysis, *, memo: bool = False) -> str:
    """The text of a grammar's BUP file, which keeps tables if `memo` is set.

    Raises UnsupportedError if the file would loop, or would mean something else.
    """
    if analysis.model.network:
        cause = f"{analysis.model.name} is a transition network, which has no bottom-up form"
        raise UnsupportedError(cause, hint="`pygram parse` runs it as it is")
    return Translation(analysis, memo).text()


class Translation:
    """One grammar's way to a BUP file. Making one raises if the file could not be right."""

    def __init__(self, analysis: Analysis, memo: bool = False) -> None:
        self._analysis, self._memo = analysis, memo
        self._model = model = analysis.model
        self._plan = plan = checks.plan_for_file(analysis)
        self._top_down, as_written = checks.divide(plan)
        self._rewritten = self._top_down - as_written
        self._productions = [p for p in plan.backbone.productions if p.symbol not in as_written]
        self._copied = self._copied_symbols(as_written)
        self._check_plain_prolog()
        tabled = (s for s in model.rules_for if s not in analysis.order_dependent)
        if memo and any(analysis.purity.effects_below(s) & Effect.CONSTRAINS for s in tabled):
            cause = f"{model.name}: tables would lose this grammar's constraints, such as dif/2"
            raise UnsupportedError(cause, hint="translate without --memo")

    def may_be_given(self, symbol: Indicator) -> set[int]:
        """The arguments that a query may bind."""
        return self._plan.given.get(symbol, set())

    def _copied_symbols(self, as_written: set[Indicator]) -> list[Indicator]:
        """The nonterminals that something calls as a plain DCG."""
        items = (item for production in self._productions for item in production.items)
        bodies = [(item.term, True) for item in items if isinstance(item, Procedure)]
        reached = self._analysis.purity.reach(bodies).predicates
        main = self._model.modules.main
        called = [(name, arity - 2) for module, name, arity in reached if module == main]
        roots = [*as_written, *called, *self._analysis.called_from_prolog]
        needed = reachable(self._analysis.outline.calls, roots)
        return [symbol for symbol in self._model.rules_for if symbol in needed]

    def _check_plain_prolog(self) -> None:
        """Refuse plain Prolog that would not run in the file as it does in the grammar."""
        analysis, model = self._analysis, self._model
        for name, arity in analysis.purity.surely_called & analysis.reaching_endless_left_recursion:
            if (name, arity) in model.rules_for:
                what = f"left recursion below {name}//{arity}, which plain Prolog calls"
                checks.refuse(what, model.rules_for[name, arity][0].position, "auto")
        anywhere = (model.rules or model.program)[0].position
        is_taken = (model.modules.main, *_QUERY) in analysis.program.clauses
        if analysis.purity.calls_data and (is_taken or ("goal", 2) in self._copied):
            checks.refuse("a goal/4 of the grammar's own that may be called as data", anywhere)
        homes = (home.module for home in model.modules.imports.values() if type(home) is Library)
        if any(home.startswith("chr") for home in homes):
            checks.refuse("library(chr), whose rules cannot be written out again", anywhere, "auto")

    def _choose_names(self) -> Parser:
        """Rename what clashes with `goal/4` or a built-in, and make the parser."""
        analysis, model = self._analysis, self._model
        theirs = {(name, arity) for _, name, arity in analysis.program.clauses}
        copied = [(name, arity + 2) for name, arity in self._copied]
        others = ((name, arity) for _, name, arity in (*model.modules.imports, *model.missing))
        names = Names([_QUERY, *theirs, *copied, *others, *analysis.purity.library_calls])
        is_taken = _QUERY in copied or (model.modules.main, *_QUERY) in analysis.program.clauses
        self._predicate_names = {_QUERY: names.claim(*_QUERY)} if is_taken else {}
        by_name = {(name, arity + 2) for name, arity in analysis.called_from_prolog}
        self._nonterminal_names = self._predicate_names | {
            predicate: names.claim(*predicate)
            for predicate in copied
            if is_iso(*predicate)
            or (predicate not in by_name and (predicate in theirs or is_built_in(*predicate)))
        }
        predicates = {}
        for name, arity in sorted(
            self._top_down | model.external_heads.keys() | self._plain_starts()
        ):
            if (name, arity) in self._rewritten:
                predicates[name, arity] = names.claim(name, arity + 2)
            else:
                predicates[name, arity] = self._nonterminal_names.get((name, arity + 2), name)
        productions, program = self._plan.backbone.productions, self._plan.analysis.program
        deciding = deciding_arguments(productions, program, {}) if self._memo else None
        renamed = [
            replace(p, items=list(map(self._renamed_item, p.items))) for p in self._productions
        ]
        return Parser(
            renamed,
            predicates,
            names,
            model.operators,
            deciding,
            predicates.keys() - self._rewritten,
        )

    def _plain_starts(self) -> set[Indicator]:
        """The grammar's own plain clauses that a query may well start from."""
        model, program = self._model, self._analysis.program
        start = [] if model.start is None else [indicator(model.start)]
        main = model.modules.main
        own = {(name, n) for name, n in model.external if (main, name, n + 2) in program.clauses}
        calls = self._analysis.purity.calls_a_nonterminal
        return {s for s in own if calls(s) and s != ("goal", 2)} | (model.external & {*start})

    def _renamed_goal(self, goal: Term) -> Term:
        if not self._predicate_names:
            return goal
        return arguments(rename_predicates(make(":-", goal), self._predicate_names))[0]

    def _renamed_nonterminal(self, call: Term) -> Term:
        if not isinstance(call, Atom | Compound):
            return call
        predicate = (call.name, len(arguments(call)) + 2)
        if not self._analysis.is_defined(call) and predicate not in self._may_be_asserted():
            return make("{}", Atom("fail"))
        return make(self._nonterminal_names.get(predicate, call.name), *arguments(call))

    def _may_be_asserted(self) -> list[Indicator]:
        """The nonterminals with no rule, if some goal might give them one."""
        if not self._plan.effects & Effect.UNKNOWN:
            return []
        missing = {(name, arity) for _, name, arity in self._model.missing}
        return [(n, a + 2) for n, a in self._analysis.undefined_symbols if (n, a + 2) in missing]

    def _renamed_body(self, body: Term) -> Term:
        return map_body(body, self._renamed_nonterminal, self._renamed_goal)

    def _renamed_item(self, item: Item) -> Item:
        if isinstance(item, Procedure):
            return replace(item, term=self._renamed_body(item.term))
        return Goal(self._renamed_goal(item.term)) if isinstance(item, Goal) else item

    def _copied_rules(self, symbol: Indicator) -> list[Output]:
        outputs = []
        for rule in self._model.rules_for[symbol]:
            head = self._renamed_nonterminal(rule.head)
            head = head if rule.pushback is None else make(",", head, rule.pushback)
            outputs.append(Output(make("-->", head, self._renamed_body(rule.body)), rule.comments))
        return outputs

    def _style_checks(self) -> str:
        """A directive that turns off the warnings that moving goals about can draw, if needed."""
        bodies = [rule.body for rule in self._model.rules if indicator(rule.head) in self._copied]
        bodies += [clause_body(clause.term) or NIL for clause in self._model.program]
        productions: list[Production] = self._productions
        bodies += [i.term for p in productions for i in p.items if type(i) in (Goal, Procedure)]
        parts = (part for body in bodies for part in subterms(body))
        if any(isinstance(part, Compound) and part.name in _DRAWS_STYLE_WARNINGS for part in parts):
            return ":- style_check(-singleton), style_check(-no_effect)."
        return ""

    def _header(self) -> str:
        """The opening comment, with a query to try."""
        lines = ["% A grammar in bottom-up (BUP) form, translated from DCG by pygram."]
        if (start := self._model.start) is not None:
            query = make("goal", Atom(start.name), make_list(arguments(start)), Var("Words"), NIL)
            text = write_term(query, self._model.operators, spaced=True, by_name=False)
            lines.append(f"% ?- {text}.")
        given = self._plan.given

        def may_bind_all(name: str, arity: int) -> bool:
            return len(given.get((name, arity), ())) >= arity

        if not all(may_bind_all(*symbol) for symbol in self._model.rules_for):
            is_free = start is not None and may_bind_all(*indicator(start))
            whose = "any category but the start" if is_free else "the query"
            lines.append(f"% Leave the arguments of {whose} unbound: some goals would read them.")
        return "\n".join(lines)

    def text(self) -> str:
        """The whole file."""
        parser = self._choose_names()
        copied = {
            (name, arity + 2): self._nonterminal_names.get((name, arity + 2), name)
            for name, arity in self._copied
        }
        program = CopiedProgram(
            self._analysis, self._predicate_names, copied, self._may_be_asserted()
        )
        parts = [
            self._header(),
            "\n".join(comment_lines(self._model.opening_comments)),
            "\n".join(self._model.tokenizer_declarations()),
            parser.format(program.module_header([_QUERY])),
            self._style_checks(),
            parser.format(program.declarations()),
            *parser.sections(checks.needs_link_first(self._plan)),
            section(
                "Rules that run top-down, as written",
                *(parser.format(self._copied_rules(symbol)) for symbol in self._copied),
            ),
            section("Program", *map(parser.format, program.definitions())),
            section("Modules", parser.format(program.links())),
            "\n".join(comment_lines(self._model.closing_comments)),
        ]
        return with_encoding("\n\n".join(part for part in parts if part) + "\n")
