"""The `% pygram: ...` comments. As comments, they leave a file fit for plain SWI-Prolog."""

from __future__ import annotations

import math
import re
import warnings
from typing import TypeAlias

from pygram.errors import GrammarError, Position
from pygram.grammar.lexer import LexerRule
from pygram.grammar.model import GrammarModel
from pygram.terms import Atom, Compound, String, Term, flatten, is_functor
from pygram.terms.directives import one_or_many, path_text
from pygram.terms.reader import Comment, read_term
from pygram.tokenizers import TOKENIZERS, patterns

RuleSettings: TypeAlias = dict[str, float]

_DECLARATION = re.compile(r"%+\s*pygram:\s*(\w+\(.*)")
_HINT = (
    "the declarations are start, tokenizer, ignore, token, inline, function, rank, weight and class"
)
_LEXER_HINT = 'write ignore("pattern") or token(name, "pattern")'
_LEXER_DECLARATION = re.compile(r"(?:^|,)\s*(?:ignore|token)\(")
# The group has the escapes that Prolog refuses, or reads otherwise than a regular expression does.
_ESCAPE = re.compile(r"""\\(?:[\\"'`aefnrtvuU]|x[0-9a-fA-F]+\\?|0[0-7]*\\?|[0-7]{2,}\\?|(.))""")
_QUOTED_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|%.*""")
_SMALLEST_WEIGHT = 1e-300


def score_of_weight(weight: float) -> float:
    """The logarithm of a rule's weight, which is finite even for a weight of 0."""
    return math.log(max(weight, _SMALLEST_WEIGHT))


def take_declarations(
    comments: list[Comment], model: GrammarModel, rule: RuleSettings | None
) -> list[Comment]:
    """Apply the declarations among the comments of one clause, and give back the others.

    `weight` and `class` go into `rule`, which is None if the clause is no rule.
    """
    others = []
    for comment in comments:
        match = _DECLARATION.match(comment.text)
        if match is None:
            others.append(comment)
            continue
        hint = _HINT
        if _LEXER_DECLARATION.search(match.group(1)):
            _check_backslashes(comment, match.start(1))
            hint = _LEXER_HINT
        try:
            declared = read_term(match.group(1), model.operators)
        except GrammarError as error:
            raise GrammarError(error.cause, comment.position, hint) from None
        for term in flatten(declared, ","):
            if isinstance(term, Compound) and term.name in ("ignore", "token"):
                lexer_rule = _lexer_rule(term, comment.position)
                model.lexer_declarations.append((lexer_rule, comment.position))
                continue
            if not (isinstance(term, Compound) and len(term.args) == 1):
                raise GrammarError(f"unknown declaration {term}", comment.position, _HINT)
            if term.name in ("weight", "class"):
                _declare_for_rule(term.name, term.args[0], comment.position, rule)
            else:
                _declare_for_grammar(term.name, term.args[0], comment.position, model)
    return others


def settle_lexer(model: GrammarModel) -> None:
    """Once all declarations are taken, put the lexer's in order, and choose `code` for them."""
    if not model.lexer_declarations:
        return

    def main_file_first(declaration: tuple[LexerRule, Position]) -> tuple[bool, str, int]:
        _, place = declaration
        return place.file != model.name, place.file, place.offset

    model.lexer_declarations.sort(key=main_file_first)
    _, position = model.lexer_declarations[0]
    if model.tokenizer in (None, "auto"):
        model.tokenizer = "code"
    elif model.tokenizer != "code" and position.file == model.name:
        cause = (
            f"ignore and token extend the code tokenizer, but this grammar has {model.tokenizer}"
        )
        raise GrammarError(cause, position, "declare tokenizer(code), or remove this declaration")


def _check_backslashes(comment: Comment, first: int) -> None:
    """Refuse a pattern such as "\\s+", in which Prolog would read a plain space in silence."""
    for quoted in _QUOTED_OR_COMMENT.finditer(comment.text, first):
        if quoted[0].startswith("%"):
            return
        for escape in _ESCAPE.finditer(comment.text, *quoted.span()):
            if escape[1]:
                position = comment.position.source.at(comment.position.offset + escape.start())
                cause = f"a pattern is a Prolog string, so {escape[0]} needs a second backslash"
                raise GrammarError(cause, position, f"write \\{escape[0]}")


