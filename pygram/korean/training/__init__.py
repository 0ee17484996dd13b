"""Builds the ranking model. It needs the extra `kiwi`.

    python -m pygram.korean.training FOLDER [MODEL]

Counts from all the sources give a hidden Markov model, which is then corrected on the text that
Kiwi has labelled. Each part of that text is corrected against counts that leave the part out, so
that training meets unknown words as often as a user will.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from pygram.korean.corpora import Analysed, analysed
from pygram.korean.lexicon import Lexicon
from pygram.korean.model import BUNDLED, UNSEEN_LINK, Model, Table, unseen_guess
from pygram.korean.training.counting import Counts, classes_from, counted_model
from pygram.korean.training.crf import Examples, Feature, corrections
from pygram.korean.training.gaps import gap_tables
from pygram.korean.training.homographs import add_company
from pygram.korean.training.sources import Sources, read_sources
from pygram.text.files import write_atomically
from pygram.text.treebanks import read_treebank
from pygram.timing import without_collector

_PARTS = 4
_SMALLEST_NEW_WEIGHT = 0.1


class Groundwork(NamedTuple):
    """The slow part of training. It has seen nothing of KLUE, so its folds can share it."""

    counts: Counts
    classes: dict[str, str]
    corrections: dict[Feature, float]
    gaps: Table
    sentences: list[Analysed]


def groundwork_from(sources: Sources) -> Groundwork:
    others = Counts(sources.dictionary).plus("relabelled", sources.relabelled)
    for name, sentences in sources.treebanks.items():
        others = others.plus(name, sentences)
    counts = others.plus("raw", sources.raw)
    classes, examples = classes_from(counts), Examples()
    for part in range(_PARTS):
        known = others.plus("raw", (s for n, s in enumerate(sources.raw) if n % _PARTS != part))
        examples.add(sources.raw[part::_PARTS], Lexicon(counted_model(known, classes)), known)
    sentences = sources.raw + sources.relabelled
    return Groundwork(counts, classes, corrections(examples), gap_tables(sentences), sentences)


def _corrected(model: Model, weights: dict[Feature, float], counts: Counts) -> Model:
    """`model`, changed in place by the weights that the conditional random field has learned."""
    for (table, first, second), weight in weights.items():
        if (
            table == "traits"
            or table == "morphemes"
            and second not in model.morphemes.get(first, ())
        ):
            continue
        rows: Table = getattr(model, table)
        if second in rows.get(first, ()):
            rows[first][second] += weight
        elif abs(weight) >= _SMALLEST_NEW_WEIGHT:
            is_between_tags = table != "context" and "/" not in first + second
            unseen = UNSEEN_LINK if is_between_tags else 0.0
            if table == "guesses":
                unseen = unseen_guess(second)
            rows.setdefault(first, {})[second] = unseen + weight
    for form, tags in model.morphemes.items():
        for tag in tags:
            tags[tag] += sum(
                weights.get(("traits", tag, t), 0.0) for t in counts.traits((form, tag))
            )
    return model


def train(klue: list[Analysed], groundwork: Groundwork) -> Model:
    """The whole model, from KLUE's sentences and all that was learned without them."""
    counts = groundwork.counts.plus("klue", klue)
    model = _corrected(counted_model(counts, groundwork.classes), groundwork.corrections, counts)
    add_company(model, klue + groundwork.sentences)
    for rows in (model.morphemes, model.inside, model.across, model.guesses, model.context):
        for row in rows.values():
            row.update({key: round(score, 1) for key, score in row.items()})
    model.gaps = groundwork.gaps
    return model


def main(folder: str, output: str | Path = BUNDLED) -> None:
    klue = [analysed(sentence) for sentence in read_treebank(Path(folder, "klue-dp.tsv"))]
    with without_collector():
        model = train(klue, groundwork_from(read_sources(Path(folder))))
    write_atomically(output, model.dumps())
