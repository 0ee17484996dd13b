"""Reading every parse of a forest, beside NLTK listing its trees.

python -m benchmarks.listing [atis] [catalan]
"""

from __future__ import annotations

import statistics
from collections.abc import Callable
from typing import Any

import pygram
from benchmarks import corpora, large_grammars
from benchmarks.measure import in_new_process, main, print_table, ratio, rounds, scaled, timed

_TOY = """
S -> NP VP
NP -> 'i' | Det N | NP PP
VP -> V NP | VP PP
PP -> P NP
Det -> 'a' | 'the'
N -> 'man' | 'park'
V -> 'saw'
P -> 'in'
"""
_Result = tuple[float, int, int]
"""Seconds, the number of results, and a checksum of the trees."""


def _checked(work: Callable[[], list[Any]], text_of: Callable[[Any], str]) -> _Result:
    from zlib import crc32

    seconds, found = timed(work)
    return seconds, len(found), sum(crc32(text_of(each).encode()) for each in found)


def _brackets(tree: Any) -> str:
    """The same text for one of NLTK's trees and one of ours."""
    if isinstance(tree, str):
        return tree
    label, children = (
        (tree.label(), tree) if isinstance(tree, list) else (tree.label, tree.children)
    )
    return f"({label} {' '.join(map(_brackets, children))})"


def _texts(name: str) -> list[str]:
    if name == "atis":
        return [" ".join(words) for words, _ in corpora.sentences("atis")[: scaled(98)]]
    return ["i saw a man" + " in the park" * max(2, scaled(9))]


def _ours(name: str, reads_leaves: bool) -> _Result:
    grammar = (
        large_grammars.load_pygram(name)[1] if name == "atis" else pygram.loads(_TOY, syntax="cfg")
    )
    texts = _texts(name)

    def work() -> list[Any]:
        trees = [p.tree for text in texts for p in grammar.parse(text, tokenizer="whitespace")]
        return [tree for tree in trees if tree.leaves()] if reads_leaves else trees

    return _checked(work, _brackets)


def _nltk(name: str, reads_leaves: bool) -> _Result:
    import nltk

    toy = nltk.LeftCornerChartParser(nltk.CFG.fromstring(_TOY))
    parser, texts = large_grammars.load_nltk(name)[1] if name == "atis" else toy, _texts(name)

    def trees_of(text: str) -> list[Any]:
        try:
            trees = list(parser.parse(text.split()))
        except ValueError:  # An unknown word.
            return []
        return [tree for tree in trees if tree.leaves()] if reads_leaves else trees

    return _checked(lambda: [tree for text in texts for tree in trees_of(text)], _brackets)


def _terms() -> _Result:
    grammar, (text,) = pygram.load("attachment"), _texts("toy")
    seconds, terms = timed(lambda: [parse.term for parse in grammar.parse(text)])
    return seconds, len(set(map(str, terms))), 0


def _row(title: str, ours: tuple[Any, ...], theirs: tuple[Any, ...], most: int) -> list[object]:
    runs = [(in_new_process(*ours), in_new_process(*theirs)) for _ in rounds(most)]
    if any(a[1] != b[1] or a[2] not in (0, b[2]) for a, b in runs):
        raise SystemExit(f"{title}: the results differ")
    mine, peer = ([run[0] for run in column] for column in zip(*runs, strict=True))
    medians = (f"{statistics.median(each):.3f}" for each in (peer, mine))
    return [title, f"{runs[0][0][1]:,}", *medians, ratio(peer, mine)]


_HEADER = ["Work", "Parses", "NLTK, s", "pygram, s", "Times as fast"]


def _rows(name: str, title: str, most: int) -> list[list[object]]:
    return [
        _row(f"{title}: {what}", (_ours, name, leaves), (_nltk, name, leaves), most)
        for what, leaves in (("every tree", False), ("every tree, and its leaves", True))
    ]


def atis() -> None:
    print_table(_HEADER, _rows("atis", "ATIS", 3))


def catalan() -> None:
    terms = _row("`attachment`: every term", (_terms,), (_nltk, "toy", False), 5)
    print_table(_HEADER, [*_rows("toy", "A toy grammar", 5), terms])


if __name__ == "__main__":
    main(atis, catalan)
