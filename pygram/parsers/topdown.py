"""Prolog's own strategy: Pereira and Warren, "Definite Clause Grammars for Language Analysis"."""

from __future__ import annotations

from pygram.forest.results import Answers
from pygram.parsers.backtracking import PagedAnswers, sentences
from pygram.parsers.prolog_grammar import curtailing
from pygram.parsers.task import Task
from pygram.terms import NIL, Term, make
from pygram.timing import Deadline


def parse(task: Task, *, curtail: bool = False) -> Answers:
    """With `curtail`, left recursion is cut off where it can add nothing, and is no error."""
    with task.deadline.paused():
        module = task.compiled.module
        module.compile_rules()
    words = sentences(task)

    def search(curtailed: Term) -> Answers:
        def run(window: Term, deadline: Deadline) -> Term:
            arguments = (module.name, task.start, words, make("options", curtailed, window))
            return module.call("pygram_topdown:parse", *arguments, deadline=deadline)

        return PagedAnswers(task, run)

    return curtailing(search) if curtail else search(NIL)
