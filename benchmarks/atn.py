"""The `woods` network beside an equivalent DCG run top-down.

python -m benchmarks.atn
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import pygram
from benchmarks.measure import print_table, timed
from pygram.resources import bundled_grammars

SENTENCES = [
    "john washed the car",
    "did the red barn collapse",
    "what did john wash",
    "who washed the big old car",
    "the car was washed by john",
    "who was the car washed by",
    "the boys saw a dog in the barn",
    "what did mary wash the car with",
    "has the man near the barn eaten these apples on the car",
    "john the car washed",
    "the boys washes the car",
    "john washed the car in the barn with",
]
_ROUNDS, _PASSES = 7, 40


def equivalent_dcg() -> pygram.Grammar:
    network = bundled_grammars()["woods"].read_text(encoding="utf-8").splitlines(keepends=True)
    rules = Path(__file__).with_name("woods_dcg.pl").read_text(encoding="utf-8")
    return pygram.loads(rules + "".join(line for line in network if line.startswith("word(")))


def _row(work: str, use: Callable[[pygram.Forest], object]) -> list[object]:
    def run(grammar: pygram.Grammar, strategy: str) -> float:
        batch = SENTENCES * _PASSES
        seconds, _ = timed(lambda: [use(grammar.parse(s, strategy=strategy)) for s in batch])
        return 1000 * seconds / len(batch)

    network, dcg = pygram.load("woods"), equivalent_dcg()
    rounds = [(run(network, "auto"), run(dcg, "topdown")) for _ in range(_ROUNDS)]
    ours, theirs = (sorted(times)[_ROUNDS // 2] for times in zip(*rounds, strict=True))
    return [work, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.1f}"]


if __name__ == "__main__":
    print_table(
        ["Work", "ATN, ms a sentence", "DCG, ms a sentence", "Ratio"],
        [_row("Parse and count", pygram.Forest.count), _row("Parse and read every parse", list)],
    )
