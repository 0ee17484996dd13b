"""Reads an input of any size as one phrase after another.

Prolog takes all the whole records off a window of tokens in one request; see prolog/records.pl.
Where its search cannot be used, a table finds the ends that one record may have, and the longest
that parses is taken.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from pygram.caching import cached_property
from pygram.engine.program import raised_by_grammar
from pygram.engine.wire import decode, decode_values
from pygram.errors import InputError, PrologError, PygramError, SentenceError
from pygram.forest.derivations import Derivation
from pygram.forest.no_parse import NoParseError
from pygram.forest.parse import Parse, Reading, numbered
from pygram.forest.phrases import Phrases, root_phrase, step_numbers
from pygram.forest.places import Layout
from pygram.forest.replay import read_steps
from pygram.forest.tree import Tree
from pygram.limits import RECORD_CHARACTERS
from pygram.parsers import auto, prefixes, topdown
from pygram.parsers.backtracking import NO_BUDGET, budget_for, sentences
from pygram.runtime.task import Task
from pygram.terms import Atom, Compound, Term, Var, arguments, make, split_list
from pygram.terms.values import from_python
from pygram.tokenizers.words import Vocabulary
from pygram.workbench.furthest import searches
from pygram.workbench.matches import Match
from pygram.workbench.why_no_record import why_no_record
from pygram.workbench.windows import Buffer, Window

_SMALLEST_WINDOW, _USUAL_WINDOW = 512, 65_536
"""In characters. A window is small after a bad record, since the next may be bad too."""
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1a]")
_MORE, _NO_PARSE, _DOUBT = Atom("more"), Atom("no_parse"), Atom("doubt")


class _Stop(NamedTuple):
    """Why no record was taken at a token of a window, as records/4 says it."""

    token: int
    why: Term


def _task_over(task: Task, window: Window, first: int, last: int | None = None) -> Task:
    """The task for some of a window's tokens."""
    tokens = window.located.tokens
    last = tokens.length if last is None else last
    lattice = tokens.part(first, last)
    lattice.origin = window.located.origin(window.source, first, last)
    return replace(task.renewed(), lattice=lattice)


def _first_parse(task: Task) -> Parse | None:
    task.wants_first = True
    answers = auto.parse(task).answers
    reading = Reading(answers, task.pattern, task.grammar, task.lattice)
    return next((Parse(reading, key) for key in answers.keys(0)), None)


class _Batch:
    """The records of one window. Their values, terms and trees are made when they are read.

    `ends` is flat, for speed: record `n` has the tokens from `ends[2 * n]` to `ends[2 * n + 1]`.
    `encoded` is the list of the records' terms, as the engine sent it.
    """

    def __init__(self, task: Task, window: Window, ends: list[int], encoded: str) -> None:
        self.task, self.window, self.ends, self._encoded = task, window, ends, encoded
        places = list(enumerate(arguments(task.pattern), 1))
        self.names = [(v.name, n) for n, v in places if isinstance(v, Var) and v.name != "_"]
        self.has_bare_variables = not any(isinstance(arg, Compound) for _, arg in places)

    @cached_property
    def terms(self) -> list[Term]:
        return split_list(decode(self._encoded))[0]

    @cached_property
    def values(self) -> Any:
        return decode_values(self._encoded)

    def tree(self, number: int) -> Tree:
        if _takes_longest(self.task):
            parse = _first_parse(_task_over(self.task, self.window, *self._tokens_of(number)))
            if parse is None:
                raise PrologError("the grammar gave other parses when it was run again")
            return parse.tree
        root = read_steps(self._flat(number, "names"), self.window.located.tokens.spelling)[0]
        return Tree.over(root, self.task.grammar.inline, self, number)

    def phrases(self, number: int) -> Phrases:
        grammar = self.task.grammar
        return Phrases(*root_phrase(self._flat(number, "heads"), grammar.rules), grammar)

    def layout(self, number: int, derivation: Derivation | None) -> Layout:
        assert derivation is not None
        spans = self.window.located.spans(*self._tokens_of(number))
        return Layout(derivation, self.task.grammar.inline, spans, self.window.source)

    def _tokens_of(self, number: int) -> list[int]:
        return self.ends[2 * number : 2 * number + 2]

    def _flat(self, number: int, kind: str) -> Term:
        """One record's tree from Prolog, with "names" or with "heads" at its nodes.

        The record is parsed again with all that follows it, since it may have looked ahead.
        """
        task = _task_over(self.task, self.window, self.ends[2 * number])
        call, what, words = topdown.with_trees(task)
        given = (what, words.term, Atom(kind))
        return call("pygram_records:record_tree", *given, deadline=task.deadline, text=words.text)


