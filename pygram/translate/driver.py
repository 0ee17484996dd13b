"""The part of a BUP program that is the same for every grammar: goal/4 and its helpers."""

from __future__ import annotations

import re
from functools import cache

from pygram.errors import Source
from pygram.grammar.calls import clause_head
from pygram.resources import PROLOG_DIRECTORY
from pygram.terms import Atom, Compound, Indicator, indicator
from pygram.terms.reader import Reader

_CLIMB = """\
{name}(Goal, Args, Words, Rest) :-
    {first},
    {second},
    call(Corner, Goal, CornerArgs, Args, After, Rest)."""
_EMPTY = """
{name}(Goal, Args, Words, Words) :-
    empty(Goal, Args)."""
_LOOK_UP, _LINK = "dict(Corner, CornerArgs, Words, After)", "link(Corner, Goal)"

GOAL_COMMENT = "% goal(+Category, ?Arguments, +Words, ?Rest): Words, less Rest, is a Category.\n"
HELPERS: set[Indicator] = {("dict", 4), ("link", 2), ("empty", 2)}


def with_names(text: str, names: dict[str, str]) -> str:
    """Our own Prolog text, with the names that its predicates have in one program."""
    return re.sub(r"(?m)%.*|\w+", lambda word: names.get(word[0], word[0]), text)


def climbing_clauses(name: str, *, link_first: bool, has_empty_rules: bool) -> str:
    """The clauses that look the next word up, and climb from its category to the goal."""
    first, second = (_LINK, _LOOK_UP) if link_first else (_LOOK_UP, _LINK)
    template = _CLIMB + _EMPTY if has_empty_rules else _CLIMB
    return template.format(name=name, first=first, second=second)


@cache
def memo_text() -> str:
    return (PROLOG_DIRECTORY / "bup_memo.pl").read_text(encoding="utf-8").strip()


def memo_predicates() -> set[Indicator]:
    """The names that a program with tables takes for itself."""
    heads = (clause_head(clause.term) for clause in Reader(Source("bup_memo.pl", memo_text())))
    defined = {indicator(head) for head in heads if isinstance(head, Atom | Compound)}
    tables = {("solved_goal", 3), ("failed_goal", 1), ("reached", 2), ("without_results", 3)}
    return (defined | tables | {("subgoal", 4), ("bottom_up", 4)}) - {("goal", 4)}
