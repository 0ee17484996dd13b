"""Tokenizers: each turns a sentence into a Lattice, given the words that a grammar knows."""

from __future__ import annotations

import operator
import re
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any

from pygram.caching import cached_property
from pygram.errors import SentenceError, Source
from pygram.grammar.lexer import LexerRule
from pygram.terms import Atom, Compound, String, Term, is_functor
from pygram.text.lattice import Edge, Lattice, TokenList

if TYPE_CHECKING:
    from pygram.korean.terminals import Terminals

_NUMERAL = re.compile(r"-?(?:[0-9]+|[0-9]{1,300}(\.[0-9]+))")
PIECE = re.compile(r"[0-9]+\.[0-9]+|\w+(?:['’-]\w+)*|\S")
FINE_PIECE = re.compile(r"[0-9]+\.[0-9]+|\w+|\S")
_ENGLISH_PIECE = re.compile(
    r"(?:[A-Za-z]\.){2,}|[0-9]+(?:[.,:][0-9]+)+|\w+(?=n't\b)|n't\b"
    r"|(?<=\w)'(?:s|re|ve|ll|d|m)\b|\w+(?:-\w+|'(?!(?:s|re|ve|ll|d|m|t)\b)\w+)*|\S",
    re.IGNORECASE,
)
_IS_NONE = partial(operator.is_, None)
_FINAL_MARKS = (".", "?", "!")


@dataclass(frozen=True)
class Vocabulary:
    """The words that a grammar can take."""

    words: frozenset[str] = frozenset()
    takes_numbers: bool = False
    takes_any_word: bool = False
    """Whether some terminal is a variable that no list restricts, or plain Prolog reads words."""
    reads_characters: bool = False
    takes_codes: bool = False
    """Whether a character is its code, as in string literals, and not a one-letter atom."""
    why_read_so: str = ""
    """The evidence for words or for characters, as a clause about the grammar."""
    may_be_words: bool = False
    """Whether characters that fail are to be tried as words, since the evidence is weak."""
    lists_only_characters: bool = False
    """Whether every token is one listed letter, digit or mark, so that spaces may be left out."""
    spells_return: bool = False
    """Whether a terminal is a carriage return, so that line ends must stay as they were typed."""
    strings: frozenset[str] = frozenset()
    numbers: frozenset[Term] = frozenset()
    """The strings and the numbers that stand where the words do."""
    has_unlisted_words: bool = False
    """Whether it takes any word, or has a dynamic lexicon that may come to hold others."""
    tests_strings: bool = False
    """Whether a goal may want an unlisted word as a string."""
    takes_tags: bool = False
    """Whether it takes `Word/Tag` tokens."""
    morphemes: tuple[tuple[str, str], ...] = ()
    """The forms and tags that the grammar names, for the Korean splitter to learn."""
    morpheme_terminals: Terminals | None = None
    """What it asks of Korean morphemes, if it has a terminal that may be one."""
    lexer_rules: tuple[LexerRule, ...] = ()
    """What the grammar adds to the `code` tokenizer, in the order of its declarations."""

    def declares(self, token: Term) -> bool:
        """Whether `token` has the form that a `token` declaration gives, as `colour(Text)` may."""
        return any(rule.name and is_functor(token, rule.name, 1) for rule in self.lexer_rules)

    @cached_property
    def phrases(self) -> dict[str, dict[tuple[str, ...], list[str]]]:
        """The terminals with a space in them: by their first word, and then by all, caseless."""
        found: dict[str, dict[tuple[str, ...], list[str]]] = {}
        for word in sorted(word for word in self.words if " " in word):
            if len(parts := tuple(word.casefold().split())) > 1:
                found.setdefault(parts[0], {}).setdefault(parts, []).append(word)
        return found

    @cached_property
    def with_parts_of_phrases(self) -> Vocabulary:
        """This vocabulary with `New` and `York` as words too, if it has `'New York'`."""
        parts = {part for word in self.words if " " in word for part in word.split()}
        return replace(self, words=self.words | parts)

    @cached_property
    def are_letters(self) -> bool:
        """Whether any token will do, and those that are named are characters and not words."""
        return self.takes_any_word and all(len(word) == 1 for word in self.words - {"[]"})

    def knows(self, token: Term) -> bool:
        """Whether the grammar lists `token`. A compound term gets the benefit of the doubt."""
        if isinstance(token, Atom):
            return token.name in self.words
        if isinstance(token, String) and token.text in self.strings:
            return True
        return isinstance(token, Compound) or self.takes_numbers or token in self.numbers

    def read(self, word: str) -> Term:
        """The word as typed or, if the grammar only takes it so, as a number."""
        word = word if word.isascii() else unicodedata.normalize("NFC", word)
        number = as_number(word) if self.takes_numbers and word not in self.words else None
        return Atom(word) if number is None else number

    def unknown_words(self, lattice: Lattice) -> list[str]:
        """The words of `lattice` that no rule can take."""
        if self.takes_any_word or self.takes_codes:
            return []
        if isinstance(lattice, TokenList) and all(map(self.knows, lattice.table.values())):
            return []
        known = {edge.start for edge in lattice.edges if self.knows(edge.token)}
        return list(dict.fromkeys(edge.text for edge in lattice.edges if edge.start not in known))

    def recognize(self, word: str) -> Term | None:
        """A reading that the grammar knows: as typed, as a number, or in another case."""
        if word in self.words:
            return Atom(word)
        plain = word.replace("’", "'")
        is_letter = len(word) == 1 and self.are_letters
        cases = () if is_letter else (str.lower, str.capitalize, str.upper)
        for spelling in (word, plain, *(case(plain) for case in cases)):
            if self.knows(token := self.read(spelling)):
                return token
        return None


