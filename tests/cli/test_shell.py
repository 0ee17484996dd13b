"""`pygram shell`, driven through a pseudo-terminal as a person would type at it."""

import os
import signal
import sys

import pexpect
import pytest

from tests.support import run_pygram

TAB, UP = "\t", "\x1b[A"


@pytest.fixture
def terminal(tmp_path):
    started = []

    def start(*arguments):
        settings = {"XDG_STATE_HOME": str(tmp_path), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        command = ["-m", "pygram", *map(str, arguments)]
        started.append(
            pexpect.spawn(
                sys.executable,
                command,
                env=os.environ | settings,
                encoding="utf-8",
                timeout=30,
                dimensions=(40, 100),
                # A job that was started in the background ignores Ctrl-C, and so would its children.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        )
        return started[-1]

    yield start
    for each in started:
        each.close(force=True)


def enter(shell, keys, *wanted):
    shell.expect_exact("\x1b[?2004h")  # The line editor has the terminal.
    shell.send(keys + "\r")
    for text in wanted:
        shell.expect_exact(text)


def test_trees_failures_and_commands(terminal):
    shell = terminal("shell", "attachment")
    shell.expect_exact("For example: ")
    enter(shell, "i saw a man in the park", "parse 1 of 2", "┌")
    enter(shell, ":next", "parse 2 of 2")
    enter(shell, ":n", "there are no more")
    enter(shell, ":explain", "can be:")
    enter(shell, "i saw", "ends too soon")
    enter(shell, ":strategy glr", "parsing with glr")
    enter(shell, ":trace", "shift saw")
    enter(shell, ":start np", "starting from np")
    enter(shell, "the park", "┌")
    enter(shell, ":start nq", "error: ")
    enter(shell, ":query member(X, [one, two])", "X = one")
    enter(shell, ":next", "X = two")
    enter(shell, ":quit")
    shell.expect(pexpect.EOF)
    assert shell.wait() == 0


def test_tab_offers_only_what_can_come_next(terminal):
    shell = terminal("shell", "english")
    shell.expect_exact("\x1b[?2004h")
    shell.send("all men sl" + TAB)
    shell.expect_exact("eep")
    shell.send("\r")
    shell.expect_exact("vp(iv(sleep))")
    shell.expect_exact("\x1b[?2004h")
    shell.send("every " + TAB)
    shell.expect_exact("girl")
    assert "dogs" not in shell.before


def test_the_history_outlives_the_shell(terminal):
    first = terminal("shell", "english")
    enter(first, "men like girls", "tv(like)")
    first.expect_exact("\x1b[?2004h")
    first.sendeof()
    first.expect(pexpect.EOF)
    second = terminal("shell", "english")
    second.expect_exact("english>")
    second.send(UP)
    second.expect_exact("men like girls")
    second.send("\r")
    assert second.expect_exact("tv(like)") == 0


def test_it_reloads_on_save_and_outlives_an_error_and_ctrl_c(terminal, tmp_path):
    (path := tmp_path / "g.pl").write_text("s --> [a].")
    shell = terminal("shell", path)
    enter(shell, "b", "unknown word")
    path.write_text("s --> [b.\n\n")
    enter(shell, "b", "error: ", "g.pl:1:")
    path.write_text("s(found) --> [b].")
    enter(shell, "b", "reloaded", "s(found)")
    enter(shell, ":query X is 6 * 7, writeln(got(X)), repeat, fail", "got(42)")
    shell.sendintr()
    shell.expect_exact("interrupted")
    enter(shell, "b", "s(found)")
    assert shell.isalive()


def test_parse_with_no_sentence_points_to_the_shell(terminal):
    assert terminal("parse", "english").expect_exact("pygram shell english") == 0


def test_lines_may_come_from_a_pipe_and_are_never_prolog():
    done = run_pygram("shell", "english", stdin="halt.\n:nonsense\n:arguments\nmen sleep\n")
    assert "unknown word 'halt'" in done.stdout and "(plural," in done.stdout
    assert "no command :nonsense" in done.stderr


def test_a_plain_word_for_a_command_points_to_help_unless_it_is_a_sentence(tmp_path):
    (path := tmp_path / "g.pl").write_text("order --> [quit] | [;].")
    said = run_pygram("shell", path, stdin="help\nhalt.\nExit\nquit\n;\nfoo(X).\n").stdout
    assert said.count(":help") == 3 and said.count("│") == 2
    assert said.endswith("put ?- before the goal.\n")


def test_goals_are_asked_as_in_prolog():
    lines = ["?- member(X, [a, b]).", ";", ";", "?-fail", "?- repeat.", ".", ";", "?- halt.", "?- X = 1."]  # fmt: skip
    said = run_pygram("shell", "english", stdin="\n".join(lines)).stdout.splitlines()
    assert said == ["X = a", "X = b", "false", "false", "true", "there are no more"]


def test_a_semicolon_after_a_solution_needs_no_enter(terminal):
    shell = terminal("shell", "attachment")
    enter(shell, "?- (X = one ; X = two), Y = X.", "Y = one")
    shell.expect_exact("\x1b[?2004h")
    shell.send(";")
    shell.expect_exact("Y = two")
    enter(shell, "i saw a man in the park", "parse 1 of 2")
    enter(shell, ";", "parse 2 of 2")


def test_a_korean_grammar_has_an_example_and_next_words(terminal, tmp_path):
    rule = "s --> [m(철수, _, 명사), m(_, _, 주격), m(자, 'VV', _), m(_, _, 단언형)]."
    (path := tmp_path / "g.pl").write_text(f"% pygram: tokenizer(korean)\n{rule}", "utf-8")
    shell = terminal("shell", path)
    shell.expect_exact("For example: 철수가 잔다")
    shell.expect_exact("\x1b[?2004h")
    shell.send("철수가 " + TAB)
    shell.expect_exact("잔다")
