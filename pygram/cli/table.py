"""pygram table"""

from __future__ import annotations

import click

from pygram.cli import common, shared_options


@click.command("table")
@shared_options.grammar_argument
@shared_options.start_option
@click.option(
    "--max-states",
    type=click.IntRange(min=1),
    default=500,
    show_default=True,
    metavar="N",
    help="Stop after this many states.",
)
@shared_options.encoding_option
def command(grammar_name: str, start: str | None, max_states: int, encoding: str | None) -> None:
    """Print a grammar's LR table and its conflicts."""
    print(common.load_grammar(grammar_name, encoding).table(start, max_states=max_states))
