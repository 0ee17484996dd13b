"""`Grammar.first` gives Prolog's first answer, and looks no further."""

import json
import pickle
import sys

import pexpect
import pytest

import pygram
from tests.support import NO_PROLOG, STRATEGIES, phrase_answers, run_pygram, run_python

LATER_TROUBLE = {
    "throws": "s(ok) --> [a].  s(_) --> {throw(bad_input)}.",
    "raises": "s(ok) --> [a].  s(X) --> [a], {X is foo + 1}.",
    "loops in a goal": "s(ok) --> [a].  s(no) --> [a], {spin}.  spin :- spin.",
    "loops in a rule": "s(ok) --> [a].  s(X) --> t(X).  t(X) --> t(f(X)).",
    "has endless answers": "s(N) --> [a], {between(1, inf, N)}.",
    "has its first answer late": "s(N) --> [a], {between(1, inf, N), N > 20000}.  s(0) --> [a].",
}
EXPONENTIAL = "s(no) --> ws, [b].  s(yes) --> ws, [c].  ws --> w, ws | [].  w --> [a] | [a].\n"


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", LATER_TROUBLE)
def test_what_comes_after_the_first_answer_does_not_matter(name, strategy):
    if (name, strategy) == ("loops in a rule", "bup"):
        pytest.skip("BUP refuses a cycle")
    ((expected,),) = phrase_answers(LATER_TROUBLE[name], "s(T)", [["a"]], once=True, limit=10**6)
    found = pygram.loads(LATER_TROUBLE[name]).first("a", "s(T)", strategy, timeout=20)
    assert str(found.term) == expected and str(found.tree) == "(s a)"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_what_comes_before_it_does(strategy):
    grammar = pygram.loads("s(_) --> [a], {throw(bad_input)}.  s(ok) --> [a].")
    with pytest.raises(pygram.PrologError, match="bad_input"):
        grammar.first("a", strategy=strategy)


def test_parse_stays_eager():
    with pytest.raises(pygram.PrologError, match="bad_input"):
        pygram.loads(LATER_TROUBLE["throws"]).parse("a")


@pytest.mark.parametrize(
    "later", ["", "s(_) --> {throw(oops)}.", "s(N) --> ws, [c], {between(1, inf, N)}."]
)
def test_it_answers_where_prolog_would_take_for_ever(later):
    found = pygram.loads(EXPONENTIAL + later).first("a " * 60 + "c", "s(T)", timeout=60)
    assert found["T"] == pygram.Atom("yes")


@pytest.mark.parametrize("length", [3, 30])
@pytest.mark.parametrize("later", ["", "e(_) --> [n], {throw(oops)}."])
def test_it_answers_under_left_recursion(length, later):
    grammar = pygram.loads("e(A + B) --> e(A), [plus], e(B).  e(n) --> [n].\n" + later)
    found = grammar.first(" plus ".join("n" * length), timeout=60)
    assert str(found.term) == f"e({'+'.join('n' * length)})"


def test_a_later_side_effect_is_not_run():
    seen = []
    rules = "s --> [a], {note(first), write('')}.  s --> [a], {note(second)}."
    pygram.loads(rules, predicates={"note/1": lambda what: seen.append(what) or True}).first("a")
    assert seen == ["first"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("attachment", "I saw a man in the park with a telescope"),
        ("english", "every man that lives loves mary"),
        ("korean", "나는 학교에 간다"),
    ],
)
def test_it_is_the_first_of_the_forest(name, text):
    grammar = pygram.load(name)
    assert grammar.first(text) == grammar.parse(text)[0]


def test_weights_still_come_first():
    grammar = pygram.loads("S -> A [0.1] | B [0.9]\nA -> 'w' [1.0]\nB -> 'w' [1.0]", syntax="pcfg")
    assert str(grammar.first("w").tree) == "(S (B w))"


@pytest.mark.parametrize("left_recursion", ["", "push(s, to(end)),"])
def test_a_network_gives_its_first_parse(left_recursion):
    grammar = pygram.loads(f"""
        state(s, [{left_recursion} wrd(a, setr(r, one), to(end)), wrd(a, setr(r, two), to(end))]).
        state(end, [pop(getr(r), true)]).""")
    assert grammar.first("a") == grammar.parse("a")[0]
    with pytest.raises(pygram.NoParseError):
        grammar.first("a a")


def test_a_network_does_not_try_its_later_arcs():
    grammar = pygram.loads("""
        state(s, [wrd(a, setr(r, ok), to(end)), wrd(a, throw(oops), to(end))]).
        state(end, [pop(getr(r), true)]).""")
    assert str(grammar.first("a").term) == "s(ok)"


def test_no_parse_is_an_error_that_explains():
    grammar = pygram.load("english")
    with pytest.raises(pygram.NoParseError) as caught:
        grammar.first("every man loves")
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, pygram.PygramError)
    assert str(error) == str(error.explanation) == str(grammar.parse("every man loves").explain())


def test_a_context_free_grammar_needs_no_prolog():
    code = "import pygram; print(pygram.loads('s --> [a], s | [].').first('a ' * 300).tree.label)"
    assert run_python(code, env=NO_PROLOG).stdout == "s\n"


@pytest.mark.parametrize(
    ("head", "names"),
    [("s([W|_], N)", ["Arg1", "N"]), ("s(_, Arg1)", ["Arg1_", "Arg1"]), ("s(W, W)", ["W", "Arg2"])],
)
def test_a_default_start_names_its_arguments(head, names):
    grammar = pygram.loads(f"{head} --> [W], {{ground(W-N-Arg1) ; true}}.")
    assert list(grammar.first("a").values) == list(grammar.first("a", "s").values) == names


def test_the_command_stops_at_the_first_parse(tmp_path):
    (path := tmp_path / "g.pl").write_text(LATER_TROUBLE["has endless answers"])
    done = run_pygram("parse", path, "a", "--first", "--format", "term")
    assert (done.stdout, done.stderr, done.returncode) == ("s(1)\n", "", 0)
    record = json.loads(run_pygram("parse", path, "a", "--first", "--format", "json").stdout)
    assert record["count"] is None and len(record["parses"]) == 1
    assert run_pygram("parse", path, "b", "--first").returncode == 1
    assert "cannot go with --first" in run_pygram("parse", path, "a", "--first", "--count").stderr


def test_a_long_count_at_a_terminal_mentions_first(tmp_path):
    (path := tmp_path / "g.pl").write_text(LATER_TROUBLE["loops in a goal"])
    child = pexpect.spawn(sys.executable, ["-m", "pygram", "parse", str(path), "a"], timeout=60)
    child.expect("--first stops at the first")
    child.close(force=True)
