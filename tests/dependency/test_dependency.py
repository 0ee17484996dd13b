import json
import zipfile
from contextlib import suppress
from xml.dom import minidom

import conllu
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram import dependency
from pygram.dependency import Sentence, Word, training
from pygram.dependency.parser import BUNDLED
from pygram.dependency.systems import SYSTEMS
from tests.support import run_pygram

NOUNS, VERBS = ["책", "사과", "학생", "물", "집"], ["읽", "먹", "보"]


@pytest.fixture(scope="module")
def bundled():
    return dependency.load()


def with_heads(heads):
    return Sentence([Word("말", ["말"], ["NNG"], "_", head, "NP") for head in heads])


def heads_of(sentence):
    return [word.head for word in sentence.words]


def is_tree(heads):
    def reaches_root(number):
        for _ in heads:
            number = heads[number - 1] if number else 0
        return number == 0

    return heads.count(0) == 1 and all(map(reaches_root, range(1, len(heads) + 1)))


@st.composite
def projective(draw, head_final):
    def attach(first, last, head):
        while first <= last:
            end = draw(st.integers(first, last)) if head else last
            top = end if head_final else draw(st.integers(first, end))
            heads[top - 1] = head
            attach(first, top - 1, top)
            attach(top + 1, end, top)
            first = end + 1

    heads = [0] * draw(st.integers(1, 12))
    attach(1, len(heads), 0)
    return heads


def toy_treebank():
    return [
        Sentence(
            [
                Word(f"{subject}이", [subject, "이"], ["NNG", "JKS"], "_", 4, "NP_SBJ"),
                Word("새", ["새"], ["MM"], "_", 3, "DP"),
                Word(f"{thing}을", [thing, "을"], ["NNG", "JKO"], "_", 4, "NP_OBJ"),
                Word(f"{verb}다", [verb, "다"], ["VV", "EF"], "_", 0, "VP"),
            ]
        )
        for subject in NOUNS
        for thing in NOUNS
        for verb in VERBS
    ]


@pytest.mark.parametrize("system", SYSTEMS)
@given(trees=st.lists(projective(head_final=True), min_size=1, max_size=4))
def test_every_oracle_derives_every_head_final_tree(system, trees):
    assert all(training.derivable(list(map(with_heads, trees)), system))


@given(heads=projective(head_final=False))
def test_other_trees_need_a_general_system_or_the_conversion(heads):
    tree = with_heads(heads)
    assert training.derivable([tree], "arc-standard") == [True]
    assert training.derivable([tree], "arc-eager") == [True]
    converted = heads_of(dependency.to_head_final(tree))
    assert is_tree(converted)
    assert all(head > number for number, head in enumerate(converted[:-1], 1))


@pytest.mark.parametrize("learner", ["svm", "maxent"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_each_system_learns_a_toy_treebank_and_always_gives_a_tree(system, learner):
    parser = dependency.train(toy_treebank(), system=system, learner=learner).parser
    assert dependency.evaluate(parser, toy_treebank())["las"] == 100
    strange = parser.parse_many(with_heads([0] * size) for size in range(1, 30))
    assert all(is_tree(heads_of(tree)) for tree in strange)


def test_what_a_system_cannot_derive_is_reported():
    head_first = with_heads([0, 1])
    assert dependency.train([*toy_treebank(), head_first]).underivable == [head_first]


@pytest.mark.parametrize(
    ("text", "head"),
    [("백설공주가 예쁜 사과를 먹었다.", "먹었다."), ("백설공주가 먹은 사과는 독사과이다.", "먹은")],
)
def test_the_papers_sentences(bundled, text, head):
    words = bundled.parse(text).words
    assert words[words[0].head - 1].form == head


def test_empty_one_word_and_very_long_sentences(bundled):
    assert heads_of(bundled.parse("")) == []
    assert heads_of(bundled.parse("먹었다.")) == [0]
    assert is_tree(heads_of(bundled.parse("예쁜 사과를 먹고 " * 100)))
    assert BUNDLED.stat().st_size < 15e6


def test_output_is_conllu_and_svg_and_words_stay_text():
    text = "<script> 사과를 먹었다."
    (tree,) = conllu.parse(run_pygram("dep", "parse", text).stdout)
    assert [token["form"] for token in tree] == text.split()
    picture = minidom.parseString(run_pygram("dep", "parse", text, "--format", "svg").stdout)
    assert "<script>" in [node.firstChild.data for node in picture.getElementsByTagName("text")]


def test_training_is_seeded_and_its_model_is_scored(tmp_path):
    treebank = tmp_path / "toy.conllu"
    treebank.write_text("".join(map(dependency.to_conllu, toy_treebank())), encoding="utf-8")
    models = [tmp_path / "a.model", tmp_path / "b.model"]
    for model in models:
        assert run_pygram("dep", "train", str(treebank), "-o", str(model)).returncode == 0
    assert models[0].read_bytes() == models[1].read_bytes()
    scores = json.loads(run_pygram("dep", "eval", str(treebank), "--model", str(model)).stdout)
    assert (scores["uas"], scores["las"], scores["complete"]) == (100, 100, 100)


def test_a_malformed_line_is_named(tmp_path):
    path = tmp_path / "bad.conllu"
    path.write_text(dependency.to_conllu(toy_treebank()[0]).replace("\t3\t", "\tx\t"), "utf-8")
    with pytest.raises(pygram.InputError, match=r"bad\.conllu:\d"):
        dependency.read_treebank(path)


def test_a_truncated_foreign_or_newer_model_is_refused(tmp_path):
    path = tmp_path / "model"
    for content in (BUNDLED.read_bytes()[:5000], b"\x80\x04K\x01.", b""):
        path.write_bytes(content)
        with pytest.raises(pygram.InputError, match="not a whole pygram dependency model"):
            dependency.load(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("header.json", '{"format": "pygram-dependency-model", "version": 99}')
    with pytest.raises(pygram.InputError, match="version 99"):
        dependency.load(path)


@pytest.fixture(scope="module")
def toy_model(tmp_path_factory):
    path = tmp_path_factory.mktemp("toy") / "model"
    dependency.train(toy_treebank()).parser.save(path)
    with zipfile.ZipFile(path) as archive:
        return path, {name: archive.read(name) for name in archive.namelist()}


@given(data=st.data())
def test_a_damaged_model_raises_only_our_errors(toy_model, data):
    path, parts = toy_model
    name = data.draw(st.sampled_from(sorted(parts)))
    at, cut = data.draw(st.integers(0, len(parts[name]))), data.draw(st.integers(0, 8))
    changed = parts[name][:at] + data.draw(st.binary(max_size=4)) + parts[name][at + cut :]
    with zipfile.ZipFile(path, "w") as archive:
        for part, content in (parts | {name: changed}).items():
            archive.writestr(part, content)
    with suppress(pygram.PygramError):
        assert len(dependency.load(path).parse("책을 읽었다").words) == 2
