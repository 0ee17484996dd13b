"""pygram parse --records"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from pygram.api import Grammar
from pygram.cli import common, reading
from pygram.cli.printers import terminal_width, tree_text
from pygram.errors import UNNAMED_INPUT, InputError, PygramError
from pygram.forest.arguments import with_arguments
from pygram.forest.no_parse import NoParseError
from pygram.terms.values import to_json
from pygram.text.pieces import Pieces, decoded, open_binary
from pygram.workbench.matches import Match

_SECONDS_BETWEEN_REPORTS = 0.2


class _Progress:
    """One line on a terminal that says how much has been read. `file` tells that, if it can."""

    def __init__(self, is_shown: bool, file: Any) -> None:
        self._is_shown, self._file = is_shown, file
        self._size = os.fstat(file.fileno()).st_size if is_shown and file.seekable() else 0
        self._due = self._width = 0.0
        self.records = 0

    def report(self) -> None:
        if self._is_shown and time.monotonic() >= self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            share = f"{self._file.tell() / self._size:4.0%}, " if self._size else ""
            self._width = len(line := f"{share}{self.records:,} records")
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * int(self._width), end="\r", file=sys.stderr, flush=True)
            self._width = 0


def _text_of(record: Match, grammar: Grammar, form: str, arguments: bool) -> str:
    if form == "term":
        return grammar.write(record.term)
    if form == "json":
        place = {"line": record.line, "start": record.start, "end": record.end}
        return to_json({**place, "term": grammar.write(record.term), "values": record.values})
    if form == "tree":
        return tree_text(record, f"line {record.line}", grammar, arguments, terminal_width()) + "\n"
    return str(with_arguments(record.tree) if arguments else record.tree)


def print_records(
    grammar: Grammar,
    sentence: str | None,
    input_file: str | None,
    encoding: str | None,
    form: str,
    arguments: bool,
    **options: Any,
) -> int:
    """Print each record, or with the form `count` their number, and give the exit status."""
    if form not in ("term", "json", "bracket", "tree", "count"):
        raise InputError(
            f"records cannot be shown as {form}", hint="use term, json, bracket or tree"
        )
    status = common.DONE

    def report(error: PygramError) -> None:
        nonlocal status
        is_no_parse = isinstance(error, NoParseError)
        status = max(status, common.NO_PARSE if is_no_parse else common.ERROR)
        progress.clear()
        common.note(str(error) if is_no_parse else f"error: {error}")

    def watched(texts: Iterator[str]) -> Iterator[str]:
        for text in texts:
            yield text
            sys.stdout.flush()  # The next read may wait.
            progress.report()

    with ExitStack() as stack:
        if sentence is not None:
            text = reading.read_whole(sentence, input_file, encoding).text
            name, file, texts = UNNAMED_INPUT, None, iter([text])
        else:
            is_piped = input_file in (None, "-")
            name = "<stdin>" if is_piped else str(input_file)
            file = sys.stdin.buffer if is_piped else stack.enter_context(open_binary(name))
            texts = decoded(file, name, encoding)
        # Results on the same terminal would break the line up, and show progress themselves.
        is_quiet = form == "count" or not sys.stdout.isatty()
        progress = _Progress(file is not None and is_quiet and sys.stderr.isatty(), file)
        stack.callback(progress.clear)
        pieces: Any = Pieces(name, watched(texts))
        for record in grammar.records(pieces, on_error=report, **options):
            progress.records += 1
            if form != "count":
                common.emit(_text_of(record, grammar, form, arguments))
    if form == "count":
        common.emit(progress.records)
    return status
