"""What a Forest asks of its grammar, on request and after the parse."""

from __future__ import annotations

from collections.abc import Iterator

from pygram import parsers
from pygram.errors import UnsupportedError
from pygram.forest.results import Fragment, PackedAnswers
from pygram.forest.tree import Tree
from pygram.parsers.fragments import fragments
from pygram.parsers.task import Task
from pygram.terms import Term
from pygram.text.lattice import Edge


class TaskServices:
    def __init__(self, task: Task) -> None:
        self._task = task

    def fragments(self) -> list[Fragment]:
        return fragments(self._task)

    def ranked(self) -> Iterator[tuple[Tree, Term, float, list[Edge]]]:
        """For a strategy that built no packed forest, rank what `auto` finds."""
        task = self._task.renewed()
        strategy, answers = parsers.parse(task, "auto")
        if isinstance(answers, PackedAnswers):
            return answers.best()
        if task.is_scored:
            raise UnsupportedError(f"this grammar runs under {strategy}, which cannot rank parses")
        return ((tree, term, 0.0, []) for tree, term in answers.read(0))
