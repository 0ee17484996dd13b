"""One suite over every strategy. The oracle is phrase/2 in plain swipl, wherever it ends."""

import math
from collections import Counter

import pytest

import pygram
from tests.parsers.strategy_cases import LIKE_PHRASE, LOGICAL, NEED_THE_WHOLE_SENTENCE
from tests.support import STRATEGIES, backwards, bup_answers, parses, phrase_answers, quietly, terms

BASICS = ":- use_module(library(dcg/basics)).\n"


def _words(sentence):
    return sentence.split() if isinstance(sentence, str) else sentence


def _check_refusal(grammar, words, start, strategy):
    with pytest.raises(pygram.UnsupportedError) as caught:
        grammar.parse(words, start, strategy)
    assert caught.value.position.line >= 1
    assert "strategy" in caught.value.hint


@pytest.mark.parametrize("name", LIKE_PHRASE)
def test_every_strategy_agrees_with_phrase(name):
    source, start, sentences, refusing = LIKE_PHRASE[name]
    sentences = [sentence.split() for sentence in sentences.split("|")]
    refusing += " glr" * (name in NEED_THE_WHOLE_SENTENCE)
    grammar = pygram.loads(source)
    expected = phrase_answers(source, start, sentences)
    assert any(expected), "the case shows nothing"
    for words, answers in zip(sentences, expected, strict=True):
        reference = grammar.parse(words, start, "topdown")
        assert terms(reference) == answers
        for strategy in STRATEGIES:
            if strategy in refusing:
                _check_refusal(grammar, words, start, strategy)
                continue
            forest = grammar.parse(words, start, strategy)
            assert parses(forest) == parses(reference), strategy
            assert forest.count() == answers.total()
        if "glr" not in refusing and name != "tabling":
            assert parses(backwards(grammar, words, start)) == parses(reference)
            assert parses(grammar.parse(words, start, incremental=True)) == parses(reference)
    if "bup" not in refusing:
        for memo in (False, True)[: 1 + (name != "dif/2")]:
            assert bup_answers(pygram.to_bup(source, memo=memo), start, sentences) == expected


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", LOGICAL)
def test_left_recursion_has_its_logical_meaning(name, strategy):
    source, start, sentence, expected, refusing = LOGICAL[name]
    grammar = pygram.loads(source)
    if strategy in refusing.split() or strategy == "glr" and name in NEED_THE_WHOLE_SENTENCE:
        _check_refusal(grammar, _words(sentence), start, strategy)
        return
    assert terms(grammar.parse(_words(sentence), start, strategy)) == Counter(expected)
    if strategy == "glr":
        assert terms(backwards(grammar, _words(sentence), start)) == Counter(expected)
    if strategy == "bup":
        assert bup_answers(pygram.to_bup(source), start, [_words(sentence)]) == [Counter(expected)]


