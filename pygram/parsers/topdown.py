"""Prolog's own strategy: Pereira and Warren, "Definite Clause Grammars for Language Analysis".

Where running a grammar twice cannot be told from running it once, its own clauses count the
parses, and a copy that builds trees runs only if a tree is read. Otherwise that copy does both.
"""

from __future__ import annotations

from functools import partial

from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan
from pygram.engine.program import StackLimitError
from pygram.errors import PrologError
from pygram.parsers.backtracking import Search, SearchAnswers, sentences
from pygram.runtime.prolog_grammar import curtailing
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import NIL, Term, make

_STEPS_FOR_A_WORD = 1_000
"""About what a chart costs for each word, in Prolog's inferences."""


def budget_for(task: Task) -> int:
    return _STEPS_FOR_A_WORD * (task.lattice.length + 10)


def runs_plainly(compiled: CompiledGrammar, plan: Plan) -> bool:
    """Whether the grammar's own clauses may count its parses. If so, they are made ready."""
    model, (root,) = plan.analysis.model, plan.roots
    if not model.runs_as_loaded or plan.effects & Effect.VOLATILE:
        return False
    if plan.has_endless_left_recursion or (
        model.modules.main,
        root[0],
        root[1] + 2,
    ) in (model.modules.moved.values()):
        return False
    compiled.module.load()
    return True


def with_trees(task: Task, curtailed: Term = NIL) -> Search:
    with task.deadline.paused():
        module = task.compiled.module
        module.compile_rules()
    return Search(module.call, make("trees", module.name, task.start, curtailed), sentences(task))


def plain_answers(task: Task) -> SearchAnswers:
    """Answers from the grammar's own clauses, yet to be run."""

    def plain() -> Search:
        module = task.compiled.module
        return Search(module.call, make("plain", module.name, task.start), sentences(task))

    return SearchAnswers(task, plain, partial(with_trees, task))


def attempt(task: Task, budget: int | None, *, only_one: bool = False) -> SearchAnswers | str:
    """The answers, or else `ambiguous` or `over_budget`."""
    try:
        if task.prepared(runs_plainly):
            answers = plain_answers(task)
            outcome = answers.run(budget, only_one=only_one)
            return answers if outcome == "found" else outcome
    except PrologError as error:  # Only the copy knows the line that is to blame.
        if isinstance(error, StackLimitError):
            raise
        budget = None
    answers = SearchAnswers(task, partial(with_trees, task), None)
    outcome = answers.run(budget, only_one=only_one)
    return answers if outcome == "found" else outcome


def parse(task: Task, *, curtail: bool = False) -> SearchAnswers:
    """With `curtail`, left recursion is cut off where it can add nothing, and is no error."""

    def watched(curtailed: Term) -> SearchAnswers:
        answers = SearchAnswers(task, partial(with_trees, task, curtailed), None)
        answers.run()
        return answers

    if task.prepared(runs_plainly):
        # Only the copy can tell that a recursion loops, so a doubtful one has a budget here.
        analysis = task.analysis
        is_doubtful = analysis.reaches_left_recursion(task.plan.roots[0]) or bool(
            analysis.called_from_prolog
        )
        found = attempt(task, budget_for(task) if is_doubtful else None)
        if isinstance(found, SearchAnswers):
            return found
    return curtailing(watched) if curtail else watched(NIL)
