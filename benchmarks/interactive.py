"""Searching running text, and completing a sentence as it is typed.

python -m benchmarks.interactive [search] [completion]
"""

from __future__ import annotations

import random
import re
import statistics
from functools import partial
from itertools import islice

import pygram
from benchmarks import corpora, large_grammars
from benchmarks.measure import in_new_process, main, print_table, ratio, rounds, scaled, timed

_PROSE = "It was, they said, on (May {}); or in the year after. Nobody may know. "
_DATE = re.compile(r"(?i)\bmay ([1-9]|[12][0-9]|3[01])\b")


def _search(size: int) -> tuple[float, float, int]:
    chance, grammar = random.Random(0), pygram.load("dates")
    text = "".join(_PROSE.format(chance.randrange(40)) for _ in range(size // len(_PROSE)))
    ours, found = timed(lambda: [(m.start, m.values["Day"]) for m in grammar.find(text)])
    peer, expected = timed(lambda: [(m.start(), int(m[1])) for m in _DATE.finditer(text)])
    if found != expected:
        raise SystemExit("dates: the matches differ")
    return ours, peer, len(found)


def _search_row(size: int) -> list[object]:
    ours, peer, found = zip(*(in_new_process(_search, size) for _ in rounds(3)), strict=True)
    return [f"{size:,}", f"{found[0]:,}", f"{statistics.median(ours):.2f}", ratio(ours, peer)]


def search() -> None:
    header = ["Characters", "Matches", "Seconds", "Times a regular expression"]
    print_table(header, (_search_row(scaled(size)) for size in (100_000, 1_000_000)))


def _completion_row(name: str) -> list[object]:
    """Every prefix of some sentences, beside parsing those sentences whole."""
    if name == "atis":
        grammar = large_grammars.load_pygram(name)[1]
        sentences = [words for words, count in corpora.sentences(name) if count][: scaled(100)]
    else:
        grammar = pygram.load(name)
        sentences = [text.split() for text in islice(grammar.generate(seed=0), scaled(100))]
    times = []
    for words in sentences:
        for place, word in enumerate(words):
            text = "".join(f"{each} " for each in words[:place])
            seconds, found = timed(partial(grammar.complete, text))
            if word not in found.words:
                raise SystemExit(f"{name}: {word} is not offered after {text}")
            times.append(seconds)
    parse = statistics.median(timed(partial(grammar.parse, words))[0] for words in sentences)
    median = statistics.median(times)
    return [
        name,
        len(times),
        f"{1000 * median:.1f}",
        f"{1000 * max(times):.0f}",
        f"{median / parse:.0f}",
    ]


def completion() -> None:
    header = ["Grammar", "Prefixes", "Median, ms", "Slowest, ms", "Median, times a parse"]
    print_table(header, (in_new_process(_completion_row, name) for name in ("english", "atis")))


if __name__ == "__main__":
    main(search, completion)
