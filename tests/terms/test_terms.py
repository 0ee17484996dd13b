import pickle
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pygram import Atom, Compound, GrammarError, String, Var
from pygram.errors import Source
from pygram.terms import NIL, Operators, make, make_list, write_canonical, write_term
from pygram.terms.layout import format_clause
from pygram.terms.reader import Reader, read_term
from tests.support import swipl, swipl_version

NAMES = ["a", "B", "책", "a b", "it's", "", "[]", "{}", "-", "+", "*", "^", ",", "|", ";", "!", "."]
NAMES += ["is", "mod", "=", ":-", "\\+", "dynamic", "->", "\n", "\\", "é", "→", ":", "**"]
atoms = st.sampled_from(NAMES).map(Atom) | st.just(NIL)
constants = (
    atoms
    | st.integers(-3, 3)
    | st.integers()
    | st.floats(allow_nan=False)
    | st.sampled_from([Fraction(1, 3), Fraction(-2, 7)])
    | st.text("a\"'\\\n한", max_size=3).map(String)
)
ground_terms = st.recursive(
    constants,
    lambda inner: (
        st.builds(
            Compound,
            st.sampled_from([n for n in NAMES if n != "."]),
            st.lists(inner, min_size=1, max_size=2),
        )
        | st.builds(make_list, st.lists(inner, max_size=3), st.just(NIL) | inner)
    ),
    max_leaves=6,
)


@given(ground_terms)
def test_what_is_written_reads_back(term):
    for text in (write_term(term), write_term(term, spaced=True), write_canonical(term)):
        assert make("t", read_term(text)) == make("t", term), text


def test_swipl_reads_a_printed_term_back():
    samples = []
    given(ground_terms)(lambda term: samples.append(term))()
    pairs = (make("t", term, String(write_term(make("t", term)))) for term in samples)
    facts = "".join(f"{write_canonical(pair)}.\n" for pair in pairs)
    main = "main :- forall(t(T, S), (term_string(R, S), R == t(T) -> writeln(same) ; writeln(S)))."
    assert swipl(facts, main).split("\n")[:-1] == ["same"] * len(samples)


def test_terms_print_as_writeq_prints_them():
    if swipl_version() >= (10,):
        pytest.skip("pygram prints as version 9 does; 10 differs in spaces, brackets and exponents")
    samples = []
    given(ground_terms)(lambda term: samples.append(term))()
    facts = "".join(f"t({write_canonical(term)}).\n" for term in samples)
    printed = swipl(facts, "main :- forall(t(T), (writeq(T), nl)).").split("\n")[:-1]

    def by_value(text):  # From version 9.3, SWI-Prolog writes some large floats with no exponent.
        return re.sub(r"\d{16,}\.0(?!\d)|\d\.\d+e\+\d+", lambda m: repr(float(m[0])), text)

    assert [by_value(write_term(term)) for term in samples] == list(map(by_value, printed))


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("a :- b, c ; d -> e", "':-'(a,';'(','(b,c),'->'(d,e)))"),
        ("1 - 2 - 3", "'-'('-'(1,2),3)"),
        ("- 1 + -1", "'+'('-'(1),-1)"),
        ("- = a", "'='('-',a)"),
        (
            "[0'a, 0''', 0' , 0'\\n, 0x1F, 2'101, 1_000, 1r3, 1e3]",
            "[97,39,32,10,31,5,1000,1r3,1000.0]",
        ),
        ("'it''s \\x41\\\\101\\\\u0041'", "'it\\'s AAA'"),
        ("명사구(책, X, _, X)", "'명사구'('책',V0,V1,V0)"),
        ('f("s", `c`)', 'f("s",[99])'),
        ("t{b: X.k, a: -1}", "t{a : -1,b : '.'(V0,k)}"),
        ("/* a /* nested */ comment */ {a, b}", "'{}'(','(a,b))"),
    ],
)
def test_reading(text, canonical):
    assert write_canonical(read_term(text)) == canonical


def test_the_reader_keeps_names_comments_and_positions():
    first, second = Reader(Source("g.pl", "% above\na(Word).  % beside\n\n  b :- /* in */ c.\n"))
    assert first.term.args[0].name == "Word"
    assert [comment.text for comment in first.comments] == ["% above", "% beside"]
    assert [comment.text for comment in second.comments] == ["/* in */"]
    assert str(second.position) == "g.pl:4:3"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("s --> np vp.", "1:10", "operator expected"),
        ("s --> [a], (b.\n", "1:12", "never closed"),
        ("s --> [a).", "1:9", "expected ]"),
        ("s --> a,.", "1:9", "term is missing"),
        ("s --> a", "1:8", "full stop"),
        ("s --> a\nt --> b.", "1:8", "a full stop is missing"),
        ("s --> [a] % one\n\n% two\nt --> b.", "1:10", "a full stop is missing"),
        ("s --> a,\nt(X) --> b.", "1:8", "in place of this ,"),
        ("s --> a\n:- dynamic b/1.", "1:8", "a full stop is missing"),
        ("s -->\n  a\n  [b].", "2:4", "a comma is missing"),
        ("s --> ['→'] b.", "1:13", "a comma, an operator"),
        ("s --> [don't].", "1:11", "quote is never closed"),
        ("NP(X) --> a.", "1:1", "quote it"),
        ("s → np.", "1:3", "-->"),
        ("s --> [“a”].", "1:9", "straight quotes"),
        ("x('\\q').", "1:3", "unknown escape"),
        ("s --> np{g}.", "1:7", "put a comma"),
        ("a.b.", "1:2", "put a space"),
        ("/* open", "1:1", "comment is never closed"),
        ("x(" * 3000, "1:4001", "limit"),
    ],
)
def test_syntax_errors_point_at_their_cause(text, place, words):
    with pytest.raises(GrammarError) as caught:
        list(Reader(Source("g.pl", text)))
    assert str(caught.value).startswith(f"g.pl:{place}: syntax error")
    assert words in str(caught.value)


def test_the_caret_lines_up_under_hangul():
    with pytest.raises(GrammarError) as caught:
        read_term("문장 --> 명사 동사")
    assert str(caught.value).splitlines()[2] == "    " + " " * 14 + "^"


def test_deep_terms_need_no_recursion():
    term = Atom("end")
    for _ in range(20_000):
        term = make("f", term)
    assert pickle.loads(pickle.dumps(term)) == term
    assert len(str(term)) == 60_003
    assert read_term(" , ".join("a" * 20_000)).name == ","


def test_equality_is_prologs():
    assert make("f", 1) != make("f", 1.0)
    assert Atom("[]") != NIL
    assert Atom("a") != String("a")
    assert Var("X") != Var("X")


BODIES = st.recursive(
    st.sampled_from(["a", "[some, long, list]", "{g}", "!", "dynamic", "- 1"]).map(read_term),
    lambda parts: (
        st.builds(make, st.sampled_from([",", ";", "|", "->", "*->"]), parts, parts)
        | st.builds(make, st.just("\\+"), parts)
    ),
)


@given(st.sampled_from([":-", "-->"]), BODIES, st.integers(0, 120))
def test_a_clause_reads_back_the_same_at_any_line_width(neck, body, width):
    clause = make(neck, Atom("head"), body)
    assert read_term(format_clause(clause, Operators(), width=width)) == clause
