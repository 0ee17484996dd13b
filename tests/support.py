"""Oracles and helpers that the tests share."""

import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import pygram
from benchmarks.corpora import DATA
from pygram.terms import Atom, make_list, write_canonical

ROOT = Path(__file__).resolve().parent.parent
STRATEGIES = ["auto", "topdown", "bup", "chart", "glr"]
LIBRARY_ON_PATH = f":- asserta(file_search_path(library, '{ROOT}/prolog/library')).\n"
NO_PROLOG = {"LIBSWIPL_PATH": "/nonexistent/libswipl.so", "SWI_HOME_DIR": "/nonexistent"}
UTF8 = {**os.environ, "LC_ALL": "C.UTF-8"}
AGREEING = """s --> np(N), vp(N).
np(N) --> [the], n(N).
np(pl) --> np(_), [and], np(_).
vp(sg) --> [barks].
vp(pl) --> [bark].
n(sg) --> [dog].
n(pl) --> [dogs].
"""
HOSTILE = ["<script>", '"', "'),halt,('"]


def data_file(name):
    path = DATA / name
    if not path.exists():
        pytest.skip(f"needs the public data file {name}; set PYGRAM_DATA to its folder")
    return path


def quietly(load, *args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pygram.GrammarWarning)
        warnings.simplefilter("ignore", pygram.InputWarning)
        return load(*args, **options)


def why(text, sentence, **options):
    return quietly(pygram.loads, text).parse(sentence, **options).explain()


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


@cache
def swipl_version():
    printed = subprocess.check_output(["swipl", "--version"], text=True)
    return tuple(map(int, re.search(r"(\d+)\.(\d+)\.(\d+)", printed).groups()))


def _swipl(files, quiet):
    command = ["swipl", "-f", "none", "-q", "-g", "oracle:main", "-t", "halt", *files]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=UTF8, timeout=30)
    assert not (quiet and done.stderr), f"{done.stderr}\n{files[0].read_text('utf-8')}"
    return done.stdout


def swipl(program, driver, *, quiet=True):
    """Standard output of plain swipl, running `main` of `driver` after loading `program`."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "program.pl"), Path(folder, "driver.pl")]
        for file, text in zip(files, (program, driver), strict=True):
            file.write_text(text, encoding="utf-8")
        return _swipl(files, quiet)


def answers_of_file(
    path, start, sentences, *, bup=False, collect=Counter, once=False, limit=30_000
):
    """For each sentence, the start terms that plain swipl finds, by phrase/2 or in a BUP file.

    In place of them stands None if the search does not end, "raises", or "cyclic". With
    `collect=list` they keep their order, and with `once` the search stops at the first.
    """
    lists = (make_list(Atom(w) if isinstance(w, str) else w for w in words) for words in sentences)
    goal = "Start =.. [Name|Args], goal(Name, Args, Words, [])" if bup else "phrase(Start, Words)"
    goal = f"once({goal})" if once else goal
    limit = 2_000_000 if bup else limit
    driver = f""":- module(oracle, []).
    :- use_module(library(aggregate), []), use_module(library(yall), []), use_module(library(when), []).
    main :- forall(member(Words, [{",".join(map(write_canonical, lists))}]), ask(Words)).
    % The limit would leave a library half loaded, so an engine that has none does any autoloading.
    :- multifile user:exception/3.
    user:exception(undefined_predicate, Predicate, retry) :-
        \\+ engine_self(_),
        (Predicate = Module:Name/Arity -> true ; Predicate = Name/Arity, Module = user),
        functor(Head, Name, Arity),
        engine_create(true, predicate_property(Module:Head, defined), Engine),
        engine_next(Engine, _).
    ask(Words) :-
        term_string(Start, {write_canonical(pygram.String(start))}),
        All = findall(Plain, (user:({goal}), copy_term_nat(Start, Plain)), Found),
        Bounded = call_with_inference_limit(All, {limit}, How),
        statistics(inferences, Before),
        catch(Bounded, _, How = raises),
        statistics(inferences, After),
        (   After - Before >= {limit} -> writeln(endless)
        ;   How == raises -> writeln(raises)
        ;   cyclic_term(Found) -> writeln(cyclic)
        ;   forall(member(Term, Found), (writeq(Term), nl))
        ),
        writeln(end_of_answers).
    """
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "driver.pl").write_text(driver, encoding="utf-8")
        blocks = _swipl([path, Path(folder, "driver.pl")], bup).split("end_of_answers\n")[:-1]
    assert len(blocks) == len(sentences)
    others = {"endless\n": None, "raises\n": "raises", "cyclic\n": "cyclic"}
    return [others.get(block, collect(map(plain, block.splitlines()))) for block in blocks]


def _answers(program, start, sentences, **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "program.pl").write_text(program, encoding="utf-8")
        return answers_of_file(Path(folder, "program.pl"), start, sentences, **options)


def phrase_answers(program, start, sentences, **options):
    return _answers(program, start, sentences, **options)


def bup_answers(translation, start, sentences):
    """The same from a translated file, which must load with no warning."""
    return _answers(translation, start, sentences, bup=True)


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
