"""A forest gives its parses in Prolog's order, however they are asked for."""

import random
from itertools import islice, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from pygram.forest import order
from tests.support import phrase_answers, quietly

IN_PROLOGS_ORDER = ["auto", "topdown", "chart", "glr"]
GREEDY = "s(A-B) --> as(A), as(B).  as([a|T]) --> [a], as(T).  as([]) --> []."
PROGRAMS = {
    "greedy": GREEDY,
    "a catch-all comes last": "s(C) --> known(C).  s(other(W)) --> [W].  known(yes) --> [a].",
    "a fork after a phrase": "s(A-B-C) --> as(A), ({B = l}, as(C) ; {B = r}, [a], as(C)).\n"
    + GREEDY.partition("  ")[2],
    "a goal's solutions": "s([X|T]) --> {member(X, [z, a, m])}, [a], s(T).  s([]) --> [].",
    "a goal that one branch puts off": "s(X-Y) --> w(A), {X = f(A)}, (w(Y) ; {X = f(1)}, w(Y))."
    "  w(2) --> [a].  w(1) --> [a].",
    "so many forks that they are not multiplied out": "s([A,B,C,D,E,F]) --> "
    + ", ".join(f"([a], {{{v} = 1}} ; {{{v} = 0}})" for v in "ABCDEF")
    + ".",
    "empty phrases": "s(A-B-C) --> o(A), o(B), o(C).  o(no) --> [].  o(yes) --> [a].  o(e) --> [].",
}


def listed(forest):
    return [str(parse.term) for parse in forest]


@pytest.fixture(params=["sorted", "walked", "walked with sorted groups"])
def way_of_reading(request, monkeypatch):
    """Small forests are read in each of the ways that large ones are."""
    if request.param != "sorted":
        monkeypatch.setattr(order, "_SORTED_AT_ONCE", 0)
        monkeypatch.setattr(order, "_MOST_SORTED", 0)
        monkeypatch.setattr(order, "_WALKED_SINGLY", 10**6 if request.param == "walked" else 1)
        monkeypatch.setattr(order, "_LARGEST_SORTED_GROUP", 4)
        monkeypatch.setattr(order, "_PARSES_A_WALK", 5)


@pytest.mark.parametrize("name", PROGRAMS)
def test_iteration_indexes_and_slices_follow_phrase(name, way_of_reading):
    grammar, sentences = pygram.loads(PROGRAMS[name]), [["a"] * n for n in range(5)]
    oracle = phrase_answers(PROGRAMS[name], "s(T)", sentences, collect=list)
    assert any(len(expected) > 1 for expected in oracle)
    for (words, expected), strategy in product(
        zip(sentences, oracle, strict=True), IN_PROLOGS_ORDER
    ):
        forest = grammar.parse(words, "s(T)", strategy)
        assert [str(forest[n].term) for n in range(len(expected))] == expected
        assert listed(forest) == expected
        assert listed(forest[1::2]) == expected[1::2] and listed(forest[2:4]) == expected[2:4]


def _random_grammar(chance):
    """Each term spells the choices of its derivation, so Prolog's order is the order of the terms."""

    def body(depth, numbers):
        parts, choices = [], []
        for _ in range(chance.choice([0, 1, 1, 2, 2, 3])):
            variable, kind = f"V{next(numbers)}", chance.random()
            if kind < 0.4:
                parts.append("[a]")
                continue
            choices.append(variable)
            if kind < 0.85 or depth:
                parts.append(f"{chance.choice('stu')}({variable})")
            else:
                branches = [body(depth + 1, numbers) for _ in range(2)]
                ways = [f"{b}, {{{variable} = [{n}, {c}]}}" for n, (b, c) in enumerate(branches)]
                parts.append(f"({' ; '.join(ways)})")
        return ", ".join(parts) or "[]", f"[{', '.join(choices)}]"

    rules = []
    for name, number in product("stu", range(3)):
        text, choices = body(0, iter(range(99)))
        rules.append(f"{name}([{number}, {choices}]) --> {text}.")
    return "\n".join(rules)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(0, 4))
