"""The answers of a strategy that Prolog runs by backtracking; see prolog/search.pl."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple, Self

from pygram.analysis.builtins import Effect
from pygram.engine.program import PrologResource
from pygram.errors import PrologError
from pygram.forest.derivations import Derivation
from pygram.forest.parse import numbered
from pygram.forest.phrases import Phrase, root_phrase
from pygram.forest.replay import read_steps
from pygram.runtime.task import Task
from pygram.terms import Atom, Bindings, Term, arguments, make, make_list, split_list
from pygram.text.lattice import TokenList
from pygram.timing import Deadline, without_collector

_FIRST_PAGE, _LARGEST_PAGE = 100, 50_000
_STEPS_A_TOKEN = _LONG_INPUT = 1_000
_WHY_GIVEN_UP = {
    "ambiguous": "the search found a second parse",
    "over_budget": "the search ran past its budget",
}
NO_BUDGET = Atom("none")
_spare_names: list[Atom] = []


class GaveUpError(Exception):
    """A search stopped before its end, as it was told to. The text says why."""


def budget_for(task: Task) -> int:
    """About what a chart would cost for the input, in Prolog's inferences."""
    return _STEPS_A_TOKEN * (task.lattice.length + 10)


def check_finished(result: Term) -> None:
    """Raise GaveUpError if the result of a search in prolog/search.pl says that it gave up."""
    if isinstance(result, Atom) and result.name in _WHY_GIVEN_UP:
        raise GaveUpError(_WHY_GIVEN_UP[result.name])


class Input(NamedTuple):
    """A term for sentence/2, and the text that it may refer to."""

    term: Term
    text: str | None = None


class Search(NamedTuple):
    """One way to run a sentence: `call` reaches the program, and `what` is as for search/5."""

    call: Callable[..., Term]
    what: Term
    words: Input


def sentences(task: Task) -> Input:
    """The paths of the lattice. Plain words or characters go as one text, which is far quicker."""
    lattice = task.lattice
    if isinstance(lattice, TokenList):
        if lattice.kind != "words":
            return Input(Atom(lattice.kind), str(lattice.keys))
        if (text := lattice.as_atoms()) is not None:
            return Input(Atom("atoms"), text)
        return Input(make("paths", make_list([make_list(lattice.tokens())])))
    paths = []
    for path in lattice.paths():
        task.deadline.check()
        paths.append(make_list(edge.token for edge in path))
    return Input(make("paths", make_list(paths)))


class _StoredSolutions:
    """Solutions that one run has left in Prolog.

    `window` is the name and the bounds of those to keep, as search/5 describes them.
    """

    def __init__(self, search: Search, window: tuple[Any, ...], budget: Term, deadline: Deadline):
        self._call = search.call
        self._resource = PrologResource("page", "pygram_search:free_page", _spare_names)
        kind, *bounds = window
        kept = make(kind, self._resource.name, *bounds)
        args = (search.what, search.words.term, kept, budget)
        self.result = search.call(
            "pygram_search:search", *args, deadline=deadline, text=search.words.text
        )

    def terms(self, size: int, deadline: Deadline) -> list[Term]:
        found = self._call("pygram_search:page_terms", self._resource.name, size, deadline=deadline)
        is_ground, terms = arguments(found)
        listed = split_list(terms)[0]
        return listed if is_ground == Atom("true") else list(map(numbered, listed))

    def trees(self, deadline: Deadline, kind: str = "trees") -> list[Term]:
        found = self._call(f"pygram_search:page_{kind}", self._resource.name, deadline=deadline)
        return split_list(found)[0]


class _Page:
    """The parses from number `first` to `last`, with each part fetched when it is needed."""

    def __init__(self, first: int, last: int, kept: _StoredSolutions | None = None) -> None:
        self.first, self.last, self.kept = first, last, kept
        self.terms: list[Term] | None = None
        self.trees: list[Term] | None = None
        self.heads: list[Term] | None = None


