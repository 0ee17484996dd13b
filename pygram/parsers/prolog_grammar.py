"""A grammar inside SWI-Prolog: one module of its own, freed when Python lets go of it."""

from __future__ import annotations

import re
import threading
import weakref
from collections.abc import Iterable
from itertools import count

from pygram.analysis.cuts import replace_cuts
from pygram.analysis.grammar import Analysis
from pygram.engine import server
from pygram.errors import (
    GrammarError,
    LeftRecursionError,
    Position,
    PrologError,
    PygramError,
    UnsupportedError,
)
from pygram.grammar.calls import declared_predicates, map_body
from pygram.grammar.model import Rule, show
from pygram.grammar.productions import Procedure, is_opaque
from pygram.limits import STACK_MB
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    String,
    Term,
    arguments,
    conjoin,
    indicator,
    make,
    make_list,
    split_list,
    write_canonical,
)
from pygram.terms.directives import directive_goals
from pygram.terms.reader import Clause, read_term
from pygram.terms.swi import is_built_in
from pygram.timing import NO_LIMIT, Deadline

_numbers = count(1)
_CUT_UNLESS_CURTAILING = "(pygram_topdown:curtailing -> true ; !)"


class EndlessCycleError(UnsupportedError):
    """The chart met a cycle that makes a new constituent each time round."""

    def __init__(self, culprit: Term) -> None:
        super().__init__("a cycle of rules makes new arguments without end")
        self.culprit = culprit


def _give_back(release: str, name: Atom, spare: list[Atom]) -> None:
    server.call_later(f"{release}({name})")
    spare.append(name)


class PrologResource:
    """A name for something in Prolog, which `release` frees once this object is gone.

    A name is taken from `spare`, and goes back there, if that list is given.
    """

    def __init__(self, kind: str, release: str, spare: list[Atom] | None = None) -> None:
        spare = [] if spare is None else spare
        try:
            self.name = spare.pop()
        except IndexError:
            self.name = Atom(f"pygram_{kind}_{next(_numbers)}")
        self.free = weakref.finalize(self, _give_back, release, self.name, spare)
        self.free.atexit = False


def new_module() -> PrologResource:
    return PrologResource("module", "pygram_bridge:free_module")


