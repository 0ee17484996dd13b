"""The search that `auto` tries first: it answers as the chart does, or steps aside."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import pygram
from tests.support import run_pygram, run_python

AGREEING = "s(N) --> n(N), v(N).  n(sg) --> [dog].  v(sg) --> [barks].\n"


@pytest.mark.parametrize(
    "text", ["Every man that lives loves Mary", "men like", "all men loves mary"]
)
def test_it_gives_the_charts_tree_term_and_reason(text):
    grammar = pygram.load("english")
    quick, chart = (grammar.parse(text, strategy=name) for name in ("auto", "chart"))
    assert quick.strategy == "topdown"
    assert list(quick) == list(chart) and quick.best() == chart.best()
    assert str(quick.explain()) == str(chart.explain())


@pytest.mark.parametrize(
    ("more", "count"),
    [
        ("v(sg) --> [barks].", 2),
        ("v(N) --> v(N), [loudly].", 1),
        ("v(pl) --> [bark].  % pygram: weight(0.5)", 1),
        ("v(pl) --> [bark], {sleep(60)}.", 1),
        ("v(N) --> [W], {verb(W, N)}.  :- dynamic verb/2.", 1),
        ("n(_) --> [dog], {numlist(1, 9000, L), member(X, L), X < 0}.", 1),
    ],
)
def test_it_steps_aside_for_what_is_ambiguous_long_or_impure(more, count):
    assert pygram.loads(AGREEING).parse("dog barks").strategy == "topdown"
    forest = pygram.loads(AGREEING + more).parse("dog barks")
    assert (forest.strategy, forest.count()) == ("chart", count)


def test_an_endless_or_faulty_pure_goal_is_still_reported():
    grammar = pygram.loads("s --> [a], {spin} | [b], {_ is 1 / 0}.\nspin :- spin.")
    with pytest.raises(pygram.ParseTimeoutError):
        grammar.parse("a", timeout=0.2)
    with pytest.raises(pygram.PrologError, match="<string>:1"):
        grammar.parse("b")


def test_a_suite_still_tells_rules_of_one_shape_apart(tmp_path):
    (tmp_path / "g.suite").write_text("1 : dog barks")
    result = pygram.loads(AGREEING + "v(pl) --> [barks].").test(tmp_path / "g.suite")
    assert [line[:10] for line in result.unused_rules] == ["<string>:2"]


def test_every_thread_takes_it_while_grammars_come_and_go():
    def work(number):
        grammar = pygram.loads(f"s(N) --> [N], {{N > {number}}}.")
        return sum(grammar.parse([word]).count() for word in range(40))

    with ThreadPoolExecutor(8) as pool:
        elsewhere = pool.map(work, range(40))
        assert list(map(work, range(40))) == list(elsewhere) == list(range(39, -1, -1))
        assert pool.submit(pygram.loads(AGREEING).parse, "dog barks").result().strategy == "topdown"


def test_a_program_that_uses_pyswip_keeps_its_own_engine():
    program = """
from pyswip import Prolog
import pygram
grammar = pygram.load("english")
for solution in Prolog.query("member(X, [men, mary])"):
    print(grammar.parse([solution["X"], "sleep"]).count())
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("1\n0\n", 0), done.stderr


@pytest.mark.parametrize(
    ("grammar", "text", "said"),
    [
        ("english", "men sleep", "topdown ran because Prolog's own search ended"),
        ("attachment", "I saw a man", "chart ran because the grammar is context-free"),
        ("arithmetic", "1 + 2", "chart ran because the grammar is left-recursive"),
    ],
)
def test_stats_say_which_strategy_ran_and_why(grammar, text, said):
    assert said in run_pygram("parse", grammar, text, "--count", "--stats").stderr


@pytest.mark.parametrize("text", ["dog barks", "dog barks loudly", "dog"])
def test_a_trace_is_that_of_the_strategy_that_ran(text):
    grammar = pygram.loads(AGREEING + "v(_) --> [barks, loudly] | [barks], [loudly].")
    ran = grammar.parse(text).strategy
    assert ran == ("chart" if "loudly" in text else "topdown")
    assert grammar.trace(text) == grammar.trace(text, strategy=ran)


def test_a_suite_and_stats_run_a_goal_with_a_side_effect_once(tmp_path):
    (path := tmp_path / "g.pl").write_text("s --> [a], {flag(runs, N, N + 1), writeln(ran(N))}.")
    path.with_suffix(".suite").write_text("1 : a")
    for command in (["test", path], ["parse", path, "a", "--stats"]):
        assert run_pygram(*command).stderr.count("ran(") == 1


