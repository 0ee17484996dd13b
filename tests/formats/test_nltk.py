"""NLTK's formats, with NLTK itself as the oracle."""

import random
from itertools import product

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from benchmarks import corpora
from pygram.errors import Source
from pygram.formats import read_grammar
from tests.support import data_file, phrase_answers, quietly, run_pygram, swipl


def nltk_count(grammar, words):
    is_plain = not isinstance(grammar, nltk.grammar.FeatureGrammar)
    parser = nltk.ChartParser(grammar) if is_plain else nltk.FeatureChartParser(grammar)
    try:
        return sum(1 for _ in parser.parse(words))
    except ValueError:  # An unknown word.
        return 0


@pytest.mark.parametrize(("name", "total"), [("atis", 98), ("commandtalk", 162), ("alvey", 229)])
@pytest.mark.parametrize("strategy", ["chart", "glr"])
def test_large_grammars_give_the_exact_counts(name, total, strategy):
    grammar = quietly(pygram.load, data_file(f"large_grammars/{corpora.GRAMMARS[name]}"))
    cases = corpora.sentences(name)
    assert len(cases) == total
    assert [grammar.parse(" ".join(words), strategy=strategy).count() for words, _ in cases] == [
        n for _, n in cases
    ]


@pytest.mark.parametrize("name", ["atis", "alvey"])
def test_large_grammars_keep_their_counts_when_converted(name, tmp_path):
    source, output = data_file(f"large_grammars/{corpora.GRAMMARS[name]}"), tmp_path / "g.pl"
    assert run_pygram("convert", source, "-o", output).returncode == 0
    assert swipl(output.read_text(encoding="utf-8"), "main :- write(loaded).") == "loaded"
    grammar, cases = pygram.load(output), corpora.sentences(name)[:40]
    assert [grammar.parse(words).count() for words, _ in cases] == [n for _, n in cases]


@pytest.mark.parametrize(
    ("name", "seeds"),
    [
        ("toy.cfg", ["the dog chased a cat on the dog in a cat"]),
        ("feat0.fcfg", ["Kim likes children", "these dogs walk", "the girl saw several cars"]),
        ("feat1.fcfg", ["who do you claim that you like", "rarely do you sing", "you like cats"]),
        ("german.fcfg", ["ich folge den Katzen", "die Katze sieht den Hund", "sie kommen"]),
    ],
)
def test_sample_grammars_count_as_nltk_does_loaded_or_converted(name, seeds, tmp_path):
    path = data_file(f"nltk_grammars/{name}")
    reader = nltk.CFG if name.endswith(".cfg") else nltk.grammar.FeatureGrammar
    theirs = reader.fromstring(path.read_text(encoding="utf-8"))
    lexicon = sorted({w for rule in theirs.productions() for w in rule.rhs() if isinstance(w, str)})
    chance = random.Random(1)
    sentences = [seed.split() for seed in seeds]
    sentences += [
        [chance.choice(lexicon) if chance.random() < 0.3 else w for w in s] for s in sentences * 25
    ]
    expected = [nltk_count(theirs, words) for words in sentences]
    assert all(expected[: len(seeds)])
    run_pygram("convert", path, "-o", tmp_path / "g.pl")
    for grammar in (pygram.load(path), pygram.load(tmp_path / "g.pl")):
        assert [grammar.parse(words).count() for words in sentences] == expected


