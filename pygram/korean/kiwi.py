"""Kiwi's analyses, in the form that our own splitter gives. Needs the extra `kiwi`."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from pygram.errors import InputError
from pygram.korean.corpora import sejong_tag
from pygram.korean.hangul import compose, with_letters
from pygram.korean.words import Morpheme, Word

_ANALYSES = 3


@cache
def load_kiwi() -> Any:
    try:
        from kiwipiepy import Kiwi
    except ImportError:
        hint = "install pygram with its extra, as in `pip install '.[kiwi]'` in a checkout"
        raise InputError("the kiwi tokenizer needs kiwipiepy", hint=hint) from None
    return Kiwi()


def readings(text: str, most: int = _ANALYSES) -> list[list[Word]]:
    """For each word, the distinct analyses that it has in Kiwi's best few of the sentence."""
    composed, offsets = compose(text)
    typed = offsets or range(len(text) + 1)
    spans = list(re.finditer(r"\S+", composed))
    found: list[dict[tuple[Morpheme, ...], Word]] = [{} for _ in spans]
    analyses = load_kiwi().analyze(composed, top_n=most, split_complex=False) if spans else []
    for tokens, score in analyses:
        by_word: list[list[Morpheme]] = [[] for _ in spans]
        number = 0
        for token in tokens:
            while number + 1 < len(spans) and token.start >= spans[number + 1].start():
                number += 1
            end = min(token.start + token.len, len(composed))
            form = with_letters(token.form)
            by_word[number].append(
                Morpheme(form, sejong_tag(form, token.tag), typed[token.start], typed[end])
            )
        for span, morphemes, distinct in zip(spans, by_word, found, strict=True):
            if morphemes:  # A name that Kiwi reads across a space belongs to its first word.
                word = Word(
                    span.group(),
                    typed[span.start()],
                    typed[span.end()],
                    tuple(morphemes),
                    score - analyses[0][1],
                )
                distinct.setdefault(word.morphemes, word)
    return [list(distinct.values()) for distinct in found if distinct]
