"""The random-order chart, incremental parsing, GLR and Korean without spaces.

python -m benchmarks.lattices
"""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial

import pygram
from benchmarks import corpora, klue, large_grammars
from benchmarks.measure import in_new_process, print_table, timed
from benchmarks.morphemes import f1
from pygram.korean.segments import Segmenter

_ROUNDS = 11


def shuffled_cost() -> list[object]:
    grammar = pygram.load(corpora.grammar_path("atis"))
    cases, chance = corpora.sentences("atis"), random.Random(1)

    def fill(words: list[str], order: list[int], count: int) -> float:
        chart = grammar.chart(len(words))
        seconds, _ = timed(lambda: [chart.add(words[position], position) for position in order])
        assert chart.forest().count() == count
        return seconds

    totals = [0.0, 0.0]
    for words, count in cases:  # Sentence by sentence, so that both orders meet the same machine.
        in_order, shuffled = list(range(len(words))), chance.sample(range(len(words)), len(words))
        rounds = [
            (fill(words, in_order, count), fill(words, shuffled, count)) for _ in range(_ROUNDS)
        ]
        totals = [
            total + sorted(times)[_ROUNDS // 2]
            for total, times in zip(totals, zip(*rounds, strict=True), strict=True)
        ]
    return [f"{totals[0]:.2f}", f"{totals[1]:.2f}", f"{totals[1] / totals[0] - 1:+.1%}"]


def incremental_rows(readings: str) -> list[list[object]]:
    grammar = pygram.load("korean")
    modes: dict[str, Callable[[pygram.Lattice], pygram.Forest]] = {
        "All readings": grammar.parse,
        "Best reading": lambda lattice: grammar.parse(
            [edge.token for edge in next(lattice.paths())]
        ),
        "Incremental": lambda lattice: grammar.parse(lattice, incremental=True),
    }
    totals = {mode: [0, 0, 0] for mode in modes}
    for fold in klue.FOLDS:
        split = getattr(klue.analyzer(fold), readings)
        for lattice in (split(s.text) for s in klue.held_out(fold)[::10] if len(s.words) <= 12):
            forests = {mode: parse(lattice) for mode, parse in modes.items()}
            assert bool(forests["Incremental"]) == bool(forests["All readings"])
            for mode, forest in forests.items():
                found = (not forest, forest.stats()["constituents"], forest.stats()["active_arcs"])
                totals[mode] = [
                    total + part for total, part in zip(totals[mode], found, strict=True)
                ]
    most = totals["All readings"][2]
    return [
        [f"`{readings}`", mode, failed, f"{built:,}", f"{arcs:,}", f"{arcs / most:.0%}"]
        for mode, (failed, built, arcs) in totals.items()
    ]


def glr_row(name: str) -> list[object]:
    ours, theirs = (
        in_new_process(large_grammars.run_pygram, name, "glr"),
        in_new_process(large_grammars.run_nltk, name),
    )
    assert ours.counts == theirs.counts
    ratio = theirs.parse_seconds / ours.parse_seconds
    return [
        name,
        f"{ours.parse_seconds:.2f}",
        f"{theirs.parse_seconds:.1f}",
        f"{ratio:.0f}",
    ]


def unspaced() -> str:
    results = []
    for fold in klue.FOLDS:
        segmenter = Segmenter(klue.analyzer(fold))
        results += [
            (s, klue.pairs(segmenter.words(s.text.replace(" ", "")))) for s in klue.held_out(fold)
        ]
    text = "".join(sentence.text for sentence in klue.held_out(0)).replace(" ", "")
    times = []
    for size in (1_000, 10_000):
        segmenter = Segmenter(klue.analyzer(0))
        times.append(f"{timed(partial(segmenter.cut, text[:size], True))[0]:.2f} s for {size:,}")
    score = f1(results)
    return f"Without spaces: morpheme F1 {score:.1f}; {' and '.join(times)} characters"


if __name__ == "__main__":
    klue.train_folds()
    print_table(["Left to right, s", "Shuffled, s", "Cost"], [in_new_process(shuffled_cost)])
    rows = incremental_rows("for_parsing") + incremental_rows("analyze")
    print_table(
        ["Readings", "Mode", "Failed", "Constituents", "Active arcs", "Share of arcs"], rows
    )
    print_table(
        ["Grammar", "glr, s", "NLTK, s", "Times faster"],
        map(glr_row, ("atis", "commandtalk")),
    )
    print(in_new_process(unspaced))
