import pytest

import pygram
from benchmarks import joining, klue
from pygram import korean
from tests.support import data_file

JOINED = """
사과/NNG 을/JKO 먹/VV 었/EP 다/EF = 사과를 먹었다
서울/NNP 으로/JKB 가/VV 시/EP 어요/EF ?/SF = 서울로 가세요?
나/NP 가/JKS 너/NP 을/JKO 돕/VV 었/EP ㅂ니다/EF ./SF = 내가 너를 도왔습니다.
나/NP ㄴ/JX 학생/NNG 이/VCP 어요/EF = 난 학생이에요
그것/NP 는/JX 사과/NNG 이/VCP 었/EP 다/EF = 그것은 사과였다
사과/NNG 이/VCP 에요/EF = 사과예요
거실/NNG 불/NNG 켜/VV 어/EC 주/VX 어/EF = 거실 불 켜 줘
7/SN 시/NNB 30/SN 분/NNB 로/JKB 맞추/VV 었/EP 어요/EF = 7시 30분으로 맞췄어요
3/SN 를/JKO 10/SN 로/JKB 7/SN 으로/JKB 2/SN 이/JKS = 3을 10으로 7로 2가
TV/SL 을/JKO URL/SL 으로/JKB Zoom/SL 가/JKS = TV를 URL로 Zoom이
5/SN %/SW 이/JKS 3/SN kg/SL 를/JKO = 5%가 3kg을
"/SS 책/NNG "/SS 를/JKO 읽/VV ㄴ다/EF = "책"을 읽는다
서울/NNP (/SS 수도/NNG )/SS 는/JX ,/SP 크/VA 다/EF = 서울(수도)은, 크다
듣/VV 면/EC 짓/VV 어서/EC 모르/VV ㄴ/ETM 하얗/VA 은/ETM = 들으면 지어서 모른 하얀
묻/VV-R 었/EP 다/EF 묻/VV-I 었/EP 다/EF = 묻었다 물었다
공부/NNG 하/XSV 었/EP ㄴ데/EC 살/VV ㅁ/ETN 가/JKS = 공부했는데 삶이
만들/VV 어/EC 지/VX ㄹ/ETM 수/NNB 있/VA 다/EF = 만들어질 수 있다
국회/NNG 의원/NNG 가/JKS 들/VV 어/EC 가/VV ᆫ다/EF = 국회의원이 들어간다
"""
CONJUGATED = """
있 관형형 있는; 먹 과거 관형형 먹은; 먹 미래 관형형 먹을; 가 세요 가세요; 사과 을 사과를; 책 로 책으로;
예쁘 과거 관형형 예뻤던; 예쁘 는다 예쁘다; 먹 은데 먹는데; 살 세요 사세요; 돕 십시오 도우십시오;
먹 과거 높임 단언형 먹으셨다; 학생이 어요 학생이에요; 아니 어요 아니에요; 먹 기 을 먹기를; 없 은 없는;
피카츄 을 피카츄를; 먹 라면 먹으라면; 받아쓰 어 받아써; 먹 인용 먹는다고; 학생 이다 학생이다; 바다 을 바다를
"""


@pytest.mark.parametrize("row", JOINED.strip().splitlines())
def test_join(row):
    morphemes, text = row.split(" = ")
    assert korean.join(tuple(each.split("/")) for each in morphemes.split()) == text


@pytest.mark.parametrize("text", ["", "거실불 켜줘.", "그는 국회 의원을 도왔다."])
def test_morphemes_keep_the_spaces_of_their_text(text):
    assert korean.join(m for word in korean.best(text) for m in word.morphemes) == text


@pytest.mark.parametrize(
    "given", ["책을", None, ["책을"], [("책", "noun")], [("", "NNG")], [(1, 2)]]
)
def test_what_is_not_a_list_of_morphemes_is_a_clear_error(given):
    with pytest.raises(pygram.InputError):
        korean.join(given)


def test_words_of_the_treebank_are_spelled_as_written():
    data_file("korean/klue-dp.tsv")
    assert joining.shares(korean.join, klue.sentences()[::8])[0] > 0.97


@pytest.mark.parametrize("row", CONJUGATED.split(";"))
def test_conjugate_picks_the_variant_that_makes_a_word(row):
    *parts, word = row.split()
    assert korean.conjugate(*parts) == word


@pytest.mark.parametrize(
    "parts", ["예쁘 청유형", "먹 과거 명령형", "먹 겠 자", "먹 시 시 다", "먹 너라", "없 으러"]
)
def test_conjugate_refuses_what_makes_no_word(parts):
    with pytest.raises(pygram.InputError):
        korean.conjugate(*parts.split())
