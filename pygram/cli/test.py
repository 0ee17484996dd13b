"""pygram test"""

from __future__ import annotations

from typing import Any

import click

from pygram.cli import common


@click.command("test", short_help="Run a grammar's suite of sentences.")
@common.grammar_argument
@click.argument("suite", type=common.FILE, required=False)
@common.start_option
@common.strategy_option
@common.tokenizer_option
@common.timeout_option
@common.encoding_option
def command(grammar_name: str, suite: str | None, encoding: str | None, **options: Any) -> int:
    """Run the sentences of SUITE; by default, the .suite file beside the grammar."""
    result = common.load_grammar(grammar_name, encoding).test(suite, encoding=encoding, **options)
    print(result)
    return common.DONE if result else common.NO_PARSE
