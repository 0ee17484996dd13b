"""The threads that run Prolog.

A caller hands a request to one and waits, so it is free to notice a time limit or Ctrl-C. Requests
take turns. One that waits for Python gives up its turn and keeps its thread, which lets a Python
predicate parse, and a query stay open between its solutions.
"""

from __future__ import annotations

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import count
from operator import attrgetter
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeAlias

from pygram.engine.foreign import BriefEngine, Connection
from pygram.engine.library import library
from pygram.engine.wire import decode
from pygram.errors import PrologError
from pygram.terms import NIL, Compound, Term, Var, write_canonical
from pygram.timing import NO_LIMIT, Deadline

# SWI-Prolog reads and writes terms by recursion in C. Pages are only taken up when used.
_STACK_BYTES = 255 * 2**20
_LONGEST_BRIEF_REQUEST = 2000
_SECONDS_TO_STOP = 3.0
_SECONDS_BETWEEN_CHECKS = 0.1
_SPARE_THREADS = 4

Answerer: TypeAlias = Callable[[Compound], Term]
"""Replies to a question that Prolog asks during a request, in the thread that made the request."""


class _Question(NamedTuple):
    text: str


_serving = threading.local()


def _relay(question: str) -> str | None:
    request: Request | None = getattr(_serving, "request", None)
    if request is None or request.is_given_up:
        return None
    request.to_caller.put(_Question(question))
    return request.to_prolog.get()


class _Server:
    def __init__(self) -> None:
        library()  # In the caller's thread, as the user's own pyswip would expect.
        self.requests: SimpleQueue[Request] = SimpleQueue()
        self.connection: Connection | None = None
        self.age = next(_ages)
        previous = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=self._run, name="pygram-prolog", daemon=True).start()
        except RuntimeError:
            hint = "finish or close the queries that are still open"
            raise PrologError("there is no room for another Prolog thread", hint=hint) from None
        finally:
            threading.stack_size(previous)

    def _run(self) -> None:
        while self._serve(self.requests.get()):
            pass
        if self.connection:
            self.connection.close()

    def _serve(self, request: Request) -> bool:
        """Whether this thread is still wanted afterwards."""
        _serving.request = request
        outcome: str | BaseException | None
        try:
            if self.connection is None:
                self.connection = Connection(_relay)
                for goal in tuple(_settings):
                    self.connection.request(goal)
            while _garbage:
                self.connection.request(_garbage.popleft())
            outcome = None if request.is_given_up else self.connection.request(request.goal)
        except BaseException as error:
            outcome = error
        _serving.request, request.finished = None, True
        if is_wanted := len(_idle) < _SPARE_THREADS or not self.age:
            _idle.append(self)
        request.to_caller.put(outcome)
        return is_wanted


_idle: list[_Server] = []
_ages = count()
_turn = threading.Lock()
_own = threading.local()
_garbage: deque[str] = deque()
_settings: set[str] = set()


def _forget_servers() -> None:
    global _idle, _turn, _own
    _idle, _turn, _own = [], threading.Lock(), threading.local()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_servers)


def _free_server() -> _Server:
    """The oldest, since Prolog's global variables belong to a thread."""
    if not _idle:
        return _Server()
    _idle.remove(server := min(_idle, key=attrgetter("age")))
    return server


class Request:
    """One goal. Its caller takes `step` after step, until there is a reply."""

    def __init__(self, goal: str) -> None:
        self.goal = goal
        self.finished = self.is_given_up = False
        self.to_caller: SimpleQueue[_Question | str | BaseException | None] = SimpleQueue()
        self.to_prolog: SimpleQueue[str | None] = SimpleQueue()
        self._server: _Server | None = None
        self._process = os.getpid()

    def step(self, deadline: Deadline, answer: Term | None = None) -> tuple[bool, Compound]:
        """Run on, given the answer to the last question. The result is whether Prolog has asked
        another, and then that question or the reply."""
        if self._process != os.getpid():
            raise PrologError("a query cannot go on in a forked process")
        with ExitStack() as held:
            with deadline.paused():  # Another thread's slow goal is not this sentence's fault.
                held.enter_context(_turn)
            deadline.check()
            try:
                if self._server is None:
                    self._server = _free_server()
                    self._server.requests.put(self)
                else:
                    self.to_prolog.put(write_canonical(NIL if answer is None else answer))
                message = self._wait(deadline)
            except BaseException:
                self._stop()
                raise
        if isinstance(message, BaseException):
            raise message
        if message is None:
            raise PrologError("the grammar aborted Prolog's execution")
        term = decode(message if isinstance(message, str) else message.text)
        assert isinstance(term, Compound)
        return isinstance(message, _Question), term

    def _wait(self, deadline: Deadline) -> _Question | str | BaseException | None:
        while True:
            try:
                return self.to_caller.get(timeout=deadline.at_most(_SECONDS_BETWEEN_CHECKS))
            except Empty:
                deadline.check()

    def abandon(self) -> None:
        """Let a request that waits for an answer end. This is safe in a finalizer."""
        if self._server is None or self.finished or self.is_given_up:
            return
        self.is_given_up = True
        self.to_prolog.put(None)
        if self._process == os.getpid() and not sys.is_finalizing():
            with suppress(Empty):  # So that the next request can have the same thread.
                self.to_caller.get(timeout=_SECONDS_BETWEEN_CHECKS)

    def _stop(self) -> None:
        """Abort the goal. One that cannot be stopped is left its thread."""
        self.is_given_up = True
        self.to_prolog.put(None)
        give_up = time.monotonic() + _SECONDS_TO_STOP
        while self._server and not self.finished and time.monotonic() < give_up:
            if connection := self._server.connection:
                call_briefly(f"pygram_bridge:interrupt({connection.number})")
            with suppress(Empty):
                self.to_caller.get(timeout=0.05)


def call_later(goal: str) -> None:
    """Run `goal` before the next request. Unlike `call`, this is safe in a finalizer."""
    _garbage.append(goal)


def send_output_to_stderr() -> None:
    """Keep what grammars write out of standard output."""
    goal = "pygram_bridge:send_output_to(user_error)"
    _settings.add(goal)
    call_later(goal)


def call(goal: str, deadline: Deadline = NO_LIMIT, answer: Answerer | None = None) -> Compound:
    """Run `goal`, and give `done(Result)`, `signal(Term, Site)` or `raised(Message, Site, _)`."""
    request = Request(goal)
    try:
        is_question, term = request.step(deadline)
        while is_question:
            is_question, term = request.step(deadline, answer(term) if answer else None)
        return term
    finally:
        request.abandon()


def call_briefly(goal: str) -> tuple[Term, bool] | None:
    """The result of `goal` and whether it is ground; None if it fails, raises or cannot be run so.

    The calling thread runs it itself, which saves waking another. Nothing can interrupt it there,
    so it must limit its own steps, and call only what is pure and loaded already.
    """
    if len(goal) > _LONGEST_BRIEF_REQUEST:  # An ordinary C stack may be too small to read it.
        return None
    try:
        engine = _own.engine
    except AttributeError:
        engine = _own.engine = BriefEngine()
    reply, unbound = engine.request(goal), dict[int, Var]()
    return None if reply is None else (decode(reply, unbound), not unbound)
