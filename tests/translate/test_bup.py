"""The translated file as a thing for people. Its answers are checked with the strategies'."""

import pytest

import pygram
from pygram.resources import bundled_grammars
from tests.support import bup_answers, run_pygram, run_python, swipl

SOURCE = """\
% About the grammar.

% A sentence.
s(s(Subject, X)) --> np(Subject), vp(X).  % beside
np(np(G)) --> det, [G], {noun(G)}.
np(np(A, B)) --> np(A), [of], np(B).
det --> [the] | [a].
vp(sleeps) --> [sleeps].
% The lexicon.
noun(cat).
"""


def test_the_file_has_the_parts_of_the_paper():
    lines = pygram.to_bup(SOURCE).splitlines()
    assert "dict(det, [], [the|X], X)." in lines
    assert {"link(s, s).", "link(np, s).", "link(det, np).", "link(det, s)."} <= set(lines)
    assert "link(vp, s)." not in lines
    assert "    link(s, G)," in lines
    assert lines.index("np(np, I, I, X, X).") < lines.index("np(G, [Subject], I, X0, X1) :-")


def test_the_authors_names_and_comments_are_kept():
    text = pygram.to_bup(SOURCE)
    for comment in (
        "% About the grammar.",
        "% A sentence.\n% beside\nnp(",
        "% The lexicon.\nnoun(cat).",
    ):
        assert comment in text
    assert "[s(Subject, X)]" in text
    assert bup_answers(text, "s(T)", [["the", "cat", "sleeps"]]) == [{"s(s(np(cat),sleeps))": 1}]


def test_the_authors_own_goal_dict_and_link_are_renamed():
    source = "s(X) --> [W], {dict(W, X, _, _), link(X, b), forall(goal(_, _, _, _), true)}.\n"
    source += "dict(w, a, 0, 0). goal(0, 0, 0, 0). link(a, b)."
    assert bup_answers(pygram.to_bup(source), "s(X)", [["w"]]) == [{"s(a)": 1}]


def test_a_category_named_like_a_built_in_can_be_queried():
    translation = pygram.to_bup("sub_atom(x) --> sub_atom(x), [a] | [].")
    assert bup_answers(translation, "sub_atom(X)", [["a"]]) == [{"sub_atom(x)": 1}]


def test_with_tables_a_sentence_with_no_parse_is_not_exponential():
    source = bundled_grammars()["attachment"].read_text(encoding="utf-8")
    words = "[i,saw,a,man" + ",in,the,park" * 20 + ",the]"
    driver = (
        f"main :- call_with_inference_limit(\\+ goal(s, [_], {words}, []), 3000000, R), write(R)."
    )
    assert swipl(pygram.to_bup(source), driver) == "inference_limit_exceeded"
    assert swipl(pygram.to_bup(source, memo=True), driver) == "!"


def test_translation_is_deterministic():
    code = f"import pygram; print(pygram.to_bup({SOURCE + 'b --> [x], !. c(N) --> {N > 0}, b.'!r}, memo=True))"
    outputs = {run_python(code, env={"PYTHONHASHSEED": seed}).stdout for seed in "123"}
    assert len(outputs) == 1
    assert "goal(" in outputs.pop()


@pytest.mark.parametrize(
    "source", ["a --> [x].\na --> a.", "a --> [x].\na --> a, !, [x].", "a --> [x].\na --> ."]
)
def test_a_failure_names_the_line_and_leaves_the_output_alone(tmp_path, source):
    grammar, output = tmp_path / "g.pl", tmp_path / "out.pl"
    grammar.write_text(source)
    output.write_text("precious")
    done = run_pygram("bup", grammar, "-o", output)
    assert (done.returncode, output.read_text()) == (2, "precious")
    assert "g.pl:2:" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.pl", "out.pl"]


def test_the_grammar_is_not_overwritten(tmp_path):
    grammar = tmp_path / "g.pl"
    grammar.write_text(SOURCE)
    assert run_pygram("bup", grammar, "-o", grammar).returncode == 2
    assert grammar.read_text() == SOURCE
