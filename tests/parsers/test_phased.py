"""Phased parsing, commas, acquired rules and ranking."""

import json
import math

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from benchmarks.long_sentences import heads_in
from pygram.text.commas import comma_kinds
from tests.support import parses, quietly, run_pygram, swipl

ASIANA = (
    "Asiana/PROPN Airlines/PROPN ,/PUNCT Korea/PROPN 's/PART No.2/NUM carrier/NOUN ,/PUNCT plans/VERB to/PART "
    "increase/VERB its/PRON fleet/NOUN to/ADP 88/NUM aircraft/NOUN by/ADP 2015/NUM ,/PUNCT a/DET company/NOUN "
    "executive/NOUN said/VERB yesterday/NOUN ./PUNCT"
)
SMALL = """\
s --> np, vp.
s --> s, comma, s.
np --> n.
np --> np, pp.
np --> np, comma, np, [and], np.
pp --> p, np.
vp --> v.
vp --> v, np.
n --> [cats] | [dogs] | [hats].
v --> [see] | [nap].
p --> [in].
comma --> [','].
"""
CONLLU = "# text = dogs bark\n1\tdogs\tdog\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n2\tbark\tbark\tVERB\tVBP\t_\t0\troot\t_\t_\n\n"


def test_rules_fall_into_the_papers_classes_unless_told_otherwise():
    assert [number for *_, number in pygram.loads(SMALL).check().classes] == [
        2,
        3,
        1,
        2,
        3,
        1,
        1,
        1,
        1,
        1,
        1,
        3,
    ]
    assert pygram.loads("s --> [a].  % pygram: class(2)").check().classes[0][2] == 2


@pytest.mark.parametrize("source", [SMALL, SMALL.replace("np", "np(k)")])
@pytest.mark.parametrize(
    ("sentence", "strategy", "fell_back"),
    [
        ("cats nap, dogs in hats see cats", "phased", False),
        ("cats, dogs and hats nap, dogs nap", "phased", False),
        ("cats see dogs in hats", "phased", True),  # A class 1 rule needs a class 2 result.
        ("cats see dogs in hats", "two-phase", False),
    ],
)
def test_phases_find_the_charts_parses_or_fall_back(source, sentence, strategy, fell_back):
    grammar = pygram.loads(source)
    forest = grammar.parse(sentence, strategy=strategy)
    assert (forest.fell_back, forest.strategy) == (fell_back, "chart" if fell_back else strategy)
    assert forest
    assert parses(forest) == parses(grammar.parse(sentence, strategy="chart"))


@given(
    st.lists(st.sampled_from(["cats nap", "dogs", ",", ",", "in hats", "and", "see"]), max_size=7),
    st.sampled_from(["phased", "two-phase"]),
)
def test_phases_lose_no_sentence_and_invent_no_parse(parts, strategy):
    grammar, sentence = pygram.loads(SMALL), " ".join(parts)
    found, everything = (
        parses(grammar.parse(sentence, strategy=strategy)),
        parses(grammar.parse(sentence)),
    )
    assert found <= everything
    assert bool(found) == bool(everything)


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("apples , pears , and figs", "list list"),
        (
            "apples/NOUN ,/PUNCT pears/NOUN and/CCONJ figs/NOUN rot/ADJ ,/PUNCT he/PRON said/VERB",
            "list separator",
        ),
        ("we/PRON left/VERB town/NOUN ,/PUNCT and/CCONJ Ann/PROPN cried/VERB", "separator"),
        ("1 , 000", "number"),
        (", a , , b ,", "separator separator separator separator"),
    ],
)
def test_commas(text, kinds):
    lattice = pygram.loads("s --> [_/_].").parse(text).lattice
    assert " ".join(comma_kinds([edge.token for edge in lattice.edges]).values()) == kinds


def test_the_asiana_sentence():
    forest = pygram.load("english_tagged").parse(ASIANA, strategy="phased")
    assert not forest.fell_back
    (best,) = forest.best(1)
    words = [item.split("/")[0] for item in ASIANA.split()]
    head_of = {
        word: words[head - 1] if head else None
        for word, head in zip(words, heads_in(best["T"]), strict=True)
    }
    assert [head_of[word] for word in ("plans", "Airlines", "carrier", "said")] == [
        None,
        "plans",
        "Airlines",
        "plans",
    ]
    assert all(
        relation in str(best["T"])
        for relation in ("nsubj(compound('Asiana')", "appos(", "parataxis(")
    )


def test_conllu_is_read_and_a_bad_line_does_not_stop_the_run(tmp_path):
    assert pygram.load("english_tagged").parse(CONLLU)
    (tmp_path / "in.conllu").write_text(CONLLU + "1\tbroken\n\n" + CONLLU)
    done = run_pygram(
        "parse",
        "english_tagged",
        "--input",
        tmp_path / "in.conllu",
        "--best",
        1,
        "--format",
        "term",
    )
    assert (done.returncode, done.stdout) == (2, "sentence(nsubj(dogs)+bark)\n" * 2)
    assert "in.conllu:5:1: this line has 2 columns" in done.stderr


