"""Trees for a paper: LaTeX, SVG, PDF and PNG. No test needs TeX."""

import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import font_manager

import pygram
from pygram import Tree
from pygram.cli import main
from pygram.drawing import printing
from tests.support import STRATEGIES, run_pygram

AGREEING = """
S -> NP[AGR=?a, CASE=nom] VP[AGR=?a, +FIN]/NP
NP[AGR=[NUM=sg, PER=3]] -> 'wer'
VP[AGR=?a]/?x -> 'sieht' NP/?x
NP/NP ->
"""
NAMED = {"textbackslash": "\\", "textasciicircum": "^", "textasciitilde": "~", "textasciigrave": "`", "textless": "<", "textgreater": ">", "textbar": "|"}  # fmt: skip
TEX_TOKEN = re.compile(r"\\texttt\{\\char34\}|\\([a-z]+)\{\}|\\([#$%&_{}])|(.)", re.DOTALL)


def typeset(latex):
    """What TeX would print. It fails on any character or command that does more than print."""
    printed, depth = "", 0
    for name, escaped, plain in TEX_TOKEN.findall(latex):
        assert not plain or plain not in '\\#$%&_^~"<>|`\n'
        depth += {"{": 1, "}": -1}.get(plain, 0)
        assert depth >= 0
        printed += "" if plain in ("{", "}") else NAMED.get(name) or escaped or plain or '"'
    assert depth == 0
    return printed


def svg_texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def words_in(latex):
    return re.findall(r"\[\{([^{}]*)\}\]", latex)


@given(st.text("\\{}[]$&#^_%~<>|\"'`-,=*!? a한é", min_size=1).filter(str.strip))
def test_any_word_stays_text(word):
    latex = Tree("s", [word]).to_latex("qtree")
    assert typeset(latex.removeprefix("\\Tree [.{s} ").removesuffix(" ]")) == word
    assert not re.search("--|''|,,", latex)


def test_both_styles():
    tree = Tree("s", [Tree("n_p", ["I"]), Tree("gap"), "ran"])
    assert tree.to_latex("qtree").split() == [r"\Tree", r"[.{s}", r"[.{n\_p}", r"{I}", r"]", r"[.{gap}", r"{$\varepsilon$}", r"]", r"{ran}", r"]"]  # fmt: skip
    assert tree.to_latex().split()[-7:] == [r"[{s}", r"[{n\_p}", r"[{I}]]", r"[{gap}", r"[{$\varepsilon$}]]", r"[{ran}]]", r"\end{forest}"]  # fmt: skip
    with pytest.raises(pygram.InputError, match="no LaTeX style 'tikz'"):
        tree.to_latex("tikz")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_words_keep_their_case(strategy):
    tree = pygram.load("english").first("Every MAN loves Mary.", strategy=strategy).tree
    assert words_in(tree.to_latex()) == ["Every", "MAN", r"$\varepsilon$", "loves", "Mary"]
    assert words_in(tree.children[1].to_latex()) == ["loves", "Mary"]
    assert {"Every", "MAN", "ε", "Mary"} <= set(svg_texts(tree.to_svg()))
    assert tree.leaves() == ["every", "man", "loves", "mary"]


def test_the_words_of_a_match_and_of_decomposed_text_keep_their_case():
    grammar = pygram.load("english")
    for match in (next(grammar.find("Oh.\nMary loves John")), [*grammar.records("men sleep\nMary loves John")][1]):  # fmt: skip
        assert words_in(match.tree.to_latex()) == ["Mary", "loves", "John"]
    tree = pygram.loads("s --> [été, fini].").first("E\u0301te\u0301 FINI").tree
    assert words_in(tree.to_latex()) == ["Été", "FINI"]


def test_features_are_nested_matrices():
    tree = pygram.loads(AGREEING, syntax="fcfg").first("wer sieht").tree
    latex = tree.to_latex(arguments=True)
    bare = re.sub(r"\\begin\{tabular\}\S*?@\{\}\}|\\end\{tabular\}|\\left|\\right|\$", "", latex)
    assert r"[AGR & [NUM & sg \\ PER & 3] \\ CASE & nom]" in bare
    assert r"FIN & + \\ slash & NP]" in bare or r"slash & NP \\ AGR" in bare
    assert "AGR" not in tree.to_latex()
    assert "level 2/.style" in tree.to_latex("qtree", arguments=True)
    assert svg_texts(tree.children[0].to_svg(arguments=True)) == ["NP", "AGR", "NUM", "sg", "PER", "3", "CASE", "nom", "wer"]  # fmt: skip


def test_plain_arguments_leave_out_the_tree_that_they_build():
    tree = pygram.loads("n(sg, nom, n(dog)) --> [dog].").first("dog").tree
    assert svg_texts(tree.to_svg(arguments=True)) == ["n", "sg", "nom", "dog"]


def test_a_deep_tree_is_written():
    tree = pygram.loads("s --> [a], s | [].").first(["a"] * 3000).tree
    assert tree.to_latex().count("[{a}]") == 3000


@pytest.mark.parametrize(
    ("name", "options", "beginning"),
    [
        ("t.tex", [], b"\\begin{forest}"),
        ("t.tex", ["--format", "qtree"], b"\\Tree"),
        ("t.SVG", [], b"<svg"),
        ("t.pdf", ["--arguments"], b"%PDF"),
        ("t.png", [], b"\x89PNG"),
        ("t.json", [], b'{"sentence"'),
        ("t.gv", [], b"digraph"),
        ("t.txt", ["--count"], b"1\n"),
        ("t.txt", ["--records"], b"sentence(s("),
    ],
)
def test_the_name_of_the_file_chooses_the_format(tmp_path, capsys, name, options, beginning):
    assert main(["parse", "english", "men sleep", "-o", str(tmp_path / name), *options]) == 0
    assert (tmp_path / name).read_bytes().startswith(beginning)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "more", "status", "said"),
    [
        ("t.pdf", ["men sleeps"], 1, "was not written"),
        ("t.jpg", ["men sleep"], 2, "use one of"),
        ("t.png", ["men sleep", "--format", "svg"], 2, "name it .svg"),
        ("t.txt", ["--input", "t.txt"], 2, "is also an input"),
    ],
)
def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch, capsys, name, more, status, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text("old")
    assert main(["parse", "english", *more, "-o", name]) == status
    assert said in capsys.readouterr().err and (tmp_path / name).read_text() == "old"


def test_workers_send_back_cases_and_matrices():
    done = run_pygram("parse", "english", "--format", "svg", "--arguments", "--jobs", "2", stdin="Men sleep\nMary sleeps\n")  # fmt: skip
    assert {"Men", "Mary", "plural", "singular"} <= set(svg_texts(done.stdout))


def test_a_pdf_has_a_page_for_each_tree_and_no_mathematics():
    pdf = printing.render([Tree("s", [r"$\nonsense$"]), Tree("s")], "pdf")
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 2


def test_what_is_lacking_is_named(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    with pytest.raises(pygram.InputError, match=r"(?s)Hangul.*NanumGothic"):
        printing.render([Tree("s", ["책"])], "png")
    monkeypatch.setattr(printing, "is_installed", lambda: False)
    with pytest.raises(pygram.InputError, match="pip install matplotlib"):
        printing.render([Tree("s")], "pdf")
