"""Generation and completion for grammars over morphemes."""

from itertools import islice

import pytest

import pygram
from pygram.api import suggestions

SLEEPS = """% pygram: tokenizer(korean)
s(N) --> n(N), [m(_, _, 주격), m(자, 'VV', _), m(_, _, 단언형)].
n(철수) --> [m(철수, _, 명사)].
n(선생님) --> [m(선생님, _, 명사)].
"""
BUYS = """% pygram: tokenizer(korean)
buy(What, N) --> [m(What, _, 명사)], {member(What, [빵, 우유])}, [m(_, _, 목적격)], count(N),
    [m(개, _, _), m(사, 'VV', _), m(_, 'EP', 과거), m(습니다, 'EF', _)].
count(N) --> [m(Digits, 'SN', _)], {atom_number(Digits, N), N > 4}.
"""
HELPS = """% pygram: tokenizer(korean)
s(A, B) --> [m(A, _, 명사), m(_, _, 주격), m(B, _, 명사), m(_, _, 목적격)], {A \\= B},
    [m(돕, 'VV', _), m(_, _, 단언형)].
"""


@pytest.fixture(scope="module")
def sleeps():
    return pygram.loads(SLEEPS)


def test_morphemes_are_spelled(sleeps):
    assert list(sleeps.generate()) == ["철수가 잔다", "선생님이 잔다"]
    assert set(islice(sleeps.generate(seed=1), 2)) == {"철수가 잔다", "선생님이 잔다"}


def test_a_term_is_spelled():
    assert list(pygram.loads(BUYS).generate("buy(우유, 12)")) == ["우유를 12개 샀습니다"]


def test_goals_make_words_or_test_samples():
    texts = list(pygram.loads(BUYS).generate())
    assert {"빵을 5개 샀습니다", "우유를 10개 샀습니다"} <= set(texts)
    assert "빵을 1개 샀습니다" not in texts


def test_open_slots_get_sample_words():
    assert next(pygram.loads(HELPS).generate()) == "사과가 학생을 돕는다"


def test_the_bundled_grammar_generates_and_completes():
    grammar = pygram.load("korean")
    texts = list(islice(grammar.generate(seed=0, max_words=6), 3))
    assert len(texts) == 3 and all(map(grammar.parse, texts))
    assert "읽는다" in grammar.complete("책을 읽").words


def test_segments_are_refused():
    with pytest.raises(pygram.UnsupportedError, match="segments"):
        next(pygram.load("korean_segments").generate())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", ["선생님이", "철수가"]),
        ("철", ["철수", "철수가"]),
        ("철수", ["철수가"]),
        ("철수가 ", ["자요", "잔다", "잡니다"]),
        ("철수가 잡", ["잡니다"]),
        ("철수가 자네", ["자네"]),
        ("철수를 ", []),
    ],
)
def test_whole_words_are_offered(sleeps, text, words):
    assert sleeps.complete(text).words == words


def test_a_typed_word_fills_an_open_slot():
    grammar = pygram.loads(HELPS)
    assert grammar.complete("").open == ["명사"]
    assert grammar.complete("영희가 동생").words == ["동생을"]
    assert "도와요" in grammar.complete("영희가 동생을 도").words


def test_the_shell_and_the_page_get_examples_and_offers(sleeps):
    assert set(suggestions.examples(sleeps, None, 2)) == {"철수가 잔다", "선생님이 잔다"}
    assert suggestions.offers(sleeps, "철", None).words == [
        ("철수", 1, "철수"),
        ("철수가", 1, "철수가 "),
    ]
    assert ("잔다", 1, "잔다 ") in suggestions.offers(sleeps, "철수가 자", None).words
