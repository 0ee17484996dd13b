"""The whole, spelled words that can come next in a grammar over Korean morphemes.

The grammar says which morpheme can follow some others. A word is grown one morpheme at a time,
for as long as its spelling agrees with what has been typed. It is offered if the splitter, reading
it after the text so far, gives morphemes that end the sentence or that another word can follow.
"""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pygram.errors import InputError, Source
from pygram.korean.hangul import is_syllable, spread, with_vowel
from pygram.korean.inventory import PREDICATE_TAGS
from pygram.korean.joining import spell_word
from pygram.runtime.task import Task
from pygram.terms import Term, Var, arguments, is_functor, term_key
from pygram.text.lattice import Edge, Lattice
from pygram.tokenizers import analyzer_with, fitted, second_reading, tokenize, tokenize_source
from pygram.tokenizers.words import Vocabulary
from pygram.workbench.korean_generation import words_of
from pygram.workbench.korean_samples import (
    Token,
    fillers,
    listed_affixes,
    may_be_ending,
    plain_word,
    tagged,
)

_MOST_READINGS, _MOST_STEPS_A_READING = 4, 200
_MOST_GROWN = 400
"""How many words, whole or not, are tried; a large grammar can stack particles without end."""
_MANY_NOUNS = 60
"""With more than these to choose from, nouns are offered without their particles."""
_ENOUGH_WORDS = 20
"""Once these are found, a noun or a stem that has its offers gets no longer ones."""
_MOST_MORPHEMES_ADDED = 5


class _Reading(NamedTuple):
    """Tokens as the grammar reads them, and as they are spelled."""

    terms: tuple[Term, ...] = ()
    tokens: tuple[Token, ...] = ()

    def then(self, term: Term, token: Token) -> _Reading:
        return _Reading((*self.terms, term), (*self.tokens, token))


class _Growing(NamedTuple):
    """A word that more morphemes may join."""

    reading: _Reading
    first: int
    """Where the word begins among the reading's tokens."""
    added: int = 0
    """How many of its morphemes reach past what has been typed."""


def _may_become(spelled: str, last: Token, typed: str) -> bool:
    """Whether a word that is spelled so far could, when it is whole, begin with `typed`."""
    if last.needs_ending or last.tag == "NP":
        # Its last syllable may change, and in 모르 and 몰라 the one before may be closed.
        settled = spread(spelled[:-1]) + _onset(spelled[-1])
        settled = spread(spelled[:-1]) if last.form[-1] in "르이" else settled
        typed = spread(typed)
        size = len(settled)
        if typed[size - 1 : size] and settled != spread(spelled[:-1]):
            typed = typed[: size - 1] + _onset(typed[size - 1])
        return settled.startswith(typed) or typed.startswith(settled)
    return _begins(spelled, typed) or spread(typed).startswith(spread(spelled))


def _onset(syllable: str) -> str:
    """The first consonant of a syllable, as a syllable with ㅏ, so that onsets can be compared."""
    return with_vowel(spread(syllable)[0], "ㅏ") if is_syllable(syllable) else syllable


def _begins(word: str, typed: str) -> bool:
    """Whether `word` begins with `typed`, letter by letter.

    잔다 ("sleeps") begins with 자, since that is what stands there while 잔 is being typed.
    """
    return spread(word.casefold()).startswith(spread(typed.casefold()))


def _is_open_word(pattern: Token) -> bool:
    """Whether a pattern stands for a class of words, and not for an affix or a mark."""
    options = [] if pattern.form else fillers(pattern, (), ())
    return bool(options) and not options[0].is_affix and not _is_closed(options[0])


def _is_closed(token: Token) -> bool:
    return token.tag in ("VCP", "VCN", "VX", "XSV", "XSA", "XSN") or _is_mark(token)


def _is_mark(token: Token) -> bool:
    return not token.form[0].isalnum()


