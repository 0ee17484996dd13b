"""Korean as people write it: spoken endings, new verbs, missing spaces and missing full stops."""

import gzip
import json

import pytest

from benchmarks import klue
from benchmarks.morphemes import f1, learners
from pygram import korean
from pygram.korean.model import BUNDLED, Model
from tests.support import data_file


def spelled(text):
    return " ".join(f"{form}/{tag}" for form, tag in klue.pairs(korean.best(text)))


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("핥았다", "핥/VV 았/EP 다/EF"),
        ("꾸물떡댔다", "꾸물떡대/VV 었/EP 다/EF"),
        ("가야겠다", "가/VV 아야/EC 겠/EP 다/EF"),
        ("예쁘대", "예쁘/VA 대/EF"),
        ("좋을 텐데", "터/NNB 이/VCP ㄴ데/"),
        ("먹으려무나", "먹/VV 으려무나/EF"),
        ("그는 천천히 말을 이었다.", "잇/VV 었/EP"),
        ("그는 학생 이었다.", "이/VCP 었/EP"),
        ("너는 학교에 어떻게 가", "가/VV"),
        ("세상에서 제일 부드러운 빵", "제일/MAG"),
        ("무조건 간다", "무조건/MAG"),
        ("안좋아", "안/MAG 좋/VA"),
        ('"네, 진짜로', "네/IC"),
        ("나는내일학교에갈수있다", "나/NP 는/JX 내일/"),
        ("나는내일학교에갈수있다", "가/VV ㄹ/ETM 수/NNB 있/"),
    ],
)
def test_everyday_words(text, part):
    assert part in spelled(text)


@pytest.mark.parametrize(
    ("text", "stem"),
    [
        ("전화를 걸어 보았다", "걸"),
        ("학교까지 걸어 다닌다", "걷"),
        ("음악을 들어 보세요", "듣"),
        ("마음에 들어요", "들"),
        ("공원을 걸었다", "걷"),
        ("공원에서 말을 걸었다", "걸"),
        ("가방을 들었다", "들"),
    ],
)
def test_the_words_around_choose_between_stems_that_are_spelled_alike(text, stem):
    assert f"{stem}/VV" in spelled(text)


def test_words_that_were_run_together_stay_one_word_with_their_offsets():
    text = "난 할수있다"
    first, second = korean.best(text)
    assert (first.form, second.form, second.start, second.end) == ("난", "할수있다", 2, 6)
    assert [text[m.start : m.end] for m in second.morphemes] == ["할", "할", "수", "있", "다"]
    assert korean.Analyzer().readings(text)[1][0].morphemes == second.morphemes


def test_text_unlike_the_training_data_is_split_well_with_or_without_spaces():
    data_file("korean/ksl-dev.conllu.gz")
    sample = learners()[::4]
    assert f1((s, klue.pairs(korean.best(s.text))) for s in sample) > 92
    assert f1((s, klue.pairs(korean.best(s.text.replace(" ", "")))) for s in sample) > 91


@pytest.mark.parametrize(
    "sentences",
    [
        ["오늘 진짜 피곤하다", "집에 가고 싶다 ㅋㅋ", "밥 먹고 영화 봤어요", "또 보고 싶네요"],
        ["가격은 좀 비싸지만... 그래도 추천합니다!!", "주차는 불가능해요", "참고하세요^^"],
        ['그는 "안녕. 잘 가." 라고 말했다.', "3.5배 늘었다"],
    ],
)
def test_sentences_end_without_a_full_stop(sentences):
    assert korean.sentences(" ".join(sentences)) == sentences


def test_a_model_is_saved_whole_and_is_small(tmp_path):
    (tmp_path / "copy.gz").write_bytes(Model.load().dumps())
    assert Model.load(tmp_path / "copy.gz") == Model.load()
    assert json.loads(gzip.decompress(BUNDLED.read_bytes()))["version"] == 2
    assert BUNDLED.stat().st_size < 5_000_000


def test_a_long_word_of_one_s_own_is_not_parted_where_a_space_is_likely():
    title = "나는내일학교에간다"
    assert (title, "NNP") not in klue.pairs(korean.best(f"{title}를 읽었다"))
    assert (title, "NNP") in klue.pairs(korean.Analyzer([(title, "NNP")]).best(f"{title}를 읽었다"))
