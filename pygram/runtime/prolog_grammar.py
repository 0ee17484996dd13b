"""A grammar inside SWI-Prolog: its program as loaded, and its rules compiled to build trees."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from pygram.analysis.builtins import Effect
from pygram.analysis.cuts import replace_cuts
from pygram.analysis.grammar import Analysis
from pygram.engine.paths import prolog_path
from pygram.engine.program import Program, SignalError, written_goal
from pygram.errors import LeftRecursionError, PygramError, Source, UnsupportedError
from pygram.grammar.calls import map_body
from pygram.grammar.model import Rule, show
from pygram.grammar.productions import Procedure, is_opaque
from pygram.resources import PROLOG_DIRECTORY
from pygram.runtime.state import StateUse
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    Term,
    arguments,
    indicator,
    is_functor,
    make,
    make_list,
    split_list,
    substitute,
    subterms,
    variables,
    write_canonical,
)
from pygram.terms.reader import read_term
from pygram.terms.swi import is_iso
from pygram.terms.values import from_python
from pygram.threads import fork_safe_lock
from pygram.timing import NO_LIMIT, Deadline

_CUT_UNLESS_CURTAILING = "(pygram_topdown:curtailing -> true ; !)"
_STEPS_TO_END, _STEPS_TO_COUNT_DOWN = 200_000, 60_000_000
"""How long a recursion may go on without taking a word, before it is taken to be endless."""

_libraries: set[str] = set()

Outcome = TypeVar("Outcome")


class EndlessCycleError(UnsupportedError):
    """The chart met a cycle that makes a new constituent each time round."""

    def __init__(self, culprit: Term) -> None:
        super().__init__("a cycle of rules makes new arguments without end")
        self.culprit = culprit


class TooManySolutionsError(UnsupportedError):
    """A goal has more solutions than the chart was allowed to hold."""


class SkippedGoalError(TooManySolutionsError):
    """A chart that wanted only the first parse had to pass over a goal, and may have missed it."""


class TopDownLoopError(LeftRecursionError):
    """Top-down parsing met left recursion.

    `symbol` is the nonterminal that loops, if cutting it off would lose no parse.
    """

    symbol: Indicator | None = None


def curtailing(run: Callable[[Term], Outcome]) -> Outcome:
    """Call `run` with a list of the nonterminals to cut off, which grows as they show a loop.

    To curtail a left recursion is to fail it once it is deeper than the words that are left could
    fill. prolog/topdown.pl does that.
    """
    symbols: list[Indicator] = []
    while True:
        try:
            return run(make_list(make("/", Atom(name), arity) for name, arity in symbols))
        except TopDownLoopError as error:
            if error.symbol is None or error.symbol in symbols:
                raise
            symbols.append(error.symbol)


class PrologGrammar:
    """One grammar's modules in SWI-Prolog, which are loaded and compiled when first needed."""

    def __init__(self, analysis: Analysis, state: StateUse) -> None:
        self._analysis, self._state = analysis, state
        self._model = model = analysis.model
        text = model.text
        self._is_loaded = bool(text and text.loaded)
        self.program = (text and text.loaded) or Program(
            model.name, text.sources if text else {}, text.encoding if text else None
        )
        self.name = self.program.module(model.modules.main)
        """The module in which the rules' goals run."""
        self.written_name = write_canonical(self.name)
        self.site = self.program.site
        self._missing = self._missing_nonterminals()
        self._has_rules = self._is_callable = False
        self._lock = fork_safe_lock()
        if model.program or model.missing or model.modules.main != "user":
            self.load()
        if self._redirected_nonterminals():
            self.compile_rules()
        elif analysis.called_from_prolog:
            self.load()

    def call(
        self,
        predicate: str,
        *args: Term,
        deadline: Deadline = NO_LIMIT,
        text: str | None = None,
        alone: bool = False,
    ) -> Term:
        """Call one of pygram's own predicates, which may run the grammar; give its last argument.

        With `alone`, or if the grammar changes state, no other thread runs the grammar meanwhile.
        """
        changes = alone or self._state.parsing_changes
        try:
            return self.program.call(
                predicate, *args, deadline=deadline, text=text, changes=changes
            )
        except SignalError as signal:
            raise self._error_for(signal) from None

    def prepare(self, predicate: str, *args: Term) -> Term:
        """Call one of pygram's own predicates that compiles or loads, and runs no grammar."""
        return self.program.prepare(written_goal(predicate, *args))

    def solutions(self, goal: Term, wanted: Term, deadline: Deadline) -> Iterator[Term]:
        """The instance of `wanted` for each solution of `goal`."""
        changes = self._state.parsing_changes or self._state.goal_changes(goal)
        try:
            request = written_goal("pygram_python:query", self.name, goal, wanted)
            yield from self.program.solutions(request, deadline, changes=changes)
        except SignalError as signal:
            raise self._error_for(signal) from None

    def load_library(self, name: str) -> None:
        """Load one of pygram's own Prolog files that few runs need."""
        if name not in _libraries:
            path = prolog_path(PROLOG_DIRECTORY / name)
            self.prepare("pygram_bridge:load_library", path)
            _libraries.add(name)

    def make_callable(self) -> None:
        """Let any goal call the nonterminals, even those that were not written in Prolog."""
        with self._lock:
            self.load()
            if self._model.text is None and not self._is_callable:
                self._is_callable = True
                rules = [make("-->", rule.head, rule.body) for rule in self._model.rules]
                self.prepare("pygram_topdown:add_plain_rules", self.name, make_list(rules))

    def _error_for(self, signal: SignalError) -> PygramError:
        """The user's error for a signal that pygram's Prolog code threw."""
        name, args = signal.term.name, arguments(signal.term)
        if name == "left_recursion":
            return self._left_recursion_error(*args)
        if name == "too_many_solutions":
            return TooManySolutionsError("a goal has very many solutions", signal.position)
        if name == "endless":
            return EndlessCycleError(args[0])
        causes = {
            "input_rewritten": "a nonterminal that puts back words which were not in the sentence",
            "unpackable": "a cyclic term, or a constraint that it was not told of",
        }
        position = signal.position or next((rule.position for rule in self._model.rules), None)
        cause = f"a chart cannot honour {causes.get(name, name)}"
        return UnsupportedError(cause, position, "use the auto or topdown strategy")

    def _left_recursion_error(self, name: Term, arity: Term, may_curtail: Term) -> TopDownLoopError:
        assert isinstance(name, Atom) and isinstance(arity, int)
        symbol = (name.name, arity)
        cycle, position = show(symbol), self._model.rules_for[symbol][0].position
        if symbol in self._analysis.outline.left_recursive:
            cycle, production = self._analysis.describe_left_recursion(symbol)
            position = production.rule.position
        cause = f"left recursion ({cycle}) would make top-down parsing loop"
        error = TopDownLoopError(cause, position, "use the chart, bup or auto strategy")
        error.symbol = symbol if may_curtail == Atom("true") else None
        return error

    def load(self) -> None:
        """Have SWI-Prolog load the grammar's own text, if it has not yet."""
        with self._lock:
            if not self._is_loaded:
                self._is_loaded, text = True, self._model.text
                if text:
                    self.program.fact_runs = text.fact_runs
                    self.program.load(text.path, text.sources[text.path], text.added)
                else:
                    lines = (
                        f"{write_canonical(clause.term)} .\n" for clause in self._model.program
                    )
                    self.program.load(self._model.name, Source(self._model.name, "".join(lines)))
            if self._missing:
                self.prepare("pygram_topdown:declare_empty", make_list(self._missing))
                self._missing = []

    def _missing_nonterminals(self) -> list[Term]:
        """A nonterminal with no rule matches nothing, where Prolog would raise an error."""
        return [
            make(":", self.program.module(module), make("/", Atom(name), arity))
            for module, name, arity in sorted(self._model.missing)
            if (name, arity - 2) in self._analysis.undefined_symbols
        ]

    def goal(self, goal: Term) -> Term:
        """A goal or a body, with the private names of the modules that it names."""
        parts = subterms(goal)
        if not any(is_functor(p, ":", 2) or is_functor(p, "predicate_property", 2) for p in parts):
            return goal
        self.load()
        local = self.prepare("pygram_modules:localised", self.program.id, goal)
        return _with_modules_of(goal, local)

    def runnable(self, body: Term, rule: Rule) -> Term:
        """`body` with its goals marked by their sites, and undefined nonterminals failing."""
        model = self._model

        def mark(term: Term) -> Term:
            return make("nb_linkval", Atom("pygram_site"), self.site(rule.position_of(term)))

        def goal(term: Term) -> Term:
            is_lookup = self._analysis.program.is_lookup(term)
            return self.goal(term) if is_lookup else make(",", mark(term), self.goal(term))

        def nonterminal(term: Term) -> Term:
            if is_opaque(term, model):
                return make(",", make("{}", mark(term)), self.goal(term))
            assert isinstance(term, Atom | Compound)
            name, arity = symbol = indicator(term)
            may_be_asserted = (model.modules.main, name, arity + 2) in model.missing
            return (
                term if symbol in model.rules_for or may_be_asserted else make("{}", Atom("fail"))
            )

        return map_body(body, nonterminal, goal)

    def compile_rules(self) -> None:
        """Make the rules runnable top-down, if they are not yet."""
        with self._lock:
            if not self._has_rules:
                self.load()
                rules = make_list(map(self._rule_term, self._model.rules))
                self.prepare("pygram_topdown:compile_rules", self.name, self._declarations(), rules)
                self._has_rules = True

    def _rule_term(self, rule: Rule) -> Term:
        body = self.runnable(rule.body, rule)
        if any(cut.rule is rule for cut in self._analysis.inexact.get(indicator(rule.head), ())):
            body = replace_cuts(body, read_term(_CUT_UNLESS_CURTAILING))
        return make("rule", rule.head, rule.pushback or NIL, body)

    def _redirected_nonterminals(self) -> set[Indicator]:
        """The nonterminals that plain Prolog may call, and whose own clauses would not do."""
        analysis, called = self._analysis, self._analysis.called_from_prolog
        symbols: set[Indicator] = set()
        if called and not self._model.runs_as_loaded:
            symbols = set(self._model.rules_for) - self._model.tabled
        elif called and analysis.reaching_endless_left_recursion & set(called):
            symbols = set(analysis.endless_left_recursive)
        own = symbols & self._model.rules_for.keys()
        return {(name, arity) for name, arity in own if not is_iso(name, arity + 2)}

    def _loop_watches(self) -> dict[Indicator, Term]:
        """How to tell that each nonterminal is looping, for those that might."""
        analysis, outline = self._analysis, self._analysis.outline
        # What a call//N calls is not known yet, so it may turn out to be left recursion.
        calling = {
            indicator(production.rule.head)
            for production in (outline.productions if analysis.called_from_prolog else ())
            if any(isinstance(item, Procedure) for item in outline.leading(production.items))
        }
        symbols = (outline.left_recursive.keys() | calling) - self._model.tabled
        effects = Effect.NONE
        for symbol in self._model.rules_for if symbols else ():
            effects |= analysis.purity.effects_below(symbol)
        pushbacks = (split_list(rule.pushback or NIL)[0] for rule in self._model.rules)
        stretch = 1 + max(map(len, pushbacks), default=0)
        patience = _STEPS_TO_COUNT_DOWN if effects & Effect.RAISES else _STEPS_TO_END
        has_cuts = bool(analysis.procedural or analysis.called_from_prolog)

        def watch(symbol: Indicator) -> Term:
            loop = outline.left_recursive.get(symbol)
            takes_word = loop is not None and not any(each in outline.cyclic for each in loop)
            repeat_is_proof = (takes_word or not has_cuts) and not effects & Effect.UNKNOWN
            answers = (from_python(each) for each in (takes_word, repeat_is_proof))
            return make("watched", make("watch", stretch, *answers, patience))

        return {symbol: watch(symbol) for symbol in symbols}

    def _declarations(self) -> Term:
        """Each nonterminal with its traits, as compile_rules/3 of prolog/topdown.pl takes them."""
        model, main = self._model, self._model.modules.main
        redirected, watched = self._redirected_nonterminals(), self._loop_watches()
        origins = {moved: origin for origin, moved in model.modules.moved.items()}

        def declaration(symbol: Indicator) -> Term:
            own = (main, symbol[0], symbol[1] + 2)
            module, name, _ = origins.get(own, own)
            traits: list[Term] = [make("origin", self.program.module(module), Atom(name))]
            if symbol in model.tabled:
                traits.append(Atom("tabled"))
            if symbol in redirected:
                traits.append(Atom("redirected"))
            if symbol in watched:
                traits.append(watched[symbol])
            return make("nonterminal", Atom(symbol[0]), symbol[1], make_list(traits))

        return make_list(map(declaration, model.rules_for))


def _with_modules_of(goal: Term, local: Term) -> Term:
    """`local`, a copy of `goal` with other modules, with the variables of `goal` again."""
    return substitute(local, dict(zip(variables(local), variables(goal), strict=True)))
