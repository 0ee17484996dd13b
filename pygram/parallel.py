"""Runs work on many items through any executor: in order, in bounded memory, past crashes."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing.context import BaseContext
from typing import Any, Generic, NoReturn, TypeVar

from pygram.errors import InputError, PygramError

Item = TypeVar("Item")
Done = TypeVar("Done")
_SECONDS_A_BATCH, _LARGEST_BATCH = 0.1, 500


class WorkerError(PygramError):
    """The process that had a sentence died, or could not send its result."""


class LostSchedulerError(PygramError):
    """The Dask scheduler has gone, which is no sentence's fault."""


def _timed(work: Callable[[list[Item]], list[Done]], batch: list[Item]) -> tuple[list[Done], float]:
    began = time.perf_counter()
    return work(batch), time.perf_counter() - began


def _exit_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers, so each watches for that."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def start_worker(
    initializer: Callable[..., object] | None = None, initargs: tuple[Any, ...] = ()
) -> None:
    """Set up a worker process, and then run the user's own `initializer`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if initializer:
        initializer(*initargs)


class Pool(ProcessPoolExecutor):
    """A process pool that can be stopped at once.

    By default its processes are spawned, since SWI-Prolog's threads do not survive a fork.
    """

    def __init__(
        self,
        jobs: int,
        context: BaseContext | None = None,
        initializer: Callable[..., object] | None = None,
        initargs: tuple[Any, ...] = (),
    ) -> None:
        context = context or multiprocessing.get_context("spawn")
        super().__init__(jobs, context, start_worker, (initializer, initargs))

    def stop(self) -> None:
        """End the workers now, even one in an endless goal."""
        for process in list((self._processes or {}).values()):
            process.kill()
        self.shutdown(cancel_futures=True)


def _exit_on_signal(number: int, _frame: object) -> NoReturn:
    raise SystemExit(128 + number)


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """Let `finally` clauses run on SIGTERM, unless the program has a handler of its own."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, _exit_on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def executor_for(jobs: int, scheduler: str | None) -> Iterator[Executor]:
    """A pool of `jobs` processes or, given a `scheduler`'s address, Dask's executor."""
    if scheduler is None:
        pool = Pool(jobs)
        try:
            with unwinding_on_sigterm():
                yield pool
        finally:
            pool.stop()
        return
    try:
        from distributed import Client

        logging.disable(logging.ERROR)  # Dask would log tracebacks; we name a loss ourselves.
        client = Client(scheduler, timeout=10)
    except ModuleNotFoundError:
        raise InputError("--scheduler needs Dask", hint="pip install 'dask[distributed]'") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    try:
        yield client.get_executor(pure=False)
    finally:
        with suppress(Exception):
            client.close(timeout=2)


class InOrder(Generic[Item, Done]):
    """Maps `work` over items through an executor, a batch at a time.

    `work` takes a batch. `failed` makes the result for an item that kills its worker.
    """

    def __init__(
        self,
        work: Callable[[list[Item]], list[Done]],
        failed: Callable[[Item, WorkerError], Done],
        executor: Executor,
    ) -> None:
        self._work, self._failed, self._executor = work, failed, executor
        self._workers: int = getattr(executor, "_max_workers", 0) or 4 * (os.cpu_count() or 1)
        self._client = getattr(executor, "_client", None)
        self._address = getattr(getattr(self._client, "scheduler", None), "address", None)
        self._spare: Pool | None = None
        self._pending: deque[tuple[list[Item], Future[tuple[list[Done], float]]]] = deque()

    def over(self, items: Iterable[Item]) -> Iterator[Done]:
        """The result for each item, in order.

        At most four batches for each worker are under way. Batches grow, by doubling at most, until
        one takes about `_SECONDS_A_BATCH`.
        """
        source, size = iter(items), 1
        try:
            while True:
                while len(self._pending) < 4 * self._workers and (
                    new := list(islice(source, size))
                ):
                    self._pending.append((new, self._submit(new)))
                if not self._pending:
                    return
                batch, future = self._pending.popleft()
                try:
                    results, seconds = self._result(future)
                except (PygramError, TypeError):  # The caller's fault, and no sentence's.
                    raise
                except Exception as error:
                    yield from self._one_by_one(batch, error)
                    continue
                fitting = int(len(batch) * _SECONDS_A_BATCH / max(seconds, 1e-6))
                size = max(1, min(fitting, 2 * size, _LARGEST_BATCH))
                yield from results
        finally:
            for _, future in self._pending:
                future.cancel()
            if self._spare:
                self._spare.stop()

    def _check_scheduler(self) -> None:
        """Raise LostSchedulerError if it has gone, since Dask would wait for it for ever."""
        client: Any = self._client
        if self._address and (client.status != "running" or client.scheduler_comm.closed()):
            cause = f"the connection to the Dask scheduler at {self._address} was lost"
            raise LostSchedulerError(cause, hint="start it again, or use --jobs")

    def _result(self, future: Future[tuple[list[Done], float]]) -> tuple[list[Done], float]:
        while self._address and not (future.done() or wait([future], 0.2).done):
            self._check_scheduler()
        if future.cancelled() or future.exception():
            self._check_scheduler()
        return future.result()

    def _submit(self, batch: list[Item]) -> Future[tuple[list[Done], float]]:
        self._check_scheduler()
        try:
            return (self._spare or self._executor).submit(_timed, self._work, batch)
        except BrokenExecutor as error:
            future: Future[tuple[list[Done], float]] = Future()
            future.set_exception(error)
            return future

    def _recover(self, error: Exception) -> None:
        """Replace a pool in which a worker has died, since that is broken for good."""
        # Threads break only when their initializer fails, and no work may run without it.
        if isinstance(error, BrokenExecutor) and not isinstance(self._executor, ThreadPoolExecutor):
            if self._spare:
                self._spare.stop()
            # A script that forks need not guard its main code, which spawning would run again.
            self._spare = Pool(
                self._workers,
                getattr(self._executor, "_mp_context", None),
                getattr(self._executor, "_initializer", None),
                getattr(self._executor, "_initargs", ()),
            )

    def _one_by_one(self, batch: list[Item], cause: Exception) -> Iterator[Done]:
        """Run a batch that failed one item at a time, so that only the culprit is lost."""
        self._recover(cause)
        for item in batch:
            try:
                results = self._result(self._submit([item]))[0]
            except LostSchedulerError:
                raise
            except Exception as error:
                self._recover(error)
                text = f"the worker failed on this sentence ({type(error).__name__})"
                results = [self._failed(item, WorkerError(text))]
            yield from results
        if isinstance(cause, BrokenExecutor):
            self._pending = deque(
                (
                    waiting,
                    future if future.done() and not future.exception() else self._submit(waiting),
                )
                for waiting, future in self._pending
            )
