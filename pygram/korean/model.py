"""The ranking model: a score for each morpheme, for each pair of neighbours, and for guesses."""

from __future__ import annotations

import gzip
import json
import os
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, TypeAlias

from pygram.errors import InputError
from pygram.korean.inventory import DATA
from pygram.text.files import read_source

FORMAT, VERSION = "pygram-korean-model", 2
BUNDLED = DATA / "model.json.gz"
GUESSED_TAGS, GUESSED_STEM_TAGS = ("NNG", "NNP"), ("VV", "VA")
LONGEST_GUESS = 8
START, END = "^", "$"
UNSEEN_LINK, UNSEEN_AFFIX, UNSEEN_SYLLABLE = -14.0, -9.0, -11.0
_GROUPED_TABLES = ("morphemes", "context")

Table: TypeAlias = dict[str, dict[str, float]]
Morph: TypeAlias = tuple[str, str]
"""A form and its tag. An ending has the form of its entry in endings.txt."""


@dataclass
class Model:
    """The ranking model's tables, whose scores are on the scale of natural logarithms.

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
    """By the classes or tags of two neighbours that have a space between them."""
    guesses: Table = field(default_factory=dict)
    """By tag, then by a syllable, the length, or the first (<) or last (>) syllable."""
    context: Table = field(default_factory=dict)
    """By a clue from the words around, then by the class of a word's first or last morpheme."""
    gaps: Table = field(default_factory=dict)
    """By `space` or `sentence`, then by a clue: log odds that one begins at a point of a text."""

    def dumps(self) -> bytes:
        content = {"format": FORMAT, "version": VERSION, **vars(self)}
        content |= {name: _grouped(getattr(self, name)) for name in _GROUPED_TABLES}
        content["gaps"] = {name: _grouped(row) for name, row in self.gaps.items()}
        text = json.dumps(content, ensure_ascii=False, separators=(",", ":"), sort_keys=True)
        return gzip.compress(text.encode(), mtime=0)

    @classmethod
    def load(cls, path: str | os.PathLike[str] = BUNDLED) -> Model:
        """The model in a file of this version or an earlier one; InputError if it is damaged."""
        text = read_source(path, "utf-8").text
        try:
            content = json.loads(text)
            name, version = content.pop("format"), content.pop("version")
            if name != FORMAT or version not in (1, VERSION):
                raise ValueError("another format or version")
            if version > 1:  # Version 1 groups nothing, and has no `context` or `gaps`.
                content |= {name: _ungrouped(content[name]) for name in _GROUPED_TABLES}
                content["gaps"] = {name: _ungrouped(row) for name, row in content["gaps"].items()}
            model = cls(**content)
            model._check()
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"cannot read the Korean model {path}: {error}") from None
        return model

    def _check(self) -> None:
        tables = (self.morphemes, self.inside, self.across, self.guesses, self.context, self.gaps)
        rows = {id(row): row for table in tables for row in table.values()}
        kinds = set(map(type, chain.from_iterable(map(dict.values, rows.values()))))
        is_typed = kinds <= {int, float} and set(map(type, self.classes.values())) <= {str}
        has_forms = self.morphemes and " ".join(self.morphemes).split() == list(self.morphemes)
        if not (is_typed and has_forms and self.guesses.keys() >= set(GUESSED_TAGS)):
            raise ValueError("its tables are damaged")


def _grouped(table: dict[str, Any]) -> list[tuple[Any, str]]:
    """Each distinct value with its keys, one to a line. That is far quicker to load."""
    groups: dict[str, list[str]] = {}
    for key in sorted(table):
        groups.setdefault(json.dumps(table[key], sort_keys=True), []).append(key)
    return [(table[keys[0]], "\n".join(keys)) for keys in groups.values()]


def _ungrouped(groups: list[tuple[Any, str]]) -> dict[str, Any]:
    return {key: value for value, keys in groups for key in keys.split("\n")}


def tag_of(name: str) -> str:
    """The tag of a class."""
    return name.rpartition("/")[2]


def link_keys(left: str, right: str) -> set[tuple[str, str]]:
    """The entries whose sum scores two neighbouring classes."""
    return {(a, b) for a in (left, tag_of(left)) for b in (right, tag_of(right))}


def guess_keys(form: str) -> list[str]:
    """The entries of `Model.guesses` whose sum scores `form` as an unknown word."""
    return [*form, f"<{form[0]}", f"<{form[0]}{len(form)}", f">{form[-1]}", str(len(form))]


def unseen_guess(key: str) -> float:
    """The score of one of `guess_keys` that a table lacks."""
    return UNSEEN_SYLLABLE if len(key) == 1 else 0.0
