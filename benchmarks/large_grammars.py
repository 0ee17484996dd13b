"""Parse and count beside NLTK on ATIS, CommandTalk and Alvey.

python -m benchmarks.large_grammars
"""

from __future__ import annotations

import os
import statistics
import tempfile
import warnings
from typing import Any, NamedTuple

from benchmarks import corpora, marpa, tabling
from benchmarks.measure import (
    in_new_process,
    machine,
    peak_megabytes,
    print_table,
    rounds,
    scaled,
    timed,
)

_NAMES = list(corpora.GRAMMARS)[: scaled(len(corpora.GRAMMARS))]


class Run(NamedTuple):
    parse_seconds: float
    counts: list[int | float]
    megabytes: float


def sample(name: str) -> list[tuple[list[str], int]]:
    """All the sentences; for Alvey, where NLTK takes seconds for one, every 13th short one."""
    cases = corpora.sentences(name)
    chosen = cases[:129:13] if name == "alvey" else cases
    return chosen[: scaled(len(chosen))]


def load_pygram(name: str, cache: str = "") -> tuple[float, Any]:
    from pygram import GrammarWarning, InputWarning, load

    os.environ["PYGRAM_CACHE"] = cache
    warnings.simplefilter("ignore", GrammarWarning)
    warnings.simplefilter("ignore", InputWarning)  # The public grammars are in Latin-1.
    return timed(lambda: load(corpora.grammar_path(name)))


def run_pygram(name: str, strategy: str = "auto") -> Run:
    cases, grammar = sample(name), load_pygram(name)[1]
    parsing, counts = timed(lambda: [grammar.parse(w, strategy=strategy).count() for w, _ in cases])
    for words, _ in corpora.sentences(name)[
        : scaled(300)
    ]:  # The peak is not over the sample alone.
        grammar.parse(words, strategy=strategy)
    return Run(parsing, counts, peak_megabytes())


def load_nltk(name: str) -> tuple[float, Any]:
    import nltk

    def load() -> nltk.ParserI:
        text = corpora.grammar_path(name).read_text(encoding="latin-1")
        if name == "alvey":
            return nltk.FeatureChartParser(
                nltk.grammar.FeatureGrammar.fromstring(text), max_time=None
            )
        return nltk.LeftCornerChartParser(nltk.CFG.fromstring(text))

    return timed(load)


def run_nltk(name: str) -> Run:
    def count(words: list[str]) -> int:
        try:
            return sum(1 for _ in parser.parse(words))
        except ValueError:  # An unknown word.
            return 0

    cases, parser = sample(name), load_nltk(name)[1]
    parsing, counts = timed(lambda: [count(words) for words, _ in cases])
    return Run(parsing, list(counts), peak_megabytes())


def row(name: str) -> list[object]:
    runs = sorted(
        (in_new_process(run_pygram, name) for _ in rounds()), key=lambda r: r.parse_seconds
    )
    ours, theirs = runs[len(runs) // 2], in_new_process(run_nltk, name)
    if not ours.counts == theirs.counts == [count for _, count in sample(name)]:
        raise SystemExit(f"{name}: the counts differ")
    against_tabling = against_marpa = "not run"
    if name != "alvey":
        seconds, found = tabling.recognise(corpora.grammar_path(name), [w for w, _ in sample(name)])
        if found != [count > 0 for count in ours.counts]:
            raise SystemExit(f"{name}: tabling disagrees")
        against_tabling = f"{seconds / ours.parse_seconds:.0f}"
    if name != "alvey" and marpa.is_installed():
        seconds, found = marpa.build_forests(
            corpora.grammar_path(name), [w for w, _ in sample(name)]
        )
        if found != [count > 0 for count in ours.counts]:
            raise SystemExit(f"{name}: Marpa disagrees")
        against_marpa = f"{seconds / ours.parse_seconds:.1f}"
    return [
        name,
        len(ours.counts),
        f"{ours.parse_seconds:.3f}",
        f"{theirs.parse_seconds:.1f}",
        f"{theirs.parse_seconds / ours.parse_seconds:.0f}",
        against_tabling,
        against_marpa,
        f"{ours.megabytes:.0f}",
    ]


def _seconds(load: Any, *args: str) -> float:
    return load(*args)[0]


def load_row(name: str) -> list[object]:
    loads = []
    for _ in rounds():
        with tempfile.TemporaryDirectory() as cache:
            ours = [(load_pygram, name, folder) for folder in ("", cache, cache)]
            loads.append([in_new_process(_seconds, *way) for way in [(load_nltk, name), *ours]])
    medians = list(map(statistics.median, zip(*loads, strict=True)))
    return [name, *(f"{seconds:.3f}" for seconds in medians), f"{medians[0] / medians[-1]:.1f}"]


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
        "Times Marpa",
        "Peak MB",
    ]
    print_table(header, map(row, _NAMES))
    header = ["Load, s", "NLTK", "Cache off", "First load", "From the cache"]
    print_table([*header, "From the cache, times as fast as NLTK"], map(load_row, _NAMES))
    print(f"attachment with 30 phrases, count and first parse: {in_new_process(packing):.3f} s")
