import json
import unicodedata

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import pygram
from benchmarks import klue
from benchmarks.morphemes import f1
from pygram import korean
from pygram.korean import inventory
from pygram.korean.analyzer import bundled_model
from pygram.korean.conjugation import listed_form
from tests.support import data_file, parses, run_pygram

PAPER = "저 사람이 그 여인에게 책을 주었다."


def spelled(word):
    return " ".join(f"{m.form}/{m.tag}" for m in word.morphemes)


def analyses(word):
    paths = korean.analyze(word).paths()
    return [" ".join(f"{e.text}/{e.token.args[1].name}" for e in path) for path in paths]


@pytest.fixture(scope="module")
def grammar():
    return pygram.load("korean")


@pytest.mark.parametrize(
    ("word", "split"),
    [
        ("철수가", ("철수", "가")), ("주었다", ("주었다", None)), ("책을", ("책", "을")),
        ("학교에서부터는", ("학교", "에서부터는")), ("서울로", ("서울", "로")), ("집으로", ("집", "으로")),
        ("난", ("나", "ㄴ")), ("사과", ("사과", None)), ("고양이", ("고양이", None)), ("TV를", ("TV", "를")),
        ("친구처럼", ("친구", "처럼")), ("너조차", ("너", "조차")), ("읽기를", ("읽기", "를")), ("", ("", None)),
    ],
)  # fmt: skip
def test_split_particle(word, split):
    assert korean.split_particle(word) == split


@pytest.mark.parametrize(
    ("word", "split"),
    [
        ("주었다", "주 과거 단언형"), ("먹는다", "먹 현재 단언형"), ("가겠습니까", "가 미래 의문형"),
        ("먹어라", "먹 현재 명령형"), ("먹는구나", "먹 현재 감탄형"), ("공부했다", "공부하 과거 단언형"),
        ("학생이다", "학생이 현재 단언형"), ("봤다", "보 과거 단언형"), ("도왔다", "돕 과거 단언형"),
        ("먹었어요?", "먹 과거 의문형"), ("먹고", "먹 현재 연결형"),
    ],
)  # fmt: skip
def test_split_ending(word, split):
    assert korean.split_ending(word) == tuple(split.split())


def test_a_noun_has_no_ending():
    assert [korean.split_ending(word) for word in ("바다", "", "?")] == [
        (w, None, None) for w in ("바다", "", "?")
    ]


@pytest.mark.parametrize(
    "row",
    [
        "돕 었 다 도왔다", "춥 어 추워", "잡 어 잡아", "듣 으면 들으면", "받 어 받아", "짓 었 다 지었다",
        "웃 어 웃어", "하얗 어 하얘", "그렇 은 그런", "좋 은 좋은", "모르 어요 몰라요", "따르 어 따라",
        "푸르 어 푸르러", "푸 어 퍼", "쓰 었 다 썼다", "아프 어 아파", "하 어 해", "살 는 사는",
        "살 ㅂ니다 삽니다", "살 ㅁ 삶", "살 으면 살면", "오 었 다 왔다", "마시 어 마셔", "보 시 었 습니다 보셨습니다",
        "주 과거 단언형 주었다", "먹다 현재 단언형 먹는다", "예쁘 현재 단언형 예쁘다",
    ],
)  # fmt: skip
def test_conjugate(row):
    *parts, expected = row.split()
    assert korean.conjugate(*parts) == expected


def test_a_stem_of_two_classes_can_be_told_which():
    assert [korean.conjugate("묻", "어", irregular=kind) for kind in ("ㄷ", "regular")] == [
        "물어",
        "묻어",
    ]


@pytest.mark.parametrize("parts", [("먹", "뿡"), ("eat", "다"), ("먹", "다", "었")])
def test_what_cannot_be_conjugated_is_a_clear_error(parts):
    with pytest.raises(pygram.InputError):
        korean.conjugate(*parts)


ANALYZER = korean.Analyzer()
STEMS = sorted(
    form
    for form, tags in bundled_model().morphemes.items()
    if max(tags.get("VV", -99), tags.get("VA", -99)) > -9 and form[-1] != "다"
)


