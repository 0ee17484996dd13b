"""Start-up, growth, several processes, and memory over long runs.

python -m benchmarks.scale [start] [queries] [growth] [jobs] [memory]
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from functools import partial
from unittest.mock import patch

import pygram
from benchmarks import corpora
from benchmarks.measure import in_new_process, peak_megabytes, print_table, timed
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
_QUERIES, _ROUNDS = 2000, 5


def _command(*arguments: object, stdin: str = "", runs: int = 5) -> float:
    command = [sys.executable, "-m", "pygram", *map(str, arguments)]
    run = partial(subprocess.run, command, input=stdin, capture_output=True, text=True)
    return statistics.median(timed(run)[0] for _ in range(runs))


def _middle(rounds: Iterable[Sequence[float]]) -> tuple[str, float]:
    """Of pairs of times, the median ratio of second to first with its range, and the second."""
    firsts, seconds = zip(*rounds, strict=True)
    ratios = sorted(second / first for first, second in zip(firsts, seconds, strict=True))
    low, middle, high = (
        f"{r:.3g}" if r < 100 else f"{r:,.0f}"
        for r in (ratios[0], statistics.median(ratios), ratios[-1])
    )
    return f"{middle} ({low} to {high})", statistics.median(seconds)


def _our_queries(source: str, start: str, sentence: str) -> float:
    grammar, words = pygram.loads(source), sentence.split()
    return timed(lambda: [grammar.parse(words, start)[0]["T"] for _ in range(_QUERIES)])[0]


def _bare_queries(source: str, start: str, sentence: str) -> float:
    from pyswip import Prolog

    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".pl") as file:
        print(":- encoding(utf8).", source, file=file, flush=True)
        Prolog.consult(file.name)
    goal = f"{start[:-1]}, [{', '.join(sentence.split())}], [])"
    return timed(lambda: [list(Prolog.query(goal))[0]["T"] for _ in range(_QUERIES)])[0]


def queries() -> None:
    rows = []
    for title, case in _SMALL.items():
        ways = (_bare_queries, _our_queries)
        ratio, ours = _middle([in_new_process(way, *case) for way in ways] for _ in range(_ROUNDS))
        rows.append([title, f"{1e6 * ours / _QUERIES:.0f}", ratio])
    print_table(["A query of", "µs", "Times bare pyswip"], rows)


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
    return min(timed(lambda: grammar.parse(["a"] * size).count())[0] for _ in range(3))


def growth() -> None:
    cases = [
        ("Lexicon, load and parse", _lexicon, 10_000),
        ("Left-recursive list", partial(_sentence, "s --> s, [a] | [a]."), 500),
        ("Right-recursive list", partial(_sentence, "s --> [a], s | [a]."), 500),
        ("`s --> s, s`", partial(_sentence, "s --> s, s | [a]."), 20),
    ]
    rows = []
    for title, work, size in cases:
        sizes = (size, 10 * size)
        ratio, large = _middle([in_new_process(work, n) for n in sizes] for _ in range(_ROUNDS))
        rows.append([title, f"{size:,} to {10 * size:,}", f"{large:.3f}", ratio])
    print_table(["Case", "Size", "The larger, s", "Times longer"], rows)


def jobs() -> None:
    text = "".join(" ".join(words) + "\n" for words, _ in corpora.sentences("atis")) * 100
    run = partial(_command, "parse", corpora.grammar_path("atis"), "--count", stdin=text, runs=1)
    ratio, alone = _middle([run("--jobs", 2), run("--jobs", 1)] for _ in range(_ROUNDS))
    print(f"ATIS: {alone:.1f} s alone; two jobs are {ratio} times as fast")


def _peaks(what: str, rounds: int) -> str:
    grammar, peaks = pygram.load("english"), []
    for number in range(1, rounds + 1):
        grammar = pygram.load("english") if what == "reloads" else grammar
        grammar.parse("every man loves mary" if number % 4 else f"men like w{number}").count()
        if number in (rounds // 10, rounds):
            peaks.append(f"{peak_megabytes():.0f} MB after {number:,}")
    return f"{what}: {', '.join(peaks)}"


def memory() -> None:
    print(in_new_process(_peaks, "sentences", 100_000))
    print(in_new_process(_peaks, "reloads", 1000))


if __name__ == "__main__":
    os.environ["PYGRAM_CACHE"] = ""
    parts = {"start": start, "queries": queries, "growth": growth, "jobs": jobs, "memory": memory}
    for name in sys.argv[1:] or parts:
        parts[name]()
