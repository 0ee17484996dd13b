"""pygram bup"""

from __future__ import annotations

import click

from pygram.cli import common


@click.command("bup")
@common.grammar_argument
@common.output_option
@click.option("--memo", is_flag=True, help="Keep tables of solved and failed goals.")
@common.encoding_option
def command(grammar_name: str, output: str | None, memo: bool, encoding: str | None) -> None:
    """Translate a grammar to a bottom-up (BUP) Prolog program."""
    from pygram.analysis.grammar import Analysis
    from pygram.analysis.slips import load_warnings
    from pygram.engine.server import send_output_to_stderr
    from pygram.formats.sources import read_model
    from pygram.translate.file import translate

    send_output_to_stderr()
    analysis = Analysis(read_model(grammar_name, encoding))
    loaded = analysis.model.text and analysis.model.text.loaded
    common.show_warnings([*load_warnings(analysis), *(loaded.warnings if loaded else ())])
    common.write_output(translate(analysis, memo=memo), output, grammar_name)
