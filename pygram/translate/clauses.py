"""Turns productions into the clauses of a BUP program.

BUP is left-corner parsing in Prolog. A rule becomes a clause for its first category, its *left
corner*, which is called once that has been found. The clause parses the rest of the rule, and
climbs to the head's category, towards the goal G:

    s --> np, vp.      np(G, [], I, X0, X) :- link(s, G), goal(vp, [], X0, X1), s(G, [], I, X1, X).
    np --> [john].     dict(np, [], [john|X], X).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile

from pygram.analysis.backbone import derivable
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production, Word
from pygram.graphs import reachable
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    conjoin,
    is_functor,
    make,
    make_list,
    term_key,
    variables,
)
from pygram.terms.reader import Comment


@dataclass
class Output:
    """A clause, with the comments and the variables that are the author's."""

    clause: Term
    comments: Sequence[Comment] = ()
    theirs: list[Var] = field(default_factory=list)


@dataclass
class Naming:
    """What the program calls things."""

    category: Callable[[str], str]
    word_category: Callable[[str], str]
    top_down: Callable[[Indicator], str]
    subgoal: str
    own: Mapping[str, str]
    """The name of each of BUP's own predicates, which gives way to the author's."""


def clause(head: Term, body: Sequence[Term]) -> Term:
    """`head :- body`, or the fact `head` if the body is empty."""
    return make(":-", head, conjoin(body)) if body else head


def _argument_list(term: Term) -> Term:
    return make_list(arguments(term))


