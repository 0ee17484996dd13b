"""pygram test"""

from __future__ import annotations

from typing import Any

import click

from pygram.cli import common, shared_options
from pygram.errors import InputError

_SECONDS_IN_A_CLASS = 10.0


@click.command(
    "test",
    short_help="Run a suite of sentences on a grammar, or on a class's.",
)
@shared_options.grammar_argument
@click.argument("others", metavar="[SUITE | GRAMMAR...]", type=shared_options.FILE, nargs=-1)
@click.option(
    "--suite",
    type=shared_options.FILE,
    metavar="FILE",
    help="Run this suite on every GRAMMAR, and give a row for each. This is no sandbox: "
    "a grammar is a program, and can do all that you can.",
)
@shared_options.format_option("text", "csv", "json", about="With --suite: a table, CSV or JSON.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="With --suite, run this many grammars at once.",
)
@shared_options.start_option
@shared_options.strategy_option
@shared_options.tokenizer_option
@click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    metavar="SECONDS",
    help="Give up on loading a grammar, or on a sentence, after this long.  "
    f"[default: {_SECONDS_IN_A_CLASS:g} with --suite]",
)
@shared_options.encoding_option
def command(
    grammar_name: str,
    others: tuple[str, ...],
    suite: str | None,
    form: str,
    jobs: int,
    timeout: float | None,
    encoding: str | None,
    **options: Any,
) -> int:
    """Run the sentences of SUITE; by default, the .suite file beside the grammar.

    \b
    For many grammars: pygram test --suite FILE GRAMMAR...
    """
    from pygram.timing import loading_within

    if suite is not None:
        seconds = timeout or _SECONDS_IN_A_CLASS
        return _mark([grammar_name, *others], suite, form, jobs, seconds, encoding, options)
    if len(others) > 1 or form != "text" or jobs > 1:
        cause = "several grammars, --format and --jobs need --suite"
        raise InputError(cause, hint="write pygram test --suite FILE GRAMMAR...")
    with loading_within(timeout):
        grammar = common.load_grammar(grammar_name, encoding)
    result = grammar.test(*others, encoding=encoding, timeout=timeout, **options)
    print(result)
    return common.DONE if result else common.NO_PARSE


def _mark(
    grammars: list[str],
    suite: str,
    form: str,
    jobs: int,
    timeout: float,
    encoding: str | None,
    options: dict[str, Any],
) -> int:
    from contextlib import closing

    from pygram.api.marking import Marking
    from pygram.cli.marks import WRITERS
    from pygram.text.files import read_source
    from pygram.workbench.suite_file import note_on_guess

    source = read_source(suite, encoding)
    with closing(Marking(source, timeout, encoding, options).rows(grammars, jobs)) as rows:
        written = WRITERS[form](rows, grammars)
    if note := note_on_guess(source):
        common.note(note)
    return common.DONE if all(row.status == "passed" for row in written) else common.NO_PARSE
