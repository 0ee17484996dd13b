"""A program written against release d4dc96a, using all that its manual lists.

It is frozen: if a change makes it fail, the change is wrong. The files in stored/ were written by
that release, and are frozen too.
"""

import json
import math
import pickle
import re
import subprocess
import sys
import tempfile
import urllib.request
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pygram
from pygram import dependency, korean

STORED = Path(__file__).with_name("stored")
PETS = STORED / "pets.pl"
AMBIGUOUS = "cats see dogs near rex"
TERM = "f(_1,\"text\",[a,1,2.5|_1],1r3,[],'[]',1180591620717411303424)"


def raised(kind, action):
    try:
        action()
    except kind as error:
        assert isinstance(error, pygram.PygramError) and error.cause and isinstance(error.hint, str)
        return error
    raise AssertionError(f"no {kind.__name__}")


def command(*arguments, status=0, stdin=""):
    line = [sys.executable, "-m", "pygram", *map(str, arguments)]
    done = subprocess.run(line, input=stdin, capture_output=True, encoding="utf-8")
    assert done.returncode == status, (arguments, done.stderr)
    return done.stdout


def loading():
    g = pygram.load(PETS, encoding="utf-8", rules=[STORED / "joins.pl"])
    assert (g.name, str(g.start), g.takes_tags, g.warnings) == (str(PETS), "s(T)", False, [])
    assert g.parse("near dogs, cats nap").count() == 1
    for syntax, text in {
        "dcg": "s --> [a].",
        "cfg": "S -> 'a'",
        "pcfg": "S -> 'a' [1.0]",
        "fcfg": "S[N=?n] -> A[N=?n]\nA[N=sg] -> 'a'",
        "atn": "(S (WRD A T (TO E))) (E (POP (QUOTE OK) T))",
    }.items():
        assert pygram.loads(text, syntax=syntax).parse("a").count() == 1
    for name, sentence in {
        "english": "all men that live love a woman",
        "attachment": "I saw the man with the telescope",
        "arithmetic": "8 - 3 - 2 * (1 + 1)",
        "woods": "What did John wash?",
        "korean": "철수가 책을 읽었다.",
        "cans": "a can can can a can",
        "korean_segments": "그는공원에나와있었다",
        "english_tagged": "dogs/NOUN bark/VERB",
        "dates": "March 12",
    }.items():
        assert pygram.load(name).parse(sentence), name
    for memo in (False, True):
        assert "goal(" in pygram.to_bup("s --> s, [a] | [].", memo=memo)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert pygram.loads("s --> missing.").warnings
    assert [warning.category for warning in caught] == [pygram.GrammarWarning]


def forests():
    g = pygram.load(PETS)
    for strategy in ("auto", "bup", "chart", "glr"):
        forest = g.parse(AMBIGUOUS, "s(T)", strategy, tokenizer="auto", timeout=30)
        assert isinstance(forest, pygram.Forest) and forest and forest.count() == 2
        assert {g.write(parse["T"]) for parse in forest} == {
            "cats does near(see(dogs),rex)",
            "cats does see(near(dogs,rex))",
        }
        assert forest[:] == [forest[0], forest[-1]] and not forest.fell_back
        assert forest.strategy != "auto" and isinstance(forest.stats(), dict)
    for strategy in ("phased", "two-phase"):
        assert g.parse("cats nap, dogs nap", strategy=strategy).strategy == strategy
    forest = g.parse(AMBIGUOUS.split())
    assert (forest.unknown_words, forest.lattice.length) == ([], 5)
    assert math.isclose(forest.best(k=2)[0].score, math.log(0.7))
    assert forest.to_dot().startswith("digraph")
    (ambiguity,) = forest.explain().ambiguities
    assert (ambiguity.label, ambiguity.start, ambiguity.end, len(ambiguity.ways)) == ("vp", 1, 5, 2)
    assert g.parse("cats nap", incremental=True).added_readings == []
    assert g.parse("cats+nap", tokenizer=lambda text: text.split("+"))
    assert pygram.loads("a --> a | [x].").parse("x").count() == math.inf
    for tokenizer in ("whitespace", "english"):
        assert g.parse("cats nap", tokenizer=tokenizer)
    assert pygram.loads('s --> "ab".').parse("ab", tokenizer="chars")
    assert pygram.loads("s --> [a/'N'].").parse("a/V|N", tokenizer="tagged")