class Clauses:
    """The dictionary, the rules by left corner, the empty rules and the links."""

    def __init__(
        self, productions: Sequence[Production], top_down: set[Indicator], naming: Naming
    ) -> None:
        self._top_down = top_down
        self._naming = naming
        self.dictionary: list[Output] = []
        self.empty: list[Output] = []
        self.top_down_rules: list[Output] = []
        self.rules: dict[str, list[Output]] = {}
        self.dictionary_calls_phrases = False
        """Whether some entry parses a phrase, which is only safe once its link is checked."""
        self._parents: dict[str, dict[str, None]] = {}
        self._word_categories: dict[Term | str, str] = {}
        bottom_up = [p for p in productions if p.symbol not in top_down]
        self._nullable = derivable(
            p for p in bottom_up if all(map(self._is_goal_or_bottom_up, p.items))
        )
        commented = set()
        for production in productions:
            outputs = self._translate(production)
            for output in outputs:
                output.theirs = variables(production.head, *(i.term for i in production.items))
            if outputs and production.rule not in commented:
                outputs[0].comments = production.rule.comments
                commented.add(production.rule)

    def _is_goal_or_bottom_up(self, item: Item) -> bool:
        return (
            isinstance(item, Goal) or isinstance(item, Call) and item.symbol not in self._top_down
        )

    def category(self, name: str) -> Atom:
        """The category for a nonterminal's name, which is entered in `rules` if it is new."""
        category = self._naming.category(name)
        self.rules.setdefault(category, [])
        return Atom(category)

    def links(self) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
        """The pairs (corner, category) that rules give directly, and those that follow."""
        direct = [(c, p) for c in self.rules for p in self._parents.get(c, ()) if p != c]
        known = set(direct)
        pairs = ((c, p) for c in self.rules for p in reachable(self._parents, [c]) if p != c)
        return direct, [pair for pair in pairs if pair not in known]

    def _translate(self, production: Production) -> list[Output]:
        """One clause for each item that can be the first to take a word."""
        if production.symbol in self._top_down:
            return [_add(self.top_down_rules, self._top_down_rule(production))]
        head = (self.category(production.head.name), _argument_list(production.head))
        outputs: list[Output] = []
        before: list[Term] = []
        for place, item in enumerate(production.items):
            rest = production.items[place + 1 :]
            if isinstance(item, Goal):
                before.append(item.term)
            elif isinstance(item, Call) and item.symbol not in self._top_down:
                corner = self.category(item.term.name)
                outputs.append(
                    self._corner_clause(head, corner, _argument_list(item.term), before, rest)
                )
                if item.symbol not in self._nullable:
                    return outputs
                before.append(make(self._naming.own["empty"], corner, _argument_list(item.term)))
            elif isinstance(item, Word) and not variables(item.term) and _has_phrases(rest):
                return [
                    *outputs,
                    self._corner_clause(head, self._word_category(item.term), NIL, before, rest),
                ]
            else:
                return [*outputs, self._dictionary_entry(head, before, [item, *rest])]
        return [*outputs, _add(self.empty, clause(make(self._naming.own["empty"], *head), before))]

    def _word_category(self, word: Term) -> Atom:
        """A category of one word, so that a rule that begins with the word has a left corner."""
        if (key := term_key(word)) not in self._word_categories:
            name = self._naming.word_category(word.name if isinstance(word, Atom) else str(word))
            self._word_categories[key] = name
            self.rules[name] = []
            rest = Var("X")
            _add(
                self.dictionary,
                make(self._naming.own["dict"], Atom(name), NIL, make_list([word], rest), rest),
            )
        return Atom(self._word_categories[key])

    def _dictionary_entry(
        self, head: tuple[Atom, Term], before: list[Term], items: list[Item]
    ) -> Output:
        """The `dict` clause for a rule whose first item is a word, or runs top-down."""
        words = [] if before else list(takewhile(lambda item: isinstance(item, Word), items))
        others = items[len(words) :]
        first = Var("X" if all(isinstance(item, Goal) for item in others) else "X0")
        body, last = self._thread(others, first)
        if last is not first:
            last.name = "X"
        self.dictionary_calls_phrases |= _has_phrases(items)
        entry = make(
            self._naming.own["dict"], *head, make_list((word.term for word in words), first), last
        )
        return _add(self.dictionary, clause(entry, before + body))

    def _corner_clause(
        self,
        head: tuple[Atom, Term],
        corner: Atom,
        args: Term,
        before: list[Term],
        rest: list[Item],
    ) -> Output:
        """The clause that climbs from a `corner` with the arguments `args` to `head`.

        The goals `before` stood before the corner in the rule, and the items `rest` after it.
        """
        category, head_args = head
        self._parents.setdefault(corner.name, {})[category.name] = None
        goal, result, first, last = Var("G"), Var("I"), Var("X0"), Var("X")
        if variables(args) and not all(
            is_functor(goal, self._naming.own["empty"], 2) for goal in before
        ):
            # The goals before the corner must not see what it bound.
            found = Var("Corner")
            before, args = [*before, make("=", found, args)], found
        body, reached = self._thread(rest, first)
        climb = make(category.name, goal, head_args, result, reached, last)
        goals = [make(self._naming.own["link"], category, goal), *before, *body, climb]
        return _add(
            self.rules[corner.name],
            clause(make(corner.name, goal, args, result, first, last), goals),
        )

    def _thread(self, items: Iterable[Item], position: Var) -> tuple[list[Term], Var]:
        """Goals that match `items` from `position` on, and the position that they reach."""
        goals: list[Term] = []
        numbers = count(1)
        for item in items:
            if isinstance(item, Goal):
                goals.append(item.term)
                continue
            after = Var(f"X{next(numbers)}")
            if isinstance(item, Word):
                goals.append(make("=", position, make_list([item.term], after)))
            elif isinstance(item, Procedure):
                goals.append(_procedure_goal(item, position, after))
            else:
                call = self._as_nonterminal(item)
                goals.append(make(call.name, *arguments(call), position, after))
            position = after
        return goals, position

    def _as_nonterminal(self, call: Call) -> Atom | Compound:
        if call.symbol in self._top_down:
            return make(self._naming.top_down(call.symbol), *arguments(call.term))
        return make(self._naming.subgoal, self.category(call.term.name), _argument_list(call.term))

    def _top_down_rule(self, production: Production) -> Term:
        """A DCG rule that stays top-down, and calls BUP for its bottom-up nonterminals."""
        body: list[Term] = []
        for item in production.items:
            if isinstance(item, Call):
                body.append(self._as_nonterminal(item))
            elif isinstance(item, Procedure):
                body.append(item.term if _is_plain_call(item.term) else make("phrase", item.term))
            else:
                body.append(make_list([item.term]) if type(item) is Word else make("{}", item.term))
        head = self._as_nonterminal(Call(production.head, production.symbol))
        return make("-->", head, conjoin(body))


def _add(outputs: list[Output], term: Term) -> Output:
    outputs.append(Output(term))
    return outputs[-1]


def _has_phrases(items: Iterable[Item]) -> bool:
    return any(isinstance(item, Call | Procedure) for item in items)


def _is_plain_call(body: Term) -> bool:
    return isinstance(body, Atom | Compound) and body.name[:1].isalpha()


def _procedure_goal(procedure: Procedure, before: Var, after: Var) -> Term:
    body = procedure.term
    if isinstance(body, Atom | Compound) and _is_plain_call(body):
        return make(body.name, *arguments(body), before, after)
    return make("phrase", body, before, after)
