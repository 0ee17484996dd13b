"""A trained parser, and its file.

The file is a zip of plain little-endian arrays and one JSON header. Nothing in it is unpickled.
"""

from __future__ import annotations

import io
import json
import os
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pygram import korean
from pygram.dependency.features import FEATURE_SETS, HASH_BITS, templates
from pygram.dependency.systems import SYSTEMS, Focus, System
from pygram.dependency.weights import Weights, spread_scores
from pygram.dependency.words import Indices, Mask, Words
from pygram.errors import InputError
from pygram.korean.words import as_sentence
from pygram.limits import check_size
from pygram.text.files import write_atomically
from pygram.text.treebanks import Sentence, Word
from pygram.timing import without_collector

FORMAT, VERSION = "pygram-dependency-model", 1
BUNDLED = Path(__file__).with_name("data") / "korean.model"
_BATCH = 1000


def action_hashes(system: System, features: str, rows: Indices, legal: Mask) -> NDArray[np.uint32]:
    """The features of the decisions that `system` faces in the sentences `rows`."""
    tree = (system.heads, system.newest_child, system.cases)
    return templates(features).hashes(system.focus(rows, legal), system.words, tree)


def label_hashes(words: Words, heads: Indices) -> NDArray[np.uint32]:
    """The features that choose relations: a column for each word, with its head as `s`."""
    q, cases = words.real, np.zeros(words.size, np.uint32)
    np.bitwise_or.at(cases, heads[q], words.columns["case"][q])
    cases[0], nothing = 0, np.zeros_like(q)
    focus = Focus(heads[q], q, [nothing] * 3, nothing, -1)
    return templates("labels").hashes(focus, words, (heads, np.zeros_like(heads), cases))


@dataclass(eq=False)
class Parser:
    """A trained dependency parser. Get one from `load` or `train`.

    It builds each tree with greedy transitions, and then labels the arcs.

    Attributes:
        system: The name of its transition system.
        features: The name of its set of features.
        labels: The relations that it can give.
    """

    system: str
    features: str
    labels: list[str]
    action_weights: Weights
    label_weights: Weights

    def parse(self, text: str) -> Sentence:
        """The tree of one sentence of raw text.

        Args:
            text: A Korean sentence.

        Returns:
            The sentence, with the morphemes, the head and the relation of each word.

        Raises:
            InputError: `text` is not a string, or is over the limit on a sentence's length.
        """
        return next(self.parse_many([text]))

    def parse_many(self, sentences: Iterable[str | Sentence]) -> Iterator[Sentence]:
        """The trees of many sentences, which is far quicker than `parse` on each.

        Args:
            sentences: Raw texts, or `Sentence`s whose words and morphemes are kept. They are read a
                thousand at a time, and are not changed.

        Returns:
            An iterator over their trees, in order.

        Raises:
            InputError: An item is of neither kind, or is over the limit on a sentence's length.
        """
        pending = iter(sentences)
        while given := list(islice(pending, _BATCH)):
            with without_collector():
                batch = [
                    s if isinstance(s, Sentence) else as_sentence(korean.best(s)) for s in given
                ]
                parsed = self._parse_batch(batch)
            yield from parsed

    def _parse_batch(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        words = Words(sentences)
        system = SYSTEMS[self.system](words)

        def choose(rows: Indices, legal: Mask) -> Indices:
            scores = self.action_weights.scores(action_hashes(system, self.features, rows, legal))
            return np.asarray(spread_scores(scores, legal).argmax(axis=1))

        heads = system.run(choose)
        labels = self.label_weights.scores(label_hashes(words, heads)).argmax(axis=1).tolist()
        found = zip(np.maximum(heads - words.before, 0)[words.real].tolist(), labels, strict=True)
        return [
            replace(
                sentence,
                words=[
                    Word(
                        *(w.form, w.lemmas, w.tags, w.category, head, self.labels[label]),
                        *(w.joins_next, w.features, w.notes),
                    )
                    for w, (head, label) in zip(sentence.words, found, strict=False)
                ],
            )
            for sentence in sentences
        ]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model to a file that `load` reads.

        Args:
            path: The file. One that exists is replaced in a single step.

        Raises:
            InputError: The file cannot be written.
        """
        header = {"format": FORMAT, "version": VERSION, "system": self.system}
        header |= {"features": self.features, "labels": self.labels}
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:

            def put(name: str, data: bytes) -> None:
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)  # Undated.

            put("header.json", json.dumps(header).encode())
            for name, weights in (("actions", self.action_weights), ("labels", self.label_weights)):
                put(f"{name}.keys", np.diff(weights.keys, prepend=0).astype("<u4").tobytes())
                put(f"{name}.values", weights.values.astype("<f2").tobytes())
        write_atomically(path, content.getvalue())


def _read_weights(archive: zipfile.ZipFile, name: str, width: int) -> Weights:
    keys = np.cumsum(np.frombuffer(archive.read(f"{name}.keys"), "<u4"), dtype=np.uint32)
    values = np.frombuffer(archive.read(f"{name}.values"), "<f2").astype(np.float32)
    if keys.max(initial=0) >> HASH_BITS or not np.isfinite(values).all():
        raise ValueError("its weights are out of range")
    return Weights(keys, values.reshape(len(keys), width))


def load(path: str | os.PathLike[str] | None = None) -> Parser:
    """Load a dependency parser.

    Args:
        path: A file that `Parser.save` or `pygram dep train` wrote. By default it is the bundled
            Korean model, which gives KLUE's relations.

    Returns:
        The parser.

    Raises:
        InputError: The file cannot be read, is damaged, or is of another version.

    Example:
        In "Cheolsu read a book", both nouns depend on the verb:

        >>> [(w.form, w.head, w.relation) for w in load().parse("철수가 책을 읽었다").words]
        [('철수가', 3, 'NP_SBJ'), ('책을', 3, 'NP_OBJ'), ('읽었다', 0, 'VP')]
    """
    path = BUNDLED if path is None else path
    try:
        with zipfile.ZipFile(path) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), path or "the model")
            header = json.loads(archive.read("header.json"))
            if header["format"] != FORMAT:
                raise ValueError("it is of another format")
            if header["version"] != VERSION:
                cause = (
                    f"{path} is a model of version {header['version']}; this pygram reads {VERSION}"
                )
                raise InputError(cause, hint="upgrade pygram")
            system, labels = SYSTEMS[header["system"]], [str(label) for label in header["labels"]]
            if header["features"] not in FEATURE_SETS or not labels:
                raise ValueError("its header is damaged")
            width = 1 if system.judges_each_action else len(system.actions)
            weights = (
                _read_weights(archive, "actions", width),
                _read_weights(archive, "labels", len(labels)),
            )
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except Exception as error:  # zipfile, zlib, json and NumPy each have their own ways to fail.
        cause = f"{path} is not a whole pygram dependency model ({error})"
        raise InputError(cause, hint="copy it again, or make one with `pygram dep train`") from None
    return Parser(header["system"], header["features"], labels, *weights)
