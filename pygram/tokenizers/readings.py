"""The harmless other readings of a text, which are tried when the first has no parse.

A word may be a number, a string, the same word in another case, or several tokens once its
punctuation or an elided `d'` is split off. If every terminal is one character, `xiv` may be three
tokens. Only readings that the grammar could take are offered, so most sentences have none, and
their failure costs no more.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple, TypeAlias

from pygram.terms import Atom, String, Term, term_key
from pygram.text.files import normalize
from pygram.text.lattice import Edge, Lattice, TokenList, side_by_side
from pygram.tokenizers.words import Vocabulary, as_number, splits, without_final_marks

_ELIDED = re.compile(r"\w+['’](?=\w)|\w+(?:-\w+)*|\S")
_OPENING_MARKS = ("¿", "¡")
_MAX_READINGS_PER_WORD = 8


class Piece(NamedTuple):
    typed: str
    token: Term


Reading: TypeAlias = tuple[Piece, ...]
"""The tokens of one word."""


def _tokens(piece: str, vocabulary: Vocabulary) -> list[Term]:
    """What the grammar could take `piece` for, with what it lists first."""
    plain = piece.replace("’", "'")
    spellings = [piece, plain, plain.lower(), plain.capitalize(), plain.upper()]
    if len(piece) == 1 and vocabulary.are_letters:  # The case of a character is never changed.
        spellings = [piece]
    number = as_number(piece)
    found: list[Term] = [Atom(each) for each in spellings if each in vocabulary.words]
    found += [String(each) for each in spellings if each in vocabulary.strings]
    if number is not None and (vocabulary.knows(number) or vocabulary.has_unlisted_words):
        found.append(number)
    if vocabulary.has_unlisted_words and any(map(str.isalnum, piece)):
        found += [Atom(each) for each in spellings[:3]]
        found += [String(piece)] if vocabulary.tests_strings else []
    return list({term_key(token): token for token in found}.values())


def _readings(
    word: str, vocabulary: Vocabulary, is_first: bool, is_last: bool
) -> Iterator[Reading]:
    """The readings of one word: each way to split it, with each token for each piece."""
    ways = [[word]] if word.isalnum() else [[word], *splits(word), _ELIDED.findall(word)]
    if vocabulary.lists_only_characters:
        ways.append(list(word))
    for pieces in dict.fromkeys(map(tuple, ways)):
        kept = without_final_marks(list(pieces), vocabulary) if is_last else list(pieces)
        while (
            is_first and kept[1:] and kept[0] in _OPENING_MARKS and kept[0] not in vocabulary.words
        ):
            del kept[0]
        choices = [[Piece(each, token) for token in _tokens(each, vocabulary)] for each in kept]
        yield from islice(product(*choices), _MAX_READINGS_PER_WORD)


def _key(reading: Reading) -> tuple[object, ...]:
    return tuple(term_key(piece.token) for piece in reading)


class Readings:
    """For each word of a text, the reading that `first` has of it, and then its others."""

    def __init__(self, text: str, first: TokenList, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        words, keys, done = normalize(text).split(), first.keys, 0
        # The final marks that the grammar has no use for come after the `spoken` words.
        spoken = len(without_final_marks(words, vocabulary))
        known: dict[tuple[str, bool, bool], list[Reading]] = {}
        self.of_words: list[list[Reading]] = []
        for number, word in enumerate(words):
            begin, length = done, 0
            while done < len(keys) and length < len(word):
                length, done = length + len(keys[done]), done + 1
            is_first, is_last = number == 0, number == spoken - 1
            place = (word, is_first, is_last)
            if place not in known or number >= spoken - 1:
                own = tuple(Piece(key, first.table[key]) for key in keys[begin:done])
                others = _readings(word, vocabulary, is_first, is_last) if number < spoken else [()]
                distinct: dict[object, Reading] = {}
                for reading in (own, *others):
                    distinct.setdefault(_key(reading), reading)
                known[place] = list(distinct.values())[:_MAX_READINGS_PER_WORD]
            self.of_words.append(known[place])

    def are_at_most(self, count: int) -> bool:
        """Whether the whole text has no more readings than that, the first included."""
        sizes = [len(readings) for readings in self.of_words if len(readings) > 1]
        return len(sizes) <= count and math.prod(sizes) <= count

    def all_others(self) -> list[TokenList]:
        """The other readings of the whole text, those that change least first."""
        choices = sorted(product(*(range(len(each)) for each in self.of_words)), key=sum)
        return [self.chosen(choice) for choice in choices[1:]]

    def most_listed(self) -> list[int]:
        """For each word, the number of its first reading whose tokens the grammar all lists."""

        def is_listed(reading: Reading) -> bool:
            return all(self._vocabulary.knows(piece.token) for piece in reading)

        return [next((n for n, r in enumerate(each) if is_listed(r)), 0) for each in self.of_words]

    def uniform(self) -> Iterator[TokenList]:
        """A few readings that change all the words alike, for where trying each is too dear."""
        ranked = ([min(rank, len(each) - 1) for each in self.of_words] for rank in (1, 2, 3))
        listed = self.most_listed()
        mixed = [
            own or min(1, len(each) - 1) for own, each in zip(listed, self.of_words, strict=True)
        ]
        choices = dict.fromkeys(map(tuple, [listed, mixed, *ranked]))
        return (self.chosen(choice) for choice in choices if any(choice))

    def chosen(self, numbers: Sequence[int]) -> TokenList:
        """The text in which each word has the reading with its number in `numbers`."""
        pairs = zip(self.of_words, numbers, strict=True)
        return _token_list([piece for readings, number in pairs for piece in readings[number]])

    def lattice(self) -> Lattice:
        """All the readings side by side. Each edge's text is its number among `_pieces`."""
        edges: list[Edge] = []
        self._pieces: list[Piece] = []
        start = 0
        for readings in (each for each in self.of_words if all(each)):
            routes = side_by_side(start, [len(reading) for reading in readings])
            for rank, (reading, nodes) in enumerate(zip(readings, routes, strict=True)):
                for place, piece in enumerate(reading):
                    ends, name = nodes[place : place + 2], str(len(self._pieces))
                    edges.append(Edge(ends[0], ends[1], piece.token, name, -rank / len(reading)))
                    self._pieces.append(piece)
            start = routes[0][-1]
        return Lattice(edges)

    def along(self, texts: Sequence[str]) -> TokenList:
        """The one reading that a parse of `lattice()` took, given its leaves."""
        return _token_list([self._pieces[int(text)] for text in texts])


def _token_list(pieces: list[Piece]) -> TokenList:
    """The lattice of `pieces`. A key is a word with its token, as a word may be read two ways."""
    keys = [(piece.typed, term_key(piece.token)) for piece in pieces]
    return TokenList(keys, {key: piece.token for key, piece in zip(keys, pieces, strict=True)})