def test_the_order_holds_under_left_recursion_and_cycles(seed, length):
    grammar = quietly(pygram.loads, _random_grammar(random.Random(seed)))
    forests = [grammar.parse(["a"] * length, "s(T)", name) for name in ("auto", "chart", "glr")]
    spelled = [[parse.values["T"] for parse in islice(forest, 300)] for forest in forests]
    assert spelled[0] == spelled[1] == spelled[2] == sorted(spelled[0])
    assert len(set(map(str, spelled[0]))) == len(spelled[0])
    if isinstance(total := forests[1].count(), int):
        assert len(spelled[0]) == min(total, 300)
        picked = [total * n // 7 for n in range(7)] if total else []
        far = [grammar.parse(["a"] * length, "s(T)", "chart")[n].values["T"] for n in picked]
        assert far == sorted(far)
        assert all(spelled[0][n] == found for n, found in zip(picked, far, strict=True) if n < 300)


def test_any_parse_of_a_vast_forest_is_reached_at_once():
    grammar = pygram.loads(
        "s([B|T]) --> bit(B), s(T).  s([]) --> [].  bit(0) --> [a].  bit(1) --> [a]."
    )
    forest, number = grammar.parse("a " * 300, "s(T)"), 3**180

    def value(parse):
        return int("".join(map(str, parse.values["T"])), 2)

    assert value(forest[number]) == number
    assert list(map(value, forest[number : number + 30])) == list(range(number, number + 30))
    assert list(map(value, forest[2**300 - 2 :])) == [2**300 - 2, 2**300 - 1]
    assert list(map(value, forest[:: 2**299])) == [0, 2**299]


@pytest.mark.parametrize("length", [19, 20, 199, 200])
def test_the_order_does_not_depend_on_the_length(length):
    assert pygram.loads(GREEDY).parse("a " * length, "s(A-B)")[0].values["B"] == []


def test_a_cycle_keeps_the_order_of_its_cycle_free_parses():
    grammar = pygram.loads("a(x(T)) --> b(T).  a(1) --> [w].  b(y(T)) --> a(T).  b(2) --> [w].")
    assert listed(grammar.parse("w")) == ["a(x(2))", "a(1)"]


def test_a_dense_cycle_gives_its_first_parse_without_being_unfolded():
    names = [f"n{n}" for n in range(30)]
    rules = [f"{a} --> [w] | {' | '.join(names)}." for a in names]
    assert [str(p.tree) for p in pygram.loads("\n".join(rules)).parse("w")[:2]] == [
        "(n0 w)",
        "(n0 (n1 w))",
    ]


@pytest.mark.parametrize("body", ["[X]", "[X], !"])
def test_the_readings_of_a_lattice_come_in_the_order_of_their_edges(body, way_of_reading):
    grammar = pygram.loads(f"s(X, Y) --> w(X), w(Y).  w(X) --> {body}.")
    lattice = pygram.Lattice([(0, 1, "z"), (0, 1, "a"), (1, 2, "m"), (1, 2, "b")])
    for strategy in ("auto", "topdown", "chart"):
        found = listed(grammar.parse(lattice, strategy=strategy))
        assert found == ["s(z,m)", "s(z,b)", "s(a,m)", "s(a,b)"]


def test_phases_keep_the_order_of_the_parses_that_they_find(way_of_reading):
    grammar, text = pygram.load("attachment"), "I saw a man" + " in the park" * 3
    everything = listed(grammar.parse(text))
    for strategy in ("phased", "two-phase"):
        found = listed(grammar.parse(text, strategy=strategy))
        assert found == [term for term in everything if term in found] and found


def test_a_network_follows_the_order_of_its_arcs(way_of_reading):
    network = """
    state(s, [push(run, setr(first, *), to(s1))]).
    state(s1, [push(run, setr(second, *), to(s2))]).
    state(s2, [pop(buildq(pair(+, +), first, second), true)]).
    state(run, [wrd(a, addr(items, *), to(run)), pop(getr(items), true)]).
    """
    forest = pygram.loads(network).parse("a a a")
    lengths = [len(pygram.to_python(parse.term)[1][1]) for parse in forest]
    assert lengths == [3, 2, 1, 0]
    assert [forest[n] for n in range(4)] == list(forest)


def test_the_answers_of_a_table_come_in_the_order_of_their_rules():
    rules = "n(x) --> [x].  n(A+B) --> n(A), [p], n(B).  s(T) --> n(T), [end]."
    text = "x p x p x p x end"
    wanted = [parse.term for parse in pygram.loads(rules).parse(text, "s(T)")]
    for _ in range(3):
        tabled = pygram.loads(f":- table n//1. {rules}")
        assert [parse.term for parse in tabled.parse(text, "s(T)")] == wanted
