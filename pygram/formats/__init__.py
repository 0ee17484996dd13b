"""Grammar files in and out. The file's suffix chooses the format."""

from __future__ import annotations

import importlib
from pathlib import PurePath

from pygram.errors import GrammarError, InputError, Source
from pygram.grammar.model import GrammarModel

_READERS = {"dcg": "prolog", "cfg": "nltk", "fcfg": "nltk", "pcfg": "nltk", "atn": "woods"}
_FIRST_RULES = dict.fromkeys(("cfg", "pcfg", "fcfg"), "write rules such as S -> NP VP")
_FIRST_RULES["atn"] = "write states such as (S/ (CAT N T (TO S/N)))"


def format_of(file_name: str) -> str:
    """The format that a file name suggests: DCG, unless its suffix names another."""
    suffix = PurePath(file_name).suffix[1:].lower()
    return suffix if suffix in _READERS else "dcg"


def read_grammar(source: Source, syntax: str, encoding: str | None = None) -> GrammarModel:
    """Read a grammar; `encoding` is for the files that it loads."""
    if syntax not in _READERS:
        hint = f"use one of {', '.join(_READERS)}"
        raise InputError(f"unknown grammar syntax {syntax!r}", hint=hint)
    reader = importlib.import_module(f"pygram.formats.{_READERS[syntax]}")
    model: GrammarModel = reader.read(source, syntax, encoding)
    model.syntax = syntax
    return with_start(model)


def with_start(model: GrammarModel) -> GrammarModel:
    """`model`, unless it has nothing to parse with."""
    if model.start is None:
        hint = "write rules such as `s --> np, vp.`; NLTK grammars are named .cfg or .fcfg"
        hint = _FIRST_RULES.get(model.syntax, hint)
        raise GrammarError(f"{model.name} has no grammar rules", hint=hint)
    return model
