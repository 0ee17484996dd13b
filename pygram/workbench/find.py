"""Finds a nonterminal's matches in running text.

The text is taken a window at a time, and a window grows only if a match may run past its end.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from pygram.caching import cached_property
from pygram.engine.wire import decode
from pygram.errors import LeftRecursionError, Source
from pygram.forest.derivations import Derivation
from pygram.forest.parse import Parse, Reading, numbered
from pygram.forest.phrases import Phrases, root_phrase
from pygram.forest.places import Layout
from pygram.forest.replay import read_steps
from pygram.forest.tree import Tree
from pygram.parsers import auto, prefixes
from pygram.parsers.backtracking import NO_BUDGET, sentences
from pygram.runtime.task import Task
from pygram.terms import Compound, Term, arguments, split_list
from pygram.terms.values import from_python
from pygram.text.origin import Spans
from pygram.tokenizers.spans import Located
from pygram.workbench.matches import Match

_WINDOW, _WINDOW_FOR_TABLES, _STEPS_A_TOKEN = 2048, 64, 2_000


class _Window:
    """A stretch of text that is searched again, if the terms in a match's tree are read."""

    def __init__(
        self, task: Task, given: tuple[Term, ...], text: str | None, source: Source
    ) -> None:
        self._task, self._given, self._text, self._source = task, given, text, source

    @cached_property
    def _matches(self) -> list[Any]:
        call, deadline = self._task.compiled.module.call, self._task.deadline.renewed()
        goal = "pygram_prefixes:matches_with_heads"
        return split_list(
            arguments(call(goal, *self._given, deadline=deadline, text=self._text))[0]
        )[0]

    def phrases(self, key: tuple[int, Spans]) -> Phrases:
        """The phrases of one match. `key` is its number in the window, and its tokens' spans."""
        (number, _), grammar = key, self._task.grammar
        _first, _last, _term, steps = self._matches[number].args
        return Phrases(*root_phrase(decode(steps.text), grammar.rules), grammar)

    def layout(self, key: tuple[int, Spans], derivation: Derivation | None) -> Layout:
        assert derivation is not None
        _, spans = key
        return Layout(derivation, self._task.grammar.inline, spans, self._source)


class _Search:
    """One run of `find`. Matches are the leftmost and then the longest, and never overlap."""

    def __init__(self, task: Task, source: Source, located: Located) -> None:
        self._task, self._source, self._located = task, source, located
        self._tokens, self._length = located.tokens, located.tokens.length

    def _task_over(self, first: int, last: int) -> Task:
        return replace(self._task, lattice=self._tokens.part(first, last))

    def _match(self, first: int, last: int, term: Term, tree: Callable[[], Tree]) -> Match:
        span = self._located.starts[first], self._located.ends[last - 1]
        return Match(self._source, span, term, self._task.pattern, tree)

    def _read_tree(self, encoded: str, window: _Window, number: int, *span: int) -> Tree:
        root: Derivation = read_steps(decode(encoded), self._tokens.spelling)[0]
        return Tree.over(
            root, self._task.grammar.inline, window, (number, self._located.spans(*span))
        )

    def top_down(self) -> Generator[Match, None, int]:
        """The matches by Prolog's own search. It returns where that grew too costly."""
        task, module, position, size = self._task, self._task.compiled.module, 0, _WINDOW
        with task.deadline.paused():
            module.compile_rules()
            module.load_library("prefixes")
        is_only_way = task.plan.top_down_only or task.plan.has_procedures
        while position < self._length:
            words = sentences(self._task_over(position, position + size))
            is_last = from_python(position + size >= self._length)
            # Trying each end of one long list is quadratic, and still better than tables.
            budget = NO_BUDGET if is_only_way else size * (_STEPS_A_TOKEN + 2 * size)
            given = (module.name, task.start, words.term, is_last, budget)
            try:
                found: Any = module.call(
                    "pygram_prefixes:longest_matches",
                    *given,
                    deadline=task.deadline,
                    text=words.text,
                )
            except LeftRecursionError:
                break
            if not isinstance(found, Compound):
                break
            matches: Any = split_list(found.args[0])[0]
            window = _Window(task, given, words.text, self._source)
            for number, (first, last, term, steps) in enumerate(match.args for match in matches):
                first, last = position + first, position + last
                tree = partial(self._read_tree, steps.text, window, number, first, last)
                yield self._match(first, last, numbered(term), tree)
            done = int(str(found.args[1]))
            position, size = position + done, _WINDOW if done else 4 * size
        return position

    def _first_ends(self, position: int) -> tuple[int, list[int]]:
        """The next position at which a match may begin, and its possible ends, furthest first."""
        task, tokens, size = self._task, self._tokens, _WINDOW_FOR_TABLES
        if task.plan.is_context_free and not task.grammar.network:
            skeleton, token = task.prepared(prefixes.Skeleton), tokens.table[tokens.keys[position]]
            rest = (tokens.table[tokens.keys[n]] for n in range(position, self._length))
            taken = skeleton.ends(task, rest) if skeleton.may_begin(token) else []
            return position, [position + count for count in taken]
        while position < self._length:
            words = sentences(self._task_over(position, position + size))
            is_last = from_python(position + size >= self._length)
            first, *ends = arguments(
                prefixes.ask(task, "first_ends", words.term, is_last, text=words.text)
            )
            done = int(str(first))
            if ends:
                return position + done, [position + int(str(n)) for n in split_list(ends[0])[0]]
            position, size = position + done, _WINDOW_FOR_TABLES if done else 4 * size
        return position, []

    def by_parsing(self, position: int) -> Iterator[Match]:
        """The matches from `position` on, for any grammar, by parsing up to each possible end."""
        while position < self._length:
            first, ends = self._first_ends(position)
            position = first + 1
            for last in ends:
                answers = auto.parse(part := self._task_over(first, last)).answers
                if (key := next(answers.keys(0), None)) is not None:
                    part.lattice.origin = self._located.origin(self._source, first, last)
                    reading = Reading(answers, self._task.pattern, self._task.grammar, part.lattice)
                    parse = Parse(reading, key)
                    yield self._match(first, last, parse.term, partial(getattr, parse, "tree"))
                    position = last
                    break

    def all(self) -> Iterator[Match]:
        task, position = self._task, 0
        is_endless = task.plan.has_endless_left_recursion
        if not (task.grammar.network or task.plan.is_context_free or is_endless):
            position = yield from self.top_down()
        yield from self.by_parsing(position)


def find(task: Task, source: Source, located: Located) -> Iterator[Match]:
    """The matches in `source`, lazily. The caller's time over one does not count to the limit."""
    task = task.renewed()
    for match in _Search(task, source, located).all():
        task.deadline.check()
        with task.deadline.paused():
            yield match
