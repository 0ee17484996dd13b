"""`pygram bup` tries its file before it writes it."""

import pytest

import pygram
from pygram.analysis.grammar import Analysis
from pygram.api.bup_check import check_translation
from pygram.formats.sources import model_of, source_of_text
from pygram.translate.file import translate
from tests.support import NO_PROLOG, run_pygram

SUMS = (
    "s(A+B) --> s(A), [plus], n(B).\ns(A) --> n(A).\nn(N) --> [W], {value(W, N)}.\nvalue(one, 1)."
)


def checked(source, spoil=lambda text: text, memo=False):
    analysis = Analysis(model_of([source_of_text(source)], "dcg"))
    return check_translation(analysis, spoil(translate(analysis, memo=memo)))


@pytest.mark.parametrize("memo", [False, True])
@pytest.mark.parametrize(
    "source",
    [
        SUMS,
        's(f(X, X, _, "é", 1.5)) --> "ab" | "ab".',
        "s --> [a].\ns --> [b], absent.\nunused :- missing(1), elsewhere:missing.",
    ],
)
def test_a_right_file_passes_in_silence(source, memo):
    assert checked(source, memo=memo) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("value(one, 1).", "", "calls value/2"),
        ("value(one, 1).", "value(one, 1). x(Lonely).", "Singleton"),
        ("value(one, 1).", "value(one, 2).", r"gives \[s\(2\)\] where"),
        ("value(one, 1).", "value(one, 1). value(one, 1).", "for the words"),
        ("link(n, s).", "", r"gives \[\] where"),
    ],
)
def test_a_wrong_file_is_refused(old, new, message):
    with pytest.raises(pygram.UnsupportedError, match=message):
        checked(SUMS, lambda text: text.replace(old, new))


@pytest.mark.parametrize("goal", ["log(parsed)", "write(kept, parsed), flush_output(kept)"])
def test_no_effect_is_repeated_and_the_gap_is_told(tmp_path, goal):
    (tmp_path / "g.pl").write_text(
        f"log(What) :- open('{tmp_path.as_posix()}/log', append, S), write(S, What), close(S).\n"
        f":- log(loaded), open('{tmp_path.as_posix()}/log', append, _, [alias(kept)]).\n"
        f"s --> [a], {{{goal}}}."
    )
    done = run_pygram("bup", tmp_path / "g.pl")
    assert done.returncode == 0 and "answers were not checked" in done.stderr
    assert (tmp_path / "log").read_text() == "loaded"


def test_without_prolog_the_file_is_written_with_a_note(tmp_path):
    (tmp_path / "g.pl").write_text(SUMS)
    done = run_pygram("bup", tmp_path / "g.pl", env=NO_PROLOG)
    assert done.returncode == 0 and "not checked" in done.stderr
    assert done.stdout == run_pygram("bup", tmp_path / "g.pl", "--no-check").stdout
