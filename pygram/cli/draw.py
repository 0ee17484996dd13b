"""pygram draw"""

from __future__ import annotations

import click

from pygram.cli.common import encoding_option, write_output
from pygram.errors import InputError


@click.command("draw")
@click.argument("grammar")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["svg", "dot"]),
    help="[default: dot for a .dot or .gv file, else svg]",
)
@encoding_option
def command(grammar: str, output: str | None, form: str | None, encoding: str | None) -> None:
    """Draw the networks of an ATN."""
    from pygram.drawing.networks import draw_dot, draw_svg
    from pygram.formats.sources import read_model

    network = read_model(grammar, encoding).network
    if network is None:
        hint = "`pygram parse --format svg` draws the trees of a DCG"
        raise InputError(f"{grammar} is not a transition network", hint=hint)
    is_dot = form == "dot" or form is None and (output or "").lower().endswith((".dot", ".gv"))
    write_output((draw_dot if is_dot else draw_svg)(network) + "\n", output, grammar)
