"""Limits, files as people save them, and readers under fuzzing."""

import gzip
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram.errors import Source
from pygram.resources import bundled_grammars
from pygram.terms import Operators
from pygram.text.files import decode
from pygram.text.treebanks import sentences_in
from pygram.workbench.suite import read_suite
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


def test_the_stack_limit(tmp_path):
    (tmp_path / "g.pl").write_text("s --> [a], {numlist(1, 2000000, _)}.")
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


@pytest.mark.parametrize("body", ["s, [a]", "[a], s"])
def test_a_list_of_5000_words_prints_in_every_format(body):
    from pygram.forest.drawing import draw_dot, draw_text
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
def test_damaged_bytes_suites_and_treebanks_raise_only_our_errors(raw, suite, treebank):
    with suppress(pygram.PygramError):
        assert "\r" not in decode(raw, "x").text
    with suppress(pygram.PygramError):
        assert read_suite(Source("x", suite), Operators())
    for found in sentences_in(Source("x", treebank)):
        assert isinstance(found, pygram.PygramError) or found.words
