"""What `auto` tries before the chart: backtracking, within a budget that grows with the input.

Most grammars over text are nearly deterministic, and for those Prolog's own search is many times
quicker than a chart. The budget is about what the chart would cost, so the polynomial bound holds.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan
from pygram.engine import server
from pygram.engine.program import StackLimitError
from pygram.errors import LeftRecursionError, ParseTimeoutError, PrologMissingError
from pygram.forest.parse import numbered
from pygram.parsers import topdown
from pygram.parsers.backtracking import SearchAnswers
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import Atom, split_list
from pygram.text.lattice import TokenList
from pygram.timing import Deadline

_LONG = 200
"""From this many tokens on, it pays to start Prolog for a grammar that could do without it."""
_MOST_RULES_TO_COMPILE = 1_000
_BRIEF_STEPS, _BRIEF_STEPS_A_WORD, _LONGEST_BRIEF = 5_000, 200, 75
_HARD = Atom("hard")
_SLOWEST_STEP = 1e-6


class _Fitness(NamedTuple):
    for_short: bool
    for_long: bool
    is_brief: bool
    """Whether a short search may run in the caller's own thread, where nothing can stop it."""
    may_swallow_limit: bool


def _fitness(compiled: CompiledGrammar, plan: Plan) -> _Fitness:
    analysis = plan.analysis
    model = analysis.model
    is_cheap = model.runs_as_loaded or len(model.rules) <= _MOST_RULES_TO_COMPILE
    for_long = is_cheap and not model.has_weights and not plan.top_down_only
    catches = for_long and ("catch", 3) in analysis.purity.library_calls
    if not for_long or plan.is_context_free or plan.has_endless_left_recursion:
        return _Fitness(False, for_long, False, catches)
    if plan.effects & Effect.VOLATILE:  # A search that is given up would be seen to have run.
        return _Fitness(False, True, False, catches)
    is_plain = not (
        catches or analysis.program.flags or model.modules.names - {"user", model.modules.main}
    )
    is_brief = (
        is_plain and not plan.effects & Effect.THROWS and topdown.runs_plainly(compiled, plan)
    )
    return _Fitness(True, True, is_brief, catches)


def comes_first(task: Task) -> bool:
    """Whether a short sentence is searched for before any chart is needed."""
    return task.prepared(_fitness).for_short


def parse(task: Task) -> tuple[str, SearchAnswers] | None:
    """The strategy that ran and its answers; None if this sentence is one for the chart."""
    lattice, fitness = task.lattice, task.prepared(_fitness)
    is_long = lattice.length >= _LONG
    if not (fitness.for_long if is_long else fitness.for_short):
        return None
    if not isinstance(lattice, TokenList) and (task.is_scored or not lattice.is_word_list):
        return None
    if fitness.is_brief and lattice.length <= _LONGEST_BRIEF:
        found = _briefly(task)
        if found is not None:
            return ("topdown", found) if isinstance(found, SearchAnswers) else None
    # A full stack is the end of the matter, unless a loop may have filled it: a chart needs more.
    may_loop = task.analysis.reaches_left_recursion(task.plan.roots[0]) or task.plan.is_context_free
    with suppress(PrologMissingError, LeftRecursionError, *[StackLimitError] * may_loop):
        if task.plan.has_endless_left_recursion:
            from pygram.parsers import bup

            answers = bup.run_plain_file(task, topdown.budget_for(task))
            return ("bup", answers) if answers else None
        # A chart shares the work of an ambiguous sentence, and ranks and explains its parses.
        answers = within(task, topdown.budget_for(task), only_one=not is_long)
        return ("topdown", answers) if answers else None
    return None


def within(task: Task, budget: int, *, only_one: bool = False) -> SearchAnswers | None:
    """Prolog's own search, if it ends within `budget` inferences."""
    deadline = task.deadline
    if task.prepared(_fitness).may_swallow_limit:  # It cannot swallow a time limit.
        deadline = Deadline(deadline.at_most(0.5 + budget * _SLOWEST_STEP) or 1e-9)
    try:
        found = topdown.attempt(replace(task, deadline=deadline), budget, only_one=only_one)
    except ParseTimeoutError:
        task.deadline.check()
        return None
    if isinstance(found, str):
        return None
    found.task = task
    return found


def _briefly(task: Task) -> SearchAnswers | str | None:
    """The same in this thread, which saves waking another; None if it cannot be done here."""
    lattice = task.lattice
    budget = _BRIEF_STEPS + _BRIEF_STEPS_A_WORD * lattice.length
    given = f"{task.compiled.module.written_name},{task.written_start},{lattice.written()}"
    found = server.call_briefly(f"pygram_search:search_briefly({given},{budget})")
    if found is None:
        return None
    term, is_ground = found
    if term == _HARD:
        return _HARD.name
    answers, terms = topdown.plain_answers(task), split_list(term)[0]
    answers.take(terms if is_ground else list(map(numbered, terms)))
    return answers