def test_acquired_rules_load_and_a_second_run_keeps_edits(tmp_path):
    grammar, corpus, rules = tmp_path / "g.pl", tmp_path / "corpus.txt", tmp_path / "rules.pl"
    grammar.write_text(SMALL)
    corpus.write_text("in hats, cats nap\nin cats, dogs nap\ncats nap, dogs\n, zork ,,\ncats nap\n")
    assert run_pygram("acquire", grammar, corpus, "-o", rules, "--min-count", 2).returncode == 0
    first = rules.read_text()
    assert (
        "% count: 2\n% example: in hats, cats nap\ns --> pp, [','], s.  % pygram: class(3)\n"
        in first
    )
    assert first.count("-->") == 1
    assert swipl(first, "main :- write(loaded).") == "loaded"
    assert (
        not pygram.load(grammar, rules=[rules])
        .parse("in dogs, cats nap", strategy="phased")
        .fell_back
    )
    rules.write_text(
        edited := first.replace("s --> pp, [','], s.  % pygram: class(3)", "% I deleted this one.")
    )
    run_pygram("acquire", grammar, corpus, "-o", rules)
    assert rules.read_text().startswith(edited)
    assert [line for line in rules.read_text().splitlines() if "-->" in line] == [
        "s --> s, [','], np.  % pygram: class(3)"
    ]
    assert (
        run_pygram("parse", grammar, "cats nap, dogs", "--rules", rules, "--count").stdout == "1\n"
    )


def test_acquire_reports_an_unreadable_line_and_goes_on(tmp_path):
    (tmp_path / "corpus.txt").write_text(
        "no tags here\nof/ADP ,/PUNCT dogs/NOUN bark/VERB ./PUNCT\n"
    )
    done = run_pygram(
        "acquire", "english_tagged", tmp_path / "corpus.txt", "-o", tmp_path / "rules.pl"
    )
    assert "corpus.txt:1:1: word 1" in done.stderr
    assert pygram.load("english_tagged", rules=tmp_path / "rules.pl").parse(
        "of/ADP ,/PUNCT cats/NOUN nap/VERB ./PUNCT"
    )


WEIGHTS = st.lists(st.integers(1, 9), min_size=4, max_size=4)


@given(WEIGHTS, WEIGHTS, st.lists(st.sampled_from("ab"), min_size=1, max_size=5))
def test_ranking_agrees_with_nltk_and_with_sorting(first, second, words):
    bodies = {
        "S": (["S S", "A S", "'a'", "'b'"], first),
        "A": (["S A", "S", "'a'", "S S 'b'"], second),
    }
    text = "\n".join(
        f"{head} -> {body} [{w / sum(ws):.9f}]"
        for head, (listed, ws) in bodies.items()
        for body, w in zip(listed, ws, strict=True)
    )
    theirs = nltk.PCFG.fromstring(text)
    forest = pygram.loads(text, syntax="pcfg").parse(words)
    weight = {(str(p.lhs()), *map(str, p.rhs())): math.log(p.prob()) for p in theirs.productions()}

    def score(tree):
        return sum(
            weight[(t.label, *(getattr(c, "label", c) for c in t.children))]
            for t in tree.subtrees()
        )

    ranked = forest.best(30)
    assert ranked[0].score == pytest.approx(
        math.log(next(nltk.ViterbiParser(theirs).parse(words)).prob())
    )
    assert [parse.score for parse in ranked] == pytest.approx(
        sorted((score(p.tree) for p in forest), reverse=True)[:30]
    )
    assert [parse.score for parse in ranked] == pytest.approx(
        [score(parse.tree) for parse in ranked]
    )
    assert len({parse.tree for parse in ranked}) == len(ranked)


@pytest.mark.parametrize("strategy", ["chart", "glr", "topdown", "bup", "phased"])
def test_weights_and_lattice_scores_add_up(strategy):
    grammar = pygram.loads(
        "s(X) --> w(X).\n% pygram: weight(0.5)\nw(1) --> [a].\nw(2) --> [b].\nw(3) --> [a].  % pygram: weight(0.1)"
    )
    lattice = pygram.Lattice([pygram.Edge(0, 1, "a"), pygram.Edge(0, 1, "b", score=-1)])
    ranked = grammar.parse(lattice, strategy=strategy).best(5)
    assert [(parse["X"], round(parse.score, 2)) for parse in ranked] == [
        (1, -0.69),
        (2, -1),
        (3, -2.3),
    ]


def test_ranking_is_lazy_and_skips_cycles():
    assert len(pygram.load("attachment").parse("i saw a man" + " in the park" * 30).best(50)) == 50
    assert [
        str(p.tree)
        for p in pygram.loads("a --> a.  % pygram: weight(2)\na --> [x].").parse("x").best(5)
    ] == ["(a x)"]


def test_weights_survive_conversion_and_show_in_json(tmp_path):
    (tmp_path / "g.pcfg").write_text("S -> 'a' [0.25] | A [0.75]\nA -> 'a' [1.0]")
    run_pygram("convert", tmp_path / "g.pcfg", "-o", tmp_path / "g.pl")
    record = json.loads(
        run_pygram("parse", tmp_path / "g.pl", "a", "--best", 2, "--format", "json").stdout
    )
    assert [math.exp(parse["score"]) for parse in record["parses"]] == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize("comment", ["weight(-1)", "weight(x)", "class(4)", "acquired_rules(2)"])
def test_a_bad_setting_names_its_line(comment):
    with pytest.raises(pygram.GrammarError, match="<string>:2:"):
        quietly(pygram.loads, f"s --> [].\n% pygram: {comment}\ns --> [a].")
