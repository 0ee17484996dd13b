"""The nonterminal and the rule at each node of a tree. All this is made when one is first read."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from pygram.grammar.model import GrammarModel, Rule
from pygram.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    numbered_variable,
    resolve,
    split_list,
)

STEP_WORD, STEP_BACK, STEP_OVER, STEP_CODE_ZERO = -1, -2, -3, -4
"""The steps that are no node; see flat_trees/2 in prolog/search.pl."""
_UNSEEN = object()


def step_numbers(written: Any) -> list[int]:
    """The integers that Prolog sent as the text of a list, which is quicker than a term."""
    numbers: list[int] = json.loads(written.text)
    return numbers


@dataclass(eq=False, slots=True)
class Phrase:
    """One use of a nonterminal. Among its parts, None stands for a word."""

    head: Any
    rule: Rule | None
    parts: list[Phrase | None]


def read_phrases(found: Term, rules: Sequence[Rule], bindings: Bindings) -> list[Phrase | None]:
    """The trees that flat_terms/2 gives, in prolog/search.pl. Shared parts join `bindings`."""
    steps, shared = arguments(found)
    bindings.update(map(arguments, split_list(shared)[0]))  # type: ignore[arg-type]
    numbers, heads, _ = arguments(steps)
    labels: Iterator[Any] = iter(arguments(heads))
    built: list[Any] = []
    for step in step_numbers(numbers):
        if step < 0:
            built.append(_UNSEEN if step in (STEP_BACK, STEP_OVER) else None)
            continue
        label = next(labels)
        while isinstance(label, Var):
            label = bindings[label]
        (number, head), first = label.args, len(built) - step
        parts = [part for part in built[first:] if part is not _UNSEEN]
        built[first:] = [Phrase(head, rules[number] if number >= 0 else None, parts)]
    return [part for part in built if part is not _UNSEEN]


def root_phrase(found: Term, rules: Sequence[Rule]) -> tuple[Phrase, Bindings]:
    """The one tree that flat_terms/2 gave, and the bindings of its shared parts."""
    bindings: Bindings = {}
    return next(filter(None, read_phrases(found, rules, bindings))), bindings


@dataclass(eq=False)
class Phrases:
    """The phrases of one parse, whose heads are to be read through `bindings`."""

    root: Phrase
    bindings: Bindings
    grammar: GrammarModel
    _numbers: dict[Var, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Number the variables once for the whole tree, so that nodes can be seen to share them."""
        pending: list[Any] = [self.root]
        seen: set[int] = set()
        while pending:
            part = pending.pop()
            if isinstance(part, Phrase):
                pending += (*part.parts[::-1], part.head)
            elif isinstance(part, Var) and part in self.bindings:
                pending.append(self.bindings[part])
            elif isinstance(part, Var):
                self._numbers.setdefault(part, len(self._numbers) + 1)
            elif isinstance(part, Compound) and id(part) not in seen:
                seen.add(id(part))
                pending += part.args[::-1]

    def term(self, phrase: Phrase) -> Term:
        """The head of `phrase`, as the parse binds it."""
        return resolve(phrase.head, self.bindings, lambda v: numbered_variable(self._numbers[v]))

    def name(self, phrase: Phrase) -> str:
        head = phrase.head
        while isinstance(head, Var):
            head = self.bindings[head]
        return str(head.name)

    def shown(self, phrase: Phrase) -> list[Phrase | None]:
        """The parts of `phrase` as a tree shows them: an inline phrase gives way to its own."""
        shown, pending = [], phrase.parts[::-1]
        while pending:
            part = pending.pop()
            if part is not None and self.name(part) in self.grammar.inline:
                pending += part.parts[::-1]
            else:
                shown.append(part)
        return shown
