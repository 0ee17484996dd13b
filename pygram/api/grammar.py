"""The Grammar class: one method for each thing that can be done with a grammar."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pygram import strategies
from pygram.analysis.grammar import Analysis
from pygram.analysis.slips import load_warnings
from pygram.api.corpus import Recipe, Result, parse_batch
from pygram.api.tasks import Sentence, Tasks, Tokenizer, Values
from pygram.caching import cached_property
from pygram.errors import (
    InputError,
    PrologError,
    PrologMissingError,
    PygramError,
    SentenceError,
    Source,
    UnsupportedError,
)
from pygram.forest.distinct import distinct
from pygram.forest.no_parse import NoParseError
from pygram.forest.parse import Answers, Parse
from pygram.forest.results import Forest, explanation_of
from pygram.formats import start_of
from pygram.grammar.model import GrammarModel
from pygram.parsers import Outcome, auto
from pygram.resources import bundled_grammars
from pygram.runtime.task import CompiledGrammar, Task
from pygram.terms import (
    CallableTerm,
    Term,
    write_term,
)
from pygram.terms.values import to_python
from pygram.text.files import read_source
from pygram.text.inputs import ByteSource, WholeInput, whole_input
from pygram.text.lattice import Lattice
from pygram.threads import fork_safe_lock
from pygram.timing import NO_LIMIT, Deadline, without_collector
from pygram.tokenizers import cut, tokenize
from pygram.tokenizers.vocabulary import vocabulary_of
from pygram.tokenizers.words import Vocabulary
from pygram.workbench.services import TaskServices

if TYPE_CHECKING:  # What few runs need is imported where it is used, for a quick start.
    from concurrent.futures import Executor

    from pygram.api.chart import Chart
    from pygram.parsers.glr.stream import Stream
    from pygram.workbench.check import Report
    from pygram.workbench.complete import Completion
    from pygram.workbench.matches import Match
    from pygram.workbench.suite import SuiteResult, SuiteRun


class AnalysedGrammar(NamedTuple):
    """All of a loaded grammar that does not live in Prolog, and so can be cached."""

    analysis: Analysis
    vocabulary: Vocabulary
    warnings: list[str]
    plans: dict[Any, Any]


def analyse(model: GrammarModel) -> AnalysedGrammar:
    analysis = Analysis(model)
    warnings = list(map(str, load_warnings(analysis)))
    return AnalysedGrammar(analysis, vocabulary_of(analysis, model.start), warnings, {})


def _as_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"the text must be a str, not {type(text).__name__}")
    return text


class Grammar:
    """A loaded grammar. Get one from `load` or `loads`; threads may share it.

    Attributes:
        name: The name of the grammar's file, as messages give it.
        takes_tags: Whether its terminals include `Word/Tag`.
        warnings: A message for each thing that looked wrong when it was loaded.

    Example:
        >>> import pygram
        >>> grammar = pygram.loads("greeting(Who) --> [hello, Who].")
        >>> grammar.first("hello ann").values
        {'Who': 'ann'}
    """

    _recipe: Recipe
    _guesses: list[str]
    """The messages in `warnings` that report a guess at an encoding."""

    def __init__(self, analysed: AnalysedGrammar) -> None:
        self._analysis, vocabulary, undefined, plans = analysed
        self._model = model = self._analysis.model
        self._compiled = CompiledGrammar(self._analysis)
        self._compiled.adopt(plans)
        self._tasks = Tasks(self._compiled, vocabulary)
        self._batch_turn = fork_safe_lock()
        self.name = model.name
        self.takes_tags = self._tasks.vocabulary(self._tasks.start).takes_tags
        problems: list[object] = [*undefined]
        with suppress(PrologMissingError):  # It is reported if a parse turns out to need Prolog.
            if model.program or model.text and model.text.loaded:
                problems += self._compiled.module.program.warnings
            if model.start is not None:
                auto.prepare(self._compiled.task(self.start, Lattice(()), NO_LIMIT))
        self.warnings = [str(problem) for problem in problems]

    @cached_property
    def start(self) -> CallableTerm:
        """The term that `parse` starts from, unless it is given another.

        Raises:
            GrammarError: The file has no rule to take a start from.
        """
        return self._tasks.start or start_of(self._model)

    def parse(
        self,
        sentence: Sentence,
        start: str | Term | None = None,
        strategy: str = "auto",
        *,
        tokenizer: Tokenizer = "auto",
        timeout: float | None = None,
        incremental: bool = False,
        values: Values = None,
    ) -> Forest:
        """Find all the parses of an input.

        Args:
            sentence: A text, bytes, a `Path`, an open file, a list of tokens or a `Lattice`.
                A `str` is always the text itself, and never the name of a file.
            start: The nonterminal to start from, with any arguments, such as `"sentence(T)"`.
                By default it is the grammar's own `start`.
            strategy: `"auto"`, `"topdown"`, `"bup"`, `"chart"` or `"glr"`, which all find the same
                parses; or `"phased"` or `"two-phase"`, which keep to the commas and may find fewer.
            tokenizer: How to split a text: `"whitespace"`, `"english"`, `"chars"`, `"codes"`,
                `"code"`, `"tagged"`, `"korean"`, `"kiwi"`, `"segments"`, or a function from a text
                to its tokens. `"auto"` takes the one that the grammar declares or implies.
            timeout: The seconds that the parse may take. None sets no limit.
            incremental: Whether to try worse readings of the words only while there is no parse.
            values: Python values for variables of `start`, by name.

        Returns:
            A `Forest`, which holds the parses in Prolog's order. It is false if there are none, and
            its `explain` method then says why.

        Raises:
            InputError: The input, the start or an option cannot be used.
            UnsupportedError: The strategy cannot honour a construct of the grammar.
            PrologError: A goal raised an exception, or SWI-Prolog is needed and missing.
            ParseTimeoutError: The time limit passed.

        Example:
            >>> import pygram
            >>> grammar = pygram.loads("sum(A + B) --> sum(A), [+], sum(B).  sum(N) --> [N].")
            >>> [str(parse["T"]) for parse in grammar.parse("a + b + c", "sum(T)")]
            ['a+b+c', 'a+(b+c)']
        """
        task = self._task(sentence, start, tokenizer, timeout, values)
        return self._parse(task, strategy, incremental)

    def first(
        self,
        sentence: Sentence,
        start: str | Term | None = None,
        strategy: str = "auto",
        *,
        tokenizer: Tokenizer = "auto",
        timeout: float | None = None,
        incremental: bool = False,
        values: Values = None,
    ) -> Parse:
        """Find the parse that `parse(...)[0]` would give, without looking for the others.

        It is Prolog's first answer, so a later rule that raises or never ends does not matter.

        Args:
            sentence, start, strategy, tokenizer, timeout, incremental, values: As for `parse`.

        Returns:
            The first `Parse`.

        Raises:
            NoParseError: There is no parse. The error says where and why.
            PygramError: Any error that `parse` raises.

        Example:
            >>> import pygram
            >>> pygram.load("dates").first("May 4").values
            {'Day': 4, 'Month': 'may'}
        """
        task = self._task(sentence, start, tokenizer, timeout, values)
        task.wants_first = True
        forest = self._parse(task, strategy, incremental)
        for parse in forest:
            return parse
        raise NoParseError(partial(explanation_of, forest))

    def _parse(self, task: Task, strategy: str, incremental: bool) -> Forest:
        """Parse the input as it was read and, if that fails or raises, in its other readings."""
        if incremental:
            return self._parse_incrementally(task, strategy)
        failure: Forest | PrologError
        try:
            forest = self._parse_as_read(task, strategy)
        except PrologError as error:
            failure = error
        else:
            if forest or task.lattice.origin is None:  # Tokens have no other reading.
                return forest
            failure = forest
        from pygram.workbench.rereading import reread

        parse = partial(self._parse_as_read, strategy=strategy)
        return reread(task, self._tasks.vocabulary(task.start), parse, failure)

    def _parse_as_read(self, task: Task, strategy: str) -> Forest:
        forest = self._forest(task, strategies.parse(task, strategy))
        if forest.strategy != strategy and strategy != "auto":
            forest.fell_back = strategies.named(strategy).may_miss_parses
        return forest

    def _parse_incrementally(self, task: Task, strategy: str) -> Forest:
        if strategy not in ("auto", "chart"):
            raise InputError(f"incremental parsing uses the chart, not the {strategy} strategy")
        from pygram.parsers.chart.open_chart import parse_incrementally

        answers, added = parse_incrementally(self._needing_dcg(task, "incremental parsing"))
        forest = self._forest(task, Outcome("incremental", answers))
        forest.added_readings = added
        return forest

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        start: str | Term | None = None,
        strategy: str = "auto",
        *,
        executor: Executor | None = None,
        limit: int = 1,
        **options: Any,
    ) -> Iterator[Result]:
        """Parse many sentences, so that a fault in one does not stop the others.

        Args:
            sentences: The inputs, each of a kind that `parse` takes. They are read as needed.
            start, strategy: As for `parse`.
            executor: A pool of threads or processes to share the work. None parses here.
            limit: How many parses a worker sends back. Later ones are built here on request.
            options: `tokenizer`, `timeout`, `incremental` and `values`, as for `parse`.

        Returns:
            A `Result` for each sentence, in order. One that timed out or raised holds its `error`.

        Raises:
            InputError: The start or an option cannot be used, or `sentences` is one string.

        Example:
            >>> import pygram
            >>> [result.count() for result in pygram.load("dates").parse_many(["May 4", "May 44"])]
            [1, 0]
        """
        from pygram.parallel import InOrder

        if isinstance(sentences, str):
            raise InputError("parse_many takes several sentences", hint="use parse for one")
        if unknown := options.keys() - {"tokenizer", "timeout", "incremental", "values"}:
            raise TypeError(f"parse_many() got an unexpected keyword argument {min(unknown)!r}")
        strategies.named(strategy)
        tokenizer = options.get("tokenizer", "auto")
        nothing = () if callable(tokenizer) else ""
        self._task(nothing, start, tokenizer, options.get("timeout"), options.get("values"))
        options |= {"start": start, "strategy": strategy}
        work = partial(parse_batch, self._recipe, limit, options)
        given = (list(s) if isinstance(s, Iterator) else s for s in sentences)
        results = (
            InOrder(work, Result, executor).over(given)
            if executor
            else (work([s])[0] for s in given)
        )
        return (result.received(partial(self.parse, **options)) for result in results)

    def query(
        self, goal: str | Term, *, values: Values = None, timeout: float | None = None
    ) -> Iterator[dict[str, Any]]:
        """Solve any goal in the grammar's program, as Prolog's own prompt would.

        Args:
            goal: The goal, as Prolog text or as a term.
            values: Python values for variables of `goal`, by name.
            timeout: The seconds that all the solutions together may take. None sets no limit.

        Returns:
            A dict from variables' names to Python values for each solution, found when it is asked
            for. Variables whose names begin with `_` are left out.

        Raises:
            GrammarError: The text of the goal cannot be read.
            InputError: It is no goal, or has no variable for one of the `values`.
            PrologError: The goal raised an exception.
            ParseTimeoutError: The time limit passed.

        Example:
            >>> import pygram
            >>> list(pygram.loads("likes(ann, tea).").query("likes(Who, What)"))
            [{'Who': 'ann', 'What': 'tea'}]
        """
        from pygram.workbench.query import solutions

        found = solutions(self._compiled, goal, values, Deadline(timeout))
        return ({name: to_python(term) for name, term in each.items()} for each in found)

    def find(
        self,
        text: WholeInput,
        start: str | Term | None = None,
        *,
        tokenizer: Tokenizer = "auto",
        timeout: float | None = None,
        values: Values = None,
    ) -> Iterator[Match]:
        """Search running text for phrases.

        Args:
            text: A text, bytes, a `Path` or an open file.
            start: The nonterminal to look for. By default it is the grammar's own `start`.
            tokenizer, timeout, values: As for `parse`.

        Returns:
            A `Match` for each phrase. The matches are leftmost and longest, and do not overlap.

        Raises:
            InputError: The text, the start or an option cannot be used.
            PrologError: A goal raised an exception.
            ParseTimeoutError: The time limit passed.

        Example:
            >>> import pygram
            >>> [match.text for match in pygram.load("dates").find("Due May 4, or June 1.")]
            ['May 4', 'June 1']
        """
        from pygram.tokenizers.spans import located
        from pygram.workbench.find import find

        task = self._task((), start, timeout=timeout, values=values)
        vocabulary = self._tasks.vocabulary(task.start)
        name = self._tasks.tokenizer_name(tokenizer) if isinstance(tokenizer, str) else ""
        if (source := whole_input(text)) is None:
            kind = type(text).__name__
            raise InputError(f"the text must be a str, bytes, a path or an open file, not {kind}")
        if isinstance(source, ByteSource):
            name = tokenizer = "codes"
        split = partial(self._tasks.lattice, tokenizer=tokenizer, vocabulary=vocabulary)
        return find(task, source, located(source.text, name, vocabulary, split))

    def records(
        self,
        source: WholeInput,
        start: str | Term | None = None,
        *,
        on_error: Callable[[Any], object] | None = None,
        tokenizer: Tokenizer = "auto",
        timeout: float | None = None,
        values: Values = None,
    ) -> Iterator[Match]:
        """Read an input of any size as one phrase after another.

        Args:
            source: A text, bytes, a path or an open file, which may be a pipe.
            start: The nonterminal of one record. Its first answer is taken or, under left
                recursion, its longest. A line break between two records is passed over.
            on_error: Is given the error for each bad record, and reading goes on at the next
                line. Without it, that error is raised.
            tokenizer: As for `parse`.
            timeout: The seconds that one piece of the input, of up to 64 KB, may take.
            values: As for `parse`.

        Returns:
            A Match for each record, as soon as it is whole.

        Raises:
            NoParseError: No record begins at some place.
            PrologError: The grammar raised an exception.
            InputError: The input cannot be read, or a record is over the limit of length.
        """
        from pygram.text.pieces import pieces_of
        from pygram.tokenizers.spans import located_by_line, settled_lines
        from pygram.workbench.records import records
        from pygram.workbench.windows import Buffer

        task, pieces = self._task((), start, timeout=timeout, values=values), pieces_of(source)
        tokenizer = "codes" if pieces.are_bytes else tokenizer
        vocabulary = self._tasks.vocabulary(task.start)
        name = self._tasks.tokenizer_name(tokenizer) if isinstance(tokenizer, str) else ""
        if name:
            tokenize("", name, vocabulary)  # It says at once if the name is wrong.
        split = partial(self._tasks.lattice, tokenizer=tokenizer, vocabulary=vocabulary)
        locate = partial(located_by_line, name=name, vocabulary=vocabulary, split=split)
        buffer = Buffer(pieces, locate, partial(settled_lines, name=name, vocabulary=vocabulary))
        return records(task, vocabulary, buffer, pieces.are_bytes, on_error)

    def complete(
        self,
        text: str,
        start: str | Term | None = None,
        *,
        tokenizer: str = "auto",
        timeout: float | None = None,
    ) -> Completion:
        """List the words that can come next.

        Args:
            text: The beginning of a sentence. Unless it ends in a space, its last word is taken
                to be unfinished, and the offers are the words that finish it.
            start, timeout: As for `parse`.
            tokenizer: A tokenizer's name, as for `parse`.

        Returns:
            A `Completion`.

        Raises:
            InputError: The text, the start or an option cannot be used.
            ParseTimeoutError: The time limit passed.

        Example:
            >>> import pygram
            >>> pygram.load("english").complete("every man lov").words
            ['loves']
        """
        from pygram.workbench.complete import complete

        task = self._task((), start, timeout=timeout)
        vocabulary = self._tasks.vocabulary(task.start)
        return complete(task, _as_text(text), self._tasks.tokenizer_name(tokenizer), vocabulary)

    def chart(
        self, length: int, start: str | Term | None = None, *, filtered: bool = True
    ) -> Chart:
        """Make an empty chart, which takes its words in any order.

        Args:
            length: The number of words.
            start: As for `parse`.
            filtered: Whether a rule is tried at a position only once some rule wants it there.

        Returns:
            A `Chart`.

        Raises:
            InputError: The length or the start cannot be used.
            UnsupportedError: The grammar is an ATN, or has a part that must run top-down.
        """
        from pygram.api.chart import Chart

        task = self._needing_dcg(self._task((), start), "a chart")

        def forest(task: Task, answers: Answers) -> Forest:
            return self._forest(task, Outcome("chart", answers))

        return Chart(
            task,
            length,
            filtered,
            self._tasks.vocabulary(task.start).read,
            self._tasks.read_start,
            forest,
        )

    def stream(self, start: str | Term | None = None, *, tokenizer: str = "auto") -> Stream:
        """Make a generalized LR parser, to be fed text as it arrives.

        Args:
            start: As for `parse`.
            tokenizer: A tokenizer's name, as for `parse`.

        Returns:
            A `Stream`.

        Raises:
            InputError: The start cannot be used.
            UnsupportedError: The `glr` strategy cannot run the grammar.
        """
        from pygram.parsers.glr.stream import Stream
        from pygram.workbench.complete import next_words

        name = self._tasks.tokenizer_name(tokenizer)
        task = self._needing_dcg(self._task((), start), "a stream")
        vocabulary = self._tasks.vocabulary(task.start)
        return Stream(
            task,
            lambda text, is_last: cut(text, is_last, name, vocabulary),
            lambda task, answers: self._forest(task, Outcome("glr", answers)),
            lambda task: sorted(next_words(task, vocabulary)[0]),
        )

    def table(self, start: str | Term | None = None, *, max_states: int = 500) -> str:
        """Describe the grammar's LR table.

        Args:
            start: As for `parse`.
            max_states: How many states to build before stopping.

        Returns:
            The table and its conflicts, as text.

        Raises:
            InputError: The start cannot be used.
            UnsupportedError: The `glr` strategy cannot run the grammar.
        """
        from pygram.parsers.glr import automaton_for
        from pygram.parsers.glr.table import describe

        task = self._needing_dcg(self._task((), start), "an LR table")
        return describe(automaton_for(task), max_states)

    def check(self) -> Report:
        """Look for mistakes in the grammar, and say which strategies can run it.

        Returns:
            A `Report`, which is true if nothing is wrong.

        Raises:
            GrammarError: The file has no rule.

        Example:
            >>> import pygram
            >>> bool(pygram.loads("s --> [a].  unused --> [b].").check())
            False
        """
        from pygram.workbench.check import check

        with without_collector():
            plan = self._task((), None).plan
            report = check(plan, strategies.verdicts(plan))
        return replace(report, tokenizer=self._tasks.describe_tokenizer())

    def acquire(
        self,
        sentences: Iterable[str],
        *,
        existing: str | None = None,
        min_count: int = 1,
        on_error: Callable[[str, PygramError], None] | None = None,
    ) -> tuple[str, int]:
        """Propose rules that join the comma-separated segments of sentences which do not parse.

        Args:
            sentences: The texts to learn from.
            existing: The text of a rules file to add to. None of it is changed.
            min_count: How many sentences must need a rule for it to be proposed.
            on_error: Is given each sentence that cannot be read, with its error. Without it, that
                error is raised.

        Returns:
            The text of the rules file, and how many of its rules are new.

        Raises:
            InputError: A sentence cannot be read.
            PrologError: A goal raised an exception.
            UnsupportedError: The `phased` strategy cannot run the grammar.
        """
        from pygram.workbench.acquire import Acquisition

        acquisition = Acquisition()
        for text in sentences:
            try:
                task = self._needing_dcg(self._task(text, None), "acquiring rules")
                if not strategies.parse(task, "phased").answers.count:
                    acquisition.study(task, text)
            except (SentenceError, PrologError) as error:
                if on_error is None:
                    raise
                on_error(text, error)
        return acquisition.text(self._task((), None), existing, min_count)

    def trace(
        self,
        sentence: Sentence,
        start: str | Term | None = None,
        strategy: str = "auto",
        *,
        tokenizer: Tokenizer = "auto",
        timeout: float | None = None,
    ) -> list[str]:
        """List the steps that a strategy takes on a sentence.

        Args:
            sentence, start, tokenizer, timeout: As for `parse`.
            strategy: `"topdown"`, `"bup"`, `"chart"` or `"glr"`; or `"auto"`, for the one of those
                that parses this sentence.

        Returns:
            A line for each step, up to 2,000, with the position and the next word.

        Raises:
            InputError: The strategy has no trace.
            PygramError: Any error that `parse` raises.
        """
        return strategies.trace(self._task(sentence, start, tokenizer, timeout), strategy)

    def generate(
        self,
        start: str | Term | None = None,
        *,
        seed: int | None = None,
        max_words: int | None = None,
        timeout: float | None = 30,
        values: Values = None,
    ) -> Iterator[str]:
        """Make sentences that the grammar accepts.

        Args:
            start: As for `parse`. Where its arguments are given, the sentences are those that have
                that term.
            seed: A number for choosing sentences at random. With None, the shortest come first.
            max_words: The length of the longest sentence. It counts characters in a grammar over
                characters, and morphemes in a Korean one. With None the search stops at about 20
                words, but the text that a given term spells may have any length.
            timeout: The seconds that the search for the next sentence may take.
            values: As for `parse`.

        Returns:
            Distinct texts, each of which has been parsed. If they end and some may have been
            missed, a `UserWarning` says why.

        Raises:
            InputError: The start cannot be used.
            UnsupportedError: The grammar is over Korean segments.
            ParseTimeoutError: The time limit passed.

        Example:
            >>> import pygram
            >>> list(pygram.loads("s --> [owls], ([hoot] | [fly]).").generate())
            ['owls hoot', 'owls fly']
        """
        from pygram.workbench.generate import sentences, why_incomplete

        task = self._task((), start, timeout=timeout, values=values)

        def parses(text: str) -> bool:
            with suppress(SentenceError, PrologError):
                return bool(self._parse_with(text, task.start, first=True, timeout=timeout))
            return False

        yield from sentences(task, self._tasks.vocabulary(task.start), max_words, seed, parses)
        if reason := why_incomplete(task.renewed()):
            warnings.warn(reason, UserWarning, stacklevel=2)

    def test(
        self,
        suite: str | os.PathLike[str] | None = None,
        *,
        encoding: str | None = None,
        **options: Any,
    ) -> SuiteResult:
        """Run a suite: a file of sentences, each with what is expected of it.

        Args:
            suite: The suite's path. By default it is the `.suite` file beside the grammar.
            encoding: The suite's encoding. By default it is detected.
            options: Any arguments of `parse`, by name.

        Returns:
            A `SuiteResult`, which is true if every sentence did as expected.

        Raises:
            InputError: The suite cannot be read.

        Example:
            >>> import pygram
            >>> pygram.load("english").test().failures
            []
        """
        source = read_source(self._own_suite() if suite is None else suite, encoding)
        return self._suite_run(source, **options).result()

    def _suite_run(self, source: Source, **options: Any) -> SuiteRun:
        from pygram.workbench.suite import SuiteRun

        # A chart records the rules that were used.
        parse = partial(self._parse_with, prefers_chart=True, **options)
        return SuiteRun(self._analysis, source, parse)

    def _parse_with(
        self,
        sentence: Sentence,
        start: str | Term | None = None,
        strategy: str = "auto",
        incremental: bool = False,
        *,
        first: bool = False,
        prefers_chart: bool = False,
        **options: Any,
    ) -> Forest:
        """`parse`, with two options for our own callers.

        With `first`, only the first parse is sure to be in the forest. With `prefers_chart`,
        `auto` goes straight to the chart.
        """
        task = self._task(sentence, start, **options)
        task.wants_first = first
        if prefers_chart and strategy == "auto" and not incremental:
            with suppress(PrologError):  # Another reading may neither raise nor fail.
                if forest := self._forest(task, auto.parse(task, prefers_chart=True)):
                    return forest
        return self._parse(task, strategy, incremental)

    def write(self, term: Term) -> str:
        """Write a term with this grammar's operators.

        Args:
            term: Any term, such as a parse's.

        Returns:
            What `writeq/1` prints, except that a feature structure has its features by name.
        """
        return write_term(term, self._model.operators)

    def _own_suite(self) -> Path:
        path = Path(self.name)
        path = path if path.is_file() else bundled_grammars().get(path.stem, path)
        return path.with_suffix(".suite")

    def _task(self, sentence: Sentence, start: str | Term | None, *args: Any, **more: Any) -> Task:
        return self._tasks.task(sentence, self.start if start is None else start, *args, **more)

    def _needing_dcg(self, task: Task, wanted: str) -> Task:
        if self._model.network:
            raise UnsupportedError(f"{wanted} needs a DCG, and {self.name} is a transition network")
        return task

    def _forest(self, task: Task, outcome: Outcome) -> Forest:
        services = TaskServices(task, self._tasks.vocabulary)
        strategy, answers, reason = outcome
        if task.lattice.has_twin_paths and not task.wants_first:
            answers = distinct(answers)
        forest = Forest(answers, task.pattern, task.lattice, strategy, self._model, services)
        forest._why_chosen = reason
        return forest

    def _repr_svg_(self) -> str:
        from pygram.drawing import networks, rules

        if self._model.network:
            return networks.draw_svg(self._model.network)
        return rules.draw_rules(self._analysis.outline.productions)

    def __reduce__(self) -> tuple[Any, ...]:
        return Recipe.grammar, (self._recipe,)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"
