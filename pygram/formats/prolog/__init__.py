"""Reads DCG files: Pereira and Warren, "Definite Clause Grammars for Language Analysis"."""

from __future__ import annotations

import os
from collections.abc import Sequence

from pygram.errors import GrammarError, PrologMissingError, Source
from pygram.formats.atn import take_network
from pygram.formats.declarations import RuleSettings, settle_lexer, take_declarations
from pygram.formats.prolog.linking import link
from pygram.formats.prolog.listing import Listing
from pygram.formats.prolog.reading import NeedsPrologError, PlainReading
from pygram.grammar.model import GrammarModel, PrologText
from pygram.terms.pasted import STRAIGHT_QUOTES
from pygram.terms.reader import Clause, Comment


def read(
    source: Source, syntax: str, encoding: str | None, added: Sequence[Source] = ()
) -> GrammarModel:
    """Read a DCG. The sources `added` are read as if `source` ended by including them."""
    listing = _read_or_load(source, encoding, added)
    text = listing.text
    model = GrammarModel(source.name, text=text, modules=listing.modules)
    model.operators = listing.operators
    model.quotes_mean_characters = listing.quotes_mean_characters
    model.declared_features = listing.declared_features
    model.loaded_files = [each.name for each in text.sources.values() if each is not source]
    model.closing_comments = take_declarations(listing.loose_comments, model, None)
    settings: dict[int, RuleSettings] = {}
    for clause in (clause for clause in listing.clauses if clause.comments):
        own = settings.setdefault(id(clause), {}) if _may_be_rule(clause, listing) else None
        clause.comments = take_declarations(clause.comments, model, own)
    settle_lexer(model)
    if listing.clauses:
        model.opening_comments = _take_opening_comments(listing.clauses[0])
    link(listing, model, settings)
    if not model.rules and not model.external_heads:
        take_network(model)
    return model


def read_clauses(sources: Sequence[Source], encoding: str | None, model: GrammarModel) -> None:
    """Add plain Prolog to a grammar of another format. No clause is taken for a rule."""
    listing = _read_or_load(sources[0], encoding, sources[1:])
    model.program += listing.clauses
    listing.modules.defined |= model.modules.defined
    model.modules = listing.modules


def _read_or_load(source: Source, encoding: str | None, added: Sequence[Source]) -> Listing:
    """The program, as read in Python if that can be done, or else as SWI-Prolog loads it."""

    def text() -> PrologText:
        sources = {os.path.abspath(each.path): each for each in (source, *added)}
        first, *others = sources
        return PrologText(first, sources, others, encoding)

    try:
        return PlainReading(text()).listing
    except GrammarError as error:
        # A library may have declared an operator, or this SWI-Prolog may read more than we do.
        is_syntax = error.cause.startswith("syntax error") and "limit" not in error.cause
        if not (is_syntax or isinstance(error, NeedsPrologError)):
            raise
        from pygram.formats.prolog.loading import load

        try:
            listing = load(text())
        except PrologMissingError as missing:
            if is_syntax:
                raise error from None
            cause = f"{error.cause}; {missing.cause}"
            raise PrologMissingError(cause, error.position, missing.hint) from None
        if STRAIGHT_QUOTES in error.hint and listing.text.loaded:
            # SWI-Prolog 10.1 accepts them, and the rule would then fail with no word of why.
            cause = "this SWI-Prolog reads what is in curled quotes as a compound term"
            listing.text.loaded.warnings.append(GrammarError(cause, error.position, error.hint))
        return listing


def _may_be_rule(clause: Clause, listing: Listing) -> bool:
    return getattr(clause.term, "name", "") == "-->" or listing.text.loaded is not None


def _take_opening_comments(first: Clause) -> list[Comment]:
    """Remove and return the comments that a blank line sets apart from the first clause."""
    line, count = first.position.line, len(first.comments)
    for comment in reversed(first.comments):
        if comment.position.line + comment.text.count("\n") < line - 1:
            break
        line, count = min(line, comment.position.line), count - 1
    opening, first.comments = first.comments[:count], first.comments[count:]
    return opening
