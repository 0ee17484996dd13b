"""Numbers that are equal in Python and differ in Prolog stay apart, and NaN is itself."""

import math
from fractions import Fraction

import pytest

import pygram
from pygram import Compound, Edge
from pygram.terms import unify, write_term
from tests.support import STRATEGIES, phrase_answers, terms

LOOKALIKES = [(1, 1.0), (0.0, -0.0), (Fraction(1, 2), 0.5)]
each_pair = pytest.mark.parametrize(("one", "other"), LOOKALIKES)


@each_pair
def test_terms_and_edges_tell_them_apart(one, other):
    assert len({Compound("f", [number]) for number in (one, other, one)}) == 2
    assert len({Edge(0, 1, number, "n") for number in (one, other, one)}) == 2
    assert unify(one, one, {}) and not unify(one, other, {})


def test_nan_is_itself_as_in_prolog():
    first, second = (Compound("f", [float("nan")]) for _ in range(2))
    assert first == second and hash(first) == hash(second) and unify(first, second, {})
    assert pygram.loads("s --> [1.5NaN].").parse([math.nan], strategy="chart")


@each_pair
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    "rules",
    [
        "s(a) --> [ONE], t. s(b) --> [OTHER], t. t --> [_] | [].",
        "s(a) --> e, [ONE]. s(b) --> e, [OTHER]. e --> [] | [x].",
        "s(a) --> [f(ONE, _)]. s(b) --> [f(OTHER, _)].",
        "s(a) --> n(ONE). s(b) --> n(OTHER). n(N) --> [N].",
        "s(a) --> n(f(ONE)). s(b) --> n(f(OTHER)). n(f(ONE)) --> [_]. n(f(OTHER)) --> [_].",
    ],
)
def test_each_matches_only_itself(rules, strategy, one, other):
    text = rules.replace("ONE", write_term(one)).replace("OTHER", write_term(other))
    sentences = [[word] for n in (one, other) for word in (n, Compound("f", [n, "x"]))]
    grammar = pygram.loads(text)
    found = [terms(grammar.parse(words, "s(X)", strategy)) for words in sentences]
    assert found == phrase_answers(text, "s(X)", sentences) and any(found)


@each_pair
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_tree_shows_each_as_it_is(strategy, one, other):
    grammar = pygram.loads("s(X, Y) --> [X], [Y], {number(X)}.")
    lattice = pygram.Lattice([(0, 1, one), (1, 2, other)])
    for sentence in ([one, other], lattice):
        assert grammar.parse(sentence, strategy=strategy)[0].tree.leaves() == [str(one), str(other)]


@each_pair
def test_an_open_chart_takes_neither_for_a_repeat(one, other):
    chart = pygram.loads("s(X) --> [X].").chart(1)
    for number in (one, other, one):
        chart.add(number, 0)
    assert terms(chart.forest()) == {f"s({write_term(one)})": 1, f"s({write_term(other)})": 1}


def test_a_search_finds_each_as_it_was_typed():
    matches = list(
        pygram.loads("s(X) --> [X], {number(X)}.").find("1 1.0 0.0 -0.0", tokenizer="code")
    )
    assert [str(match.term) for match in matches] == ["s(1)", "s(1.0)", "s(0.0)", "s(-0.0)"]
    assert [match.tree.leaves() for match in matches] == [["1"], ["1.0"], ["0.0"], ["-0.0"]]
