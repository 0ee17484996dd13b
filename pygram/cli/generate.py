"""pygram generate"""

from __future__ import annotations

import sys
import warnings
from itertools import islice

import click

from pygram.cli import common, shared_options


@click.command("generate")
@shared_options.grammar_argument
@shared_options.start_option
@click.option(
    "-n",
    "--limit",
    type=click.IntRange(0, sys.maxsize),
    metavar="N",
    default=20,
    help="How many sentences to print; 0 for all.  [default: 20]",
)
@click.option("--random", "at_random", is_flag=True, help="Random sentences, not the shortest.")
@click.option("--seed", type=int, help="The seed for --random, which it implies.  [default: 0]")
@click.option(
    "--max-words",
    type=click.IntRange(min=0),
    metavar="N",
    help="The length of the longest sentence.  [default: 20, or what a given term needs]",
)
@shared_options.timeout_option
@shared_options.encoding_option
def command(
    grammar_name: str,
    start: str | None,
    limit: int,
    at_random: bool,
    seed: int | None,
    max_words: int | None,
    timeout: float | None,
    encoding: str | None,
) -> int:
    """Print sentences of GRAMMAR, shortest first."""
    grammar = common.load_grammar(grammar_name, encoding)
    seed = 0 if at_random and seed is None else seed
    sentences = grammar.generate(start, seed=seed, max_words=max_words, timeout=timeout or 30)
    status = common.NO_PARSE
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for sentence in islice(sentences, limit or None):
            print(sentence, flush=True)
            status = common.DONE
    for warning in caught:
        common.note(f"note: {warning.message}")
    if status:
        length = "within the usual length" if max_words is None else f"of up to {max_words} words"
        common.note(f"found no sentence {length}; see --max-words")
    return status
