"""Oracles and helpers that the tests share."""

import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import pytest

import pygram
from benchmarks.corpora import DATA
from pygram.terms import Atom, make_list, write_canonical

ROOT = Path(__file__).resolve().parent.parent
STRATEGIES = ["auto", "topdown", "bup", "chart", "glr"]
UTF8 = {**os.environ, "LC_ALL": "C.UTF-8"}


def data_file(name):
    path = DATA / name
    if not path.exists():
        pytest.skip(f"needs the public data file {name}; set PYGRAM_DATA to its folder")
    return path


def quietly(load, *args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pygram.GrammarWarning)
        return load(*args, **options)


def plain(text):
    """Prolog text with its variables numbered in order, so that variants compare equal."""
    names = {}
    return re.sub(r"\b_G?\d+\b", lambda m: names.setdefault(m.group(), f"_{len(names) + 1}"), text)


def terms(forest):
    return Counter(str(parse.term) for parse in forest)


def parses(forest):
    return Counter((str(parse.term), str(parse.tree)) for parse in forest)


def backwards(grammar, words, start=None):
    """The forest of a chart that is given the words from right to left."""
    chart = grammar.chart(len(words), start)
    for position in reversed(range(len(words))):
        chart.add(words[position], position)
    return chart.forest()


def swipl(program, driver, *, quiet=True):
    """Standard output of plain swipl, running `main` of `driver` after loading `program`."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "program.pl"), Path(folder, "driver.pl")]
        for file, text in zip(files, (program, driver), strict=True):
            file.write_text(text, encoding="utf-8")
        command = ["swipl", "-f", "none", "-q", "-g", "main", "-t", "halt", *files]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", env=UTF8, timeout=120)
    assert not (quiet and done.stderr), f"{done.stderr}\n{program}"
    return done.stdout


def _answers(program, start, goal, sentences, quiet):
    lists = (make_list(Atom(w) if isinstance(w, str) else w for w in words) for words in sentences)
    driver = f"""
    main :- forall(member(Words, [{",".join(map(write_canonical, lists))}]), ask(Words)).
    ask(Words) :-
        term_string(Start, {write_canonical(pygram.String(start))}),
        call_with_inference_limit(findall(Start, ({goal}), Found), 50000, Outcome),
        (   Outcome == inference_limit_exceeded
        ->  writeln(endless)
        ;   forall(member(Term, Found), (writeq(Term), nl))
        ),
        writeln(end_of_answers).
    """
    blocks = swipl(program, driver, quiet=quiet).split("end_of_answers\n")[:-1]
    assert len(blocks) == len(sentences)
    return [None if b == "endless\n" else Counter(map(plain, b.splitlines())) for b in blocks]


def phrase_answers(program, start, sentences):
    """For each sentence, the start terms that phrase/2 gives; None where it does not end."""
    return _answers(program, start, "phrase(Start, Words)", sentences, quiet=False)


def bup_answers(translation, start, sentences):
    """The same from a translated file, which must load with no warning."""
    goal = "Start =.. [Name|Args], goal(Name, Args, Words, [])"
    return _answers(translation, start, goal, sentences, quiet=True)


def run_python(code, **options):
    return _run([sys.executable, "-c", code], **options)


def run_pygram(*arguments, **options):
    return _run([sys.executable, "-m", "pygram", *map(str, arguments)], **options)


def _run(command, env=None, stdin="", **options):
    environment = {**os.environ, **(env or {})}
    return subprocess.run(
        command,
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=environment,
        timeout=120,
        **options,
    )
