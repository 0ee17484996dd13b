"""pygram shell"""

from __future__ import annotations

import sys
from typing import Any

import click

from pygram.cli import reading, shared_options


@click.command("shell")
@shared_options.grammar_argument
@shared_options.start_option
@shared_options.strategy_option
@shared_options.tokenizer_option
@shared_options.timeout_option
@shared_options.encoding_option
def command(grammar_name: str, encoding: str | None, **options: Any) -> None:
    """Try sentences at a prompt, where Tab offers the next words."""
    from pygram.api.watched import Watched
    from pygram.cli.conversation import Conversation
    from pygram.engine.server import send_output_to_stderr

    send_output_to_stderr()
    conversation = Conversation(Watched(grammar_name, encoding), **options)
    if sys.stdin.isatty():
        from pygram.cli.prompt import typed_lines

        conversation.greet()
        conversation.answer_all(typed_lines(conversation))
    else:
        conversation.answer_all(reading.read_whole(None, "-", encoding).text.split("\n"))
