"""pygram bup"""

from __future__ import annotations

import click

from pygram.cli import common, shared_options


@click.command("bup")
@shared_options.grammar_argument
@shared_options.output_option
@click.option("--memo", is_flag=True, help="Keep tables of solved and failed goals.")
@click.option("--no-check", is_flag=True, help="Write the program without trying it first.")
@shared_options.encoding_option
def command(
    grammar_name: str, output: str | None, memo: bool, no_check: bool, encoding: str | None
) -> None:
    """Translate a grammar to a bottom-up (BUP) Prolog program."""
    from pygram.analysis.grammar import Analysis
    from pygram.analysis.slips import load_warnings
    from pygram.api.bup_check import check_translation
    from pygram.engine.server import send_output_to_stderr
    from pygram.formats.sources import read_model
    from pygram.translate.file import translate

    send_output_to_stderr()
    analysis = Analysis(read_model(grammar_name, encoding))
    loaded = analysis.model.text and analysis.model.text.loaded
    common.show_warnings([*load_warnings(analysis), *(loaded.warnings if loaded else ())])
    text = translate(analysis, memo=memo)
    for note in () if no_check else check_translation(analysis, text):
        common.note(f"note: {note}")
    common.write_output(text, output, grammar_name)
