"""The arguments and options that several commands have."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import click

from pygram import strategies

if TYPE_CHECKING:
    pass

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(readable=False)
"""The type of a file option. A shell completes it, and click leaves any error to our readers."""


def _grammar_names(context: click.Context, parameter: click.Parameter, typed: str) -> list[Any]:
    from glob import escape, glob

    from click.shell_completion import CompletionItem

    from pygram.resources import bundled_grammars

    names = [name for name in bundled_grammars() if name.startswith(typed)]
    # A shell takes a list of words or completes files, but not both.
    return names + sorted(glob(f"{escape(typed)}*")) if names else [CompletionItem(typed, "file")]


class _StrategyChoice(click.Choice[str]):
    """Reads the registry each time, so that it knows a strategy that was added later."""

    def __init__(self) -> None:
        self.case_sensitive = True

    @property
    def choices(self) -> Sequence[str]:  # type: ignore[override]
        return tuple(strategies.REGISTRY)


def format_option(
    *forms: str, about: str = "Plain text, or JSON for a program."
) -> Callable[[Command], Command]:
    """The first of `forms` is the default."""
    kind = click.Choice(forms)
    return click.option(
        "--format", "form", type=kind, default=forms[0], show_default=True, help=about
    )


grammar_argument = click.argument("grammar_name", metavar="GRAMMAR", shell_complete=_grammar_names)
start_option = click.option(
    "--start",
    metavar="TERM",
    help="The nonterminal to start from, as in 'sentence(T)'.  [default: the grammar's]",
)
strategy_option = click.option(
    "--strategy",
    type=_StrategyChoice(),
    default="auto",
    help="How to parse. The default, auto, chooses one that can run the grammar.",
)
tokenizer_option = click.option(
    "--tokenizer",
    metavar="NAME",
    default="auto",
    help="How to cut text into words: auto, whitespace, english, chars, codes, code, tagged, "
    "korean, kiwi or segments.",
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    metavar="SECONDS",
    help="Give up on a sentence or a goal after this long.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The encoding of the files read.  [default: detected]"
)
words_option = click.option(
    "--words",
    "words_file",
    type=FILE,
    metavar="FILE",
    help="Your own Korean words, as FORM TAG on each line.",
)
input_option = click.option(
    "--input",
    "input_file",
    type=FILE,
    metavar="FILE|-",
    help="Read a sentence from each line of a file, or read a treebank.",
)
output_option = click.option(
    "-o", "--output", type=FILE, metavar="FILE", help="Write here, not to standard output."
)
split_option = click.option(
    "--split-sentences", is_flag=True, help="Find the Korean sentences within each line."
)
