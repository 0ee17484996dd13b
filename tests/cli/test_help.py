"""What the command says of itself, to a person and to a shell."""

import os
import subprocess
import sys

import click
import pytest

from pygram.cli import cli
from pygram.resources import bundled_grammars
from tests.support import run_pygram


def commands(group):
    for command in group.commands.values():
        yield from commands(command) if isinstance(command, click.Group) else [command]


@pytest.mark.parametrize("command", list(commands(cli)), ids=lambda command: command.name)
def test_every_option_is_explained(command):
    options = [each for each in command.params if isinstance(each, click.Option)]
    assert [o.name for o in options if len((o.help or "").partition("[")[0].split()) < 3] == []


@pytest.mark.parametrize("command", [(), ("parse",), ("check",)])
def test_help_lists_the_bundled_grammars(command):
    said = run_pygram(*command, "--help").stdout
    assert all(name in said for name in bundled_grammars())


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("pa", ["parse"]),
        ("parse engl", ["english", "english_tagged", "england.pl"]),
        ("parse english --strategy g", ["glr"]),
        ("dep parse --u", ["--ud"]),
    ],
)
def test_bash_completes(tmp_path, typed, offered):
    (tmp_path / "england.pl").touch()
    script = """
        eval "$(_PYGRAM_COMPLETE=bash_source pygram)"
        COMP_WORDS=(pygram "$@"); COMP_CWORD=$#
        _pygram_completion pygram; echo "${COMPREPLY[@]}"
    """
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-c", script, "bash", *typed.split()],
        capture_output=True, text=True, cwd=tmp_path, env=os.environ | {"PATH": path},
    )  # fmt: skip
    assert done.stdout.split() == offered
