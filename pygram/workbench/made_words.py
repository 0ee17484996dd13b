"""The words that a grammar does not list, but makes by rule or keeps in a dynamic predicate."""

from __future__ import annotations

from typing import NamedTuple

from pygram.analysis.builtins import Effect
from pygram.errors import Position
from pygram.grammar.productions import Goal, Procedure, Production, Word
from pygram.runtime.task import Task
from pygram.terms import Atom, Var, arguments, conjoin, split_list, variables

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
    """Runs the goals that test a terminal, with the terminal open. It skips any with effects."""
    words: set[str] = set()
    open_at, module_calls = None, 0
    for production in task.plan.outline:
        goals = [item.term for item in production.items if type(item) is Goal]
        for item in production.items:
            is_all = type(item) is not Procedure
            if type(item) is Word and isinstance(item.term, Var) and item.among is None:
                is_all, goal = False, conjoin(goals) if goals else None
                if goal is None or item.term not in variables(goal):
                    is_all = _is_given(task, production, item.term)
                elif (
                    module_calls < _MOST_RULES
                    and not task.analysis.purity.effects(goal) & Effect.UNKNOWN
                ):
                    module, module_calls = task.compiled.module, module_calls + 1
                    given = (module.name, item.term, module.goal(goal))
                    found = module.call(
                        "pygram_made_words:made_words", *given, deadline=task.deadline
                    )
                    tokens, answer = arguments(found)
                    words.update(each.name for each in split_list(tokens)[0] if type(each) is Atom)
                    is_all = answer == Atom("true")
            if not is_all:
                open_at = open_at or production.position_of(item)
    return MadeWords(words, open_at)
