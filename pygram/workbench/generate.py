"""Finds a grammar's sentences.

A search proposes them, shortest first or at random. It follows the rules loosely, so each one is
parsed before it is given out. Its cost grows fast with the length, so the text of a given term is
sought in two more direct ways: by running Prolog backwards, as `phrase/2` does, and where that
does not end, by following the term down the rules.
"""

from __future__ import annotations

import math
import random
import string
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import lru_cache
from itertools import dropwhile, takewhile
from typing import NamedTuple

from pygram.caching import cached_property
from pygram.engine.program import Program
from pygram.errors import UnsupportedError
from pygram.grammar.productions import Call, Goal, Item, Procedure, Production, Word
from pygram.parsers import atn
from pygram.runtime.task import Task
from pygram.terms import (
    Atom,
    Compound,
    Indicator,
    String,
    Term,
    Var,
    arguments,
    indicator,
    is_functor,
    make,
    make_list,
    split_list,
    subterms,
    variables,
)
from pygram.tokenizers import MORPHEME_TOKENIZERS, by_character, patterns
from pygram.tokenizers.code import declared_text
from pygram.tokenizers.words import Vocabulary, spelled
from pygram.workbench.made_words import made_words

_WORDS = 20
"""By default, how many words a sentence may have."""
_SPARE_CHARACTERS, _SPARE_CHARACTERS_AT_RANDOM = 20, 80
"""By default, how much longer than the shortest sentence one over characters may be."""
_FIRST_PAGE, _EXAMPLES_OF_A_TOKEN = 50, 3
_TRIES, _TRIES_FOR_MORE = 300, 30
"""How many tries in a row may give nothing new: as a rule, and once a term's text is known."""
_MOST_TEXTS = 200
"""How many texts of a given term are taken from each direct way."""
_STEPS_FOR_PHRASE, _STEPS_FOR_SEARCH, _STEPS_A_PART = 3_000_000, 300_000, 2_000
"""Budgets of inferences. Each grows with the parts of the given term, or the sentences wanted."""
_PRINTABLE = string.ascii_letters + string.digits + string.punctuation + " "
_UNUSUAL = "\n\t\réα가"


def _least_lengths(productions: list[Production]) -> dict[Indicator, float]:
    """The fewest words that each nonterminal can derive, by relaxing until nothing changes."""
    least: dict[Indicator, float] = {}
    changed = True
    while changed:
        changed = False
        for production in productions:
            length = _least_length(production, least)
            if length < least.get(production.symbol, math.inf):
                least[production.symbol], changed = length, True
    return least


def _least_length(production: Production, least: dict[Indicator, float]) -> float:
    return sum(
        least.get(item.symbol, math.inf) if isinstance(item, Call) else _least_words(item)
        for item in production.items
    )


def _least_words(item: Word | Goal | Procedure) -> int:
    if isinstance(item, Procedure):
        return 0 if item.may_be_empty else 1
    return 1 if isinstance(item, Word) else 0


def _items(production: Production, task: Task, is_text: bool) -> Iterator[Term]:
    """The body of `production`, as generate.pl reads it."""
    pending = deque(production.items)
    while pending:
        item = pending.popleft()
        term = _item(item, production, task, is_text)
        if is_text and term.name == "any" and isinstance(item.term, Var):
            goals = list(takewhile(lambda each: isinstance(each, Goal), pending))
            tests = [_item(pending.popleft(), production, task, is_text) for _ in goals]
            yield make("character", item.term, make_list(tests)) if tests else term
        else:
            yield term


def _item(item: Item, production: Production, task: Task, is_text: bool) -> Compound:
    """One item of `production` as generate.pl reads it, wrapped in a term that tells its kind."""
    if isinstance(item, Call):
        return Compound("call", (item.term,))
    if isinstance(item, Goal):
        return Compound("goal", (task.compiled.module.goal(item.term),))
    if isinstance(item, Procedure):
        return Compound("body", (task.compiled.module.goal(item.term), _least_words(item)))
    if is_functor(item.term, "m", 3) and _is_korean(task):
        return Compound("late", (item.term,))
    goals = (g.term for g in production.items if isinstance(g, Goal))
    asked = [(goal, False) for goal in goals if item.term in variables(goal)]
    is_in_python = asked and ("call_python", 2) in task.analysis.purity.reach(asked).builtins
    kind = "made" if asked and not is_text else "any"
    return Compound("word" if item.among or is_in_python else kind, (item.term,))


