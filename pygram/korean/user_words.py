"""A user's own words: `FORM [TAG [CLASS]]` a line, or `FORM/TAG`, with # for comments."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from pygram.errors import InputError, Position, Source
from pygram.korean.conjugation import CLASSES
from pygram.korean.hangul import compose, is_syllable, spread
from pygram.korean.inventory import PREDICATE_TAGS
from pygram.korean.words import NOMINAL_NAMES, OPEN_TAGS, Word

UserWord: TypeAlias = tuple[str, str, str | None]
_SEPARATOR = re.compile(r"[/,]\s*(?=[A-Za-z]+\b)|(?<=[A-Z])[/,]")
_TAG_LIKE = re.compile("[A-Z]{2,3}")
_INNER_SPACE = "\ue000"
"""Stands for a space inside a name while a text is split. It is a private-use character."""


def user_word(
    form: str, tag: str = "NNP", kind: str | None = None, position: Position | None = None
) -> UserWord:
    """A user's word, checked and composed. A stem loses its 다. Raises InputError if not valid."""
    if not (isinstance(form, str) and form.strip()):
        raise InputError(f"a word's form is some text, not {form!r}", position)
    form = " ".join(compose(form)[0].split())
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
    """The words of a file. Raises InputError, with its line, for one that is not valid."""
    words = []
    for offset, line in zip(source.line_starts, source.text.split("\n"), strict=False):
        fields = _SEPARATOR.sub(" ", line.partition("#")[0]).split()
        if fields and (stray := re.search("[/,;:|]", fields[0])):
            hint = "write FORM TAG, FORM/TAG or FORM,TAG, with a tag such as NNP"
            cause = f"the word {fields[0]} holds a {stray[0]}, and so would never be found"
            raise InputError(cause, source.at(offset), hint)
        if fields:
            place = _place_of_tag(fields)
            if len(fields) > place + 2:
                raise InputError("a line is FORM, TAG and perhaps a class", source.at(offset))
            tag = fields[place] if fields[place:] else "NNP"
            kind = fields[place + 1] if fields[place + 1 :] else None
            words.append(user_word(" ".join(fields[:place]), tag, kind, source.at(offset)))
    return words


def _place_of_tag(fields: list[str]) -> int:
    """Where the form, which may have spaces, ends. What may be a mistyped tag counts as a tag."""
    places = range(1, len(fields))
    for is_tag in (
        lambda n: fields[n] in OPEN_TAGS,
        lambda n: _TAG_LIKE.fullmatch(fields[n]) or fields[n] in {*NOMINAL_NAMES, "동사", "형용사"},
        lambda n: fields[n].isascii() and fields[n].isalpha() and not fields[0].isascii(),
    ):
        for place in filter(is_tag, places):
            return place
    return len(fields)


def given_words(words: Iterable[str | Sequence[str]]) -> list[UserWord]:
    """A list of words, checked: plain ones, as proper nouns, or tuples of form, tag and class."""
    found = []
    for word in words:
        fields = [word] if isinstance(word, str) else word
        if not (isinstance(fields, Sequence) and 1 <= len(fields) <= 3):
            raise InputError(f"a word is a str, or a tuple of form, tag and class, not {word!r}")
        found.append(user_word(*fields[:3]))  # type: ignore[arg-type]
    return found


class SpacedNames:
    """Keeps a name such as 뉴욕 타임스 "New York Times" in one piece, though it has a space."""

    def __init__(self, words: list[UserWord]) -> None:
        spaced = [word for word in words if " " in word[0]]
        self.entries = [word for word in words if " " not in word[0]]
        """The words for a lexicon. A name is there with its spaces hidden, and also without any."""
        for filler in (_INNER_SPACE, ""):
            self.entries += [(form.replace(" ", filler), tag, kind) for form, tag, kind in spaced]
        forms = sorted((form for form, _, _ in spaced), key=len, reverse=True)
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, forms))})")
        self._has_any = bool(spaced)

    def hidden(self, text: str) -> str:
        """`text` with a private character in the place of each space inside a name."""
        if not self._has_any:
            return text
        return self._pattern.sub(lambda name: name[0].replace(" ", _INNER_SPACE), text)

    def shown(self, words: list[Word]) -> list[Word]:
        """`words`, with the spaces that `hidden` took out of their text."""
        return list(map(_with_spaces, words)) if self._has_any else words


def _with_spaces(word: Word) -> Word:
    morphemes = tuple(m._replace(form=m.form.replace(_INNER_SPACE, " ")) for m in word.morphemes)
    return word._replace(form=word.form.replace(_INNER_SPACE, " "), morphemes=morphemes)