class _Record(Match):
    """A Match that costs almost nothing until it is read."""

    def __init__(self, batch: _Batch, number: int) -> None:
        self._batch, self._number = batch, number

    @cached_property
    def start(self) -> int:  # type: ignore[override]
        return self._batch.window.located.starts[self._batch.ends[2 * self._number]]

    @cached_property
    def end(self) -> int:  # type: ignore[override]
        return self._batch.window.located.ends[self._batch.ends[2 * self._number + 1] - 1]

    @cached_property
    def term(self) -> Term:  # type: ignore[override]
        return numbered(self._batch.terms[self._number])

    @property
    def values(self) -> dict[str, Any]:
        batch = self._batch
        if not batch.has_bare_variables:
            return super().values
        whole = batch.values[self._number]
        return {name: whole[place] for name, place in batch.names}

    @cached_property
    def tree(self) -> Tree:
        return self._batch.tree(self._number)

    @property
    def _source(self) -> Any:  # type: ignore[override]
        return self._batch.window.source

    @property
    def _pattern(self) -> Term:  # type: ignore[override]
        return self._batch.task.pattern


def _takes_longest(task: Task) -> bool:
    """Whether a record is the longest parse, since Prolog has no first answer to go by."""
    is_tabled = not task.grammar.tabled.isdisjoint(task.plan.symbols)
    return is_tabled or task.plan.has_endless_left_recursion


