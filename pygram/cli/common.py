"""What the commands share: options, exit statuses, and reading and writing."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

import click

from pygram import strategies
from pygram.errors import UNNAMED_INPUT, InputError, InputWarning, SentenceError, Source

if TYPE_CHECKING:
    from pygram.api import Grammar
    from pygram.korean import Analyzer
    from pygram.text.treebanks import Sentence

Item = TypeVar("Item")
Command = TypeVar("Command", bound=Callable[..., Any])
DONE, NO_PARSE, ERROR = 0, 1, 2
SKIPPED = "pygram.skipped"
"""Set in click's context when a sentence could not be read; the exit status is then ERROR."""
RECORDING: ContextVar[list[tuple[bool, str]] | None] = ContextVar("recording", default=None)
"""In a worker, what `emit` and `note` say is kept here for the parent to print."""
_WARNINGS_SHOWN = 5
_OTHER_PICTURES = ("jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "eps", "ps")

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


def placed(where: str, message: object) -> str:
    """`message` after the `file:line: ` that it is about, unless it begins with that itself."""
    text = str(message)
    return text if text.startswith(where.rstrip()) else where + text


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
