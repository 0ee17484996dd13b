"""pygram parse"""

from __future__ import annotations

import io
import re
import shlex
import sys
import threading
import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from pygram.cli import common, reading, runner, shared_options
from pygram.cli.common import note
from pygram.errors import (
    InputError,
    ParseTimeoutError,
    PrologError,
    PrologMissingError,
    PygramError,
    SentenceError,
    Source,
)

if TYPE_CHECKING:
    from pygram.api import Grammar
    from pygram.cli.printers import Printer

_SECONDS_BEFORE_HINT = 2.0
_SUFFIXES = {
    "tex": "latex",
    "json": "json",
    "jsonl": "json",
    "mrg": "bracket",
    "svg": "svg",
    "pdf": "pdf",
    "png": "png",
    "dot": "dot",
    "gv": "dot",
}
_CLASHES = {
    "first": ("does not look for every parse", "count best explain"),
    "whole": ("takes the input as one", "split_sentences"),
    "records": (
        "takes the first parse of one phrase after another",
        """whole split_sentences strategy limit best explain partial incremental trace stats
        words_file jobs scheduler""",
    ),
}
"""For an option, what it does, and the options that make no sense beside it."""


@click.command("parse", short_help="Parse sentences, or say why they fail.")
@shared_options.grammar_argument
@click.argument("sentence", required=False)
@shared_options.input_option
@click.option("--whole", is_flag=True, help="Parse all of the input as one, not line by line.")
@click.option("--records", is_flag=True, help="Read input of any size as one phrase after another.")
@shared_options.split_option
@shared_options.start_option
@shared_options.strategy_option
@shared_options.tokenizer_option
@click.option(
    "--first", is_flag=True, help="Stop at the first parse, which is Prolog's first answer."
)
@click.option("--count", is_flag=True, help="Print only the number of parses.")
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    default=10,
    help="Parses shown for a sentence; 0 for all.  [default: 10]",
)
@shared_options.format_option(
    *("tree", "bracket", "term", "json", "latex", "qtree", "svg", "pdf", "png", "dot", "forest"),
    about="How to show a parse. latex is for LaTeX's forest package, and qtree for tikz-qtree. dot "
    "is for Graphviz, and forest is one graph of all the parses. With -o, the file's name chooses.",
)
@shared_options.output_option
@click.option("--arguments", is_flag=True, help="Show each node's arguments or features.")
@shared_options.timeout_option
@shared_options.words_option
@shared_options.encoding_option
@click.option("--stats", is_flag=True, help="Report the work done and the time taken.")
@click.option("--best", type=click.IntRange(min=1), metavar="K", help="Show the K best parses.")
@click.option(
    "--rules",
    type=shared_options.FILE,
    metavar="FILE",
    multiple=True,
    help="More rules, as from `acquire`.",
)
@click.option("--incremental", is_flag=True, help="Add worse readings only while parsing fails.")
@click.option("--partial", is_flag=True, help="With no parse, show the fewest covering phrases.")
@click.option("--trace", is_flag=True, help="Show each step on standard error.")
@click.option("--explain", is_flag=True, help="Say where the parses differ, or why there is none.")
@runner.options
def command(output: str | None, form: str, count: bool, **settings: Any) -> int:
    """Parse sentences with GRAMMAR, a file or the name of a bundled grammar."""
    _refuse_clashing_options()
    asked = "count" if count else form if _is_given("form") else None
    form = common.format_for(output, asked, _SUFFIXES, "term" if settings["records"] else form)
    if form in ("pdf", "png"):
        from pygram.drawing import printing

        printing.require(form)
        if output in (None, "-") and sys.stdout.isatty():
            raise InputError(f"a terminal cannot show a {form.upper()}", hint=f"add -o tree.{form}")
    if output in (None, "-"):
        status, picture = _print_parses(form=form, **settings)
        common.write_output(picture, None)
        return status
    assert output is not None
    inputs = [settings[name] for name in ("grammar_name", "input_file", "words_file")]
    common.check_writable(output, *filter(None, inputs), *settings["rules"])
    with redirect_stdout(io.StringIO()) as printed:
        status, picture = _print_parses(form=form, **settings)
    content = picture or printed.getvalue().encode(errors="backslashreplace")
    if content or status == common.DONE:
        common.write_output(content, output)
    else:
        note(f"there is nothing to show, so {output} was not written")
    return status


