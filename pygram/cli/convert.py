"""pygram convert"""

from __future__ import annotations

import click

from pygram.cli import common, shared_options
from pygram.errors import InputError


@click.command("convert", short_help="Convert an NLTK grammar or a Lisp ATN to Prolog.")
@shared_options.grammar_argument
@shared_options.output_option
@shared_options.encoding_option
def command(grammar_name: str, output: str | None, encoding: str | None) -> None:
    """Convert an NLTK grammar (.cfg, .fcfg) or a Woods network (.atn) to Prolog.

    A DCG that uses library(features) is written out as one that needs no library.
    """
    from pygram.analysis.grammar import Analysis
    from pygram.formats import atn, dcg_writer, format_of
    from pygram.formats.sources import read_model
    from pygram.translate.plain_file import plain_file

    if output is not None and format_of(output) != "dcg":
        raise InputError(f"{output} would hold Prolog", hint="give it the suffix .pl")
    model = read_model(grammar_name, encoding)
    if model.declared_features:
        text = plain_file(Analysis(model))
    elif format_of(grammar_name) == "dcg":
        hint = "convert reads .cfg, .fcfg and .atn files; `pygram bup` translates a DCG"
        raise InputError(f"{grammar_name} is in Prolog already", hint=hint)
    else:
        text = (atn if model.network else dcg_writer).dumps(model)
    common.write_output(text, output, grammar_name)
