"""A file in a legacy encoding is read rightly, or else the user is told how to name it."""

import pytest

import pygram
from pygram.errors import InputError, InputWarning
from pygram.text.files import decode, read_source
from tests.support import run_pygram, run_python

WORDS = {
    "cp949": "나는 학교에 간다 사과를 먹었다 고양이 책",
    "gbk": "我 喜欢 小猫 他们 学生 看见 桌子 书",
    "cp932": "猫 が 魚 を 食べる 私 は 学生 です",
    "cp1252": "über größer garçon ação été ¿qué año",
    "big5": "我 喜歡 小貓 他們 學生 看見 桌子 書",
    "euc_jp": "猫 が 魚 を 食べる 私 は 学生 です",
    "cp1251": "кошка видит собаку мама мыла раму",
    "koi8_r": "птица поёт песню на высоком дереве",
    "cp1250": "gęś pływa więc ćma może usiąść późno",
    "iso8859_2": "žena píše dopis příteli večer ještě",
    "cp1254": "öğrenci ışığı açtı güneş doğdu balığı",
    "cp1253": "η γάτα βλέπει τον σκύλο στον κήπο",
}


def grammar(words):
    return "".join(f"word --> ['{word}'].\n" for word in words)


@pytest.mark.parametrize("encoding", WORDS)
def test_it_is_read_rightly_with_one_note(encoding):
    text = grammar(WORDS[encoding].split())
    with pytest.warns(InputWarning, match="--encoding") as caught:
        assert decode(text.encode(encoding), "g.pl").text == text
    (note,) = [str(each.message) for each in caught]
    assert note.split("'")[1] in text.splitlines()[int(note.split(":")[1]) - 1]


@pytest.mark.parametrize("word", ["città", "está", "på", "£5", "don’t", "“so”", "20°C"])
def test_one_western_word_is_enough(word):
    with pytest.warns(InputWarning):
        assert decode(word.encode("cp1252"), "g.pl").text == word


def test_damaged_utf_8_is_refused():
    with pytest.raises(InputError, match="--encoding"):
        decode("나는 학교에 간다 ".encode() + b"\xff", "g.pl")


def test_a_short_list_of_rare_korean_words_is_still_korean(tmp_path):
    (path := tmp_path / "words.txt").write_bytes("뽀빠이 NNP\n".encode("cp949"))
    with pytest.warns(InputWarning):
        assert read_source(path, is_korean=True).text == "뽀빠이 NNP\n"


@pytest.mark.parametrize("directive", ["", ":- X is 1 + 1, assertz(two(X)).\n"])
def test_an_included_file_has_one_note_whichever_loader_reads_it(tmp_path, directive):
    (tmp_path / "words.pl").write_bytes(grammar(["größer"]).encode("cp1252"))
    (path := tmp_path / "g.pl").write_text(f"s --> word.\n:- include(words).\n{directive}")
    with pytest.warns(pygram.InputWarning, match="words.pl:1: .*'größer'") as caught:
        loaded = pygram.load(path)
    assert loaded.warnings == [str(each.message) for each in caught]
    assert len(loaded.warnings) == 1
    assert pygram.load(path, encoding="cp1252").warnings == []


@pytest.mark.parametrize(
    "command",
    [
        "check old.pl",
        "generate old.pl",
        "bup old.pl",
        "parse new.pl --input old.txt",
        "parse new.pl --input old.txt --whole",
        "parse new.pl --input old.txt --records",
    ],
)
def test_a_command_says_its_guess_once(tmp_path, command):
    (tmp_path / "old.pl").write_bytes(grammar(["größer"]).encode("cp1252"))
    (tmp_path / "new.pl").write_bytes(grammar(["größer"]).encode())
    (tmp_path / "old.txt").write_bytes("größer\n".encode("cp1252"))
    done = run_pygram(*command.split(), cwd=tmp_path)
    assert done.returncode == 0
    assert done.stderr.startswith("warning: old.")
    assert done.stderr.count("read as cp1252") == 1


def test_utf_8_does_not_pay_for_the_detector():
    code = "import sys, pygram; pygram.load('english'); print('chardet' in sys.modules)"
    assert run_python(code).stdout == "False\n"
