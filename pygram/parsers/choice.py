"""Runs the strategy that is asked for, and chooses one for `auto`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from pygram.analysis.builtins import Effect
from pygram.engine.program import StackLimitError
from pygram.errors import InputError, LeftRecursionError, PrologError, UnsupportedError
from pygram.forest.parse import Answers
from pygram.parsers import budgeted, chart, topdown
from pygram.runtime.prolog_grammar import ProlificGoalError
from pygram.runtime.task import Task

STRATEGIES = ("topdown", "bup", "chart", "glr")
"""Each is a module here with a function `parse`."""
_PHASES = {"phased": 3, "two-phase": 2}
"""These may miss parses, and fall back to `auto` when they find none."""
AUTO_CHART = "auto, with a chart where there can be one"
"""For our own callers that look inside the chart, wherever there can be one."""
_MOST_SOLUTIONS, _STEPS_FOR_MANY_SOLUTIONS = 10_000, 200_000_000


def _module(name: str) -> ModuleType:
    """Imported on first use, for a quick start."""
    return import_module(f"pygram.parsers.{name}")


def check_name(strategy: str) -> None:
    if strategy not in ("auto", *STRATEGIES, *_PHASES):
        hint = f"use one of auto, {', '.join([*STRATEGIES, *_PHASES])}"
        raise InputError(f"unknown strategy {strategy!r}", hint=hint)


def parse(task: Task, strategy: str) -> tuple[str, Answers]:
    """The name of the strategy that ran, and what it found."""
    try:
        return _run(task, strategy)
    except PrologError as error:
        # A table ends a ground call at its first answer, and so Prolog may never reach the fault.
        is_tabled = not task.grammar.tabled.isdisjoint(task.plan.symbols)
        if not is_tabled or strategy == "topdown" or type(error) is not PrologError:
            raise
        try:
            answers = topdown.parse(task)
        except UnsupportedError:
            raise error from error.__cause__
        if strategy in ("auto", AUTO_CHART):
            return "topdown", answers
        cause = f"the {strategy} strategy cannot honour a table that ends before this goal raises"
        raise UnsupportedError(cause, error.position, "use the auto or topdown strategy") from None


def _run(task: Task, strategy: str) -> tuple[str, Answers]:
    may_search = strategy == "auto"
    strategy = "auto" if strategy == AUTO_CHART else strategy
    check_name(strategy)
    if task.grammar.network:
        return "atn", _module("atn").parse(task, strategy)
    if strategy in _PHASES:
        answers = _module("phased").parse(task, _PHASES[strategy])
        return (strategy, answers) if answers else _auto(task)
    if strategy != "auto":
        return strategy, _module(strategy).parse(task)
    return (budgeted.parse(task) if may_search else None) or _auto(task)


def prepare(task: Task) -> None:
    """Build ahead of time what `auto` will need for the task's start."""
    if task.grammar.network:
        _module("atn").prepare(task)
    elif not (_prefers_top_down(task) or budgeted.comes_first(task)):
        chart.prepare(task)


def _prefers_top_down(task: Task) -> bool:
    plan = task.plan
    left_to_prolog = not any(plan.backbone.calls.values()) and plan.has_procedures
    return left_to_prolog or plan.top_down_only is not None


def _chart_unless_prolific(task: Task) -> tuple[str, Answers]:
    """A chart holds every solution of a goal, where Prolog's own search holds one at a time."""
    if task.plan.effects & Effect.MAY_NOT_END and budgeted.comes_first(task):
        try:
            return "chart", chart.parse(replace(task, most_solutions=_MOST_SOLUTIONS), logical=True)
        except ProlificGoalError:
            with suppress(LeftRecursionError):
                if answers := budgeted.within(task, _STEPS_FOR_MANY_SOLUTIONS):
                    return "topdown", answers
    return "chart", chart.parse(task, logical=True)


def _auto(task: Task) -> tuple[str, Answers]:
    """Prolog's answer where its search ends, and otherwise the grammar's logical meaning."""
    if _prefers_top_down(task):
        try:
            return "topdown", topdown.parse(task)
        except LeftRecursionError:
            pass
    try:
        return _chart_unless_prolific(task)
    except (chart.EndlessCycleError, StackLimitError) as error:
        try:  # The chart gives up on a long countdown.
            return "topdown", topdown.parse(task)
        except LeftRecursionError:
            raise error from None
    except UnsupportedError:
        return "topdown", topdown.parse(task, curtail=True)
