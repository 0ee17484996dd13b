"""pygram table"""

from __future__ import annotations

import click

from pygram.cli import common


@click.command("table")
@click.argument("grammar")
@click.option("--start", metavar="TERM", help="[default: the grammar's]")
@click.option(
    "--max-states", type=click.IntRange(min=1), default=500, show_default=True, metavar="N"
)
@common.encoding_option
def command(grammar: str, start: str | None, max_states: int, encoding: str | None) -> None:
    """Print a grammar's LR table and its conflicts."""
    print(common.load_grammar(grammar, encoding).table(start, max_states=max_states))
