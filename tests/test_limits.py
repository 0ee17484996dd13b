"""Limits, files as people save them, and readers under fuzzing."""

import gzip
import json
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram import korean
from pygram.cli import main
from pygram.errors import Source
from pygram.korean.user_words import read_words
from pygram.resources import bundled_grammars
from pygram.terms import Operators
from pygram.text.files import decode
from pygram.text.treebanks import sentences_in
from pygram.workbench.suite_file import read_suite
from tests.support import quietly, run_pygram


def test_each_limit_is_named_and_adjustable(tmp_path, monkeypatch):
    (tmp_path / "big.pl").write_bytes(gzip.compress(b"s --> [a]." + b" " * 2**21))
    grammar = pygram.loads("s --> [_].")
    cases = {
        "PYGRAM_MAX_FILE_MB": lambda: pygram.load(tmp_path / "big.pl"),
        "PYGRAM_MAX_SENTENCE": lambda: grammar.parse("long"),
        "PYGRAM_MAX_NESTING": lambda: pygram.loads("s(f(f(a))) --> []."),
    }
    for variable, work in cases.items():
        assert work()
        with monkeypatch.context() as patch, pytest.raises(pygram.PygramError, match=variable):
            patch.setenv(variable, "1")
            work()


DEEP = {
    "g.pl": "s --> " + "([b] ; [a], " * 200 + "[]" + ")" * 200 + " ; [a].",
    "g.fcfg": "S[F=" + "[F=" * 400 + "x" + "]" * 401 + " -> 'a'",
    "g.atn": "(S (WRD A " + "(AND T " * 400 + "T" + ")" * 400 + " (TO E))) (E (POP T T))",
}


@pytest.mark.parametrize("name", DEEP)
def test_the_depth_limit_can_be_raised(tmp_path, name):
    (tmp_path / name).write_text(DEEP[name])
    command = ("parse", tmp_path / name, "a", "--count")
    assert "PYGRAM_MAX_DEPTH" in run_pygram(*command).stderr
    done = run_pygram(*command, env={"PYGRAM_MAX_DEPTH": "500"})
    assert done.stdout == "1\n", done.stderr


def test_the_stack_limit(tmp_path):
    (tmp_path / "g.pl").write_text("s --> [a], {numlist(1, 2000000, L), msort(L, _)}.")
    done = run_pygram("parse", tmp_path / "g.pl", "a", env={"PYGRAM_STACK_MB": "20"})
    assert done.returncode == 2 and "PYGRAM_STACK_MB" in done.stderr


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp949": lambda text: text.rstrip().encode("cp949"),
    "nfd": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no-break": lambda text: text.replace(" ", "\u00a0").encode(),
    "full-width": lambda text: text.replace(" ", "\u3000").encode(),
}


@pytest.mark.parametrize("how", SAVED_AS)
def test_a_grammar_and_its_suite_as_people_save_them(tmp_path, how):
    path = tmp_path / "내 '문법' file.pl"
    path.write_bytes(SAVED_AS[how]("문장(X) --> [X, 간다].\n"))
    path.with_suffix(".suite").write_bytes(SAVED_AS[how]("1 : 철수 간다\n => 문장(철수)\n* 간다\n"))
    done = run_pygram("test", path, env={"LC_ALL": "C"})
    assert done.stdout == "2 of 2 sentences passed\n", done.stderr


WORD = "1\t철수가\t철수+가\tX\tNNP+JKS\t_\t2\tdep\t_\t_\n2\t간다\t가+ㄴ다\tX\tVV+EF\t_\t0\troot\t_\t_\n"
READERS = {
    "g.cfg": ("S -> 이름 '간다'\n이름 -> '철수' | '영희'\n", "parse FILE 철수_간다"),
    "g.pcfg": ("S -> '철수' '간다' [1.0]\n", "parse FILE 철수_간다"),
    "g.fcfg": ("S -> N[수=?n] '간다'\nN[수=단수, +사람] -> '철수'\n", "parse FILE 철수_간다"),
    "g.atn": ("(S (WRD 철수 T (TO 끝)))\n(끝 (POP T T))\n", "parse FILE 철수"),
    "sentences.txt": ("철수가 간다\n\n책을 읽었다\n", "morph --input FILE"),
    "words.txt": ("뷰티풀 NNG\n쿠르다 VV\n", "morph 뷰티풀을_쿠른다 --words FILE"),
    "bank.conllu": (f"# text = 철수가 간다\n{WORD}\n", "dep parse --input FILE"),
}


