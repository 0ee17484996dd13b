"""The ranking model: a score for each morpheme, for each pair of neighbours, and for guesses."""

from __future__ import annotations

import gzip
import json
import os
from dataclasses import asdict, dataclass, field
from typing import TypeAlias

from pygram.errors import InputError
from pygram.korean.inventory import DATA
from pygram.text.files import read_source

FORMAT, VERSION = "pygram-korean-model", 1
BUNDLED = DATA / "model.json.gz"
GUESSED_TAGS = ("NNG", "NNP")
LONGEST_GUESS = 8
START, END = "^", "$"
UNSEEN_LINK, UNSEEN_AFFIX, UNSEEN_SYLLABLE = -14.0, -9.0, -11.0

Table: TypeAlias = dict[str, dict[str, float]]
Morph: TypeAlias = tuple[str, str]
"""A form and its tag. An ending has the form of its entry in endings.txt."""


@dataclass
class Model:
    """Scores are on the scale of natural logarithms.

    A morpheme's *class* is its tag, unless `classes` gives it a narrower one: a common morpheme is
    a class by itself, and the nouns that make adjectives with 하 are one.
    """

    morphemes: Table = field(default_factory=dict)
    """By form, then by tag."""
    classes: dict[str, str] = field(default_factory=dict)
    """By `form/TAG`; a class is written `name/TAG`."""
    inside: Table = field(default_factory=dict)
    """By the classes or tags of two neighbours in one word."""
    across: Table = field(default_factory=dict)
    """The same, with a space between."""
    guesses: Table = field(default_factory=dict)
    """By tag, then by a syllable, the length, or the first (<) or last (>) syllable."""

    def dumps(self) -> bytes:
        content = {"format": FORMAT, "version": VERSION, **asdict(self)}
        text = json.dumps(content, ensure_ascii=False, separators=(",", ":"), sort_keys=True)
        return gzip.compress(text.encode(), mtime=0)

    @classmethod
    def load(cls, path: str | os.PathLike[str] = BUNDLED) -> Model:
        text = read_source(path, "utf-8").text
        try:
            content = json.loads(text)
            if (content.pop("format"), content.pop("version")) != (FORMAT, VERSION):
                raise ValueError("another format or version")
            model = cls(**content)
            model._check()
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"cannot read the Korean model {path}: {error}") from None
        return model

    def _check(self) -> None:
        tables = (self.morphemes, self.inside, self.across, self.guesses)
        kinds = {
            type(score) for table in tables for row in table.values() for score in row.values()
        }
        is_typed = kinds <= {int, float} and set(map(type, self.classes.values())) <= {str}
        has_forms = self.morphemes and all(form.split() == [form] for form in self.morphemes)
        if not (is_typed and has_forms and self.guesses.keys() >= set(GUESSED_TAGS)):
            raise ValueError("its tables are damaged")


def tag_of(name: str) -> str:
    """The tag of a class."""
    return name.rpartition("/")[2]


def link_keys(left: str, right: str) -> set[tuple[str, str]]:
    """The entries whose sum scores two neighbouring classes."""
    return {(a, b) for a in (left, tag_of(left)) for b in (right, tag_of(right))}


def guess_keys(form: str) -> list[str]:
    return [*form, f"<{form[0]}", f"<{form[0]}{len(form)}", f">{form[-1]}", str(len(form))]