FEATURE_CASES = [
    "S -> N[n=?x]\nS -> N[n=pl]\nN[n=pl] -> 'a'\nN -> 'b'",
    "S -> P[n=pl]\nP[n=?x] -> N[n=?x]\nP[n=pl] -> N[n=pl]\nN[n=pl] -> 'a'\nN -> 'b'",
    "S -> N[n=?x] N[n=?y]\nS -> N[n=?x] N[n=?x]\nN[n=1] -> 'a'\nN[n=2] -> 'b'",
    "S -> A[f=?x] B[g=?x]\nA[f=[p=1]] -> 'a'\nB[g=[q=2]] -> 'a'\nB[g=[p=2]] -> 'b'",
    "S -> A[f=X[+p]]\nA[f=Y[+p]] -> 'a'\nA[f=[+p]] -> 'b'",
    "S -> A[f=[p=1], g=[p=?z]] B[h=?z]\nA[f=(1)[], g->(1)] -> 'a'\nB[h=1] -> 'a'\nB[h=2] -> 'b'",
    "S -> A/B[+x] | A\nA/B[-x] -> 'a'\nA/B -> 'b'\nA -> 'a' 'a'\nS/B -> 'b' 'b'",
    "S -> A[f='sg'] | A[f=3]\nA[f=sg] -> 'a'\nA[f='3'] -> 'b'\nA[f=sg] -> 'a'",
]


@pytest.mark.parametrize("source", FEATURE_CASES)
def test_feature_grammars_count_as_nltk_does(source, tmp_path):
    theirs = nltk.grammar.FeatureGrammar.fromstring(source)
    sentences = [list(words) for n in (1, 2) for words in product("ab", repeat=n)]
    expected = [nltk_count(theirs, words) for words in sentences]
    assert any(expected)
    ours = pygram.loads(source, syntax="fcfg")
    assert [ours.parse(words).count() for words in sentences] == expected
    (tmp_path / "g.fcfg").write_text(source)
    converted = run_pygram("convert", tmp_path / "g.fcfg").stdout
    answers = phrase_answers(converted, str(pygram.loads(converted).start), sentences)
    assert [found.total() for found in answers] == expected


@given(
    st.lists(
        st.tuples(
            st.sampled_from("SAB"),
            st.lists(st.sampled_from(["S", "A", "B", "'a'", "'b'"]), min_size=2, max_size=3)
            | st.just(["'a'"]),
        ),
        max_size=8,
    ),
    st.lists(st.sampled_from("aab"), min_size=1, max_size=5),
)
def test_random_cfgs_count_as_nltk_does(rules, words):
    source = "S -> 'a' | A B\n" + "".join(f"{head} -> {' '.join(body)}\n" for head, body in rules)
    ours = quietly(pygram.loads, source, syntax="cfg")
    assert ours.parse(words).count() == nltk_count(nltk.CFG.fromstring(source), words)


def test_trees_and_starts_use_nltks_names():
    grammar = pygram.loads("S -> NP 'ran'\nNP -> \"o'clock\" | \\\n 'x' # comment\n", syntax="cfg")
    assert str(grammar.parse("o'clock ran")[0].tree) == "(S (NP o'clock) ran)"
    assert grammar.parse("x", start="NP")


@pytest.mark.parametrize(
    ("syntax", "source", "words"),
    [
        ("cfg", "S -> A\nA B", "2:3: syntax error"),
        ("cfg", "S -> 'a", "1:6: syntax error: this quote is never closed"),
        ("fcfg", "S -> A[x=1, x=2]", "given twice"),
        ("fcfg", "S -> A[x=", "ends early"),
        ("fcfg", "S -> 'a'\nS[SEM=<\\x.f(x>] -> 'b'", "2:14: syntax error: a , or a"),
        ("cfg", "# nothing", "no grammar rules"),
    ],
)
def test_errors_have_a_line(syntax, source, words):
    with pytest.raises(pygram.GrammarError, match=words):
        pygram.loads(source, syntax=syntax)


@given(
    st.lists(st.lists(st.sampled_from(["A", "B-c", "'x'", '"y\'s"', "'|'", "|", "''"])), min_size=1)
)
def test_a_line_reads_the_same_however_it_is_spaced(bodies):
    def rules(space):
        text = "".join(f"# rule\nA{space}->{space}{space.join(body)}\n" for body in bodies)
        model = read_grammar(Source("g.cfg", text), "cfg")
        return [(r.head, r.body, r.position.line, len(r.comments)) for r in model.rules]

    assert rules(" ") == rules("\t")