class KoreanCompletion:
    """One request. `offers` gives what can follow a task's lattice, as complete.py has it."""

    def __init__(
        self,
        task: Task,
        tokenizer: str,
        vocabulary: Vocabulary,
        offers: Callable[[Task], Iterable[Term]],
        parses: Callable[[str], bool],
    ) -> None:
        self._task, self._tokenizer, self._vocabulary = task, tokenizer, vocabulary
        self._offers, self._parses = offers, parses
        self._wanted_after: dict[object, list[Term]] = {}

    def next_words(self, text: str) -> tuple[set[str], set[str]]:
        """The words that finish the last one of `text` or follow it, and the open classes."""
        typed = re.split(r"\s", text)[-1]
        front = text.removesuffix(typed)
        readings = self._readings(front)
        classes = {
            pattern.name or pattern.tag or "word"
            for reading in readings
            for pattern in map(Token.of, self._next_terminals(reading))
            if _is_open_word(pattern) and _may_begin(pattern, typed)
        }
        words = self._grow_words(front, typed, readings, with_rare_affixes=False)
        if typed and not words:
            words = self._grow_words(front, typed, readings, with_rare_affixes=True)
        return words, classes

    def _next_terminals(self, reading: _Reading) -> list[Term]:
        """The terminals that can follow."""
        key = tuple(map(term_key, reading.terms))
        if key not in self._wanted_after:
            self._task.deadline.check()
            offers = self._offers(replace(self._task, lattice=Lattice.from_words(reading.terms)))
            terms = (arguments(each)[0 if is_functor(each, "word", 1) else 1] for each in offers)
            self._wanted_after[key] = list({Token.of(term): term for term in terms}.values())
        return self._wanted_after[key]

    def _lattices(self, text: str) -> Iterator[Lattice]:
        """The ways to split `text`, narrowest first. The first takes it for a whole sentence."""
        first = tokenize_source(Source("<sentence>", text), self._tokenizer, self._vocabulary)
        yield first
        if wider := second_reading(first, self._vocabulary):
            yield wider
        if self._tokenizer == "korean":
            yield fitted(analyzer_with(self._vocabulary.morphemes).analyze(text), self._vocabulary)

    def _readings(self, text: str) -> list[_Reading]:
        """The best few readings of `text` that more can follow."""
        if not text.strip():
            return [_Reading()]
        return next(filter(None, map(self._viable_paths, self._lattices(text))), [])

    def _viable_paths(self, lattice: Lattice) -> list[_Reading]:
        """The first few paths through `lattice` that the grammar can go on from, depth first."""
        leaving: dict[int, list[Edge]] = defaultdict(list)
        for edge in lattice.edges:
            leaving[edge.start].append(edge)
        found: list[_Reading] = []
        pending = [(0, _Reading())]
        for _ in range(_MOST_STEPS_A_READING + len(lattice.edges)):
            if not pending or len(found) == _MOST_READINGS:
                break
            position, reading = pending.pop()
            wanted = list(map(Token.of, self._next_terminals(reading)))
            if position == lattice.length and wanted:
                found.append(reading)
            for edge in reversed(leaving[position]):
                if any(map(Token.of(edge.token).fits, wanted)):
                    pending.append((edge.end, self._extended(reading, edge.token)))
        return found

    @staticmethod
    def _extended(reading: _Reading, term: Term) -> _Reading:
        token, before = Token.of(term), reading.tokens[-1] if reading.tokens else None
        if not is_functor(term, "m", 3):
            return reading.then(term, plain_word(token.form, before, None))
        token = token if all(token) else tagged(token, before)
        return reading.then(token.term(), token)

    def _steps(
        self, reading: _Reading, typed: list[Token], with_rare_affixes: bool
    ) -> Iterator[_Reading]:
        """`reading` with each morpheme that can follow. Only what is `typed` fills an open slot."""
        for term in self._next_terminals(reading):
            pattern = Token.of(term)
            if pattern.form:
                yield from self._spelled_steps(reading, term)
                continue
            options = [token for token in typed if token.fits(pattern)]
            if not _is_open_word(pattern):
                usual = fillers(pattern, reading.tokens, ())
                is_linked = bool(reading.tokens) and reading.tokens[-1].tag == "EC"
                options += (t for t in usual if not _is_mark(t) and (t.tag != "VX" or is_linked))
                if with_rare_affixes:
                    options += (token for token in listed_affixes() if token.fits(pattern))
            for token in dict.fromkeys(options):
                is_number = isinstance(term, Var) and token.form.isdecimal()
                takes_number = is_number and self._vocabulary.takes_numbers
                yield reading.then(int(token.form) if takes_number else token.term(), token)

    def _spelled_steps(self, reading: _Reading, term: Term) -> Iterator[_Reading]:
        """`reading` with a terminal that has a form. A plain word may be a stem, or whole."""
        whole = self._extended(reading, term)
        if is_functor(term, "m", 3):
            yield whole
            return
        before = reading.tokens[-1] if reading.tokens else None
        stem = plain_word(Token.of(term).form, before, Token(tag="EF"))
        yield reading.then(term, stem)
        following = (
            list(map(Token.of, self._next_terminals(whole))) if stem.tag in PREDICATE_TAGS else []
        )
        if not (following and all(map(may_be_ending, following))):
            yield whole

    def _typed_tokens(self, typed: str) -> list[Token]:
        """The morphemes that `typed` may hold, under the names of their classes."""
        if not typed:
            return []
        edges = [*tokenize(typed, self._tokenizer, self._vocabulary).edges]
        # A stem, as 읽 is, has no reading until it has an ending.
        if is_syllable(typed[-1]):
            ended = tokenize(typed + "고", self._tokenizer, self._vocabulary).edges
            edges += (e for e in ended if Token.of(e.token).tag in {"EP", *PREDICATE_TAGS})
        found = [Token.of(edge.token) for edge in edges if is_functor(edge.token, "m", 3)]
        return list(dict.fromkeys(found))

    def _grow_words(
        self, front: str, typed: str, readings: list[_Reading], with_rare_affixes: bool
    ) -> set[str]:
        """The words that begin with `typed` and can follow `front`, grown breadth first."""
        own = self._typed_tokens(typed)
        words: set[str] = set()
        can_end_with = cache(lambda word: self._can_end_a_word(front + word))
        served: set[tuple[Token, ...]] = set()  # The first morphemes of the words on offer.
        pending = deque(_Growing(reading, len(reading.tokens)) for reading in readings)
        for _ in range(_MOST_GROWN):
            if not pending:
                break
            reading, first, added = pending.popleft()
            if reading.tokens[first : first + 1] in served and len(words) >= _ENOUGH_WORDS:
                continue
            grown = _spelled_as_typed(self._steps(reading, own, with_rare_affixes), first, typed)
            nouns = [step for step, _ in grown if step.tokens[-1].tag[0] == "N"]
            is_first, has_many = len(reading.tokens) == first, len(nouns) > _MANY_NOUNS
            for step, spelled in grown:
                last = step.tokens[-1]
                is_past_typed = _begins(spelled, typed) and spelled != typed
                if is_first and last.tag[0] == "N" and is_past_typed and (typed or has_many):
                    words.add(spelled)
                    if has_many:
                        continue
                is_whole = not last.needs_ending
                if is_whole and _begins(spelled, typed) and can_end_with(spelled):
                    words.add(spelled)
                if is_whole and spelled in words:
                    served.add(step.tokens[first : first + 1])
                if added + is_past_typed < _MOST_MORPHEMES_ADDED:
                    pending.append(_Growing(step, first, added + is_past_typed))
        return words

    def _can_end_a_word(self, text: str) -> bool:
        """Whether `text` is a sentence, or a new word or a mark can follow it."""
        for reading in self._readings(text):
            for term in self._next_terminals(reading):
                pattern, before = Token.of(term), reading.tokens[-1]
                if not pattern.form:
                    options = fillers(pattern, reading.tokens, ())
                elif is_functor(term, "m", 3):
                    options = [tagged(pattern, before)]
                else:
                    options = [plain_word(pattern.form, before, None)]
                for token in options[:1]:
                    if _is_mark(token) or not _one_word([before, token], 0):
                        return True
        return self._parses(text)


def _spelled_as_typed(
    readings: Iterable[_Reading], first: int, typed: str
) -> list[tuple[_Reading, str]]:
    """The readings whose tokens from `first` on may grow into `typed`, each with its spelling."""
    return [
        (reading, spelled)
        for reading in readings
        if (spelled := _one_word(reading.tokens, first))
        and _may_become(spelled, reading.tokens[-1], typed)
    ]


def _may_begin(pattern: Token, typed: str) -> bool:
    return pattern.tag != "SN" or not typed or typed[0].isdigit()


def _one_word(tokens: Iterable[Token], first: int) -> str:
    """The spelling of the tokens from `first` on, or nothing if they are not one word."""
    own = list(tokens)[first:]
    with suppress(InputError):  # A terminal with an unknown tag matches no text.
        words = words_of(own)
        is_bound = own[0].is_affix or own[0].tag.startswith(("XS", "VCP"))
        if len(words) == 1 and not is_bound:
            return spell_word(words[0])
    return ""
