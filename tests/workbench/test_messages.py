"""Messages that point at the cause: inside plain Prolog, at the start, at a slip, in any notation."""

from itertools import islice

import pytest

import pygram
from tests.support import data_file, quietly, run_pygram, why

RANGES = """:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
ranges(Rs) --> sequence(range, Rs), eos.
range(A-B) --> integer(A), "..", integer(B), ";".
"""


@pytest.mark.parametrize(
    ("text", "place", "offered"),
    [("1..x;", 3, "7"), ("1..2;30.4;", 8, "."), ("1..2", 4, ";"), ("1..2;?", 5, "0")],
)
def test_a_failure_inside_a_library_points_at_the_furthest_character(text, place, offered):
    found = why(RANGES, text)
    assert found.furthest == place and offered in found.expected
    assert "cut" not in str(found)


def test_a_cut_that_the_sentence_never_met_is_not_blamed():
    grammar = "s --> [a], \\+ [b], [_].\ns --> [z], other.\nother --> [y], !."
    assert [reason.position.line for reason in why(grammar, "a b").reasons] == [1]


def test_another_start_is_named_only_if_it_parses():
    grammar = "noun --> [owls].\nverb --> [hoot].\nclause --> noun, verb."
    assert "started from noun; --start clause parses it" in str(why(grammar, "owls hoot"))
    assert "--start" not in str(why(grammar, "hoot owls"))


def test_a_grammar_with_effects_is_not_run_from_another_start():
    grammar = quietly(pygram.loads, ":- dynamic ran/0.\ns --> [a].\nt --> [a, a], {assertz(ran)}.")
    assert "--start" not in str(grammar.parse("a a").explain())
    assert not list(grammar.query("ran"))


def test_a_rule_that_builds_endless_terms_is_still_explained():
    found = why(
        "s --> any([p, q]), [a].\nany([]) --> [].\nany([W|R]) --> ([W] ; []), any(R).", "a a"
    )
    assert (found.furthest, found.categories) == (1, ["the end of the sentence"])


@pytest.mark.parametrize(
    ("grammar", "cure"),
    [
        ("s --> [die], [Katze].", "write 'Katze'"),
        ("s --> [I, sleep].", "write 'I'"),
        ("s --> verb-phrase.\nverb-phrase --> [a].", "write verb_phrase"),
    ],
)
def test_a_slip_draws_a_warning_with_its_cure(grammar, cure):
    with pytest.warns(pygram.GrammarWarning, match=cure):
        loaded = pygram.loads(grammar)
    assert any(cure in finding.message for finding in loaded.check().findings)


@pytest.mark.parametrize(
    "grammar", ["s(Word) --> [Word].", "s --> [_Any].", "s --> [W], {atom(W)}."]
)
def test_a_variable_that_is_meant_draws_none(grammar):
    assert pygram.loads(grammar).warnings == []


@pytest.mark.parametrize("suffix", ["cfg", "fcfg"])
def test_hints_are_in_the_grammars_own_notation(tmp_path, suffix):
    (path := tmp_path / f"g.{suffix}").write_text("S -> NP barks\nNP -> 'rex'\n")
    said = run_pygram("check", path).stdout
    assert "write 'barks'" in said and "//" not in said


@pytest.mark.parametrize(("suffix", "hint"), [("cfg", "S -> NP VP"), ("atn", "(CAT N")])
def test_an_empty_file_is_told_how_its_rules_look(tmp_path, suffix, hint):
    (path := tmp_path / f"g.{suffix}").write_text("\n")
    with pytest.raises(pygram.GrammarError) as refusal:
        pygram.load(path)
    assert hint in str(refusal.value) and "-->" not in str(refusal.value)


@pytest.mark.parametrize(
    ("grammar", "first"),
    [
        (
            "s --> some(w).\nsome(G) --> call(G).\nsome(G) --> call(G), some(G).\nw --> [x] | [y].",
            ["x", "y", "x x"],
        ),
        ("s --> {member(G, [p, q])}, G.\np --> [one].\nq --> [two, words].", ["one", "two words"]),
    ],
)
def test_generation_finds_short_sentences_behind_calls(grammar, first):
    assert list(islice(pygram.loads(grammar).generate(), len(first))) == first


def test_check_says_when_all_is_well():
    lines = run_pygram("check", "english").stdout.splitlines()
    assert lines[:2] == ["no problems", "runs under every strategy"]
    assert lines[2].startswith("tokenizer: auto, which reads words")


def test_a_clash_is_named_in_a_large_feature_grammar():
    alvey = quietly(pygram.load, data_file("large_grammars/alvey.fcfg"))
    assert alvey.parse("he doesn't help")
    (reason,) = alvey.parse("they doesn't help").explain().reasons
    assert " against " in reason.text and reason.position.file.endswith("alvey.fcfg")


def test_translating_warns_of_a_slip_too(tmp_path):
    (path := tmp_path / "g.pl").write_text("s --> [die], [Katze].")
    assert "write 'Katze'" in run_pygram("bup", path).stderr
