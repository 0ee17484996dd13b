"""The `% pygram: ...` comments. As comments, they leave a file fit for plain SWI-Prolog."""

from __future__ import annotations

import math
import re
from typing import TypeAlias

from pygram.errors import GrammarError, Position
from pygram.grammar.model import GrammarModel
from pygram.terms import Atom, Compound, Term, flatten, is_functor
from pygram.terms.directives import one_or_many, path_text
from pygram.terms.reader import Comment, read_term
from pygram.tokenizers import TOKENIZERS

RuleSettings: TypeAlias = dict[str, float]

_DECLARATION = re.compile(r"%+\s*pygram:\s*(\w+\(.*)")
_HINT = "the declarations are start, tokenizer, inline, function, rank, weight and class"
_SMALLEST_WEIGHT = 1e-300


def score_of_weight(weight: float) -> float:
    return math.log(max(weight, _SMALLEST_WEIGHT))


def take_declarations(
    comments: list[Comment], model: GrammarModel, rule: RuleSettings | None
) -> list[Comment]:
    """Apply the declarations among the comments of one clause, and give back the others."""
    others = []
    for comment in comments:
        match = _DECLARATION.match(comment.text)
        if match is None:
            others.append(comment)
            continue
        try:
            declared = read_term(match.group(1), model.operators)
        except GrammarError as error:
            raise GrammarError(error.cause, comment.position, _HINT) from None
        for term in flatten(declared, ","):
            if not (isinstance(term, Compound) and len(term.args) == 1):
                raise GrammarError(f"unknown declaration {term}", comment.position, _HINT)
            if term.name in ("weight", "class"):
                _for_rule(term.name, term.args[0], comment.position, rule)
            else:
                _for_grammar(term.name, term.args[0], comment.position, model)
    return others


def _for_rule(name: str, value: Term, position: Position, rule: RuleSettings | None) -> None:
    if rule is None:
        raise GrammarError(f"{name}(...) belongs above or beside a rule", position)
    if name == "class" and isinstance(value, int) and value in (1, 2, 3):
        rule["phase"] = value
    elif name == "weight" and isinstance(value, int | float) and 0 <= value < 1e300:
        rule["score"] = score_of_weight(value)
    else:
        wanted = "1, 2 or 3" if name == "class" else "a number, 0 or more"
        raise GrammarError(f"a rule's {name} is {wanted}", position)


def _for_grammar(name: str, value: Term, position: Position, model: GrammarModel) -> None:
    is_ours = position.file == model.name  # A loaded file's own start is not this grammar's.
    if name == "start" and isinstance(value, Atom | Compound):
        model.start = value if is_ours else model.start
    elif name == "tokenizer":
        if str(value) not in TOKENIZERS:
            hint = f"use one of {', '.join(TOKENIZERS)}"
            raise GrammarError(f"unknown tokenizer {value}", position, hint)
        model.tokenizer = str(value) if is_ours else model.tokenizer or str(value)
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
