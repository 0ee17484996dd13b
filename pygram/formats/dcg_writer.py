"""Writes a grammar as a DCG file that plain SWI-Prolog loads with no warning."""

from __future__ import annotations

import re

from pygram.grammar.calls import body_leaves, is_nonterminal, map_body
from pygram.grammar.model import GrammarModel
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    Term,
    Var,
    arguments,
    indicator,
    make,
    write_term,
)
from pygram.terms.layout import comment_lines, format_clause, with_encoding
from pygram.terms.swi import is_built_in

_SYNTAX = {"call", "phrase"}


def _plain_names(symbols: list[Indicator], model: GrammarModel) -> dict[str, str]:
    """A name for each nonterminal that needs no quotes, where one is free: `np` for `NP`.

    No name is left to clash with a built-in or an operator.
    """
    taken = {name for name, _ in symbols}
    names: dict[str, str] = {}
    for name, arity in symbols:
        plain = re.sub(r"\W+", "_", name.lower()).strip("_")
        if plain != name and (plain in taken or not plain[:1].isalpha()):
            plain = name
        while (
            is_built_in(plain, arity + 2)
            or plain in _SYNTAX
            or ("user", plain, arity + 2) in model.modules.defined
            or plain in model.operators
            or (plain != name and plain in taken)
        ):
            plain += "_"
        taken.add(names.setdefault(name, plain))
    return names


def dumps(model: GrammarModel) -> str:
    """The text of a grammar from NLTK: its rules, and then what computes its meanings."""
    used = [
        indicator(leaf)
        for rule in model.rules
        for leaf in body_leaves(rule.body)
        if isinstance(leaf, Atom | Compound) and is_nonterminal(leaf)
    ]
    start = [] if model.start is None else [model.start]
    symbols = list(dict.fromkeys([*model.rules_for, *used, *map(indicator, start)]))
    names = _plain_names(symbols, model)

    def renamed(call: Term) -> Term:
        return (
            make(names[call.name], *arguments(call)) if isinstance(call, Atom | Compound) else call
        )

    paragraphs = []
    if model.opening_comments:
        paragraphs.append("\n".join(comment_lines(model.opening_comments)))
    paragraphs += [f"% pygram: start({write_term(renamed(term), spaced=True)})" for term in start]
    paragraphs += [f"% pygram: function({name}/{arity})" for name, arity in model.functions]
    for name, arity in symbols:
        lines = []
        if arity and model.features and (name, arity) in model.rules_for:
            lines.append(f"% {names[name]}({', '.join(model.features.argument_names(name))})")
        for rule in model.rules_for.get((name, arity), ()):
            clause = make("-->", renamed(rule.head), map_body(rule.body, renamed))
            lines += [
                *comment_lines(rule.comments),
                rule.with_settings(format_clause(clause, model.operators)),
            ]
        if (name, arity) not in model.rules_for:
            head = make(names[name], *(Var() for _ in range(arity)))
            clause = make("-->", head, make("{}", Atom("fail")))
            lines.append(f"{format_clause(clause, model.operators)}  % The source has no rule.")
        paragraphs.append("\n".join(lines))
    if model.program:
        paragraphs.append(model.program[0].position.source.text.strip())
    return with_encoding("\n\n".join(paragraphs) + "\n")
