import pytest

import pygram
from pygram import Lattice

WORDS = "s --> ['Mary'] | [mary] | [the] | ['p.m.'] | [don] | ['n''t'] | [do] | [','] | ['7'] | [N], {number(N)}."


def tokens(source, text, tokenizer="auto"):
    return [
        str(edge.token)
        for edge in pygram.loads(source).parse(text, tokenizer=tokenizer).lattice.edges
    ]


@pytest.mark.parametrize(
    ("text", "tokenizer", "expected"),
    [
        ("Mary mary THE", "auto", ["'Mary'", "mary", "the"]),
        ("the p.m., mary!", "auto", ["the", "'p.m.'", "','", "mary"]),
        ("7 8 -2.5", "auto", ["'7'", "8", "-2.5"]),
        ("Zork, the", "auto", ["'Zork'", "','", "the"]),
        ("the\u00a0the\u3000the", "auto", ["the"] * 3),
        ("The, 8", "whitespace", ["'The,'", "8"]),
        ("Don’t, p.m.", "english", ["do", "'n\\'t'", "','", "'p.m.'"]),
        ("a 1", "chars", ["a", "' '", "'1'"]),
        ("and/or/CC can/AUX|N", "tagged", ["'and/or'/'CC'", "can/'AUX'", "can/'N'"]),
    ],
)
def test_tokenizers(text, tokenizer, expected):
    assert tokens(WORDS, text, tokenizer) == expected


def test_numerals_stay_atoms_for_a_grammar_that_converts_them():
    assert tokens("s(N) --> [W], {atom_number(W, N), N > 0}.", "12") == ["'12'"]


def test_a_declared_tokenizer_is_the_default():
    assert tokens("% pygram: tokenizer(chars)\ns --> [a, b].", "ab") == ["a", "b"]


def test_tagged_words_match_word_slash_tag():
    assert (
        pygram.loads("s(W) --> [the/det], [W/noun].").parse("the/det can/verb|noun")[0]["W"].name
        == "can"
    )


def test_unknown_words_are_named_only_when_the_grammar_lists_its_words():
    assert pygram.load("english").parse("every blorp loves zork").unknown_words == ["blorp", "zork"]
    assert pygram.load("english").parse("man every").unknown_words == []
    assert pygram.loads("s --> [_], [x].").parse("blorp").unknown_words == []


@pytest.mark.parametrize(
    ("edges", "length", "words"),
    [
        ([(0, 1, "a"), (2, 3, "b")], None, "gap"),
        ([(0, 1, "a"), (1, 0, "b")], None, "cycle"),
        ([(-1, 1, "a")], None, "out of range"),
        ([(0, 5, "a")], 2, "past the last position"),
        ([(0, 1, None)], None, "a word must be"),
        ([("0", 1, "a")], None, "whole positions"),
    ],
)
def test_a_bad_lattice_is_a_clear_error(edges, length, words):
    with pytest.raises(pygram.InputError, match=words):
        Lattice(edges, length)


@pytest.mark.parametrize("sentence", [None, [object()], "\ud800", [pygram.Var()]])
def test_a_bad_sentence_is_a_clear_error(sentence):
    with pytest.raises(pygram.InputError):
        pygram.load("english").parse(sentence)


MIXED = """
codes([]) --> [].  codes([C|Cs]) --> [C], {code_type(C, alpha)}, ("-" ; []), codes(Cs).
words --> [two], [words].
given --> literal("ab").  literal(Text) --> Text.
"""
CHARS = """:- set_prolog_flag(double_quotes, chars).
yes --> "yes".  any([]) --> [].  any([C|Cs]) --> [C], any(Cs).  word --> [end].  upper("X").
"""


@pytest.mark.parametrize(
    ("source", "start", "text", "term"),
    [
        (MIXED, "codes(X)", "a-b", "codes([97,98])"),
        (MIXED, "words", "Two words", "words"),
        (MIXED, "given", "ab", "given"),
        (CHARS, "yes", "yes", "yes"),
        (CHARS, "any(X)", "xy", "any([x,y])"),
        (CHARS, "word", "end", "word"),
        ("s --> `a`, [0'b].", "s", "ab", "s"),
        ("s(C) --> [C], {C \\== 'X'}.", "s(C)", "x", "s(x)"),
    ],
)
def test_the_default_tokenizer_judges_by_what_the_start_can_reach(source, start, text, term):
    assert [str(parse.term) for parse in pygram.loads(source).parse(text, start)] == [term]


def test_a_word_that_only_another_start_reaches_is_not_unknown():
    assert pygram.load("english").parse("loves zork", "noun(_, _)").unknown_words == ["zork"]


def test_codes_can_be_asked_for():
    assert pygram.loads("s(C) --> [C].").parse("a", tokenizer="codes")[0]["C"] == 97


@pytest.mark.parametrize("strategy", ["auto", "topdown", "bup", "chart", "glr"])
def test_a_terminal_may_have_spaces_in_it(strategy):
    grammar = pygram.loads(
        "s --> place, [','], [W], {wakes(W)}.\nwakes('wakes up').\n"
        "place --> ['New York'] | ['New York City'] | [new], [york] | ['York City']."
    )
    for text, count in [
        ("new  york city, Wakes up.", 1),
        ("New York, wakes up", 2),
        ("York, up", 0),
    ]:
        assert grammar.parse(text, strategy=strategy).count() == count
    stream = grammar.stream()
    assert all(map(stream.feed, "New York City , wakes up")) and stream.finish().count() == 1
