"""Python values in and out, Python predicates, and queries."""

import copy
import json
import pickle
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count, islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram import Atom, Compound, String
from pygram.parallel import Pool
from tests.support import STRATEGIES, run_pygram

ECHO = pygram.loads("s(X, X) --> [a].\nlikes(ann, jam).\nlikes(bob, tea).")
SHOP = "s(Cost) --> [Item], {price(Item, Cost)}."
values = st.recursive(
    st.text()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.sampled_from([None, Fraction(1, 3)]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.text(max_size=3), inner, max_size=3)
        | st.tuples(st.text("f'(. ", max_size=3), inner)
    ),
    max_leaves=8,
)


@given(values, st.sampled_from(STRATEGIES))
def test_a_value_comes_back_as_it_went_in(value, strategy):
    parse = ECHO.parse("a", "s(In, Out)", strategy, values={"In": value})[0]
    assert parse.values == {"In": value, "Out": value}
    assert next(ECHO.query("X = Y", values={"X": value}))["Y"] == value


@pytest.mark.parametrize(
    "wrong", [{"X": b"a"}, {"X": (1, 2)}, {"X": ("$dict", 1, 2)}, {"X": {1.5: 1}}, {"Y": 1}, [1]]
)
def test_a_value_with_no_prolog_form_is_refused(wrong):
    with pytest.raises(pygram.InputError):
        ECHO.parse("a", "s(X, _)", values=wrong)


def test_terms_match_iterate_and_take_python_values():
    match Compound("f", ["a", [1, String("b")]]):
        case Compound("f", [Atom(name), items]):
            assert (name, list(items)) == ("a", [1, String("b")])
        case other:
            pytest.fail(str(other))
    with pytest.raises(pygram.PygramError):
        Compound("f", [object()])


def test_tokens_are_composed_and_json_has_values():
    assert pygram.loads("s --> ['é'].").parse(["e\u0301"])
    record = json.loads(run_pygram("parse", "dates", "may 4", "--format", "json").stdout)
    assert record["parses"][0]["values"] == {"Day": 4, "Month": "may"}


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("header", ["", ":- module(shop, []).\n:- dynamic price/2.\n"])
def test_a_predicate_sees_live_data_in_the_callers_thread(header, strategy):
    base = sqlite3.connect(":memory:")
    base.execute("create table prices (item, cost)")
    price = lambda item, _: base.execute("select * from prices where item = ?", [item])  # noqa: E731
    grammar = pygram.loads(header + SHOP, predicates={"price/2": price})
    assert not grammar.parse("tea", strategy=strategy)
    base.execute("insert into prices values ('tea', 3), ('tea', 4)")
    forest = grammar.parse("tea", strategy=strategy)
    base.execute("delete from prices")
    assert sorted(parse.values["Cost"] for parse in forest) == [3, 4]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_an_exception_is_the_cause(strategy):
    grammar = pygram.loads(SHOP, predicates={"price/2": lambda item, _: {}[item]})
    with pytest.raises(pygram.PrologError, match=r"1:\d+: .*price/2 raised KeyError") as caught:
        grammar.parse("tea", strategy=strategy)
    assert isinstance(caught.value.__cause__, KeyError)


def test_a_predicate_may_parse_even_on_another_thread():
    def price(item, _):
        with ThreadPoolExecutor(1) as pool:
            inner = pool.submit(grammar.parse, item[1:], strategy="chart").result()
        return [(item, inner[0]["Cost"] + 1 if inner else 1)]

    grammar = pygram.loads(SHOP, predicates={"price/2": price})
    assert grammar.parse("abcdef", strategy="chart")[0]["Cost"] == 6


def test_endless_rows_are_taken_lazily_and_time_out():
    rules = "s(N) --> [a], {n(N), N > 2}, !.\ns(N) --> [b], {n(N), fail}."
    grammar = pygram.loads(rules, predicates={"n/1": lambda _: ((n,) for n in count())})
    assert grammar.parse("a")[0]["N"] == 3
    with pytest.raises(pygram.ParseTimeoutError):
        grammar.parse("b", timeout=0.2)


