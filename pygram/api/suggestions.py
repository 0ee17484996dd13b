"""What the shell and the page offer to someone who does not know what to type."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from random import getrandbits
from typing import NamedTuple

from pygram.api import Grammar
from pygram.errors import InputError, ParseTimeoutError, PygramError
from pygram.grammar.model import general_call
from pygram.terms import CallableTerm, Term, indicator
from pygram.text.files import read_source
from pygram.tokenizers import MORPHEME_TOKENIZERS, by_character

_SECONDS, _LONGEST_EXAMPLE = 2, 100


class Offer(NamedTuple):
    word: str
    replaced: int
    """How many characters at the end of the text give way to `inserted`."""
    inserted: str


class Offers(NamedTuple):
    words: list[Offer]
    classes: list[str]
    is_sentence: bool


def offers(
    grammar: Grammar, text: str, start: str | Term | None, tokenizer: str = "auto"
) -> Offers:
    """The words that can come next. If they cannot be found quickly, there are none."""
    try:
        found = grammar.complete(text, start, tokenizer=tokenizer, timeout=_SECONDS)
    except PygramError:
        return Offers([], [], False)
    tasks = grammar._tasks
    vocabulary = tasks.vocabulary(grammar._task((), start).start)
    if by_character(tasks.tokenizer_name(tokenizer), vocabulary):
        words = [Offer(word, 0, word) for word in found.words]
    else:
        last = "" if text[-1:].isspace() else "".join(text.split()[-1:])
        words = [Offer(word, _overlap(last, word), f"{word} ") for word in found.words]
        if tasks.tokenizer_name(tokenizer) in MORPHEME_TOKENIZERS:
            words = [_korean_offer(word, last, found.words) for word in found.words]
    return Offers(words, found.open, found.is_sentence)


def _korean_offer(word: str, typed: str, offered: list[str]) -> Offer:
    """Offer a word in place of all that is typed, since 잔다 does not begin with the letters of 자.

    No space is put after a word that a particle may still follow.
    """
    may_grow = word != typed and any(each != word and each.startswith(word) for each in offered)
    return Offer(word, len(typed), word if may_grow else f"{word} ")


def _overlap(typed: str, word: str) -> int:
    """The length of the longest end of `typed` with which `word` begins."""
    ends = (typed[first:] for first in range(len(typed) + 1))
    return next(len(end) for end in ends if word.casefold().startswith(end.casefold()))


def examples(grammar: Grammar, start: str | Term | None, most: int) -> list[str]:
    """Sentences that parse: those of the grammar's suite, or else some that it generates."""
    found: list[str] = []
    if start is None:
        with suppress(PygramError):
            cases = grammar._suite_run(read_source(grammar._own_suite()), timeout=_SECONDS).cases
            cases = [case for case in cases if not case.is_doubtful]
            found = [c.text for c in cases if c.count != 0 and len(c.text) <= _LONGEST_EXAMPLE]
    if not found:
        with suppress(PygramError):
            made = grammar.generate(start, seed=0, max_words=10, timeout=_SECONDS)
            for sentence in islice(made, most):
                if sentence.strip():
                    found.append(sentence)
    return found[:most]


def random_sentence(grammar: Grammar, start: str | Term | None, unlike: str) -> str:
    """A short sentence if there is one, and other than `unlike` if there is another."""
    for max_words in (10, None):
        made = grammar.generate(start, seed=getrandbits(32), max_words=max_words, timeout=_SECONDS)
        found = []
        with suppress(ParseTimeoutError):
            for sentence in filter(str.strip, made):
                if sentence != unlike:
                    return sentence
                found.append(sentence)
        if found:
            return found[0]
    raise InputError("no sentence could be generated", hint="`pygram generate` searches for longer")


def starts(grammar: Grammar) -> dict[str, CallableTerm]:
    """The nonterminals, or the sub-networks, by name. The grammar's own start is the first."""
    model = grammar._model
    heads = {s: head for s, head in model.heads.items() if s[0] not in model.inline}
    if model.network:
        pushed = {arc.pushed for arc in model.network.arcs}
        return {grammar.start.name: grammar.start} | {
            name: general_call(head)
            for (name, _), head in heads.items()
            if name in pushed and name != grammar.start.name
        }
    others = {model.show(symbol): general_call(head) for symbol, head in sorted(heads.items())}
    own = model.show(indicator(grammar.start))
    others.pop(own, None)
    return {own: grammar.start} | others