def as_number(word: str) -> int | float | None:
    """The number that a decimal numeral spells; None for any other word."""
    numeral = _NUMERAL.fullmatch(word)
    return numeral and (float(word) if numeral[1] else int(Decimal(word)))


def spelled(token: Term, as_code: bool) -> str:
    """A token as one would type it."""
    if as_code and type(token) is int and 0 <= token <= 0x10FFFF and not 0xD800 <= token < 0xE000:
        return chr(token)
    if is_functor(token, "/", 2):
        return "/".join(spelled(part, as_code) for part in token.args)
    token = token.args[0] if is_functor(token, "m", 3) else token
    return token.name if isinstance(token, Atom) else str(token)


def as_typed(words: list[str], vocabulary: Vocabulary) -> Lattice:
    return TokenList(words, {word: vocabulary.read(word) for word in set(words)})


def whitespace(text: str, vocabulary: Vocabulary) -> Lattice:
    return as_typed(text.split(), vocabulary)


def reading(word: str, vocabulary: Vocabulary) -> Term:
    """The token that the grammar knows `word` as, or else its atom."""
    token = vocabulary.recognize(word)
    return Atom(word) if token is None else token


def english(text: str, vocabulary: Vocabulary) -> Lattice:
    """The words of English text, with marks and clitics such as `n't` split off."""
    pieces = without_final_marks(_ENGLISH_PIECE.findall(text.replace("’", "'")), vocabulary)
    return TokenList(pieces, {piece: reading(piece, vocabulary) for piece in set(pieces)})


def without_final_marks(pieces: list[str], vocabulary: Vocabulary) -> list[str]:
    """`pieces` less any final `.`, `?` or `!` that the grammar has no terminal for.

    Most grammars leave out the mark that ends a sentence, and most people type it.
    """
    end = len(pieces)
    while end > 1 and pieces[end - 1] in _FINAL_MARKS and pieces[end - 1] not in vocabulary.words:
        end -= 1
    return pieces if end == len(pieces) else pieces[:end]


def splits(word: str) -> list[list[str]]:
    """The ways to take the punctuation off a word, the most cautious first."""
    core = word.rstrip(".,;:?!")
    return [
        [word[:-1], word[-1]] if core != word and word[:-1] else [word],
        [core, *word[len(core) :]] if core else [word],
        *(splitter.findall(word) for splitter in (PIECE, _ENGLISH_PIECE, FINE_PIECE)),
    ]


def split_unknown(word: str, vocabulary: Vocabulary, is_last: bool) -> list[str]:
    """The most cautious split of a word into pieces that the grammar all knows."""
    candidates = splits(word)
    if is_last:
        candidates = [without_final_marks(pieces, vocabulary) for pieces in candidates]
    for pieces in candidates:
        if all(vocabulary.recognize(piece) is not None for piece in pieces):
            return pieces
    # Nothing fits. Known marks still come off, so that the unknown word is named bare.
    marks_known = all(mark in vocabulary.words for mark in candidates[1][1:])
    keep_whole = vocabulary.takes_any_word and len(candidates[1]) == 1
    return candidates[1] if marks_known and not keep_whole else [word]


def auto(text: str, vocabulary: Vocabulary) -> Lattice:
    """The default tokenizer: characters, tagged words or words, as the grammar reads.

    Text is split at white space, and a word is split further only if the grammar does not know it.
    """
    if vocabulary.reads_characters:
        return chars(text, vocabulary)
    words = text.split()
    if vocabulary.takes_tags and all("/" in word[1:-1] for word in words):
        return tagged(text, vocabulary)
    if not vocabulary.takes_any_word:
        words = without_final_marks(words, vocabulary)
    known: dict[str, Any] = {word: vocabulary.recognize(word) for word in set(words)}
    if not any(map(_IS_NONE, known.values())):
        return TokenList(words, known)
    pieces = {w: split_unknown(w, vocabulary, False) for w, token in known.items() if token is None}
    last = split_unknown(words[-1], vocabulary, True) if words[-1] in pieces else words[-1:]
    words = [piece for word in words[:-1] for piece in pieces.get(word) or (word,)] + last
    return TokenList(words, {word: reading(word, vocabulary) for word in set(words)})


def chars(text: str, vocabulary: Vocabulary) -> Lattice:
    if vocabulary.takes_codes:
        return TokenList(text, {char: ord(char) for char in set(text)}, "codes")
    return TokenList(text, {char: Atom(char) for char in set(text)}, "chars")


def codes(text: str, vocabulary: Vocabulary) -> Lattice:
    return chars(text, Vocabulary(takes_codes=True))


def tagged(text: str, vocabulary: Vocabulary) -> Lattice:
    """The lattice of `word/TAG` text. `word/A|B` gives two edges, and the first scores higher."""
    edges = []
    for index, match in enumerate(re.finditer(r"\S+", text)):
        item = match[0]
        word, _, tags = item.rpartition("/")
        if not word or not all(tags.split("|")):
            hint = "write each word as word/TAG, or word/TAG|TAG for several readings"
            position = Source("", text).at(match.start())
            raise SentenceError(f"word {index + 1}, {item!r}, has no tag", position, hint)
        for rank, tag in enumerate(dict.fromkeys(tags.split("|"))):
            token = Compound("/", (reading(word, vocabulary), Atom(tag)))
            edges.append(Edge(index, index + 1, token, f"{word}/{tag}", -rank))
    return Lattice(edges)
