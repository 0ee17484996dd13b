import math
import pickle
import unicodedata

import pytest

import pygram
from pygram.resources import bundled_grammars
from tests.support import LIBRARY_ON_PATH, STRATEGIES, bup_answers, quietly, run_pygram, swipl


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.pl").write_text(text, encoding="utf-8")
    return folder / "main.pl"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_grammar_includes_and_loads_files_beside_it(tmp_path, strategy):
    path = write(
        tmp_path,
        main=":- module(main, [s//1]).\n:- include(nouns).\n:- use_module(verbs).\n:- [facts].\n"
        "s(N does V) --> noun(N), verb(V), helper, {verbs:known(V)}.\nhelper --> [now].\n",
        nouns="noun(W) --> [W], {animal(W)}.\n",
        verbs=":- module(verbs, [verb//1, op(700, xfx, does)]).\n"
        "verb(V) --> helper, [V], {known(V)}.\nhelper --> [will].\nknown(run).\n",
        facts=":- ensure_loaded(main).\nanimal(cat).\nknown(fly).\n",
    )
    grammar = pygram.load(path)
    assert (
        grammar.write(grammar.parse("cat will run now", strategy=strategy)[0].term)
        == "s(cat does run)"
    )
    assert not grammar.parse("cat now run now", strategy=strategy)
    translation = run_pygram("bup", path).stdout
    assert bup_answers(translation, "s(T)", [["cat", "will", "run", "now"]]) == [
        {"s(cat does run)": 1}
    ]


def test_an_error_in_an_included_file_names_that_file(tmp_path):
    with pytest.raises(pygram.GrammarError, match=r"words.pl:2:9: syntax error"):
        pygram.load(write(tmp_path, main=":- include(words).", words="\nn --> a b."))


@pytest.mark.parametrize(
    ("text", "words"),
    [(":- include(main).", "includes itself"), (":- include(gone).", "cannot find")],
)
def test_a_bad_include_is_named(tmp_path, text, words):
    with pytest.raises(pygram.GrammarError, match=f"main.pl:1:1: .*{words}"):
        pygram.load(write(tmp_path, main=text))


def test_a_library_brings_its_operators_and_constraints():
    source = (
        ":- use_module(library(clpfd)).\nn(0) --> [].\nn(N) --> {N #= M + 1, M #>= 0}, [a], n(M)."
    )
    for strategy in STRATEGIES:
        assert str(pygram.loads(source).parse("a a", strategy=strategy)[0].term) == "n(2)"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("NP --> det.", "small letter"),
        ("s --> 3.", r"\[3\]"),
        ("s --> [a|b].", "complete list"),
        ("s --> {1}.", "not a goal"),
        ("s -> np, vp.", "-->"),
        (":- op(9999, xfx, a).", "operator"),
        ("% pygram: begin(s)\ns --> [].", "unknown declaration"),
        ("% pygram: tokenizer(nope)\ns --> [].", "unknown tokenizer"),
        ("s --> " + "\\+ " * 200 + "a.", "limit"),
    ],
)
def test_a_malformed_rule_is_named_with_its_line(source, words):
    with pytest.raises(pygram.GrammarError, match=f"(?s)<string>:1:.*{words}"):
        pygram.loads(source)


def test_an_undefined_nonterminal_is_a_warning_with_a_suggestion():
    with pytest.warns(pygram.GrammarWarning) as caught:
        pygram.loads("s --> noun_phrse, vp(x).\nnoun_phrase --> [].\nvp --> [].")
    misspelt, wrong_arity = (str(warning.message) for warning in caught)
    assert misspelt.startswith("<string>:1:7: noun_phrse//0 has no rule")
    assert misspelt.endswith("did you mean noun_phrase//0?")
    assert wrong_arity.endswith("did you mean vp//0?")


