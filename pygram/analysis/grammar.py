"""All that the strategies need to know about a grammar, worked out once and on demand.

Several things can keep a parse from ending. Each of the first three is part of the one before it.

- `Backbone.left_recursive`: by the rules' names alone, a nonterminal can begin with itself.
- `Analysis.untabled_left_recursive`: no table breaks that recursion, so Prolog may loop on it.
- `Analysis.endless_left_recursive`: no cut, test or argument can stop it, so Prolog will loop.
- `Backbone.cyclic`: a nonterminal can derive just itself, which gives a phrase endless parses.
- `Effect.MAY_NOT_END`: a goal, and not a rule, may run or give solutions without end.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise

from pygram.analysis.backbone import Backbone
from pygram.analysis.builtins import Effect
from pygram.analysis.cuts import Construct, CutRemover, find_procedural, outline
from pygram.analysis.modes import bound_at_call, ground_at_call
from pygram.analysis.order import order_dependent
from pygram.analysis.program import Program
from pygram.analysis.purity import Purity
from pygram.analysis.recursion import Recursion
from pygram.caching import cached_property
from pygram.errors import GrammarError, Source
from pygram.grammar.calls import body_leaves
from pygram.grammar.model import GrammarModel, Rule
from pygram.grammar.productions import (
    Call,
    Flattener,
    Goal,
    Item,
    Procedure,
    Production,
    Word,
    is_opaque,
)
from pygram.graphs import cycles, reachable, reverse, shortest_cycle
from pygram.terms import Atom, Compound, Indicator, Term, Var, arguments, indicator, make, variables


def _is_unknown(item: Item) -> bool:
    return isinstance(item, Procedure) and item.is_unknown


class Analysis:
    """The facts about one grammar. All but `outline` are worked out when first read."""

    def __init__(self, model: GrammarModel) -> None:
        self.model = model
        self.program = Program(model)
        self._flattener = flattener = Flattener(model)
        self.procedural: dict[Indicator, Construct] = {}
        """Nonterminals with a cut, a condition, negation, pushback or a table."""
        outlined = []
        for rule in model.rules:
            if not model.tabled and rule.pushback is None and (plain := flattener.plain(rule)):
                outlined.append(plain)
                continue
            construct = find_procedural(rule)
            if construct is None and model.tabled and indicator(rule.head) in model.tabled:
                construct = Construct("tabling", rule.position, rule)
            if construct:
                self.procedural.setdefault(indicator(rule.head), construct)
            body = outline(rule.body) if construct else rule.body
            outlined += flattener.productions(rule, rule.head, body)
            if rule.pushback is not None:
                outlined.append(Production(rule.head, indicator(rule.head), [], rule))
        if self.program.facts:
            self._note_listed_words(outlined)
        flattener.forget()
        self.outline = Backbone(outlined)
        """The rules with their procedural parts read loosely: who calls whom, and where."""

    def _note_listed_words(self, productions: list[Production]) -> None:
        """Give the terminal in `[W], {noun(W)}` the words that the facts list, for the filters."""
        for production in productions:
            items = production.items
            for place, (word, goal) in enumerate(pairwise(items)):
                if isinstance(word, Word) and isinstance(word.term, Var) and isinstance(goal, Goal):
                    # The alternatives of one rule share their first items, so this one is replaced.
                    items[place] = Word(word.term, self.program.listed_values(goal.term, word.term))

    @cached_property
    def untabled_left_recursive(self) -> dict[Indicator, list[Indicator]]:
        """The nonterminals on which Prolog's own search can loop. Tabling stops that."""
        backbone = self.outline
        if any(
            _is_unknown(item) for production in backbone.productions for item in production.items
        ):
            # `many(P) --> call(P), many(P)` is not held against the grammar; it is watched instead.
            word = Word(Var())
            backbone = Backbone(
                [
                    replace(p, items=[word if _is_unknown(i) else i for i in p.items])
                    for p in backbone.productions
                ]
            )
        graph = backbone.left_corners
        return cycles(
            {symbol: graph[symbol] for symbol in graph if symbol not in self.model.tabled}
        )

    @cached_property
    def endless_left_recursive(self) -> dict[Indicator, Production]:
        """The left recursion that no cut, test or argument stops, with a rule on each loop."""
        candidates = self.untabled_left_recursive
        return self._recursion.endless(candidates) if candidates else {}

    @property
    def endless_cycles(self) -> list[Production]:
        """The rules by which an endlessly left-recursive nonterminal derives just itself."""
        cyclic = {
            s: loop for s, loop in self.outline.cyclic.items() if s in self.endless_left_recursive
        }
        return list(self._recursion.endless(cyclic, only_cycles=True).values()) if cyclic else []

    @cached_property
    def _recursion(self) -> Recursion:
        start = self.model.start
        assert start is not None
        given = {indicator(start): {n for n, a in enumerate(arguments(start)) if not variables(a)}}
        below = reachable(self.outline.calls, given)
        others = [symbol for symbol in self.outline.calls if symbol not in below]
        productions = self.outline.productions
        # Whoever starts from one of the others may give it arguments, or may not.
        ground = ground_at_call(productions, self.program, given | {s: set() for s in others})
        bound = bound_at_call(productions, given | {s: set(range(s[1])) for s in others})
        return Recursion(self.outline, self.procedural, ground, bound)

    @cached_property
    def reaching_endless_left_recursion(self) -> set[Indicator]:
        return set(reachable(reverse(self.outline.calls), self.endless_left_recursive))

    def describe_left_recursion(self, symbol: Indicator) -> tuple[str, Production]:
        """`a//0 -> b//0 -> a//0`, and the production where that starts."""
        cycle = shortest_cycle(self.outline.left_corners, symbol)
        named = [self.model.show(step) for step in cycle if step in self.model.rules_for]
        return " -> ".join(named), self.outline.left_corners[symbol][cycle[1]]

    @cached_property
    def _reaching_left_recursion(self) -> set[Indicator]:
        return set(reachable(reverse(self.outline.calls), self.untabled_left_recursive))

    def reaches_left_recursion(self, symbol: Indicator) -> bool:
        return symbol in self._reaching_left_recursion

    def body_reaches_left_recursion(self, body: Term) -> bool:
        """Whether running `body` top-down can meet left recursion."""
        calls = (leaf for leaf in body_leaves(body) if isinstance(leaf, Atom | Compound))
        return any(indicator(call) in self._reaching_left_recursion for call in calls)

    @cached_property
    def _chart_form(self) -> tuple[list[Production], dict[Indicator, list[Construct]]]:
        """The values of `productions` and `inexact`.

        A procedural nonterminal is left whole to Prolog, unless it can meet left recursion. Then
        its cuts are rewritten, so that the chart runs the recursion.
        """
        productions = [p for p in self.outline.productions if self._is_pure(p)]
        inexact: dict[Indicator, list[Construct]] = {}
        for symbol, construct in self.procedural.items():
            rules = self.model.rules_for[symbol]
            pushes_back = any(rule.pushback is not None for rule in rules)
            remover = CutRemover(self.body_reaches_left_recursion)
            rewritten = list(remover.rewrite(rules))
            reaches_left_recursion = self.reaches_left_recursion(symbol)
            if reaches_left_recursion and not pushes_back and symbol not in self.model.tabled:
                for branch, (rule, head, body) in enumerate(rewritten):
                    flat = self._flattener.productions(rule, head, body, branch)
                    productions += map(self._with_nullable_guards_marked, flat)
            else:
                productions.append(self.top_down_production(symbol))
            if reaches_left_recursion:
                inexact[symbol] = list(remover.dropped)
                if pushes_back or symbol in self.model.tabled:
                    inexact[symbol].append(construct)
        return productions, inexact

    def _with_nullable_guards_marked(self, production: Production) -> Production:
        """Note which of the guards in `production` are sure to take a word."""
        rule = production.rule
        for item in production.items:
            if isinstance(item, Procedure):
                ways = self._flattener.productions(rule, rule.head, outline(item.term))
                item.may_be_empty = any(
                    way.transparent or all(map(self.outline.may_be_empty, way.items))
                    for way in ways
                )
        return production

    def _is_pure(self, production: Production) -> bool:
        return not self.procedural or indicator(production.rule.head) not in self.procedural

    def top_down_production(self, symbol: Indicator) -> Production:
        """One production that leaves the whole of a nonterminal to Prolog."""
        head = make(symbol[0], *(Var(f"Arg{place + 1}") for place in range(symbol[1])))
        rules = self.model.rules_for.get(symbol)
        item = Procedure(head, may_be_empty=not rules or symbol in self.outline.nullable)
        rule = rules[0] if rules else Rule(head, head, Source(self.model.name, "").at(0))
        return Production(head, symbol, [item], rule, transparent=True)

    @cached_property
    def productions(self) -> Backbone:
        """The grammar as a chart or BUP runs it."""
        return Backbone(self._chart_form[0]) if self.procedural else self.outline

    @property
    def inexact(self) -> dict[Indicator, list[Construct]]:
        """Procedural constructs over left recursion, which `productions` reads logically."""
        return self._chart_form[1]

    @cached_property
    def purity(self) -> Purity:
        is_plain = self.outline.is_plain and not self.procedural
        return Purity(self.model, self.program, is_plain and not self.model.program)

    def effects_of(self, production: Production, item: Item) -> Effect:
        """What a goal or a procedure may do."""
        if isinstance(item, Call | Word):
            return Effect.NONE
        return self.purity.effects(item.term, is_body=type(item) is Procedure, head=production.head)

    @cached_property
    def called_from_prolog(self) -> list[Indicator]:
        """The nonterminals that ordinary Prolog may call, as through `phrase/2`."""
        called = {(name, arity - 2) for _, name, arity in self.purity.called_as_goals}
        return [symbol for symbol in self.model.rules_for if symbol in called] if called else []

    @cached_property
    def order_dependent(self) -> dict[Indicator, Construct]:
        """The nonterminals that only Prolog's own order of search can run, and why."""
        return order_dependent(self)

    def below(self, symbols: Iterable[Indicator]) -> Container[Indicator]:
        """`symbols`, and all the nonterminals that they lead to."""
        return reachable(self.outline.calls, symbols)

    def is_defined(self, nonterminal: Term) -> bool:
        if (
            isinstance(nonterminal, Atom | Compound)
            and indicator(nonterminal) in self.model.rules_for
        ):
            return True
        return is_opaque(nonterminal, self.model)

    @cached_property
    def undefined_symbols(self) -> list[Indicator]:
        known = self.outline.calls.keys() | self.model.rules_for.keys()
        used = {symbol: None for called in self.outline.calls.values() for symbol in called}
        return [symbol for symbol in used if symbol not in known]

    def undefined(self) -> dict[Indicator, GrammarError]:
        """One complaint for each nonterminal that is used and has no rule."""
        complaints: dict[Indicator, GrammarError] = {}
        known = self.outline.calls.keys() | self.model.rules_for.keys()
        uses = (use for called in self.outline.calls.values() for use in called.items())
        missing = [(symbol, production) for symbol, production in uses if symbol not in known]
        for symbol, production in sorted(missing, key=lambda use: use[1].rule.position.offset):
            if symbol not in complaints:
                call = next(i for i in production.items if type(i) is Call and i.symbol == symbol)
                cause = f"{self.model.show(symbol)} has no rule, so it matches nothing"
                word = f"[{call.term}]" if self.model.syntax == "dcg" else f"'{symbol[0]}'"
                hint = self.suggest(symbol) or f"if it is a word, write {word}"
                complaints[symbol] = GrammarError(cause, production.position_of(call), hint)
        return complaints

    def suggest(self, symbol: Indicator) -> str:
        """Name the nonterminal that `symbol` is probably a slip for."""
        name, defined = symbol[0], self.model.heads
        names = [other for other, _ in defined if -3 <= len(other) - len(name) <= 3]
        if len(names) > 200:
            first, last = name[:2].lower(), name[-2:].lower()
            names = [n for n in names if n[:2].lower() == first and n[-2:].lower() == last]
        by_spelling = {other.lower(): other for other in names}
        close = [
            by_spelling[match] for match in get_close_matches(name.lower(), by_spelling, 1, 0.5)
        ]
        chosen = [name] if name in names else close
        meant = [other for other in defined if other[0] in chosen] if chosen else []
        return f"did you mean {' or '.join(map(self.model.show, meant))}?" if meant else ""
