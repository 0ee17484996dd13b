"""The traps of pyswip and of an embedded SWI-Prolog, each of which a user must never meet."""

import gc
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import pygram
from pygram import Atom, Compound, String
from pygram.engine import server
from tests.support import NO_PROLOG, STRATEGIES, run_pygram, run_python

SPIN = "spin :- spin.\n"


def result(goal, program=""):
    return pygram.loads(f"s(X) --> {{{goal}}}.\n{program}").parse([], "s(X)")[0]["X"]


def still_works():
    return result("X is 1 + 1") == 2


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X is 2 ** 100", 2**100),
        ("X is -(10 ** 5000)", -(10**5000)),
        ("X is 0.1 + 0.2", 0.1 + 0.2),
        ("X is 1 rdiv 3", Fraction(1, 3)),
        ("X is inf", float("inf")),
        ('string_concat("a", "한", X)', String("a한")),
        ("atom_codes(X, [97, 0, 10, 128512])", Atom("a\0\n😀")),
        ("append([a], b, X)", Compound("[|]", [Atom("a"), Atom("b")])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_results_are_real_terms(goal, expected):
    assert result(goal) == expected


def test_a_dict_comes_back_whole():
    assert str(result("make(X)", "make(D) :- D = point{y: 2}.put(x, 1).")) == "point{x:1,y:2}"


def test_a_very_deep_term_comes_back():
    deep = "deep(0, z) :- !. deep(N, f(T)) :- M is N - 1, deep(M, T)."
    assert len(str(result("deep(100000, X)", deep))) == 300_001


def test_a_cyclic_result_is_an_error():
    with pytest.raises(pygram.PrologError, match="cyclic"):
        result("X = f(X)")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ("X is foo + 1, X > 0", "foo/0"),
        ("nowhere(1)", "unknown predicate nowhere/1"),
        ("throw(oops)", "oops"),
    ],
)
def test_an_exception_names_its_goal_and_the_next_parse_works(goal, words, strategy):
    grammar = pygram.loads(f"s --> [ok].\ns --> [bad],\n  {{{goal}}}.")
    with pytest.raises(pygram.PrologError, match=f"<string>:3:.*{words}"):
        grammar.parse("bad", strategy=strategy)
    assert grammar.parse("ok", strategy=strategy)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    "goal", ["spin", "catch(spin, _, true), spin", "repeat, catch(spin, _, fail)", "sleep(600)"]
)
def test_an_endless_goal_times_out_even_if_it_catches_everything(goal, strategy):
    grammar = pygram.loads(f"s --> [ok] | [go], {{{goal}}}.\n{SPIN}")
    with pytest.raises(pygram.ParseTimeoutError):
        grammar.parse("go", strategy=strategy, timeout=0.1)
    assert grammar.parse("ok", strategy=strategy)


def test_a_goal_that_restarts_itself_when_caught_still_times_out():
    code = f"""
import pygram
g = pygram.loads("s --> [ok] | [go], {{again}}. again :- catch(spin, _, again). {SPIN.strip()}")
try:
    g.parse("go", timeout=0.1)
except pygram.ParseTimeoutError:
    print(g.parse("ok").count())
"""
    assert run_python(code).stdout == "1\n"


def test_the_python_chart_times_out():
    with pytest.raises(pygram.ParseTimeoutError):
        pygram.loads("s --> s, s | [a].").parse(["a"] * 3000, timeout=0.05)


def test_an_endless_recursion_meets_the_stack_limit():
    with pytest.raises(pygram.PrologError, match="stack limit"):
        result("grow(X)", "grow([_|T]) :- length(L, 100000), grow(T), length(L, _).")
    assert still_works()


@pytest.mark.parametrize("source", ["s --> {halt}.", "s --> {halt(3)}."])
def test_halt_does_not_end_python(source):
    with pytest.raises(pygram.PygramError, match="halt"):
        pygram.loads(source).parse([])
    assert still_works()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (":- use_module(library(no_such_library)).", "no_such_library"),
        ("atom_length(a, b).", "permission"),
        (":- X is foo.", "foo"),
        (":- halt.", "halt"),
        (":- throw(oops).", "oops"),
        (":- [gone].", "gone"),
        (":- read(_), read(_).", "end_of_stream"),
        (":- atom_to_term('a b', _, _).", "Syntax error"),
        (":- initialization(nowhere).", "nowhere"),
    ],
)
def test_a_directive_that_goes_wrong_is_a_warning_and_the_rest_loads(line, words):
    with pytest.warns(pygram.GrammarWarning, match=f"<string>:3:1: .*{words}") as caught:
        grammar = pygram.loads(f"s --> [W], {{p(W)}}.\np(a).\n{line}\np(b).")
    assert len(caught) == 1 and grammar.parse("b").count() == 1


