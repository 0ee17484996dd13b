"""A program written against release 1a89e9e, using what its manual adds to that of d4dc96a.

It is frozen: if a change makes it fail, the change is wrong. The files in stored_1a89e9e/ were
written by that release, and are frozen too. Its Korean model learned from 90 sentences of one
pattern. Nothing here relies on the order of parses, on what `auto` picks, or on a message's words.
"""

import gzip
import json
import math
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from fractions import Fraction
from pathlib import Path

import pygram
from pygram import Atom, Compound, dependency, korean

STORED = Path(__file__).with_name("stored_1a89e9e")
ORDERS = STORED / "orders.pl"
PETS = Path(__file__).with_name("stored") / "pets.pl"
TERM = 'f(X, "text", [a, 1, 1.0, -0.0|X], 1r3, [], point{x: 1})'
TWO_SENTENCES = ["오늘 진짜 피곤하다", "집에 가고 싶다 ㅋㅋ"]


def raised(kind, action):
    try:
        action()
    except kind as error:
        return error
    raise AssertionError(f"no {kind.__name__}")


def command(*arguments, status=0, stdin="", **environment):
    line = [sys.executable, "-m", "pygram", *map(str, arguments)]
    done = subprocess.run(
        line, input=stdin, capture_output=True, encoding="utf-8", env=os.environ | environment
    )
    assert done.returncode == status, (arguments, done.stderr)
    return done.stdout


def stored(name):
    return pickle.loads((STORED / name).read_bytes())


def values():
    g = pygram.load(ORDERS)
    for strategy in ("auto", "topdown", "bup", "chart", "glr"):
        (parse,) = g.parse("2 tea", strategy=strategy)
        assert parse.values == {"Item": "tea", "Cost": 6} and parse.spans is None
    assert g.parse("2 tea", "order(I, C)", values={"C": 6})
    assert not g.parse("2 tea", "order(I, C)", values={"I": "toast"})
    assert next(g.generate("order(I, 4)", values={"I": "toast"})) == "1 toast"
    term = Compound("f", ["a", [1, 2.5], True, None, pygram.String("s"), ("g", Fraction(1, 3))])
    assert pygram.to_python(term) == ("f", "a", [1, 2.5], "true", None, "s", ("g", Fraction(1, 3)))
    assert list(term.args[1]) == [1, 2.5]
    match Compound("np", ["cats"]):
        case Compound("np", [Atom(word)]):
            assert word == "cats"
        case _:
            raise AssertionError("a term does not match its pattern")


def python_predicates():
    def price(item, cost):
        return [("tea", 3), ("toast", 4)]

    text, known = "s(C) --> [I], {price(I, C), cheap(C)}.", {"price/2": price}
    g = pygram.loads(text, predicates=known | {"cheap/1": lambda cost: cost < 4})
    for strategy in ("auto", "topdown", "bup", "chart", "glr"):
        assert [p["C"] for p in g.parse("tea", strategy=strategy)] == [3]
        assert not g.parse("toast", strategy=strategy)
    broken = pygram.loads(text, predicates=known | {"cheap/1": lambda cost: cost / 0})
    error = raised(pygram.PrologError, lambda: broken.parse("tea"))
    assert isinstance(error.__cause__, ZeroDivisionError)
    dearer = pygram.load(ORDERS, predicates={"price/2": lambda item, cost: [("tea", 5)]})
    assert {parse["Cost"] for parse in dearer.parse("2 tea")} == {6, 10}


def queries_search_and_completion():
    g = pygram.load(ORDERS)
    assert list(g.query("price(I, C), _Unseen = 1", values={"C": 4}, timeout=30)) == [
        {"I": "toast", "C": 4}
    ]
    assert next(g.query("between(1, inf, N)")) == {"N": 1}
    text = "Bring 2 tea, then 1 toast."
    tea, toast = g.find(text, "order(I, C)", tokenizer="auto", timeout=30)
    assert isinstance(tea, pygram.Match) and (tea.start, tea.end, tea.text) == (6, 11, "2 tea")
    assert (str(tea.term), str(tea.tree)) == ("order(tea,6)", "(order 2 (item tea))")
    assert toast.values == {"I": "toast", "C": 4}
    assert [m.text for m in g.find(text, "order(I, C)", values={"I": "toast"})] == ["1 toast"]
    offered = g.complete("2 t", "order(I, C)", tokenizer="auto", timeout=30)
    assert isinstance(offered, pygram.Completion) and not offered.is_sentence
    assert offered.words == ["tea", "toast"]
    assert g.complete("").open and g.complete("2 tea ").is_sentence


