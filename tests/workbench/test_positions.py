"""Where a failing input is stuck."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from benchmarks.everyday import grammar_path, text_for
from tests.support import run_pygram, swipl

LISTS = """:- use_module(library(dcg/basics)), use_module(library(dcg/high_order)).
rows(Rs) --> sequence(row, Rs).
row(Cs) --> sequence(cell, `, `, Cs), "\\n".
cell(N) --> integer(N), !.  cell(yes) --> "yes".  cell(Cs) --> "(", row(Cs), ")"."""
SUMS = 'e --> e, "+", t | t.  t --> [C], {code_type(C, digit)}.'
# Every cell of the list reports when it is unified, which is slow and plainly right.
ORACLE = """:- module(oracle, []).
main :- string_codes(%s, Codes), nb_setval(far, 0), watch(Codes, 0, Words),
    ( phrase(user:%s, Words) -> write(parsed) ; nb_getval(far, Far), write(Far) ).
watch(Codes, N, Words) :- freeze(Words, look(Codes, N, Words)).
look(Codes, N, Words) :- nb_getval(far, Far), Most is max(Far, N), nb_setval(far, Most),
    ( Codes = [C|Cs] -> Words = [C|Ws], M is N + 1, watch(Cs, M, Ws) ; Words = [] ).
"""
JOBS = [
    (grammar_path("json").read_text("utf-8"), "document(_)", lambda n: text_for("json", 9 * n)),
    (LISTS, "rows(_)", lambda n: "1, yes, (22, 3\n)\n" * (1 + n // 3)),
]


@settings(max_examples=40)
@given(st.sampled_from(JOBS), st.integers(1, 100), st.integers(0, 999), st.sampled_from('x,"1 ]\n'))
def test_with_one_character_broken_the_position_is_the_furthest_that_prolog_reached(
    job, size, place, character
):
    program, start, make_text = job
    text = make_text(size)
    place = place * len(text) // 1000
    text = text[:place] + character + text[place + 1 :]
    wanted = swipl(program, ORACLE % (pygram.String(text), start))
    forest = pygram.loads(program).parse(text)
    assert wanted == ("parsed" if forest else str(forest.explain().position.offset))


@pytest.mark.parametrize("terms", [2, 500])
@pytest.mark.parametrize("before", ["", ":- table e//0.", "s --> e, {write(hi)}.", "s --> e, !."])
def test_left_recursion_is_no_obstacle(before, terms):
    found = pygram.loads(f"{before} {SUMS}").parse("1+" * terms + "x+1").explain()
    assert (found.position.offset, found.expected) == (2 * terms, list("0123456789"))


@pytest.mark.parametrize("lines", [1, 200])
@pytest.mark.parametrize("tokenizer", ["auto", "whitespace", "english", "code", str.split])
@pytest.mark.parametrize("word", ["[b]", "[W], {W == b}", "[b], !"])
def test_the_file_line_and_column_under_each_tokenizer(tmp_path, lines, tokenizer, word):
    (path := tmp_path / "in.txt").write_bytes(b"a b\r\n" * lines + b"a\t a b\r\n")
    with pytest.raises(pygram.NoParseError) as caught:
        pygram.loads(f"s --> [] | [a], {word}, s.").first(path, tokenizer=tokenizer)
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error).startswith(
        f'{path}:{lines + 1}:4: no parse: stuck at "a"\n    a  a b\n       ^'
    )
    assert (error.position.file, error.position.offset) == (str(path), 5 * lines + 3)


def test_looking_for_the_place_changes_nothing(capfd):
    grammar = pygram.loads(':- dynamic n/0. s --> "a", {assertz(n), write(hi)}, s.')
    forest = grammar.parse("a" * 100 + "b")
    count = len(list(grammar.query("n")))
    capfd.readouterr()
    assert forest.explain().position.offset == 100
    assert len(list(grammar.query("n"))) == count and "hi" not in capfd.readouterr().out


def test_a_grammar_that_asks_for_its_location_is_watched_too():
    rules = 's --> lazy_list_location(_), "a", s.  s --> "!", syntax_error(bang).'
    assert pygram.loads(rules).parse("a" * 400 + "b").explain().position.offset == 400


@pytest.mark.parametrize(
    "fault", ["syntax_error(odd)", "[_], {throw(error(odd, _))}", "[_], {throw(odd)}"]
)
def test_an_exception_says_where_in_the_input_it_was(fault):
    with pytest.raises(pygram.PrologError, match="in the input, at <input>:301:2") as caught:
        pygram.loads(f's --> "a\\n", s.  s --> "b", {fault}, "d".').parse("a\n" * 300 + "bcd")
    assert caught.value.input_position.offset == 601 and caught.value.position.line == 1


def test_the_command_gives_the_line_and_column_in_its_file(tmp_path):
    (path := tmp_path / "in.txt").write_text("men sleep\n\nmen  sleeps\n")
    assert run_pygram("parse", "english", "--input", path).stderr.startswith(
        f"{path}:3:6: no parse"
    )
    done = run_pygram("parse", "english", "--input", path, "--whole")
    assert done.returncode == 1 and done.stderr.startswith(f"{path}:3:1: no parse")
    done = run_pygram("parse", "english", "--whole", "--tokenizer", "code", stdin="a\r\n b 'c")
    assert "<stdin>:2:4: the string that begins" in done.stderr


def test_a_list_of_tokens_or_a_parse_has_no_position():
    english = pygram.load("english")
    assert english.parse(["men", "men"]).explain().position is None
    assert english.parse("men sleep").explain().position is None
