"""A file in a legacy encoding is read rightly or refused, and never read as another language."""

import pytest

from pygram.errors import InputError
from pygram.text.files import decode, read_source

WORDS = {
    "cp949": "나는 학교에 간다 사과를 먹었다 고양이 책",
    "gbk": "我 喜欢 小猫 他们 学生 看见 桌子 书",
    "cp932": "猫 が 魚 を 食べる 私 は 学生 です",
    "cp1252": "über größer garçon ação été ¿qué año",
    "big5": "我 喜歡 小貓 他們 學生 看見 桌子 書",
    "euc_jp": "猫 が 魚 を 食べる 私 は 学生 です",
    "cp1251": "кошка видит собаку мама мыла раму",
}


def grammar(words):
    return "".join(f"word --> ['{word}'].\n" for word in words)


@pytest.mark.parametrize("encoding", ["cp949", "gbk", "cp932", "cp1252"])
def test_it_is_read_rightly(encoding):
    text = grammar(WORDS[encoding].split())
    assert decode(text.encode(encoding), "g.pl").text == text


@pytest.mark.parametrize("encoding", WORDS)
def test_few_words_are_read_rightly_or_refused(encoding):
    words = WORDS[encoding].split()
    for first in range(len(words) - 2):
        text = grammar(words[first : first + 3])
        try:
            assert decode(text.encode(encoding), "g.pl").text == text
        except InputError as error:
            assert "--encoding" in str(error)
            assert decode(text.encode(encoding), "g.pl", encoding).text == text


def test_a_short_list_of_rare_korean_words_is_still_korean(tmp_path):
    (path := tmp_path / "words.txt").write_bytes("뽀빠이 NNP\n".encode("cp949"))
    assert read_source(path, is_korean=True).text == "뽀빠이 NNP\n"
