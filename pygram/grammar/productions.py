"""Flat rules: a head over a plain sequence of items, with no alternatives inside."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count, product
from math import prod
from typing import Any, NamedTuple, TypeAlias

from pygram.errors import Position
from pygram.grammar.calls import is_control, is_terminals
from pygram.grammar.model import GrammarModel, Rule
from pygram.grammar.modules import Library, unqualified
from pygram.terms import (
    Atom,
    CallableTerm,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    flatten,
    indicator,
    is_functor,
    make,
    split_list,
    variables,
)

PROCEDURE = "$procedure"
"""`'$procedure'(Body)` in a body flattens to a Procedure."""

_MAX_EXPANSION = 32
_TAKES_A_WORD = frozenset(
    {"alpha_to_lower", "blank", "digit", "float", "integer", "nonblank", "number"}
    | {"prolog_var_name", "white", "xdigit", "xinteger"}
)
"""The nonterminals of library(dcg/basics) that are never empty."""


@dataclass(slots=True)
class Call:
    """A nonterminal."""

    term: CallableTerm
    symbol: Indicator


@dataclass(slots=True)
class Word:
    """A terminal."""

    term: Term
    among: frozenset[str] | None = None
    """For `[W], {noun(W)}`, the only atoms that can do."""


@dataclass(slots=True)
class Goal:
    """A `{}` goal."""

    term: Term
    is_function: bool = False
    """Whether it is declared to give exactly one last argument for its others."""


@dataclass(slots=True)
class Procedure:
    """A DCG body that only Prolog's own top-down order gives a meaning to."""

    term: Term
    may_be_empty: bool = True
    is_unknown: bool = False
    """Plain Prolog or a call//N: it may be empty only because nothing says otherwise."""


Item: TypeAlias = Call | Word | Goal | Procedure
Fork: TypeAlias = tuple[int, int]
"""Where a body has alternatives: the number of items before them, and the number of a branch."""


class _Sequence(NamedTuple):
    """One way through a body."""

    items: list[Item]
    forks: tuple[Fork, ...] = ()


def _concatenated(parts: Iterable[_Sequence], forks: tuple[Fork, ...]) -> _Sequence:
    """The concatenation of `parts`, with their forks renumbered and put after `forks`."""
    items: list[Item] = []
    for part in parts:
        forks += tuple((len(items) + place, branch) for place, branch in part.forks)
        items += part.items
    return _Sequence(items, forks)


@dataclass(eq=False, slots=True)
class Production:
    """One way through a rule: `a --> b, (c ; d)` has the productions `b c` and `b d`."""

    head: CallableTerm
    symbol: Indicator
    items: list[Item]
    rule: Rule
    transparent: bool = False
    """Made by pygram: in a tree, its children take its place."""
    results: tuple[Item, ...] = ()
    """Goals `Result = Term` taken out of `items`, to be run when a parse is read."""
    forks: tuple[Fork, ...] | None = ()
    """The branches of its rule that it stands for. None if it is no choice of the author's."""
    builder: Any = field(default=None, init=False, repr=False)
    """Kept here for pygram.forest.heads."""

    def position_of(self, item: Item) -> Position:
        return self.rule.position_of(item.term)

    def with_results(self, results: list[Item]) -> Production:
        """A copy in which the goals `results` are put off until a parse is read."""
        items: list[Item] = []
        forks: list[Fork] = []
        for place, item in enumerate([*self.items, None]):
            forks += [(len(items), branch) for at, branch in self.forks or () if at == place]
            if item is None:
                break
            if not any(item is goal for goal in results):
                items.append(item)
            elif self.forks:  # Another branch may keep the goal, and must stay in step with this.
                forks.append((len(items), 0))
        return replace(self, items=items, results=tuple(results), forks=tuple(forks))


def dotted(production: Production, dot: int | None = None) -> str:
    """A production without arguments, and with a dot before item `dot`: `s --> np • vp`."""

    def shown(item: Item) -> str:
        if isinstance(item, Call):
            return item.term.name
        return f"[{item.term}]" if isinstance(item, Word) else f"{{{item.term}}}"

    parts = list(map(shown, production.items))
    if dot is not None:
        parts.insert(dot, "•")
    return f"{production.head.name} --> {' '.join(parts) or '[]'}"