@pytest.mark.parametrize("strategy", STRATEGIES)
class TestEveryStrategy:
    def test_a_grammar_without_arguments_gives_trees(self, strategy):
        grammar = pygram.loads(
            "s --> np, [sleeps], end. np --> [the], (n | [dog]). n --> [cat]. end --> []."
        )
        assert (
            str(grammar.parse("the cat sleeps", strategy=strategy)[0].tree)
            == "(s (np the (n cat)) sleeps (end))"
        )

    def test_nonterminals_may_be_named_like_built_ins(self, strategy):
        names = [
            "length",
            "write",
            "is",
            "close",
            "call",
            "name",
            "sub_atom",
            "goal",
            "link",
            "dict",
        ]
        source = f"s(N) --> {', '.join(f'({name})' for name in names)}, format(N).\n"
        source += "".join(f"({name}) --> [a].\n" for name in names)
        source += (
            'format(N) --> [W], {format(atom(A), "~w!", [W]), name(A, Codes), length(Codes, N)}.'
        )
        assert pygram.loads(source).parse("a " * 10 + "bc", strategy=strategy)[0]["N"] == 3
        assert bup_answers(pygram.to_bup(source), "s(N)", [["a"] * 10 + ["bc"]]) == [{"s(3)": 1}]

    def test_string_literals_and_dcg_basics_run_over_characters(self, strategy):
        if strategy == "glr":
            pytest.skip("dcg/basics runs top-down, which glr refuses")
        source = (
            BASICS
            + 'sum(N) --> integer(A), blanks, "+", blanks, sum(B), {N is A + B}. sum(N) --> integer(N).'
        )
        (parse,) = pygram.loads(source).parse("12 + 30", strategy=strategy)
        assert parse["N"] == 42
        assert "".join(parse.tree.leaves()) == "12 + 30"

    def test_double_quotes_can_mean_characters(self, strategy):
        grammar = pygram.loads(':- set_prolog_flag(double_quotes, chars). s(X) --> "ab", [X].')
        assert str(grammar.parse("abc", strategy=strategy, tokenizer="chars")[0].term) == "s(c)"

    def test_an_undefined_nonterminal_matches_nothing(self, strategy):
        grammar = quietly(
            pygram.loads,
            "s --> missing | [a], !, (missing | [])."
            if strategy != "glr"
            else "s --> missing | [a].",
        )
        assert grammar.parse("a", strategy=strategy).count() == 1

    @pytest.mark.parametrize(
        "source", ["s --> w, w. w --> [a] | [b] | [ab].", "s --> w(_), w(_). w(W) --> [W], !."]
    )
    def test_a_lattice_has_the_parses_of_all_its_paths(self, strategy, source):
        source = source.replace(", !", "") if strategy == "glr" else source
        lattice = pygram.Lattice([(0, 1, "a"), (1, 2, "b"), (0, 2, "ab"), (2, 3, "a"), (1, 3, "b")])
        forest = pygram.loads(source).parse(lattice, strategy=strategy)
        assert sorted(parse.tree.leaves() for parse in forest) == [["a", "b"], ["ab", "a"]]

    def test_parses_past_the_first_page_are_all_there(self, strategy):
        grammar = pygram.loads("s([]) --> []. s([X|T]) --> [a], {member(X, [0, 1])}, s(T).")
        forest = grammar.parse("a " * 10, strategy=strategy)
        listed = [str(parse.term) for parse in forest]
        assert forest.count() == len(set(listed)) == len(listed) == 1024
        assert [str(forest[number].term) for number in (700, -1)] == [listed[700], listed[-1]]

    def test_a_word_is_never_prolog(self, strategy):
        words = ["'),halt,('", "X", "\\", "[]", "a\0b", "%"]
        (parse,) = pygram.loads("s([]) --> []. s([W|T]) --> [W], s(T).").parse(
            words, strategy=strategy
        )
        assert parse.tree.leaves() == words


@pytest.mark.parametrize("strategy", ["auto", "chart", "glr"])
@pytest.mark.parametrize(
    ("source", "sentence", "trees"),
    [
        ("a --> a. a --> [x].", "x", ["(a x)"]),
        ("a --> b | [x]. b --> a | [x].", "x", ["(a (b x))", "(a x)"]),
        ("a --> a, a | [x] | [].", "x", ["(a x)"]),
        ("a --> a | [].", "", ["(a)"]),
        ("s --> a(1). a(X) --> a(X), {X = 1}. a(_) --> [x].", "x", ["(s (a (a x)))", "(s (a x))"]),
        ("a(f(X)) --> a(X). a(z) --> [x].", "x", ["(a x)"]),
    ],
)
def test_a_cycle_counts_as_infinite_and_lists_the_rest(source, sentence, trees, strategy):
    forest = pygram.loads(source).parse(sentence, strategy=strategy)
    assert forest.count() == math.inf
    assert sorted(str(parse.tree) for parse in forest) == trees


def test_a_cycle_that_no_parse_uses_does_not_count():
    assert pygram.loads("s --> [x] | a, [y]. a --> a | [x].").parse("x").count() == 1


@pytest.mark.parametrize("strategy", ["topdown", "bup"])
def test_backtracking_strategies_refuse_a_cycle(strategy):
    _check_refusal(pygram.loads("a --> [x]. a --> a."), ["x"], None, strategy)


def test_a_cycle_that_makes_new_arguments_for_ever_is_named():
    grammar = pygram.loads("a(0) --> [x].\na(N) --> a(M), {N is M + 1}.")
    with pytest.raises(pygram.UnsupportedError, match="<string>:2:1: a cycle"):
        grammar.parse("x")


@pytest.mark.parametrize(
    "source",
    [
        "np(np(A, B)) --> np(A), pp(B). np(n) --> [n]. pp(pp(X)) --> [p], np(X).",
        "np(T) --> np(A), pp(B), {T = np(A, B)}. np(n) --> [n]. pp(pp(X)) --> [p], np(X).",
        "s(T) --> np(_, T). np(N, np(A, B)) --> np(N, A), pp(B). np(N, W) --> [W], {noun(W, N)}."
        " pp(pp(X)) --> [p], np(sg, X). noun(n, sg).",
    ],
)
def test_arguments_that_only_build_a_result_do_not_defeat_packing(source):
    forest = pygram.loads(source).parse("n" + " p n" * 30, timeout=60)
    assert forest.count() == math.comb(60, 30) // 31
    assert str(forest[0].term).count("pp(") == str(forest[-1].term).count("pp(") == 30
