"""pygram table"""

from __future__ import annotations

import click

from pygram.cli import common


@click.command("table")
@common.grammar_argument
@common.start_option
@click.option(
    "--max-states",
    type=click.IntRange(min=1),
    default=500,
    show_default=True,
    metavar="N",
    help="Stop after this many states.",
)
@common.encoding_option
def command(grammar_name: str, start: str | None, max_states: int, encoding: str | None) -> None:
    """Print a grammar's LR table and its conflicts."""
    print(common.load_grammar(grammar_name, encoding).table(start, max_states=max_states))
