"""What Windows would do to paths and line ends, imitated."""

import ntpath
import os
from types import SimpleNamespace

import pytest

from pygram.engine import paths
from pygram.engine.program import Program
from pygram.errors import GrammarError, Source
from pygram.terms import Atom
from tests.support import run_python


@pytest.fixture
def windows(monkeypatch):
    imitation = SimpleNamespace(path=ntpath, fspath=os.fspath, fsdecode=os.fsdecode)
    monkeypatch.setattr(paths, "os", imitation)


@pytest.mark.parametrize(
    ("path", "in_prolog"),
    [
        (r"C:\Users\Ann\my grammar.pl", "c:/Users/Ann/my grammar.pl"),
        (r"\\Server\share\문법.pl", "//Server/share/문법.pl"),
        (r"Parts\nouns.pl", "Parts/nouns.pl"),
    ],
)
def test_a_windows_path_goes_to_prolog_and_back(windows, path, in_prolog):
    assert paths.prolog_path(path) == Atom(in_prolog)
    assert paths.system_path(Atom(in_prolog.lower()), ["other.pl", path]) == path
    assert paths.system_path(Atom(in_prolog), []).lower() == path.lower()


@pytest.mark.skipif(os.name == "nt", reason="a backslash separates folders there")
def test_elsewhere_a_backslash_and_a_capital_are_part_of_the_name():
    assert paths.prolog_path("C:/a\\b.pl") == Atom("C:/a\\b.pl")
    assert paths.system_path(Atom("/a.pl"), ["/A.pl"]) == "/a.pl"


def test_an_include_is_found_beside_a_windows_path(windows, tmp_path):
    (tmp_path / "words.pl").touch()
    main, words = (ntpath.normpath(tmp_path / name) for name in ("main.pl", "words.pl"))
    program = Program("main.pl", {words: Source("words.pl", "word(a).\nword(b c).\n")})
    with pytest.raises(GrammarError, match="^words.pl:2:"):
        program.load(main, Source("main.pl", ":- include(words).\n"))


def test_the_command_ends_its_lines_with_a_line_feed_alone(tmp_path):
    code = """
import sys
from pygram.cli import main
sys.stdout = open("printed", "w", newline="\\r\\n")
main(["parse", "dates", "may 1", "--count"])
"""
    run_python(code, cwd=tmp_path)
    assert (tmp_path / "printed").read_bytes() == b"1\n"
