"""Reads a command's sentences from an argument, a file or standard input."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, TypeVar

import click

from pygram.cli.common import SKIPPED, note
from pygram.errors import UNNAMED_INPUT, InputError, SentenceError, Source

if TYPE_CHECKING:
    from pygram.text.treebanks import Sentence

Item = TypeVar("Item")


def argument_text(given: str) -> str:
    """Decode an argument as UTF-8, which Python does not do under LC_ALL=C."""
    return os.fsencode(given).decode(errors="surrogateescape")


def read_as_typed(given: str | None, input_file: str | None, encoding: str | None) -> Source:
    """The argument, or all of the file or of standard input."""
    from pygram.text.files import read_bytes, text_of

    if given is not None and input_file is not None:
        raise InputError("give a sentence or --input, not both")
    if given is not None:
        return Source(UNNAMED_INPUT, argument_text(given))
    if input_file is None and sys.stdin.isatty():
        raise InputError("there is no sentence", hint="give one in quotes, or use --input FILE")
    if input_file is None or input_file == "-":
        return Source("<stdin>", text_of(sys.stdin.buffer.read(), "<stdin>", encoding))
    return Source(input_file, text_of(read_bytes(input_file), input_file, encoding))


def read_whole(given: str | None, input_file: str | None, encoding: str | None) -> Source:
    """The argument, or the normalized text of the file or of standard input."""
    from pygram.text.files import normalize

    source = read_as_typed(given, input_file, encoding)
    return source if given is not None else Source(source.name, normalize(source.text))


def line_as_source(where: str, text: str) -> Source:
    """A line that `read_input` gave, as a source whose positions are those in its file."""
    name, _, line = where.removesuffix(": ").rpartition(":")
    return Source(name, text, (0, int(line), 1)) if where else Source(UNNAMED_INPUT, text)


def read_input(
    given: str | None, input_file: str | None, encoding: str | None
) -> Iterator[tuple[str, str | Sentence]]:
    """Each line, or each sentence of a treebank, after the `file:line: ` for a note about it."""
    from pygram.text.treebanks import looks_like_treebank

    source = read_whole(given, input_file, encoding)
    if given is not None:
        return iter([("", source.text)])
    if looks_like_treebank(source.text):
        return iter(list(_from_treebank(source)))  # Its complaints come first, with any --jobs.
    lines = enumerate((line[0] for line in re.finditer("(?m)^.*", source.text)), 1)
    return ((f"{source.name}:{number}: ", line) for number, line in lines if line.strip())


def _from_treebank(source: Source) -> Iterator[tuple[str, Sentence]]:
    from pygram.text.treebanks import sentences_in

    for sentence in sentences_in(source):
        if isinstance(sentence, InputError):
            note(f"error: {sentence}")
            click.get_current_context().meta[SKIPPED] = True
        elif sentence.position:
            yield f"{source.name}:{sentence.position.line}: ", sentence


def sentences(
    given: str | None, input_file: str | None, encoding: str | None, *, tagged: bool = False
) -> Iterator[tuple[str, str]]:
    """Each sentence after its `file:line: `. A treebank's are given as plain or `tagged` text."""
    from pygram.text.treebanks import as_tagged

    return (
        (where, item if isinstance(item, str) else as_tagged(item) if tagged else item.text)
        for where, item in read_input(given, input_file, encoding)
    )


def in_sentences(
    lines: Iterable[tuple[str, Item]], split: bool
) -> Iterator[tuple[str, Item | str]]:
    """With `split`, each line of text gives way to its sentences."""
    for where, line in lines:
        pieces: Sequence[Item | str] = [line]
        if split and isinstance(line, str):
            from pygram import korean

            with suppress(SentenceError):  # The command itself reports such a line.
                pieces = korean.sentences(line)
        yield from ((where, piece) for piece in pieces)
