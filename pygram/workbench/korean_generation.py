"""Spells the morphemes that the search of generate.py finds, and fills what they leave open."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from pygram.errors import InputError
from pygram.korean.joining import Piece, in_words, piece_of, spell_word
from pygram.terms import Atom, Term, Var, arguments, is_functor
from pygram.tokenizers.words import Vocabulary
from pygram.workbench.korean_samples import Token, fillers, plain_word, tagged, usual_tokens

_SAMPLES_OF_A_SLOT, _TRIES_FOR_AFFIXES = 3, 4
_NUMBERS = (1, 2, 3, 5, 10, 20, 30, 50, 100, 1000)


def morpheme_samples(vocabulary: Vocabulary) -> list[Term]:
    """The tokens to try on a goal that cannot make the word that it tests."""
    own = sorted(number for number in vocabulary.numbers if isinstance(number, int) and number >= 0)
    numbers = list(dict.fromkeys([*_NUMBERS, *own]))
    numerals = [Token(str(number), "SN", "수사") for number in numbers]
    tokens: list[Term] = [token.term() for token in dict.fromkeys([*usual_tokens(), *numerals])]
    return tokens + numbers if vocabulary.takes_numbers else tokens


def words_of(tokens: Sequence[Token]) -> list[list[Piece]]:
    """The morphemes grouped into words. The parts of a compound are kept apart, as terminals."""
    return in_words([piece_of((token.form, token.tag)) for token in tokens])


def _filled(terms: Sequence[Term], sample: int, attempt: int) -> list[Token] | None:
    """`terms` as morphemes with every open slot filled; None if some slot cannot be.

    `sample` chooses among the words for an open slot, and `attempt` among the affixes.
    """
    patterns = list(map(Token.of, terms))
    tokens: list[Token] = []
    chosen: dict[Var, str] = {}
    for place, (term, pattern) in enumerate(zip(terms, patterns, strict=True)):
        before, after = tokens[-1] if tokens else None, patterns[place + 1 :]
        is_morpheme = is_functor(term, "m", 3)
        form = arguments(term)[0] if is_morpheme else term
        if isinstance(form, Var) and form in chosen:
            tokens.append(tagged(pattern._replace(form=chosen[form]), before))
        elif isinstance(form, Var):
            if not (options := fillers(pattern, tokens, after)):
                return None
            if options[0].is_affix or options[0].tag in ("SF", "XSV", "VCP"):
                tokens.append(options[min(attempt, len(options) - 1)])
            else:  # Two slots of one kind get different words.
                options = options[:_SAMPLES_OF_A_SLOT]
                earlier = sum(token in options for token in tokens)
                tokens.append(options[(sample + earlier) % len(options)])
            chosen[form] = tokens[-1].form
        elif is_morpheme:
            tokens.append(tagged(pattern, before))
        else:
            tokens.append(plain_word(pattern.form, before, after[0] if after else None))
    return tokens


def _spelled(terms: Sequence[Term], sample: int, attempt: int) -> str | None:
    tokens = None if Atom("") in terms else _filled(terms, sample, attempt)
    try:
        return None if tokens is None else " ".join(map(spell_word, words_of(tokens)))
    except InputError:  # A terminal with an unknown tag matches no text.
        return None


def texts_of(
    terms: Sequence[Term], parses: Callable[[str], bool], chance: random.Random | None
) -> Iterator[str]:
    """A text for each of a few choices of sample words, or with `chance` for one of them.

    Where the most natural particles and endings do not parse, others are tried.
    """
    samples = [chance.randrange(_SAMPLES_OF_A_SLOT)] if chance else range(_SAMPLES_OF_A_SLOT)
    seen: set[str | None] = {None}
    for sample in samples:
        if (first := _spelled(terms, sample, 0)) in seen or first is None:
            continue
        seen.add(first)
        others = (_spelled(terms, sample, attempt) for attempt in range(_TRIES_FOR_AFFIXES))
        yield next(islice((text for text in others if text and parses(text)), 1), first)
