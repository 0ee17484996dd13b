"""Checks one grammar rule, and puts it in the form that the strategies take."""

from __future__ import annotations

from pygram.errors import GrammarError
from pygram.grammar.calls import CONNECTIVES, clause_parts, is_control, is_nonterminal, map_body
from pygram.grammar.model import Rule
from pygram.terms import (
    NIL,
    Atom,
    Compound,
    String,
    Term,
    Var,
    arguments,
    flatten,
    is_functor,
    list_items,
    make,
    make_list,
    split_list,
)
from pygram.terms.reader import Clause


class _OnlyPrologError(Exception):
    """The rule is valid, but its words are not known until it runs."""


def check_clause(clause: Clause) -> None:
    """Raise GrammarError if a plain clause has a head that no predicate can have."""
    head, _, extra = clause_parts(clause.term)
    if extra:
        return
    if isinstance(head, Compound) and head.name in CONNECTIVES and len(head.args) == 2:
        hint = "the arrow of a rule is -->; a full stop may also stand where a comma should"
        raise GrammarError("this is neither a rule nor a clause", clause.position, hint)
    if head is not None and not isinstance(head, Atom | Compound):
        raise GrammarError(f"{head} cannot be the head of a clause", clause.position)


def rule_of(term: Compound, clause: Clause) -> Rule | None:
    """The rule `term`, which stands at `clause`; None if only Prolog can run it."""
    head, body = term.args
    pushback = None
    if is_functor(head, ",", 2):
        head, pushback = head.args
    if not (isinstance(head, Atom | Compound) and is_nonterminal(head)) or (
        head.name in CONNECTIVES and len(arguments(head)) == 2
    ):
        hint = "a head is a name that starts with a small letter, or a quoted one such as 'NP'"
        raise GrammarError(f"{head} cannot be the head of a rule", clause.position, hint)
    rule = Rule(head, body, clause.position, comments=clause.comments)
    checker = _LeafChecker(rule)
    try:
        rule.body = map_body(body, checker.nonterminal, checker.goal, checker.terminals)
        if pushback is not None:
            is_words = isinstance(pushback, String) or not is_nonterminal(pushback)
            if not is_words:
                return None
            rule.pushback = checker.terminals(pushback)
    except _OnlyPrologError:
        return None
    return rule


class _LeafChecker:
    """Checks each leaf of one rule's body, and gives it in its plainest form."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule

    def terminals(self, words: Term) -> Term:
        """A proper list, with codes for a string. The rule notes whether it spells characters."""
        rule = self._rule
        if isinstance(words, String):
            words = make_list(map(ord, words.text))
            rule.has_characters |= words is not NIL
        elif (offset := getattr(words, "offset", -1)) >= 0:
            written = rule.position.source.text[offset : offset + 3]
            rule.has_characters |= written.startswith(('"', "`", "[0'"))
        if isinstance(split_list(words)[1], Var):
            raise _OnlyPrologError
        if list_items(words) is None:
            hint = "terminals are a complete list, as in [the, cat]"
            raise GrammarError(f"{words} is not a list of words", rule.position_of(words), hint)
        return words

    def nonterminal(self, call: Term) -> Term:
        """A call, with `np(X)` in place of `call(np, X)`."""
        while isinstance(call, Compound) and call.name == "call" and call.args:
            closure = call.args[0]
            if not isinstance(closure, Atom | Compound) or is_control(closure):
                break
            call = make(closure.name, *arguments(closure), *call.args[1:])
            call.offset = closure.offset
        if isinstance(call, String):
            return self.terminals(call)
        if not isinstance(call, Atom | Compound | Var):
            hint = f"write a word in brackets: [{call}]"
            raise GrammarError(f"{call} cannot stand in a rule's body", self._rule.position, hint)
        return NIL if call == Atom("{}") else call

    def goal(self, term: Term) -> Term:
        for part in flatten(term, *CONNECTIVES):
            if not isinstance(part, Atom | Compound | Var):
                raise GrammarError(f"{part} is not a goal", self._rule.position_of(term))
        return term
