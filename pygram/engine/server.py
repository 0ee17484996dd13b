"""The threads that run Prolog, each with an engine of its own.

A caller hands a request to a free one and waits, so it can notice a time limit or Ctrl-C. Requests
run side by side, as far as turns.py lets them. One that waits for Python keeps its thread but
gives up its turn, which lets a Python predicate parse, and a query stay open between solutions.
"""

from __future__ import annotations

import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from operator import attrgetter
from queue import Empty
from typing import NamedTuple, TypeAlias

from pygram.engine import forks
from pygram.engine.foreign import Connection, ThreadLocalEngine, is_started
from pygram.engine.library import library
from pygram.engine.turns import NO_CLAIM, Claim, Turns, receive
from pygram.engine.wire import decode
from pygram.errors import PrologError
from pygram.limits import ENGINES
from pygram.terms import NIL, Compound, Term, Var, write_canonical
from pygram.threads import SimpleQueue, around_fork, native
from pygram.timing import NO_LIMIT, Deadline, resume_collector

# SWI-Prolog reads and writes terms by recursion in C. Pages are only taken up when used.
_STACK_BYTES = 255 * 2**20
_LONGEST_REQUEST_IN_THIS_THREAD = 2000
_CALLER_WAITS_FOR_STOP, _TURN_WAITS_FOR_STOP = 0.1, 3.0
"""The seconds for which a goal that is told to stop holds up its caller, and then its grammar."""
_SPARE_THREADS, _SECONDS_IDLE = 4, 10.0
"""Threads beyond this many end after this long without work."""

Answerer: TypeAlias = Callable[[Compound], Term]
"""Replies to a question that Prolog asks during a request, in the thread that made the request."""


class _Question(NamedTuple):
    text: str


class _Pool:
    """All that belongs to this process's threads. A forked child starts with a new one."""

    def __init__(self) -> None:
        self.turns = Turns()
        self.idle: list[_Server] = []
        self.lock = native.allocate_lock()
        """Guards `idle`, and the process-wide stack size for new threads."""
        self.collecting = native.allocate_lock()
        self.local = native._local()
        """A server's own `server`; a caller's own `engine`, and its `last_used` server."""

    def free_server(self) -> _Server:
        """An idle server: this thread's last, which has its open charts, or else the oldest."""
        server: _Server | None = getattr(self.local, "last_used", None)
        with self.lock:
            if server not in self.idle:
                server = min(self.idle, key=attrgetter("age"), default=None)
            if server:
                self.idle.remove(server)
        self.local.last_used = server = server or _Server()
        return server

    def take_back(self, server: _Server) -> None:
        with self.lock:
            self.idle.append(server)

    def retires(self, server: _Server) -> bool:
        """Whether `server` is one too many. If so, it will be given no more requests."""
        with self.lock:
            is_spare = server in sorted(self.idle, key=attrgetter("age"))[_SPARE_THREADS:]
            if is_spare:
                self.idle.remove(server)
        return is_spare


_pool = _Pool()
_ages = count()
_garbage: deque[tuple[str, Callable[[], object]]] = deque()
"""The goals that `call_later` was given, each with what to call afterwards."""
_settings: list[str] = []
"""Goals that every engine runs once."""


def _relay(question: str) -> str | None:
    """Pass Prolog's question to the request's caller, and wait for the answer.

    An empty question only asks the thread to stand aside for a fork.
    """
    server: _Server | None = getattr(_pool.local, "server", None)
    request = server and server.request
    if not server or not request or (question and request.is_given_up):
        return None
    with server.door.outside():
        if not question:
            return ""
        request.to_caller.put(_Question(question))
        return request.to_prolog.get()


