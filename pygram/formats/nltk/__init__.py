"""Reads NLTK's context-free (.cfg, .pcfg) and feature (.fcfg) grammars as DCG rules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from pygram.errors import Position, Source
from pygram.formats.declarations import score_of_weight
from pygram.formats.nltk import overlaps
from pygram.formats.nltk.features import Signature
from pygram.formats.nltk.syntax import SLASH, Category, GrammarFile, Line, parse
from pygram.grammar.model import GrammarModel, Rule
from pygram.terms import Atom, Compound, Term, conjoin, make_list
from pygram.terms.reader import Comment


def read(source: Source, syntax: str, encoding: str | None) -> GrammarModel:
    file = parse(source, has_features=syntax == "fcfg")
    model = GrammarModel(source.name, opening_comments=_comments(file.opening, source))
    if file.lines:
        start = file.start or file.lines[0].head
        (_add_feature_rules if syntax == "fcfg" else _add_plain_rules)(file, start, source, model)
    return model


def _comments(found: Sequence[tuple[str, int]], source: Source) -> list[Comment]:
    return [Comment("%" + text.lstrip("#"), source.at(offset)) for text, offset in found]


def _rule(line: Line, head: Atom | Compound, body: list[Term], source: Source) -> Rule:
    rule = Rule(head, conjoin(body), Position(source, line.head.offset))
    if line.comments:
        rule.comments = _comments(line.comments, source)
    if line.weight != 1:
        rule.score = score_of_weight(line.weight)
    return rule


def _word(text: str) -> Term:
    return make_list([Atom(text)])


def _add_plain_rules(
    file: GrammarFile, start: Category, source: Source, model: GrammarModel
) -> None:
    model.start = Atom(str(start.name))
    names = {name: Atom(str(name)) for name in {line.head.name for line in file.lines}}
    # Rules share their terms. Only a name with no rule needs a place of its own, for the warning.
    words = cache(_word)
    seen: dict[object, Rule] = {}
    for line in file.lines:
        body = [
            words(s)
            if isinstance(s, str)
            else names.get(s.name) or names.setdefault(s.name, Atom(str(s.name), s.offset))
            for s in line.body
        ]
        rule = _rule(line, names[line.head.name], body, source)
        same = seen.setdefault((line.head.name, *map(id, body)), rule)
        same.score = max(same.score, rule.score)
    model.rules = list(seen.values())


def _add_feature_rules(
    file: GrammarFile, start: Category, source: Source, model: GrammarModel
) -> None:
    signature = Signature()
    signature.observe([start])
    for line in file.lines:
        signature.observe([line.head, *(s for s in line.body if isinstance(s, Category))])
    model.start = signature.term(start, {})
    same_shape: dict[object, dict[object, overlaps.Converted]] = {}
    for line in file.lines:
        outline = overlaps.outline(line)
        group = same_shape.setdefault(outline.shape, {})
        if outline.values not in group:
            scope: dict[object, Term] = {}
            body = [_word(s) if isinstance(s, str) else signature.term(s, scope) for s in line.body]
            model.rules.append(_rule(line, signature.term(line.head, scope), body, source))
            group[outline.values] = overlaps.Converted(model.rules[-1], outline.values, scope)
    overlaps.separate(model, [list(group.values()) for group in same_shape.values()])
    for name in dict.fromkeys(rule.head.name for rule in model.rules):
        features = signature.features_of(name)
        model.argument_names[name] = ["slash" if f == SLASH else f for f in features]
