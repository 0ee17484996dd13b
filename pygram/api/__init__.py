"""The functions that `import pygram` offers."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Mapping

from pygram.analysis.grammar import Analysis
from pygram.api.corpus import Recipe
from pygram.api.grammar import Grammar, analyse
from pygram.engine.predicates import Function, Predicates, definitions
from pygram.errors import GrammarWarning, InputError, InputWarning, Source
from pygram.formats import format_of
from pygram.formats.sources import model_of, source_of, source_of_text
from pygram.text.files import read_source
from pygram.text.guesses import collected_guesses
from pygram.timing import without_collector

__all__ = ["Grammar", "load", "loads", "to_bup"]

_SMALLEST_CACHED = 50_000
_MODULE_HEADER = re.compile(r":-\s*module\(")


def _build(
    sources: list[Source], syntax: str, encoding: str | None, predicates: Predicates | None
) -> Grammar:
    if not isinstance(predicates or {}, Mapping):
        raise InputError('predicates is a dict, as in {"price/2": price}')
    functions = [Function(*entry) for entry in (predicates or {}).items()]
    with without_collector(), collected_guesses() as guesses:
        if functions:
            added = definitions(functions, exported=bool(_MODULE_HEADER.search(sources[0].text)))
            grammar = Grammar(analyse(model_of([*sources, added], syntax, encoding)))
        elif sum(len(source.text) for source in sources) < _SMALLEST_CACHED:
            grammar = Grammar(analyse(model_of(sources, syntax, encoding)))
        else:
            grammar = _through_cache(sources, syntax, encoding)
    grammar.warnings[:0] = grammar._guesses = list(guesses.values())
    grammar._compiled.functions = functions
    grammar._recipe = Recipe(_build, sources, syntax, encoding, dict(predicates or {}))
    grammar._recipe.remember(grammar)
    return grammar


def _through_cache(sources: list[Source], syntax: str, encoding: str | None) -> Grammar:
    from pygram.api import cache

    entry = cache.entry_for(sources, syntax)
    if entry and (stored := cache.read(entry)):
        return Grammar(stored)
    analysed = analyse(model_of(sources, syntax, encoding))
    grammar = Grammar(analysed)
    model = analysed.analysis.model
    # The entry's key knows nothing of a file that the grammar itself loads.
    is_loaded = model.text and model.text.loaded
    if entry and not is_loaded and {source.name for source in sources} >= set(model.loaded_files):
        is_bare = syntax == "cfg" and len(sources) == 1 and not model.has_weights
        ready = analysed._replace(plans=grammar._compiled.plans())
        cache.write(entry, ready, model.rules if is_bare else [])
    return grammar


def _with_warnings(grammar: Grammar) -> Grammar:
    for warning in grammar.warnings:
        # A guess is no fault of the grammar's, so it must pass a filter that makes those errors.
        kind = InputWarning if warning in grammar._guesses else GrammarWarning
        warnings.warn(warning, kind, stacklevel=3)
    return grammar


def load(
    name: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    rules: Iterable[str | os.PathLike[str]] = (),
    predicates: Predicates | None = None,
) -> Grammar:
    """Load a grammar from a file, or a bundled one.

    Args:
        name: A path, or a bundled grammar's name such as `"english"`. The suffixes `.cfg`,
            `.pcfg` and `.fcfg` mean NLTK's notations, and `.atn` means Woods'. Any other file is
            Prolog.
        encoding: The encoding of the grammar's files. By default it is detected.
        rules: The paths of DCG files whose rules are added to the grammar's.
        predicates: Python functions for the grammar's goals to call, under names such as
            `"price/2"`.

    Returns:
        A `Grammar`. What looks wrong in it is also issued as a `GrammarWarning`.

    Raises:
        InputError: A file cannot be read, or an argument cannot be used.
        GrammarError: The grammar has an error. The message gives its file and line.
        PrologError: SWI-Prolog is needed to load the grammar, and is missing.

    Example:
        >>> import pygram
        >>> pygram.load("attachment").parse("I saw a man in the park").count()
        2
    """
    paths = [rules] if isinstance(rules, str | os.PathLike) else rules
    with collected_guesses():
        sources = [source_of(name, encoding), *(read_source(path, encoding) for path in paths)]
        grammar = _build(sources, format_of(sources[0].name), encoding, predicates)
    return _with_warnings(grammar)


def loads(text: str, *, syntax: str = "dcg", predicates: Predicates | None = None) -> Grammar:
    """Load a grammar from its text.

    Args:
        text: The grammar.
        syntax: `"dcg"` for Prolog, `"cfg"`, `"pcfg"` or `"fcfg"` for NLTK's notations, or `"atn"`
            for Woods'.
        predicates: As for `load`.

    Returns:
        A `Grammar`. What looks wrong in it is also issued as a `GrammarWarning`.

    Raises:
        PygramError: Any error that `load` raises.

    Example:
        >>> import pygram
        >>> print(pygram.loads("S -> 'owls' 'hoot'", syntax="cfg").first("owls hoot").tree)
        (S owls hoot)
    """
    return _with_warnings(_build([source_of_text(text)], syntax, None, predicates))


def to_bup(source_text: str, *, memo: bool = False) -> str:
    """Translate a DCG to BUP, a bottom-up program that plain Prolog runs without looping.

    Args:
        source_text: The text of the DCG.
        memo: Whether the program keeps tables of its goals, and so fails in polynomial time.

    Returns:
        The text of a Prolog file. Query it as `goal(Category, Arguments, Words, [])`.

    Raises:
        GrammarError: The grammar has an error.
        UnsupportedError: It has a construct that has no bottom-up form.

    Example:
        >>> import pygram
        >>> "link(word, words)." in pygram.to_bup("words --> words, word | word.  word --> [a].")
        True
    """
    from pygram.translate.file import translate

    return translate(Analysis(model_of([source_of_text(source_text)], "dcg")), memo=memo)