def node_terms_and_notebooks():
    g = pygram.load(PETS)
    forest = g.parse("cats nap")
    (parse,) = forest
    assert [str(node.term) for node in parse.tree.children] == ["np(plural,cats)", "vp(plural,nap)"]
    features = pygram.loads("S -> N[NUM=?n]\nN[NUM=sg] -> 'Kim'", syntax="fcfg").parse("Kim")[0]
    assert features.tree.to_nltk(features=True)[0].label()["NUM"] == "sg"
    for picture in (g._repr_svg_(), forest._repr_html_(), parse._repr_html_()):
        assert "<svg" in picture
    assert not g.parse("cats").explain().by_character
    digits = pygram.loads(':- use_module(library(dcg/basics)).\ns(N) --> integer(N), "!".')
    why = digits.parse("10x").explain()
    assert (why.by_character, why.words, why.furthest) == (True, ["1", "0", "x"], 2)


def grammars_and_tokenizers():
    expanded = "term_expansion(noun(W), (n(W) --> [W])).\ns(W) --> n(W).\nnoun(goose)."
    assert str(pygram.loads(expanded).parse("goose")[0].tree) == "(s (n goose))"
    spelled_out = "s --> two.\ntwo(A, C) :- n(A, B), n(B, C).\nn --> [a]."
    assert str(pygram.loads(spelled_out).parse("a a")[0].tree) == "(s (two (n a) (n a)))"
    code = pygram.loads("s(N, V, S) --> [N, ':=', V, S].").parse('Xy:=2.5 "a b"', tokenizer="code")
    assert code[0].values == {"N": "Xy", "V": 2.5, "S": "a b"}
    assert pygram.loads("s(C) --> [C].").parse("a", tokenizer="codes")[0]["C"] == 97
    meanings = (
        "S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]\n"
        "N[SEM=<kim>] -> 'Kim'\nV[SEM=<\\x.go(x)>] -> 'goes'"
    )
    assert "go(kim)" in str(pygram.loads(meanings, syntax="fcfg").parse("Kim goes")[0].term)
    network = """(S (CAT N (AGREE (GETF NUMBER) (QUOTE PL)) (SETRQ TYPE DCL) (ADDR ALL *) (TO E)))
        (E (POP (BUILDQ (@ (S +) +) TYPE ALL)))
        (LEXICON (DOGS N (ROOT DOG) (NUMBER PL))) (PROLOG "agree(Number, Number).")"""
    assert str(pygram.loads(network, syntax="atn").parse("dogs")[0].term) == "s([s,dcl,dog])"
    assert pygram.load("planets").test()


def stored_terms():
    term = stored("term.pickle")
    fresh = pygram.loads(f"s({TERM}) --> [a].").parse("a", "s(T)")[0]["T"]
    assert term == fresh and hash(term) == hash(fresh)
    assert str(term) == 'f(_1,"text",[a,1,1.0,-0.0|_1],1r3,[],point{x:1})'
    (parse,) = pygram.load(ORDERS).parse("2 tea")
    tree = stored("tree.pickle")
    assert tree == parse.tree and tree.leaves() == ["2", "tea"] and tree.term is None
    by_chart, by_search, in_korean = stored("parses.pickle")
    for old in (by_chart, by_search):
        assert old == parse and old.values == {"Item": "tea", "Cost": 6}
        assert (str(old.term), str(old.tree)) == ("order(tea,6)", "(order 2 (item tea))")
    assert math.isfinite(in_korean.score) and in_korean.spans[0] == (0, 2)
    assert in_korean.tree.leaves()[0] == "철수"


def korean_text():
    assert korean.sentences(" ".join(TWO_SENTENCES)) == TWO_SENTENCES
    assert [m.form for m in korean.best("할수있다")[0].morphemes] == ["하", "ㄹ", "수", "있", "다"]
    (parse,) = pygram.load("korean").parse("백설공주가 먹은 사과는 독사과이다.").best()
    assert korean.heads(parse) == [2, 3, 4, 0] and parse.spans[0][0] == 0
    model = STORED / "korean.json.gz"
    assert json.loads(gzip.decompress(model.read_bytes()))["version"] == 2
    own = korean.Analyzer([("파이그램", "NNP")], model=model)
    for text in ("파이그램이 밥을 먹었다.", "파이그램이밥을먹었다."):
        tags = [m.tag for word in own.best(text) for m in word.morphemes]
        assert tags == ["NNP", "JKS", "NNG", "JKO", "VV", "EP", "EF", "SF"]
    assert "<svg" in dependency.load().parse("책을 읽었다.")._repr_svg_()


