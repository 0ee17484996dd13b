"""pygram bup"""

from __future__ import annotations

import click

from pygram.cli.common import encoding_option, show_warnings, write_output


@click.command("bup")
@click.argument("grammar")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@click.option("--memo", is_flag=True, help="Keep tables of solved and failed goals.")
@encoding_option
def command(grammar: str, output: str | None, memo: bool, encoding: str | None) -> None:
    """Translate a grammar to a bottom-up (BUP) Prolog program."""
    from pygram.analysis.grammar import Analysis
    from pygram.engine.server import send_output_to_stderr
    from pygram.formats.sources import read_model
    from pygram.translate.file import translate

    send_output_to_stderr()
    analysis = Analysis(read_model(grammar, encoding))
    loaded = analysis.model.text and analysis.model.text.loaded
    show_warnings([*analysis.undefined().values(), *(loaded.warnings if loaded else ())])
    write_output(translate(analysis, memo=memo), output, grammar)
