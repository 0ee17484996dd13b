"""pygram acquire"""

from __future__ import annotations

import os

import click

from pygram.cli import common
from pygram.errors import PygramError, counted


@click.command("acquire", short_help="Propose rules for long sentences from a corpus.")
@common.grammar_argument
@click.argument("corpus", type=common.FILE)
@click.option(
    "-o",
    "--output",
    type=common.FILE,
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
@common.encoding_option
def command(
    grammar_name: str, corpus: str, output: str, min_count: int, encoding: str | None
) -> None:
    """Propose rules that join the comma-separated parts of the sentences in CORPUS."""
    from pygram.text.files import read_source

    common.check_writable(output, grammar_name, corpus)
    existing = read_source(output).text if os.path.isfile(output) else None
    grammar = common.load_grammar(grammar_name, encoding, [output] if existing else [])
    lines = list(common.sentences(None, corpus, encoding, tagged=grammar.takes_tags))
    if "#" not in grammar._tasks.vocabulary(None).words:
        lines = [(where, text) for where, text in lines if not text.lstrip().startswith("#")]
    places, texts = {text: where for where, text in lines}, [text for _, text in lines]

    def report(text: str, error: PygramError) -> None:
        common.note(f"error: {places[text]}{error}")

    rules, added = grammar.acquire(texts, existing=existing, min_count=min_count, on_error=report)
    common.write_output(rules, output, grammar_name, corpus)
    common.note(f"{counted(added, 'new rule')} from {counted(len(texts), 'sentence')}")
