"""Search in running text, and completion, each against a slow and obvious way to do it."""

import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from tests.support import quietly, run_pygram

WORDS = ["a", "b", "c"]
bodies = st.lists(
    st.sampled_from(
        ["[a]", "[b]", "[c]", "[W], {w(W, N)}", "s(N)", "p(N)", "p(_)", "q(N)", "q(one)", "q(two)"]
    ),
    min_size=1,
    max_size=2,
).map(", ".join)
rules = st.tuples(st.sampled_from(["s(N)", "p(N)", "p(one)", "q(N)", "q(two)"]), bodies)
grammars = st.tuples(bodies, st.lists(rules, min_size=2, max_size=4)).map(
    lambda parts: quietly(
        pygram.loads,
        "".join(f"{head} --> {body}.\n" for head, body in [("s(N)", parts[0]), *parts[1]])
        + "w(a, one).\nw(b, two).\n",
    )
)


@settings(max_examples=40)
@given(grammars, st.lists(st.sampled_from(WORDS), max_size=2))
def test_completion_offers_just_the_words_that_generation_reaches(grammar, words):
    sentences = (text.split() for text in grammar.generate(max_words=6))
    reached = {s[len(words)] for s in sentences if s[: len(words)] == words and s[len(words) :]}
    found = grammar.complete("".join(f"{word} " for word in words))
    assert reached <= set(found.words) and found.is_sentence == bool(grammar.parse(words))
    for word in set(found.words) - reached:  # Its sentences must then be longer.
        begun = " ".join([*words, word])
        assert any(text.startswith(begun) for text in grammar.generate(max_words=16))


@settings(max_examples=60)
@given(grammars, st.lists(st.sampled_from([*WORDS, "x"]), max_size=7))
def test_matches_are_the_leftmost_longest_spans_that_parse(grammar, words):
    expected, first = [], 0
    while first < len(words):
        ends = (n for n in range(len(words), first, -1) if grammar.parse(words[first:n]))
        last = next(ends, 0)
        expected += [(2 * first, 2 * last - 1)] * bool(last)
        first = last or first + 1
    assert [(m.start, m.end) for m in grammar.find(" ".join(words))] == expected


@pytest.mark.parametrize(
    ("source", "text", "words", "classes"),
    [
        ("s --> [x], !, [y].\ns --> [x], [z].", "x ", ["y"], []),
        ("s --> [W], {atom_concat(S, s, W), n(S)}.\nn(cat).", "", ["cats"], []),
        ("s --> [go], n.\nn --> [N], {integer(N)}.", "go ", [], ["n"]),
        ("s --> [hello, ',', world].", "hello,w", ["world"], []),
        ("s --> [a], dead | [b].\ndead --> [c], dead.", "", ["b"], []),
        ("s --> [to, 'New York'] | [to, newark].", "to new ", ["York"], []),
        (
            "s --> t(a, N), t(b, N).\nt(_, z) --> [].\nt(W, s(N)) --> [W], t(W, N).",
            "a ",
            ["a", "b"],
            [],
        ),
        (
            ':- use_module(library(dcg/basics)).\ns --> "#", digit(_), (";" | "!").',
            "#1",
            ["!", ";"],
            [],
        ),
        (
            "s --> many(w), [end].\nmany(_) --> [].\nmany(G) --> call(G), many(G).\nw --> [a].",
            "a ",
            ["a", "end"],
            [],
        ),
    ],
)
def test_completion(source, text, words, classes):
    found = pygram.loads(source).complete(text)
    assert (found.words, found.open) == (words, classes)


def test_completion_with_arithmetic_and_in_a_network():
    arithmetic = pygram.load("arithmetic")
    assert arithmetic.complete("( 1 + 2 ").words == [")", "*", "+", "-", "/"]
    assert arithmetic.complete("1 + ") == pygram.Completion(["(", "-"], ["factor"], False)
    words = pygram.load("woods").complete("these ").words
    assert "boys" in words and "boy" not in words


def test_a_stream_expects_words_and_no_variables():
    stream = pygram.load("dates").stream()
    assert stream.feed("may ") and stream.expected() == []


def test_offsets_are_into_the_text_as_it_was_given():
    text = unicodedata.normalize("NFD", "한글\r\n(“Café, New  York’s”)")
    grammar = pygram.loads("s --> [café] | ['New York'].")
    found = [text[m.start : m.end] for m in grammar.find(text)]
    assert found == ["Cafe\u0301", "New  York"]


@pytest.mark.parametrize(
    "rules", ["s(N) --> [a], s(M), {N is M + 1}.", "s(N) --> s(M), [a], {N is M + 1}."]
)
def test_a_match_may_be_longer_than_a_window(rules):
    size = 100 if "--> s(M)" in rules else 2100
    matches = pygram.loads(f"{rules}\ns(0) --> [].").find("x " * 2040 + "a " * size + "x a")
    assert [match.values["N"] for match in matches] == [size, 1]


def test_the_code_tokenizer():
    grammar = pygram.loads("s([T|Ts]) --> [T], s(Ts).\ns([]) --> [].\ns(op) --> [>, >=, '!='].")
    parse = grammar.parse('Ab_1>=-2.5!="x \\"y"+007', tokenizer="code")[0]
    assert str(parse.term) == """s(['Ab_1',>=,-2.5,'!=',"x \\"y",+,7])"""
    with pytest.raises(pygram.InputError, match="character 3 has no end"):
        grammar.parse('a "b', tokenizer="code")


@pytest.mark.parametrize("given", [("find", "none"), ("complete", "none "), ("query", "fail")])
def test_a_command_that_finds_nothing_exits_with_1(given):
    done = run_pygram(given[0], "dates", given[1])
    assert (done.returncode, done.stdout) == (1, "") and done.stderr.startswith("no ")
