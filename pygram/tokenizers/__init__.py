"""The tokenizers by name. A new one is a function and a line here."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from pygram.errors import InputError, SentenceError, Source
from pygram.limits import check_sentence
from pygram.text.files import normalize
from pygram.text.inputs import ByteSource
from pygram.text.lattice import Lattice
from pygram.text.origin import Origin, Shifts
from pygram.text.treebanks import as_tagged, looks_like_treebank, sentences_in
from pygram.tokenizers import words as splitters
from pygram.tokenizers.alignment import aligned
from pygram.tokenizers.code import code, cut_code
from pygram.tokenizers.phrases import unfinished_phrase, with_phrases
from pygram.tokenizers.words import Vocabulary

if TYPE_CHECKING:
    from pygram.korean import Analyzer
    from pygram.korean.segments import Segmenter


@lru_cache(maxsize=8)
def analyzer_with(words: tuple[tuple[str, ...], ...]) -> Analyzer:
    """The Korean analyzer that also knows a grammar's own `words`."""
    from pygram.korean import Analyzer

    return Analyzer(words)


def fitted(lattice: Lattice, vocabulary: Vocabulary) -> Lattice:
    """Korean morphemes with the names that the grammar uses, less what it has no terminal for."""
    if not (vocabulary.morpheme_terminals and hasattr(lattice, "readings")):
        return lattice
    from pygram.korean.words import MorphemeLattice

    return MorphemeLattice(lattice.readings, vocabulary.morpheme_terminals)


def second_reading(first: Lattice, vocabulary: Vocabulary) -> Lattice | None:
    """A wider lattice for a Korean text whose `first` has no parse; None if there is none."""
    terminals, origin = vocabulary.morpheme_terminals, first.origin
    if not (terminals and origin and hasattr(first, "readings")) or terminals.wants_first_names:
        return None
    from pygram.korean.second_reading import SecondReading, widened

    text, readings = origin.source.text, first.readings
    if origin.tokenizer == "korean":
        others = analyzer_with(vocabulary.morphemes).readings(text)
        readings = [widened(*both, terminals) for both in zip(readings, others, strict=True)]
    lattice = SecondReading(text, readings, terminals)
    lattice.origin = origin
    return lattice


def _korean(text: str, vocabulary: Vocabulary) -> Lattice:
    return fitted(analyzer_with(vocabulary.morphemes).for_parsing(text), vocabulary)


def _kiwi(text: str, vocabulary: Vocabulary) -> Lattice:
    from pygram.korean import kiwi, words

    return fitted(words.MorphemeLattice(kiwi.readings(text)), vocabulary)


@lru_cache(maxsize=8)
def _segmenter(words: tuple[tuple[str, ...], ...]) -> Segmenter:
    from pygram.korean.segments import Segmenter

    return Segmenter(analyzer_with(words))


def _segments(text: str, vocabulary: Vocabulary) -> Lattice:
    return Lattice.joined(_segmenter(vocabulary.morphemes).cut(text, True)[0])


def _tagged(text: str, vocabulary: Vocabulary) -> Lattice:
    if looks_like_treebank(text):
        first, *more = sentences_in(Source("<sentence>", text))
        if isinstance(first, InputError):
            raise first
        if more:
            raise SentenceError("this CoNLL-U text holds several sentences; give one at a time")
        text = as_tagged(first)
    return splitters.tagged(text, vocabulary)


def _normalized(
    split: Callable[[str, Vocabulary], Lattice],
) -> Callable[[str, Vocabulary], Lattice]:
    """The tokenizer that normalizes a text and then has `split` split it."""
    return lambda text, vocabulary: split(normalize(text), vocabulary)


def _auto(text: str, vocabulary: Vocabulary) -> Lattice:
    if vocabulary.spells_return and vocabulary.reads_characters:
        return splitters.chars(
            unicodedata.normalize("NFC", text.removeprefix("\ufeff")), vocabulary
        )
    return with_phrases(splitters.auto, normalize(text), vocabulary)


TOKENIZERS: dict[str, Callable[[str, Vocabulary], Lattice]] = {
    "auto": _auto,
    "whitespace": _normalized(splitters.whitespace),
    "english": _normalized(partial(with_phrases, splitters.english)),
    "chars": splitters.chars,
    "codes": splitters.codes,
    "code": _normalized(code),
    "tagged": _normalized(_tagged),
    "korean": _korean,
    "kiwi": _kiwi,
    "segments": _segments,
}
MORPHEME_TOKENIZERS = ("korean", "kiwi")


def load_tokenizer(name: str, vocabulary: Vocabulary) -> None:
    """Load any model that the tokenizer needs, so that no sentence is charged the time."""
    if name in ("korean", "kiwi", "segments"):
        TOKENIZERS[name]("", vocabulary)


def tokenize(text: str, name: str, vocabulary: Vocabulary) -> Lattice:
    """The lattice that the tokenizer `name` makes of `text`; InputError for an unknown name."""
    if name not in TOKENIZERS:
        raise InputError(f"unknown tokenizer {name!r}", hint=f"use one of {', '.join(TOKENIZERS)}")
    check_sentence(text)
    return TOKENIZERS[name](text, vocabulary)


def tokenize_source(source: Source, name: str, vocabulary: Vocabulary) -> Lattice:
    """The lattice of an input, which remembers it. An error has its place in the input."""
    if isinstance(source, ByteSource):
        name = "codes"
    try:
        lattice = tokenize(source.text, name, vocabulary)
    except SentenceError as error:
        if (place := error.position) and not place.file:  # It is in the normalized text.
            if place.source.text == (normal := normalize(source.text)):
                error.position = source.at(Shifts(source.text, normal).typed(place.offset))
            else:
                error.position = None
        raise
    lattice.origin = aligned_origin(source, name, vocabulary)
    return lattice


def aligned_origin(source: Source, name: str, vocabulary: Vocabulary) -> Origin:
    """The origin of a lattice that the tokenizer `name` made, or with no name a user's own."""
    return Origin(source, partial(aligned, source.text, name, vocabulary), name)


def by_character(name: str, vocabulary: Vocabulary) -> bool:
    """Whether the tokenizer `name` makes a token of each character."""
    return name in ("chars", "codes") or name == "auto" and vocabulary.reads_characters


def cut(text: str, is_last: bool, name: str, vocabulary: Vocabulary) -> tuple[list[Lattice], str]:
    """For a stream: the start of `text` that is settled, tokenized, and the rest."""
    if name == "segments":
        return _segmenter(vocabulary.morphemes).cut(text, is_last)
    if is_last or by_character(name, vocabulary):
        return [tokenize(text, name, vocabulary)], ""
    if name == "code":  # A space inside a string settles nothing.
        check_sentence(text)
        tokens, rest = cut_code(text, vocabulary)
        return [tokens], rest
    settled = max((space.end() for space in re.finditer(r"\s", text)), default=0)
    settled = unfinished_phrase(text[:settled], vocabulary)
    return [tokenize(text[:settled], name, vocabulary)], text[settled:]
