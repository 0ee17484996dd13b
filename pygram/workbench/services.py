"""What a Forest asks of its grammar, on request and after the parse."""

from __future__ import annotations

from collections.abc import Callable

from pygram.errors import UnsupportedError
from pygram.forest.chart_answers import PackedAnswers
from pygram.forest.parse import Parse
from pygram.forest.reports import Explanation
from pygram.forest.results import Fragment
from pygram.parsers import auto
from pygram.runtime.task import Task
from pygram.terms import CallableTerm
from pygram.tokenizers.words import Vocabulary


class TaskServices:
    """The `Services` of one parse. What each needs is imported only when it is called."""

    def __init__(self, task: Task, vocabulary: Callable[[CallableTerm | None], Vocabulary]) -> None:
        self._task = task
        self._vocabulary = vocabulary

    def unknown_words(self) -> list[str]:
        """The words of the input that the grammar lacks, whichever start it is given."""
        unreached = self._vocabulary(self._task.start).unknown_words(self._task.lattice)
        unknown = [word for word in unreached if self._vocabulary(None).recognize(word) is None]
        if unknown and self._vocabulary(self._task.start).has_unlisted_words:
            from pygram.workbench.made_words import made_words

            asserted = made_words(self._task.renewed()).words
            return [word for word in unknown if word not in asserted]
        return unknown

    def why_not(self, unknown: list[str], summary: str) -> Explanation:
        from pygram.workbench.why_not import why_not

        return why_not(self._task.renewed(), self._vocabulary(self._task.start), unknown, summary)

    def why_so_many(self, sample: list[Parse], count: int | float) -> Explanation:
        from pygram.workbench.why_so_many import why_so_many

        return why_so_many(self._task.analysis, sample, count)

    def fragments(self) -> list[Fragment]:
        from pygram.parsers.fragments import fragments

        return fragments(self._task)

    def ranked(self) -> PackedAnswers | None:
        """For a strategy that built no packed forest, a chart's; None if no parse has a score."""
        task = self._task.renewed()
        if not task.is_scored:
            return None
        strategy, answers, _ = auto.parse(task)
        if not isinstance(answers, PackedAnswers):
            raise UnsupportedError(f"this grammar runs under {strategy}, which cannot rank parses")
        return answers