def test_a_suite_under_topdown_uses_no_chart(tmp_path):
    (path := tmp_path / "g.pl").write_text("s --> [a], {writeln(ran)}.")
    path.with_suffix(".suite").write_text("1 : a")
    assert run_pygram("test", path, "--strategy", "topdown").stderr.count("ran") == 1


LONG = {
    "topdown": ':- use_module(library(dcg/basics)).\ns(N) --> integer(A), ("+", s(B), {N is A + B} | {N = A}).',
    "bup": ':- use_module(library(dcg/basics)).\ns(N) --> s(A), "+", integer(B), {N is A + B} | integer(N).',
}


@pytest.mark.parametrize("strategy", LONG)
def test_long_text_is_searched_and_its_tree_is_built_on_request(strategy):
    grammar, text = pygram.loads(LONG[strategy]), "+".join(map(str, range(300)))
    forest = grammar.parse(text)
    assert (forest.strategy, forest.count(), forest[0]["N"]) == (strategy, 1, 299 * 150)
    assert "edges" not in vars(forest.lattice)
    assert forest[0] == grammar.parse(text, strategy="chart")[0]
    assert not grammar.parse(text + "+")


@pytest.mark.parametrize("guard", ["true", "catch(numlist(1, 50, _), _, true)"])
def test_a_search_that_would_take_for_ever_gives_way_to_the_chart(guard):
    grammar = pygram.loads(f"s(x) --> [] | w, s(x).\nw --> [a], {{{guard}}} | [a].")
    for length in (30, 300):
        forest = grammar.parse("a " * length, timeout=60)
        assert (forest.strategy, forest.count()) == ("chart", 2**length)


def test_a_long_search_can_be_stopped():
    grammar = pygram.loads("s --> [a], s | [], {repeat, fail}.")
    with pytest.raises(pygram.ParseTimeoutError):
        grammar.parse("a " * 100_000, timeout=0.2)


def test_the_solutions_of_a_prolific_goal_are_counted_and_not_held():
    forest = pygram.loads("s(X) --> [a], {between(1, 300000, X)}.").parse("a")
    assert (forest.strategy, forest.count(), forest[-1]["X"]) == ("topdown", 300_000, 300_000)
    assert str(forest[200_000].tree) == "(s a)"


def test_a_budget_never_leaves_a_library_half_loaded():
    code = """
import pygram
g = pygram.loads("s(L) --> [a], {numlist(1, 3, M), aggregate_all(max(X), member(X, M), L)}.")
print(g.parse("a")[0].term, g.parse("a").strategy)
"""
    assert run_python(code).stdout == "s(3) topdown\n"


def test_a_full_stack_names_the_limit_and_blames_no_recursion(tmp_path):
    (path := tmp_path / "g.pl").write_text(LONG["topdown"])
    done = run_pygram(
        "parse", path, "--count", stdin="1+" * 200_000 + "1", env={"PYGRAM_STACK_MB": "5"}
    )
    assert (
        done.returncode == 2 and "limit of 5 MB" in done.stderr and "recursion" not in done.stderr
    )


@pytest.mark.parametrize(
    ("rules", "searcher"), [("s --> [a], s | [].", "topdown"), ("s --> s, [a] | [a].", "bup")]
)
def test_inputs_of_middling_length_go_to_the_search_once_they_add_up(rules, searcher):
    grammar = pygram.loads(rules)
    assert [grammar.parse("a " * 70).strategy for _ in range(4)] == ["chart"] * 2 + [searcher] * 2
    assert grammar.parse("a " * 5).strategy == "chart"


def test_ambiguous_sentences_stay_with_the_chart():
    grammar, text = pygram.load("attachment"), "I saw a man" + " in the park" * 20
    assert {grammar.parse(text).strategy for _ in range(6)} == {"chart"}


def test_bup_by_name_takes_a_long_sum():
    grammar = pygram.loads(LONG["bup"])
    assert grammar.parse("+".join(["1"] * 20_000), strategy="bup")[0]["N"] == 20_000


def test_indexing_a_search_does_not_search_again_for_each_parse():
    calls = []
    rules = "s(L) --> {begin}, bits(L).  bits([B|T]) --> [a], {member(B, [0, 1])}, bits(T).  bits([]) --> []."
    grammar = pygram.loads(rules, predicates={"begin/0": lambda: calls.append(1) or True})
    forest = grammar.parse("a " * 9, strategy="topdown")
    numbers = [int("".join(map(str, forest[n].values["L"])), 2) for n in reversed(range(512))]
    assert numbers == list(reversed(range(512))) and len(calls) <= 3
