"""The `auto` strategy: the attempts at the end of this file, in order, until one answers.

Most grammars over text are nearly deterministic, and for those Prolog's own search is many times
quicker than a chart. So it comes first, within a budget of about what the chart would cost, which
keeps the polynomial bound. The chart comes next, and after it what only Prolog's order can run.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan
from pygram.engine.program import StackLimitError
from pygram.errors import (
    LeftRecursionError,
    ParseTimeoutError,
    PrologError,
    PrologMissingError,
    UnsupportedError,
)
from pygram.forest.parse import Answers
from pygram.parsers import Outcome, chart, topdown
from pygram.parsers.backtracking import GaveUpError, SearchAnswers, budget_for
from pygram.runtime.prolog_grammar import EndlessCycleError, TooManySolutionsError
from pygram.runtime.task import CompiledGrammar, Task
from pygram.text.lattice import TokenList
from pygram.timing import Deadline

_LONG_INPUT = 200
"""From this many tokens on, it pays to start Prolog for a grammar that could do without it."""
_SHORT_INPUT = 20
"""Below this many tokens a chart costs so little that it is always used for a second parse."""
_FEW_PARSES = 1_000
"""Prolog's search would have been quicker than a chart for an input with no more parses."""
_MOST_RULES_TO_COMPILE = 1_000
"""A grammar in another notation with more rules than this is not worth compiling to clauses."""
_IN_THREAD_TOKENS, _IN_THREAD_STEPS, _IN_THREAD_STEPS_A_TOKEN = 75, 5_000, 200
"""The tokens and the inferences of a search that runs in the caller's own thread."""
_MOST_SOLUTIONS, _STEPS_FOR_MANY_SOLUTIONS = 10_000, 200_000_000
"""A chart holds this many solutions of a goal. For more, Prolog is given this many inferences."""
_STEPS_FOR_A_DOUBTFUL_FIRST = 30_000_000
"""Prolog's inferences for the first parse alone, where the chart has an answer to fall back on."""
_SLOWEST_STEP = 1e-6
"""The seconds that one inference may take, which turns a budget into a time limit."""


@dataclass(slots=True)
class _Traits:
    """Which searches suit a grammar and its start."""

    searches_short: bool
    """Whether a search within a budget is the first thing to try, even on a short input."""
    searches_long: bool
    """Whether such a search is worth trying on a long input."""
    searches_in_this_thread: bool
    """Whether a short search may run in the caller's own thread, where nothing can stop it."""
    has_only_quick_steps: bool
    """False if one inference, such as a power of a large number, could outlast a time limit."""
    may_swallow_budget: bool
    """Whether the grammar's own catch/3 could catch the end of a budget, and so run on."""
    needs_prologs_order: bool
    """Whether a chart cannot run the grammar, or would only hand all of it to Prolog."""
    tokens_charted: int = 0
    """How many tokens the chart has parsed that a search would have parsed sooner."""


def _traits(compiled: CompiledGrammar, plan: Plan) -> _Traits:
    analysis, model = plan.analysis, plan.analysis.model
    is_cheap = model.runs_as_loaded or len(model.rules) <= _MOST_RULES_TO_COMPILE
    searches_long = is_cheap and not model.has_weights and not plan.top_down_only
    catches = searches_long and ("catch", 3) in analysis.purity.library_calls
    searches_short = searches_long and not (
        plan.is_context_free
        or plan.has_endless_left_recursion
        or plan.effects & Effect.VOLATILE  # A search that is given up would be seen to have run.
    )
    searches_in_this_thread = (
        searches_short
        and not (catches or analysis.program.flags or plan.effects & Effect.THROWS)
        and model.modules.names <= {"user", model.modules.main}
        and topdown.runs_plainly(compiled, plan)
    )
    is_one_procedure = not any(plan.backbone.calls.values()) and plan.has_procedures
    needs_prologs_order = is_one_procedure or plan.top_down_only is not None
    is_quick = searches_in_this_thread and not plan.effects & Effect.RAISES
    return _Traits(
        searches_short,
        searches_long,
        searches_in_this_thread,
        is_quick,
        catches,
        needs_prologs_order,
    )


@dataclass(slots=True)
class _Run:
    """One input on its way through the attempts."""

    task: Task
    traits: _Traits
    may_search: bool
    """Whether a search within a budget is still worth trying."""
    strategy: str = ""
    """The strategy of the last attempt."""
    setback: str = ""
    """Why the last attempt gave way, if one did."""
    chart_fault: Exception | None = None
    """Why the chart gave way, if it has been tried and did."""


class _GiveWayError(Exception):
    """An attempt cannot answer, and the next is to be tried. Its text says why."""


