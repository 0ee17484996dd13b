"""Trains a parser on a treebank, and measures one against it."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pygram import korean
from pygram.dependency.features import FEATURE_SETS
from pygram.dependency.learners import LEARNERS, Decisions, Progress, learn
from pygram.dependency.parser import Parser, action_hashes, label_hashes
from pygram.dependency.systems import SYSTEMS, Gold, System
from pygram.dependency.weights import Weights
from pygram.dependency.words import Indices, Mask, Words
from pygram.errors import InputError
from pygram.text.treebanks import Sentence

_SENTENCES_AT_ONCE = 4000
_ACTION_PENALTY, _LABEL_PENALTY, _SMALLEST_WEIGHT = 10.0, 1.0, 0.001


class Training(NamedTuple):
    """What `train` gives: the `parser`, and the `underivable` sentences."""

    parser: Parser
    underivable: list[Sentence]
    """The sentences that the system cannot derive, which taught it only labels."""


def _check_annotated(sentences: Sequence[Sentence]) -> None:
    if not any(sentence.words for sentence in sentences):
        raise InputError("the treebank has no sentences")
    for sentence in sentences:
        if any(word.head is None for word in sentence.words):
            raise InputError("a word of this sentence has no head", sentence.position)


def _follow_oracle(
    sentences: Sequence[Sentence], system_name: str, note: Callable[..., None]
) -> list[bool]:
    """Whether the system derives each sentence. `note` sees each of the oracle's decisions."""
    words = Words(sentences)
    system, gold = SYSTEMS[system_name](words), Gold(words.gold_heads(sentences))

    def choose(rows: Indices, legal: Mask) -> Indices:
        wanted = system.oracle(rows, gold)
        right = np.where(legal[np.arange(len(rows)), wanted], wanted, legal.argmax(axis=1))
        note(system, rows, legal, right)
        return right

    wrong = np.cumsum(system.run(choose) != gold.heads)
    return list(wrong[words.last] == wrong[words.first - 1])


def derivable(sentences: Sequence[Sentence], system: str) -> list[bool]:
    """For each sentence, whether the transition system of that name can build its tree."""
    return _follow_oracle(sentences, system, lambda *_: None)


def fitting_system(sentences: Sequence[Sentence]) -> str:
    """The best head-final system, unless it could derive under half of the trees."""
    _check_annotated(sentences)
    return "ranked" if 2 * sum(derivable(sentences, "ranked")) >= len(sentences) else "arc-standard"


def train_actions(
    sentences: Sequence[Sentence],
    system: str = "ranked",
    learner: str = "svm",
    features: str = "rich",
    seed: int = 0,
    progress: Progress = lambda done: None,
    prior: Weights | None = None,
    penalty: float = _ACTION_PENALTY,
) -> tuple[Weights, list[Sentence]]:
    """The weights that choose actions, and the sentences that the system cannot derive."""
    fits = derivable(sentences, system)
    if not any(fits):
        hint = "convert the trees with --head-final, or use the arc-standard system"
        raise InputError(f"the {system} system can derive none of these sentences", hint=hint)
    decisions: list[Decisions] = []

    def note(state: System, rows: Indices, legal: Mask, right: Indices) -> None:
        hashes = action_hashes(state, features, rows, legal)
        decisions.append(Decisions(hashes.T.copy(), legal, right))

    usable = [sentence for sentence, fit in zip(sentences, fits, strict=True) if fit]
    for first in range(0, len(usable), _SENTENCES_AT_ONCE):
        _follow_oracle(usable[first : first + _SENTENCES_AT_ONCE], system, note)
    width = 1 if SYSTEMS[system].judges_each_action else len(SYSTEMS[system].actions)
    weights = learn(
        decisions, width, learner, penalty=penalty, seed=seed, progress=progress, prior=prior
    )
    return weights, [sentence for sentence, fit in zip(sentences, fits, strict=True) if not fit]


