"""Builds the bundled models:

    python -m pygram.dependency.recipe FOLDER [MODEL [UD_MODEL]]

A parser is first trained on the much larger KAIST and GSD treebanks, made head-final. Their scheme
is not KLUE's, so its weights only serve, scaled down, as the point from which KLUE's are learned.
The parser for Universal Dependencies learns from GSD's training set alone.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pygram.dependency.head_final import to_head_final
from pygram.dependency.parser import BUNDLED, Parser
from pygram.dependency.training import reanalysed, train, train_actions
from pygram.dependency.universal import BUNDLED_UD
from pygram.dependency.weights import Weights
from pygram.text.treebanks import Sentence, Word, read_treebank

_OTHER_FILES = ("kaist-train", "kaist-dev", "gsd-train", "gsd-dev")
_TRUST = 0.14


def with_marks_joined(sentence: Sentence) -> Sentence:
    """`sentence` with each mark on its neighbour, as in KLUE. UD makes it a word of its own."""
    words: list[Word] = []
    numbers, opening = [0], None
    for word in sentence.words:
        if word.relation != "punct":
            words.append(replace(word))
            if opening:
                words[-1].lemmas = opening.lemmas + word.lemmas
                words[-1].tags = opening.tags + word.tags
            opening = None
        elif not words or word.tags == ["sl"] or word.joins_next and word.form in "(['\"‘“":
            opening = word
        else:
            last = words[-1]
            last.form += word.form
            last.lemmas, last.tags = last.lemmas + word.lemmas, last.tags + word.tags
        numbers.append(len(words))
    for word in words:
        word.head = numbers[word.head or 0]
    return replace(sentence, words=words)


def prior_from(folder: Path) -> Weights:
    """The action weights that KAIST and GSD teach, once they are head-final."""
    files = (read_treebank(folder / f"{name}.conllu.gz") for name in _OTHER_FILES)
    sentences = [to_head_final(with_marks_joined(s)) for file in files for s in file]
    return train_actions([s for s in sentences if s.words], learner="maxent", penalty=3.0)[0]


def build(klue: Sequence[Sentence], prior: Weights) -> Parser:
    return train(klue, prior=prior.scaled(_TRUST)).parser


def build_universal(gsd: Sequence[Sentence]) -> Parser:
    """The parser for UD. It learns from the splitter's morphemes, as those are what it meets."""
    parser = train(list(map(reanalysed, gsd)), system="arc-eager").parser
    actions, labels = parser.action_weights.pruned(0.003), parser.label_weights.pruned(0.02)
    return replace(parser, action_weights=actions, label_weights=labels)


def main(folder: str, output: str | None = None, ud_output: str | None = None) -> None:
    build(read_treebank(Path(folder, "klue-dp.tsv")), prior_from(Path(folder))).save(
        output or BUNDLED
    )
    if ud_output or not output:
        gsd = read_treebank(Path(folder, "gsd-train.conllu.gz"))
        build_universal(gsd).save(ud_output or BUNDLED_UD)


if __name__ == "__main__":
    main(*sys.argv[1:])
