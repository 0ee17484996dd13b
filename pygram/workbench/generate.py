"""Proposes a grammar's sentences. They follow its rules loosely, so the caller parses each one."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from typing import Any

from pygram.engine.program import Program
from pygram.errors import UnsupportedError
from pygram.grammar.productions import Call, Goal, Item, Production, Word
from pygram.parsers import atn
from pygram.runtime.task import Task
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    Term,
    arguments,
    indicator,
    make,
    make_list,
    split_list,
    variables,
)
from pygram.tokenizers.words import Vocabulary, spelled

_FIRST_PAGE, _TRIES = 50, 300


def _least_lengths(productions: list[Production]) -> dict[Indicator, float]:
    least: dict[Indicator, float] = {}
    changed = True
    while changed:
        changed = False
        for production in productions:
            length = _length(production, least)
            if length < least.get(production.symbol, math.inf):
                least[production.symbol], changed = length, True
    return least


def _length(production: Production, least: dict[Indicator, float]) -> float:
    return sum(
        least.get(item.symbol, math.inf) if isinstance(item, Call) else isinstance(item, Word)
        for item in production.items
    )


def _item(item: Item, production: Production, task: Task, by_character: bool) -> Term:
    if isinstance(item, Word):
        goals = (g.term for g in production.items if isinstance(g, Goal))
        asked = [(goal, False) for goal in goals if item.term in variables(goal)]
        is_in_python = asked and ("call_python", 2) in task.analysis.purity.reach(asked)[1]
        kind = "made" if asked and not by_character else "any"
        return make("word" if item.among or is_in_python else kind, item.term)
    return make(
        "call" if isinstance(item, Call) else "goal" if isinstance(item, Goal) else "body",
        item.term if isinstance(item, Call) else task.compiled.module.goal(item.term),
    )


def _samples(vocabulary: Vocabulary) -> list[Term]:
    """The tokens to try where a rule does not spell its word."""
    if vocabulary.takes_codes:
        return list(map(ord, "1a A"))
    return [1, 2, 3] * vocabulary.takes_numbers + [*map(Atom, sorted(vocabulary.words) or "x")]


class _Generator:
    def __init__(self, task: Task, vocabulary: Vocabulary) -> None:
        productions = task.plan.outline
        self.least = least = _least_lengths(productions)
        rules = (
            make(
                "rule",
                p.head,
                int(_length(p, least) - least[p.symbol]),
                make_list(_item(item, p, task, vocabulary.reads_characters) for item in p.items),
            )
            for p in productions
            if _length(p, least) < math.inf
        )
        self.store, self.module = Program(task.grammar.name), task.compiled.module
        self.module.compile_rules()
        self.module.call(
            "pygram_generate:load_rules",
            self.store.id,
            make_list(rules),
            make_list(_samples(vocabulary)),
        )

    def ask(self, task: Task, predicate: str, *args: Term) -> Term:
        modules = make("modules", self.module.name, self.store.id)
        start = make_list([make("call", task.start)])
        deadline = task.deadline.renewed()
        return self.module.call(
            f"pygram_generate:{predicate}", modules, start, *args, deadline=deadline
        )


class _NetworkGenerator:
    def __init__(self, task: Task, vocabulary: Vocabulary) -> None:
        self.least: dict[Indicator, float] = {indicator(task.start): 0}
        self._samples = make_list(_samples(vocabulary))
        task.compiled.module.load_library("atn_generate")

    def ask(self, task: Task, predicate: str, *args: Term) -> Term:
        start = make("start", Atom(task.start.name), *arguments(task.start))
        given = (atn.deciding_network(task), start, self._samples, *args)
        return task.compiled.module.call(
            f"pygram_atn_generate:{predicate}", *given, deadline=task.deadline.renewed()
        )


def candidates(
    task: Task, vocabulary: Vocabulary, max_words: int, seed: int | None
) -> Iterator[str]:
    """Shortest first or, with a seed, at random."""
    model = task.grammar
    if model.tokenizer in ("korean", "segments", "kiwi"):
        raise UnsupportedError(
            f"cannot generate from {model.name}, a grammar over Korean morphemes"
        )
    generator: Any = task.derived(
        _NetworkGenerator if model.network else _Generator, task, vocabulary
    )
    spare = max_words - generator.least.get(indicator(task.start), math.inf)
    if spare < 0:
        return
    joiner = "" if vocabulary.reads_characters or model.tokenizer in ("chars", "codes") else " "
    lists = (
        _shortest_first(generator, task, int(spare))
        if seed is None
        else _at_random(generator, task, int(spare), seed)
    )
    for words in lists:
        tokens = split_list(words)[0]
        yield joiner.join(
            spelled(token, vocabulary.takes_codes or model.tokenizer == "codes") for token in tokens
        )


def _shortest_first(generator: _Generator, task: Task, spare: int) -> Iterator[Term]:
    for room in range(spare + 1):
        given, wanted = 0, _FIRST_PAGE
        while True:  # No query stays open, so each page is a new and longer run.
            page, more = arguments(generator.ask(task, "of_length", room, wanted))
            found = split_list(page)[0]
            yield from found[given:]
            if len(found) < wanted:
                break
            given, wanted = wanted, 4 * wanted
        if more != Atom("true"):
            return


def _at_random(generator: _Generator, task: Task, spare: int, seed: int) -> Iterator[Term]:
    chance = random.Random(seed)
    seen: set[Term] = set()
    fruitless = 0
    while fruitless < _TRIES:
        found = generator.ask(task, "at_random", chance.randint(0, spare), chance.getrandbits(31))
        fruitless += 1
        if isinstance(found, Compound) and found.args[0] not in seen:
            seen.add(found.args[0])
            fruitless = 0
            yield found.args[0]