def train(
    sentences: Sequence[Sentence],
    *,
    system: str = "ranked",
    learner: str = "svm",
    features: str = "rich",
    seed: int = 0,
    progress: Progress = lambda done: None,
    prior: Weights | None = None,
) -> Training:
    """Train a dependency parser on a treebank.

    Args:
        sentences: The treebank, as `read_treebank` gives it. Every word must have a head.
        system: The transition system. `"ranked"`, `"backward"` and `"forward"` build only
            head-final trees, and `"arc-standard"` and `"arc-eager"` any projective one.
        learner: `"svm"`, or `"maxent"` for maximum entropy.
        features: `"basic"`, `"extended"` or `"rich"`.
        seed: The seed for shuffling the examples.
        progress: A function that is told how much is done, from 0 to 1.
        prior: Action weights to start from.

    Returns:
        The `parser`, and the `underivable` sentences, which taught it only relations.

    Raises:
        InputError: A choice is unknown, the treebank is empty, a word has no head, or the system
            can derive none of the trees.
    """
    for given, choices in ((system, SYSTEMS), (learner, LEARNERS), (features, FEATURE_SETS)):
        if given not in choices:
            raise InputError(f"unknown choice {given!r}", hint=f"use one of {', '.join(choices)}")
    _check_annotated(sentences)
    actions, underivable = train_actions(
        sentences, system, learner, features, seed, lambda done: progress(0.6 * done), prior
    )
    words = Words(sentences)
    relations = [word.relation for sentence in sentences for word in sentence.words]
    labels, numbers = np.unique(relations, return_inverse=True)
    hashes = label_hashes(words, words.gold_heads(sentences)).T
    labelling = [Decisions(hashes, np.ones((len(numbers), len(labels)), bool), numbers)]
    by_label = learn(
        labelling, len(labels), learner, penalty=_LABEL_PENALTY, seed=seed,
        progress=lambda done: progress(0.6 + 0.4 * done),
    )  # fmt: skip
    weights = actions.pruned(_SMALLEST_WEIGHT), by_label.pruned(10 * _SMALLEST_WEIGHT)
    parser = Parser(system, features, labels.tolist(), *weights)
    return Training(parser, underivable)


def reanalysed(sentence: Sentence, analyzer: korean.Analyzer | None = None) -> Sentence:
    """`sentence` with the splitter's morphemes in place of the treebank's."""
    text = " ".join(
        "".join(word.form.replace("\u200b", "_").replace("\ufeff", "_").split()) or "_"
        for word in sentence.words
    )
    found = analyzer.best(text) if analyzer else korean.best(text)
    words = [
        replace(word, lemmas=[m.form for m in ours.morphemes], tags=[m.tag for m in ours.morphemes])
        for word, ours in zip(sentence.words, found, strict=True)
    ]
    return replace(sentence, words=words)


def attachment_scores(gold: Sequence[Sentence], found: Sequence[Sentence]) -> dict[str, float]:
    """In percent: right heads, right heads and labels, and sentences with every head right."""
    heads = labelled = complete = total = 0
    for wanted, ours in zip(gold, found, strict=True):
        right = [(a, b) for a, b in zip(wanted.words, ours.words, strict=True) if a.head == b.head]
        heads, total = heads + len(right), total + len(wanted.words)
        labelled += sum(a.relation == b.relation for a, b in right)
        complete += len(right) == len(wanted.words)
    shares = {"uas": heads / total, "las": labelled / total, "complete": complete / len(gold)}
    return {name: round(100 * share, 2) for name, share in shares.items()}


def evaluate(
    parser: Parser, sentences: Sequence[Sentence], *, raw: bool = False
) -> dict[str, float]:
    """Measure a parser against a treebank.

    Args:
        parser: The parser.
        sentences: The treebank. Every word must have a head.
        raw: Whether to split the words afresh, and ignore the treebank's morphemes.

    Returns:
        In percent, the words with the right head (`uas`), those that also have the right relation
        (`las`), and the sentences with every head right (`complete`); and `words_per_second`.

    Raises:
        InputError: The treebank is empty, or a word has no head.
    """
    _check_annotated(sentences)
    next(parser.parse_many([reanalysed(sentences[0]) if raw else sentences[0]]))  # Load the tables.
    began = time.perf_counter()
    found = list(parser.parse_many(map(reanalysed, sentences) if raw else sentences))
    speed = sum(len(sentence.words) for sentence in sentences) / (time.perf_counter() - began)
    return attachment_scores(sentences, found) | {"words_per_second": round(speed)}
