"""Many sentences: executors, --jobs, Dask and the cache."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext, suppress
from itertools import count, islice, product

import pytest

import pygram
from pygram import api
from tests.support import ROOT, run_pygram

RISKY = """s(ok) --> [fine] | [fine].
s(X) --> [raise], {X is foo + 1}.
s(_) --> [loop], {repeat, fail}.
s(_) --> [die], {current_prolog_flag(pid, P), process_kill(P, kill)}.
"""


def spawned():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("make", [nullcontext, ThreadPoolExecutor, spawned])
def test_results_keep_their_order_and_errors_their_place(make):
    grammar = pygram.loads(RISKY)
    with make() as executor:
        sentences = ["fine", "raise", "other", "loop", ["fine"]]
        results = list(grammar.parse_many(sentences, executor=executor, timeout=0.5))
    assert [result.count() for result in results] == [2, 0, 0, 0, 2]
    kinds = [type(result.error).__name__ for result in results]
    assert kinds == ["NoneType", "PrologError", "NoneType", "ParseTimeoutError", "NoneType"]
    assert results[1].error.position.line == 2
    assert list(results[0]) == list(grammar.parse("fine"))


def test_threads_that_must_take_turns_do_not_use_up_each_others_time():
    with ThreadPoolExecutor(4) as executor:
        sentences = ["loop", "loop", "fine", "fine"]
        results = pygram.loads(RISKY).parse_many(sentences, executor=executor, timeout=0.5)
        assert [result.count() for result in results] == [0, 0, 2, 2]


def test_a_sentence_that_kills_its_worker_costs_only_itself():
    with spawned() as executor:
        sentences = ["fine"] * 3 + ["die"] + ["fine"] * 20
        results = list(pygram.loads(RISKY).parse_many(sentences, executor=executor))
    assert [result.count() for result in results] == [2] * 3 + [0] + [2] * 20
    assert "worker" in str(results[3].error)


MENU = set()


def open_menu(*items):
    MENU.update(items)


def on_menu(item):
    if item == "die":
        os._exit(1)
    return item in MENU


def test_a_replacement_pool_runs_the_initializer():
    grammar = pygram.loads("s --> [W], {on_menu(W)}.", predicates={"on_menu/1": on_menu})
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, open_menu, ("tea",)) as executor:
        results = grammar.parse_many(["die", "tea", "jam"], executor=executor)
        assert [result.count() for result in results] == [0, 1, 0]


def test_nothing_is_parsed_without_an_initializer_that_failed():
    with ThreadPoolExecutor(1, initializer=int, initargs=("x",)) as executor:
        results = list(pygram.loads(RISKY).parse_many(["fine"] * 2, executor=executor))
    assert ["BrokenThreadPool" in str(result.error) for result in results] == [True, True]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_busy_workers_end_with_the_command(tmp_path, name, status):
    grammar, sentences = tmp_path / "endless.pl", tmp_path / "sentences.txt"
    grammar.write_text("s --> [a], {writeln(user_error, busy), repeat, fail}.", "utf-8")
    sentences.write_text("a\na\n", "utf-8")
    command = [sys.executable, "-m", "pygram", "parse", grammar, "--input", sentences, "--jobs=2"]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, start_new_session=True) as run:
        try:
            assert b"busy" in run.stderr.readline()
            run.send_signal(getattr(signal, name))
            run.communicate(timeout=20)  # The pipe stays open for as long as any worker lives.
            assert run.returncode == status
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def test_a_bad_option_is_raised_and_a_bad_sentence_is_recorded():
    grammar = pygram.load("dates")
    for options in ({"start": "dat"}, {"strategy": "best"}, {"tokenizer": "none"}):
        with pytest.raises(pygram.InputError):
            grammar.parse_many([], **options)
    assert [bool(result.error) for result in grammar.parse_many([None, "may 4"])] == [True, False]


def test_an_endless_input_streams():
    with ThreadPoolExecutor(2) as executor:
        results = pygram.load("arithmetic").parse_many(map(str, count()), executor=executor)
        assert [result[0]["Value"] for result in islice(results, 50)] == list(range(50))


@pytest.mark.parametrize(
    ("command", "lines"),
    [
        (["parse", "english", "--format", "json"], "men sleep\nmen sleeps\nzed\n"),
        (["morph"], "책을 읽었다\n사과가 예쁘다\n"),
        (["dep", "parse"], "책을 읽었다\n사과가 예쁘다\n"),
    ],
)
def test_jobs_change_nothing_in_the_output(command, lines):
    alone, shared = (run_pygram(*command, "--jobs", n, stdin=lines * 5) for n in (1, 2))
    assert alone.stdout
    assert (shared.stdout, shared.stderr, shared.returncode) == (
        alone.stdout,
        alone.stderr,
        alone.returncode,
    )


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("command", [["morph", "--format", "json"], ["dep", "parse"]])
def test_a_line_past_the_limit_costs_only_itself(command, jobs):
    lines = f"책을 읽었다\n{'가 ' * 20}\n사과가 예쁘다"
    done = run_pygram(*command, "--jobs", jobs, stdin=lines, env={"PYGRAM_MAX_SENTENCE": "20"})
    assert done.returncode == 2 and "<stdin>:2: the sentence is over the limit" in done.stderr
    assert "책을" in done.stdout and "사과가" in done.stdout
    assert command[0] == "dep" or "error" in json.loads(done.stdout.splitlines()[1])


def test_a_tokenizer_that_raises_costs_only_its_sentence():
    results = pygram.load("arithmetic").parse_many(["x", "7"], tokenizer=lambda t: [int(t)])
    assert [str(result.error)[:10] for result in results] == ["ValueError", "None"]
    with pytest.raises(TypeError, match="timout"):
        pygram.load("arithmetic").parse_many([], timout=1)


def test_the_command_outlives_a_dead_worker(tmp_path):
    (tmp_path / "g.pl").write_text(RISKY)
    done = run_pygram(
        "parse", tmp_path / "g.pl", "--jobs", 2, "--format", "json", stdin="fine\ndie\nfine"
    )
    assert [json.loads(line).get("count") for line in done.stdout.splitlines()] == [2, None, 2]
    assert done.returncode == 2 and "Traceback" not in done.stderr


def test_dask():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        flags = ["--count", "--scheduler", cluster.scheduler_address]
        done = run_pygram("parse", "english", *flags, stdin="men sleep\nmen sleeps\n" * 20)
    assert done.stdout == "1\n0\n" * 20, done.stderr


@pytest.fixture
def large(tmp_path, monkeypatch):
    monkeypatch.setenv("PYGRAM_CACHE", str(tmp_path / "cache"))
    words = "".join(f"n(sg) --> [word{number}].\n" for number in range(2500))
    (tmp_path / "g.pl").write_text(
        f"s(N) --> n(N), v(N).\nv(sg) --> [runs].\nv(pl) --> [run].\n{words}"
    )
    return tmp_path / "g.pl"


def test_a_cached_grammar_is_not_read_again_and_answers_alike(large, monkeypatch):
    first = pygram.load(large)
    with monkeypatch.context() as patch:
        patch.setattr(api, "analyse", None)
        second = pygram.load(large)
    assert list(second.parse("word7 runs")) == list(first.parse("word7 runs")) != []
    assert str(second.parse("word7 run").explain()) == str(first.parse("word7 run").explain())
    large.write_text(large.read_text().replace("runs", "sits"))
    assert pygram.load(large).parse("word7 sits")


def test_a_cached_cfg_reads_its_rules_when_they_are_needed(large):
    path = large.with_suffix(".cfg")
    words = "".join(f"N -> 'word{number}'\n" for number in range(4000))
    path.write_text(f"# Nouns in a row.\nS -> N | S S\n{words}")

    def report(grammar):
        forest = grammar.parse("word1 word2 word3")
        return list(forest), str(forest.explain()), str(grammar.check().findings[0])

    fresh, cached = pygram.load(path), pygram.load(path)
    assert type(cached._model.rules[0]) is not type(fresh._model.rules[0])
    assert report(cached) == report(fresh) and "g.cfg:2" in report(cached)[1]


def test_a_grammar_is_cached_unless_it_loads_another_file(large):
    rules, entries = large.read_text(), (large.parent / "cache").glob
    large.write_text(f"{rules}:- include(verbs).\n")
    for verb in ("sits", "naps"):
        large.with_name("verbs.pl").write_text(f"v(sg) --> [{verb}].")
        assert pygram.load(large).parse(f"word7 {verb}") and not list(entries("*"))
    large.write_text(f"{rules}:- use_module(library(lists)).\nv(pl) --> [include].\n")
    assert pygram.load(large) and len(list(entries("*"))) == 1


def test_processes_may_fill_the_cache_at_once(large):
    with ThreadPoolExecutor(3) as pool:
        runs = pool.map(lambda _: run_pygram("parse", large, "word7 runs", "--count"), range(6))
    assert [done.stdout for done in runs] == ["1\n"] * 6
    assert [entry.suffix for entry in (large.parent / "cache").iterdir()] == [".grammar"]


def test_a_corrupt_unwritable_or_shared_cache_is_harmless(large, monkeypatch):
    pygram.load(large)
    (entry,) = (large.parent / "cache").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"runs", b"ruin"))
    assert pygram.load(large).parse("word7 runs")
    entry.unlink()
    os.chmod(entry.parent, 0o777)
    assert pygram.load(large).parse("word7 runs") and not entry.exists()
    monkeypatch.setenv("PYGRAM_CACHE", str(large / "below a file"))
    assert pygram.load(large).parse("word7 runs")


@pytest.mark.parametrize("limit", [1, 3, 5])
def test_a_result_is_indexed_and_sliced_as_its_forest_is(limit):
    grammar = pygram.loads("s(N) --> [a], {between(1, 5, N)}.")
    (result,), parses = grammar.parse_many(["a"], limit=limit), list(grammar.parse("a"))
    bounds = [None, 0, 1, 3, 9, -1, -9]
    for index in map(slice, *zip(*product(bounds, bounds, [None, 2, -1]), strict=True)):
        assert result[index] == parses[index], index
    assert [result[number] for number in range(-5, 5)] == parses * 2
    with pytest.raises(IndexError):
        result[-6]


def test_a_slice_of_what_was_sent_does_not_parse_again():
    texts = []

    def tokenizer(text):
        texts.append(text)
        return text.split()

    grammar = pygram.loads(RISKY)
    fine, failed, unknown = grammar.parse_many(["fine", "raise", "x"], tokenizer=tokenizer)
    assert fine[:1] == [fine[0]] and failed[:1] == unknown[:] == []
    assert texts == ["fine", "raise", "x"]
    assert len(fine[:2]) == 2 and texts[3:] == ["fine"]
