"""Each message, on a grammar or a sentence of the kind that a student gets wrong."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from tests.support import AGREEING, HOSTILE, STRATEGIES, run_pygram, why


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_clash_names_its_rule_and_both_values(strategy):
    found = pygram.load("english").parse("all men loves mary", strategy=strategy).explain()
    (reason,) = found.reasons
    assert (found.furthest, reason.position.line) == (2, 6)
    assert "rule for sentence" in reason.text and "plural against singular" in reason.text
    assert "love" in found.expected and "loves" not in found.expected
    assert "    all men loves mary\n            ^\n" in str(found)


def test_a_clash_under_left_recursion():
    assert "N is pl against sg" in str(why(AGREEING, "the dog and the dog barks"))


def test_unknown_words_get_near_spellings():
    assert why(AGREEING, "the dgos bark").unknown["dgos"][0] == "dogs"


def test_a_sentence_that_ends_too_soon_or_too_late():
    short, long = why(AGREEING, "the dogs"), why(AGREEING, "the dogs bark bark")
    assert (short.furthest, short.expected) == (2, ["and", "bark"])
    assert "ends too soon" in short.summary
    assert (long.furthest, long.categories) == (3, ["the end of the sentence"])


@pytest.mark.parametrize(
    ("grammar", "sentence", "said"),
    [
        ("s --> [day, N],\n{number(N), N < 32}.", "day 40", "<string>:2:15: in the rule for s"),
        ("s --> [W], {noun(W, sg)}. noun(dogs, pl).", "dogs", "the facts have noun(dogs,pl)"),
        ("s --> \\+ [a], [_].", "a", "may be what rules it out"),
        (
            "s --> x(f(N, a)), x(f(N, a)). x(f(1, a)) --> [a]. x(f(2, a)) --> [b].",
            "a b",
            "1 against 2",
        ),
        ("s --> n(1). n(0) --> []. n(N) --> {N > 0, M is N - 1}, [a], n(M).", "a a", "stuck at"),
        ("s --> [a], nuon. noun --> [b].", "a b", "nuon//0 has no rule"),
    ],
)
def test_goals_negation_nested_arguments_and_missing_rules(grammar, sentence, said):
    assert said in str(why(grammar, sentence))


def test_a_feature_grammar_names_the_feature():
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'dog'\nV[NUM=pl] -> 'bark'"
    assert "NUM is sg against pl" in str(
        pygram.loads(text, syntax="fcfg").parse("dog bark").explain()
    )


def test_a_network_names_the_arc_whose_test_failed():
    found = pygram.load("woods").parse("the dogs washes the car").explain()
    assert found.furthest == 2
    assert "number=singular" in str(found) and "number=plural" in str(found)


@settings(max_examples=60)
@given(st.lists(st.sampled_from(["the", "dog", "dogs", "and", "bark", "barks"]), max_size=6))
def test_the_words_before_the_caret_and_an_expected_one_get_further(words):
    grammar = pygram.loads(AGREEING)
    found = grammar.parse(words).explain()
    for word in found.expected:
        onward = grammar.parse([*words[: found.furthest], word])
        assert onward or onward.explain().furthest > found.furthest


@pytest.mark.parametrize("strategy", ["bup", "chart", "glr"])
def test_ambiguity_is_shown_as_spans_and_competing_rules(strategy):
    forest = pygram.load("attachment").parse("i saw a man in the park", strategy=strategy)
    (found,) = forest.explain().ambiguities
    assert found[:3] == ("vp", 1, 7)
    assert sorted(way[-3:-1] for way in found.ways) == ["12", "13"]


def test_ambiguity_from_twin_rules_goals_cycles_and_huge_forests():
    assert len(why("s --> [a].\ns --> [a].", "a").ambiguities[0].ways) == 2
    assert "succeeds more than once" in str(why("s(X) --> [a], {member(X, [1, 2])}.", "a"))
    assert "derive itself" in str(why("s --> s | [a].", "a"))
    assert "this is from 500 of them" in why("s --> s, s | [a].", "a " * 22).summary


@pytest.mark.parametrize("word", HOSTILE)
def test_a_word_stays_text_in_explanations_traces_and_pictures(word):
    grammar = pygram.loads("s --> [W], [end], {atom(W)}.")
    assert word in str(grammar.parse([word]).explain())
    for strategy in STRATEGIES:
        assert word in "\n".join(grammar.trace([word, "end"], strategy=strategy))
    forest = grammar.parse([word, "end"])
    assert "<script>" not in forest._repr_svg_() + forest[0]._repr_svg_()
    assert forest[0].tree.to_nltk().leaves() == [word, "end"]


def test_the_command_explains_on_standard_error_unless_it_only_counts():
    done = run_pygram("parse", "english", "all men loves mary")
    assert (done.returncode, done.stdout) == (1, "") and "plural against singular" in done.stderr
    assert run_pygram("parse", "english", "all men loves mary", "--count").stderr == ""
