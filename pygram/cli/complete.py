"""pygram complete"""

from __future__ import annotations

from typing import Any

import click

from pygram.cli import common


@click.command("complete", short_help="Print the words that can come next.")
@common.grammar_argument
@click.argument("text", default="")
@common.start_option
@common.tokenizer_option
@common.format_option("text", "json")
@common.timeout_option
@common.encoding_option
def command(grammar_name: str, text: str, form: str, encoding: str | None, **options: Any) -> int:
    """Print the words that finish the last one of TEXT or, after a space, can come next."""
    from pygram.errors import printable
    from pygram.terms.values import to_json

    grammar = common.load_grammar(grammar_name, encoding)
    found = grammar.complete(common.argument_text(text), **options)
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
