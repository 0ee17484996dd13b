"""`korean.sentences` beside Kiwi, and beside cutting at every final mark that a space follows.

python -m benchmarks.sentences

A treebank's sentences are shuffled and joined in fives. The score is the share found whole.
"""

from __future__ import annotations

import random
import re
from collections.abc import Callable

from benchmarks import klue
from benchmarks.corpora import DATA
from benchmarks.measure import print_table
from benchmarks.morphemes import learners
from pygram import korean
from pygram.korean.kiwi import load_kiwi
from pygram.text.treebanks import read_treebank

Splitter = Callable[[str], list[str]]


def _with_footnotes(texts: list[str]) -> list[str]:
    """A third of the sentences get one or two footnote marks, as in an encyclopedia."""
    chance = random.Random(0)
    counts = chance.choices((0, 1, 2), (6, 2, 1), k=len(texts))
    return [
        text + "".join(f"[{chance.randint(1, 120)}]" for _ in range(count))
        for text, count in zip(texts, counts, strict=True)
    ]


def kinds_of_text() -> dict[str, list[str]]:
    gsd = [sentence.text for sentence in read_treebank(DATA / "korean" / "gsd-dev.conllu.gz")]
    written = [text for text in gsd if re.search(r"(?<!니)다\.$", text)]
    informal = [text for text in gsd if text not in written]
    others = [sentence.text for sentence in [*klue.sentences(), *learners()]]
    bare = [text.rstrip(".?! ") for text in others]
    return {
        "GSD, written": written,
        "The same, with footnote marks": _with_footnotes(written),
        "GSD, the rest": informal,
        "KLUE and essays": others,
        "The same, half without final marks": [*others[::2], *bare[1::2]],
        "The same, all without": bare,
    }


def share_found(texts: list[str], split: Splitter) -> float:
    shuffled = random.Random(0).sample(texts, len(texts))
    groups = [shuffled[first : first + 5] for first in range(0, len(texts), 5)]
    found = (set(split(" ".join(group))) for group in groups)
    pairs = zip(groups, found, strict=True)
    return sum(text in whole for group, whole in pairs for text in group) / len(texts)


SPLITTERS: dict[str, Splitter] = {
    "pygram": korean.sentences,
    "Kiwi": lambda text: [each.text for each in load_kiwi().split_into_sents(text)],
    "At final marks": lambda text: re.split(r"(?<=[.?!])\s+", text),
}

if __name__ == "__main__":
    rows = (
        [name, f"{len(texts):,}", *(f"{share_found(texts, s):.1%}" for s in SPLITTERS.values())]
        for name, texts in kinds_of_text().items()
    )
    print_table(["Text", "Sentences", *SPLITTERS], rows)
