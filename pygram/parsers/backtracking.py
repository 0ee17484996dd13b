"""The answers of a strategy that Prolog runs by backtracking."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from pygram.forest.replay import read_trees
from pygram.forest.tree import Tree
from pygram.parsers.task import Task
from pygram.terms import Term, arguments, make, make_list
from pygram.timing import Deadline

_FIRST_PAGE = 100
_LARGEST_PAGE = 50_000


def sentences(task: Task) -> Term:
    """The paths of the lattice, as a Prolog list of word lists."""
    paths = []
    for path in task.lattice.paths():
        task.deadline.check()
        paths.append(make_list(edge.token for edge in path))
    return make_list(paths)


class PagedAnswers:
    """One run counts the parses and keeps the first page. Each later page is a new run.

    That bounds memory, and leaves no query open between parses.
    """

    def __init__(self, task: Task, run: Callable[[Term, Deadline], Term]) -> None:
        self._task = task
        self._run = run
        count, page = arguments(run(make("first", _FIRST_PAGE), task.deadline))
        assert isinstance(count, int)
        self.count = count
        self._first_page = arguments(page)

    def read(self, first: int) -> Iterator[tuple[Tree, Term]]:
        spelling = self._task.spelling()
        while first < self.count:
            page = self._first_page[first:]
            if not page:
                window = make("range", first, first + min(4 * first, _LARGEST_PAGE))
                page = arguments(arguments(self._run(window, self._task.deadline.renewed()))[1])
            for term, trees in map(arguments, page):
                (tree,) = read_trees(trees, spelling)
                assert isinstance(tree, Tree)
                yield tree, term
            first += len(page) or self.count
