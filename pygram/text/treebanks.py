"""Reads treebanks in CoNLL-U and in KLUE's TSV, gzipped or not, and writes CoNLL-U."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pygram.errors import InputError, Position, Source
from pygram.graphs import cycles
from pygram.pictures import picture
from pygram.text.files import read_source

_CONLLU_COLUMNS, _KLUE_COLUMNS = 10, 6
_TEXT = re.compile(r"#\s*text\s*=\s*(.*)")
_NO_SPACE = "SpaceAfter=No"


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
    features: str = "_"
    notes: tuple[str, ...] = ()
    """Its MISC column, less `SpaceAfter=No`."""

    @property
    def morphemes(self) -> list[tuple[str, str]]:
        return list(zip(self.lemmas, self.tags, strict=False))


@dataclass(slots=True)
class Sentence:
    words: list[Word]
    position: Position | None = None
    comments: list[str] = field(default_factory=list)
    """Its lines that begin with `#`."""
    multiwords: dict[int, list[str]] = field(default_factory=dict)
    """The columns of each token that spells several words, by the number of the first."""

    @property
    def text(self) -> str:
        for match in filter(None, map(_TEXT.fullmatch, self.comments)):
            return match[1]
        pieces, covered = [], 0
        for number, word in enumerate(self.words, 1):
            if token := self.multiwords.get(number):
                covered = int(token[0].partition("-")[2])
                pieces.append(token[1] + " " * (_NO_SPACE not in token[-1]))
            elif number > covered:
                pieces.append(word.form + " " * (not word.joins_next))
        return "".join(pieces).rstrip()

    def _repr_svg_(self) -> str:
        return picture("dependencies as SVG", self)


def fault_of(sentence: Sentence) -> InputError | None:
    """Why the sentence's heads are not a tree, if they are not."""
    heads = {number: word.head for number, word in enumerate(sentence.words, 1)}
    if len(roots := [str(number) for number, head in heads.items() if head == 0]) > 1:
        cause = f"this tree has {len(roots)} roots, words {' and '.join(roots)}"
        return InputError(cause, sentence.position)
    for cycle in cycles(
        {number: [head] if head else [] for number, head in heads.items()}
    ).values():
        cause = f"this tree has a cycle, through words {' and '.join(map(str, sorted(cycle)))}"
        return InputError(cause, sentence.position)
    return None


def _lemmas(column: str, tags: list[str]) -> list[str]:
    """A `+` parts morphemes only where the tags have one too."""
    parts = re.findall(r"(\+|[^+]+)(?:\+|$)", column)
    return parts if len(tags) > 1 and "+".join(parts) == column else [column]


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
        word.tags = [] if columns[4] == "_" else columns[4].split("+")
        word.lemmas, word.features = _lemmas(columns[2], word.tags), columns[5]
        word.category, word.joins_next = columns[3], _NO_SPACE in columns[9]
        word.notes = tuple(note for note in columns[9].split("|") if note not in ("_", _NO_SPACE))
    return word


def sentences_in(source: Source) -> Iterator[Sentence | InputError]:
    """Each sentence or, in the place of one that cannot be read, the reason."""
    block: list[tuple[list[str], Position]] = []
    comments: list[str] = []
    multiwords: dict[int, list[str]] = {}
    for offset, line in zip(source.line_starts, [*source.text.split("\n"), ""], strict=True):
        if line.startswith("#"):
            is_respaced = line[1:2] in ("\xa0", "\u3000")  # An editor has changed every space.
            line = " ".join(line.split()) if is_respaced else line
            comments += [line.rstrip()] * (not line.startswith("##"))  # Those are KLUE's own.
        elif token := re.match(r"([0-9]{1,9})-[0-9]{1,9}\t\S", line):
            multiwords[int(token[1])] = line.strip().split("\t")
        elif line.strip():
            if not re.match(r"[0-9]+[-.][0-9]+\t", line):  # An empty node is not a word.
                block.append((line.strip().split("\t"), source.at(offset)))
        elif block:
            try:
                words = [_word(columns, n, place) for n, (columns, place) in enumerate(block, 1)]
                for number, word in enumerate(words, 1):
                    if word.head == number or (word.head or 0) > len(words):
                        cause = f"the head {word.head} is not another word of this sentence"
                        raise InputError(cause, block[number - 1][1])
                yield Sentence(words, block[0][1], comments, multiwords)
            except InputError as error:
                yield error
            block, comments, multiwords = [], [], {}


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
    has_text = any(map(_TEXT.fullmatch, sentence.comments))
    lines = sentence.comments + [f"# text = {sentence.text}"] * (not has_text)
    for number, word in enumerate(sentence.words, 1):
        if number in sentence.multiwords:
            lines.append("\t".join(sentence.multiwords[number]))
        lemma, tags = "+".join(word.lemmas) or "_", "+".join(word.tags) or "_"
        head = "_" if word.head is None else word.head
        misc = "|".join([*[_NO_SPACE] * word.joins_next, *word.notes]) or "_"
        described = (number, word.form, lemma, word.category, tags, word.features)
        lines.append("\t".join(map(str, (*described, head, word.relation, "_", misc))))
    return "\n".join(lines) + "\n\n"
