"""The parses of a forest share their work, and nothing that a caller can change."""

import pickle

import pytest

import pygram
from pygram.forest import derivations
from tests.support import STRATEGIES

SENTENCE = "i saw a man" + " in the park" * 8


@pytest.fixture(autouse=True)
def short_lists(monkeypatch):
    """So that small forests are read as the largest are, partly listed and partly streamed."""
    monkeypatch.setattr(derivations, "_LONGEST_LIST", 500)


def test_listing_gives_the_parses_that_indexing_does():
    forest = pygram.load("attachment").parse(SENTENCE)
    listed = list(forest)
    assert len({parse.term for parse in listed}) == len({parse.tree for parse in listed}) == 4862
    assert listed[::97] == [forest[number] for number in range(0, 4862, 97)]
    assert {" ".join(parse.tree.leaves()) for parse in listed} == {SENTENCE}


def test_a_deep_forest_can_be_listed():
    grammar = pygram.loads(
        "s(f(T)) --> s(T), [x].\ns(T) --> e(T).\ne(a) --> [a].\ne(g(A, B)) --> e(A), e(B)."
    )
    forest = grammar.parse("a " * 10 + "x " * 2000, strategy="chart")
    parses = forest[:15]
    assert len({str(parse.term) for parse in parses}) == 15
    assert len(parses[14].tree.leaves()) == 2010


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_changing_one_tree_changes_no_other(strategy):
    grammar = pygram.loads("s --> n, v.\nn --> d, [cat].\nd --> [a].\n" + "v --> [naps].\n" * 5)
    forest = grammar.parse("a cat naps", strategy=strategy)
    parses = list(forest)
    changed = parses.pop(3).tree
    changed.children[0].children[0].label = "article"
    changed.children[1].children = ("sleeps",)
    assert str(changed) == "(s (n (article a) cat) (v sleeps))" and changed.leaves()[-1] == "sleeps"
    assert {str(parse.tree) for parse in (*parses, *forest)} == {"(s (n (d a) cat) (v naps))"}


def test_a_parse_outlives_its_forest_and_its_grammar():
    parse = pygram.load("english").parse("men like girls")[0]
    copy = pickle.loads(pickle.dumps(parse))
    assert copy == parse and copy["T"] == parse["T"] and copy.tree.label == "sentence"
