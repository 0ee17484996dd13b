"""Reads treebanks in CoNLL-U and in KLUE's TSV, gzipped or not, and writes CoNLL-U."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pygram.errors import InputError, Position, Source
from pygram.text.files import read_source

_CONLLU_COLUMNS, _KLUE_COLUMNS = 10, 6


@dataclass(slots=True)
class Word:
    form: str
    lemmas: list[str] = field(default_factory=list)
    """Its morphemes' forms. A few KLUE words list fewer or more of these than of tags."""
    tags: list[str] = field(default_factory=list)
    category: str = "_"
    """Its Universal POS tag."""
    head: int | None = None
    """The number of its head, counting from 1; 0 for the root."""
    relation: str = "_"
    joins_next: bool = False

    @property
    def morphemes(self) -> list[tuple[str, str]]:
        return list(zip(self.lemmas, self.tags, strict=False))


@dataclass(slots=True)
class Sentence:
    words: list[Word]
    position: Position | None = None

    @property
    def text(self) -> str:
        return "".join(word.form + " " * (not word.joins_next) for word in self.words).rstrip()


def _word(columns: list[str], number: int, position: Position) -> Word:
    if len(columns) not in (_CONLLU_COLUMNS, _KLUE_COLUMNS):
        hint = f"CoNLL-U has {_CONLLU_COLUMNS} and KLUE has {_KLUE_COLUMNS}, with tabs between"
        raise InputError(f"this line has {len(columns)} columns", position, hint)
    is_klue = len(columns) == _KLUE_COLUMNS
    head, relation = columns[4:6] if is_klue else columns[6:8]
    if columns[0] != str(number):
        hint = "a blank line must stand between sentences"
        raise InputError(f"word {number} is expected here, not {columns[0]!r}", position, hint)
    if not (head == "_" or re.fullmatch("[0-9]{1,9}", head)):
        raise InputError(f"the head {head!r} is not a word's number", position)
    word = Word(columns[1], head=None if head == "_" else int(head), relation=relation)
    if is_klue:
        word.lemmas, word.tags = columns[2].split(), columns[3].split("+")
    else:
        word.lemmas = re.findall(r"(\+|[^+]+)(?:\+|$)", columns[2])
        word.tags = [] if columns[4] == "_" else columns[4].split("+")
        word.category, word.joins_next = columns[3], "SpaceAfter=No" in columns[9]
    return word


def sentences_in(source: Source) -> Iterator[Sentence | InputError]:
    """Each sentence or, in the place of one that cannot be read, the reason."""
    block: list[tuple[list[str], Position]] = []
    for offset, line in zip(source.line_starts, [*source.text.split("\n"), ""], strict=True):
        if line.strip():
            # Comments, multiword tokens (1-2) and empty nodes (1.1) are not words.
            if not re.match(r"#|[0-9]+[-.][0-9]+\t", line):
                block.append((line.strip().split("\t"), source.at(offset)))
        elif block:
            try:
                words = [_word(columns, n, place) for n, (columns, place) in enumerate(block, 1)]
                for number, word in enumerate(words, 1):
                    if word.head == number or (word.head or 0) > len(words):
                        cause = f"the head {word.head} is not another word of this sentence"
                        raise InputError(cause, block[number - 1][1])
                yield Sentence(words, block[0][1])
            except InputError as error:
                yield error
            block = []


def read_treebank(path: str | os.PathLike[str], encoding: str | None = None) -> list[Sentence]:
    sentences = []
    for sentence in sentences_in(read_source(path, encoding)):
        if isinstance(sentence, InputError):
            raise sentence
        sentences.append(sentence)
    return sentences


def looks_like_treebank(text: str) -> bool:
    return bool(re.search(r"^1\t(?:[^\t\n]*\t){4}", text[:100_000], re.MULTILINE))


def as_tagged(sentence: Sentence) -> str:
    """`word/TAG` text, with Universal POS tags."""
    return " ".join(f"{'_'.join(word.form.split())}/{word.category}" for word in sentence.words)


def to_conllu(sentence: Sentence) -> str:
    lines = [f"# text = {sentence.text}"]
    for number, word in enumerate(sentence.words, 1):
        lemma, tags = "+".join(word.lemmas) or "_", "+".join(word.tags) or "_"
        head, misc = (
            "_" if word.head is None else word.head,
            "SpaceAfter=No" if word.joins_next else "_",
        )
        columns = (
            number,
            word.form,
            lemma,
            word.category,
            tags,
            "_",
            head,
            word.relation,
            "_",
            misc,
        )
        lines.append("\t".join(map(str, columns)))
    return "\n".join(lines) + "\n\n"