class Flattener:
    """Turns bodies free of cuts, conditions and negation into productions.

    Alternatives are multiplied out, as for disjunctive normal form. Where a body would come to more
    than _MAX_EXPANSION productions, each group of alternatives gets a helper nonterminal instead.
    """

    def __init__(self, model: GrammarModel) -> None:
        self._model = model
        self._numbers = count(1)
        self._symbols = {symbol: symbol for symbol in model.rules_for}
        self._plain_parts: dict[int, list[Item]] = {}

    def plain(self, rule: Rule) -> Production | None:
        """A short cut for a rule of nothing but its grammar's nonterminals and fixed words.

        Rules that share a term share its items.
        """
        items: list[Item] = []
        for part in flatten(rule.body, ","):
            found = self._plain_parts.get(id(part)) or self._plain_items(part)
            if not found:
                return None
            items += found
        return Production(rule.head, self._symbols[indicator(rule.head)], items, rule)

    def forget(self) -> None:
        """Let go of what `plain` remembers, which is keyed on the terms' addresses."""
        self._plain_parts.clear()

    def _plain_items(self, part: Term) -> list[Item]:
        items: list[Item] = []
        if is_terminals(part):
            tokens = split_list(part)[0]
            if all(type(token) is Atom for token in tokens):
                items += map(Word, tokens)
        elif isinstance(part, Atom | Compound) and not is_control(part):
            symbol = self._symbols.get(indicator(part))
            if symbol:
                items.append(Call(part, symbol))
        self._plain_parts[id(part)] = items
        return items

    def productions(
        self, rule: Rule, head: CallableTerm, body: Term, branch: int | None = None
    ) -> list[Production]:
        """The productions of `head --> body`, and then those of the helpers that they call.

        `branch` numbers `body` among the parts into which `rule` was already split.
        """
        helpers: list[Production] = []
        symbol, before = indicator(head), () if branch is None else ((0, branch),)
        sequences = self._sequences(body, rule, helpers)
        own = [Production(head, symbol, s.items, rule, forks=before + s.forks) for s in sequences]
        return own + helpers

    def _sequences(self, body: Term, rule: Rule, helpers: list[Production]) -> list[_Sequence]:
        """Every way through `body`. The productions of new helpers are added to `helpers`."""
        sequences: list[_Sequence] = []
        branches = flatten(body, ";", "|")
        for number, branch in enumerate(branches):
            parts = flatten(branch, ",")
            choices = [self._choices(part, rule, helpers) for part in parts]
            if prod(map(len, choices)) > _MAX_EXPANSION:
                choices = [
                    options if len(options) == 1 else [self._helper(part, options, rule, helpers)]
                    for part, options in zip(parts, choices, strict=True)
                ]
            forks = ((0, number),) if len(branches) > 1 else ()
            sequences += [_concatenated(picked, forks) for picked in product(*choices)]
        return sequences

    def _choices(self, part: Term, rule: Rule, helpers: list[Production]) -> list[_Sequence]:
        if is_functor(part, ";", 2) or is_functor(part, "|", 2):
            return self._sequences(part, rule, helpers)
        items = self._items(part)
        return [] if items is None else [_Sequence(items)]

    def _items(self, part: Term) -> list[Item] | None:
        """What a part with no alternatives comes to; None if it is sure to fail."""
        if not isinstance(part, Atom | Compound):
            return [Procedure(part, is_unknown=True)]
        if is_terminals(part):
            return [Word(token) for token in split_list(part)[0]]
        if is_functor(part, "{}", 1):
            goals = [goal for goal in flatten(part.args[0], ",") if goal != Atom("true")]
            fails = goals in ([Atom("fail")], [Atom("false")])
            return None if fails else list(map(self._goal, goals))
        if is_functor(part, PROCEDURE, 1):
            return [Procedure(part.args[0])]
        if is_opaque(part, self._model):
            call, module = unqualified(part, self._model.modules.main)
            name = getattr(call, "name", "")
            home = self._model.modules.resolve(module, name, len(arguments(call)) + 2)
            is_basic = home == Library("dcg_basics")
            takes_a_word = is_basic and name in _TAKES_A_WORD
            return [Procedure(part, may_be_empty=not takes_a_word, is_unknown=not is_basic)]
        return [Call(part, indicator(part))]

    def _goal(self, goal: Term) -> Goal:
        return Goal(goal, isinstance(goal, Compound) and indicator(goal) in self._model.functions)

    def _helper(
        self, part: Term, options: list[_Sequence], rule: Rule, helpers: list[Production]
    ) -> _Sequence:
        """A nonterminal for one group of alternatives, so that groups add and do not multiply."""
        head = make(f"{rule.head.name} or {next(self._numbers)}", *dict.fromkeys(variables(part)))
        symbol = indicator(head)
        helpers += [Production(head, symbol, o.items, rule, True, forks=o.forks) for o in options]
        return _Sequence([Call(head, symbol)])


def is_opaque(nonterminal: Term, model: GrammarModel) -> bool:
    """Whether something other than the grammar's rules says what `nonterminal` matches."""
    if isinstance(nonterminal, Var):
        return True
    assert isinstance(nonterminal, Atom | Compound)
    name, arity = symbol = indicator(nonterminal)
    if symbol in model.rules_for:
        return False
    is_meta_call = (name == "call" and arity > 0) or symbol in (("phrase", 1), (":", 2))
    return is_meta_call or symbol in model.external
