"""Parses run side by side. Each test orders its threads by events, and none measures speed."""

import gc
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import pygram
from pygram.engine.turns import Claim, Turns
from pygram.timing import NO_LIMIT, Deadline
from tests.support import STRATEGIES, run_python

PURE = "s --> [quick].\ns --> [slow], {begun(x), sleep(600)}.\n"
STATEFUL = PURE + ":- dynamic seen/0.\ns --> [note], {assertz(seen)}.\n"


@contextmanager
def busy(source, seconds=1.0):
    """A grammar that another thread is running, until that thread's time limit."""
    begun = threading.Event()
    grammar = pygram.loads(source, predicates={"begun/1": lambda _: begun.set() or True})
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(grammar.parse, "slow", timeout=seconds)
        assert begun.wait(60)
        yield grammar, slow
        assert isinstance(slow.exception(), pygram.ParseTimeoutError)


def test_a_slow_goal_holds_up_no_other_parse_of_its_grammar():
    with busy(PURE, seconds=2) as (grammar, slow):
        assert all(grammar.parse("quick", strategy=strategy) for strategy in STRATEGIES)
        assert not slow.done()


def test_callers_of_a_stateful_grammar_wait_for_each_other_within_their_time_limits():
    other = pygram.loads(":- dynamic seen/0.\ns --> [note], {assertz(seen)}.")
    with busy(STATEFUL, seconds=2) as (grammar, slow):
        assert other.parse("note")
        with pytest.raises(pygram.ParseTimeoutError):
            while grammar.parse("quick", timeout=0.1):  # The slow one may not be back from Python.
                pass
        assert not slow.done()
    assert grammar.parse("quick")


@pytest.mark.parametrize(
    "counter",
    [
        ":- dynamic n/1.\nn(0).\nnext(N) :- retract(n(M)), N is M + 1, assertz(n(N)).",
        ":- thread_local n/1.\nn(0).\nnext(N) :- retract(n(M)), N is M + 1, assertz(n(N)).",
        ":- nb_setval(n, 0).\nnext(N) :- nb_getval(n, M), N is M + 1, nb_setval(n, N).",
        "next(N) :- (nb_current(n, M) -> N is M + 1 ; N = 1), nb_setval(n, N).",
        ":- module(m, []).\n:- dynamic n/1.\nn(0).\nnext(N) :- X = m, retract(X:n(M)), N is M + 1, assertz(X:n(N)).",
    ],
)
def test_state_is_kept_whichever_engine_runs_the_grammar(counter):
    grammars = [pygram.loads(f"{counter}\ns(N) --> [a], {{next(N)}}.") for _ in range(3)]
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda n: grammars[n % 3].parse("a")[0]["N"], range(300)))
    assert [sorted(found[n::3]) for n in range(3)] == [list(range(1, 101))] * 3


def test_every_service_gives_the_same_from_many_threads():
    english, tabled = pygram.load("english"), pygram.loads(":- table s//0. s --> s, [a] | [].")
    sentence = "every man that lives loves a woman"
    chart = english.chart(2)
    chart.add("men", 0)

    jobs = [
        *(lambda s=s: str(english.parse(sentence, strategy=s)[0].tree) for s in STRATEGIES),
        lambda: str(english.parse("men loves mary").explain()),
        lambda: english.complete("all men s").words,
        lambda: english.trace(sentence, strategy="topdown"),
        lambda: next(english.generate()),
        lambda: tabled.parse("a a a").count(),
        lambda: pygram.load("arithmetic").parse("1 + 2 * 3", strategy="chart")[0].values,
        lambda: chart.forest().count(),
    ]
    expected = [job() for job in jobs]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda job: job(), jobs * 8)) == expected * 8


def test_a_chart_goes_on_while_a_query_keeps_its_engine():
    grammar = pygram.load("english")
    chart = grammar.chart(2)
    chart.add("men", 0)
    assert not chart.forest()
    next(unfinished := grammar.query("member(X, [1, 2])"))
    chart.add("sleep", 1)
    assert chart.forest().count() == 1 and next(unfinished) == {"X": 2}


def test_a_writer_waits_for_readers_and_later_readers_wait_for_it():
    turns, program = Turns(), frozenset(["program"])
    turns.take("reader", Claim(program), NO_LIMIT)
    for request, claim in [("writer", Claim(program, True)), ("late", Claim(program))]:
        with pytest.raises(pygram.ParseTimeoutError):
            turns.take(request, claim, Deadline(0.01))
    turns.take("stranger", Claim(frozenset(["other"]), True), Deadline(0.01))


