"""Grammar files in and out. The file's suffix chooses the format."""

from __future__ import annotations

import importlib
import re
from pathlib import PurePath

from pygram.errors import GrammarError, InputError, Source
from pygram.grammar.model import GrammarModel
from pygram.terms import CallableTerm

_READERS = {"dcg": "prolog", "cfg": "nltk", "fcfg": "nltk", "pcfg": "nltk", "atn": "woods"}
_NO_RULE_HINTS = dict.fromkeys(("cfg", "pcfg", "fcfg"), "write rules such as S -> NP VP")
_NO_RULE_HINTS["atn"] = "write states such as (S/ (CAT N T (TO S/N)))"

_NOTATIONS = {"prolog": "a DCG", "nltk": "NLTK's notation", "woods": "Woods' notation"}


def _evident_format(text: str) -> str | None:
    """The format that the rules in `text` are plainly written in, whatever its file is named."""
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line and line[0] not in "%#;"]
    if any(line.endswith(".") for line in lines):
        is_dcg = any(re.match(r"[a-z]\w*(\(.*\))?\s*-->", line) for line in lines)
        return "dcg" if is_dcg and not lines[0].startswith("(") else None
    if lines and lines[0].startswith("("):
        return "atn" if re.search(r"\(\s*pop\s", text, re.IGNORECASE) else None
    if not lines or not re.match(r"[\w/]+(\[.*\]\S*)?\s*->", lines[0]):
        return None
    if re.search(r"\[\s*[\d.]+\s*\]", lines[0]):
        return "pcfg"
    return "fcfg" if any(re.search(r"\w\[", line) for line in lines) else "cfg"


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
    try:
        model: GrammarModel = reader.read(source, syntax, encoding)
    except GrammarError as error:
        meant = _evident_format(source.text)
        if meant and _READERS[meant] != _READERS[syntax]:
            suffix = "pl" if meant == "dcg" else meant
            found, wanted = _NOTATIONS[_READERS[meant]], _NOTATIONS[_READERS[syntax]]
            cause = f"this looks like {found}, but it is read as {wanted}"
            hint = f'end the file\'s name in .{suffix}, or give loads() syntax="{meant}"'
            raise GrammarError(cause, error.position, hint) from None
        raise
    model.syntax = syntax
    return unless_empty(model)


def unless_empty(model: GrammarModel) -> GrammarModel:
    """`model`, if it has a start, or else Prolog clauses that a query or a named start can call."""
    if model.syntax != "dcg" or not model.modules.defined:
        start_of(model)
    return model


def start_of(model: GrammarModel) -> CallableTerm:
    """The grammar's own start. Raises GrammarError if it has no rule to take one from."""
    if model.start is not None:
        return model.start
    hint = "write rules such as `s --> np, vp.`; NLTK grammars are named .cfg or .fcfg"
    if any(arity > 1 for _, _, arity in model.modules.defined):
        hint = (
            "write rules such as `s --> np, vp.`, or name a predicate whose last two arguments are "
            "the words, with --start (start= in Python) or `% pygram: start(Name)`"
        )
    raise GrammarError(
        f"{model.name} has no grammar rules", hint=_NO_RULE_HINTS.get(model.syntax, hint)
    )
