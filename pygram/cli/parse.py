"""pygram parse"""

from __future__ import annotations

import time
from typing import Any

import click

from pygram.cli import common
from pygram.cli.common import note
from pygram.errors import ParseTimeoutError, PrologError, PrologMissingError, SentenceError


@click.command("parse")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("sentence", required=False)
@common.input_option
@click.option("--start", metavar="TERM", help="As in 'sentence(T)'.  [default: the grammar's]")
@click.option(
    "--strategy",
    type=click.Choice(["auto", "topdown", "bup", "chart", "glr", "phased", "two-phase"]),
    default="auto",
)
@click.option(
    "--tokenizer",
    metavar="NAME",
    default="auto",
    help="auto, whitespace, english, chars, tagged, korean, kiwi or segments.",
)
@click.option("--count", is_flag=True, help="Print only the number of parses.")
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    default=10,
    help="Parses shown for a sentence; 0 for all.  [default: 10]",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["tree", "bracket", "term", "json", "svg", "dot"]),
    default="tree",
)
@click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    metavar="SECONDS",
    help="For each sentence.",
)
@common.words_option
@common.encoding_option
@click.option("--stats", is_flag=True, help="Report the work done and the time taken.")
@click.option("--best", type=click.IntRange(min=1), metavar="K", help="Show the K best parses.")
@click.option("--rules", metavar="FILE", multiple=True, help="More rules, as from `acquire`.")
@click.option("--incremental", is_flag=True, help="Add worse readings only while parsing fails.")
@click.option("--partial", is_flag=True, help="With no parse, show the fewest covering phrases.")
@click.option("--trace", is_flag=True, help="Show each step on standard error.")
def command(
    grammar_name: str,
    sentence: str | None,
    input_file: str | None,
    count: bool,
    limit: int,
    form: str,
    words_file: str | None,
    encoding: str | None,
    stats: bool,
    trace: bool,
    partial: bool,
    best: int | None,
    rules: tuple[str, ...],
    **options: Any,
) -> int:
    """Parse sentences with GRAMMAR, a file or the name of a bundled grammar."""
    from pygram.cli.printers import Printer
    from pygram.forest.results import write_count

    grammar = common.load_grammar(grammar_name, encoding, rules)
    if words_file:
        from pygram.korean import Analyzer

        options["tokenizer"] = Analyzer(words_file, encoding=encoding).for_parsing
    lines = common.sentences(sentence, input_file, encoding, tagged=grammar.takes_tags)
    printer = Printer("count" if count else form, limit, grammar, sentence is None, partial, best)
    status = common.DONE
    for where, text in lines:
        try:
            if trace:
                settings = {name: options[name] for name in ("start", "tokenizer", "timeout")}
                note("\n".join(grammar.trace(text, **settings)))
            began = time.perf_counter()
            forest = grammar.parse(text, **options)
            seconds = time.perf_counter() - began
            printer.show(text, forest, where)
        except (SentenceError, PrologError, ParseTimeoutError) as error:
            if sentence is not None or isinstance(error, PrologMissingError):
                raise
            printer.show_error(text, error)
            note(f"error: {where}{error}")
            status = common.ERROR
            continue
        if stats:
            work = [f"{name.replace('_', ' ')} {n}" for name, n in forest.stats().items()]
            counts = ", ".join([*work, f"parses {write_count(forest.count())}"])
            note(f"{where}strategy {forest.strategy}, {counts}, {1000 * seconds:.1f} ms")
        if not forest:
            status = max(status, common.NO_PARSE)
    printer.finish()
    return status