def _is_text(task: Task, vocabulary: Vocabulary) -> bool:
    return by_character(task.grammar.tokenizer or "auto", vocabulary)


def _is_korean(task: Task) -> bool:
    return task.grammar.tokenizer in MORPHEME_TOKENIZERS


def _has_codes(task: Task, vocabulary: Vocabulary) -> bool:
    is_text = _is_text(task, vocabulary)
    return is_text and (vocabulary.takes_codes or task.grammar.tokenizer == "codes")


def _word_samples(vocabulary: Vocabulary) -> list[Term]:
    """The words to try where a rule does not spell its own."""
    samples: list[Term] = [1, 2, 3] if vocabulary.takes_numbers else []
    samples += map(Atom, sorted(vocabulary.words) or "x")
    for name, pattern in vocabulary.lexer_rules:
        if name is not None:
            texts = patterns.examples(pattern, _EXAMPLES_OF_A_TOKEN)
            samples += [make(name, String(text)) for text in texts]
    return samples


def _samples(task: Task, vocabulary: Vocabulary) -> Iterator[Term]:
    """`samples(Order, Usual, Rare)` for each order of search in generate.pl."""
    has_codes = _has_codes(task, vocabulary)

    def tokens(characters: Iterable[str]) -> list[Term]:
        return [ord(each) if has_codes else Atom(each) for each in characters]

    for order in (Atom("in_order"), make("by_term", Var("Repeats")), Atom("shuffled")):
        usual, rare = _word_samples(vocabulary), []
        if _is_korean(task):
            from pygram.workbench.korean_generation import morpheme_samples

            usual = morpheme_samples(vocabulary)
        elif _is_text(task, vocabulary):
            own = sorted(word for word in vocabulary.words if len(word) == 1)
            if order == Atom("shuffled"):
                usual, rare = tokens(dict.fromkeys([*_PRINTABLE, *own])), tokens(_UNUSUAL)
            else:
                usual, rare = tokens("1a A") if has_codes else usual, tokens(_PRINTABLE + _UNUSUAL)
        yield make("samples", order, make_list(usual), make_list(rare))


class _Generator:
    """A grammar's rules, loaded for the searches of prolog/generate.pl."""

    def __init__(self, task: Task, vocabulary: Vocabulary) -> None:
        productions = task.plan.outline
        if any(isinstance(item, Procedure) for p in productions for item in p.items):
            # A call//N or a sequence//2 may be handed any of the nonterminals.
            productions = list(dict.fromkeys([*productions, *task.analysis.outline.productions]))
        self.least = least = _least_lengths(productions)
        rules = (
            make(
                "rule",
                p.head,
                int(_least_length(p, least) - least[p.symbol]),
                make_list(_items(p, task, _is_text(task, vocabulary))),
            )
            for p in productions
            if _least_length(p, least) < math.inf
        )
        lengths = (
            make("least", Atom(name), arity, int(length))
            for (name, arity), length in least.items()
            if (name, arity) in task.grammar.rules_for
        )
        self.store, self.module = Program(task.grammar.name), task.compiled.module
        self.module.compile_rules()
        facts = map(make_list, (rules, lengths, _samples(task, vocabulary)))
        self.module.prepare("pygram_generate:load_rules", self.store.id, *facts)

    def ask(self, task: Task, predicate: str, *args: Term) -> Term:
        modules = make("modules", self.module.name, self.store.id)
        start = make_list([make("call", task.start)])
        deadline = task.deadline.renewed()
        return self.module.call(
            f"pygram_generate:{predicate}", modules, start, *args, deadline=deadline
        )


class _NetworkGenerator:
    """The counterpart of `_Generator` for an ATN, which asks prolog/atn_generate.pl."""

    def __init__(self, task: Task, vocabulary: Vocabulary) -> None:
        self.least: dict[Indicator, float] = {indicator(task.start): 0}
        self._samples = make_list(_word_samples(vocabulary))
        task.compiled.module.load_library("atn_generate")

    def ask(self, task: Task, predicate: str, *args: Term) -> Term:
        start = make("start", Atom(task.start.name), *arguments(task.start))
        given = (atn.deciding_network(task), start, self._samples, *args)
        return task.compiled.module.call(
            f"pygram_atn_generate:{predicate}", *given, deadline=task.deadline.renewed()
        )


