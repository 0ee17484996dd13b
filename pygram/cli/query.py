"""pygram query"""

from __future__ import annotations

import sys
from itertools import islice

import click

from pygram.cli import common, reading, shared_options


@click.command("query")
@shared_options.grammar_argument
@click.argument("goal")
@shared_options.format_option("text", "json")
@click.option(
    "--limit",
    type=click.IntRange(0, sys.maxsize - 1),
    metavar="N",
    default=100,
    help="Solutions shown; 0 for all.  [default: 100]",
)
@shared_options.timeout_option
@shared_options.encoding_option
def command(
    grammar_name: str, goal: str, form: str, limit: int, timeout: float | None, encoding: str | None
) -> int:
    """Print the solutions of GOAL, which may call anything in GRAMMAR."""
    from pygram.cli.printers import solution_text
    from pygram.terms.values import to_json, to_python
    from pygram.timing import Deadline
    from pygram.workbench.query import solutions

    grammar = common.load_grammar(grammar_name, encoding)
    found = solutions(grammar._compiled, reading.argument_text(goal), None, Deadline(timeout))
    shown = 0
    for shown, bindings in enumerate(islice(found, limit or None), 1):  # noqa: B007
        if form == "json":
            print(to_json({name: to_python(term) for name, term in bindings.items()}), flush=True)
        else:
            print(solution_text(bindings, grammar), flush=True)
    if not shown:
        common.note("no solution")
    elif shown == limit:
        common.note(f"stopped at solution {limit}; --limit 0 shows all")
    return common.DONE if shown else common.NO_PARSE
