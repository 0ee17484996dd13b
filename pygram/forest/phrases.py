"""The nonterminal and the rule at each node of a tree. All this is made when one is first read."""

from __future__ import annotations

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
    built: list[Phrase | None] = []
    given: Iterator[Any] = iter(arguments(steps))
    for size, label in zip(given, given, strict=True):
        if size < 0:
            built.append(None)
            continue
        while isinstance(label, Var):
            label = bindings[label]
        (number, head), first = label.args, len(built) - size
        built[first:] = [Phrase(head, rules[number] if number >= 0 else None, built[first:])]
    return built


def root_phrase(found: Term, rules: Sequence[Rule]) -> tuple[Phrase, Bindings]:
    bindings: Bindings = {}
    return next(filter(None, read_phrases(found, rules, bindings))), bindings


@dataclass(eq=False)
class Phrases:
    """Those of one parse, whose heads are to be read through `bindings`."""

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
        return resolve(phrase.head, self.bindings, lambda v: numbered_variable(self._numbers[v]))

    def name(self, phrase: Phrase) -> str:
        head = phrase.head
        while isinstance(head, Var):
            head = self.bindings[head]
        return str(head.name)

    def shown(self, phrase: Phrase) -> list[Phrase | None]:
        """Its parts as a tree shows them."""
        shown, pending = [], phrase.parts[::-1]
        while pending:
            part = pending.pop()
            if part is not None and self.name(part) in self.grammar.inline:
                pending += part.parts[::-1]
            else:
                shown.append(part)
        return shown


def phrase_at(place: list[Any]) -> tuple[Phrases, Phrase]:
    """`place` is its parent's place and an index, or for a root a parse's source and key.

    A place gains its answer as a third item, and its parts as a fourth.
    """
    below = []
    while len(place) == 2 and type(place[0]) is list:
        below.append(place)
        place = place[0]
    if len(place) == 2:
        phrases = place[0].phrases(place[1])
        place[2:] = [(phrases, phrases.root)]
    for child in reversed(below):
        phrases, phrase = place[2]
        if len(place) == 3:
            place[3:] = [phrases.shown(phrase)]
        child[2:], place = [(phrases, place[3][child[1]])], child
    found: tuple[Phrases, Phrase] = place[2]
    return found