def _lexer_rule(declaration: Compound, position: Position) -> LexerRule:
    *names, text = declaration.args
    wanted = [Atom] if declaration.name == "token" else []
    if list(map(type, names)) != wanted or not isinstance(text, String | Atom):
        raise GrammarError(f"cannot read the declaration {declaration}", position, _LEXER_HINT)
    pattern = _compile_pattern(text.text if isinstance(text, String) else text.name, position)
    return LexerRule(path_text(names[0]) if names else None, pattern)


def _compile_pattern(text: str, position: Position) -> re.Pattern[str]:
    """A lexer's pattern. Raises GrammarError unless it can match, and never matches ""."""
    shown = f"the pattern {String(text)}"
    try:
        with warnings.catch_warnings():
            # Python only warns of [[:alpha:]], and then reads it as something else.
            warnings.simplefilter("error", FutureWarning)
            pattern = re.compile(text, re.MULTILINE)
            is_empty, is_impossible = (
                patterns.may_match_empty(pattern),
                patterns.never_matches(pattern),
            )
    except (re.error, FutureWarning, OverflowError, RecursionError, ValueError) as error:
        cause = f"{shown} is not a regular expression: {getattr(error, 'msg', error)}"
        hint = r"patterns are those of Python's re; for a plain ( [ * + or ?, write \\( and so on"
        raise GrammarError(cause, position, hint) from None
    if is_impossible:
        hint = "look for an empty class, or for a ^ or $ that should be \\\\^ or \\\\$"
        raise GrammarError(f"{shown} can never match", position, hint)
    if is_empty:
        hint = "make it take at least one character, as + does in place of *"
        raise GrammarError(f"{shown} can match the empty text", position, hint)
    return pattern


def _declare_for_rule(
    name: str, value: Term, position: Position, rule: RuleSettings | None
) -> None:
    if rule is None:
        raise GrammarError(f"{name}(...) belongs above or beside a rule", position)
    if name == "class" and isinstance(value, int) and value in (1, 2, 3):
        rule["phase"] = value
    elif name == "weight" and isinstance(value, int | float) and 0 <= value < 1e300:
        rule["score"] = score_of_weight(value)
    else:
        wanted = "1, 2 or 3" if name == "class" else "a number, 0 or more"
        raise GrammarError(f"a rule's {name} is {wanted}", position)


def _declare_for_grammar(name: str, value: Term, position: Position, model: GrammarModel) -> None:
    if name == "start" and isinstance(value, Atom | Compound):
        _declare_start(value, position, model)
    elif name == "tokenizer":
        _declare_tokenizer(str(value), position, model)
    elif name == "function":
        if not (is_functor(value, "/", 2) and list(map(type, value.args)) == [Atom, int]):
            raise GrammarError(f"{value} is not a predicate", position, "write function(reduce/2)")
        model.functions.add((path_text(value.args[0]), int(str(value.args[1]))))
    elif name == "rank":
        if str(value) != "dependencies":
            raise GrammarError(f"unknown ranking {value}", position, "write rank(dependencies)")
        model.ranks_by_dependencies = True
    elif name == "inline":
        model.inline |= set(map(path_text, one_or_many(value)))
    elif name != "acquired_rules":
        raise GrammarError(f"unknown declaration {name}({value})", position, _HINT)
    elif value != 1:
        raise GrammarError("these rules were written by a newer pygram", position, "upgrade it")


def _declare_start(written: Term, position: Position, model: GrammarModel) -> None:
    try:
        start = model.declared_features.encoded(written)
    except GrammarError as error:
        raise GrammarError(error.cause, position, error.hint) from None
    assert isinstance(start, Atom | Compound)
    if position.file == model.name:  # A loaded file's own start is not this grammar's.
        model.start, model.declares_start = start, True


def _declare_tokenizer(name: str, position: Position, model: GrammarModel) -> None:
    if name not in TOKENIZERS:
        hint = f"use one of {', '.join(TOKENIZERS)}"
        raise GrammarError(f"unknown tokenizer {name}", position, hint)
    if position.file == model.name or not model.tokenizer:
        model.tokenizer = name