def test_the_start_is_declared_or_else_the_first_head():
    rules = "a(f(X), Y) --> [X, Y].\na(g, g) --> [].\nb --> [b].\n"
    assert str(pygram.loads(rules).start) == "a(Arg1,Y)"
    assert pygram.loads(rules).parse("")
    assert pygram.loads("% pygram: start(b)\n" + rules).parse("b")
    assert str(pygram.loads(rules).parse("p q", start="a")[0].term) == "a(f(p),q)"
    with pytest.raises(pygram.InputError, match="did you mean a//2"):
        pygram.loads(rules).parse("", start="a(X)")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp949"]
)
def test_korean_files_read_the_same_however_saved(tmp_path, encoding):
    text = "% 문법\r\n문장 -->\u3000[철수가], [간다]."
    path = tmp_path / "g.pl"
    path.write_bytes(
        (text if encoding == "cp949" else unicodedata.normalize("NFD", text)).encode(encoding)
    )
    assert (
        str(quietly(pygram.load, path).parse(unicodedata.normalize("NFD", "철수가 간다"))[0].tree)
        == "(문장 철수가 간다)"
    )


def test_latin_1_is_recognized_and_doubt_names_the_option(tmp_path):
    path = tmp_path / "g.pl"
    path.write_bytes("s --> [bebió], [größe].".encode("latin-1"))
    assert quietly(pygram.load, path).parse("bebió größe")
    path.write_bytes("s --> [привет].".encode("koi8-r"))
    with pytest.warns(pygram.InputWarning, match="--encoding"):
        pygram.load(path)
    assert pygram.load(path, encoding="koi8-r").parse("привет")


@pytest.mark.parametrize(
    ("name", "sentence", "term"),
    [
        (
            "english",
            "every man loves mary",
            "sentence(s(np(det(every),n(man),rel([])),vp(tv(love),np(name(mary)))))",
        ),
        (
            "english",
            "All men like girls.",
            "sentence(s(np(det(all),n(man),rel([])),vp(tv(like),np(det([]),n(girl),rel([])))))",
        ),
        ("english", "all men that lives love a woman", None),
        ("arithmetic", "8 - 3 - 2", "expression(3)"),
        ("arithmetic", "2*(3+4)/-7", "expression(-2)"),
        ("arithmetic", "1.5 * 2", "expression(3.0)"),
        ("arithmetic", "1 +", None),
        ("dates", "March 31", "date(31,march)"),
        ("dates", "march 32", None),
        ("dates", "march 0", None),
    ],
)
def test_bundled_grammars(name, sentence, term):
    assert [str(parse.term) for parse in pygram.load(name).parse(sentence)] == [term] * bool(term)


def test_attachment_counts_are_catalan_numbers():
    grammar = pygram.load("attachment")
    for n in (0, 1, 5, 30):
        assert grammar.parse("i saw a man" + " in the park" * n).count() == math.comb(
            2 * n + 2, n + 1
        ) // (n + 2)


@pytest.mark.parametrize("name", bundled_grammars())
def test_bundled_grammars_load_cleanly_in_plain_swipl(name):
    text = f"{LIBRARY_ON_PATH}:- consult('{bundled_grammars()[name]}')."
    assert swipl(text, "main :- write(loaded).") == "loaded"


def test_parses_are_values():
    grammar = pygram.load("english")
    parse = grammar.parse("men like girls")[0]
    assert (
        parse
        == grammar.parse("men like girls", strategy="bup")[0]
        == pickle.loads(pickle.dumps(parse))
    )
    assert parse["T"].name == "s"
    with pytest.raises(KeyError, match="it has T"):
        parse["X"]
    with pytest.raises(IndexError, match="unknown word 'dragons'"):
        grammar.parse("men like dragons")[0]


@pytest.mark.parametrize("opening", ["", ":- encoding(utf8).\n"])
@pytest.mark.parametrize(("remark", "word"), [("", "물"), ("% 물\n", "water"), ("", "été")])
def test_a_file_may_include_one_with_other_letters(tmp_path, opening, remark, word):
    (tmp_path / "words.pl").write_text(f"{opening}w --> ['{word}'].\n", encoding="utf-8")
    main = f"{opening}{remark}s --> w, {{true}}.\n:- include(words).\n"
    (tmp_path / "main.pl").write_text(main, encoding="utf-8")
    assert pygram.load(tmp_path / "main.pl").parse(word, strategy="topdown").count() == 1