def failures():
    g = pygram.load(PETS)
    why = g.parse("cats naps").explain()
    assert isinstance(why, pygram.Explanation) and why.summary.startswith("no parse")
    assert (why.words, why.furthest, why.unknown) == (["cats", "naps"], 1, {"naps": ["nap"]})
    assert "see" in why.expected and isinstance(why.categories, list)
    (reason,) = g.parse("rex nap").explain().reasons
    assert reason.position.line == 4 and "singular" in reason.text
    pieces = g.parse("rex nap").fragments()
    assert isinstance(pieces[0], pygram.Fragment)
    assert [(p.start, p.end, p.tree.label, p.term.name) for p in pieces][1] == (1, 2, "vp", "vp")
    position = raised(pygram.GrammarError, lambda: pygram.loads("s --> a b.")).position
    assert (position.file, position.line, position.column) == ("<string>", 1, 9)
    raised(pygram.InputError, lambda: g.parse("cats nap", start="nowhere"))
    raised(pygram.LeftRecursionError, lambda: g.parse("cats nap", strategy="topdown"))
    raised(pygram.UnsupportedError, lambda: pygram.loads("s --> [a], !.").parse("a", None, "glr"))
    raised(pygram.PrologError, lambda: pygram.load("arithmetic").parse("1 / 0"))
    endless = pygram.loads("s --> {repeat, fail}.")
    raised(pygram.ParseTimeoutError, lambda: endless.parse("", timeout=0.1))


def trees_and_terms():
    parse = pygram.load(PETS).parse("cats nap")[0]
    tree = parse.tree
    assert isinstance(parse, pygram.Parse) and isinstance(tree, pygram.Tree)
    assert str(tree) == "(s (np cats) (vp nap))" and tree.leaves() == ["cats", "nap"]
    assert [each.label for each in tree.subtrees()] == ["s", "np", "vp"]
    assert tree.children[1].children == ("nap",) and "<svg" in tree.to_svg()
    assert tree.to_nltk().pformat() == str(tree)
    assert parse.bindings == {"T": parse["T"]} and parse.term.args == (parse["T"],)
    assert parse["T"] == pygram.Compound("does", [pygram.Atom("cats"), pygram.Atom("nap")])
    assert pickle.loads(pickle.dumps(parse.term)) == parse.term


def stored_terms():
    term = pickle.loads((STORED / "term.pickle").read_bytes())
    variable, string, items, ratio, *_, large = term.args
    assert str(term) == TERM and isinstance(variable, pygram.Var) and variable.name == "_1"
    assert string == pygram.String("text") and string.text == "text"
    assert (items.name, items.args[0].name, ratio, large) == ("[|]", "a", Fraction(1, 3), 2**70)
    parse = pygram.loads(f"s({TERM.replace('_1', 'X')}) --> [a].").parse("a", "s(T)")[0]
    assert parse["T"] == term and hash(parse["T"]) == hash(term)
    stored = pickle.loads((STORED / "parse.pickle").read_bytes())
    assert stored == parse and stored["T"] == term and str(stored.tree) == "(s a)"


def lattices_charts_and_streams():
    edge = pygram.Edge(0, 2, "icecream", text="ice-cream", score=1.0, span=(0, 9))
    lattice = pygram.Lattice([(0, 1, "ice"), (1, 2, "cream"), edge], length=2)
    assert (len(lattice.edges), lattice.length, len(list(lattice.paths()))) == (3, 2, 2)
    forest = pygram.loads("s --> [ice, cream] | [icecream].").parse(lattice, strategy="chart")
    assert [parse.tree.leaves() for parse in forest] == [["ice-cream"], ["ice", "cream"]]
    g = pygram.load(PETS)
    chart = g.chart(3, "s(T)", filtered=True)
    chart.add("see", 1, 2, score=0.0)
    chart.add("cats", 0)
    assert isinstance(chart, pygram.Chart) and not chart.forest() and chart.arcs()[0].rule
    chart.add_constituent("np(plural, mice)", 2, 3, text="mice", score=0.0)
    assert chart.forest().count() == 1 and ("s", 0, 3) in chart.constituents()
    stream = g.stream("s(T)", tokenizer="auto")
    assert isinstance(stream, pygram.Stream) and stream.feed("cats ") and stream.alive
    assert stream.expected() == ["nap", "near", "see"]
    assert stream.feed("nap") and stream.finish().count() == 1
    assert "conflict" in g.table("s(T)", max_states=500)