class _RecordReader:
    """Takes records off a buffer, a window at a time."""

    def __init__(self, task: Task, vocabulary: Vocabulary, buffer: Buffer, are_bytes: bool) -> None:
        self._task, self._vocabulary, self._buffer = task, vocabulary, buffer
        self._are_bytes, self._is_binary = are_bytes, False

    def _line_breaks(self, window: Window) -> str:
        """When a line break is passed over: "first", "last" (after trying a record) or "never".

        In binary data, a record may well begin with the byte 10.
        """
        if window.located.tokens.kind == "words":
            return "never"
        self._is_binary |= self._are_bytes and bool(_NOT_TEXT.search(window.source.text))
        return "last" if self._is_binary else "first"

    def _by_search(self, window: Window) -> tuple[list[Match], _Stop]:
        """The records that Prolog's search takes off `window`, and why it took no more."""
        task = replace(self._task.renewed(), lattice=window.located.tokens)
        search = None if task.grammar.network else next(searches(task), None)
        if search is None:
            return [], _Stop(0, _DOUBT)
        with task.deadline.paused():
            task.compiled.module.load_library("records")
        is_only_way = task.plan.top_down_only or task.plan.has_procedures
        settings = make(
            "settings",
            Atom("longest" if _takes_longest(task) else "first"),
            Atom(self._line_breaks(window)),
            from_python(self._buffer.is_at_line_start),
            from_python(window.is_last),
            NO_BUDGET if is_only_way and not _takes_longest(task) else budget_for(task),
        )
        call, what, words = search
        found: Any = call(
            "pygram_records:records",
            what,
            words.term,
            settings,
            deadline=task.deadline,
            text=words.text,
        )
        ends, encoded, token, why = found.args
        batch = _Batch(task, window, step_numbers(ends), encoded.text)
        return [_Record(batch, n) for n in range(len(batch.ends) // 2)], _Stop(token, why)

    def _by_tables(self, window: Window, first: int) -> tuple[list[Match], _Stop]:
        """The longest record from the token `first`."""
        tokens = window.located.tokens
        while tokens.kind != "words" and tokens.keys[first : first + 1] in ("\n", "\r"):
            first += 1
        if first == tokens.length:
            return [], _Stop(first, _MORE)
        lengths = _possible_lengths(_task_over(self._task, window, first), window.is_last)
        if lengths is None:
            return [], _Stop(first, _MORE)
        for last in (first + length for length in lengths):
            if parse := _first_parse(_task_over(self._task, window, first, last)):
                span = window.located.starts[first], window.located.ends[last - 1]
                tree = partial(getattr, parse, "tree")
                match = Match(window.source, span, parse.term, self._task.pattern, tree)
                return [match], _Stop(last, _DOUBT)
        return [], _Stop(first, _NO_PARSE)

    def _error(self, window: Window, stop: _Stop) -> PygramError:
        """The error for a stop at which there is no parse, or the grammar raised an exception."""
        over = partial(_task_over, self._task, window)
        if not isinstance(stop.why, Compound):
            return NoParseError(partial(why_no_record, over, self._vocabulary, window, stop.token))
        message, left = stop.why.args
        error = raised_by_grammar(message, left, None, f"{self._task.grammar.name}: ")
        unread, length = error.tokens_unread, window.located.tokens.length
        token = stop.token if unread is None else length - unread
        error.input_position = window.place(window.offset_of(token))
        return error

    def all(self) -> Iterator[Match | PygramError]:
        """Each record, and the error for each stretch that is none.

        A window doubles while a record may run past its end. The buffer's offset never moves back,
        and after an error it moves to the next line.
        """
        buffer, size = self._buffer, _SMALLEST_WINDOW
        while buffer.unread or not buffer.has_ended:
            began, window = buffer.offset, buffer.window(size)
            records, stop = (
                self._by_search(window) if window.located.tokens.length else ([], _Stop(0, _MORE))
            )
            yield from records
            if is_doubt := stop.why == _DOUBT:
                records, stop = self._by_tables(window, stop.token)
                yield from records
            buffer.offset = window.offset_of(stop.token)
            if stop.why == _DOUBT:
                size = _SMALLEST_WINDOW
            elif stop.why != _MORE:
                yield self._error(window, stop)
                buffer.pass_line()
                size = _SMALLEST_WINDOW
            elif window.is_last:
                return
            elif (bad_byte := buffer.bad_byte(began + size - buffer.offset)) is not None:
                cause = "this is not valid text in the input's encoding"
                yield SentenceError(cause, buffer.place(bad_byte), "name it with --encoding")
                buffer.offset = bad_byte
                buffer.pass_line()
            else:
                if began + size >= buffer.offset + buffer.unread and not buffer.has_ended:
                    self._check_length()
                    buffer.read_more()
                is_stuck = buffer.offset == began or is_doubt
                size = 2 * size if is_stuck else min(2 * size, _USUAL_WINDOW)
                size = min(size, 4 * RECORD_CHARACTERS.value + _USUAL_WINDOW)

    def _check_length(self) -> None:
        if self._buffer.unread > (most := RECORD_CHARACTERS.value):
            cause = f"the record that begins here is over the limit of {most:,} characters"
            raise InputError(cause, self._buffer.place(self._buffer.offset), RECORD_CHARACTERS.hint)


def _possible_lengths(task: Task, is_last: bool) -> list[int] | None:
    """The lengths that a record may have, longest first; None if later tokens may matter."""
    if task.plan.is_context_free and not task.grammar.network:
        skeleton = task.prepared(prefixes.Skeleton)
        if not is_last:
            reached, _, _ = skeleton.longest_prefix(task)
            if reached == task.lattice.length:
                return None
        return skeleton.ends(task, (edge.token for edge in task.lattice.edges))
    words = sentences(task)
    found = prefixes.ask(task, "first_ends", words.term, from_python(is_last), text=words.text)
    first, *ends = arguments(found)
    if first != 0:
        return []
    return [int(str(end)) for end in split_list(ends[0])[0]] if ends else None


def records(
    task: Task,
    vocabulary: Vocabulary,
    buffer: Buffer,
    are_bytes: bool,
    on_error: Callable[[Any], object] | None,
) -> Iterator[Match]:
    """Each record of the input. An error is handed to `on_error` or, without that, raised."""
    for found in _RecordReader(task, vocabulary, buffer, are_bytes).all():
        if isinstance(found, Match):
            yield found
        elif on_error is None:
            raise found
        else:
            on_error(found)
