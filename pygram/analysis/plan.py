"""The part of a grammar that one kind of query uses, and what is true of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from pygram.analysis.backbone import Backbone
from pygram.analysis.cuts import Construct, find_procedural
from pygram.analysis.filters import Filters
from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import Places, deciding_arguments, readers_of_callers, result_goals
from pygram.analysis.program import Program
from pygram.analysis.refinement import Refinement
from pygram.grammar.productions import (
    Goal,
    Item,
    Procedure,
    Production,
    Word,
)
from pygram.graphs import reachable
from pygram.terms import Atom, Indicator, indicator, variables


@dataclass(eq=False)
class Plan:
    analysis: Analysis
    backbone: Backbone
    roots: list[Indicator]
    given: Places
    written: dict[object, list[str]] = field(default_factory=dict)
    """Prolog text that a strategy has made of the plan, kept here so that it is cached too."""

    @cached_property
    def deciding(self) -> Places:
        if self.analysis.uses_constraints:  # Binding any variable may wake a goal.
            return {symbol: set(range(symbol[1])) for symbol in self.backbone.calls}
        return deciding_arguments(self.backbone.productions, self.given)

    @cached_property
    def for_chart(self) -> list[Production]:
        """The productions, less the goals that only build a result."""
        if Goal not in self.backbone.item_types:
            return list(self.backbone.productions)
        productions = []
        for production in self.backbone.productions:
            if results := result_goals(production, self.deciding.get(production.symbol, ())):
                items = [item for item in production.items if not any(item is r for r in results)]
                production = replace(production, items=items, results=tuple(results))
            productions.append(production)
        return productions

    @cached_property
    def chart_backbone(self) -> Backbone:
        is_same = self.for_chart == self.backbone.productions
        return self.backbone if is_same else Backbone(self.for_chart)

    @cached_property
    def filters(self) -> Filters:
        return Filters(self.chart_backbone, self.roots[0])

    @cached_property
    def refinement(self) -> Refinement:
        return Refinement(self.for_chart, self.deciding, self.roots[0])

    @cached_property
    def is_context_free(self) -> bool:
        """Whether no argument and no goal has a say in what parses."""
        if any(self.deciding.values()):
            return False
        if not self.chart_backbone.is_plain:
            return False
        with_patterns = {
            p
            for p in self.for_chart
            for i in p.items
            if type(i) is Word and type(i.term) is not Atom
        }
        for production in with_patterns:
            in_words = variables(*(i.term for i in production.items if isinstance(i, Word)))
            if len(in_words) > len(set(in_words)):
                return False
        return True

    @cached_property
    def readers(self) -> dict[Indicator, tuple[Production, Item]]:
        if self.backbone.is_plain:
            return {}
        return readers_of_callers(self.backbone.productions, self.analysis.program, self.given)

    @cached_property
    def symbols(self) -> dict[Indicator, Indicator | None]:
        """Every nonterminal that a parse may use, top-down parts included."""
        return reachable(self.analysis.outline.calls, self.roots)

    @property
    def outline(self) -> list[Production]:
        """The productions of `symbols`, with their procedural parts read loosely."""
        analysis = self.analysis
        external = (root for root in self.roots if root in analysis.model.external)
        own = (p for p in analysis.outline.productions if p.symbol in self.symbols)
        return [*own, *map(analysis.top_down_production, external)]

    @cached_property
    def first_procedure(self) -> Construct | None:
        """A part that runs top-down, and so must see the rest of the sentence."""
        backbone = self.backbone
        for production in backbone.productions if Procedure in backbone.item_types else ():
            for item in production.items:
                if isinstance(item, Procedure):
                    own = Construct(
                        f"{item.term}, which plain Prolog runs",
                        production.position_of(item),
                        production.rule,
                    )
                    return self.analysis.procedural.get(indicator(production.rule.head), own)
        return None

    @property
    def has_procedures(self) -> bool:
        return self.first_procedure is not None

    @cached_property
    def top_down_only(self) -> Construct | None:
        """A construct whose effect reaches past its own rule, so that search order matters."""
        analysis = self.analysis
        for symbol in self.symbols if analysis.procedural else ():
            if symbol in analysis.procedural:
                for rule in analysis.model.rules_for[symbol]:
                    if rule.pushback is not None:
                        return find_procedural(rule)
                for construct in analysis.inexact.get(symbol, ()):
                    name = f"{construct.name} over left recursion"
                    return Construct(name, construct.position, construct.rule)
        if any(map(analysis.program.changes_state, analysis.goal_calls)):
            for production in analysis.outline.productions:
                for item in production.items if production.symbol in self.symbols else ():
                    if isinstance(item, Goal | Procedure):
                        called = Program.called_by(item.term, is_body=type(item) is Procedure)
                        if any(map(analysis.program.changes_state, called)):
                            name = "a goal that changes Prolog's state"
                            return Construct(name, production.position_of(item), production.rule)
        return None


def plan_for(analysis: Analysis, roots: Iterable[Indicator], given: Places) -> Plan:
    """The part of the grammar below `roots`, when a query binds the arguments `given`."""
    roots = list(roots)
    used = reachable(analysis.productions.calls, roots)
    backbone = analysis.productions
    if external := [root for root in roots if root in analysis.model.external]:
        backbone = Backbone([analysis.top_down_production(root) for root in external])
    elif any(symbol not in used for symbol in backbone.calls):
        backbone = backbone.below(used)
    return Plan(analysis, backbone, roots, given)
