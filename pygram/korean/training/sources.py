"""What the splitter learns from: three treebanks, text that Kiwi labels, and KOMORAN's counts."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from pygram.korean.corpora import Analysed, analysed, in_our_scheme
from pygram.korean.hangul import is_syllable, with_letters
from pygram.korean.kiwi import load_kiwi
from pygram.korean.model import LONGEST_GUESS, Morph
from pygram.text.files import read_source
from pygram.text.treebanks import read_treebank

_TREEBANKS = {"gsd": ("gsd-train",), "kaist": ("kaist-train", "kaist-dev")}
_KIWIS_OWN_TAGS = {"W_URL": "SL", "W_EMAIL": "SL", "W_SERIAL": "SN", "W_EMOJI": "SW"}


class Sources(NamedTuple):
    """Every source but KLUE, which the benchmarks divide into folds."""

    treebanks: dict[str, list[Analysed]]
    raw: list[Analysed]
    """Model-labelled: the morphemes are Kiwi's."""
    relabelled: list[Analysed]
    """The text of the treebanks, also with Kiwi's morphemes."""
    dictionary: Counter[Morph]


def labelled_by_kiwi(texts: list[str]) -> Iterator[Analysed]:
    for text, tokens in zip(texts, load_kiwi().tokenize(texts), strict=True):
        words = list(re.finditer(r"\S+", text))
        starts = [word.start() for word in words]
        by_word: list[list[Morph]] = [[] for _ in words]
        for token in tokens:
            form, tag = with_letters(token.form), _KIWIS_OWN_TAGS.get(token.tag, token.tag)
            if tag[0] == "N" and not any(map(is_syllable, form)):  # Laughter: ㅋㅋ.
                tag = "SW"
            first = bisect_right(starts, token.start) - 1
            for place, part in enumerate(form.split(), first):  # A name may hold spaces.
                by_word[min(place, len(words) - 1)].append((part, tag))
        yield [(word[0], in_our_scheme(pairs)) for word, pairs in zip(words, by_word, strict=True)]


def _dictionary(path: Path) -> Counter[Morph]:
    counts: Counter[Morph] = Counter()
    for line in read_source(path, "utf-8").text.splitlines():
        form, *entries = line.split("\t")
        for tag, count in (entry.rsplit(":", 1) for entry in entries):
            pairs = [(form, tag), ("하", "XSA")] if tag == "XR" else [(form, tag)]
            morphs = in_our_scheme(pairs) if tag[0] not in "SEJ" and " " not in form else []
            if morphs and len(form) <= LONGEST_GUESS:
                counts[morphs[0]] += int(count)
    return counts


def _texts(sentences: Iterable[Analysed]) -> list[str]:
    return [" ".join(form for form, _ in sentence) for sentence in sentences]


def read_sources(folder: Path) -> Sources:
    treebanks = {
        source: [analysed(s) for name in names for s in read_treebank(folder / f"{name}.conllu.gz")]
        for source, names in _TREEBANKS.items()
    }
    files = (read_source(path, "utf-8").text for path in sorted(folder.glob("raw/*.txt.gz")))
    lines = dict.fromkeys(" ".join(line.split()) for text in files for line in text.splitlines())
    # KLUE's tasks share some sentences, and those of its treebank must stay out of other folds.
    for sentence in read_treebank(folder / "klue-dp.tsv"):
        lines.pop(sentence.text, None)
    return Sources(
        treebanks,
        list(labelled_by_kiwi(list(filter(None, lines)))),
        list(labelled_by_kiwi(_texts(s for each in treebanks.values() for s in each))),
        _dictionary(folder / "komoran-words.tsv.gz"),
    )
