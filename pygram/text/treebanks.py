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
    """One word of a treebank's sentence: a line of CoNLL-U.

    Attributes:
        form: The word as it is written.
        lemmas: Its morphemes' forms. A few KLUE words list fewer or more of these than of tags.
        tags: Its morphemes' tags, from the XPOS column.
        category: Its Universal POS tag.
        head: The number of its head, counting from 1; 0 for the root; None if it has none yet.
        relation: The label of the arc from its head.
        joins_next: Whether no space stands between it and the next word.
        features: Its FEATS column.
        notes: Its MISC column, less `SpaceAfter=No`.
    """

    form: str
    lemmas: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    category: str = "_"
    head: int | None = None
    relation: str = "_"
    joins_next: bool = False
    features: str = "_"
    notes: tuple[str, ...] = ()

    @property
    def morphemes(self) -> list[tuple[str, str]]:
        """The form and the tag of each morpheme."""
        return list(zip(self.lemmas, self.tags, strict=False))


@dataclass(slots=True)
class Sentence:
    """One sentence of a treebank, or one that a dependency parser has analysed.

    Attributes:
        words: Its words in order. The word numbered 1 is `words[0]`.
        position: Where it begins in its file, if it came from one.
        comments: Its lines that begin with `#`.
        multiwords: The columns of each token that spells several words, by the number of the first.
    """

    words: list[Word]
    position: Position | None = None
    comments: list[str] = field(default_factory=list)
    multiwords: dict[int, list[str]] = field(default_factory=dict)

    @property
    def text(self) -> str:
        """The sentence as it was written: its `# text` comment, or else its words joined."""
        for match in filter(None, map(_TEXT.fullmatch, self.comments)):
            return match[1]
        pieces, covered = [], 0
        for number, word in enumerate(self.words, 1):
            if token := self.multiwords.get(number):
                covered = int(token[0].partition("-")[2])
                form, misc = token[1], token[-1]
                pieces.append(form if _NO_SPACE in misc else f"{form} ")
            elif number > covered:
                pieces.append(word.form if word.joins_next else f"{word.form} ")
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
    """The morphemes in a LEMMA column. A `+` parts them only where the tags have one too."""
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


def _sentence(
    lines: list[tuple[list[str], Position]], comments: list[str], multiwords: dict[int, list[str]]
) -> Sentence:
    """The sentence whose words have these columns and positions."""
    words = [_word(columns, n, position) for n, (columns, position) in enumerate(lines, 1)]
    positions = [position for _, position in lines]
    for number, word in enumerate(words, 1):
        if word.head == number or (word.head or 0) > len(words):
            cause = f"the head {word.head} is not another word of this sentence"
            raise InputError(cause, positions[number - 1])
    return Sentence(words, positions[0], comments, multiwords)


def sentences_in(source: Source) -> Iterator[Sentence | InputError]:
    """Each sentence or, in the place of one that cannot be read, the reason."""
    block: list[tuple[list[str], Position]] = []
    comments: list[str] = []
    multiwords: dict[int, list[str]] = {}
    for offset, line in zip(source.line_starts, [*source.text.split("\n"), ""], strict=True):
        if line.startswith("#"):
            is_respaced = line[1:2] in ("\xa0", "\u3000")  # An editor has changed every space.
            line = " ".join(line.split()) if is_respaced else line
            if not line.startswith("##"):  # KLUE's own comments are not CoNLL-U's.
                comments.append(line.rstrip())
        elif token := re.match(r"([0-9]{1,9})-[0-9]{1,9}\t\S", line):
            multiwords[int(token[1])] = line.strip().split("\t")
        elif line.strip():
            if not re.match(r"[0-9]+[-.][0-9]+\t", line):  # An empty node is not a word.
                block.append((line.strip().split("\t"), source.at(offset)))
        elif block:
            try:
                yield _sentence(block, comments, multiwords)
            except InputError as error:
                yield error
            block, comments, multiwords = [], [], {}


def read_treebank(path: str | os.PathLike[str], encoding: str | None = None) -> list[Sentence]:
    """The sentences of a treebank in CoNLL-U or in KLUE's TSV.

    Args:
        path: The file, which may be gzipped.
        encoding: Its encoding. By default that is detected.

    Returns:
        Its sentences, in order.

    Raises:
        InputError: The file cannot be read, or a line is malformed. The message names the line.
    """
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
    """A sentence in CoNLL-U.

    Args:
        sentence: The sentence. It gains a `# text` comment if it has none.

    Returns:
        Its lines, with the blank line that ends a sentence.
    """
    lines = list(sentence.comments)
    if not any(map(_TEXT.fullmatch, lines)):
        lines.append(f"# text = {sentence.text}")
    for number, word in enumerate(sentence.words, 1):
        if number in sentence.multiwords:
            lines.append("\t".join(sentence.multiwords[number]))
        lemma, tags = "+".join(word.lemmas) or "_", "+".join(word.tags) or "_"
        head = "_" if word.head is None else word.head
        misc = "|".join((_NO_SPACE, *word.notes) if word.joins_next else word.notes) or "_"
        described = (number, word.form, lemma, word.category, tags, word.features)
        lines.append("\t".join(map(str, (*described, head, word.relation, "_", misc))))
    return "\n".join(lines) + "\n\n"