def _may_search(task: Task, traits: _Traits) -> bool:
    """Whether to try a search within a budget on this input, before any chart."""
    lattice = task.lattice
    if not isinstance(lattice, TokenList) and (task.is_scored or not lattice.is_word_list):
        return False
    if traits.searches_short or not traits.searches_long:
        return traits.searches_short
    if task.wants_first and not task.plan.is_context_free:
        return lattice.length >= _SHORT_INPUT or not task.plan.has_endless_left_recursion
    # Several inputs of middling length repay the start of a search as one long one does.
    return lattice.length >= _SHORT_INPUT and lattice.length + traits.tokens_charted >= _LONG_INPUT


def _note_chart(run: _Run, count: int | float) -> None:
    """Keep the tally by which the next input of middling length goes to a search or the chart."""
    # Finding the left recursion of a large grammar is slow, so it waits until the answer matters.
    if run.traits.searches_long and run.task.lattice.length >= _SHORT_INPUT:
        most_parses = 1 if run.task.plan.has_endless_left_recursion else _FEW_PARSES
        would_search_do = not run.setback and count <= most_parses
        charted = run.traits.tokens_charted + run.task.lattice.length
        run.traits.tokens_charted = charted if would_search_do else 0


def _search_in_this_thread(run: _Run) -> Answers:
    budget = _IN_THREAD_STEPS + _IN_THREAD_STEPS_A_TOKEN * run.task.lattice.length
    try:
        answers = topdown.search_in_this_thread(run.task, budget)
    except GaveUpError as error:
        run.may_search = run.task.wants_first or run.task.lattice.length >= _SHORT_INPUT
        raise _GiveWayError(error) from None
    if answers is None:
        raise _GiveWayError
    return answers


def _within_budget(run: _Run, search: Callable[[Task], SearchAnswers], budget: int) -> Answers:
    """What `search` finds, unless it gives up, loops, or has no SWI-Prolog to run in."""
    task = limited = run.task
    if run.traits.may_swallow_budget:  # A grammar's catch/3 cannot swallow a time limit.
        seconds = task.deadline.at_most(0.5 + budget * _SLOWEST_STEP) or 1e-9
        limited = replace(task, deadline=Deadline(seconds))
    try:
        answers = search(limited)
    except GaveUpError as error:
        raise _GiveWayError(error) from None
    except ParseTimeoutError:
        task.deadline.check()
        raise _GiveWayError("the search ran past its budget") from None
    except PrologMissingError:
        raise _GiveWayError("SWI-Prolog is not installed") from None
    except LeftRecursionError:
        raise _GiveWayError("Prolog's search met left recursion") from None
    except StackLimitError:
        # A chart needs more room than a search, unless a loop is what filled the stack.
        if task.analysis.reaches_left_recursion(task.plan.roots[0]) or task.plan.is_context_free:
            raise _GiveWayError("the search filled Prolog's stack") from None
        raise
    answers.task = task
    return answers


def _run_bup_file(run: _Run) -> Answers:
    from pygram.parsers import bup

    return _within_budget(run, bup.run_plain_file, budget_for(run.task))


def _search(run: _Run) -> Answers:
    budget = budget_for(run.task)
    only_one = run.task.lattice.length < _SHORT_INPUT and not run.task.wants_first
    return _within_budget(run, lambda task: topdown.search(task, budget, only_one=only_one), budget)


def _search_many_solutions(run: _Run) -> Answers:
    budget = _STEPS_FOR_A_DOUBTFUL_FIRST if run.task.wants_first else _STEPS_FOR_MANY_SOLUTIONS
    return _within_budget(run, lambda task: topdown.search(task, budget), budget)


def _search_to_the_end(run: _Run) -> Answers:
    try:
        return topdown.parse(run.task)
    except LeftRecursionError:
        raise _GiveWayError("Prolog's search met left recursion") from None


def _fill_chart(run: _Run, task: Task | None = None) -> Answers:
    try:
        return chart.parse(task or run.task, logical=True)
    except (UnsupportedError, PrologError) as error:
        if isinstance(error, UnsupportedError | StackLimitError) or run.task.may_table_hide(error):
            run.chart_fault = error
            raise _GiveWayError(error.cause) from None
        raise


def _fill_chart_with_few_solutions(run: _Run) -> Answers:
    return _fill_chart(run, replace(run.task, most_solutions=_MOST_SOLUTIONS))


def _may_have_many_solutions(run: _Run) -> bool:
    return run.traits.searches_short and bool(run.task.plan.effects & Effect.MAY_NOT_END)


def _has_too_many_solutions(run: _Run) -> bool:
    return isinstance(run.chart_fault, TooManySolutionsError)


def _did_chart_run_away(run: _Run) -> bool:
    """Whether the chart went on where Prolog's search may end, as in a long countdown."""
    return isinstance(run.chart_fault, EndlessCycleError | PrologError)


