"""pygram find"""

from __future__ import annotations

from typing import Any

import click

from pygram.cli import common, reading, shared_options


@click.command("find")
@shared_options.grammar_argument
@click.argument("text", required=False)
@click.option(
    "--input",
    "input_file",
    type=shared_options.FILE,
    metavar="FILE|-",
    help="Search this whole file.",
)
@shared_options.start_option
@shared_options.tokenizer_option
@shared_options.format_option("text", "json")
@shared_options.timeout_option
@shared_options.encoding_option
def command(
    grammar_name: str,
    text: str | None,
    input_file: str | None,
    form: str,
    encoding: str | None,
    **options: Any,
) -> int:
    """Print each match of GRAMMAR in running text, with its offsets."""
    from pygram.errors import printable
    from pygram.terms.values import to_json

    grammar = common.load_grammar(grammar_name, encoding)
    status = common.NO_PARSE
    for match in grammar.find(reading.read_whole(text, input_file, encoding).text, **options):
        status, term = common.DONE, grammar.write(match.term)
        if form == "json":
            place = {"start": match.start, "end": match.end, "text": match.text}
            print(to_json({**place, "term": term, "values": match.values}))
        else:
            print(match.start, match.end, printable(" ".join(match.text.split())), term, sep="\t")
    if status:
        common.note("no match")
    return status
