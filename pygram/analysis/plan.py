"""The part of a grammar that one kind of query uses, and what is true of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from pygram.analysis.backbone import Backbone
from pygram.analysis.builtins import Effect
from pygram.analysis.cuts import Construct, find_procedural
from pygram.analysis.filters import Filters
from pygram.analysis.grammar import Analysis
from pygram.analysis.modes import (
    Places,
    ResultGoals,
    bound_at_call,
    deciding_arguments,
    readers_of_callers,
)
from pygram.analysis.refinement import Refinement
from pygram.caching import cached_property
from pygram.errors import Position
from pygram.grammar.productions import (
    Call,
    Goal,
    Item,
    Procedure,
    Production,
    Word,
)
from pygram.graphs import reachable, reverse
from pygram.terms import (
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    indicator,
    variables,
)


def blanked(nonterminal: CallableTerm, kept: Places, blank: Term) -> CallableTerm:
    """`nonterminal` with `blank` in place of each argument that `kept` does not list for it."""
    if not isinstance(nonterminal, Compound):
        return nonterminal
    places = kept.get(indicator(nonterminal), ())
    args = [arg if place in places else blank for place, arg in enumerate(nonterminal.args)]
    return Compound(nonterminal.name, args, nonterminal.offset)


@dataclass(eq=False)
class Plan:
    """The productions below `roots`, for a query that binds the arguments `given`."""

    analysis: Analysis
    backbone: Backbone
    roots: list[Indicator]
    given: Places
    start: CallableTerm | None = None
    """The query's own term, if its arguments may hold something that is called."""
    written: dict[object, list[str]] = field(default_factory=dict)
    """Prolog text that a strategy has made of the plan, kept here so that it is cached too."""

    @cached_property
    def effects(self) -> Effect:
        """All that a parse may do."""
        purity, found = self.analysis.purity, Effect.NONE
        if self.start is not None:
            return purity.effects(self.start, is_body=True)
        for symbol in (*self.roots, *self.symbols):
            found |= purity.effects_below(symbol)
        return found

    @property
    def has_endless_left_recursion(self) -> bool:
        """Whether Prolog's own search from the start can enter a recursion that nothing stops."""
        return self.roots[0] in self.analysis.reaching_endless_left_recursion

    @property
    def uses_constraints(self) -> bool:
        return bool(self.effects & Effect.CONSTRAINS)

    @cached_property
    def deciding(self) -> Places:
        """The arguments that can decide whether a sentence parses."""
        if self.uses_constraints:  # Binding any variable may wake a goal.
            return {symbol: set(range(symbol[1])) for symbol in self.backbone.calls}
        return deciding_arguments(self.backbone.productions, self.analysis.program, self.given)

    def deciding_only(self, nonterminal: CallableTerm, blank: Term) -> CallableTerm:
        """`nonterminal` with `blank` in place of each argument that only builds a result."""
        return blanked(nonterminal, self.deciding, blank)

    @cached_property
    def for_chart(self) -> list[Production]:
        """The productions, less the goals that only build a result."""
        if Goal not in self.backbone.item_types:
            return list(self.backbone.productions)
        productions = []
        result_goals = ResultGoals(self.backbone.productions, self.analysis.program)
        for production in self.backbone.productions:
            if results := result_goals.of(production, self.deciding.get(production.symbol, ())):
                production = production.with_results(results)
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
        """The nonterminals that a chart must expand for each call, and the items that need it."""
        return self.readers_given(Effect.MAY_NOT_END)

    def readers_given(
        self, hazards: Effect, looping: Container[Indicator] = ()
    ) -> dict[Indicator, tuple[Production, Item]]:
        """The nonterminals that read their callers' arguments, or might do harm without them.

        Bottom-up, a rule runs even where its caller's arguments would have kept Prolog out of it.
        So what has arguments to be given, and leads to a goal with `hazards` or to one of
        the `looping` nonterminals, must wait for them.
        """
        if self.backbone.is_plain and not looping:
            return {}
        productions, analysis = self.backbone.productions, self.analysis
        risky: dict[Indicator, tuple[Production, Item]] = {}
        for production in productions if self.effects & hazards or looping else ():
            for item in production.items:
                is_looping = isinstance(item, Call) and item.symbol in looping
                if is_looping or analysis.effects_of(production, item) & hazards:
                    risky.setdefault(production.symbol, (production, item))
        for symbol, callee in reachable(reverse(self.backbone.calls), list(risky)).items():
            risky[symbol] = risky[callee or symbol]
        bound = bound_at_call(productions, self.given) if risky else {}
        names = Counter(name for name, _ in self.backbone.calls)
        waiting = {
            p.symbol: risky[p.symbol]
            for p in productions
            if p.symbol in risky
            if names[p.symbol[0]] > 1  # BUP links by name alone.
            or _is_selective(p, bound.get(p.symbol, ()))
            or any(
                type(i) is Call and i.symbol in risky for i in [*self.backbone.leading(p.items)][1:]
            )
        }
        return readers_of_callers(productions, analysis.program, self.given, waiting)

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
    def lr_obstacle(self) -> Construct | None:
        """What keeps an LR parser from running. A table only drops repeats, and does not."""
        if self.top_down_only or not self.has_procedures:
            return self.top_down_only
        used = [self.analysis.procedural.get(symbol) for symbol in self.symbols]
        rules = (rule for s in self.symbols for rule in self.analysis.model.rules_for.get(s, ()))
        is_plain = not any(type(i) is Procedure for p in self.outline for i in p.items)
        only_tables = any(used) and is_plain and not any(map(find_procedural, rules))
        return None if only_tables else self.first_procedure

    @cached_property
    def top_down_only(self) -> Construct | None:
        """A construct whose effect reaches past its own rule, so that search order matters."""
        analysis = self.analysis
        for root in self.roots:
            if construct := analysis.order_dependent.get(root):
                return construct
        if self.start is None:
            return None
        production = analysis.top_down_production(self.roots[0])
        what = analysis.purity.unknown_in(self.start, is_body=True, head=None)
        if not what and self.effects & Effect.UNSTEADY:
            what = f"{self.start}, whose answer may depend on what must be left over"
        return Construct(what, production.rule.position, production.rule) if what else None


def refusal(construct: str, position: Position | None) -> str:
    """The verdict of a strategy that cannot honour `construct`."""
    return f"no: {construct} (line {position.line})" if position else f"no: {construct}"


def _is_selective(production: Production, bound: Iterable[int]) -> bool:
    """Whether the `bound` arguments can stop the rule before its last goal or phrase."""
    args = [arguments(production.head)[place] for place in bound]
    last = max((n for n, item in enumerate(production.items) if type(item) is not Word), default=0)
    uses = variables(production.head, *(item.term for item in production.items[:last]))
    return not all(isinstance(arg, Var) and uses.count(arg) == 1 for arg in args)


def plan_for(
    analysis: Analysis, roots: Iterable[Indicator], given: Places, start: CallableTerm | None = None
) -> Plan:
    """The part of the grammar below `roots`, when a query binds the arguments `given`."""
    roots = list(roots)
    used = reachable(analysis.productions.calls, roots)
    backbone = analysis.productions
    if external := [root for root in roots if root in analysis.model.external]:
        backbone = Backbone([analysis.top_down_production(root) for root in external])
    elif any(symbol not in used for symbol in backbone.calls):
        backbone = backbone.below(used)
    return Plan(analysis, backbone, roots, given, start)
