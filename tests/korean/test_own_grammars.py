"""Korean text against grammars that a user writes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram import korean
from tests.support import STRATEGIES, bup_answers, terms

KOREAN = "% pygram: tokenizer(korean)\n"
ORDERS = """
order(Drink, Count) --> drink(Drink), ([을] | []), count(Count), [잔], please.
drink(coffee) --> [커피].
drink(tea) --> [유자차].
count(N) --> [N], {integer(N)}.
count(2) --> [두].
please --> [주세요] | [주문하다, 어요].
"""


def over_morphemes(rules):
    return pygram.loads(KOREAN + rules)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("text", ["철수가 잔다.", "선생님이 잔다"])
@pytest.mark.parametrize("goal", ["", ", {member(N, [철수, 선생님])}"])
def test_a_goal_does_not_change_how_stops_and_suffixes_are_read(goal, text, strategy):
    rule = f"s(N) --> [m(N, _, 명사), m(_, _, 주격), m(자, 'VV', _), m(_, _, 단언형)]{goal}."
    forest = over_morphemes(rule).parse(text, strategy=strategy)
    assert terms(forest) == {f"s({text.split()[0][:-1]})": 1}


@pytest.mark.parametrize("text", ["7시에", "7 시에", "일곱시에", "일곱 시에"])
def test_a_counter_is_a_bound_noun_however_it_is_spaced(text):
    grammar = over_morphemes("t(H) --> [m(H, _, _), m(시, _, 의존명사), m(에, _, _)].")
    assert grammar.parse(text).count() == 1


@pytest.mark.parametrize("mood", ["단언형", "의문형", "명령형", "청유형"])
def test_the_plain_ending_has_every_mood(mood):
    grammar = over_morphemes(f"s --> [m(불, _, 명사), m(끄, _, 동사), m(_, _, {mood})].")
    assert grammar.parse("불 꺼").count() == 1


def test_a_name_that_is_not_true_does_not_match_and_the_failure_shows_the_true_ones():
    grammar = over_morphemes("s --> [m(_, _, 명사), m(_, _, 목적격)].")
    reason = grammar.parse("철수가").explain().reasons[0].text
    assert "가/JKS (주격" in reason and "목적격" in reason


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("text", "term"),
    [("커피를 두 잔 주세요.", "order(coffee,2)"), ("유자차 3잔 주문해요", "order(tea,3)")],
)
def test_words_and_endings_may_be_written_as_they_are_spelled(text, term, strategy):
    assert terms(over_morphemes(ORDERS).parse(text, strategy=strategy)) == {term: 1}


@given(st.lists(st.sampled_from(["", " "]), min_size=3, max_size=3))
def test_spaces_between_words_make_no_difference(spaces):
    text = "커피를{}두{}잔{}주세요".format(*spaces)
    assert terms(over_morphemes(ORDERS).parse(text)) == {"order(coffee,2)": 1}


def test_a_particle_in_the_wrong_form_matches_no_plain_word():
    assert not over_morphemes(ORDERS).parse("커피을 두 잔 주세요")


def test_plain_words_are_completed_and_generated():
    grammar = over_morphemes(ORDERS)
    assert grammar.complete("커피 두 잔 ").words == ["주문해요", "주세요"]
    assert grammar.complete("커피 두 잔 주세요").is_sentence
    assert "유자차를 두 잔 주문해요" in list(grammar.generate("order(tea, 2)"))


def test_a_bup_file_reads_raw_text_as_its_grammar_does():
    translation = pygram.to_bup(KOREAN + ORDERS)
    assert pygram.loads(translation).parse("커피 두 잔 주세요").count() == 1
    (answers,) = bup_answers(translation, "order(D, N)", [["커피", "두", "잔", "주세요"]])
    assert answers == {"order(coffee,2)": 1}


@pytest.mark.parametrize("text", ["뉴욕 타임스를 읽는다", "뉴욕타임스를 읽는다"])
def test_an_analyzer_takes_plain_words_and_names_with_spaces(text):
    first = korean.Analyzer(["파이그램", "뉴욕 타임스"]).best(text)[0].morphemes[0]
    assert (first.form, first.tag) == (text[: first.end], "NNP") and first.form.endswith("타임스")


@pytest.mark.parametrize(
    "text", ["네.", "저도요.", "좋은 아침!", "물 한 병이요.", "나름대로의 이유가 있다."]
)
def test_the_bundled_grammar_takes_fragments(text):
    assert pygram.load("korean").parse(text)


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        ("방이 깨끗한다.", "adjective_takes_ending"),
        ("꽃이 예쁘자.", "adjective_takes_ending"),
        ("영희가 밥을 국을 김치를 먹었다.", "at_most_two_objects"),
        ("내가 편지를 쓰셨다.", "honour_suits"),
    ],
)
def test_the_bundled_grammar_says_which_condition_a_sentence_breaks(text, condition):
    forest = pygram.load("korean").parse(text)
    assert not forest and condition in forest.explain().reasons[0].text


def test_the_bundled_grammar_packs_the_parses_of_a_long_sentence():
    text = "내가 " + "어제 친구가 학교에서 읽은 책을 빌려서 " * 5 + "읽었다."
    assert pygram.load("korean").parse(text).count() > 10**6
