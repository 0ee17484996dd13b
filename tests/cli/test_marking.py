"""One suite on many grammars, and a linguist's marks in a suite."""

import csv
import io
import json

import pytest

import pygram
from pygram.api import marking
from pygram.errors import Source
from tests.support import run_pygram

SUITE = "(1) owls hoot\n2. * owls\n? hoot owls\n(3) owls hoot loudly\n"
GOOD = "s --> [owls, hoot], ([] | [loudly]).\n"
DIES = "{current_prolog_flag(pid, P), process_kill(P, kill)}"
CLASS = {
    "halts.pl": (GOOD + ":- halt.", ("passed", 2, 1)),
    "loops.pl": (GOOD + ":- repeat, fail.", ("timed out", 0, 0)),
    "broken.pl": ("s --> [owls", ("not loaded", 0, 0)),
    "empty.pl": ("", ("not loaded", 0, 0)),
    "dies.pl": (f"s --> [owls, hoot].\ns --> [owls, hoot, loudly], {DIES}.", ("crashed", 1, 1)),
    "slow.pl": (GOOD + "s --> [owls], \\+ [_], {repeat, fail}.", ("failed", 2, 0)),
    "noisy.pl": (GOOD + ":- writeln(a), writeln(user_error, b), read(_).", ("passed", 2, 1)),
    "anything.pl": ("s --> [] | [_], s.", ("failed", 2, 0)),
    "nothing.cfg": ("S -> 'x'", ("failed", 0, 1)),
    "good.pl": (GOOD, ("passed", 2, 1)),
}


def mark(folder, grammars, *options):
    (folder / "class.suite").write_text(SUITE)
    for name, text in grammars.items():
        (folder / name).write_text(text)
    return run_pygram("test", "--suite", "class.suite", *options, "--", *grammars, cwd=folder)


def test_a_grammar_costs_only_its_own_row(tmp_path):
    grammars = {name: text for name, (text, _) in CLASS.items()}
    done = mark(tmp_path, grammars, "--format", "json", "--timeout", "2", "--jobs", "2")
    assert done.returncode == 1 and len(done.stderr.splitlines()) == 1
    rows = json.loads(done.stdout)
    assert [row["grammar"] for row in rows] == list(CLASS)
    for row, (_, expected) in zip(rows, CLASS.values(), strict=True):
        assert (row["to_accept"], row["to_reject"]) == (2, 1)
        assert bool(row["first_fault"]) == (row["status"] != "passed")
        assert (row["status"], row["accepted"], row["rejected"]) == expected, row


def test_a_process_that_does_not_answer_is_ended(tmp_path, monkeypatch):
    monkeypatch.setattr(marking, "_SECONDS_OF_GRACE", 1)
    stops = ":- current_prolog_flag(pid, P), process_kill(P, stop)."
    (tmp_path / "g.pl").write_text(GOOD + stops)
    (row,) = marking.Marking(Source("x", SUITE), 0.5).rows([str(tmp_path / "g.pl")])
    assert row.status == "timed out"


def test_no_cell_is_a_formula(tmp_path):
    done = mark(tmp_path, {"=1+1.pl": "s -->", "-a;@b.pl": GOOD}, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert [row["grammar"] for row in rows] == ["'=1+1.pl", "'-a;'@b.pl"]
    assert rows[0]["first_fault"].startswith("'=1+1.pl:1")


def test_a_fault_of_the_teachers_is_an_error(tmp_path):
    (tmp_path / "empty.suite").write_text("# nothing")
    for arguments in (["--suite", "empty.suite", "english"], ["english", "dates", "cans"]):
        done = run_pygram("test", *arguments, cwd=tmp_path)
        assert (done.returncode, done.stdout) == (2, "") and done.stderr.startswith("error: ")


def test_the_timeout_covers_the_loading_of_one_grammar(tmp_path):
    (tmp_path / "g.pl").write_text(GOOD + ":- repeat, fail.")
    done = run_pygram("test", "g.pl", "--timeout", "0.3", cwd=tmp_path)
    assert done.returncode == 2 and "loading timed out after 0.3 s" in done.stderr


def run(folder, grammar, suite):
    (folder / "x").write_text(suite)
    return pygram.loads(grammar).test(folder / "x")


@pytest.mark.parametrize("header", ["", "# pygram suite 2\n"])
def test_numbering_and_judgements_are_not_words(tmp_path, header):
    lines = "(4)\na. owls hoot\n(5b)*hoot\n6) 1 : owls hoot\n(iv) ?* owls\n7. ?? owls hoot"
    result = run(tmp_path, GOOD, header + SUITE + lines)
    assert result and result.total == 9
    assert sum("is doubtful" in note for note in result.notes) == 2
    assert ("pygram suite 2" in str(result)) == (not header)
    assert len(run(tmp_path, GOOD, header + "1. * owls hoot\n(2) hoot").failures) == 2


def test_format_1_has_no_numbering(tmp_path):
    assert len(run(tmp_path, GOOD, "# pygram suite 1\n(1) owls hoot\n? owls").failures) == 2


@pytest.mark.parametrize(
    ("grammar", "suite", "failures"),
    [
        ('s --> "(1) * 2".', "(1) * 2", 0),
        ("s --> ['?', help].", "? help\n? quit", 1),
        ("s(W) --> [W], rest. rest --> [] | [_], rest.", "? a\n=> s(?)", 0),
        ('s --> "2".', "2\n** 2", 0),
    ],
)
def test_a_suite_with_no_header_keeps_its_meaning(tmp_path, grammar, suite, failures):
    result = run(tmp_path, grammar, suite)
    assert (len(result.failures), result.notes) == (failures, [])