def _print_parses(
    grammar_name: str,
    sentence: str | None,
    input_file: str | None,
    whole: bool,
    records: bool,
    split_sentences: bool,
    form: str,
    encoding: str | None,
    rules: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    **settings: Any,
) -> tuple[int, str | bytes]:
    """The exit status, and the picture of all the trees if the format makes one."""
    from pygram.cli.printers import Printer, one_picture

    grammar = common.load_grammar(grammar_name, encoding, rules)
    if settings["words_file"]:
        _refuse_words_unless_korean(
            grammar, settings["words_file"], settings["tokenizer"], encoding
        )
    if sentence is None and input_file is None and sys.stdin.isatty():
        prompt = f"pygram shell {shlex.quote(grammar_name)}"
        hint = f"give one in quotes, use --input FILE, or try sentences in `{prompt}`"
        raise InputError("there is no sentence", hint=hint)
    if records:
        from pygram.cli.records import print_records

        options = {name: settings[name] for name in ("start", "tokenizer", "timeout", "arguments")}
        return print_records(grammar, sentence, input_file, encoding, form, **options), ""
    lines: Iterable[runner.Line]
    if whole:
        lines = [("", reading.read_as_typed(sentence, input_file, encoding))]
    elif split_sentences:
        lines = reading.in_sentences(
            reading.sentences(sentence, input_file, encoding, tagged=grammar.takes_tags), True
        )
    else:
        texts = reading.sentences(sentence, input_file, encoding, tagged=grammar.takes_tags)
        lines = ((where, reading.line_as_source(where, text)) for where, text in texts)
    is_alone = whole or sentence is not None and not split_sentences
    shown = {
        name: settings.pop(name) for name in ("limit", "partial", "best", "explain", "arguments")
    }
    printer = Printer(form, grammar, not is_alone, settings["first"], **shown)
    job = _Job(grammar, printer, is_alone, encoding, **settings)
    status, trees = runner.run(job.parse_all, lines, jobs, scheduler, job.failed)
    return status, one_picture(trees, form) if trees else ""


def _is_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT


def _refuse_clashing_options() -> None:
    flags = {option.name: option.opts[0] for option in command.params}
    for name, (reason, others) in _CLASHES.items():
        for other in filter(_is_given, others.split() if _is_given(name) else ()):
            raise InputError(f"{flags[other]} cannot go with {flags[name]}, which {reason}")


def _refuse_words_unless_korean(
    grammar: Grammar, words_file: str, tokenizer: str, encoding: str | None
) -> None:
    from pygram.text.files import read_source
    from pygram.text.guesses import collected_guesses

    tasks = grammar._tasks
    if grammar.takes_tags or tasks.tokenizer_name(tokenizer) in ("korean", "segments"):
        return
    with collected_guesses():  # They are reported when the words are read.
        texts = [read_source(words_file, encoding).text, *tasks.vocabulary(tasks.start).words]
    if not any(re.search("[가-힣]", text) for text in texts):
        cause = f"--words adds words to the Korean tokenizer, and {grammar.name} is not Korean"
        hint = "add rules with --rules FILE, or read a lexicon in the grammar with csv_read_file/3"
        raise InputError(cause, hint=hint)


def _text_of(sentence: str | Source) -> str:
    return sentence if isinstance(sentence, str) else sentence.text


class _Job:
    """Parses lines and prints the results. It holds all that a worker process needs for that."""

    def __init__(
        self,
        grammar: Grammar,
        printer: Printer,
        is_alone: bool,
        encoding: str | None,
        words_file: str | None,
        stats: bool,
        trace: bool,
        first: bool,
        **options: Any,
    ) -> None:
        self._grammar, self._printer, self._is_alone = grammar, printer, is_alone
        self._words_file, self._encoding = words_file, encoding
        self._stats, self._trace, self._options = stats, trace, options
        self._first = first
        self._may_suggest_first = not first and sys.stderr.isatty()

    def parse_all(self, lines: Iterable[runner.Line]) -> Generator[runner.Done, None, None]:
        options = dict(self._options)
        if self._words_file:
            options["tokenizer"] = common.analyzer(self._words_file, self._encoding).for_parsing
        for where, text in lines:
            try:
                yield self._parse(where, text, options)
            except (SentenceError, PrologError, ParseTimeoutError) as error:
                if self._is_alone or isinstance(error, PrologMissingError):
                    raise
                yield self.failed((where, text), error)

    def failed(self, line: runner.Line, error: PygramError) -> runner.Done:
        self._printer.show_error(_text_of(line[1]), error)
        return runner.report(line, error)

    @contextmanager
    def _suggesting_first(self) -> Iterator[None]:
        if not self._may_suggest_first:
            yield
            return
        timer = threading.Timer(_SECONDS_BEFORE_HINT, self._suggest_first)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def _suggest_first(self) -> None:
        self._may_suggest_first = False
        note("still counting the parses; --first stops at the first one")

    def _parse(self, where: str, text: str | Source, options: dict[str, Any]) -> runner.Done:
        from pygram.forest.results import write_count

        if self._trace:
            settings = {name: value for name, value in options.items() if name != "incremental"}
            note("\n".join(self._grammar.trace(text, **settings)))
        began = time.perf_counter()
        with self._suggesting_first():
            forest = self._grammar._parse_with(text, first=self._first, **options)
        seconds = time.perf_counter() - began
        trees = self._printer.show(_text_of(text), forest, where)
        if self._stats:
            work = [f"{name.replace('_', ' ')} {n}" for name, n in forest.stats().items()]
            found = (
                "the first parse"
                if self._first and forest
                else f"parses {write_count(forest.count())}"
            )
            counts = ", ".join([*work, found])
            note(f"{where}strategy {forest.strategy}, {counts}, {1000 * seconds:.1f} ms")
            if forest._why_chosen:
                note(f"{where}{forest.strategy} ran because {forest._why_chosen}")
        return common.DONE if forest else common.NO_PARSE, trees
