"""Find the best parse under a treebank grammar, beside NLTK's Viterbi parser.

python -m benchmarks.best_parse [against_nltk] [by_length]
"""

from __future__ import annotations

import inspect
import math
import statistics
import warnings
from typing import NamedTuple

from benchmarks.corpora import DATA
from benchmarks.measure import (
    IS_SMOKE_TEST,
    in_new_process,
    machine,
    main,
    peak_megabytes,
    print_table,
    ratio,
    rounds,
    timed,
)

_GRAMMAR = DATA / "large_grammars" / "wsj.pcfg"
_SENTENCES = DATA / "large_grammars" / "wsj_words.txt"
_LENGTHS = [8] if IS_SMOKE_TEST else [8, 15, 25, 40]
_LENGTH_FOR_NLTK = 8 if IS_SMOKE_TEST else 15
_WARM_UP_LENGTH = 10


class Run(NamedTuple):
    parse_seconds: float
    best_seconds: float
    tree_seconds: float
    score: float
    megabytes: float

    @property
    def seconds(self) -> float:
        return self.parse_seconds + self.best_seconds + self.tree_seconds


def sentence(length: int) -> list[str]:
    lines = _SENTENCES.read_text(encoding="utf-8").splitlines()
    return next(words for words in map(str.split, lines) if len(words) == length)


def run_pygram(length: int) -> Run:
    import pygram

    warnings.simplefilter("ignore", pygram.GrammarWarning)
    grammar, words = pygram.load(_GRAMMAR), sentence(length)
    grammar.parse(sentence(_WARM_UP_LENGTH)).best(1)  # The first parse prepares the grammar.
    parsing, forest = timed(lambda: grammar.parse(words))
    ranking, (best,) = timed(lambda: forest.best(1))
    building, _ = timed(lambda: str(best.tree))
    assert best.score is not None
    return Run(parsing, ranking, building, best.score, peak_megabytes())


def run_nltk(length: int) -> tuple[float, float]:
    """The seconds taken, and the score of the best parse."""
    import nltk

    grammar, words = nltk.PCFG.fromstring(_GRAMMAR.read_text(encoding="utf-8")), sentence(length)
    # Later versions of NLTK give up after a few seconds, unless they are told not to.
    has_limit = "max_time" in inspect.signature(nltk.ViterbiParser).parameters
    parser = nltk.ViterbiParser(grammar, **({"max_time": None} if has_limit else {}))
    seconds, tree = timed(lambda: next(parser.parse(words)))
    return seconds, math.log(tree.prob())


def against_nltk() -> None:
    ours, theirs = [], []
    for _ in rounds(3):
        run = in_new_process(run_pygram, _LENGTH_FOR_NLTK)
        seconds, score = in_new_process(run_nltk, _LENGTH_FOR_NLTK)
        if not math.isclose(run.score, score):
            raise SystemExit(f"the best scores differ: {run.score} against NLTK's {score}")
        ours.append(run.seconds)
        theirs.append(seconds)
    medians = [f"{statistics.median(ours):.3f}", f"{statistics.median(theirs):.1f}"]
    print_table(
        ["Words", "Parse, best(1) and its tree, s", "NLTK's Viterbi, s", "Times NLTK"],
        [[_LENGTH_FOR_NLTK, *medians, ratio(theirs, ours)]],
    )


def _length_row(length: int) -> list[object]:
    runs = [in_new_process(run_pygram, length) for _ in rounds()]
    parsing, ranking = [run.parse_seconds for run in runs], [run.best_seconds for run in runs]
    medians = [f"{statistics.median(seconds):.3f}" for seconds in (parsing, ranking)]
    return [length, *medians, ratio(ranking, parsing), f"{max(r.megabytes for r in runs):.0f}"]


def by_length() -> None:
    header = ["Words", "Parse, s", "best(1), s", "best(1) over the parse", "Peak MB"]
    print_table(header, map(_length_row, _LENGTHS))


if __name__ == "__main__":
    print(machine(), end="\n\n")
    main(against_nltk, by_length)
