"""The package works away from the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, run_python


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, **options)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_parses(origin, tmp_path):
    clone, site = tmp_path / "clone", tmp_path / "site"
    shutil.copytree(
        ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist")
    )
    if origin == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", clone)
        (source,) = (clone / "dist").glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
            call("git", *step, cwd=clone)
        source = f"git+{clone.as_uri()}"
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
        source,
    )
    shutil.rmtree(clone)
    licences = {path.stem for path in site.glob("pygram/korean/data/licences/*.txt")}
    assert licences == {"Apache-2.0", "CC-BY-SA-4.0", "MIT"}
    code = """
import pygram, pygram.resources
print(pygram.resources.PROLOG_DIRECTORY)
print(pygram.load("english").parse("every man loves mary", strategy="bup").count())
from importlib.metadata import distribution
(entry,) = distribution("pygram").entry_points.select(group="pyinstaller40")
print(*entry.load()())
"""
    done = run_python(code, env={"PYTHONPATH": str(site)}, cwd=tmp_path)
    assert done.stdout.split("\n")[:2] == [str(site / "pygram" / "prolog"), "1"], done.stderr
    hooks = Path(done.stdout.split("\n")[2])
    assert hooks.is_relative_to(site) and (hooks / "hook-pygram.py").is_file()
