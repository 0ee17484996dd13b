"""pygram draw"""

from __future__ import annotations

from pathlib import Path

import click

from pygram.cli.common import encoding_option, note, write_output
from pygram.errors import InputError

_FORMS = ("svg", "dot", "png", "pdf")
_OTHER_PICTURES = ("jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "eps", "ps")


@click.command("draw")
@click.argument("grammar")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMS),
    help="png and pdf need Graphviz.  [default: by the file's suffix, else svg]",
)
@encoding_option
def command(grammar: str, output: str | None, form: str | None, encoding: str | None) -> None:
    """Draw the networks of an ATN."""
    from pygram.drawing import graphviz, networks
    from pygram.formats import format_of, read_grammar
    from pygram.formats.sources import source_of

    source = source_of(grammar, encoding)
    network = read_grammar(source, format_of(source.name), encoding).network
    if network is None:
        hint = "`pygram parse --format svg` draws the trees of a DCG"
        raise InputError(f"{grammar} is not a transition network", hint=hint)
    suffix = Path(output or "").suffix.lower()[1:]
    form = form or {"gv": "dot"}.get(suffix, suffix if suffix in _FORMS else "svg")
    if suffix in _OTHER_PICTURES or suffix in ("png", "pdf") and suffix != form:
        hint = f"name it .{form}" if suffix in _FORMS else "use .svg, .png, .pdf or .dot"
        raise InputError(f"{output} would not hold what its name says", hint=hint)
    if network.missing:
        note(f"not defined, and drawn dashed: {', '.join(network.missing)}")
    if form in ("png", "pdf"):
        write_output(graphviz.render(networks.draw_dot(network), form), output, grammar)
    else:
        drawn = networks.draw_dot(network) if form == "dot" else networks.draw_svg(network)
        write_output(drawn + "\n", output, grammar)
