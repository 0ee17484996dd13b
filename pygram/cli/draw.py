"""pygram draw"""

from __future__ import annotations

import click

from pygram.cli import common, shared_options
from pygram.errors import InputError

_FORMS = ("svg", "dot", "png", "pdf")


@click.command("draw")
@shared_options.grammar_argument
@shared_options.output_option
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMS),
    help="For png and pdf, install Graphviz.  [default: by the file's suffix, else svg]",
)
@shared_options.encoding_option
def command(grammar_name: str, output: str | None, form: str | None, encoding: str | None) -> None:
    """Draw the networks of an ATN."""
    from pygram.drawing import graphviz, networks
    from pygram.formats import format_of, read_grammar
    from pygram.formats.sources import source_of

    source = source_of(grammar_name, encoding)
    network = read_grammar(source, format_of(source.name), encoding).network
    if network is None:
        hint = "`pygram parse --format svg` draws the trees of a DCG"
        raise InputError(f"{grammar_name} is not a transition network", hint=hint)
    form = common.format_for(output, form, {each: each for each in _FORMS} | {"gv": "dot"}, "svg")
    if network.missing:
        common.note(f"not defined, and drawn dashed: {', '.join(network.missing)}")
    if form in ("png", "pdf"):
        common.write_output(graphviz.render(networks.draw_dot(network), form), output, grammar_name)
    else:
        drawn = networks.draw_dot(network) if form == "dot" else networks.draw_svg(network)
        common.write_output(drawn + "\n", output, grammar_name)
