"""Generation from a given term, and over characters."""

import json
from itertools import islice

import pytest

import pygram
from tests.support import run_pygram, swipl

LIBRARIES = ":- use_module(library(dcg/basics)).\n:- use_module(library(dcg/high_order)).\n"
ROUTES = (
    LIBRARIES
    + """
routes(Rs) --> sequence(route, Rs).
route(N-Stops) --> "bus ", integer(N), " calls at ", sequence(stop, `, `, Stops), ".".
stop(mill) --> "Mill".
stop(quay) --> "Quay".
"""
)
GUARDED = """
pair(A, B) --> "the name ", name(A), " goes with ", name(B).
name(N) --> {nonvar(N)}, !, {atom_codes(N, Cs)}, Cs.
name(N) --> letters(Cs), {atom_codes(N, Cs)}.
letters([C|Cs]) --> [C], {code_type(C, alpha)}, !, letters(Cs).
letters([]) --> [].
"""
OVER_CODES = [
    (ROUTES, "routes([7-[mill]])"),
    (ROUTES, "routes([7-[mill, quay, mill], 120-[quay], -3-[]])"),
    (GUARDED, "pair(wilhelmina, bartholomew)"),
    (LIBRARIES + 's(A, B) --> number(A), blanks, "..", blanks, xinteger(B).', "s(2.5, 48879)"),
    (LIBRARIES + "s(L) --> sequence(`[`, float, `; `, `]`, L), eos.", "s([1.5, 2.25, 1.0e10])"),
    (LIBRARIES + 's(A, T) --> atom(A), "=", string_without(`;`, T), ";".', "s(key, `a b c`)"),
    (LIBRARIES + "s(N) --> foreach(between(1, N, I), integer(I), `-`).", "s(15)"),
    (LIBRARIES + 's(X) --> optional(("#", integer(X)), {X = none}).', "s(123456)"),
    ('s(0) --> !.\ns(N) --> "ab", {M is N - 1}, s(M).', "s(300)"),
    ('s(X) --> ({X > 9} -> "a number of two digits or more" ; "a digit").', "s(10)"),
]


def texts_of_phrase(program, start):
    driver = f""":- module(oracle, []).
    main :- forall(user:phrase({start}, Codes), (print(Codes), nl))."""
    return ["".join(map(chr, json.loads(line))) for line in swipl(program, driver).splitlines()]


@pytest.mark.parametrize("seed", [None, 3])
@pytest.mark.parametrize(("program", "start"), OVER_CODES)
def test_a_given_term_gives_the_texts_of_phrase(program, start, seed):
    expected = texts_of_phrase(program, start)
    generated = list(islice(pygram.loads(program).generate(start, seed=seed), 50))
    assert expected and generated[0] in expected and set(expected) <= set(generated)
    assert len(set(generated)) == len(generated)


def test_a_limit_that_is_asked_for_holds_for_a_given_term():
    grammar, start = pygram.loads(ROUTES), "routes([7-[mill, quay]])"
    text = "bus 7 calls at Mill, Quay."
    assert list(grammar.generate(start, max_words=len(text))) == [text]
    assert list(grammar.generate(start, max_words=len(text) - 1)) == []
    assert list(grammar.generate("route(N-[mill])", values={"N": 7})) == ["bus 7 calls at Mill."]


def test_the_command_writes_a_long_term(tmp_path):
    (tmp_path / "routes.pl").write_text(ROUTES, encoding="utf-8")
    done = run_pygram("generate", tmp_path / "routes.pl", "--start", "routes([7-[mill, quay]])")
    assert (done.returncode, done.stdout) == (0, "bus 7 calls at Mill, Quay.\n")


SUMS = """
sum(A + B) --> sum(A), [+], product(B).
sum(E) --> product(E).
product(E) --> product(A), [*], factor(B), {E = A * B}.
product(E) --> factor(E).
factor(E) --> ['('], sum(E), [')'].
factor(N) --> [N], {number(N)}.
"""


@pytest.mark.parametrize("times", [1, 40])
def test_a_term_is_written_under_left_recursion(times):
    text = " + ".join(["( 10 + 20 ) * 30"] * times)
    assert next(pygram.loads(SUMS).generate(f"sum({text})")) == text


def test_words_of_a_term_are_kept_apart_over_characters():
    grammar = pygram.loads(
        LIBRARIES
        + """
        applied(apply(F, X)) --> applied(F), word(X).
        applied(X) --> word(X).
        word(w(W)) --> letters([C|Cs]), gap, {atom_codes(W, [C|Cs])}.
        letters([C|Cs]) --> [C], {code_type(C, alpha)}, !, letters(Cs).
        letters([]) --> [].
        gap --> blank, !, gap.
        gap --> [].
        """
    )
    term = grammar.first("fold plus zero numbers quickly").term
    assert next(grammar.generate(term)).split() == ["fold", "plus", "zero", "numbers", "quickly"]


def test_texts_that_a_cut_hides_from_phrase_are_still_found():
    grammar = pygram.loads("s(hi) --> [good, day], !.\ns(hi) --> [hello].")
    assert list(grammar.generate("s(hi)")) == ["hello", "good day"]


def test_endless_texts_of_a_term_stop_at_the_usual_length():
    grammar = pygram.loads("s(x) --> [a] | [a], s(x).")
    assert [len(text.split()) for text in grammar.generate("s(x)")] == list(range(1, 21))


@pytest.mark.parametrize(
    "program",
    [
        ROUTES,
        GUARDED,
        LIBRARIES + 's(K, V) --> string_without(`=`, K), "=", blanks, number(V).',
        LIBRARIES + "s(Ds) --> digits(Ds).",
        's --> "<", more.\nmore --> [C], {code_type(C, punct)}, more | [].',
        "% pygram: tokenizer(chars)\ns([C|Cs]) --> [C], {char_type(C, upper)}, s(Cs).\ns([]) --> [].",
    ],
)
def test_random_text_over_characters_is_varied_and_seeded(program):
    grammar = pygram.loads(program)
    texts, again = (list(islice(grammar.generate(seed=1), 20)) for _ in range(2))
    assert texts == again and len(set(texts)) == 20
    assert len(set(map(len, texts))) > 2 and len(set("".join(texts))) > 8


def test_library_nonterminals_are_listed_shortest_first():
    texts = list(islice(pygram.loads(ROUTES).generate(), 40))
    assert texts[:2] == ["", "bus 0 calls at ."] and texts == sorted(texts, key=len)


def test_declared_tokens_are_spelled_by_their_patterns():
    grammar = pygram.loads('% pygram: token(tag, "<[a-c]{2}>")\ns(T) --> [see, tag(T)].')
    assert list(grammar.generate('s("<ab>")')) == ["see <ab>"]
    assert len(list(grammar.generate())) == 3
