"""From a name or a text to a grammar's model."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from pygram.errors import InputError, Source, did_you_mean
from pygram.formats import format_of, prolog, read_grammar, start_of, unless_empty
from pygram.grammar.model import GrammarModel
from pygram.resources import bundled_grammars
from pygram.terms.swi import is_built_in
from pygram.text.files import normalize, read_source
from pygram.timing import without_collector


def source_of(name: str | os.PathLike[str], encoding: str | None = None) -> Source:
    """The text of a grammar file, or of the bundled grammar of that name."""
    path, bundled = os.fspath(name), bundled_grammars()
    if path in bundled and not os.path.isfile(path):
        return Source(bundled[path].name, read_source(bundled[path]).text, path=str(bundled[path]))
    if os.path.lexists(path) or Path(path).name != path or Path(path).suffix:
        return read_source(path, encoding)
    hint = did_you_mean(path, bundled) or f"bundled are {', '.join(bundled)}"
    raise InputError(f"there is no file or bundled grammar named {path!r}", hint=hint)


def source_of_text(text: str) -> Source:
    if not isinstance(text, str):
        raise InputError(f"a grammar's text is a str, not {type(text).__name__}")
    return Source("<string>", normalize(text))


def model_of(sources: list[Source], syntax: str, encoding: str | None = None) -> GrammarModel:
    """The grammar in the first source, with the DCG rules of the others added."""
    model = _read_together(sources, syntax, encoding)
    if network := model.network:
        for error in network.missing.values():
            raise error
        for test, error in network.wanted_tests.items():
            if ("user", *test) not in model.modules.defined and not is_built_in(*test):
                raise error
    return model


def _read_together(sources: list[Source], syntax: str, encoding: str | None) -> GrammarModel:
    """One model for all the sources. An ATN takes the added ones as plain Prolog."""
    with without_collector():
        if not sources[1:]:
            return read_grammar(sources[0], syntax, encoding)
        if syntax == "dcg":
            return unless_empty(prolog.read(sources[0], syntax, encoding, sources[1:]))
        model = read_grammar(sources[0], syntax, encoding)
        if model.network:
            prolog.read_clauses(sources[1:], encoding, model)
            return replace(model, loaded_files=[each.name for each in sources[1:]])
        more = prolog.read(sources[1], "dcg", encoding, sources[2:])
    more.modules.defined |= model.modules.defined
    return replace(
        model,
        rules=model.rules + more.rules,
        program=model.program + more.program,
        modules=more.modules,
        loaded_files=[sources[1].name, *more.loaded_files],
    )


def read_model(name: str | os.PathLike[str], encoding: str | None = None) -> GrammarModel:
    """The model of a grammar that has rules, for the commands that work on those."""
    source = source_of(name, encoding)
    model = model_of([source], format_of(source.name), encoding)
    start_of(model)
    return model
