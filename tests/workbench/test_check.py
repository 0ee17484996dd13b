import json
from contextlib import nullcontext

import pytest

import pygram
from pygram.resources import bundled_grammars
from tests.support import quietly, run_pygram


@pytest.mark.parametrize(
    ("source", "kind", "line", "words"),
    [
        (
            "s --> np.\nnp --> nuon.\nnp --> noun.\nnoun --> [a].",
            "undefined",
            2,
            "did you mean noun//0?",
        ),
        ("s --> np(_), np.\nnp(sg) --> [a].", "arity", 1, "did you mean np//1?"),
        ("s --> [a].\nadj --> [big].", "unreachable", 2, "cannot be reached from s//0"),
        ("s --> [a] | adjs.\nadjs --> [big], adjs.", "unproductive", 2, "comes to an end"),
        ("s(X) --> [X].\ns(Y) --> [Y].", "duplicate", 2, "repeats line 1"),
        ("s --> n(Num), n(Nmu), n(Num).\nn(_) --> [a].", "singleton", 1, "Nmu"),
        ("s --> t | [a].\nt --> s, [b].", "left-recursion", 1, "s//0 -> t//0 -> s//0"),
        ("s --> [a].\ns --> s.", "cycle", 2, "a unit cycle"),
        ("s --> [a].\ns --> e, s.\ne --> [].", "cycle", 2, "an empty cycle"),
        ("state(s, [pop(nil)]).\nstate(t, [pop(nil)]).", "unreachable", 2, "the state t"),
        ("state(s, [pop(getr(subj))]).", "undefined", 1, "subj is never set"),
        ("state(s, [pop(nil), cat(nuon, to(s))]). word(a, noun).", "undefined", 1, "category nuon"),
    ],
)
def test_a_students_mistake_is_found(source, kind, line, words):
    (finding,) = [f for f in quietly(pygram.loads, source).check().findings if f.kind == kind]
    assert finding.position.line == line
    assert words in finding.message


@pytest.mark.parametrize("name", bundled_grammars())
def test_the_bundled_grammars_are_clean(name):
    assert [str(f) for f in pygram.load(name).check().findings if f.is_problem] == []


def test_the_command_says_which_strategies_can_run_and_why(tmp_path):
    (tmp_path / "g.pl").write_text("s --> s, w | [].\nw --> [a], !.\nx --> [].")
    done = run_pygram("check", tmp_path / "g.pl", "--classes")
    assert done.returncode == 1
    for line in (
        "g.pl:3:1: warning: x//0 cannot",
        "not under topdown: left recursion",
        "glr: a cut (!) (line 2)",
        "runs under auto, bup, chart",
        "g.pl:1:1: note: class 1 rule",
    ):
        assert line in done.stdout
    assert (
        json.loads(run_pygram("check", tmp_path / "g.pl", "--format", "json").stdout)["findings"][
            -1
        ]["kind"]
        == "unreachable"
    )


@pytest.mark.parametrize(
    ("source", "is_endless"),
    [
        ("s --> e, !. s --> r, s. r --> ([x] ; e), !. e([], []).", False),
        ("s --> d(3). d(0) --> []. d(N) --> {N > 0, M is N - 1}, d(M).", False),
        ("s --> d(f(z)). d(z) --> [a]. d(f(X)) --> d(X).", False),
        ("s --> x(1). x(1) --> x(0). x(0) --> [a].", False),
        ("s --> [a]. s --> e, s. e --> [].", True),
        ("s(f(X)) --> s(X). s(z) --> [a].", True),
    ],
)
def test_check_and_bup_agree_on_which_cycles_are_endless(source, is_endless):
    report = pygram.loads(source).check()
    assert any(finding.kind == "cycle" for finding in report.findings) == is_endless
    assert (report.strategies["bup"] != "yes") == is_endless
    with pytest.raises(pygram.UnsupportedError) if is_endless else nullcontext():
        assert "goal(" in pygram.to_bup(source)
