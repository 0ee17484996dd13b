"""A grammar as its author wrote it, whichever format it came in."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pygram.caching import cached_property
from pygram.errors import GrammarError, Position, Source
from pygram.grammar.declared_features import DeclaredFeatures
from pygram.grammar.features import FeatureNames
from pygram.grammar.lexer import LexerRule
from pygram.grammar.modules import Modules, Predicate
from pygram.grammar.network import Network
from pygram.terms import CallableTerm, Indicator, Operators, Term, Var, arguments, indicator, make
from pygram.terms.reader import Clause, Comment

if TYPE_CHECKING:
    from pygram.engine.program import Program

_NAMELESS = re.compile(r"_G?\d*")


@dataclass(eq=False, slots=True)
class Rule:
    """`head --> body`, or with a pushback list `head, pushback --> body`."""

    head: CallableTerm
    body: Term
    position: Position
    pushback: Term | None = None
    comments: Sequence[Comment] = ()
    score: float = 0.0
    """The logarithm of the rule's weight."""
    phase: int = 0
    """Its class for phased parsing, if the author gave one."""
    has_characters: bool = False
    """Whether it spells characters, as in "abc" or [0'a]."""

    def with_settings(self, text: str) -> str:
        """`text`, the rule as written out, and then the comment that gives its weight and class."""
        settings = [f"weight({math.exp(self.score):.12g})"] if self.score else []
        if self.phase:
            settings.append(f"class({self.phase})")
        return f"{text}  % pygram: {', '.join(settings)}" if settings else text

    def position_of(self, term: Term) -> Position:
        """Where a part of this rule stands, or failing that the rule."""
        return self.position.of(term)


@dataclass(eq=False)
class PrologText:
    """What SWI-Prolog is to load for a grammar."""

    path: str
    sources: dict[str, Source]
    """By absolute path, the main file first."""
    added: list[str]
    """The files that count as included at the end of the main one."""
    encoding: str | None
    loaded: Program | None = None
    """Set if the grammar could not be read without loading it."""
    fact_runs: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    """By path, where each long run of plain facts begins, and how many it has."""


@dataclass(eq=False)
class GrammarModel:
    """Rules, the ordinary Prolog beside them, and the file's declarations."""

    name: str
    rules: list[Rule] = field(default_factory=list)
    program: list[Clause] = field(default_factory=list)
    """Ordinary clauses and directives, in order."""
    text: PrologText | None = None
    """None for a grammar that was not written in Prolog."""
    runs_as_loaded: bool = False
    """Whether the predicates that SWI-Prolog makes of `text` mean just what `rules` do."""
    modules: Modules = field(default_factory=Modules)
    missing: set[Predicate] = field(default_factory=set)
    """What the grammar calls, and neither it nor SWI-Prolog defines."""
    loaded_files: list[str] = field(default_factory=list)
    """The other files that were read for it."""
    external: set[Indicator] = field(default_factory=set)
    """Nonterminals that `program` or a library defines, which only Prolog can run."""
    external_heads: dict[Indicator, CallableTerm] = field(default_factory=dict)
    """A head for each external nonterminal that was written with `-->`."""
    tabled: set[Indicator] = field(default_factory=set)
    network: Network | None = None
    """For an ATN, which has no rules, its states and arcs."""
    start: CallableTerm | None = None
    declares_start: bool = False
    """Whether the file names its start, which is otherwise its first rule."""
    tokenizer: str | None = None
    lexer_declarations: list[tuple[LexerRule, Position]] = field(default_factory=list)
    """The `ignore` and `token` declarations, each with the place of its comment."""
    ranks_by_dependencies: bool = False
    """Whether the Korean dependency model adds to the score of each parse."""
    inline: set[str] = field(default_factory=set)
    """The nonterminals whose children take their place in a tree."""
    quotes_mean_characters: bool = False
    """Whether the grammar sets the flag double_quotes to chars."""
    operators: Operators = field(default_factory=Operators)
    features: FeatureNames | None = None
    """For a feature grammar, how to write its terms in its own notation."""
    declared_features: DeclaredFeatures = field(default_factory=DeclaredFeatures)
    """For a DCG that uses `library(features)`, its structures."""
    functions: set[Indicator] = field(default_factory=set)
    """The predicates that are declared to give exactly one last argument for their others."""
    syntax: str = "dcg"
    warnings: list[GrammarError] = field(default_factory=list)
    """What looked wrong to the reader of its format."""
    opening_comments: list[Comment] = field(default_factory=list)
    closing_comments: list[Comment] = field(default_factory=list)

    @cached_property
    def rules_for(self) -> dict[Indicator, list[Rule]]:
        """The rules of each nonterminal, in the order of the file."""
        grouped: dict[Indicator, list[Rule]] = {}
        for rule in self.rules:
            grouped.setdefault(indicator(rule.head), []).append(rule)
        return grouped

    @property
    def lexer_rules(self) -> tuple[LexerRule, ...]:
        return tuple(rule for rule, _ in self.lexer_declarations)

    def tokenizer_declarations(self) -> list[str]:
        """The comments that make pygram read a text for a translation as it does for this file."""
        if self.lexer_rules:
            return [rule.declaration for rule in self.lexer_rules]
        return [f"% pygram: tokenizer({self.tokenizer})"] if self.tokenizer else []

    @cached_property
    def rule_numbers(self) -> dict[Rule, int]:
        return {rule: number for number, rule in enumerate(self.rules)}

    @cached_property
    def has_weights(self) -> bool:
        return any(rule.score for rule in self.rules)

    @cached_property
    def heads(self) -> dict[Indicator, CallableTerm]:
        """A head for each nonterminal or state that a parse can start from."""
        if self.network:
            return {(state, 1): make(state, Var("Result")) for state in self.network.states}
        own = {symbol: rules[0].head for symbol, rules in self.rules_for.items()}
        return own | self.external_heads

    def show(self, nonterminal: Indicator) -> str:
        """A nonterminal as this grammar's own notation names it."""
        return show(nonterminal) if self.syntax == "dcg" else nonterminal[0]


def show(nonterminal: Indicator) -> str:
    """A nonterminal as messages name it: `np//1`."""
    return f"{nonterminal[0]}//{nonterminal[1]}"


def general_call(head: CallableTerm) -> CallableTerm:
    """The call that matches every rule for `head`, with a named variable for each argument.

    The head's own variables are kept, and any other argument is named by its place, as `Arg1`.
    """
    args = arguments(head)
    taken = {arg.name for arg in args if isinstance(arg, Var)}

    def variable(place: int, arg: Term) -> Var:
        is_named = isinstance(arg, Var) and not _NAMELESS.fullmatch(arg.name)
        if isinstance(arg, Var) and is_named and args.index(arg) == place:
            return arg
        name = f"Arg{place + 1}"
        while name in taken:
            name += "_"
        return Var(name)

    return make(head.name, *(variable(place, arg) for place, arg in enumerate(args)))