class PrologGrammar:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._module = new_module()
        self.name = self._module.name
        self.warnings: list[GrammarError] = []
        self._sites: list[Position] = []
        self._has_rules = False
        self._lock = threading.Lock()
        self.load_text(self.name, "")
        if analysis.called_from_prolog:
            self.compile_rules()
        self._load_program()

    def call(self, predicate: str, *args: Term, deadline: Deadline = NO_LIMIT) -> Term:
        """Call one of pygram's own predicates, and give its last argument."""
        return self.call_written(written_goal(predicate, *args), deadline)

    def call_written(self, goal: str, deadline: Deadline = NO_LIMIT) -> Term:
        reply = server.call(goal, deadline)
        if reply.name == "done":
            return reply.args[0]
        if reply.name == "signal":
            raise self._signalled(reply.args[0])
        message, site = reply.args
        position = self._sites[site] if isinstance(site, int) else None
        where = "" if position else f"{self._analysis.model.name}: "
        raise PrologError(f"{where}Prolog raised an exception: {_plain(message)}", position)

    def call_briefly(self, predicate: str, *args: Term) -> Term | None:
        """The same for a pure goal; None if it has no result within a few steps."""
        return server.call_briefly(written_goal(predicate, *args))

    def autoload(self, predicates: Iterable[Indicator]) -> None:
        named = make_list(make("/", Atom(name), arity) for name, arity in predicates)
        self.call("pygram_bridge:autoload_predicates", self.name, named)

    def _signalled(self, signal: Term) -> PygramError:
        assert isinstance(signal, Atom | Compound)
        if signal.name == "left_recursion":
            name, arity = arguments(arguments(signal)[0])
            assert isinstance(name, Atom) and isinstance(arity, int)
            return self._left_recursion((name.name, arity))
        if signal.name == "endless":
            return EndlessCycleError(arguments(signal)[0])
        name_of_file = self._analysis.model.name
        if signal.name == "input_rewritten":
            cause = f"{name_of_file}: a nonterminal puts words back that were not in the sentence"
            return UnsupportedError(cause, hint="use the topdown strategy")
        causes = {
            "halt": "the grammar calls halt, which would end Python",
            "cyclic_term": "the result is a cyclic term, which has no Python form",
            "out_of_stack": f"Prolog reached its stack limit ({STACK_MB.variable}); "
            "a recursion probably never ends",
        }
        return PrologError(f"{name_of_file}: {causes.get(signal.name, signal)}")

    def _left_recursion(self, symbol: Indicator) -> LeftRecursionError:
        cycle, position = show(symbol), self._analysis.model.rules_for[symbol][0].position
        if symbol in self._analysis.outline.left_recursive:
            cycle, production = self._analysis.describe_left_recursion(symbol)
            position = production.rule.position
        cause = f"left recursion ({cycle}) would make top-down parsing loop"
        return LeftRecursionError(cause, position, "use the chart, bup or auto strategy")

    def load_text(self, module: Atom, text: str) -> list[tuple[str, int, str]]:
        """Load Prolog source; give the kind, line and text of each problem."""
        problems = split_list(self.call("pygram_bridge:load_text", module, String(text)))[0]
        return [
            (str(kind), int(str(line)), _plain(message))
            for kind, line, message in map(arguments, problems)
        ]

    def _load_program(self) -> None:
        clauses = self._analysis.model.program
        text = "".join(f"{write_canonical(self._for_engine(clause))} .\n" for clause in clauses)
        for kind, line, message in self.load_text(self.name, text) if clauses else ():
            position = clauses[line - 1].position if 0 < line <= len(clauses) else None
            where = "" if position else f"{self._analysis.model.name}: "
            if kind == "error":
                raise GrammarError(where + message, position)
            self.warnings.append(GrammarError(where + message, position))

    def _for_engine(self, clause: Clause) -> Term:
        """`compile_rules` tables nonterminals itself, so a directive keeps only the rest."""
        goals = directive_goals(clause)
        if not any(declared_predicates(goal, "table") for goal in goals):
            return clause.term
        kept = []
        for goal in goals:
            tabled = declared_predicates(goal, "table")
            others = [(n, a) for n, a in tabled if (n, a - 2) not in self._analysis.model.tabled]
            if len(others) == len(tabled):
                kept.append(goal)
            else:
                kept += [make("table", make("/", Atom(name), arity)) for name, arity in others]
        return make(":-", conjoin(kept, Atom("true")))

    def site(self, position: Position) -> int:
        """A number by which Prolog can blame `position` for an exception."""
        self._sites.append(position)
        return len(self._sites) - 1

    def runnable(self, body: Term, rule: Rule) -> Term:
        """`body` with its goals marked by their sites, and undefined nonterminals failing."""

        def mark(term: Term) -> Term:
            return make("nb_setval", Atom("pygram_site"), self.site(rule.position_of(term)))

        def goal(term: Term) -> Term:
            return term if self._analysis.program.is_lookup(term) else make(",", mark(term), term)

        def nonterminal(term: Term) -> Term:
            if is_opaque(term, self._analysis.model):
                return make(",", make("{}", mark(term)), term)
            return term if self._analysis.is_defined(term) else make("{}", Atom("fail"))

        return map_body(body, nonterminal, goal)

    def compile_rules(self) -> None:
        """Make the rules runnable top-down, if they are not yet."""
        with self._lock:
            if not self._has_rules:
                model = self._analysis.model
                rules = make_list(map(self._rule_term, model.rules))
                self.call("pygram_topdown:compile_rules", self.name, self._declarations(), rules)
                self._has_rules = True

    def _rule_term(self, rule: Rule) -> Term:
        body = self.runnable(rule.body, rule)
        if any(
            found.rule is rule for found in self._analysis.inexact.get(indicator(rule.head), ())
        ):
            body = replace_cuts(body, read_term(_CUT_UNLESS_CURTAILING))
        return make("rule", rule.head, rule.pushback or NIL, body)

    def _declarations(self) -> Term:
        analysis = self._analysis
        public = {
            (name, arity)
            for name, arity in analysis.called_from_prolog
            if not is_built_in(name, arity + 2)
            and (name, arity + 2) not in analysis.program.clauses
        }
        # What a call//N calls is not known yet, so it may turn out to be left recursion.
        watched = set(analysis.outline.left_recursive) | {
            indicator(production.rule.head)
            for production in analysis.outline.productions
            for item in analysis.outline.leading(production.items)
            if public and isinstance(item, Procedure)
        }
        tabled = analysis.model.tabled
        pushbacks = (split_list(rule.pushback or NIL)[0] for rule in analysis.model.rules)
        stretch = 1 + max(map(len, pushbacks), default=0)
        traits = {
            Atom("public"): public,
            make("watched", stretch): watched - tabled,
            Atom("tabled"): tabled,
        }
        return make_list(
            make(
                "nonterminal",
                Atom(symbol[0]),
                symbol[1],
                make_list(trait for trait, symbols in traits.items() if symbol in symbols),
            )
            for symbol in analysis.model.rules_for
        )


def written_goal(predicate: str, *args: Term) -> str:
    return predicate + write_canonical(Compound("f", args))[1:]


def _plain(message: Term) -> str:
    text = message.text if isinstance(message, String) else str(message)
    return re.sub(r"pygram_module_\d+:", "", text).strip()
