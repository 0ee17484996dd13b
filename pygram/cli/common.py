"""What the commands share: options, exit statuses, and reading and writing."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from pygram.errors import InputError, Source

if TYPE_CHECKING:
    from pygram.api import Grammar

DONE, NO_PARSE, ERROR = 0, 1, 2
SKIPPED = "pygram.skipped"
"""Set in click's context when a sentence could not be read; the exit status is then ERROR."""
_WARNINGS_SHOWN = 5

encoding_option = click.option(
    "--encoding", metavar="NAME", help="Of the files read.  [default: detected]"
)
words_option = click.option(
    "--words", "words_file", metavar="FILE", help="Your own Korean words: FORM TAG a line."
)
input_option = click.option(
    "--input", "input_file", metavar="FILE|-", help="Read one sentence a line."
)


def note(text: str) -> None:
    """Say something on standard error, after all the results so far."""
    sys.stdout.flush()
    print(text, file=sys.stderr)


def show_warnings(warnings: Iterable[object]) -> None:
    """Print the first few in full, and the rest as one line each."""
    for number, warning in enumerate(map(str, warnings)):
        note(f"warning: {warning if number < _WARNINGS_SHOWN else warning.splitlines()[0]}")


def load_grammar(
    name: str, encoding: str | None, rules: Iterable[str] = (), *, quiet: bool = False
) -> Grammar:
    from pygram.api import load
    from pygram.engine.server import send_output_to_stderr

    send_output_to_stderr()
    grammar = load(name, encoding=encoding, rules=rules)
    show_warnings(() if quiet else grammar.warnings)
    return grammar


def sentences(
    given: str | None, input_file: str | None, encoding: str | None, *, tagged: bool = False
) -> Iterator[tuple[str, str]]:
    """Each sentence, with the `file:line: ` that a note about it starts with."""
    from pygram.text.files import decode, read_source
    from pygram.text.treebanks import looks_like_treebank

    if given is not None and input_file is not None:
        raise InputError("give a sentence or --input, not both")
    if given is not None:
        # Under LC_ALL=C, Python hands over the bytes of a UTF-8 argument undecoded.
        return iter([("", os.fsencode(given).decode(errors="surrogateescape"))])
    if input_file is None and sys.stdin.isatty():
        raise InputError("there is no sentence", hint="give one in quotes, or use --input FILE")
    if input_file in (None, "-"):
        source = decode(sys.stdin.buffer.read(), "<stdin>", encoding)
    else:
        source = read_source(str(input_file), encoding)
    if looks_like_treebank(source.text):
        return _from_treebank(source, tagged)
    lines = enumerate(source.text.split("\n"), 1)
    return ((f"{source.name}:{number}: ", line) for number, line in lines if line.strip())


def _from_treebank(source: Source, tagged: bool) -> Iterator[tuple[str, str]]:
    from pygram.text.treebanks import as_tagged, sentences_in

    for sentence in sentences_in(source):
        if isinstance(sentence, InputError):
            note(f"error: {sentence}")
            click.get_current_context().meta[SKIPPED] = True
        elif sentence.position:
            yield (
                f"{source.name}:{sentence.position.line}: ",
                as_tagged(sentence) if tagged else sentence.text,
            )


def write_output(text: str, output: str | None, source: str) -> None:
    from pygram.text.files import write_atomically

    if output in (None, "-"):
        sys.stdout.write(text)
    elif (
        os.path.exists(source)
        and os.path.exists(str(output))
        and os.path.samefile(source, str(output))
    ):
        raise InputError(f"{output} is the grammar itself", hint="name another file after -o")
    else:
        write_atomically(str(output), text)