@given(
    st.sampled_from(STEMS),
    st.sampled_from([(), ("었",), ("겠",), ("(으)시",)]),
    st.sampled_from(
        ["고", "어서", "(으)면", "(으)ㄴ", "(스)ㅂ니다", "(으)ㅁ", "는데", "다", "어요"]
    ),
)
def test_analysis_undoes_conjugation(stem, prefinal, ending):
    # Where an ending gives way to a variant, as in 예쁜데 and 있는, the splitter finds the variant.
    is_tensed = prefinal in (("었",), ("겠",))
    assume(ending != ("(으)ㄴ" if is_tensed else "는데") and not (is_tensed and ending == "어서"))
    assume(stem not in ("이", "아니") and not (stem[-1] in "있없" and ending == "(으)ㄴ"))
    (readings,) = ANALYZER.readings(korean.conjugate(stem, *prefinal, ending))
    found = [
        [listed_form(m.form, m.tag) if m.tag[0] == "E" else m.form for m in word.morphemes]
        for word in readings
    ]
    assert [stem, *prefinal, ending] in found


@pytest.mark.parametrize(
    ("word", "wanted"),
    [
        ("물어", ["묻/VV 어/EC", "물/VV 어/EC"]),
        ("나는", ["나/NP 는/JX", "날/VV 는/ETM", "나/VV 는/ETM"]),
        ("돼", ["되/VV 어/EC"]),
        ("줘", ["주/VV 어/EC"]),
        ("먹기를", ["먹/VV 기/ETN 를/JKO"]),
        ("공부시킴을", ["공부/NNG 시키/XSV ㅁ/ETN 을/JKO"]),
        ("사과다", ["사과/NNG 이/VCP 다/EF"]),
    ],
)
def test_every_reading_is_kept(word, wanted):
    assert set(wanted) <= set(analyses(word))


def test_analyses_are_ranked_and_named():
    paths = list(korean.analyze("여인에게").paths())
    scores = [sum(edge.score for edge in path) for path in paths]
    assert [str(edge.token) for edge in paths[0]] == ["m(여인,'NNG',명사)", "m(에게,'JKB',여격)"]
    assert scores[0] == 0 == max(scores) > min(scores)


def test_a_particle_takes_only_its_own_kind_of_host():
    for wrong in ("책가", "사과을", "집로", "서울으로"):
        assert next(korean.analyze(wrong).paths())[-1].token.args[2].name == "틀린조사"
    assert {name for affix in inventory.particles() for name in affix.names} >= {
        "조격",
        "자격격",
        "도달격",
    }


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_other_scripts_and_offsets(form):
    text = unicodedata.normalize(form, " 2024년에  iPhone을 샀다👍🏽 (韓國)")
    words = korean.best(text)
    assert list(map(spelled, words)) == [
        "2024/SN 년/NNB 에/JKB",
        "iPhone/SL 을/JKO",
        "사/VV 았/EP 다/EF 👍🏽/SW",
        "(/SS 韓國/SH )/SS",
    ]
    typed = [unicodedata.normalize("NFC", text[m.start : m.end]) for m in words[2].morphemes]
    assert typed == ["샀", "샀", "다", "👍🏽"]


@given(
    st.text(st.sampled_from("가었다는을ㄴㅋ\u11ab\u1100\u1161 .a1漢\u200d😀\n'"), max_size=12)
    | st.text(max_size=8)
)
def test_any_text_is_covered(text):
    words = korean.best(text)
    assert all(word.morphemes and 0 <= word.start <= word.end <= len(text) for word in words)
    assert "".join(w.form for w in words) == "".join(
        unicodedata.normalize("NFC", text).replace("\u200b", " ").replace("\ufeff", " ").split()
    )
    assert korean.analyze(text).length >= len(words)
    assert korean.split_particle(text)[0] is not None
    assert korean.split_ending(text)[0] is not None


