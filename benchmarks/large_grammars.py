"""Parse and count beside NLTK on ATIS, CommandTalk and Alvey.

python -m benchmarks.large_grammars
"""

from __future__ import annotations

import os
import tempfile
import warnings
from typing import NamedTuple

from benchmarks import corpora, tabling
from benchmarks.measure import in_new_process, machine, peak_megabytes, print_table, timed

_OUR_RUNS = 3


class Run(NamedTuple):
    load_seconds: float
    parse_seconds: float
    counts: list[int | float]
    megabytes: float


def sample(name: str) -> list[tuple[list[str], int]]:
    """All the sentences; for Alvey, where NLTK takes seconds for one, every 13th short one."""
    cases = corpora.sentences(name)
    return cases[:129:13] if name == "alvey" else cases


def run_pygram(name: str, strategy: str = "auto", cache: str = "") -> Run:
    import pygram

    os.environ["PYGRAM_CACHE"] = cache
    warnings.simplefilter("ignore", pygram.GrammarWarning)
    cases, load = sample(name), pygram.load
    loading, grammar = timed(lambda: load(corpora.grammar_path(name)))
    parsing, counts = timed(lambda: [grammar.parse(w, strategy=strategy).count() for w, _ in cases])
    for words, _ in corpora.sentences(name):  # The peak is over all sentences, not the sample.
        grammar.parse(words, strategy=strategy)
    return Run(loading, parsing, counts, peak_megabytes())


def run_nltk(name: str) -> Run:
    import nltk

    def load() -> nltk.ParserI:
        text = corpora.grammar_path(name).read_text(encoding="latin-1")
        if name == "alvey":
            return nltk.FeatureChartParser(
                nltk.grammar.FeatureGrammar.fromstring(text), max_time=None
            )
        return nltk.LeftCornerChartParser(nltk.CFG.fromstring(text))

    def count(words: list[str]) -> int:
        try:
            return sum(1 for _ in parser.parse(words))
        except ValueError:  # An unknown word.
            return 0

    cases = sample(name)
    loading, parser = timed(load)
    parsing, counts = timed(lambda: [count(words) for words, _ in cases])
    return Run(loading, parsing, list(counts), peak_megabytes())


def row(name: str) -> list[object]:
    runs = sorted(
        (in_new_process(run_pygram, name) for _ in range(_OUR_RUNS)), key=lambda r: r.parse_seconds
    )
    ours, theirs = runs[_OUR_RUNS // 2], in_new_process(run_nltk, name)
    if not ours.counts == theirs.counts == [count for _, count in sample(name)]:
        raise SystemExit(f"{name}: the counts differ")
    with tempfile.TemporaryDirectory() as cache:
        filling, cached = (in_new_process(run_pygram, name, "auto", cache) for _ in range(2))
    against_tabling = "not run"
    if name != "alvey":
        seconds, found = tabling.recognise(corpora.grammar_path(name), [w for w, _ in sample(name)])
        if found != [count > 0 for count in ours.counts]:
            raise SystemExit(f"{name}: tabling disagrees")
        against_tabling = f"{seconds / ours.parse_seconds:.0f}"
    loads = (run.load_seconds for run in (theirs, ours, filling, cached))
    return [
        name,
        len(ours.counts),
        f"{ours.parse_seconds:.3f}",
        f"{theirs.parse_seconds:.1f}",
        f"{theirs.parse_seconds / ours.parse_seconds:.0f}",
        against_tabling,
        " / ".join(f"{seconds:.2f}" for seconds in loads),
        f"{ours.megabytes:.0f}",
    ]


def packing() -> float:
    import pygram

    grammar = pygram.load("attachment")
    return timed(lambda: grammar.parse("i saw a man" + " in the park" * 30)[0])[0]


if __name__ == "__main__":
    print(machine(), end="\n\n")
    header = [
        "Grammar",
        "Sentences",
        "pygram, s",
        "NLTK, s",
        "Times NLTK",
        "Times tabling",
        "Load, s (NLTK / ours / filling the cache / from it)",
        "Peak MB",
    ]
    print_table(header, map(row, corpora.GRAMMARS))
    print(f"attachment with 30 phrases, count and first parse: {in_new_process(packing):.3f} s")
