"""The words that a grammar does not list, but makes by rule or keeps in a dynamic predicate."""

from __future__ import annotations

from typing import NamedTuple

from pygram.analysis.builtins import Effect
from pygram.errors import Position
from pygram.grammar.productions import Goal, Procedure, Production, Word
from pygram.runtime.task import Task
from pygram.terms import Atom, Term, Var, arguments, conjoin, split_list, variables

_MOST_RULES = 200


class MadeWords(NamedTuple):
    words: set[str]
    open_at: Position | None
    """A rule that takes more words than could be listed, if there is one."""


def _is_given(task: Task, production: Production, word: Var) -> bool:
    """Whether callers say which word it is, as they do for `word(W) --> [W]`."""
    places = task.plan.deciding.get(production.symbol, ())
    return any(arguments(production.head)[place] is word for place in places)


def made_words(task: Task) -> MadeWords:
    """The words that goals give when their terminal is left open. No goal with effects is run."""
    words: set[str] = set()
    open_at, goals_run = None, 0
    for production in task.plan.outline:
        goals = [item.term for item in production.items if type(item) is Goal]
        for item in production.items:
            if not (type(item) is Word and isinstance(item.term, Var) and item.among is None):
                is_listed = type(item) is not Procedure
            elif item.term not in variables(*goals):
                is_listed = _is_given(task, production, item.term)
            elif goals_run < _MOST_RULES and _is_safe(task, conjoin(goals)):
                found, is_listed = _solve(task, item.term, conjoin(goals))
                words |= found
                goals_run += 1
            else:
                is_listed = False
            if not is_listed:
                open_at = open_at or production.position_of(item)
    return MadeWords(words, open_at)


def _is_safe(task: Task, goal: Term) -> bool:
    return not task.analysis.purity.effects(goal) & Effect.UNKNOWN


def _solve(task: Task, word: Var, goal: Term) -> tuple[set[str], bool]:
    """The atoms that `goal` gives for `word`, and whether they are all its answers."""
    module = task.compiled.module
    given = (module.name, word, module.goal(goal))
    found = module.call("pygram_made_words:made_words", *given, deadline=task.deadline)
    tokens, is_all = arguments(found)
    atoms = {each.name for each in split_list(tokens)[0] if type(each) is Atom}
    return atoms, is_all == Atom("true")