def test_a_sentence_needs_no_full_stop(grammar):
    assert grammar.parse(PAPER.rstrip("."))


def test_a_long_run_of_nonsense_has_an_analysis():
    assert "".join(m.form for m in korean.best("쀍" * 3000)[0].morphemes) == "쀍" * 3000


def test_an_unknown_name_is_guessed():
    assert korean.split_particle("즈비그니에프에게") == ("즈비그니에프", "에게")


def test_users_add_words_by_file_or_by_grammar(tmp_path):
    (tmp_path / "words.txt").write_text("# mine\n파이그램이 NNP\n뿌직대다 VV\n", encoding="cp949")
    done = run_pygram("morph", "파이그램이 뿌직댔다", "--words", tmp_path / "words.txt")
    assert done.stdout == "파이그램이\t파이그램이/NNP\n뿌직댔다\t뿌직대/VV + 었/EP + 다/EF\n\n"
    source = (
        "% pygram: tokenizer(korean)\ns(T) --> [m(뿌직대, 'VV', _), m(_, _, T), m(_, _, 단언형)]."
    )
    assert str(pygram.loads(source).parse("뿌직댔다")[0].term) == "s(과거)"
    (tmp_path / "words.txt").write_text("\n말 XYZ", encoding="utf-8")
    with pytest.raises(pygram.InputError, match="words.txt:2:1: unknown tag"):
        korean.Analyzer(tmp_path / "words.txt")


def test_morph_needs_no_prolog_and_writes_json_and_conllu():
    record = json.loads(
        run_pygram(
            "morph", "책을", "--format", "json", env={"LIBSWIPL_PATH": "/nonexistent"}
        ).stdout
    )
    assert [(m["form"], m["tag"]) for m in record["words"][0]["morphemes"]] == [
        ("책", "NNG"),
        ("을", "JKO"),
    ]
    assert (
        "1\t책을\t책+을\t_\tNNG+JKO\t" in run_pygram("morph", "책을", "--format", "conllu").stdout
    )


def test_the_bundled_model_fits_its_training_data():
    data_file("korean/klue-dp.tsv")
    assert f1((s, klue.pairs(korean.best(s.text))) for s in klue.held_out(0)) > 93


@pytest.mark.parametrize(
    ("strategy", "tokenizer"), [("chart", "auto"), ("bup", "auto"), ("chart", "kiwi")]
)
def test_the_papers_tree_comes_first(grammar, strategy, tokenizer):
    parse = grammar.parse(PAPER, strategy=strategy, tokenizer=tokenizer)[0]
    assert str(parse["T"]) == (
        "문장(명사구(관형사(저),명사(사람),주격),동사구(명사구(관형사(그),명사(여인),여격),"
        "명사구(명사(책),목적격),타동사(주다,과거,단언형)))"
    )
    assert [child.label for child in parse.tree.children] == ["명사구", "동사구"]


@pytest.mark.parametrize(
    ("sentence", "label"),
    [
        ("책을 여인에게 철수가 주었다.", "여격"),
        ("빨리 먹어라.", "명령형"),
        ("그는 학생이 아니다.", "지정사"),
        ("사과를 먹어 보았다.", "보조용언"),
        ("백설공주가 먹은 사과는 독사과이다.", "관형절"),
        ("철수가 오기를 바란다.", "명사절"),
        ("영희는 비가 온다고 말했다.", "인용절"),
        ("비가 오면 집에 있겠다.", "종속절"),
        ("산은 높고 물은 깊다.", "대등절"),
    ],
)
def test_constructions_parse_alike_under_chart_and_bup(grammar, sentence, label):
    forest = grammar.parse(sentence, strategy="chart")
    assert any(tree.label == label for parse in forest for tree in parse.tree.subtrees())
    assert parses(forest) == parses(grammar.parse(sentence, strategy="bup"))


@pytest.mark.parametrize("sentence", ["철수가 읽를 좋아한다.", "철수가 책을 읽었.", "사람이 책을"])
def test_a_predicate_needs_its_ending(grammar, sentence):
    assert not grammar.parse(sentence)
