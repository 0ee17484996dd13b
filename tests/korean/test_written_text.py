"""Sentences of edited prose: footnote marks, brackets, quotations and lists."""

import unicodedata

import pytest

from benchmarks.sentences import kinds_of_text, share_found
from pygram import korean
from tests.support import data_file

PARAGRAPHS = [
    "부산은 항구이다.[1] | 바다가 넓다.[2][주 3] | 산도 있다[4]. | 강이 흐른다. [5] | 끝이다.",
    "인구가 줄었다.[출처 필요] | 집값[7]은 올랐다.[8]:12–13 | 이유는 모른다.² | 끝이다.",
    "면적은 넓다.(2020년 기준) | 인구는 적다. | (섬은 뺀 수이다.) | 산이 많다.",
    "그는 리그 최다 득점 기록을 세웠다.",
    "한라산(영어: Hallasan)은 높다.",
    "물가가 오름세를 보이다 어제 내렸다.",
    "서울에 살다 부산으로 옮겼다. | 그 뒤 바다 근처에서 캐나다 사람과 일했다.",
    "이 탑(높이는 9m이다. 돌로 쌓았다.) 옆에 절이 있다. | 절은 작다.",
    "영화 《누가 왔다! 문을 열어라》 등에 나왔다. | 노래 〈어디 가니?〉 역시 알려졌다.",
    "시는 '함께 걷자!' 운동을 벌였다. | 야후!는 회사이다.",
    '그는 “비가 온다. 집에 가자.”라고 말했다. | "나는 남겠다." | 동생이 답했다.',
    '그는 "비가 온다. 집에 가자”고 말했다. | "싫다." 등의 답이 나왔다.',
    "존 F. 케네디는 1961. 1. 20. 취임했다. | St. Louis에는 Acme Inc. 본사가 있다.",
    "1. 물을 끓인다. | 2. 면을 넣는다. | • 불을 끈다. | ※ 뜨겁다.",
    "이 곡은 민요 가운데 하나이다. | 가요 순위에도 올랐다. | 임기는 2001. 3. 1. ~ 2003. 2. 28. 사이다.",
    "가. 이름을 적는다. | 나. 도장을 찍는다.",
    "김철수(金哲洙, 1950년 3월 2일 ~ )는 화가이다. | 본관은 김해(金海). | 호는 없다.",
]


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_sentences_come_back_whole(form):
    expected = [unicodedata.normalize(form, each).split(" | ") for each in PARAGRAPHS]
    assert [korean.sentences(" ".join(each)) for each in expected] == expected


def test_a_space_may_be_missing_after_a_full_stop():
    expected = ["항구이다.[1]", "바다가 넓다.", "1950년에 커졌다."]
    assert korean.sentences("".join(expected)) == expected


def test_a_heading_in_a_text_with_marks_is_not_cut():
    lines = ["리그 최다 득점 기록", "그는 골을 넣었다."]
    assert korean.sentences("\n".join(lines)) == lines


def test_one_mark_does_not_make_a_chat_edited_prose():
    expected = ["오늘 진짜 피곤하다", "밥 먹고 영화 봤어요", "내일 또 갈까?"]
    assert korean.sentences(" ".join(expected)) == expected


def test_a_treebank_s_sentences_are_found():
    data_file("korean/gsd-dev.conllu.gz")
    texts = kinds_of_text()
    assert share_found(texts["The same, with footnote marks"], korean.sentences) > 0.98
    assert share_found(texts["GSD, the rest"], korean.sentences) > 0.8
