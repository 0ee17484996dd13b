"""pygram convert"""

from __future__ import annotations

import click

from pygram.cli.common import encoding_option, write_output
from pygram.errors import InputError


@click.command("convert")
@click.argument("grammar")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@encoding_option
def command(grammar: str, output: str | None, encoding: str | None) -> None:
    """Convert an NLTK grammar (.cfg, .fcfg) or a Woods network (.atn) to Prolog."""
    from pygram.formats import atn, dcg_writer, format_of
    from pygram.formats.sources import read_model

    if output is not None and format_of(output) != "dcg":
        raise InputError(f"{output} would hold Prolog", hint="give it the suffix .pl")
    model = read_model(grammar, encoding)
    if format_of(grammar) == "dcg":
        hint = "convert reads .cfg, .fcfg and .atn files; `pygram bup` translates a DCG"
        raise InputError(f"{grammar} is in Prolog already", hint=hint)
    write_output((atn if model.network else dcg_writer).dumps(model), output, grammar)
