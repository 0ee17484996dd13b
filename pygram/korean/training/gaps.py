"""Learns where spaces fall, and where sentences end, by taking them out of text that has them."""

from __future__ import annotations

import random
from array import array
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

import numpy as np

from pygram.korean.boundaries import sentence_clues
from pygram.korean.corpora import Analysed
from pygram.korean.hangul import is_syllable
from pygram.korean.model import Table
from pygram.korean.spacing import MARGIN, possible_spaces, space_clues
from pygram.korean.training.fitting import Numbering, Vector, fitted, matrix_of

_SPACE_CLUES, _SENTENCE_CLUES = 120_000, 25_000


def _logistic(examples: Iterable[tuple[list[str], bool]], most: int) -> dict[str, float]:
    """The log odds for the `most` clues that tell most, by logistic regression."""
    numbers: Numbering[str] = Numbering()
    columns, ends, answers = array("i"), array("i", [0]), []
    for clues, answer in examples:
        columns.extend(map(numbers.__getitem__, clues))
        ends.append(len(columns))
        answers.append(answer)
    whole, signs = matrix_of(columns, ends, len(numbers)), np.where(answers, 1.0, -1.0)
    seen = np.bincount(columns).astype(float)

    def fit(kept: np.ndarray) -> Vector:
        matrix = whole[:, kept]

        def loss(weights: Vector) -> tuple[float, Vector]:
            margins = signs * (matrix @ weights)
            losses = np.logaddexp(0, -margins)
            return float(losses.sum()), matrix.T @ (-signs * np.exp(-losses - margins))

        return fitted(loss, seen[kept], 1.0, 50)

    kept = np.flatnonzero(seen > 1)
    kept = kept[np.argsort(-np.abs(fit(kept)) * seen[kept] ** 0.25, kind="stable")[:most]]
    names = list(numbers)
    return {names[n]: round(weight, 1) for n, weight in zip(kept, fit(kept).tolist(), strict=True)}


def _spaces(sentences: list[list[str]]) -> Iterator[tuple[list[str], bool]]:
    for words in sentences:
        solid, spaces = "".join(words), set(accumulate(map(len, words)))
        padded = " " * MARGIN + solid + " " * MARGIN
        for place in possible_spaces(solid):
            yield space_clues(padded, MARGIN + place), place in spaces


def _sentence_ends(sentences: list[list[str]]) -> Iterator[tuple[list[str], bool]]:
    """The sentences in a row, in a random order and with no final marks."""
    words = [
        (word.rstrip(".?!~…"), word[-1] in ".?!" and word[-2:] != ".." or number == len(each))
        for each in random.Random(0).sample(sentences, len(sentences))
        for number, word in enumerate(each, 1)
    ]
    for ((before, _), (word, is_end)), (after, _) in zip(pairwise(words), words[2:], strict=False):
        if word and is_syllable(word[-1]):
            yield sentence_clues(before, word, after), is_end


def gap_tables(sentences: Iterable[Analysed]) -> Table:
    words = [[form for form, _ in sentence] for sentence in sentences]
    return {
        "space": _logistic(_spaces(words), _SPACE_CLUES),
        "sentence": _logistic(_sentence_ends(words), _SENTENCE_CLUES),
    }
