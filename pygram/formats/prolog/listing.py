"""A Prolog program as its loader leaves it, whether Python or SWI-Prolog did the loading."""

from __future__ import annotations

from dataclasses import dataclass, field

from pygram.grammar.declared_features import DeclaredFeatures
from pygram.grammar.model import PrologText
from pygram.grammar.modules import Modules, Predicate
from pygram.terms import Operators
from pygram.terms.reader import Clause, Comment


@dataclass
class Listing:
    """The clauses of all of a grammar's files, before they are sorted into rules and Prolog."""

    text: PrologText
    clauses: list[Clause] = field(default_factory=list)
    """Rules, clauses and declarations. No directive among them loads a file of the grammar."""
    modules: Modules = field(default_factory=Modules)
    operators: Operators = field(default_factory=Operators)
    declared_features: DeclaredFeatures = field(default_factory=DeclaredFeatures)
    loose_comments: list[Comment] = field(default_factory=list)
    nonterminals: set[Predicate] = field(default_factory=set)
    """The predicates that SWI-Prolog made from rules, even if no rule can be read off them."""
    quotes_mean_characters: bool = False
    """Whether the grammar sets the flag double_quotes to chars."""
