"""Each benchmark runs, on too little work to measure anything."""

import importlib
import subprocess
import sys

import pytest

from tests.support import ROOT, UTF8, data_file

NEEDS = {
    "everyday": None,
    "first_parse": None,
    "features": None,
    "files": None,
    "threads": None,
    "atn": None,
    "listing": "large_grammars/atis.cfg",
    "interactive": "large_grammars/atis.cfg",
    "scale": "large_grammars/atis.cfg",
    "large_grammars": "large_grammars/atis.cfg",
    "best_parse": "large_grammars/wsj.pcfg",
}


@pytest.mark.parametrize("name", NEEDS)
def test_a_benchmark_runs_and_prints_a_table(name):
    if NEEDS[name]:
        data_file(NEEDS[name])
    command, smoke = [sys.executable, "-m", f"benchmarks.{name}"], {"PYGRAM_BENCH_SMOKE": "1"}
    done = subprocess.run(
        command, cwd=ROOT, env=UTF8 | smoke, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0 and "| --- |" in done.stdout, done.stderr


@pytest.mark.parametrize(
    "path", sorted((ROOT / "benchmarks").glob("[a-z]*.py")), ids=lambda p: p.stem
)
def test_every_benchmark_still_finds_what_it_imports(path):
    data_file("korean/klue-dp.tsv")
    assert importlib.import_module(f"benchmarks.{path.stem}").__doc__
