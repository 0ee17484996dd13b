"""pygram acquire"""

from __future__ import annotations

import os

import click

from pygram.cli import common, reading, shared_options
from pygram.errors import UNNAMED_INPUT, PygramError, counted


@click.command("acquire", short_help="Propose rules for long sentences from a corpus.")
@shared_options.grammar_argument
@click.argument("corpus", type=shared_options.FILE)
@click.option(
    "-o",
    "--output",
    type=shared_options.FILE,
    metavar="RULES",
    required=True,
    help="The file of rules to make or add to.",
)
@click.option(
    "--min-count",
    type=click.IntRange(min=1),
    default=1,
    show_default=True,
    metavar="N",
    help="Keep only the rules that this many sentences need.",
)
@shared_options.encoding_option
def command(
    grammar_name: str, corpus: str, output: str, min_count: int, encoding: str | None
) -> None:
    """Propose rules that join the comma-separated parts of the sentences in CORPUS."""
    from pygram.text.files import read_source

    common.check_writable(output, grammar_name, corpus)
    existing = read_source(output).text if os.path.isfile(output) else None
    grammar = common.load_grammar(grammar_name, encoding, [output] if existing else [])
    lines = list(reading.sentences(None, corpus, encoding, tagged=grammar.takes_tags))
    if "#" not in grammar._tasks.vocabulary(None).words:
        lines = [(where, text) for where, text in lines if not text.lstrip().startswith("#")]
    places, texts = {text: where for where, text in lines}, [text for _, text in lines]

    def report(text: str, error: PygramError) -> None:
        if error.position and error.position.file == UNNAMED_INPUT:
            error.position = reading.line_as_source(places[text], text).at(error.position.offset)
        common.note(f"error: {common.placed(places[text], error)}")

    rules, added = grammar.acquire(texts, existing=existing, min_count=min_count, on_error=report)
    common.write_output(rules, output, grammar_name, corpus)
    common.note(f"{counted(added, 'new rule')} from {counted(len(texts), 'sentence')}")
