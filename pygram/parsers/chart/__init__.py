"""Left-corner chart parsing into a packed forest.

Moore, "Improved Left-Corner Chart Parsing for Large Context-Free Grammars". A context-free
grammar runs in Python, and one whose arguments or goals have a say runs in Prolog.
"""

from __future__ import annotations

from functools import partial

from pygram.analysis.plan import Plan, refusal
from pygram.errors import PrologError, UnsupportedError
from pygram.forest.chart_answers import PackedAnswers
from pygram.forest.packed import Node
from pygram.parsers.chart.context_free import Chart
from pygram.parsers.chart.trie import build_trie
from pygram.parsers.chart.unification import Allowed, bottom_up_chart, fully_predictive_chart
from pygram.runtime.prolog_grammar import EndlessCycleError, curtailing
from pygram.runtime.task import Task
from pygram.terms import NIL, Term
from pygram.timing import without_collector

__all__ = ["Allowed", "parse", "prepare", "unify", "verdict"]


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
    """With `logical`, constructs that only have a meaning top-down get their logical reading."""
    construct = task.plan.top_down_only
    if construct and not logical:
        cause = f"the chart strategy cannot honour {construct.name}"
        raise UnsupportedError(cause, construct.position, "use the auto or topdown strategy")
    with without_collector():
        if not task.plan.is_context_free:
            root, stats = curtailing(partial(unify, task)) if logical else unify(task)
            return task.answers(root, lambda: stats)
        trie = task.prepared(build_trie)
        chart = Chart(trie, trie.filters.for_lattice(task.lattice), in_order=True)
        for edge in task.lattice.edges:
            chart.add(edge, task.deadline)
        return task.answers(chart.root(), chart.stats)


def unify(
    task: Task, curtailed: Term = NIL, *, allowed: list[Allowed] | None = None
) -> tuple[Node, dict[str, int]]:
    """Parse in Prolog."""
    try:
        return task.prepared(bottom_up_chart).parse(task, curtailed, allowed)
    except (PrologError, EndlessCycleError):
        # Working bottom-up tries goals and cycles with arguments that no caller would pass.
        # Only a fault that stays when every call is made as Prolog makes it is the grammar's.
        if not any(task.plan.deciding.values()):
            raise
    return task.prepared(fully_predictive_chart).parse(task, curtailed, allowed)
