"""What the commands share: exit statuses, loading a grammar, and writing results."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING

from pygram.errors import InputError, InputWarning

if TYPE_CHECKING:
    from pygram.api import Grammar
    from pygram.korean import Analyzer

DONE, NO_PARSE, ERROR = 0, 1, 2
SKIPPED = "pygram.skipped"
"""Set in click's context when a sentence could not be read; the exit status is then ERROR."""
RECORDING: ContextVar[list[tuple[bool, str]] | None] = ContextVar("recording", default=None)
"""In a worker, what `emit` and `note` say is kept here for the parent to print."""
_WARNINGS_SHOWN = 5
_OTHER_PICTURES = ("jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "eps", "ps")


def note(text: str) -> None:
    """Say something on standard error, after all the results so far."""
    if (said := RECORDING.get()) is not None:
        said.append((True, text))
        return
    sys.stdout.flush()
    print(text, file=sys.stderr)


def emit(result: object, end: str = "\n") -> None:
    if (said := RECORDING.get()) is not None:
        said.append((False, f"{result}{end}"))
    else:
        sys.stdout.write(f"{result}{end}")


def show_warnings(warnings: Iterable[object]) -> None:
    """Print the first few in full, and the rest as one line each."""
    for number, warning in enumerate(map(str, warnings)):
        note(f"warning: {warning if number < _WARNINGS_SHOWN else warning.splitlines()[0]}")


def load_grammar(
    name: str, encoding: str | None, rules: Iterable[str] = (), *, quiet: bool = False
) -> Grammar:
    from pygram.api import load
    from pygram.engine.server import send_output_to_stderr
    from pygram.text.guesses import collected_guesses

    send_output_to_stderr()
    with collected_guesses() as guesses, warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # They are among the grammar's warnings.
        grammar = load(name, encoding=encoding, rules=rules)
    show_warnings(guesses.values() if quiet else grammar.warnings)
    return grammar


@cache
def analyzer(words_file: str | None, encoding: str | None) -> Analyzer:
    """The Korean splitter of this process. A worker keeps what it has seen from batch to batch."""
    from pygram.korean import Analyzer
    from pygram.text.guesses import collected_guesses

    with collected_guesses() as guesses:  # A worker would print them in Python's own form.
        made = Analyzer(words_file or (), encoding=encoding)
    show_warnings(guesses.values())
    return made


def placed(where: str, message: object) -> str:
    """`message` after the `file:line: ` that it is about, unless it begins with that itself."""
    text = str(message)
    return text if text.startswith(where.rstrip()) else where + text


def format_for(output: str | None, asked: str | None, suffixes: dict[str, str], usual: str) -> str:
    """The format that was asked for, or else the one that the name of the output suggests."""
    suffix = os.path.splitext(output or "")[1].lower()[1:]
    form = asked or suffixes.get(suffix, usual)
    if suffix in _OTHER_PICTURES or suffix in ("png", "pdf") and suffix != form:
        if suffix in _OTHER_PICTURES:
            hint = f"use one of {', '.join(f'.{each}' for each in suffixes)}"
        else:
            hint = f"name it .{form}" if form in suffixes else "give it another name"
        raise InputError(f"{output} would not hold what its name says", hint=hint)
    return form


def check_writable(output: str, *inputs: str) -> None:
    """Refuse, before any long work, an output that would replace an input or cannot be made."""
    for source in inputs:
        if os.path.exists(source) and os.path.exists(output) and os.path.samefile(source, output):
            raise InputError(f"{output} is also an input", hint="name another file after -o")
    if not os.path.isdir(os.path.dirname(output) or "."):
        raise InputError(f"cannot write {output}: there is no such folder")


def write_output(text: str | bytes, output: str | None, *inputs: str) -> None:
    from pygram.text.files import write_atomically

    if output is None or output == "-":
        if isinstance(text, str):
            sys.stdout.write(text)
        else:
            sys.stdout.buffer.write(text)
    else:
        check_writable(output, *inputs)
        write_atomically(output, text)
