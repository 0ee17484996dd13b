"""The public interface, as a type checker sees it."""

import ast
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pygram
from tests.api import typed_program
from tests.support import ROOT

PROGRAM = Path(typed_program.__file__)
MISTAKES = """import pygram
pygram.laod("english")
pygram.load("english").prase("a")
pygram.load("english").parse("a").count().upper()
"""


def test_a_users_program_passes_strict_mypy_and_mistakes_do_not(tmp_path):
    program = tmp_path / "user.py"
    program.write_text(MISTAKES + PROGRAM.read_text("utf-8"), "utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", program]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    lines = set(re.findall(r"user\.py:(\d+): error", done.stdout))
    assert lines == {"2", "3", "4"}, done.stdout + done.stderr


def test_the_program_runs_and_names_the_whole_interface():
    typed_program.main()
    words = set(re.findall(r"\w+", PROGRAM.read_text("utf-8")))
    assert set(pygram.__all__) <= words
    assert (ROOT / "pygram" / "py.typed").exists()


def test_each_name_is_the_one_that_a_type_checker_sees():
    nodes = ast.walk(ast.parse(Path(pygram.__file__).read_text("utf-8")))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    for name in pygram.__all__:
        assert getattr(pygram, name) is getattr(importlib.import_module(homes[name]), name)
