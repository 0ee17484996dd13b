"""Reads NLTK's context-free (.cfg, .pcfg) and feature (.fcfg) grammars as DCG rules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from pygram.errors import GrammarError, Position, Source
from pygram.formats import prolog
from pygram.formats.declarations import score_of_weight
from pygram.formats.nltk import overlaps, structures
from pygram.formats.nltk.conversion import REDUCE, Conversion
from pygram.formats.nltk.features import Signature
from pygram.formats.nltk.lone_features import lone_features
from pygram.formats.nltk.syntax import parse
from pygram.formats.nltk.values import Category, GrammarFile, Line
from pygram.grammar.model import GrammarModel, Rule
from pygram.resources import PROLOG_DIRECTORY
from pygram.terms import Atom, Compound, Term, conjoin, make, make_list
from pygram.terms.reader import Comment
from pygram.text.files import read_source


def read(source: Source, syntax: str, encoding: str | None) -> GrammarModel:
    """Read a grammar whose `syntax` is "cfg", "pcfg" or "fcfg"."""
    file = structures.parse(source) if syntax == "fcfg" else parse(source)
    model = GrammarModel(source.name, opening_comments=_comments(file.opening, source))
    for line in (line for line in file.lines if syntax == "pcfg" and line.weight is None):
        cause = f"an alternative of {line.head.name} has no probability, and so has 0, as in NLTK"
        hint = "write one after it, as in [0.5]"
        model.warnings.append(GrammarError(cause, source.at(line.head.offset), hint))
        line.weight = 0.0
    model.declares_start = file.start is not None
    if file.lines:
        start = file.start or file.lines[0].head
        add_rules = _add_feature_rules if syntax == "fcfg" else _add_plain_rules
        add_rules(file, start, source, model)
    return model


def _comments(found: Sequence[tuple[str, int]], source: Source) -> list[Comment]:
    return [Comment("%" + text.lstrip("#"), source.at(offset)) for text, offset in found]


def _rule(line: Line, head: Atom | Compound, body: list[Term], source: Source) -> Rule:
    rule = Rule(head, conjoin(body), Position(source, line.head.offset))
    if line.comments:
        rule.comments = _comments(line.comments, source)
    if line.weight is not None and line.weight != 1:
        rule.score = score_of_weight(line.weight)
    return rule


def _word(text: str) -> Term:
    return make_list([Atom(text)])


def _add_plain_rules(
    file: GrammarFile, start: Category, source: Source, model: GrammarModel
) -> None:
    """Give `model` the rules of a grammar with no features. A repeated rule counts once."""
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
    """Give `model` the rules of a feature grammar, with an argument for each feature."""
    signature = Signature(file, start)
    model.start = Conversion(signature).start(start)

    def converted(line: Line, conversion: Conversion, tests: list[Term]) -> Rule:
        body, head = conversion.body(line, file.has_meanings), conversion.nonterminal(line.head)
        if conversion.goals:
            model.functions.add(REDUCE)
        goals = [make("{}", goal) for goal in tests + conversion.goals]
        return _rule(line, head, body + goals, source)

    same_shape: dict[object, dict[object, overlaps.Converted]] = {}
    for line in file.lines:
        shape, slots = overlaps.outline(line, signature)
        group, values = same_shape.setdefault(shape, {}), tuple(slot.value for slot in slots)
        if values not in group:
            model.rules.append(converted(line, conversion := Conversion(signature), []))
            group[values] = overlaps.Converted(line, model.rules[-1], conversion, slots)
    groups = [list(group.values()) for group in same_shape.values() if len(group) > 1]
    for own, rivals in overlaps.separate(model, groups):
        rule = converted(*overlaps.excluding_rivals(own, rivals, signature))
        own.rule.head, own.rule.body = rule.head, rule.body
    if model.functions:
        prolog.read_clauses([read_source(PROLOG_DIRECTORY / "meanings.pl")], None, model)
    model.features = signature.names()
    model.features.used_once = lone_features(file, signature, source)