def test_the_number_of_engines_is_bounded():
    code = """
import pygram
from concurrent.futures import ThreadPoolExecutor
grammar = pygram.loads("s --> [a], {sleep(0.02)}.  t --> [a].")
with ThreadPoolExecutor(30) as pool:
    assert all(pool.map(lambda n: grammar.parse("a", "st"[n % 2]), range(120)))
    print(len(list(grammar.query("thread_property(T, status(_))"))))
"""
    done = run_python(code, env={"PYGRAM_MAX_ENGINES": "3"})
    assert int(done.stdout) <= 3 + 3 + 2, done.stderr  # Servers, brief ones, and Prolog's own.


def test_a_time_limit_holds_for_one_step_that_cannot_be_interrupted():
    code = """
import pygram
grammar = pygram.loads("s(R) --> [N], {M is 2**N + 1, R is powm(3, M, M) mod 10}.")
grammar.parse([5])
try:
    grammar.parse([60000], timeout=0.1)
except pygram.ParseTimeoutError:
    print(grammar.parse([5]).count())
"""
    assert run_python(code).stdout == "1\n"


def test_threads_leave_the_collector_on():
    grammar, interval = pygram.load("attachment"), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert all(pool.map(lambda _: grammar.parse("I saw a man"), range(4000)))
    finally:
        sys.setswitchinterval(interval)
    assert gc.isenabled()


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_collector_is_on_while_the_users_code_runs(strategy):
    grammar = pygram.loads("s --> [W], {on(W)}.", predicates={"on/1": lambda _: gc.isenabled()})
    assert grammar.parse("a", strategy=strategy)


def test_under_gevent_time_limits_fire_and_greenlets_overlap():
    code = """
from gevent import monkey; monkey.patch_all()
import gevent, pygram
def length(word, _):
    gevent.sleep(0.02 * len(word))
    return [(word, len(word))]
grammar = pygram.loads("s(0) --> [spin], {repeat, atom(1)}. s(N) --> [W], {size(W, N)}.", predicates={"size/2": length})
def job(word):
    try:
        return grammar.parse(word, "s(N)", timeout=0.5 if word == "spin" else None)[0]["N"]
    except pygram.ParseTimeoutError:
        return "late"
jobs = [gevent.spawn(job, word) for word in ("spin", "a", "bb", "ccc")]
print([each.get() for each in jobs])
"""
    assert run_python(code).stdout == "['late', 1, 2, 3]\n"


@pytest.mark.skipif(sys.platform != "linux", reason="fork is only safe on Linux")
def test_a_child_forked_while_threads_parse_can_parse_and_collects_atoms():
    code = """
import gc, os, signal, threading, pygram
english = pygram.load("english")
churn = pygram.loads("s --> {repeat, gensym(a, A), atom_length(A, 0)}.  t(A) --> [A].")
def keep(job):
    while True:
        job()
for job in (lambda: churn.parse([]), lambda: english.parse("men like mary")[0].tree,
            lambda: pygram.load("english").parse("men sleep", strategy="chart")):
    threading.Thread(target=keep, args=[job], daemon=True).start()
def collections():
    return next(english.query("statistics(agc, N)"))["N"]
codes = []
for _ in range(8):
    english.parse("men like mary", strategy="chart")
    if not (child := os.fork()):
        signal.alarm(30)
        before = collections()
        list(english.query("forall(between(1, 100000, _N), atom_concat(child, _N, _))"))
        is_well = gc.isenabled() and english.parse("men sleep", strategy="bup") and collections() > before
        os._exit(0 if is_well else 1)
    codes.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
print(codes, flush=True)
os._exit(0)
"""
    done = run_python(code)
    assert done.stdout == f"{[0] * 8}\n", done.stderr


def test_only_full_stacks_are_called_the_stack_limit():
    grammar = pygram.loads("s --> {resource_error(licences)}.")
    with pytest.raises(pygram.PrologError, match="resource licences"):
        grammar.parse([])


def test_reading_terms_through_a_function_keeps_no_memory():
    code = """
import tracemalloc, pygram
grammar = pygram.loads("% pygram: function(twice/2)\\ns(0) --> s(_), [x].\\ns(Y) --> [X], {twice(X, Y)}.\\ntwice(X, Y) :- Y is 2 * X.")
def read(first):
    for n in range(first, first + 2001):  # As many as are remembered, so both ends are alike.
        grammar.parse([n], strategy="chart")[0].term
    return sum(s.size for s in tracemalloc.take_snapshot().statistics("filename") if "program.py" in str(s))
tracemalloc.start()
before = read(0)
print(read(2001) - before)
"""
    assert int(run_python(code).stdout) < 5000