class _Server:
    """A thread with a Prolog engine, which serves one request at a time."""

    def __init__(self) -> None:
        library()  # In the caller's thread, as the user's own pyswip would expect.
        self.requests: SimpleQueue[Request] = SimpleQueue()
        self.request: Request | None = None
        self.connection: Connection | None = None
        self.door = forks.Door()
        self.age = next(_ages)
        self._settings_made = 0
        with _pool.lock:
            previous = native.stack_size(_STACK_BYTES)
            try:
                native.start_new_thread(self._run, ())
            except RuntimeError:
                hint = "finish or close the queries that are still open"
                raise PrologError("there is no room for another Prolog thread", hint=hint) from None
            finally:
                native.stack_size(previous)

    def _run(self) -> None:
        _pool.local.server = self
        while True:
            try:
                self._serve(self.requests.get(timeout=_SECONDS_IDLE))
            except Empty:
                if _pool.retires(self):
                    break
        if self.connection:
            with self.door.lock:
                self.connection.close()

    def _serve(self, request: Request) -> None:
        self.request = request
        outcome: str | BaseException | None
        try:
            with self.door.lock:
                connection = self._ready_connection()
                outcome = None if request.is_given_up else connection.request(request.goal)
        except BaseException as error:
            outcome = error
        with request.signalling:
            self.request, request.finished = None, True
        _pool.take_back(self)
        request.to_caller.put(outcome)

    def _ready_connection(self) -> Connection:
        """This thread's engine, once it has run any new settings and freed any garbage."""
        if self.connection is None:
            self.connection = Connection(_relay)
            self.door.thread = self.connection.number
        while self._settings_made < len(_settings):
            self.connection.request(_settings[self._settings_made])
            self._settings_made += 1
        if _garbage and _pool.collecting.acquire(blocking=False):
            try:
                while _garbage:
                    goal, afterwards = _garbage.popleft()
                    self.connection.request(goal)
                    afterwards()
            finally:
                _pool.collecting.release()
        return self.connection


class Request:
    """One goal. Its caller takes `step` after step, until there is a reply."""

    def __init__(self, goal: str, claim: Claim = NO_CLAIM) -> None:
        self.goal, self._claim = goal, claim
        self.finished = self.is_given_up = False
        self.to_caller: SimpleQueue[_Question | str | BaseException | None] = SimpleQueue()
        self.to_prolog: SimpleQueue[str | None] = SimpleQueue()
        self.signalling = native.allocate_lock()
        """Keeps the thread from its next request while this one is being told to abort."""
        self._server: _Server | None = None
        self._pool = _pool

    def step(self, deadline: Deadline, answer: Term | None = None) -> tuple[bool, Compound]:
        """Run on, given the answer to the last question.

        The result is whether Prolog has asked another, and then that question or the reply.
        """
        if self._pool is not _pool:
            raise PrologError("a query cannot go on in a forked process")
        try:
            _pool.turns.take(self, self._claim, deadline)
            deadline.check()
            if self._server is None:
                self._server = _pool.free_server()
                self._server.requests.put(self)
            else:
                self.to_prolog.put(write_canonical(NIL if answer is None else answer))
            message = receive(self.to_caller, deadline)
        except BaseException:
            self._stop()
            raise
        _pool.turns.give_up(self)
        if isinstance(message, BaseException):
            raise message
        if message is None:
            raise PrologError("the grammar aborted Prolog's execution")
        term = decode(message if isinstance(message, str) else message.text)
        assert isinstance(term, Compound)
        return isinstance(message, _Question), term

    def abandon(self) -> None:
        """Let a request that waits for an answer end. This is safe in a finalizer."""
        if self._server is None or self.finished or self.is_given_up:
            return
        self.is_given_up = True
        self.to_prolog.put(None)
        if self._pool is _pool and not sys.is_finalizing():
            with suppress(Empty):  # So that the next request can have the same thread.
                self.to_caller.get(timeout=_CALLER_WAITS_FOR_STOP)

    def _stop(self) -> None:
        """Abort the goal and end its turn, in the background if the goal is slow to stop."""
        self.is_given_up = True
        self.to_prolog.put(None)
        has_stopped = False
        try:
            has_stopped = self._abort_within(_CALLER_WAITS_FOR_STOP)
        finally:
            if has_stopped:
                _pool.turns.give_up(self)
            else:
                native.start_new_thread(self._stop_in_background, ())

    def _stop_in_background(self) -> None:
        try:
            self._abort_within(_TURN_WAITS_FOR_STOP)
        finally:
            _pool.turns.give_up(self)

    def _abort_within(self, seconds: float) -> bool:
        """Whether the goal has stopped. One inside a long call to C, for example, cannot."""
        give_up = time.monotonic() + seconds
        while self._server and not self.finished:
            if time.monotonic() > give_up:
                return False
            with self.signalling:
                if not self.finished and (connection := self._server.connection):
                    _own_engine().request(f"pygram_bridge:interrupt({connection.number})")
            with suppress(Empty):
                self.to_caller.get(timeout=0.025)
        return True