@pytest.mark.parametrize("name", READERS)
def test_every_reader_takes_files_as_people_save_them(tmp_path, name, capsys, monkeypatch):
    monkeypatch.setattr("pygram.engine.server.send_output_to_stderr", lambda: None)
    text, command = READERS[name]
    outputs = {}
    for how, save in {"plain": str.encode, **SAVED_AS}.items():
        (path := tmp_path / f"{how} '내' {name}").write_bytes(save(text))
        words = [str(path) if w == "FILE" else w.replace("_", " ") for w in command.split()]
        outputs[how] = main(words), capsys.readouterr().out
    assert outputs["plain"][0] == 0 and outputs["plain"][1]
    assert outputs == dict.fromkeys(outputs, outputs["plain"])


@pytest.mark.parametrize("body", ["s, [a]", "[a], s"])
def test_a_list_of_5000_words_prints_in_every_format(body):
    from pygram.drawing.trees import draw_dot, draw_text
    from pygram.forest.tree import tree_json

    forest = pygram.loads(f"s --> [a] | {body}.").parse(["a"] * 5000)
    tree = forest[0].tree
    assert forest.count() == 1
    assert all(len(show(tree)) > 5000 for show in (str, draw_text, tree_json, pygram.Tree.to_svg))
    assert draw_dot([tree]).count("->") == 9999


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        noise = draw(st.text("()[]{}<>'\"\\|,.:;-=?/#%*\t\n 09aX_é\0", max_size=3))
        text = text[:at] + noise + text[at + draw(st.integers(0, 4)) :]
    return text


SAMPLES = {
    "dcg": "% pygram: start(s(T))\ns(X) --> (n(X) | \"ab\"), {X = 0'a}, !. % pygram: weight(0.5)\nn([a|_]) --> ['b'].",
    "cfg": "%start S\nS -> NP 'v' | \nNP -> \"n\" # note",
    "pcfg": "S -> S 'v' [0.4] | 'n' [0.6]",
    "fcfg": "S[+F] -> N[A=[N=?n], S=<x>] V[A=(1)[N=?n], B->(1)]/N\nN[A=sg] -> 'n'",
    "atn": "(S (CAT N T (SETR A *) (TO E)))\n(E (POP (BUILDQ (S +) A) T))",
}


@pytest.mark.parametrize("syntax", SAMPLES)
@given(data=st.data())
def test_a_damaged_grammar_raises_only_our_errors(syntax, data):
    with suppress(pygram.PygramError):
        assert quietly(pygram.loads, data.draw(damaged(SAMPLES[syntax])), syntax=syntax).name


@given(
    raw=st.binary(max_size=40),
    suite=damaged(bundled_grammars()["dates"].with_suffix(".suite").read_text()),
    treebank=damaged(
        "# text = a b\n1\ta\ta\tX\tNNG\t_\t2\tdep\t_\t_\n2\tb\tb+c\tX\tVV+EF\t_\t0\troot\t_\t_\n"
    ),
)
@pytest.mark.filterwarnings("ignore::pygram.InputWarning")
def test_damaged_bytes_suites_and_treebanks_raise_only_our_errors(raw, suite, treebank):
    with suppress(pygram.PygramError):
        assert "\r" not in decode(raw, "x").text
    with suppress(pygram.PygramError):
        assert read_suite(Source("x", suite), Operators())
    for found in sentences_in(Source("x", treebank)):
        assert isinstance(found, pygram.PygramError) or found.words


@given(damaged("뷰티풀 NNG # a loan\n깨닫다 VV ㄷ\n"))
def test_a_damaged_word_list_raises_only_our_errors(text):
    with suppress(pygram.PygramError):
        assert all(form for form, _, _ in read_words(Source("x", text)))


TINY_MODEL = {
    "format": "pygram-korean-model",
    "version": 1,
    "morphemes": {"책": {"NNG": -1.0}},
    "classes": {},
    "inside": {},
    "across": {},
    "guesses": {"NNG": {}, "NNP": {}},
}


@given(
    table=st.sampled_from(list(TINY_MODEL)),
    value=st.recursive(
        st.none() | st.integers(-9, 0) | st.just("x"),
        lambda inner: st.dictionaries(st.sampled_from(["", "책", "NNG", "VV", "^"]), inner),
        max_leaves=3,
    ),
)
def test_a_damaged_korean_model_raises_only_our_errors(tmp_path_factory, table, value):
    path = tmp_path_factory.getbasetemp() / "model.json.gz"
    path.write_bytes(gzip.compress(json.dumps(TINY_MODEL | {table: value}).encode()))
    with suppress(pygram.PygramError):
        assert len(korean.Analyzer(model=path).best("책을 읽었다")) == 2
