"""Prolog's own strategy: Pereira and Warren, "Definite Clause Grammars for Language Analysis".

Where running a grammar twice cannot be told from running it once, its own clauses count the
parses, and a copy that builds trees runs only if a tree is read. Otherwise that copy does both.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from pygram.analysis.builtins import Effect
from pygram.analysis.plan import Plan, refusal
from pygram.engine import server
from pygram.engine.program import StackLimitError
from pygram.errors import PrologError
from pygram.forest.parse import numbered
from pygram.parsers.backtracking import (
    GaveUpError,
    Search,
    SearchAnswers,
    budget_for,
    check_finished,
    sentences,
)
from pygram.runtime.prolog_grammar import curtailing
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import NIL, Term, make, split_list


def runs_plainly(compiled: CompiledGrammar, plan: Plan) -> bool:
    """Whether the grammar's own clauses may count its parses. If so, they are made ready."""
    model, (root,) = plan.analysis.model, plan.roots
    if not model.runs_as_loaded or plan.effects & Effect.VOLATILE:
        return False
    name, arity = root
    is_moved = (model.modules.main, name, arity + 2) in model.modules.moved.values()
    if plan.has_endless_left_recursion or is_moved:
        return False
    compiled.module.load()
    return True


def with_trees(task: Task, curtailed: Term = NIL) -> Search:
    """A search by the copy of the rules that builds trees."""
    with task.deadline.paused():
        module = task.compiled.module
        module.compile_rules()
    return Search(module.call, make("trees", module.name, task.start, curtailed), sentences(task))


def plain_search(task: Task) -> Search:
    """A search by the grammar's own clauses, which gives terms alone."""
    module = task.compiled.module
    return Search(module.call, make("plain", module.name, task.start), sentences(task))


def plain_answers(task: Task) -> SearchAnswers:
    """Answers from the grammar's own clauses, yet to be run."""
    return SearchAnswers(task, partial(plain_search, task), partial(with_trees, task))


def search_in_this_thread(task: Task, budget: int) -> SearchAnswers | None:
    """The one parse or none, found in the caller's own thread, which saves waking another.

    None if it cannot be done here. Raises GaveUpError past `budget`, or at a second parse.
    """
    given = f"{task.compiled.module.written_name},{task.written_start},{task.lattice.written()}"
    wanted = "first" if task.wants_first else "only"
    found = server.call_in_this_thread(
        f"pygram_search:search_in_this_thread({given},{wanted},{budget})"
    )
    if found is None:
        return None
    result, is_ground = found
    check_finished(result)
    answers, terms = plain_answers(task), split_list(result)[0]
    answers.take(terms if is_ground else list(map(numbered, terms)))
    return answers


def search(task: Task, budget: int | None, *, only_one: bool = False) -> SearchAnswers:
    """Prolog's answers. Raises GaveUpError past `budget` or, with `only_one`, at a second."""
    try:
        if task.prepared(runs_plainly):
            return plain_answers(task).run(budget, only_one=only_one)
    except StackLimitError:
        raise
    except PrologError:  # Only the copy knows the line that is to blame.
        budget = None
    return SearchAnswers(task, partial(with_trees, task), None).run(budget, only_one=only_one)


def parse(task: Task, *, curtail: bool = False) -> SearchAnswers:
    """All of Prolog's answers, in its order. Left recursion raises LeftRecursionError.

    With `curtail`, left recursion is cut off where it can add nothing, and is no error.
    """

    def watched(curtailed: Term) -> SearchAnswers:
        return SearchAnswers(task, partial(with_trees, task, curtailed), None).run()

    if task.prepared(runs_plainly):
        # Only the copy can tell that a recursion loops, so a doubtful one has a budget here.
        analysis = task.analysis
        may_loop = (
            analysis.reaches_left_recursion(task.plan.roots[0]) or analysis.called_from_prolog
        )
        with suppress(GaveUpError):
            return search(task, budget_for(task) if may_loop else None)
    return curtailing(watched) if curtail else watched(NIL)


def verdict(plan: Plan) -> str:
    """Whether this strategy can run a grammar, as `check` says it."""
    for symbol in plan.symbols:
        if symbol in plan.analysis.endless_left_recursive:
            cycle, production = plan.analysis.describe_left_recursion(symbol)
            return refusal(f"left recursion, {cycle}", production.rule.position)
    return "yes"