def embedding_commands():
    shared = ("--format", "json", "--timeout", 30, "--encoding", "utf-8")
    assert command("query", ORDERS, "price(tea, C)") == "C = 3\n"
    solution = command("query", ORDERS, "price(I, C)", "--limit", 1, *shared)
    assert json.loads(solution) == {"I": "tea", "C": 3}
    assert command("find", ORDERS, "Bring 2 tea.") == "6\t11\t2 tea\torder(tea,6)\n"
    reading = ("--start", "item(I)", "--tokenizer", "auto", *shared)
    match = json.loads(command("find", ORDERS, "--input", "-", *reading, stdin="no\ntea"))
    assert (match["start"], match["end"], match["text"]) == (3, 6, "tea")
    assert (match["term"], match["values"]) == ("item(tea)", {"I": "tea"})
    assert command("complete", ORDERS, "2 to") == "toast\n"
    offered = json.loads(command("complete", ORDERS, "t", *reading))
    assert (offered["words"], offered["open"]) == (["tea", "toast"], [])
    assert offered["is_sentence"] is False
    for name, given in {"query": "price(jam, _)", "find": "jam", "complete": "jam "}.items():
        assert command(name, ORDERS, given, status=1) == ""


def new_flags():
    shown = command("parse", ORDERS, "2 tea", "--arguments", "--format", "bracket")
    assert "order(tea,6)" in shown and "item(tea)" in shown
    record = json.loads(command("parse", ORDERS, "2 tea", "--format", "json"))
    assert record["parses"][0]["values"] == {"Item": "tea", "Cost": 6}
    text = "철수가 책을 읽었다. 영희가 밥을 먹었다."
    assert len(command("parse", "korean", text, "--split-sentences", "--count").split()) == 2
    assert command("morph", text, "--split-sentences", "--format", "conllu").count("# text") == 2
    universal = command("dep", "parse", text, "--ud", "--split-sentences")
    assert universal.count("# sent_id") == universal.count("\tpunct\t") == 2
    with tempfile.TemporaryDirectory() as folder:
        for form, mark in {"png": b"\x89PNG", "pdf": b"%PDF"}.items():
            if shutil.which("dot"):
                command("draw", "woods", "--format", form, "-o", Path(folder, "network"))
                assert Path(folder, "network").read_bytes().startswith(mark)


def shell():
    typed = [
        *("cats see dogs near rex", ":next", ":explain", ":arguments", ":strategy glr"),
        *(":parse dogs nap", ":trace", ":start pp(P)", "near rex", ":query animal(rex, N)"),
        *(":help", ":quit"),
    ]
    options = ("--start", "s(T)", "--strategy", "chart", "--tokenizer", "auto", "--timeout", 30)
    with tempfile.TemporaryDirectory() as folder:
        shown = command("shell", PETS, *options, stdin="\n".join(typed), XDG_STATE_HOME=folder)
    for mark in ("near(see(dogs),rex)", "see(near(dogs,rex))", "np(plural", "shift", "pp(rex)"):
        assert mark in shown, mark
    assert "N = singular" in shown


def page():
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def served(grammar, *paths):
        line = [sys.executable, "-m", "pygram", "serve", str(grammar), "--port", "0"]
        with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline()).group()
                return [opener.open(address + path).read().decode() for path in paths]
            finally:
                server.kill()

    offers, compared, phrase = served(
        PETS,
        "next?sentence=cats+n",
        "?sentence=cats+see+dogs+near+rex&view=compare&number=1&other=2",
        "?sentence=near+rex&start=pp//1",
    )
    assert [offer["word"] for offer in json.loads(offers)["words"]] == ["nap", "near"]
    assert compared.count("<svg") >= 2 and "<svg" in phrase
    (network,) = served("woods", "?sentence=What+did+John+wash%3F&view=network")
    assert "<svg" in network


PARTS = [
    values,
    python_predicates,
    queries_search_and_completion,
    node_terms_and_notebooks,
    grammars_and_tokenizers,
    stored_terms,
    korean_text,
    embedding_commands,
    new_flags,
    shell,
    page,
]
