"""Left-corner chart parsing into a packed forest.

Moore, "Improved Left-Corner Chart Parsing for Large Context-Free Grammars". A context-free
grammar runs in Python, and one whose arguments or goals have a say runs in Prolog.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from pygram.analysis.plan import Plan, refusal
from pygram.errors import PrologError, UnsupportedError
from pygram.forest.chart_answers import PackedAnswers
from pygram.parsers.chart.context_free import Chart
from pygram.parsers.chart.trie import build_trie
from pygram.parsers.chart.unification import (
    Allowed,
    Filled,
    bottom_up_chart,
    fully_predictive_chart,
)
from pygram.runtime.prolog_grammar import EndlessCycleError, SkippedGoalError, curtailing
from pygram.runtime.task import Task
from pygram.terms import NIL, Term, make
from pygram.timing import without_collector

__all__ = ["Allowed", "parse", "prepare", "unify", "verdict"]

_MOST_SOLUTIONS, _STEPS_A_GOAL = 10_000, 2_000_000
"""When only the first parse is wanted, a goal is cut short at about these numbers."""


def prepare(task: Task) -> None:
    if task.plan.is_context_free:
        task.prepared(build_trie)
    else:
        task.prepared(bottom_up_chart)


def verdict(plan: Plan) -> str:
    """Whether this strategy can run a grammar, as `check` says it."""
    construct = plan.top_down_only
    return refusal(construct.name, construct.position) if construct else "yes"


def parse(task: Task, *, logical: bool = False) -> PackedAnswers:
    """All the parses, packed. Raises UnsupportedError for what only has a meaning top-down.

    With `logical`, such constructs get their logical reading instead.
    """
    construct = task.plan.top_down_only
    if construct and not logical:
        cause = f"the chart strategy cannot honour {construct.name}"
        raise UnsupportedError(cause, construct.position, "use the auto or topdown strategy")
    with without_collector():
        if not task.plan.is_context_free:
            run = partial(unify, task, settles=logical)
            filled = curtailing(run) if logical else run()
            return task.answers(filled.root, lambda: filled.stats)
        trie = task.prepared(build_trie)
        chart = Chart(trie, trie.filters.for_lattice(task.lattice), in_order=True)
        for edge in task.lattice.edges:
            chart.add(edge, task.deadline)
        return task.answers(chart.root(), chart.stats)


def unify(
    task: Task,
    curtailed: Term = NIL,
    *,
    allowed: list[Allowed] | None = None,
    settles: bool = False,
) -> Filled:
    """Fill a chart in Prolog, with unification.

    If only the first parse is wanted, a goal that raises or does not end is skipped. That may lose
    an earlier parse, so it is a SkippedGoalError unless the caller `settles` for what is found.
    """
    fill = partial(_fill, task, curtailed, allowed)
    if task.wants_first:
        length = task.lattice.length
        filled = fill(make("lenient", _MOST_SOLUTIONS + length, _STEPS_A_GOAL + 1000 * length))
        is_in_doubt = task.most_solutions and "cut_short" in filled.lapses
        if filled.lapses and not settles or is_in_doubt:
            raise SkippedGoalError("a goal raises an exception or does not end")
        if filled.root or not filled.lapses:
            return filled
    return fill(make("strict", task.most_solutions))


def _fill(task: Task, curtailed: Term, allowed: list[Allowed] | None, goal_limits: Term) -> Filled:
    # Working bottom-up tries goals and cycles with arguments that no caller would pass.
    # Only a fault that stays when every call is made as Prolog makes it is the grammar's.
    if any(task.plan.deciding.values()):
        with suppress(PrologError, EndlessCycleError):
            filled = task.prepared(bottom_up_chart).parse(task, curtailed, allowed, goal_limits)
            if not filled.lapses:
                return filled
        return task.prepared(fully_predictive_chart).parse(task, curtailed, allowed, goal_limits)
    return task.prepared(bottom_up_chart).parse(task, curtailed, allowed, goal_limits)
