"""A goal is put off until a parse is read only if it can neither fail nor raise."""

import pytest

import pygram
from tests.support import NO_PROLOG, STRATEGIES, phrase_answers, run_python, swipl_version, terms

RAISING = [
    "s(R) --> w(A), {atom_concat(A, b, R)}. w(f(x)) --> [a].",
    "s(R) --> w(A), {atom_concat(b, A, R)}. w(x) --> [b]. w(_) --> [a].",
    "s(R) --> [A], {atom_concat(A, [], R)}.",
    "s(R) --> [A], {R =.. [foo|A]}.",
    "s(R) --> l(L), {R =.. [foo|L]}. l([W|L]) --> [W], l(L). l(_) --> [].",
    "s(R) --> l(L), {R =.. [foo|L]}. l([W|L]) --> [W], m(L). m(L) --> l(L) | {L = end}.",
    "s(R) --> [A], {atomic_list_concat(A, R)}.",
    "s(R) --> l(L), {atomic_list_concat(L, R)}. l([x, f(y)]) --> [a].",
    "s(R) --> w(A), {atomic_list_concat([A, B], R)}, w(B). w(x) --> [a] | [].",
]
ANSWERING = [
    "s(R) --> [A], {atomic_list_concat([A, ''], R)}.",
    "s(R) --> [A], {R =.. ['[]', A]}.",
    "s(R) --> [_], {R =.. [[]]}.",
    "s(R) --> [_], {atomic_list_concat([a], R)}. atomic_list_concat(_, mine).",
    "s(R) --> w(A), {atom_concat(A, 1.5, R)}. w(x) --> [a].",
]
PROVED = {
    "s(R) --> l(L), {R =.. [f|L]}. l([W|L]) --> [W], l(L). l([]) --> [].": "s(f(a,a))",
    "s(R) --> l(L), {atomic_list_concat(L, R)}. l([x|L]) --> [a], l(L). l(L) --> {L = []}.": "s(xx)",
    "s(R) --> s(A), s(B), {atom_concat(A, B, R)}. s(x) --> [a].": "s(xx)",
}


@pytest.mark.parametrize("text", RAISING)
def test_parsing_raises_where_prolog_does(text):
    assert phrase_answers(text, "s(R)", [["a"]]) == ["raises"]
    for strategy in STRATEGIES:
        with pytest.raises(pygram.PrologError):
            pygram.loads(text).parse("a", strategy=strategy)


@pytest.mark.parametrize("text", ANSWERING)
def test_the_result_is_prologs(text):
    if "'[]'" in text and swipl_version() >= (10,):
        pytest.skip("SWI-Prolog 10 writes the compound '[]'(a) as if it were a list")
    (expected,) = phrase_answers(text, "s(R)", [["a"]])
    for strategy in STRATEGIES:
        assert terms(pygram.loads(text).parse("a", strategy=strategy)) == expected


def test_a_word_may_be_any_term():
    grammar = pygram.loads("s(R) --> [A], {atom_concat(A, s, R)}.")
    with pytest.raises(pygram.PrologError):
        grammar.parse([pygram.Compound("f", ["x"])], strategy="chart")


@pytest.mark.parametrize("text", PROVED)
def test_a_goal_that_is_proved_safe_is_put_off_and_needs_no_prolog(text):
    code = f"import pygram; print(pygram.loads({text!r}).parse('a a', strategy='chart')[0].term)"
    done = run_python(code, env=NO_PROLOG)
    assert done.stdout.strip() == PROVED[text], done.stderr
