"""pygram library"""

from __future__ import annotations

import click

from pygram.resources import PROLOG_DIRECTORY


@click.command("library", short_help="Print the folder that holds library(features).")
def command() -> None:
    """Print the folder that holds library(features), for use in plain SWI-Prolog.

    \b
    swipl -p library="$(pygram library)" grammar.pl
    """
    print(PROLOG_DIRECTORY / "library")