def test_a_failed_directive_is_a_warning():
    with pytest.warns(pygram.GrammarWarning, match="<string>:2:1: this directive failed"):
        pygram.loads("s --> [].\n:- fail.")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_grammars_do_not_see_each_other(strategy):
    first = pygram.loads(":- module(m, []). :- op(700, xfx, ===). s --> [W], {w(W)}. w(a).")
    second = pygram.loads(":- module(m, []). s --> [W], {w(W)}. w(b).")
    assert [bool(g.parse(w, strategy=strategy)) for g in (first, second) for w in "ab"] == [
        1,
        0,
        0,
        1,
    ]
    with pytest.raises(pygram.PrologError, match="unknown predicate w/1"):
        pygram.loads("s --> [W], {w(W)}.").parse("a", strategy=strategy)


def test_a_tabled_grammar_can_be_reloaded():
    for word in "ab":
        grammar = pygram.loads(f":- table s//0. s --> s, [{word}] | [].")
        assert [bool(grammar.parse(w)) for w in "ab"] == [word == "a", word == "b"]


def test_a_dropped_grammar_is_freed():
    def live():
        gc.collect()
        counting = "[N]>>(aggregate_all(count, pygram_chart:plan_clause(_, _), C), statistics(modules, M), N = C-M)"
        return str(server.call(f"call({counting})"))

    def use():
        grammar = pygram.load("english")
        assert all(grammar.parse("men like girls", strategy=s) for s in STRATEGIES)

    use()
    live()
    before = live()
    for _ in range(5):
        use()
    assert live() == before


def test_threads_share_a_grammar_and_its_forests():
    grammar = pygram.load("arithmetic")
    with ThreadPoolExecutor(8) as pool:
        forests = list(
            pool.map(
                lambda n: grammar.parse(f"{n} * 2", strategy=("chart", "bup")[n % 2]), range(200)
            )
        )
        assert list(pool.map(lambda forest: forest[0]["Value"], forests)) == list(range(0, 400, 2))


def test_an_unfinished_iteration_blocks_nothing_and_exit_is_clean():
    code = """
import sys, pygram
g = pygram.loads("s(X) --> {between(1, 500, X), write(x)}.")
unfinished = iter(g.parse("", strategy="topdown"))
next(unfinished)
assert pygram.load("dates").parse("may 1")
sys.exit("bye")
"""
    done = run_python(code)
    assert (done.returncode, done.stderr, done.stdout) == (1, "bye\n", "x" * 500)


@pytest.mark.skipif(sys.platform != "linux", reason="fork is only safe on Linux")
def test_parsing_and_time_limits_survive_a_fork():
    code = f"""
import os, pygram
g = pygram.loads("s --> [ok] | [go], {{spin}}. {SPIN.strip()}")
g.parse("ok")
if os.fork() == 0:
    try:
        g.parse("go", timeout=0.1)
    except pygram.ParseTimeoutError:
        print(g.parse("ok").count(), flush=True)
    os._exit(0)
os.wait()
"""
    assert run_python(code).stdout == "1\n"


def test_it_shares_a_process_with_a_users_own_pyswip():
    code = """
from pyswip import Prolog
import pygram
Prolog.assertz("is_month(smarch)")
print(pygram.load("dates").parse("smarch 1").count(), list(Prolog.query("X = 1")))
"""
    assert run_python(code).stdout == "0 [{'X': 1}]\n"


def test_ctrl_c_stops_a_goal_and_leaves_the_engine_usable():
    code = f"""
import pygram
g = pygram.loads("s --> [ok] | [go], {{writeln(spinning), flush_output, spin}}. {SPIN.strip()}")
try:
    g.parse("go")
except KeyboardInterrupt:
    print(g.parse("ok").count())
"""
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, preexec_fn=restore
    ) as child:
        assert child.stdout.readline() == "spinning\n"
        time.sleep(0.05)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[0] == "1\n"


def test_hangul_works_in_the_c_locale_at_an_awkward_path(tmp_path):
    path = tmp_path / "it's $HOME [*] \\ 문법.pl"
    path.write_text(
        "문장(X) --> [X], {atom_chars(X, [C|_]), char_type(C, alpha)}.", encoding="utf-8"
    )
    strict = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = run_pygram("parse", path, "철수", "--format", "term", env=strict)
    assert (done.stdout, done.stderr) == ("문장(철수)\n", "")


def test_without_prolog_translation_works_and_parsing_says_how_to_install_it():
    assert "goal(" in run_pygram("bup", "english", env=NO_PROLOG).stdout
    done = run_pygram("parse", "english", "men like girls", env=NO_PROLOG)
    assert done.returncode == 2
    assert "swi-prolog-nox" in done.stderr
    assert "Traceback" not in done.stderr
