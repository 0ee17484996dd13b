"""pygram acquire"""

from __future__ import annotations

import os

import click

from pygram.cli import common
from pygram.errors import PygramError, counted


@click.command("acquire")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("corpus")
@click.option("-o", "--output", metavar="RULES", required=True, help="Made, or else added to.")
@click.option("--min-count", type=click.IntRange(min=1), default=1, show_default=True, metavar="N")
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
    places, texts = {text: where for where, text in lines}, [text for _, text in lines]

    def report(text: str, error: PygramError) -> None:
        common.note(f"error: {places[text]}{error}")

    rules, added = grammar.acquire(texts, existing=existing, min_count=min_count, on_error=report)
    common.write_output(rules, output, grammar_name, corpus)
    common.note(f"{counted(added, 'new rule')} from {counted(len(texts), 'sentence')}")