def test_generation_and_completion_ask_a_predicate_for_its_words():
    grammar = pygram.loads(SHOP, predicates={"price/2": lambda *_: [("tea", 3), ("jam", 4)]})
    assert list(grammar.generate(values={"Cost": 4})) == ["jam"]
    assert grammar.complete("").words == ["jam", "tea"]


def test_a_string_matches_itself_in_a_row():
    grammar = pygram.loads(SHOP, predicates={"price/2": lambda item, _: [(item, 1)]})
    assert grammar.parse([String("green tea")]).count() == 1


def test_a_network_reads_its_parse_with_the_data_that_it_had():
    nouns = {"cats"}
    network = "state(s, [cat(n, setr(w, *), to(e))]).\nstate(e, [pop(getr(w))])."
    grammar = pygram.loads(network, predicates={"word/2": lambda *_: [(w, "n") for w in nouns]})
    forest = grammar.parse("cats")
    assert grammar.complete("").words == ["cats"]
    nouns.clear()
    assert forest[0].values == {"Result": "cats"} and not grammar.parse("cats")


def test_a_predicate_that_cannot_travel_fails_once():
    grammar = pygram.loads(SHOP, predicates={"price/2": lambda *_: True})
    with Pool(1) as pool, pytest.raises(pygram.InputError, match="price/2 cannot be pickled"):
        list(grammar.parse_many(["a", "b"], executor=pool))


def test_queries_are_lazy_and_may_be_left_open():
    assert list(ECHO.query("likes(Who, _What)")) == [{"Who": "ann"}, {"Who": "bob"}]
    first, second = (ECHO.query("between(1, inf, N)") for _ in "ab")
    assert [a["N"] + b["N"] for a, b in islice(zip(first, second, strict=True), 3)] == [2, 4, 6]
    assert ECHO.parse("a", strategy="chart")
    before = threading.active_count()
    for _ in range(50):
        next(ECHO.query("repeat"))
    assert threading.active_count() <= before + 4
    with pytest.raises(pygram.ParseTimeoutError):
        list(ECHO.query("repeat", timeout=0.1))


def test_a_query_reaches_modules_and_globals_while_another_is_open():
    grammar = pygram.loads(":- module(m, []).\n:- nb_setval(k, 7).\ns(V) --> {nb_getval(k, V)}.")
    pairs = [
        (a["N"], b["V"])
        for a in grammar.query("member(N, [1, 2])")
        for b in grammar.query("m:s(V, [], [])")
    ]
    assert pairs == [(1, 7), (2, 7)]


def test_a_term_that_a_predicate_returns_is_left_as_it_was():
    row = Compound("f", [("g", "a")])
    source = 's --> [x], {known(f(g("a")))}.'
    assert pygram.loads(source, predicates={"known/1": lambda _: [(row,)]}).parse("x")
    assert str(row) == "f(g(a))"


def test_numpy_values_go_in_as_pythons_do():
    given = [np.True_, np.int8(3), np.float32(0.5), np.eye(1, dtype=int), {np.int64(1): np.False_}]
    parse = ECHO.first("a", "s(X, Y)", values={"X": given})
    assert parse.values["Y"] == ["true", 3, 0.5, [[1]], {1: "false"}]


@pytest.mark.parametrize(
    ("answer", "count"),
    [
        (np.True_, 1),
        (np.False_, 0),
        ([(np.int64(2), np.float64(0.5))], 1),
        (np.array([[2, 7], [3, 8], [2, 9]]), 2),
        (list(np.array([[2, 7], [3, 8]])), 1),
    ],
)
def test_a_predicate_may_answer_with_numpy(answer, count):
    grammar = pygram.loads("s(X) --> [a], {p(2, X)}.", predicates={"p/2": lambda *_: answer})
    assert grammar.parse("a").count() == count


def test_pickling_a_forest_says_what_to_pickle():
    forest = ECHO.parse("a")
    with pytest.raises(pygram.InputError, match=r"list\(forest\)"):
        pickle.dumps(forest)
    assert pickle.loads(pickle.dumps(list(forest))) == list(copy.copy(forest)) == [forest[0]]
