"""What can follow some words, and where a phrase that begins among them can end.

A context-free grammar is run on the GLR stack. Any other goes to prolog/prefixes.pl.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from pygram.analysis.backbone import Backbone, derivable
from pygram.analysis.builtins import Effect
from pygram.analysis.filters import EVERY_SYMBOL, START, Filters
from pygram.analysis.plan import Plan
from pygram.engine.program import Program
from pygram.grammar.productions import Call, Goal, Item, Production, Word
from pygram.graphs import members
from pygram.parsers import atn
from pygram.parsers.chart.trie import Trie, build_trie
from pygram.parsers.glr.automaton import Automaton
from pygram.parsers.glr.stack import Stack
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import NIL, Atom, CallableTerm, Term, indicator, make, make_list
from pygram.text.lattice import Edge


def _productive(productions: list[Production]) -> list[Production]:
    """The productions that derive some words."""
    symbols = derivable(productions)
    return [p for p in productions if all(i.symbol in symbols for i in p.items if type(i) is Call)]


class Skeleton:
    """A grammar's categories alone, less the rules that lead to no sentence."""

    def __init__(self, compiled: CompiledGrammar, plan: Plan) -> None:
        rules = plan.for_chart if plan.is_context_free else plan.outline
        bare = _productive(rules)
        if plan.is_context_free and len(bare) == len(rules):
            self._trie = trie = build_trie(compiled, plan)
        else:
            bare = [replace(p, items=[i for i in p.items if type(i) is not Goal]) for p in bare]
            self._trie = trie = Trie(bare, Filters(Backbone(bare), plan.roots[0]))
        self._automaton = Automaton(trie)
        self._first: dict[int, set[int]] = {}
        """By the number of a nonterminal, the terminals that its own rules begin with."""
        for symbol, launches in trie.launches.items():
            for prefix, _ in launches if symbol >= trie.filters.size else ():
                for head in members(prefix.heads):
                    self._first.setdefault(head, set()).add(symbol)

    def next_words(self, task: Task) -> list[Word]:
        """The terminals that may follow the task's input."""
        stack = Stack(self._automaton)
        stack.take(task.lattice, task.deadline, may_go_on=True)
        return self._wanted(stack, task.lattice.length)

    def longest_prefix(self, task: Task) -> tuple[int, list[Word], bool]:
        """How many words of a list may begin a sentence, what may follow, and if that is one."""
        stack, position = Stack(self._automaton), 0
        stack.reduce(0, EVERY_SYMBOL, task.deadline)
        for edge in task.lattice.edges:
            stack.shift(edge)
            stack.reduce(edge.end, EVERY_SYMBOL, task.deadline)
            if not stack.states_at(edge.end):
                break
            position = edge.end
        found = position, self._wanted(stack, position), bool(stack.root(position))
        stack.release()
        return found

    def _wanted(self, stack: Stack, position: int) -> list[Word]:
        """The terminals that the stack's states at `position` can shift."""
        filters, predicted, terminals = self._trie.filters, 0, set[int]()
        for state in stack.states_at(position):
            predicted |= state.predicted
            for prefix, heads in state.items.items():
                if prefix.takes_words:
                    onward = prefix.next.items()
                    terminals.update(s for s, p in onward if s >= filters.size and p.heads & heads)
        terminals.update(*(self._first.get(head, ()) for head in members(predicted)))
        return list(map(filters.word_of, terminals))

    def ends(self, task: Task, tokens: Iterator[Term]) -> list[int]:
        """How many of `tokens` the start can take, most first."""
        stack, found = Stack(self._automaton), []
        for position, token in enumerate(tokens, 1):
            stack.shift(Edge(position - 1, position, token))
            stack.reduce(position, EVERY_SYMBOL, task.deadline)
            if not stack.states_at(position):
                break
            if stack.root(position):
                found.append(position)
        stack.release()
        return found[::-1]

    def may_begin(self, token: Term) -> bool:
        filters = self._trie.filters
        return bool(filters.for_token(token).can_start & filters.bits[START])


class _Rules:
    """The productions as prolog/prefixes.pl takes them."""

    def __init__(self, compiled: CompiledGrammar, plan: Plan) -> None:
        analysis, self.module = plan.analysis, compiled.module
        productions, given = plan.outline, dict(plan.given)
        if analysis.purity.calls_data:  # A closure may name any nonterminal.
            productions = list(dict.fromkeys([*productions, *analysis.outline.productions]))
            called = analysis.purity.surely_called
            if plan.start:
                called = called | {plan.roots[0]}
            given |= {symbol: set(range(symbol[1])) for symbol in called}
        self._plan = Plan(analysis, Backbone(productions), plan.roots, given)
        self.module.compile_rules()
        self.store = Program(analysis.model.name)
        rules = (
            make("rule", self.trimmed(p.head), make_list(self._item(p, i) for i in p.items))
            for p in self._plan.for_chart
            if not (p.transparent and p.symbol in analysis.model.external)
        )
        self.module.prepare("pygram_prefixes:load_rules", self.store.id, make_list(rules))

    def trimmed(self, term: CallableTerm) -> Term:
        return self._plan.deciding_only(term, NIL)

    def _item(self, production: Production, item: Item) -> Term:
        if isinstance(item, Call):
            kind = "given" if item.symbol in self._plan.readers else "call"
            return make(kind, self.trimmed(item.term))
        if isinstance(item, Word):
            return make("word", item.term, Atom(class_of(production)))
        if self._plan.analysis.effects_of(production, item) & Effect.UNKNOWN and type(item) is Goal:
            return make("assumed", item.term)
        if isinstance(item, Goal):
            return make("goal", self.module.goal(item.term))
        name = Atom(
            getattr(item.term, "name", "word") if isinstance(item.term, CallableTerm) else "word"
        )
        return make("body", self.module.goal(item.term), name)


def class_of(production: Production) -> str:
    """What to call the words of a rule: its own name, if it takes just one."""
    is_lexical = sum(type(item) is not Goal for item in production.items) == 1
    return production.rule.head.name if is_lexical else "word"


def ask(task: Task, predicate: str, *args: Term, text: str | None = None) -> Term:
    """Call a predicate of prolog/prefixes.pl that takes a grammar and a start."""
    module = task.compiled.module
    with task.deadline.paused():
        module.load_library("prefixes")
    start: Term = task.start
    if network := task.grammar.network:
        looking = make_list(n for n, arc in enumerate(network.arcs) if arc.looks_ahead)
        grammar = make("network", atn.deciding_network(task), looking)
    else:
        rules = task.prepared(_Rules)
        grammar = make("rules", module.name, rules.store.id)
        is_external = indicator(task.start) in task.grammar.external
        start = (
            make("body", start, Atom("word"))
            if is_external
            else make("given", rules.trimmed(task.start))
        )
    name = f"pygram_prefixes:{predicate}"
    return module.call(name, grammar, start, *args, deadline=task.deadline, text=text)
