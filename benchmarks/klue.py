"""KLUE in five folds, with a splitter trained without each."""

from __future__ import annotations

import hashlib
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from benchmarks.corpora import DATA
from pygram import korean
from pygram.korean import training
from pygram.korean.corpora import analysed
from pygram.korean.model import BUNDLED
from pygram.text.files import write_atomically
from pygram.text.treebanks import Sentence, read_treebank

FOLDS = range(5)


@cache
def sentences() -> list[Sentence]:
    return read_treebank(DATA / "korean" / "klue-dp.tsv")


def held_out(fold: int) -> list[Sentence]:
    return sentences()[fold :: len(FOLDS)]


def kept(fold: int) -> list[Sentence]:
    return [sentence for number, sentence in enumerate(sentences()) if number % len(FOLDS) != fold]


def _model_path(fold: int) -> Path:
    """Fold models are kept between runs, until the bundled model is rebuilt."""
    digest = hashlib.sha256(BUNDLED.read_bytes()).hexdigest()[:16]
    return Path(tempfile.gettempdir(), f"pygram-fold-{digest}-{fold}.json.gz")


def train_folds() -> None:
    if missing := [fold for fold in FOLDS if not _model_path(fold).exists()]:
        groundwork = training.groundwork_from(training.read_sources(DATA / "korean"))
        for fold in missing:
            model = training.train(list(map(analysed, kept(fold))), groundwork)
            write_atomically(_model_path(fold), model.dumps())


def analyzer(fold: int) -> korean.Analyzer:
    """A new splitter that has seen nothing of `held_out(fold)`."""
    return korean.Analyzer(model=_model_path(fold))


def pairs(words: Iterable[korean.Word]) -> list[tuple[str, str]]:
    return [(morpheme.form, morpheme.tag) for word in words for morpheme in word.morphemes]