def workbench():
    g = pygram.load(PETS)
    for strategy in ("auto", "topdown", "bup", "chart", "glr"):
        assert g.trace("cats nap", "s(T)", strategy, tokenizer="auto", timeout=30)
    assert set(g.generate("s(T)", max_words=2, timeout=30)) == {"cats nap", "dogs nap"}
    assert g.parse(next(g.generate(seed=1)))
    for result in (g.test(), g.test(STORED / "pets.suite", encoding="utf-8", strategy="glr")):
        assert result and (result.total, result.failures, result.unused_rules) == (4, [], [])
    report = g.check()
    assert report and report.findings and report.classes and report.strategies["chart"] == "yes"
    stored = (STORED / "joins.pl").read_text("utf-8")
    corpus = ["near cats, dogs nap", "near cats, near dogs"]
    text, new = g.acquire(corpus, existing=stored, min_count=1, on_error=print)
    assert text.startswith(stored) and new == 1


def corpora():
    sentences = ["1 + 2", "1 / 0", "1 + x"]
    with ThreadPoolExecutor(2) as pool:
        options = {"executor": pool, "limit": 1, "timeout": 30}
        good, bad, odd = pygram.load("arithmetic").parse_many(sentences, None, "auto", **options)
    assert isinstance(good, pygram.Result) and (good.sentence, good.count()) == ("1 + 2", 1)
    assert [parse["Value"] for parse in good] == [good[0]["Value"]] == [3]
    assert isinstance(bad.error, pygram.PrologError) and odd.unknown_words == ["x"]


def korean_words():
    assert korean.split_particle("철수가") == ("철수", "가")
    assert korean.split_ending("주었다") == ("주", "과거", "단언형")
    assert korean.conjugate("걷", "었", "다", irregular="ㄷ") == "걸었다"
    word = korean.best("책을 읽었다.")[0]
    assert isinstance(word, korean.Word) and isinstance(word.morphemes[0], korean.Morpheme)
    assert (word.form, word.start, word.end) == ("책을", 0, 2) and math.isfinite(word.score)
    assert [(m.form, m.tag, m.start, m.end) for m in word.morphemes] == [
        ("책", "NNG", 0, 1),
        ("을", "JKO", 1, 2),
    ]
    assert isinstance(korean.analyze("책을"), pygram.Lattice)
    own = korean.Analyzer(STORED / "words.txt", encoding="utf-8")
    assert own.best("구글링했다")[0].morphemes[0].form == "구글링하"
    assert own.readings("책을")[0][0].form == "책을"
    assert own.analyze("책을").edges and own.for_parsing("책을").edges
    stored = korean.Analyzer([("파이그램", "NNP")], model=STORED / "korean.json.gz")
    tags = [m.tag for word in stored.best("파이그램이 밥을 먹었다.") for m in word.morphemes]
    assert tags == ["NNP", "JKS", "NNG", "JKO", "VV", "EP", "EF", "SF"]


def dependencies():
    sentences = dependency.read_treebank(STORED / "treebank.conllu", encoding="utf-8")
    assert isinstance(sentences[0], dependency.Sentence)
    word = sentences[0].words[0]
    assert isinstance(word, dependency.Word) and (word.form, word.head) == ("학생이", 3)
    assert (word.morphemes, word.relation) == ([("학생", "NNG"), ("이", "JKS")], "NP_SBJ")
    options = {"system": "backward", "learner": "maxent", "features": "basic", "seed": 0}
    trained = dependency.train(sentences, **options, progress=lambda *_: None)
    assert not trained.underivable
    with tempfile.TemporaryDirectory() as folder:
        trained.parser.save(Path(folder, "new.model"))
        paths = (None, STORED / "dependency.model", Path(folder, "new.model"))
        parsers = [dependency.load(path) for path in paths]
    for parser in parsers:
        tree = parser.parse("학생이 책을 읽었다.")
        assert isinstance(parser, dependency.Parser) and [w.head for w in tree.words] == [3, 3, 0]
        assert len(list(parser.parse_many(["책을 읽었다."] * 2))) == 2
        assert dependency.evaluate(parser, sentences, raw=False)["uas"] == 100
    assert "NP_OBJ" in dependency.to_conllu(dependency.to_head_final(tree))
    assert "NP_OBJ" in dependency.draw_arcs(tree) and "<svg" in dependency.draw_svg([tree])


