"""Reading an input as one phrase after another."""

import gzip
import io
import json
import os
import subprocess
import sys

import pexpect
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pygram
from benchmarks.everyday import grammar_path
from tests.support import run_pygram

PAIR = """:- use_module(library(dcg/basics)).
pair(K, V) --> string_without("=", Cs), {atom_codes(K, Cs)}, "=", integer(V)."""
CALL = """:- use_module(library(dcg/basics)).
call_of(Ns) --> "f(", blanks, numbers(Ns), ")".
numbers([N|Ns]) --> integer(N), !, blanks, numbers(Ns).  numbers([]) --> []."""


class Trickle:
    """A file that gives a few characters at a time."""

    def __init__(self, text, size):
        self._file, self._size = io.StringIO(text, newline=""), size

    def read(self, size):
        return self._file.read(min(size, self._size))


def read(grammar, source, start=None):
    errors = []
    records = list(grammar.records(source, start, on_error=errors.append))
    return [(r.line, *r.values.values()) for r in records], [e.position.line for e in errors]


@settings(max_examples=60)
@given(
    st.lists(st.one_of(st.none(), st.lists(st.integers(0, 999), max_size=3)), max_size=8),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.integers(1, 20),
)
def test_records_and_errors_do_not_depend_on_how_the_input_arrives(items, gap, size):
    text, records, errors = "", [], []
    for item in items:
        line = text.count("\n") + 1
        errors += [line] if item is None else []
        records += [] if item is None else [(line, item)]
        text += ("f(1 x)" if item is None else f"f({gap.join(map(str, item))})") + gap
    grammar = pygram.loads(CALL)
    assert read(grammar, Trickle(text, size)) == (records, errors)
    for record in grammar.records(Trickle(text, size), on_error=id):
        assert record.text == text[record.start : record.end] == text[slice(*record.tree.span)]
        assert record.values == {"Ns": pygram.to_python(record.term.args[0])}
        assert record.tree.term == record.term


def test_a_line_break_goes_to_the_start_only_if_it_asks_for_one():
    assert read(pygram.loads(PAIR), "a=1\n\nb=2c=3") == (
        [(1, "a", 1), (3, "b", 2), (3, "c", 3)],
        [],
    )
    lines = ':- use_module(library(dcg/basics)). line(N) --> digits(Ds), "\\n", {length(Ds, N)}.'
    assert read(pygram.loads(lines), "12\n\n3\n") == ([(1, 2), (2, 0), (3, 1)], [])
    assert read(pygram.loads('r(x) --> "\\nx".'), "\nx\nx")[0] == [(1, "x"), (2, "x")]
    assert read(pygram.loads("r(A, B) --> [A, B]."), b"\0\1\n\3")[0] == [(1, 0, 1), (1, 10, 3)]


def test_a_line_that_is_cut_short_is_the_one_that_is_blamed():
    assert read(pygram.loads(CALL), "f(1\nf(2\nf(3)\n") == ([(3, [3])], [1, 2])
    with pytest.raises(pygram.NoParseError, match="begins on line 2") as caught:
        list(pygram.loads(CALL).records("f()\nf(1\n2 x)"))
    assert (caught.value.position.offset, caught.value.position.column) == (10, 3)


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("english", "Every man loves Mary."),
        ("attachment", "I saw a man in the park"),
        ("woods", "What did John wash?"),
        (grammar_path("sums"), "1+2*(3+4)"),
    ],
)
def test_any_kind_of_grammar_has_records(name, sentence):
    grammar = pygram.load(name)
    wanted = list(grammar.first(sentence).values.values())
    text = f"{sentence}\n" * 30 + f"%\n{sentence}"
    assert read(grammar, text) == ([(n, *wanted) for n in [*range(1, 31), 32]], [31])


def test_a_comment_may_be_longer_than_a_window():
    lexer = '% pygram: tokenizer(code)\n% pygram: ignore("(?s)<!.*?>")\n'
    text = "go 1 <!" + "go 2\n" * 300 + "> go 3"
    assert read(pygram.loads(lexer + "r(N) --> [go, N], {number(N)}."), text) == (
        [(1, 1), (301, 3)],
        [],
    )


def test_an_exception_or_a_bad_byte_costs_one_record(tmp_path):
    grammar, errors = pygram.loads(CALL + ' call_of(_) --> "!", syntax_error(bang).'), []
    (path := tmp_path / "log.gz").write_bytes(gzip.compress(b"f(1)\n" * 9999 + b"!\nf(\xff)\nf(2)"))
    assert [r.line for r in grammar.records(path, on_error=errors.append)][-2:] == [9999, 10002]
    assert (errors[0].input_position.line, errors[1].position.line) == (10000, 10001)


def test_a_record_that_never_ends_meets_the_limit(monkeypatch):
    class Endless:
        def read(self, size):
            return "x\n" * (size // 2)

    monkeypatch.setenv("PYGRAM_MAX_RECORD", "100000")
    with pytest.raises(pygram.InputError, match="(?s)1:1: .* 100,000 .*PYGRAM_MAX_RECORD"):
        next(pygram.loads(PAIR).records(Endless(), on_error=print))


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_a_record_comes_out_of_a_pipe_as_soon_as_it_is_whole(mode):
    reading, writing = os.pipe()
    with open(reading, mode) as file, open(writing, "wb", 0) as pipe:
        records = pygram.loads(PAIR).records(file)
        for number in range(3):
            pipe.write(b"k=%d\n" % number)
            assert next(records).values["V"] == number


def test_the_command_reports_bad_records_by_line_and_goes_on(tmp_path):
    (grammar := tmp_path / "g.pl").write_text(CALL)
    done = run_pygram("parse", grammar, "--records", stdin="f(1)\nf(x)\nf(2)\n")
    assert (done.returncode, done.stdout) == (1, "call_of([1])\ncall_of([2])\n")
    assert done.stderr.startswith("<stdin>:2:3: no parse")
    assert "cannot go with --records" in run_pygram("parse", grammar, "--records", "--whole").stderr
    command = [sys.executable, "-m", "pygram", "parse", grammar, "--records", "--format", "json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"f(7)\n")
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["values"] == {"Ns": [7]}


def test_the_command_shows_progress_at_a_terminal(tmp_path):
    (grammar := tmp_path / "g.pl").write_text(CALL)
    (path := tmp_path / "in.txt").write_text("f(1)\n" * 20_000)
    given = ["-m", "pygram", "parse", str(grammar), "--input", str(path), "--records", "--count"]
    shown = pexpect.spawn(sys.executable, given, encoding="utf-8").read()
    assert "%, " in shown and shown.split()[-1] == "20000"
