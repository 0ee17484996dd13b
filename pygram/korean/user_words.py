"""A user's own words: `FORM [TAG [CLASS]]` a line, or `FORM/TAG`, with # for comments."""

from __future__ import annotations

import re
from typing import TypeAlias

from pygram.errors import InputError, Position, Source
from pygram.korean.conjugation import CLASSES
from pygram.korean.hangul import compose, is_syllable, spread
from pygram.korean.inventory import PREDICATE_TAGS
from pygram.korean.words import OPEN_TAGS

UserWord: TypeAlias = tuple[str, str, str | None]
_SEPARATOR = re.compile(r"[/,]\s*(?=[A-Za-z]+\b)|(?<=[A-Z])[/,]")


def user_word(
    form: str, tag: str = "NNP", kind: str | None = None, position: Position | None = None
) -> UserWord:
    if not (isinstance(form, str) and form):
        raise InputError(f"a word's form is some text, not {form!r}", position)
    form = compose(form)[0]
    if tag not in OPEN_TAGS:
        raise InputError(
            f"unknown tag {tag}", position, f"use one of {' '.join(sorted(OPEN_TAGS))}"
        )
    if tag in PREDICATE_TAGS:
        form = form.removesuffix("다") or form
        if not all(map(is_syllable, form)):
            raise InputError(f"the stem {form} is not all Hangul syllables", position)
    if kind is not None and not (
        tag in PREDICATE_TAGS and kind in CLASSES and spread(form).endswith(CLASSES[kind])
    ):
        hint = f"a verb or adjective may have one of the classes {', '.join(CLASSES)}"
        raise InputError(f"{form} cannot be of the class {kind}", position, hint)
    return form, tag, kind


def read_words(source: Source) -> list[UserWord]:
    words = []
    for offset, line in zip(source.line_starts, source.text.split("\n"), strict=False):
        fields = _SEPARATOR.sub(" ", line.partition("#")[0]).split()
        if fields and (stray := re.search("[/,;:|]", fields[0])):
            hint = "write FORM TAG, FORM/TAG or FORM,TAG, with a tag such as NNP"
            cause = f"the word {fields[0]} holds a {stray[0]}, and so would never be found"
            raise InputError(cause, source.at(offset), hint)
        if len(fields) > 3:
            raise InputError("a line is FORM, TAG and perhaps a class", source.at(offset))
        if fields:
            tag, kind = fields[1] if fields[1:] else "NNP", fields[2] if fields[2:] else None
            words.append(user_word(fields[0], tag, kind, source.at(offset)))
    return words