class _Attempt(NamedTuple):
    """One way to parse. `make` runs if `condition` holds, and may raise _GiveWayError."""

    strategy: str
    condition: Callable[[_Run], bool]
    make: Callable[[_Run], Answers]
    reason: str
    """Why this strategy is the one, if it answers."""


_PROLOG_ENDED = "Prolog's own search ended within its budget"
_CHART_SHARES = "a chart shares the work of all parses"
_ATTEMPTS = (
    _Attempt(
        "topdown",
        lambda run: (
            run.may_search
            and run.traits.searches_in_this_thread
            and run.task.lattice.length <= _IN_THREAD_TOKENS
            and (run.task.deadline.seconds is None or run.traits.has_only_quick_steps)
        ),
        _search_in_this_thread,
        _PROLOG_ENDED,
    ),
    _Attempt(
        "bup",
        lambda run: run.may_search and run.task.plan.has_endless_left_recursion,
        _run_bup_file,
        "the grammar is left-recursive, and its BUP translation ended within its budget",
    ),
    _Attempt(
        "topdown",
        lambda run: (
            run.may_search
            and (run.task.wants_first or not run.task.plan.has_endless_left_recursion)
        ),
        _search,
        _PROLOG_ENDED,
    ),
    _Attempt(
        "topdown",
        lambda run: run.traits.needs_prologs_order,
        _search_to_the_end,
        "the grammar has a meaning only in Prolog's own order",
    ),
    _Attempt("chart", _may_have_many_solutions, _fill_chart_with_few_solutions, _CHART_SHARES),
    _Attempt(
        "topdown",
        _has_too_many_solutions,
        _search_many_solutions,
        "Prolog's own search holds one solution at a time",
    ),
    _Attempt(
        "chart",
        lambda run: run.chart_fault is None or _has_too_many_solutions(run),
        _fill_chart,
        _CHART_SHARES,
    ),
    _Attempt("topdown", _did_chart_run_away, _search_to_the_end, "Prolog's own search ends"),
    _Attempt(
        "topdown",
        lambda run: not _did_chart_run_away(run),
        lambda run: topdown.parse(run.task, curtail=True),
        "Prolog's search can run it, with left recursion cut off where it adds nothing",
    ),
)


def parse(task: Task, *, prefers_chart: bool = False) -> Outcome:
    """Prolog's answers where its search ends, and otherwise the grammar's logical meaning.

    With `prefers_chart`, nothing is tried before the chart that the chart can do.
    """
    if task.grammar.network:
        from pygram.parsers import atn

        return Outcome("atn", atn.parse(task), "the grammar is a transition network")
    return _make_attempts(_begin(task, prefers_chart))


def _begin(task: Task, prefers_chart: bool = False) -> _Run:
    traits = task.prepared(_traits)
    return _Run(task, traits, not prefers_chart and _may_search(task, traits))


def _make_attempts(run: _Run) -> Outcome:
    for strategy, condition, make, reason in _ATTEMPTS:
        if condition(run):
            run.strategy = strategy
            try:
                answers = make(run)
            except _GiveWayError as setback:
                run.setback = str(setback) or run.setback
                continue
            if strategy == "chart":
                _note_chart(run, answers.count)
            if strategy == "chart" or run.setback:
                reason = f"{run.setback or _why_no_search(run)}, and {reason}"
            return Outcome(strategy, answers, reason)
    assert run.chart_fault is not None
    raise run.chart_fault


def _why_no_search(run: _Run) -> str:
    """Why no search was tried before the chart, as a clause for the user.

    Left recursion comes late, since finding it in a large grammar takes longer than a parse.
    """
    task = run.task
    if task.is_scored:
        return "the parses have scores"
    if not task.lattice.is_word_list:
        return "the input has several readings"
    if task.plan.is_context_free:
        return "the grammar is context-free"
    if not (run.traits.searches_long or task.plan.top_down_only):
        return "the grammar is large"
    if task.plan.has_endless_left_recursion:
        return "the grammar is left-recursive"
    if task.plan.effects & Effect.VOLATILE:
        return "a search that was given up would repeat the grammar's side effects"
    return "the grammar is large"


def choice_for(task: Task) -> str:
    """The strategy that `parse` ends with on this input, whether it answers there or raises."""
    run = _begin(task)
    # A trial run would be seen, and only the rare last attempts could change the answer.
    if task.plan.effects & Effect.VOLATILE:
        return next(attempt.strategy for attempt in _ATTEMPTS if attempt.condition(run))
    with suppress(PrologError, UnsupportedError, ParseTimeoutError):
        _make_attempts(run)
    task.deadline = task.deadline.renewed()
    return run.strategy


def prepare(task: Task) -> None:
    """Build ahead of time what the first short sentence from the task's start will need."""
    if task.grammar.network:
        from pygram.parsers import atn

        atn.prepare(task)
        return
    traits = task.prepared(_traits)
    if not (traits.needs_prologs_order or traits.searches_short):
        chart.prepare(task)
