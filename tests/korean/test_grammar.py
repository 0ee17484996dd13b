"""The `korean` grammar's ranking and refusals, and small grammars of a user's own."""

import pickle
import random

import pytest

import pygram
from benchmarks import klue
from benchmarks.korean import corrupted
from pygram import korean
from pygram.dependency.arcs import arc_scores
from pygram.korean.words import as_sentence
from tests.support import data_file, parses, run_pygram

APPLE = "백설공주가 먹은 사과는 독사과이다."


@pytest.fixture(scope="module")
def grammar():
    return pygram.load("korean")


@pytest.mark.parametrize(
    ("sentence", "heads"),
    [
        (APPLE, [2, 3, 4, 0]),
        ("저 사람이 그 여인에게 책을 주었다.", [2, 6, 4, 6, 6, 0]),
        ("철수가 사과를 먹어 보았다.", [3, 3, 4, 0]),
        ("가자.", [0]),
    ],
)
def test_the_first_parse_has_the_right_heads(grammar, sentence, heads):
    first = grammar.parse(sentence)[0]
    assert korean.heads(first) == korean.heads(pickle.loads(pickle.dumps(first))) == heads


@pytest.mark.parametrize("strategy", ["chart", "bup", "glr"])
def test_ranking_is_exact_and_changes_no_parse(grammar, strategy):
    forest = grammar.parse(APPLE, strategy=strategy)
    unranked = grammar.parse(pygram.Lattice(forest.lattice.edges), strategy="chart")
    assert parses(forest) == parses(unranked)
    arcs = arc_scores(as_sentence(readings[0] for readings in forest.lattice.readings))
    wanted = [
        parse.score + sum(arcs[word][head] for word, head in enumerate(korean.heads(parse), 1))
        for parse in unranked.best(10_000)
    ]
    scores = [parse.score for parse in forest.best(10_000)]
    assert scores == pytest.approx(sorted(wanted, reverse=True))
    assert len(set(scores)) > 1


def test_heads_needs_a_parse_of_korean():
    with pytest.raises(pygram.InputError, match="a parse of Korean text"):
        korean.heads(pygram.loads("s --> [a].").parse("a")[0])


def test_the_explanation_names_the_right_form_of_a_particle():
    done = run_pygram("parse", "korean", "철수가 책를 읽는다.")
    assert done.returncode == 1
    assert "write 책을" in done.stderr


def test_real_sentences_parse_and_corrupted_ones_do_not(grammar):
    data_file("korean/klue-dp.tsv")
    real, chance = [s for s in klue.held_out(0) if len(s.words) <= 9], random.Random(0)
    wrong = list(filter(None, (corrupted(sentence, chance) for sentence in real)))
    assert sum(bool(grammar.parse(s.text)) for s in real) >= 0.9 * len(real)
    assert sum(bool(grammar.parse(text)) for text in wrong) <= 0.2 * len(wrong)


@pytest.mark.parametrize("sentence", ["우리는 집에 있었다.", "그는 의사가 되었다."])
def test_existing_and_becoming_take_no_object(grammar, sentence):
    terms = [str(parse.term) for parse in grammar.parse(sentence)]
    assert terms and not any("타동사" in term for term in terms)


@pytest.mark.parametrize(
    ("sentence", "part"),
    [
        ("문을 닫아 주세요.", "보조용언(주다,현재,명령형)"),
        ("친구가 준 책을 읽었다.", "동사(주다,과거,관형형)"),
        ("예쁜 꽃이 피었다.", "형용사(예쁘다,현재,관형형)"),
        ("내일 읽을 책을 샀다.", "동사(읽다,미래,관형형)"),
        ("이제 집에 가야겠다.", "동사(가다,미래,단언형)"),
    ],
)
def test_tense_and_mood(grammar, sentence, part):
    assert part in str(grammar.parse(sentence)[0].term)


def test_a_small_grammar_takes_a_suffix_and_a_full_stop():
    small = pygram.loads(
        "% pygram: tokenizer(korean)\n"
        "s(Who, Mood) --> [m(Who, _, 명사), m(_, _, 주격), m(오, _, _), m(_, _, 과거), m(_, 'EF', Mood)]."
    )
    assert [str(p.term) for p in small.parse("선생님이 왔다.")] == ["s(선생님,단언형)"]
    assert [str(p.term) for p in small.parse("학생들이 왔어요?")] == ["s(학생들,의문형)"]
