"""Suites, generation, traces and forest pictures."""

from contextlib import suppress
from itertools import islice, product

import pytest

import pygram
from pygram.resources import bundled_grammars
from tests.parsers.strategy_cases import LIKE_PHRASE
from tests.support import AGREEING, STRATEGIES, phrase_answers, quietly, run_pygram


@pytest.mark.parametrize("name", bundled_grammars())
def test_every_bundled_grammar_passes_its_suite(name):
    result = pygram.load(name).test()
    assert result and result.total >= 3, str(result)


def test_a_suite_reports_failures_terms_and_unused_rules(tmp_path):
    (tmp_path / "g.pl").write_text("s(a) --> [a].\ns(b) --> [b], !.\ns(c) --> [c].\n")
    (tmp_path / "g.suite").write_text("# note\n1 : a\n  => s(b)\n* b\n2: a\n\na\n*z\n0 : z")
    done = run_pygram("test", "g.pl", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.splitlines() == [
        "g.suite:2: 'a': no parse gives s(b); the first gives s(a)",
        "g.suite:4: 'b': expected 0 parses, found 1",
        "g.suite:5: 'a': expected 2 parses, found 1",
        "g.pl:3:1: no sentence used this rule for s",
        "3 of 6 sentences passed",
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [("=> s", "x:1"), ("a\n=> s(", "x:2"), ("", "no sentences"), ("# pygram suite 3", "version 3")],
)
def test_a_bad_suite_is_refused(tmp_path, text, said):
    (tmp_path / "x").write_text(text)
    with pytest.raises(pygram.PygramError, match=said):
        pygram.loads("s --> [a].").test(tmp_path / "x")


@pytest.mark.parametrize(
    "text",
    [
        "s --> [] | [a], s, [b].",
        "s --> n(N), m(N). n(0) --> []. n(s(N)) --> [a], n(N). m(0) --> []. m(s(N)) --> [b], m(N).",
        "s --> c(N), {N mod 2 =:= 1}. c(0) --> []. c(N) --> ([a] | [b]), c(M), {N is M + 1}.",
        "s --> \\+ [a, a], w, w, w. w --> [a] | [b].",
        "s --> [a], !, [b]. s --> [a, a]. s --> [b].",
    ],
)
def test_generation_gives_exactly_what_phrase_accepts_shortest_first(text):
    every = [list(words) for size in range(5) for words in product("ab", repeat=size)]
    answers = phrase_answers(text, "s", every)
    accepted = [" ".join(words) for words, found in zip(every, answers, strict=True) if found]
    generated = list(pygram.loads(text).generate(max_words=4))
    assert sorted(generated) == sorted(accepted)
    assert generated == sorted(generated, key=len)


def test_generation_is_safe_on_left_recursion_and_cycles_and_is_seeded():
    grammar = pygram.loads(AGREEING)
    assert list(islice(grammar.generate(), 2)) == ["the dog barks", "the dogs bark"]
    first, again, other = (list(islice(grammar.generate(seed=n), 8)) for n in (1, 1, 2))
    assert first == again != other
    assert list(pygram.loads("s --> s | e, s | [a]. e --> [].").generate()) == ["a"]


def test_a_bound_start_term_gives_its_sentences_back():
    grammar = pygram.load("attachment")
    for parse in grammar.parse("i saw a man in the park"):
        assert list(grammar.generate(parse.term)) == ["i saw a man in the park"]


@pytest.mark.parametrize(
    ("strategy", "step"),
    [
        ("topdown", "fail vp(sg)"),
        ("bup", "have np(sg), towards s"),
        ("chart", "s --> np • vp"),
        ("glr", "reduce 0–2 np --> [the] n"),
    ],
)
def test_a_trace_uses_the_grammars_names_and_leaves_the_parser_as_it_was(strategy, step):
    grammar = pygram.loads(AGREEING.replace("np(pl) --> np(_), [and], np(_).", ""))
    lines = grammar.trace("the dog bark", strategy=strategy)
    assert step in "\n".join(lines)
    assert grammar.trace("the dog bark", strategy=strategy) == lines
    assert grammar.parse("the dog barks", strategy=strategy).count() == 1


def test_a_trace_shows_left_recursion_and_is_cut_when_long():
    grammar = pygram.loads("s --> s, s | [a].")
    assert "left recursion" in grammar.trace("a", strategy="topdown")[-1]
    assert "cut short" in grammar.trace("a " * 70, strategy="chart")[-1]


def test_a_forests_picture_draws_what_is_shared_once():
    dot = pygram.load("attachment").parse("i saw a man in the park").to_dot()
    assert (dot.count('"pp 4–7"'), dot.count("shape=point")) == (1, 2)


@pytest.mark.parametrize("name", LIKE_PHRASE)
def test_every_construct_can_be_explained_traced_and_generated(name):
    text, start, sentences, _ = LIKE_PHRASE[name]
    grammar = quietly(pygram.loads, text)
    for sentence in sentences.split("|"):
        forest = grammar.parse(sentence, start)
        assert str(forest.explain()).startswith("no parse") != bool(forest)
        for strategy in STRATEGIES:
            with suppress(pygram.UnsupportedError):
                assert grammar.trace(sentence, start, strategy) or not forest
    for sentence in islice(grammar.generate(start, max_words=3, timeout=10), 3):
        assert grammar.parse(sentence, start)
