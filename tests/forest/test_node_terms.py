"""`tree.term` and `--arguments`."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import pygram
from tests.support import STRATEGIES, run_pygram

AGREEING = """
s(N, Verb) --> np(N, _), vp(N, Verb).
np(N, Kind) --> det(N), noun(N, Kind).
det(_) --> [the].
noun(_, animal) --> [sheep].
vp(sg, V) --> [W], {atom_concat(V, s, W)}.
vp(pl, V) --> [V], {V \\== walks}.
"""
WITH_A_CUT = """
s(Ns, X) --> numbers(Ns), last(X).
numbers([N|Ns]) --> number(N), !, numbers(Ns).
numbers([]) --> [].
number(1) --> [one].
number(2) --> [two].
last(_) --> [end].
"""


def terms(tree):
    return [str(node.term) for node in tree.subtrees()]


@pytest.mark.parametrize("strategy", ["auto", *STRATEGIES])
def test_a_node_has_what_later_words_bind(strategy):
    (parse,) = pygram.loads(AGREEING).parse("the sheep walks", strategy=strategy)
    assert terms(parse.tree) == [
        "s(sg,walk)",
        "np(sg,animal)",
        "det(sg)",
        "noun(sg,animal)",
        "vp(sg,walk)",
    ]
    assert parse.tree.term == parse.term


@pytest.mark.parametrize("strategy", ["auto", "topdown", "bup", "chart"])
def test_the_parts_that_prolog_runs_have_terms_too(strategy):
    (parse,) = pygram.loads(WITH_A_CUT).parse("one two end", strategy=strategy)
    assert terms(parse.tree) == [
        "s([1,2],_1)", "numbers([1,2])", "number(1)", "numbers([2])", "number(2)", "numbers([])", "last(_1)",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("english", "every man that lives loves a woman"),
        ("attachment", "i saw the man with the telescope"),
        ("arithmetic", "1 + 2 * 3"),
        ("korean", "철수가 책을 읽는다."),
    ],
)
def test_every_strategy_gives_the_same_terms(name, sentence):
    grammar = pygram.load(name)
    found = []
    for strategy in ("auto", "chart", "bup", "glr"):
        forest = grammar.parse(sentence, strategy=strategy)
        found.append(sorted(terms(parse.tree) for parse in forest))
        for parse in forest:
            assert all(node.term.name == node.label for node in parse.tree.subtrees())
    assert found[0] and all(each == found[0] for each in found)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_tabled_phrase_shares_its_variables_with_the_rest(strategy):
    tree = pygram.load("planets").parse("does mars have a moon", strategy=strategy)[0].tree
    assert terms(tree)[-1] == "noun(singular,_1,moon(_1))"


def test_a_long_list_costs_its_length_and_not_its_square():
    tree = pygram.loads("l([X|Xs]) --> [X], l(Xs).\nl([]) --> [].").parse(["a"] * 20_000)[0].tree
    *_, next_to_last, _ = tree.subtrees()
    assert str(next_to_last.term) == "l([a])"


def test_a_network_has_what_it_popped():
    tree = pygram.loads(
        "state(s, [push(np, setr(subject, *), to(end))]). state(end, [pop(buildq(s(+), subject))]).\n"
        "state(np, [cat(n, setr(n, *), to(np2))]). state(np2, [pop(buildq(thing(+), n))]).\n"
        "word(cats, n, [root=cat])."
    ).parse("cats")[0].tree  # fmt: skip
    assert terms(tree) == ["s(s(thing(cat)))", "np(thing(cat))", "n(cat)"]


def test_matches_and_fragments_have_terms():
    grammar = pygram.loads(WITH_A_CUT)
    (match,) = grammar.find("so two end there")
    assert terms(match.tree)[1:3] == ["numbers([2])", "number(2)"]
    first, *_ = pygram.loads(AGREEING).parse("the sheep the sheep").fragments()
    assert first.tree.term.name == first.tree.label


def test_a_parse_from_a_worker_has_terms_and_a_pickled_tree_has_none():
    grammar = pygram.loads(AGREEING)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        (result,) = grammar.parse_many(["the sheep walk"], executor=pool)
    assert terms(result[0].tree)[2] == "det(pl)"
    assert pickle.loads(pickle.dumps(result[0].tree)).term is None


@pytest.mark.parametrize("form", ["tree", "bracket", "svg", "dot"])
def test_arguments_are_shown_on_request_and_shortened(form):
    command = ("parse", "english", "men like girls", "--format", form)
    assert "noun_phrase(plural,…)" in run_pygram(*command, "--arguments").stdout
    assert "plural" not in run_pygram(*command).stdout


def test_json_has_the_arguments_of_each_node():
    done = run_pygram("parse", "english", "men like girls", "--format", "json", "--arguments")
    subject = json.loads(done.stdout)["parses"][0]["tree"]["children"][0]
    assert subject["arguments"] == ["plural", "…"]
    assert subject["children"][1]["arguments"] == ["plural", "n(man)"]
