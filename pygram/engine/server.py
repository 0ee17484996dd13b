"""The one thread that runs Prolog.

Callers queue requests and wait. So no query is ever nested or resumed elsewhere, Python threads
need no engines of their own, and a waiting caller is free to notice a time limit or Ctrl-C.
"""

from __future__ import annotations

import os
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeAlias

from pygram.engine.foreign import BriefEngine, Connection
from pygram.engine.wire import decode
from pygram.errors import PrologError
from pygram.terms import Compound, Term, Var, write_canonical
from pygram.timing import NO_LIMIT, Deadline

# SWI-Prolog reads and writes terms by recursion in C. Pages are only taken up when used.
_STACK_BYTES = 255 * 2**20
_LONGEST_BRIEF_REQUEST = 2000
_SECONDS_TO_STOP = 3.0
_SECONDS_BETWEEN_CHECKS = 0.1


Answerer: TypeAlias = Callable[[Term], Term]
"""Replies to a question that Prolog asks during a request, in the thread that made the request."""


class _Question(NamedTuple):
    text: str


class _Request:
    def __init__(self, goal: str) -> None:
        self.goal = goal
        self.finished = False
        self.to_caller: SimpleQueue[_Question | str | BaseException | None] = SimpleQueue()
        self.to_prolog: SimpleQueue[str | None] = SimpleQueue()
        self.is_given_up = False


_serving = threading.local()


def _relay(question: str) -> str | None:
    request: _Request | None = getattr(_serving, "request", None)
    if request is None or request.is_given_up:
        return None
    request.to_caller.put(_Question(question))
    return request.to_prolog.get()


class _Server:
    def __init__(self) -> None:
        self.requests: SimpleQueue[_Request] = SimpleQueue()
        self.connection: Connection | None = None
        previous = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=self._run, name="pygram-prolog", daemon=True).start()
        finally:
            threading.stack_size(previous)

    def _run(self) -> None:
        while request := self.requests.get():
            _serving.request = request
            outcome: str | BaseException | None
            try:
                if self.connection is None:
                    self.connection = Connection(_relay)
                    for goal in tuple(_settings):
                        self.connection.request(goal)
                while _garbage:
                    self.connection.request(_garbage.popleft())
                outcome = self.connection.request(request.goal)
            except BaseException as error:
                outcome = error
            request.finished = True
            request.to_caller.put(outcome)

    def stop(self, request: _Request) -> bool:
        """Abort `request`, and say whether it ended."""
        request.is_given_up = True
        request.to_prolog.put(None)
        give_up = time.monotonic() + _SECONDS_TO_STOP
        while not request.finished and time.monotonic() < give_up:
            if self.connection is not None:
                self.connection.interrupt()
            with suppress(Empty):
                request.to_caller.get(timeout=0.05)
        return request.finished


_server: _Server | None = None
_turn = threading.Lock()
_own = threading.local()
_garbage: deque[str] = deque()
_settings: set[str] = set()


def _forget_server() -> None:
    global _server, _turn, _own
    _server, _turn, _own = None, threading.Lock(), threading.local()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_server)


def call_later(goal: str) -> None:
    """Run `goal` before the next request. Unlike `call`, this is safe in a finalizer."""
    _garbage.append(goal)


def send_output_to_stderr() -> None:
    """Keep what grammars write out of standard output."""
    goal = "pygram_bridge:send_output_to(user_error)"
    _settings.add(goal)
    call_later(goal)


def _outcome(
    request: _Request, deadline: Deadline, answer: Answerer | None
) -> str | BaseException | None:
    while True:
        try:
            message = request.to_caller.get(timeout=deadline.at_most(_SECONDS_BETWEEN_CHECKS))
        except Empty:
            deadline.check()
            continue
        if not isinstance(message, _Question):
            return message
        request.to_prolog.put(answer and write_canonical(answer(decode(message.text))))


def _ask(request: _Request, deadline: Deadline, answer: Answerer | None = None) -> str | None:
    global _server
    with ExitStack() as held:
        with deadline.paused():  # Another thread's slow goal is not this sentence's fault.
            held.enter_context(_turn)
        server = _server = _server or _Server()
        try:
            server.requests.put(request)
            outcome = _outcome(request, deadline, answer)
        except BaseException:
            if not server.stop(request):
                _server = None  # The goal cannot be stopped, so it is left its thread.
            raise
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome


def call(goal: str, deadline: Deadline = NO_LIMIT, answer: Answerer | None = None) -> Compound:
    """Run `goal`, and give `done(Result)`, `signal(Term, Site)` or `raised(Message, Site)`."""
    outcome = _ask(_Request(goal), deadline, answer)
    if outcome is None:
        raise PrologError("the grammar aborted Prolog's execution")
    reply: Term = decode(outcome)
    assert isinstance(reply, Compound)
    return reply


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