class _Text(NamedTuple):
    length: int
    """In tokens: words, morphemes or characters."""
    text: str


class _OverBudgetError(Exception):
    """The search for the sentences of one length was given up."""


def why_incomplete(task: Task) -> str:
    """Why `sentences` may have missed some, or nothing if it knows of no reason."""
    is_given = not all(isinstance(arg, Var) for arg in arguments(task.start))
    place = None if task.grammar.network or is_given else made_words(task).open_at
    if place is None:
        return ""
    return f"{place}: this takes words that cannot all be listed, so sentences may be missing"


def sentences(
    task: Task,
    vocabulary: Vocabulary,
    max_words: int | None,
    seed: int | None,
    parses: Callable[[str], bool],
) -> Iterator[str]:
    """The distinct texts that `parses` accepts: shortest first or, with a seed, at random."""
    if task.grammar.tokenizer == "segments":
        cause = f"cannot generate from {task.grammar.name}, a grammar over Korean segments"
        raise UnsupportedError(cause, hint="write it over morphemes, with tokenizer(korean)")
    search = _Search(task, vocabulary, max_words, seed is not None, parses)
    for text in search.shortest_first() if seed is None else search.at_random(seed):
        yield text
        task.deadline = task.deadline.renewed()


class _Search:
    """One run of `sentences`."""

    def __init__(
        self,
        task: Task,
        vocabulary: Vocabulary,
        max_words: int | None,
        is_random: bool,
        parses: Callable[[str], bool],
    ) -> None:
        self._task, self._vocabulary = task, vocabulary
        self._parses = lru_cache(maxsize=_MOST_TEXTS)(parses)
        self._generator: _Generator | _NetworkGenerator
        if task.grammar.network:
            self._generator = task.derived(_NetworkGenerator, task, vocabulary)
        else:
            self._generator = task.derived(_Generator, task, vocabulary)
        self._least = self._generator.least.get(indicator(task.start), math.inf)
        self._longest: float = _WORDS if max_words is None else max_words
        if max_words is None and _is_text(task, vocabulary) and self._least < math.inf:
            spare = _SPARE_CHARACTERS_AT_RANDOM if is_random else _SPARE_CHARACTERS
            self._longest = self._least + spare
        self._tried: set[str] = set()
        self._term_texts, self._has_all = self._texts_of_term(max_words)

    def _texts(self, found: Iterable[Term], chance: random.Random | None = None) -> Iterator[_Text]:
        """The texts of lists of tokens. Morphemes with open slots have several."""
        if not _is_korean(self._task):
            yield from map(self._text, found)
            return
        from pygram.workbench.korean_generation import texts_of

        for words in found:
            tokens = split_list(words)[0]
            for text in texts_of(tokens, self._is_sentence, chance):
                yield _Text(len(tokens), text)

    def _text(self, words: Term) -> _Text:
        tokens, vocabulary = split_list(words)[0], self._vocabulary
        has_codes = _has_codes(self._task, vocabulary)
        joiner = "" if _is_text(self._task, vocabulary) else " "
        if self._task.grammar.tokenizer != "code":  # Only there is a string typed with its quotes.
            tokens = [Atom(each.text) if isinstance(each, String) else each for each in tokens]
        pieces = (declared_text(token, vocabulary) or spelled(token, has_codes) for token in tokens)
        return _Text(len(tokens), joiner.join(pieces))

    def _is_sentence(self, text: str) -> bool:
        self._task.deadline.check()
        return self._parses(text)

    def _new_sentences(self, texts: Iterable[_Text]) -> Iterator[str]:
        """The `texts` that have not been tried before, and that parse."""
        for _, text in texts:
            if text not in self._tried:
                self._tried.add(text)
                if self._is_sentence(text):
                    yield text

    def _texts_of_term(self, max_words: int | None) -> tuple[list[_Text], bool]:
        """The texts that a given term spells, shortest first, and whether `phrase/2` has no more.

        The first of them is known to parse.
        """
        start = self._task.start
        if self._task.grammar.network or all(isinstance(arg, Var) for arg in arguments(start)):
            return [], False
        size = sum(1 for _ in subterms(start))

        def found_by(predicate: str, steps: int, *options: Term) -> tuple[list[_Text], bool]:
            budget = steps + _STEPS_A_PART * size
            reply = self._generator.ask(self._task, predicate, *options, _MOST_TEXTS, budget)
            lists, is_all = arguments(reply)
            texts = self._texts(split_list(lists)[0])
            fitting = [text for text in texts if max_words is None or text.length <= max_words]
            return fitting, is_all == Atom("true")

        def from_first_sentence(texts: list[_Text]) -> list[_Text]:
            ordered = sorted(dict.fromkeys(texts), key=lambda each: each.length)
            return list(dropwhile(lambda each: not self._is_sentence(each.text), ordered))

        by_phrase, is_all = found_by("by_phrase", _STEPS_FOR_PHRASE)
        if is_all and (texts := from_first_sentence(by_phrase)):
            return texts, True
        for repeats in (0, 1):  # Words may run together unless the white space is gone round once.
            by_term, _ = found_by("by_term", _STEPS_FOR_SEARCH, repeats)
            if texts := from_first_sentence(by_phrase + by_term):
                break
        # There may be no end of them, so only Prolog's first and the shortest may pass the limit.
        kept = by_phrase[:1] + texts[:1]
        return [text for text in texts if text.length <= self._longest or text in kept], False

    @cached_property
    def _needs_no_search(self) -> bool:
        """Whether the term's own texts answer the request, so that only cheap ones are added."""
        if not self._term_texts:
            return False
        # Over characters, the ways to space a whole term are too many to search through.
        is_whole_text = _is_text(self._task, self._vocabulary) and not variables(self._task.start)
        return self._has_all or is_whole_text or self._term_texts[0].length > self._longest

    def shortest_first(self) -> Iterator[str]:
        """The sentences by iterative deepening on length, merged with the given term's texts."""
        waiting = deque(self._term_texts)
        room, may_be_longer = 0, True
        while may_be_longer and self._least + room <= self._longest:
            while waiting and waiting[0].length <= self._least + room:
                yield from self._new_sentences([waiting.popleft()])
            # A text that is in hand is not held back for long by the search for a shorter one.
            holds_back = bool(waiting) and len(waiting) == len(self._term_texts)
            try:
                may_be_longer = yield from self._of_length(
                    room, holds_back or self._needs_no_search
                )
                room += 1
            except _OverBudgetError:
                if self._needs_no_search:
                    break
                yield from self._new_sentences([waiting.popleft()])
        yield from self._new_sentences(waiting)

    def _of_length(self, room: int, has_budget: bool) -> Generator[str, None, bool]:
        """The sentences `room` words longer than the least; its value is whether more may exist."""
        given, wanted, fruitless = 0, _FIRST_PAGE, 0
        while True:  # No query stays open, so each page is a new and longer run.
            if has_budget:
                budget = _STEPS_FOR_SEARCH + _STEPS_A_PART * wanted
                reply = self._generator.ask(self._task, "of_length_within", room, wanted, budget)
            else:
                reply = self._generator.ask(self._task, "of_length", room, wanted)
            if reply == Atom("over_budget"):
                raise _OverBudgetError
            page, more = arguments(reply)
            found = split_list(page)[0]
            for words in found[given:]:
                fruitless += 1
                for text in self._new_sentences(self._texts([words])):
                    fruitless = 0
                    yield text
                if has_budget and fruitless > _TRIES_FOR_MORE:
                    raise _OverBudgetError
            if len(found) < wanted:
                return more == Atom("true")
            given, wanted = wanted, 4 * wanted

    def at_random(self, seed: int) -> Iterator[str]:
        """Random sentences, until many tries in a row have given nothing new."""
        chance = random.Random(seed)
        of_term = random.Random(seed).sample(self._term_texts, len(self._term_texts))
        if self._needs_no_search:
            yield from self._new_sentences(of_term)
        fruitless, has_given = 0, self._needs_no_search
        while self._least <= self._longest:
            if fruitless >= (_TRIES_FOR_MORE if self._needs_no_search else _TRIES):
                break
            if of_term and not has_given and fruitless >= _TRIES_FOR_MORE:
                has_given = True
                yield from self._new_sentences(of_term)
            room = chance.randint(0, int(self._longest - self._least))
            found = self._generator.ask(self._task, "at_random", room, chance.getrandbits(31))
            fruitless += 1
            for text in self._texts(split_list(found)[0], chance):
                if text.text not in self._tried and not self._term_texts:
                    fruitless = 0  # The search is still alive, even if this text does not parse.
                for sentence in self._new_sentences([text]):
                    fruitless, has_given = 0, True
                    yield sentence
        yield from self._new_sentences(of_term)
