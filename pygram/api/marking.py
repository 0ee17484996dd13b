"""Runs one suite on many grammars, each in a process of its own that may hang or die."""

from __future__ import annotations

import multiprocessing
import os
import signal
import warnings
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from pygram.api import load
from pygram.errors import InputError, ParseTimeoutError, PrologMissingError, PygramError, Source
from pygram.forest.results import Forest
from pygram.parallel import start_worker, unwinding_on_sigterm
from pygram.terms import Operators
from pygram.timing import loading_within
from pygram.workbench.suite import SuiteRun
from pygram.workbench.suite_file import evident_version, read_suite, sentence_lines

_SECONDS_OF_GRACE = 10
"""A process stops its own goals at the time limit. This much later, it is taken to be stuck."""
_LIMITS_A_SENTENCE = 3
"""A sentence may be parsed, parsed again to explain a failure, and have its terms read."""


@dataclass
class Row:
    """How one grammar did. The fields are the columns of the table, in order."""

    grammar: str
    status: str = "passed"
    """passed, failed, not loaded, timed out or crashed."""
    accepted: int = 0
    to_accept: int = 0
    rejected: int = 0
    to_reject: int = 0
    first_fault: str = ""

    def add_fault(self, status: str, fault: str) -> None:
        self.status, self.first_fault = status, self.first_fault or fault


@dataclass
class Marking:
    """One suite, to be run on any number of grammars.

    `options` go to `parse`. `timeout` is for loading, and again for each sentence.
    """

    suite: Source
    timeout: float
    encoding: str | None = None
    options: dict[str, Any] = field(default_factory=dict)

    def rows(self, grammars: Sequence[str], jobs: int = 1) -> Generator[Row, None, None]:
        """A row for each grammar, in order. A fault in the suite itself raises InputError."""
        # A grammar that is never run is counted as if it had no use for the suite's numbering.
        lines, operators = sentence_lines(self.suite), Operators()
        cases = read_suite(lines, operators, evident_version(lines, lambda _: False, operators))
        counts = [case.count for case in cases if not case.is_doubtful]
        running: list[BaseProcess] = []

        def mark(grammar: str) -> Row:
            row = Row(grammar, to_accept=len(counts) - counts.count(0), to_reject=counts.count(0))
            self._run(row, running)
            return row

        threads = ThreadPoolExecutor(jobs)
        try:
            with unwinding_on_sigterm():
                yield from threads.map(mark, grammars)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for process in list(running):
                _kill(process)

    def _run(self, row: Row, running: list[BaseProcess]) -> None:
        """Start a process for the grammar of `row`, and fill the row in from its messages."""
        context = multiprocessing.get_context("spawn")
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=self._in_own_process, args=(row.grammar, sender))
        _block_interrupts()
        process.start()
        running.append(process)
        sender.close()
        doing = "loading"
        try:
            while receiver.poll(_LIMITS_A_SENTENCE * self.timeout + _SECONDS_OF_GRACE):
                match receiver.recv():
                    case "expects", to_accept, to_reject:
                        row.to_accept, row.to_reject = to_accept, to_reject
                    case "parses", sentence:
                        doing = f"parsing {sentence!r}"
                    case "ends", must_reject, fault:
                        _count(row, must_reject, fault)
                    case "stops", status, fault:
                        return row.add_fault(status, fault)
                    case "raises", error:
                        raise error
                    case _:
                        return None
            row.add_fault("timed out", f"it could not be stopped while {doing}")
        except (EOFError, OSError):
            process.join(1)
            row.add_fault("crashed", f"its process {_ending(process.exitcode)} while {doing}")
        finally:
            running.remove(process)
            _kill(process)
            process.join()
            receiver.close()

    def _in_own_process(self, name: str, parent: Connection) -> None:
        _leave_the_terminal()
        start_worker()
        warnings.simplefilter("ignore")
        status = "not loaded"
        try:
            with loading_within(self.timeout):
                grammar = load(name, encoding=self.encoding)
            # A file with no rules has no start, and raises its error here.
            start = self.options.get("start") or grammar.start
            options: dict[str, Any] = {**self.options, "start": start}
            status = "failed"

            def parse(text: str) -> Forest:
                parent.send(("parses", text))
                return grammar._parse_with(
                    text, prefers_chart=True, timeout=self.timeout, **options
                )

            run = SuiteRun(grammar._analysis, self.suite, parse)
            cases = [case for case in run.cases if not case.is_doubtful]
            to_reject = sum(case.count == 0 for case in cases)
            parent.send(("expects", len(cases) - to_reject, to_reject))
            for case in cases:
                parent.send(("ends", case.count == 0, _fault(run.name(case), run.complaint(case))))
            parent.send(("done",))
        except PrologMissingError as error:  # That is no grammar's fault.
            parent.send(("raises", InputError(error.cause, hint=error.hint)))
        except PygramError as error:
            status = "timed out" if isinstance(error, ParseTimeoutError) else status
            parent.send(("stops", status, _first_line(error)))
        except Exception as error:
            parent.send(("stops", "crashed", f"{type(error).__name__}: {_first_line(error)}"))


def _count(row: Row, must_reject: bool, fault: str) -> None:
    if fault:
        row.add_fault("failed", fault)
    elif must_reject:
        row.rejected += 1
    else:
        row.accepted += 1


def _first_line(message: object) -> str:
    return str(message).partition("\n")[0]


def _fault(sentence: str, complaint: str) -> str:
    """A complaint in one line, with the summary of its explanation."""
    lines = [line.strip() for line in complaint.splitlines()]
    why = [line.removeprefix("no parse: ") for line in lines[1:2] if line.startswith("no parse: ")]
    return f"{sentence}: {'; '.join([lines[0], *why])}" if lines else ""


def _ending(exit_code: int | None) -> str:
    if exit_code is not None and exit_code < 0:
        return f"was ended by signal {-exit_code}"
    return "ended"


def _block_interrupts() -> None:
    """Block Ctrl-C in this thread, so that a process that it starts prints no traceback for one."""
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # Its first start would lift the block.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])


def _leave_the_terminal() -> None:
    """Drop what this process prints, give it empty input, and keep its signals to itself."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    if hasattr(os, "setsid"):
        os.setsid()


def _kill(process: BaseProcess) -> None:
    """End the process, and any program that its grammar has started."""
    if hasattr(os, "killpg") and process.pid:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