def parse_command():
    given = ("parse", PETS, AMBIGUOUS)
    assert command(*given, "--count", "--start", "s(T)", "--strategy", "glr") == "2\n"
    assert command(*given, "--best", 1, "--format", "term") == "s(cats does near(see(dogs),rex))\n"
    record = json.loads(command(*given, "--format", "json", "--limit", 1, "--timeout", 30))
    assert {"sentence", "tokens", "strategy", "count", "fell_back", "unknown_words"} < set(record)
    assert {"term", "bindings", "tree"} <= set(record["parses"][0])
    for form, mark in {"tree": "┴", "svg": "<svg", "dot": "digraph", "forest": "digraph"}.items():
        assert mark in command(*given, "--format", form)
    assert command(*given, "--count", "--trace", "--explain", "--stats", "--incremental") == "2\n"
    pieces = command("parse", PETS, "rex nap", "--partial", "--format", "bracket", status=1)
    assert pieces == "(np rex)\n(vp nap)\n"
    more = ("--rules", STORED / "joins.pl", "--tokenizer", "english", "--encoding", "utf-8")
    lines = "cats nap\nnear dogs, cats nap\n"
    assert command("parse", PETS, "--input", "-", "--count", "--jobs", 2, *more, stdin=lines) == (
        "1\n1\n"
    )
    assert command("parse", "korean", "파이그램을 먹었다.", "--words", STORED / "words.txt")
    assert "--scheduler" in command("parse", "--help") and "pygram" in command("--version")
    command("parse", "no_such_grammar", "a", status=2)


def other_commands():
    with tempfile.TemporaryDirectory() as folder:
        out, corpus, cfg = (Path(folder, name) for name in ("out.pl", "corpus.txt", "g.cfg"))
        command("bup", PETS, "-o", out, "--memo")
        assert "link(" in out.read_text("utf-8")
        cfg.write_text("S -> 'a'", "utf-8")
        command("convert", cfg, "-o", out)
        assert command("parse", out, "a", "--count") == "1\n"
        corpus.write_text("near cats, dogs nap", "utf-8")
        command("acquire", PETS, corpus, "-o", Path(folder, "joins.pl"), "--min-count", 1)
        treebank, model = STORED / "treebank.conllu", Path(folder, "model")
        choices = ("--system", "forward", "--learner", "svm", "--features", "rich", "--seed", 1)
        command("dep", "train", treebank, "-o", model, *choices, "--head-final")
        scores = json.loads(command("dep", "eval", treebank, "--model", model, "--raw"))
        assert {"uas", "las", "complete", "words_per_second"} <= set(scores)
    assert "NP_OBJ" in command("dep", "parse", "책을 읽었다.", "--format", "arcs")
    assert command("morph", "책을 읽었다.").startswith("책을\t책/NNG + 을/JKO\n")
    assert json.loads(command("morph", "책을", "--format", "json", "--all"))
    assert "JKO" in command("morph", "--input", "-", "--format", "conllu", stdin="책을")
    assert "class 3" in command("check", PETS, "--classes")
    assert json.loads(command("check", PETS, "--format", "json"))["strategies"]["bup"] == "yes"
    assert "4 of 4" in command("test", PETS, STORED / "pets.suite")
    assert command("generate", PETS, "-n", 1, "--max-words", 2, "--timeout", 30) == "cats nap\n"
    assert command("generate", PETS, "-n", 1, "--random", "--seed", 2)
    assert "conflict" in command("table", PETS, "--start", "s(T)", "--max-states", 100)
    assert "digraph" in command("draw", "woods", "--format", "dot")


def page():
    line = [sys.executable, "-m", "pygram", "serve", str(PETS), "--port", "0"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline()).group()
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            views = {"trees": "<svg", "lattice": "nap", "chart": "np", "trace": "np", "bup": "link"}
            for view, mark in views.items():
                query = f"?sentence=cats+nap&strategy=chart&view={view}&number=1"
                assert mark in opener.open(address + query).read().decode(), view
            assert opener.open(address + "version").read()
        finally:
            server.kill()


PARTS = [
    loading,
    forests,
    failures,
    trees_and_terms,
    stored_terms,
    lattices_charts_and_streams,
    workbench,
    corpora,
    korean_words,
    dependencies,
    parse_command,
    other_commands,
    page,
]
