"""The tokenizers by name. A new one is a function and a line here."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from pygram.errors import InputError, SentenceError
from pygram.text import tokenizers
from pygram.text.files import normalize
from pygram.text.lattice import Lattice
from pygram.text.tokenizers import Vocabulary

if TYPE_CHECKING:
    from pygram.korean import Analyzer


@lru_cache(maxsize=8)
def analyzer_with(words: tuple[tuple[str, ...], ...]) -> Analyzer:
    from pygram.korean import Analyzer

    return Analyzer(words)


def _korean(text: str, vocabulary: Vocabulary) -> Lattice:
    return analyzer_with(vocabulary.morphemes).for_parsing(text)


def _kiwi(text: str, _: Vocabulary) -> Lattice:
    from pygram.korean import kiwi, words

    return words.lattice_of(kiwi.readings(text))


def _normalized(
    split: Callable[[str, Vocabulary], Lattice],
) -> Callable[[str, Vocabulary], Lattice]:
    return lambda text, vocabulary: split(normalize(text), vocabulary)


TOKENIZERS: dict[str, Callable[[str, Vocabulary], Lattice]] = {
    "auto": _normalized(tokenizers.auto),
    "whitespace": _normalized(tokenizers.whitespace),
    "english": _normalized(tokenizers.english),
    "chars": tokenizers.chars,
    "tagged": _normalized(tokenizers.tagged),
    "korean": _korean,
    "kiwi": _kiwi,
}


def tokenize(text: str, name: str, vocabulary: Vocabulary) -> Lattice:
    if name not in TOKENIZERS:
        raise InputError(f"unknown tokenizer {name!r}", hint=f"use one of {', '.join(TOKENIZERS)}")
    try:
        text.encode()
    except UnicodeError:
        raise SentenceError("the sentence is not valid Unicode text") from None
    return TOKENIZERS[name](text, vocabulary)
