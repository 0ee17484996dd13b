"""KLUE in five folds, with a splitter trained without each, and the measure of morpheme F1."""

from __future__ import annotations

import hashlib
import multiprocessing
import tempfile
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from benchmarks.corpora import DATA
from pygram import korean
from pygram.korean import training
from pygram.korean.corpora import analysed
from pygram.korean.hangul import with_letters
from pygram.korean.model import BUNDLED
from pygram.text.files import write_atomically
from pygram.text.treebanks import Sentence, read_treebank

FOLDS = range(5)
_SAME_FORM = {"았": "었", "였": "었", "아": "어", "여": "어", "아서": "어서", "아요": "어요"}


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


def _train(folds: list[int]) -> None:
    others = training.other_counts(DATA / "korean")
    for fold in folds:
        model = training.train(list(map(analysed, kept(fold))), others)
        write_atomically(_model_path(fold), model.dumps())


def train_folds() -> None:
    missing = [fold for fold in FOLDS if not _model_path(fold).exists()]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_train, filter(None, [missing[0::2], missing[1::2]])))


def analyzer(fold: int) -> korean.Analyzer:
    """A new splitter that has seen nothing of `held_out(fold)`."""
    return korean.Analyzer(model=_model_path(fold))


def _normalized(morphemes: Iterable[tuple[str, str]]) -> Counter[tuple[str, str]]:
    pairs = ((with_letters(form), tag.partition("-")[0]) for form, tag in morphemes)
    return Counter((_SAME_FORM.get(f, f), "SS" if t in ("SSO", "SSC") else t) for f, t in pairs)


def morpheme_f1(results: Iterable[tuple[Sentence, Iterable[tuple[str, str]]]]) -> float:
    """Over each sentence's multiset of (form, tag), in percent."""
    shared = total = 0
    for sentence, found in results:
        gold = _normalized(pair for word in sentence.words for pair in word.morphemes)
        ours = _normalized(found)
        shared, total = shared + (gold & ours).total(), total + gold.total() + ours.total()
    return 200 * shared / total


def pairs(words: Iterable[korean.Word]) -> list[tuple[str, str]]:
    return [(morpheme.form, morpheme.tag) for word in words for morpheme in word.morphemes]
