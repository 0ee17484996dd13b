"""The first parse beside Prolog's `once/1`, and the cost of the steps between strategies.

python -m benchmarks.first_parse [first] [cliffs] [bup]
"""

from __future__ import annotations

import statistics
from collections.abc import Callable

import pygram
from benchmarks.everyday import grammar_path, in_swipl, text_for
from benchmarks.measure import in_new_process, main, print_table, ratio, rounds, scaled, timed

_WORDS = """
words([W|Ws]) --> word(W), gap, words(Ws).
words([]) --> [].
gap --> " ", gap | [].
word(W) --> letter(C), letters(Cs), {atom_codes(W, [C|Cs])}.
letters([C|Cs]) --> letter(C), letters(Cs).
letters([]) --> [].
letter(C) --> [C], {code_type(C, alpha)}.
"""
_BLANKS = """
program --> blanks, statements.
statements --> [] | blanks, "x", blanks, ";", blanks, statements.
blanks --> [] | " ", blanks.
"""
_TWO_RUNS = "s(A, B) --> run(A), run(B).  run(s(N)) --> [a], run(N).  run(0) --> []."


def _job(name: str, size: int) -> tuple[str, str]:
    """A grammar, and a text of about `size` characters."""
    if name == "words, ambiguous":
        return _WORDS, "pack my box " * (size // 12)
    if name == "blanks, ambiguous":
        return _BLANKS, "x ;  " * (size // 5)
    return grammar_path(name).read_text("utf-8"), text_for(name, size)


def _best_of(times: int, work: Callable[[], object]) -> float:
    return min(timed(work)[0] for _ in range(times))


def _our_first(name: str, size: int) -> float:
    source, text = _job(name, size)
    grammar = pygram.loads(source)
    grammar.first(_job(name, 300)[1])  # The peer has its program loaded too.
    return timed(lambda: grammar.first(text).term)[0]


def _first_row(name: str, size: int) -> list[object]:
    source, text = _job(name, size)
    start = str(pygram.loads(source).start)
    runs = [
        (
            in_swipl(source, start, text, "codes", "once").seconds,
            in_new_process(_our_first, name, size),
        )
        for _ in rounds()
    ]
    peer, ours = zip(*runs, strict=True)
    medians = (f"{1000 * statistics.median(each):.1f}" for each in (peer, ours))
    return [name, f"{len(text):,}", *medians, ratio(ours, peer)]


def first() -> None:
    names = ["json", "integers", "words, ambiguous", "blanks, ambiguous"]
    header = ["Grammar", "Characters", "once/1, ms", "first, with its term, ms", "Times swipl"]
    sizes = [max(300, scaled(size)) for size in (10_000, 100_000)]
    print_table(header, (_first_row(name, size) for name in names for size in sizes))


def _at_length(source: str, piece: str, length: int) -> float:
    grammar, tokens = pygram.loads(source), (piece * length)[:length]
    text = tokens[:-1] + piece[0] if '"' in source else " ".join(tokens)
    return _best_of(20, lambda: grammar.parse(text).count())


def cliffs() -> None:
    sums = grammar_path("sums").read_text("utf-8")
    jobs = {
        "context-free": ("s --> [a], s | [].", "a"),
        "ambiguous": (_TWO_RUNS, "a"),
        "left-recursive": (sums, "1+"),
    }

    def row(name: str) -> list[object]:
        cells = []
        for length in (199, 19):
            below, above = (
                [in_new_process(_at_length, *jobs[name], n) for _ in rounds(3)]
                for n in (length, length + 1)
            )
            cells.append(ratio(below, above))
        return [name, *cells]

    print_table(["Grammar", "199 tokens, times 200", "19 tokens, times 20"], map(row, jobs))


def _sums(size: int, strategy: str) -> float:
    grammar, text = pygram.load(grammar_path("sums")), text_for("sums", size)
    grammar.parse(text_for("sums", 300), strategy=strategy)
    return timed(lambda: grammar.parse(text, strategy=strategy)[0].term)[0]


def bup() -> None:
    def row(size: int) -> list[object]:
        named, auto = ([in_new_process(_sums, size, s) for _ in rounds(3)] for s in ("bup", "auto"))
        return [f"{size:,}", f"{statistics.median(named):.3f}", ratio(named, auto)]

    sizes = [max(300, scaled(size)) for size in (8_000, 80_000, 800_000)]
    print_table(["Characters of sums", "strategy bup, s", "Times auto"], map(row, sizes))


if __name__ == "__main__":
    main(first, cliffs, bup)
