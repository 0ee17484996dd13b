"""pygram serve"""

from __future__ import annotations

import click

from pygram.cli import common, shared_options
from pygram.errors import InputError


@click.command("serve", short_help="Try sentences on a local web page.")
@shared_options.grammar_argument
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8642,
    show_default=True,
    help="The port to listen on; 0 for any free one.",
)
@shared_options.encoding_option
def command(grammar_name: str, port: int, encoding: str | None) -> None:
    """Try sentences on a local page, which follows the grammar as you edit it."""
    try:
        from pygram.page import make_server
    except ModuleNotFoundError as error:
        hint = "pip install flask pygments"
        raise InputError(f"the page needs {error.name}", hint=hint) from None
    server = make_server(grammar_name, port, encoding)
    common.note(f"serving {grammar_name} at http://127.0.0.1:{server.port}/ ; Ctrl-C stops it")
    server.serve_forever()
