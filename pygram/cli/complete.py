"""pygram complete"""

from __future__ import annotations

from typing import Any

import click

from pygram.cli import common, reading, shared_options


@click.command("complete", short_help="Print the words that can come next.")
@shared_options.grammar_argument
@click.argument("text", default="")
@shared_options.start_option
@shared_options.tokenizer_option
@shared_options.format_option("text", "json")
@shared_options.timeout_option
@shared_options.encoding_option
def command(grammar_name: str, text: str, form: str, encoding: str | None, **options: Any) -> int:
    """Print the words that finish the last one of TEXT or, after a space, can come next."""
    from pygram.errors import printable
    from pygram.terms.values import to_json

    grammar = common.load_grammar(grammar_name, encoding)
    found = grammar.complete(reading.argument_text(text), **options)
    if form == "json":
        print(to_json(vars(found)))
    else:
        for word in found.words:
            print(printable(word))
        if found.open:
            common.note(f"any of these can come next: {', '.join(found.open)}")
        if found.is_sentence:
            common.note("the text is a sentence as it is")
    if found.words or found.open or found.is_sentence:
        return common.DONE
    common.note("no sentence begins so")
    return common.NO_PARSE
