import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from pygram.cli import main
from tests.support import run_pygram

AMBIGUOUS = "i saw a man" + " in the park" * 3


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(autouse=True)
def keep_prologs_output_where_it_is(monkeypatch):
    monkeypatch.setattr("pygram.engine.server.send_output_to_stderr", lambda: None)


@pytest.fixture
def echo(tmp_path):
    (tmp_path / "echo.pl").write_text("s([]) --> [].\ns([W|T]) --> [W], s(T).")
    return tmp_path / "echo.pl"


def test_count_prints_one_integer_a_sentence_and_names_unknown_words(run, tmp_path):
    (tmp_path / "in.txt").write_text(f"{AMBIGUOUS}\n\n  \ni saw a yeti\nsaw i")
    status, out, err = run("parse", "attachment", "--input", tmp_path / "in.txt", "--count")
    assert (status, out) == (1, "14\n0\n0\n")
    assert err == f"{tmp_path / 'in.txt'}:4: no parse: unknown word 'yeti'\n"


def test_a_cycle_prints_inf(run, tmp_path):
    (tmp_path / "g.pl").write_text("a --> a | [x].")
    assert run("parse", tmp_path / "g.pl", "x", "--count") == (0, "inf\n", "")


def test_what_a_grammar_writes_stays_out_of_the_results(tmp_path):
    (tmp_path / "g.pl").write_text(":- writeln(loading).\ns --> [a], {writeln(parsing)}.")
    done = run_pygram("parse", tmp_path / "g.pl", "--input", "-", "--count", stdin="a\n")
    assert (done.stdout, done.stderr) == ("1\n", "loading\nparsing\n")


def test_limit(run):
    assert (
        len(run("parse", "attachment", AMBIGUOUS, "--format", "term", "--limit", 0)[1].splitlines())
        == 14
    )
    _, out, err = run("parse", "attachment", AMBIGUOUS, "--format", "bracket", "--limit", 2)
    assert len(out.splitlines()) == 2
    assert "showing 2 of 14" in err


def test_json(run):
    record = json.loads(run("parse", "dates", "may 4", "--format", "json")[1])
    assert (record["count"], record["tokens"]) == (1, ["may", "4"])
    assert record["parses"] == [
        {
            "term": "date(4,may)",
            "bindings": {"Day": "4", "Month": "may"},
            "values": {"Day": 4, "Month": "may"},
            "tree": {
                "label": "date",
                "span": [0, 5],
                "children": [{"label": "month", "span": [0, 3], "children": ["may"]}, "4"],
            },
        }
    ]


def test_hangul_trees_line_up(run, tmp_path):
    (tmp_path / "g.pl").write_text(
        "문장 --> 명사, v. 명사 --> [철수가]. v --> [간다].", encoding="utf-8"
    )
    assert run("parse", tmp_path / "g.pl", "철수가 간다")[1].splitlines()[:5] == [
        "    문장",
        "   ┌──┴───┐",
        " 명사     v",
        "   │      │",
        "철수가  간다",
    ]


def test_markup_in_a_word_stays_text(run, echo):
    words = ["<script>", '"', "'),halt,('", "a&b\\"]
    svg = ElementTree.fromstring(run("parse", echo, " ".join(words), "--format", "svg")[1])
    assert [text.text for text in svg.findall("{*}text") if text.text != "s"] == words
    assert 'label="\\""' in run("parse", echo, '"', "--format", "dot")[1]
    assert run("parse", echo, words[2], "--format", "term")[1] == "s(['\\'),halt,(\\''])\n"
    assert "\x1b" not in run("parse", echo, "\x1b[2J")[1]


@pytest.mark.parametrize("form", ["tree", "bracket", "term", "json", "svg", "dot"])
def test_a_very_deep_tree_prints_in_every_format(run, echo, form):
    status, out, _ = run("parse", echo, "word " * 3000, "--format", form)
    assert status == 0
    assert out.count("word") >= 3000


def test_one_failing_sentence_does_not_stop_the_rest(run, tmp_path):
    (tmp_path / "in.txt").write_text("1 / 0\n2 + 2\n")
    status, out, err = run(
        "parse", "arithmetic", "--input", tmp_path / "in.txt", "--format", "json"
    )
    failed, fine = map(json.loads, out.splitlines())
    assert (status, fine["count"]) == (2, 1)
    assert "zero" in failed["error"]
    assert "in.txt:1:" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["parse", "englsh", "x"], "did you mean english?"),
        (["parse", "missing.pl", "x"], "cannot read missing.pl"),
        (["parse", "english", "x", "--start", "sentnce(T)"], "did you mean sentence//1?"),
        (["parse", "english", "x", "--start", "sentence("], "syntax error"),
        (["parse", "english", "x", "--tokenizer", "nope"], "unknown tokenizer"),
        (["parse", "english", "x", "--input", "-"], "not both"),
        (["parse", "english", "x", "--strategy", "nope"], "--strategy"),
        (["parse", "attachment", "i saw a man", "--strategy", "topdown"], "left recursion"),
        (["bup", "english", "-o", "/nonexistent/out.pl"], "cannot write"),
        (["convert", "english"], "already"),
    ],
)
def test_errors_exit_2_and_say_why(run, arguments, words):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert words in err


def test_a_closed_pipe_is_quiet():
    command = [
        sys.executable,
        "-m",
        "pygram",
        "parse",
        "attachment",
        AMBIGUOUS + " in the park" * 9,
        "--limit",
        "0",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        assert child.stderr.read() == b""
        assert child.wait() == 141
