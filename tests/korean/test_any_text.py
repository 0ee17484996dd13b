"""Korean as people write it, and their own word lists."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import pygram
from pygram import korean
from tests.support import run_pygram

syllables = st.characters(min_codepoint=0xAC00, max_codepoint=0xD7A3)
jamo = st.characters(min_codepoint=0x1100, max_codepoint=0x11FF)


@given(st.text(syllables | jamo | st.characters(codec="utf-8"), max_size=30))
@example("태피스트리다크초콜릿캬라멜카푸치노를")
def test_any_text_is_split(text):
    words = korean.best(text)
    assert all(word.morphemes and 0 <= word.start < word.end <= len(text) for word in words)
    assert bool(korean.analyze(text).edges) == bool(words)


@pytest.mark.parametrize("whole", ["https://a.example/b?c=1", "2u.b@mail.example", "2024-03-01"])
def test_addresses_and_dates_stay_whole(whole):
    assert [m.form for m in korean.best(f"{whole}에서")[0].morphemes] == [whole, "에서"]


def test_a_noun_conjugates_with_its_copula():
    assert korean.conjugate("학생이", "과거", "단언형") == "학생이었다"
    assert korean.conjugate("보이", "과거", "단언형") == "보였다"


@pytest.mark.parametrize("line", ["쀍뚫 NNG", "쀍뚫/NNG", "쀍뚫,NNG", "쀍뚫, NNG"])
def test_a_word_list_may_part_form_and_tag_in_several_ways(line, tmp_path):
    (tmp_path / "words").write_text(line, encoding="utf-8")
    first = korean.Analyzer(tmp_path / "words").best("쀍뚫을")[0].morphemes[0]
    assert (first.form, first.tag) == ("쀍뚫", "NNG")


def test_a_line_that_cannot_be_used_is_named(tmp_path):
    (tmp_path / "words").write_text("사과\n쀍뚫;NNG", encoding="utf-8")
    with pytest.raises(pygram.InputError, match="words:2:1"):
        korean.Analyzer(tmp_path / "words")


@pytest.mark.parametrize(
    "expected",
    [
        ["비가 왔다.", "우산이 없었어요 ㅠㅠ", "어떻게 할까?"],
        ["오늘 정말 춥네요", "바다 보러 갔다", "너보다 내가 먼저 왔어"],
        ['그는 "간다!" 라고 말했다.', "3. 14는 수다."],
    ],
)
def test_sentences(expected):
    assert korean.sentences(" ".join(expected)) == expected


@given(st.text(syllables | jamo | st.sampled_from('.?! \nㅋ"a1'), max_size=30))
def test_sentences_lose_nothing(text):
    assert "".join("".join(korean.sentences(text)).split()) == "".join(text.split())


@pytest.mark.parametrize("command", [["morph", "--format", "conllu"], ["dep", "parse"]])
def test_a_line_is_split_only_on_request(command):
    runs = (
        run_pygram(*command, "비가 와요 집에 갑니다", *flag) for flag in ([], ["--split-sentences"])
    )
    assert [done.stdout.count("# text") for done in runs] == [1, 2]
