"""Start-up, growth, several processes, and memory over long runs.

python -m benchmarks.scale [start] [queries] [growth] [jobs] [memory]
"""

from __future__ import annotations

import atexit
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest.mock import patch

import pygram
from benchmarks import corpora
from benchmarks.measure import (
    in_new_process,
    main,
    peak_megabytes,
    print_table,
    ratio,
    rounds,
    scaled,
    timed,
)
from pygram.resources import bundled_grammars

_SMALL = {
    "three context-free rules": (
        "s(s(A, B)) --> n(A), v(B).  n(dogs) --> [dogs].  v(bark) --> [bark].",
        "s(T)",
        "dogs bark",
    ),
    "three rules with agreement": (
        "s(s(A, B)) --> n(N, A), v(N, B).  n(pl, dogs) --> [dogs].  v(pl, bark) --> [bark].",
        "s(T)",
        "dogs bark",
    ),
    "`english`": (
        bundled_grammars()["english"].read_text("utf-8"),
        "sentence(T)",
        "every man loves mary",
    ),
}
_QUERIES = range(scaled(5000))


def _command(*arguments: object, stdin: str = "", runs: int = 5) -> float:
    command = [sys.executable, "-m", "pygram", *map(str, arguments)]
    run = partial(subprocess.run, command, input=stdin, capture_output=True, text=True)
    return statistics.median(timed(run)[0] for _ in rounds(runs))


def _middle(pairs: Iterable[Sequence[float]]) -> tuple[str, float]:
    """Of pairs of times, the ratio of second to first, and the median second."""
    firsts, seconds = zip(*pairs, strict=True)
    return ratio(seconds, firsts), statistics.median(seconds)


def _on_thread(work: Callable[[], object], is_main: bool) -> float:
    if is_main:
        return timed(work)[0]
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(timed, work).result()[0]


def _our_queries(source: str, start: str, sentence: str, is_main: bool) -> float:
    grammar = pygram.loads(source)
    return _on_thread(lambda: [grammar.parse(sentence, start)[0]["T"] for _ in _QUERIES], is_main)


def _bare_queries(source: str, start: str, sentence: str, is_main: bool) -> float:
    from pyswip import Prolog, core

    atexit.unregister(core.cleanupProlog)  # It complains of the thread.

    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".pl") as file:
        print(":- encoding(utf8).", source, file=file, flush=True)
        Prolog.consult(file.name)

    def query() -> object:
        return list(Prolog.query(f"{start[:-1]}, [{', '.join(sentence.split())}], [])"))[0]["T"]

    return _on_thread(lambda: [query() for _ in _QUERIES], is_main)


def queries() -> None:
    rows = []
    for title, case in _SMALL.items():
        row = [title]
        for is_main in (True, False):
            ways = (_bare_queries, _our_queries)
            times, ours = _middle(
                [in_new_process(w, *case, is_main) for w in ways] for _ in rounds()
            )
            row += [f"{1e6 * ours / len(_QUERIES):.0f}", times] if is_main else [times]
        rows.append(row)
    print_table(["A query of", "µs", "Times bare pyswip", "The same, off the main thread"], rows)


def start() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for title, off in (("with no bytecode written", "1"), ("with bytecode, as installed", "")):
            with patch.dict(os.environ, PYTHONDONTWRITEBYTECODE=off):
                os.environ.update({} if off else {"PYTHONPYCACHEPREFIX": folder})
                asking, parsing = _command("--help"), _command("parse", "english", "men sleep")
            print(f"{title}: --help {asking:.2f} s, first parse with english {parsing:.2f} s")
    checking = _command("check", corpora.grammar_path("commandtalk"), runs=1)
    print(f"check on CommandTalk: {checking:.1f} s\n")


def _lexicon(size: int) -> float:
    text = "s --> w, w.\n" + "".join(f"w --> [w{number}].\n" for number in range(size))
    return timed(lambda: pygram.loads(text).parse("w1 w2").count())[0]


def _sentence(rules: str, size: int) -> float:
    grammar = pygram.loads(rules)
    return min(
        timed(lambda: grammar.parse(["a"] * size, strategy="chart").count())[0] for _ in range(3)
    )


def growth() -> None:
    cases = [
        ("Lexicon, load and parse", _lexicon, 10_000),
        ("Left-recursive list", partial(_sentence, "s --> s, [a] | [a]."), 500),
        ("Right-recursive list", partial(_sentence, "s --> [a], s | [a]."), 500),
        ("`s --> s, s`", partial(_sentence, "s --> s, s | [a]."), 20),
    ]
    rows = []
    for title, work, size in cases:
        sizes = (scaled(size), 10 * scaled(size))
        times, large = _middle([in_new_process(work, n) for n in sizes] for _ in rounds())
        rows.append([title, f"{size:,} to {10 * size:,}", f"{large:.3f}", times])
    print_table(["Case", "Size", "The larger, s", "Times longer"], rows)


def jobs() -> None:
    text = "".join(" ".join(words) + "\n" for words, _ in corpora.sentences("atis")) * scaled(100)
    run = partial(_command, "parse", corpora.grammar_path("atis"), "--count", stdin=text, runs=1)
    times, alone = _middle([run("--jobs", 2), run("--jobs", 1)] for _ in rounds())
    print(f"ATIS: {alone:.1f} s alone; two jobs are {times} times as fast")


def _peaks(what: str, times: int) -> str:
    grammar, peaks = pygram.load("english"), []
    for number in range(1, times + 1):
        grammar = pygram.load("english") if what == "reloads" else grammar
        grammar.parse("every man loves mary" if number % 4 else f"men like w{number}").count()
        if number in (times // 10, times):
            peaks.append(f"{peak_megabytes():.0f} MB after {number:,}")
    return f"{what}: {', '.join(peaks)}"


def memory() -> None:
    print(in_new_process(_peaks, "sentences", scaled(100_000)))
    print(in_new_process(_peaks, "reloads", scaled(1000)))


if __name__ == "__main__":
    main(start, queries, growth, jobs, memory)
