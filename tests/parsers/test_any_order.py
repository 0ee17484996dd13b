"""The random-order chart, incremental parsing and fragments."""

import json
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from tests.support import parses, run_pygram

CANS = ["a", "can", "can", "can", "a", "can"]
TAGGED = "can/AUX|V|N a/ART can/N|AUX|V can/AUX|V|N a/ART can/N|AUX|V"
CANS_WITH_ARGUMENTS = """
s --> np(N), vp(N) | aux, s.   np(N) --> art(N), n(N).   vp(N) --> aux, vp(N) | v, np(_).
art(sg) --> [a].   aux --> [can].   v --> [can].   n(N) --> [can], {member(N, [sg, pl])}.
"""


def fill(grammar, order, **options):
    chart = grammar.chart(len(CANS), **options)
    for position in order:
        chart.add(CANS[position], position)
    return chart


@pytest.mark.parametrize("filtered", [True, False])
@pytest.mark.parametrize("in_prolog", [False, True])
def test_every_order_gives_the_same_chart(filtered, in_prolog):
    grammar = pygram.loads(CANS_WITH_ARGUMENTS) if in_prolog else pygram.load("cans")
    first = fill(grammar, range(6), filtered=filtered)
    assert ("s --> np • vp", 0, 2) in first.arcs()
    assert ("vp", 3, 6) in first.constituents()
    for order in list(permutations(range(6)))[:: 12 if in_prolog else 1]:
        chart = fill(grammar, order, filtered=filtered)
        assert (chart.constituents(), chart.arcs()) == (first.constituents(), first.arcs())
        assert chart.forest().count() == 1


def test_the_filter_suspends_what_has_no_left_context_yet():
    grammar = pygram.load("cans")
    assert ("np", 4, 6) in fill(grammar, [4, 5], filtered=False).constituents()
    assert fill(grammar, [4, 5]).constituents() == []


@pytest.mark.parametrize(
    "source", ["s --> w, w. w --> [a] | [b].", "s --> w(X), w(X). w(1) --> [a] | [b]."]
)
def test_a_forest_is_a_snapshot_and_charts_are_separate(source):
    grammar = pygram.loads(source)
    chart, other = grammar.chart(2), grammar.chart(2)
    chart.add("a", 1)
    assert not chart.forest()
    chart.add("a", 0)
    other.add("b", 0)
    before = chart.forest()
    chart.add("b", 0)
    chart.add("b", 0)
    assert (len(list(before)), chart.forest().count(), other.forest().count()) == (1, 2, 0)


def test_tagged_constituents_can_be_added():
    chart = pygram.load("cans").chart(3)
    chart.add_constituent("vp", 2, text="rusts")
    chart.add_constituent("np", 0, 2, text="my tin")
    assert str(chart.forest()[0].tree) == '(s (np "my tin") (vp rusts))'
    chart = pygram.load("english").chart(2)
    chart.add("sleeps", 1)
    chart.add_constituent("noun_phrase(plural, they)", 0)
    assert not chart.forest()
    chart.add_constituent("noun_phrase(singular, it)", 0)
    assert str(chart.forest()[0]["T"]) == "s(it,vp(iv(sleep)))"


def test_a_failed_addition_leaves_the_chart_as_it_was():
    chart = pygram.loads("s(X) --> [N],\n{X is 1 / N}.").chart(1)
    with pytest.raises(pygram.PrologError, match="<string>:2:"):
        chart.add(0, 0)
    chart.add(1, 0)
    assert chart.forest().count() == 1


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        (6, None, "out of range"),
        (-1, None, "out of range"),
        (3, 2, "cycle"),
        ("1", None, "whole positions"),
    ],
)
def test_a_bad_position_is_a_clear_error(start, end, words):
    with pytest.raises(pygram.InputError, match=words):
        pygram.load("cans").chart(6).add("a", start, end)


def test_incremental_parsing_adds_readings_until_one_parses():
    grammar = pygram.load("cans")
    assert not grammar.parse("can/AUX a/ART can/N can/AUX a/ART can/N")
    forest = grammar.parse(TAGGED, incremental=True)
    assert (forest.count(), forest.strategy) == (1, "incremental")
    assert [(edge.start, edge.text) for (edge,) in forest.added_readings] == [
        (0, "can/V"),
        (2, "can/AUX"),
        (3, "can/V"),
    ]
    assert grammar.parse("a/ART can/N|V can/V|N a/ART can/N", incremental=True).added_readings == []


EDGES = st.lists(
    st.tuples(
        st.integers(0, 3), st.integers(1, 2), st.sampled_from(["a", "can"]), st.integers(-3, 0)
    ),
    max_size=8,
)


@given(
    EDGES,
    st.sampled_from(
        [
            "s --> s, s | [a] | [can], e, s. e --> [] | [a].",
            "s --> t(X), t(X). t(X) --> [X] | t(X), [can].",
        ]
    ),
    st.randoms(),
)
def test_a_random_lattice_has_the_sum_of_its_paths_parses(edges, source, chance):
    extra = {(start, min(4, start + size), word): score for start, size, word, score in edges}
    scored = {(n, n + 1, "a"): -1 for n in range(4)} | extra
    lattice = pygram.Lattice(pygram.Edge(*edge, score=score) for edge, score in scored.items())
    grammar = pygram.loads(source)
    expected = sum(
        (
            parses(grammar.parse([e.token for e in path], strategy="bup"))
            for path in lattice.paths()
        ),
        parses([]),
    )
    for strategy in ("chart", "glr", "bup"):
        assert parses(grammar.parse(lattice, strategy=strategy)) == expected
    chart = grammar.chart(4)
    for edge in chance.sample(lattice.edges, len(lattice.edges)):
        chart.add(edge.token, edge.start, edge.end)
    assert parses(chart.forest()) == expected
    found = parses(grammar.parse(lattice, incremental=True))
    assert bool(found) == bool(expected)
    assert found <= expected


def test_fragments_are_the_fewest_that_cover_the_input():
    grammar = pygram.load("english")
    found = grammar.parse("all men loves mary zork john sleeps").fragments()
    assert [(f.start, f.end, f.tree.label) for f in found] == [
        (0, 2, "noun_phrase"),
        (2, 4, "verb_phrase"),
        (4, 5, "?"),
        (5, 7, "sentence"),
    ]
    assert str(found[1].term) == "verb_phrase(singular,vp(tv(love),np(name(mary))))"
    assert [f.tree.label for f in grammar.parse("john sleeps").fragments()] == ["sentence"]
    assert grammar.parse("").fragments() == []


def test_fragments_leave_out_what_needs_its_caller():
    grammar = pygram.loads(
        "s --> n(2), w. n(0) --> []. n(N) --> {N > 0, M is N - 1}, [a], n(M). w --> [b], !."
    )
    assert [f.tree.label for f in grammar.parse("a b a a b").fragments()] == ["?", "w", "s"]


def test_the_command_line_reports_readings_fragments_and_work():
    done = run_pygram("parse", "cans", TAGGED, "--incremental", "--stats", "--format", "json")
    assert json.loads(done.stdout)["added_readings"][-1] == [
        {"start": 3, "end": 4, "token": "can/'V'"}
    ]
    assert all(word in done.stderr for word in ("active arcs", "constituents", "parses 1"))
    done = run_pygram("parse", "cans", "a can a can", "--partial", "--format", "bracket")
    assert (done.returncode, done.stdout) == (1, "(np (art a) (n can))\n" * 2)