def call_later(goal: str, afterwards: Callable[[], object]) -> None:
    """Run `goal` before some later request. Unlike `call`, this is safe in a finalizer."""
    _garbage.append((goal, afterwards))


def send_output_to_stderr() -> None:
    """Keep what grammars write out of standard output."""
    if (goal := "pygram_bridge:send_output_to(user_error)") not in _settings:
        _settings.append(goal)


def call(
    goal: str,
    deadline: Deadline = NO_LIMIT,
    answer: Answerer | None = None,
    claim: Claim = NO_CLAIM,
) -> Compound:
    """Run `goal`, and give `done(Result)`, `signal(Term, Site)` or `raised(Message, Site, _)`."""
    request = Request(goal, claim)
    try:
        is_question, term = request.step(deadline)
        while is_question:
            resume_collector()  # The user's own code is about to run.
            is_question, term = request.step(deadline, answer(term) if answer else None)
        return term
    finally:
        request.abandon()


def _own_engine() -> ThreadLocalEngine:
    """This thread's own engine, or else one that lasts only while it is in use."""
    return getattr(_pool.local, "engine", None) or ThreadLocalEngine()


def call_in_this_thread(goal: str) -> tuple[Term, bool] | None:
    """The result of `goal` and whether it is ground; None if it fails, raises or cannot be run so.

    The calling thread runs it itself, which saves waking another. Nothing can interrupt it there,
    so it must limit its own steps, and call only what is pure and loaded already.
    """
    if (
        len(goal) > _LONGEST_REQUEST_IN_THIS_THREAD
    ):  # An ordinary C stack may be too small to read it.
        return None
    try:
        engine = _pool.local.engine
    except AttributeError:
        if len(ThreadLocalEngine.alive) >= ENGINES.value:
            return None
        engine = _pool.local.engine = ThreadLocalEngine()
    reply, unbound = engine.request(goal), dict[int, Var]()
    return None if reply is None else (decode(reply, unbound), not unbound)


@contextmanager
def _at_rest_for_fork() -> Iterator[None]:
    """Bring SWI-Prolog to rest for a fork, and give the child a pool of its own."""
    global _pool
    parent = os.getpid()
    if is_started():
        engine = _own_engine()
        # SWI-Prolog's own thread for collecting atoms would not be in the child.
        had_collector = engine.request("pygram_bridge:collector_thread(false)") is not None
        with forks.all_shut(engine.door, lambda n: engine.request(f"pygram_bridge:pause({n})")):
            # In SWI-Prolog 10 each thread has its own flag, so another may have started it again.
            engine.request("pygram_bridge:stop_collector")
            yield
        if had_collector and os.getpid() == parent:
            engine.request("pygram_bridge:collector_thread(true)")
    else:
        yield
    if os.getpid() != parent:
        _pool = _Pool()
        forks.forget_doors()
        ThreadLocalEngine.alive.clear()


around_fork(_at_rest_for_fork)