class SearchAnswers:
    """One run counts the parses and keeps the first page. Each later page is a new run.

    That bounds memory, and leaves no query open between parses. If `search` builds no trees,
    `for_trees` gives one that does, and finds the same parses in the same order. If its trees
    have no heads, `for_heads` gives one whose trees do.
    """

    def __init__(
        self,
        task: Task,
        search: Callable[[], Search],
        for_trees: Callable[[], Search] | None,
        for_heads: Callable[[], Search] | None = None,
    ) -> None:
        self.task, self._search, self._for_trees = task, search, for_trees
        self._for_heads = for_heads or for_trees
        self.count = 0
        self._first_page = _Page(0, 0)
        self._later_pages: dict[int, _Page] = {}

    def run(self, budget: int | None = None, *, only_one: bool = False) -> Self:
        """Find the parses. Raises GaveUpError past `budget` or, with `only_one`, at a second."""
        # A second run of such a grammar may find something else, so more of the first is kept.
        size = _LARGEST_PAGE if self.task.plan.effects & Effect.VOLATILE else _FIRST_PAGE
        window: tuple[Any, ...] = ("first", size)
        if only_one:
            window = ("only",)
        elif self.task.wants_first:
            window = ("range", 0, 1)
        kept = _StoredSolutions(self._search(), window, budget or NO_BUDGET, self.task.deadline)
        check_finished(kept.result)
        (count,) = arguments(kept.result)
        assert isinstance(count, int)
        self.count, self._first_page = count, _Page(0, min(count, size), kept)
        return self

    def take(self, terms: list[Term]) -> None:
        """Take all the parses as found already."""
        self.count, self._first_page = len(terms), _Page(0, len(terms))
        self._first_page.terms = terms

    def keys(self, first: int) -> Iterator[tuple[_Page, int]]:
        page = self._first_page
        for number in range(first, self.count):
            if number >= page.last:
                page = self._later_page(number)
            yield page, number - page.first

    def _later_page(self, number: int) -> _Page:
        """The page with parse `number`. Pages grow, and of the largest only the last is kept."""
        first = self._first_page.last
        while (size := min(4 * first, _LARGEST_PAGE)) < _LARGEST_PAGE and first + size <= number:
            first += size
        first += (number - first) // size * size
        page = self._later_pages.get(first)
        if page is None:
            page = _Page(first, min(self.count, first + size))
            small = {n: old for n, old in self._later_pages.items() if 4 * n < _LARGEST_PAGE}
            self._later_pages = small | {first: page}
        return page

    def _run_again(self, search: Search, page: _Page) -> _StoredSolutions:
        kept = _StoredSolutions(
            search, ("range", page.first, page.last), NO_BUDGET, self._deadline()
        )
        if arguments(kept.result) != (page.last,):
            raise PrologError("the grammar gave other parses when it was run again")
        return kept

    def _kept(self, page: _Page) -> _StoredSolutions:
        page.kept = page.kept or self._run_again(self._search(), page)
        return page.kept

    def _deadline(self) -> Deadline:
        return self.task.deadline.renewed()

    def term(self, key: tuple[_Page, int]) -> Term:
        page, place = key
        if page.terms is None:
            page.terms = self._kept(page).terms(page.last - page.first, self._deadline())
        return page.terms[place]

    def derivation(self, key: tuple[_Page, int]) -> Derivation:
        page, place = key
        if page.trees is None:
            if self._for_trees:
                search = self._for_trees()
                kept = self._run_again(
                    search._replace(what=make("flat", search.what, page.last)), page
                )
            else:
                kept = self._kept(page)
            page.trees = kept.trees(self._deadline())
        lattice = self.task.lattice
        with without_collector() if lattice.length > _LONG_INPUT else nullcontext():
            root: Derivation = read_steps(page.trees[place], lattice.spelling)[0]
        return root

    def phrases(self, key: tuple[_Page, int]) -> tuple[Phrase, Bindings]:
        page, place = key
        if page.heads is None:
            kept = self._run_again(self._for_heads(), page) if self._for_heads else self._kept(page)
            page.heads = kept.trees(self._deadline(), "heads")
        return root_phrase(page.heads[place], self.task.grammar.rules)
