"""The `pygram` command. Each subcommand has a module, which imports the rest only when it runs."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

import click

from pygram import __version__
from pygram.cli import (
    acquire,
    bup,
    check,
    complete,
    convert,
    dep,
    draw,
    find,
    generate,
    library,
    morph,
    parse,
    query,
    serve,
    shell,
    table,
    test,
)
from pygram.cli.common import ERROR, SKIPPED, note
from pygram.errors import GrammarWarning, InputWarning, PygramError
from pygram.resources import bundled_grammars

_INTERRUPTED, _PIPE_CLOSED = 130, 141
_COMPLETION = "_PYGRAM_COMPLETE"
_GRAMMARS = f"GRAMMAR is a file, or one of the bundled grammars: {', '.join(bundled_grammars())}."


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=f"""{_GRAMMARS}

    \b
    For completion, put this in ~/.bashrc; zsh_source and fish_source work likewise:
    eval "$({_COMPLETION}=bash_source pygram)"
    """,
)
@click.version_option(__version__, prog_name="pygram")
def cli() -> None:
    """Write a grammar once, in Prolog, and parse with it under any strategy.

    \b
    Try: pygram parse english "every man loves mary"
    """


for _module in (
    parse,
    acquire,
    bup,
    check,
    complete,
    convert,
    dep,
    draw,
    find,
    generate,
    library,
    morph,
    query,
    serve,
    shell,
    table,
    test,
):
    cli.add_command(_module.command)
    if any(parameter.metavar == "GRAMMAR" for parameter in _module.command.params):
        _module.command.epilog = _GRAMMARS


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    note(f"warning: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 some sentence had no parse, 2 error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write CRLF, which CoNLL-U forbids.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    if request := os.environ.get(_COMPLETION):
        from click.shell_completion import shell_complete

        return shell_complete(cli, {}, "pygram", _COMPLETION, request)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GrammarWarning)  # Commands print their own.
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            with cli.make_context(
                "pygram", list(sys.argv[1:] if arguments is None else arguments)
            ) as context:
                status = cli.invoke(context)
                status = ERROR if context.meta.get(SKIPPED) else status
        sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return ERROR
    except PygramError as error:
        note(f"error: {error}")
        return ERROR
    except (KeyboardInterrupt, click.Abort):
        note("interrupted")
        return _INTERRUPTED
    except OSError as error:
        # Python flushes standard output once more as it exits, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        note(f"error: {error}")
        return ERROR
    return int(status or 0)
