"""The default tokenizer's guess, and the other readings of a word."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pygram
from pygram import String
from tests.support import STRATEGIES, run_pygram

WAYS = [
    "w{n}({t}) --> [{t}].",
    "w{n}(W) --> [W], {{member(W, [{t}, other{n}])}}.",
    "w{n}(W) --> [W], {{entry{n}(_, W)}}.  entry{n}(kind, {t}).",
    "w{n}(W) --> [W], {{is{n}(W)}}.  is{n}(W) :- W == {t}.",
    'w{n}(W) --> any(W), {{W = {t}, format(atom(_), "~w", ["fine"])}}.',
]
WORDS = [7, 42, 2.5, "owl", "12", String("teal"), String("owl")]


def grammar_for(items):
    written = [str(pygram.Atom(token) if type(token) is str else token) for token, _ in items]
    rules = [way.format(n=n, t=written[n]) for n, (_, way) in enumerate(items)]
    names = [f"W{n}" for n in range(len(items))]
    calls = ", ".join(f"w{n}({name})" for n, name in enumerate(names))
    return f"s([{', '.join(names)}]) --> {calls}.  any(W) --> [W].\n" + "\n".join(rules)


@given(st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from(WAYS)), min_size=1, max_size=5))
def test_a_sentence_of_words_parses_as_its_tokens_do(items):
    grammar = pygram.loads(grammar_for(items))
    tokens = [pygram.Atom(token) if type(token) is str else token for token, _ in items]
    text = " ".join(str(getattr(token, "text", token)) for token, _ in items)
    assert [p.term for p in grammar.parse(text)] == [p.term for p in grammar.parse(tokens)] != []


@pytest.mark.parametrize(
    ("test", "first"),
    [
        ("code_type(C, alnum)", 97),
        ("char_type(C, alnum)", "a"),
        ("memberchk(C, `ab`)", 97),
        ("between(0'a, 0'c, C)", 97),
        ("C > 96, C < 123", 97),
        ("small(C)", 97),
        ("atom_chars(_, [C])", "a"),
    ],
)
@pytest.mark.parametrize("rule", ["c(C) --> [C], {%s}.", "c(C) --> any(C), {%s}."])
def test_a_terminals_tests_show_that_it_is_a_character(rule, test, first):
    source = (
        f"s(A) --> c(A), c(_).  any(C) --> [C].\nsmall(C) :- code_type(C, lower).\n{rule % test}"
    )
    assert pygram.loads(source).first("ab").values == {"A": first}


def test_rules_that_a_goal_runs_on_a_words_letters_do_not_count():
    source = """:- use_module(library(dcg/basics)).
    s(N) --> [W], [_], {atom_codes(W, Cs), phrase(size(N), Cs)}.  size(N) --> integer(N), "px"."""
    assert pygram.loads(source).first("12px wide").values == {"N": 12}


PLURALS = """s(A, B) --> n(A), [and], n(B).  n(S) --> [W], {plural(W, S)}.
plural(W, S) :- atom_concat(S, s, W), noun(S).  noun(cat).  noun(owl)."""


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("source", "text", "term"),
    [
        (PLURALS, "Cats and OWLS!", "s(cat,owl)"),
        ("s --> ['l\\'', ami].", "L’ami.", "s"),
        ("s --> [qué, tal].", "¡Qué tal!", "s"),
        ("s(N) --> [A, plus, B], {N is A + B}.", "20 plus 22", "s(42)"),
        ("s(N) --> [A], {succ(A, N)}.", "41", "s(42)"),
        ("s(X) --> [X], [rose].  t --> ['Rose'].  s(_) --> t.", "Any Rose", "s('Any')"),
        ('s --> "a\\r\\n".', "a\r\n", "s"),
        ('s --> "a\\n" | "\\r".', "a\r\n", "s"),
        ("s(D) --> ['<', D], {char_type(D, digit)}.", "< 7", "s('7')"),
    ],
)
def test_another_reading_is_tried_and_counted_once(strategy, source, text, term):
    forest = pygram.loads(source).parse(text, strategy=strategy)
    assert [str(parse.term) for parse in forest] == [term]
    assert text[slice(*forest[0].tree.span)] in text.strip("¡")


def test_a_sentence_that_parses_as_typed_is_not_read_again():
    grammar = pygram.loads("s(X) --> [X].  s(two) --> [N], {member(N, [2])}.")
    assert [str(parse.term) for parse in grammar.parse("2")] == ["s('2')"]


def test_another_tokenizer_is_named_and_check_says_which_applies(tmp_path):
    advice = "read the text as words, but .* `% pygram: tokenizer.chars.`"
    with pytest.raises(pygram.NoParseError, match=advice):
        pygram.loads("s --> [a], [b] | [owl].").first("ab")
    with pytest.raises(pygram.PrologError, match="tokenizer.codes."):
        pygram.loads("s(N) --> [C], {N is C + 1}.").parse("x")
    (path := tmp_path / "g.pl").write_text('s --> "ab".')
    assert (
        "character codes for this grammar, because it has a string"
        in run_pygram("check", path).stdout
    )


def test_words_that_rules_make_are_generated_and_suggested():
    grammar = pygram.loads(PLURALS)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(list(grammar.generate())) == 4
    assert "did you mean owls" in str(grammar.parse("cats and olws").explain())
    asserted = pygram.loads(":- dynamic n/1.  n(cat).  s --> [W], {n(W)}, [sleeps].")
    list(asserted.query("assertz(n(walrus))"))
    assert "walrus sleeps" in asserted.generate()
    assert asserted.parse("walrus walrus").unknown_words == []
    assert "did you mean walrus" in str(asserted.parse("walrs sleeps").explain())


def test_generate_says_when_it_may_have_missed_sentences(tmp_path):
    (path := tmp_path / "g.pl").write_text("s --> [call, _].")
    assert (
        "g.pl:1:1: this takes words that cannot all be listed"
        in run_pygram("generate", path).stderr
    )


@pytest.mark.parametrize(
    ("terminals", "text", "tokens"),
    [
        ("[u] | [d]", "Udu", ["u", "d", "u"]),
        ("[3] | [4] | [-]", "34-4 3.", [3, 4, "-", 4, 3]),
        ("['3'] | [',']", "33,3", ["3", "3", ",", "3"]),
        ("[3] | [4]", "34 " * 150, [3, 4] * 150),
    ],
    ids=["letters", "numbers", "digits", "long"],
)
def test_terminals_of_one_character_need_no_spaces(terminals, text, tokens):
    grammar = pygram.loads(f"s --> c | c, s.  c --> {terminals}.")
    assert [parse.tree.leaves() for parse in grammar.parse(text.lower())] == [
        list(map(str, tokens))
    ]
    assert grammar.parse(text).count() == 1


@pytest.mark.parametrize(
    ("source", "text"),
    [("s --> n, n, [+].  n --> [N], {number(N)}.", "12 +"), ("s --> [a], [i] | [owl].", "ai")],
)
def test_a_word_or_a_number_is_not_cut_into_characters(source, text):
    assert not pygram.loads(source).parse(text)
