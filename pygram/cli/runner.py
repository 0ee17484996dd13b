"""Runs a command's work over its input: here, in other processes, or on Dask."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import click

from pygram.cli import common
from pygram.errors import PygramError

_LONG_RUN = 100

Line = tuple[str, Any]
"""The `file:line: ` for a note, and a sentence."""
_Outcome = tuple[list[tuple[bool, str]], Any]


def options(command: Any) -> Any:
    jobs = click.option(
        "--jobs", type=click.IntRange(1, 1024), metavar="N", default=1, help="Processes to use."
    )
    return jobs(click.option("--scheduler", metavar="ADDRESS", help="Run on Dask.")(command))


def _recorded(work: Callable[..., Any], *args: Any) -> _Outcome:
    said: list[tuple[bool, str]] = []
    token = common.RECORDING.set(said)
    try:
        return said, work(*args)
    finally:
        common.RECORDING.reset(token)


def _in_worker(work: Callable[[list[Line]], Iterator[Any]], batch: list[Line]) -> list[_Outcome]:
    from pygram.engine.server import send_output_to_stderr

    send_output_to_stderr()
    results = work(batch)
    return [_recorded(next, results) for _ in batch]


def _elsewhere(
    work: Any, failed: Any, lines: list[Line], jobs: int, scheduler: str | None
) -> Iterator[Any]:
    from pygram.parallel import InOrder, executor_for

    with executor_for(jobs, scheduler) as executor:
        runner = InOrder(partial(_in_worker, work), partial(_recorded, failed), executor)
        for said, value in runner.over(lines):
            for is_note, text in said:
                common.note(text) if is_note else common.emit(text, end="")
            yield value


def report(line: Line, error: PygramError) -> None:
    common.note(f"error: {line[0]}{error}")
    click.get_current_context().meta[common.SKIPPED] = True


def run(
    work: Callable[[list[Line]], Iterator[Any]],
    lines: Iterable[Line],
    jobs: int,
    scheduler: str | None,
    failed: Callable[[Line, PygramError], Any] = report,
) -> Iterator[Any]:
    """`work` prints through `common` and yields once for each line."""
    todo = list(lines)
    is_here = scheduler is None and (jobs == 1 or len(todo) < 2)
    results = work(todo) if is_here else _elsewhere(work, failed, todo, jobs, scheduler)
    # Results on the same terminal would break the bar up, and show progress themselves.
    if len(todo) < _LONG_RUN or not sys.stderr.isatty() or sys.stdout.isatty():
        yield from results
        return
    with click.progressbar(results, len(todo), show_pos=True, file=sys.stderr) as bar:
        yield from bar
