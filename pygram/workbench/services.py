"""What a Forest asks of its grammar, on request and after the parse."""

from __future__ import annotations

from collections.abc import Iterator

from pygram.errors import UnsupportedError
from pygram.forest.reports import Explanation
from pygram.forest.results import Fragment, PackedAnswers, Parse
from pygram.forest.tree import Tree
from pygram.parsers import choice
from pygram.parsers.task import Task
from pygram.terms import Term
from pygram.text.lattice import Edge
from pygram.tokenizers.words import Vocabulary


class TaskServices:
    def __init__(self, task: Task, vocabulary: Vocabulary, unknown: list[str]) -> None:
        self._unknown = unknown
        self._task = task
        self._vocabulary = vocabulary

    def why_not(self, summary: str) -> Explanation:
        from pygram.workbench.why_not import why_not

        return why_not(self._task.renewed(), self._vocabulary, self._unknown, summary)

    def why_so_many(self, sample: list[Parse], count: int | float) -> Explanation:
        from pygram.workbench.why_so_many import why_so_many

        return why_so_many(self._task.analysis, sample, count)

    def fragments(self) -> list[Fragment]:
        from pygram.parsers.fragments import fragments

        return fragments(self._task)

    def ranked(self) -> Iterator[tuple[Tree, Term, float, list[Edge]]]:
        """For a strategy that built no packed forest, rank what `auto` finds."""
        task = self._task.renewed()
        strategy, answers = choice.parse(task, "auto")
        if isinstance(answers, PackedAnswers):
            return answers.best()
        if task.is_scored:
            raise UnsupportedError(f"this grammar runs under {strategy}, which cannot rank parses")
        return ((tree, term, 0.0, []) for tree, term in answers.read(0))
