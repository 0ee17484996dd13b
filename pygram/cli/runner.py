"""Runs a command's work over its input: here, in other processes, or on Dask."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import Any

import click

from pygram.cli import common
from pygram.errors import PygramError

_LONG_RUN = 100

Line = tuple[str, Any]
"""The `file:line: ` for a note, and a sentence."""
Done = tuple[int, list[Any]]
"""A line's exit status, and the trees that it leaves for one picture at the end."""
_Work = Callable[[Iterable[Line]], Generator[Done, None, None]]
"""A command's work on some lines. It prints through `common`, and yields once for each line."""
_Outcome = tuple[list[tuple[bool, str]], Done]
"""What a worker said of one line, as `common.RECORDING` keeps it, and the line's result."""


def options(command: Any) -> Any:
    jobs = click.option(
        "--jobs",
        type=click.IntRange(1, 1024),
        metavar="N",
        default=1,
        help="Share the work among this many processes.",
    )
    return jobs(
        click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")(command)
    )


def _recorded(work: Callable[..., Any], *args: Any) -> _Outcome:
    said: list[tuple[bool, str]] = []
    token = common.RECORDING.set(said)
    try:
        return said, work(*args)
    finally:
        common.RECORDING.reset(token)


def _in_worker(work: _Work, batch: list[Line]) -> list[_Outcome]:
    from pygram.engine.server import send_output_to_stderr

    send_output_to_stderr()
    results = work(batch)
    return [_recorded(next, results) for _ in batch]


def _in_other_processes(
    work: _Work, failed: Any, lines: Iterable[Line], jobs: int, scheduler: str | None
) -> Generator[Done, None, None]:
    from pygram.parallel import InOrder, executor_for

    with executor_for(jobs, scheduler) as executor:
        runner = InOrder(partial(_in_worker, work), partial(_recorded, failed), executor)
        for said, value in runner.over(lines):
            for is_note, text in said:
                if is_note:
                    common.note(text)
                else:
                    common.emit(text, end="")
            yield value


def report(line: Line, error: PygramError) -> Done:
    common.note(f"error: {common.placed(line[0], error)}")
    return common.ERROR, []


def run(
    work: _Work,
    lines: Iterable[Line],
    jobs: int,
    scheduler: str | None,
    failed: Callable[[Line, PygramError], Done] = report,
) -> Done:
    """Do `work` on all the lines, and return the worst status and the trees that are left to draw.

    `failed` is given any line that kills a worker.
    """
    # Results on the same terminal would break the bar up, and show progress themselves.
    may_show_bar = sys.stderr.isatty() and not sys.stdout.isatty()
    rest = iter(lines)
    first = list(islice(rest, None if may_show_bar else 2))
    todo = chain(first, rest)
    is_here = scheduler is None and (jobs == 1 or len(first) < 2)
    results = work(todo) if is_here else _in_other_processes(work, failed, todo, jobs, scheduler)
    status, drawn = common.DONE, []
    bar = click.progressbar(
        results, len(first), show_pos=True, file=sys.stderr, hidden=len(first) < _LONG_RUN
    )
    with closing(results), bar:
        for own_status, own_drawn in bar:
            status = max(status, own_status)
            drawn += own_drawn
    return status, drawn
