"""Runs the examples of the README and the manual.

A block whose first line is a comment holding a file name is saved under that name. In a `console`
block each `$ pygram` command must print what follows it, and a `pycon` block is a doctest. In
both, `...` stands for any text, and a line such as `english> men sleep` is typed at the shell.
"""

import doctest
import re
import shlex

import pytest

import pygram
from tests.support import ROOT, run_pygram

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
PROMPTED = re.compile(r"^\w+> (.*\n)", re.M)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_the_page_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"pygram": pygram}
    for language, block in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        if file := re.match(r"[%#;] ([\w-]+\.\w+)\n", block):
            (tmp_path / file.group(1)).write_text(block, encoding="utf-8")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, expected in re.findall(
                r"^\$ pygram (.*)\n((?:(?!\$ ).*\n)*)", block, re.M
            ):
                typed, expected = "".join(PROMPTED.findall(expected)), PROMPTED.sub("", expected)
                done = run_pygram(*shlex.split(command), env={"COLUMNS": "100"}, stdin=typed)
                printed = done.stdout + done.stderr
                assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed
        else:
            assert language != "python", "write Python examples as pycon, so that they run"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in readme] == []
