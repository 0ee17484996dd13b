"""The tokenizer for query and command languages, with the rules that a grammar adds to it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import TypeAlias

from pygram.errors import SentenceError, Source
from pygram.grammar.lexer import LexerRule
from pygram.terms import Atom, Compound, String, Term, arguments
from pygram.text.files import normalize
from pygram.text.lattice import Lattice, TokenList
from pygram.text.origin import Shifts
from pygram.tokenizers import patterns
from pygram.tokenizers.words import Vocabulary

_QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?(?![^\W\d])"
_SIGN = r"(?:(?<![\w)\]])-)?"
"""An optional minus sign, unless it follows an operand and so subtracts."""
_ESCAPE = re.compile(r"""\\(u[0-9a-fA-F]{4}|[ntr\\"'])""")
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r"}
_NUMERAL = re.compile(f"-?{_NUMBER}")
_QUOTES = frozenset("\"'")

_Key: TypeAlias = str | tuple[str, str]
"""A token as it was typed or, for a declared one, its name and that text."""


@lru_cache(maxsize=16)
def pattern(words: frozenset[str]) -> re.Pattern[str]:
    """The pattern of one token, for a grammar whose terminals are `words`.

    Longer operators come first. A minus sign belongs to its number unless the grammar has a use for
    it.
    """
    brackets = {pair for pair in ("[]", "{}") if pair[0] in words}
    own = [w for w in words - brackets if re.fullmatch(r"[^\s\"']+", w) and re.search(r"\W", w)]
    operators = (
        re.escape(word) + (r"(?!\w)" if word[-1].isalnum() else "")
        for word in sorted(own, key=lambda word: (-len(word), word))
    )
    number = _NUMBER if "-" in words else _SIGN + _NUMBER
    return re.compile("|".join([_QUOTED, number, *operators, r"\w+", r"\S"]), re.DOTALL)


def _unescaped(match: re.Match[str]) -> str:
    name = match[1]
    return chr(int(name[1:], 16)) if name[0] == "u" else _ESCAPED.get(name, name)


def token_of(piece: str, vocabulary: Vocabulary) -> Term:
    """The string, number or atom that the text of one token stands for."""
    if len(piece) > 1 and piece[0] in "\"'":
        text = _ESCAPE.sub(_unescaped, piece[1:-1])
        return String(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
    if _NUMERAL.fullmatch(piece) and (vocabulary.takes_numbers or piece not in vocabulary.words):
        return int(Decimal(piece)) if piece.lstrip("-").isdigit() else float(piece)
    return Atom(piece)


def declared_text(token: Term, vocabulary: Vocabulary) -> str | None:
    """The text inside a declared token, as `@ff8800` is inside `colour("@ff8800")`."""
    if vocabulary.declares(token) and isinstance(text := arguments(token)[0], String):
        return text.text
    return None


def _matches(text: str, vocabulary: Vocabulary) -> Iterator[tuple[LexerRule | None, re.Match[str]]]:
    """Each token and each ignored stretch, with its declared rule or None for one of our own.

    Of the matches that begin first, a declared one wins, then the longest, then the earliest
    rule. The patterns are not joined into one, as ply would join them: that would renumber their
    groups, spread their flags, and prefer the first match to the longest.
    """
    own, rules = pattern(vocabulary.words), vocabulary.lexer_rules
    # The next match of each rule that has one. It is sought again once the scan has passed it.
    ahead = [(rule, match) for rule in rules if (match := rule.pattern.search(text))]
    position = 0
    while ahead:
        rule, declared = min(ahead, key=lambda each: (each[1].start(), -each[1].end()))
        first = declared.start()
        for match in own.finditer(text, position):
            if match.start() >= first:
                break
            yield None, match
            position = match.end()
            if position >= first:
                break
        if position <= first:
            yield rule, declared
            position = declared.end()
        renewed = (
            (rule, match if match.start() >= position else rule.pattern.search(text, position))
            for rule, match in ahead
        )
        ahead = [(rule, match) for rule, match in renewed if match]
    for match in own.finditer(text, position):
        yield None, match


def _keys(text: str, vocabulary: Vocabulary) -> Iterator[tuple[_Key, int, int]]:
    """The key of each token, and where it starts and ends."""
    for rule, match in _matches(text, vocabulary):
        if rule is None:
            yield match[0], match.start(), match.end()
        elif rule.name is not None:
            yield (rule.name, match[0]), match.start(), match.end()


def _token(key: _Key, vocabulary: Vocabulary) -> Term:
    if isinstance(key, str):
        return token_of(key, vocabulary)
    name, text = key
    return Compound(name, (String(text),))


def scan(text: str, vocabulary: Vocabulary) -> Iterator[tuple[Term, int, int]]:
    """Each token of `text`, with the offsets at which it starts and ends.

    The tokens are those of the normalized text, and the offsets are into `text` as it is given.
    Ignored stretches are passed over. A quote that is never closed is a token, and no error.
    """
    normal = normalize(text)
    as_given = None if normal == text else Shifts(text, normal).typed
    tokens: dict[_Key, Term] = {}
    for key, start, end in _keys(normal, vocabulary):
        if (token := tokens.get(key)) is None:
            token = tokens[key] = _token(key, vocabulary)
        if as_given is None:
            yield token, start, end
        else:
            yield token, as_given(start), as_given(end)


def _lattice(keys: Sequence[_Key], text: str, vocabulary: Vocabulary) -> Lattice:
    """The lattice of `keys`, which come from `text`; SentenceError if a string has no end."""
    distinct = set(keys)
    if open_quotes := (distinct & _QUOTES) - vocabulary.words:
        quote, offset, _ = next(each for each in _keys(text, vocabulary) if each[0] in open_quotes)
        cause = f"the string that begins at character {offset + 1} has no end"
        raise SentenceError(cause, Source("", text).at(offset), f"close it with {quote}")
    return TokenList(keys, {key: _token(key, vocabulary) for key in distinct})


def code(text: str, vocabulary: Vocabulary) -> Lattice:
    """The tokens that `scan` finds in normalized text; SentenceError if a string has no end."""
    if vocabulary.lexer_rules:
        return _lattice([key for key, _, _ in _keys(text, vocabulary)], text, vocabulary)
    return _lattice(pattern(vocabulary.words).findall(text), text, vocabulary)


def settled_code(text: str, vocabulary: Vocabulary) -> int:
    """How much of `text` would be split in the same way, whatever were typed next.

    The result is the offset of the first token that more text could lengthen or replace: an open
    string, a word at the very end, or what may be the start of a declared token.
    """
    unfinished = [patterns.unfinished(rule.pattern) for rule in vocabulary.lexer_rules]

    def first_unfinished(places: range) -> int | None:
        for place in places if unfinished else ():
            matches = (each.match(text, place) for each in unfinished)
            if any(match and match.end() == len(text) for match in matches):
                return place
        return None

    done = 0
    for rule, match in _matches(text, vocabulary):
        # A declared rule may also begin in the white space before a token.
        if (place := first_unfinished(range(done, match.start() + 1))) is not None:
            return place
        piece, done = match[0], match.end()
        if rule is None and piece in _QUOTES:
            return match.start()
        if rule is None and done == len(text):
            is_symbol = not re.match(r"[\w\"']|-[0-9]", piece) and piece in vocabulary.words
            may_grow = any(w != piece and w.startswith(piece) for w in vocabulary.words - {"[]"})
            return len(text) if is_symbol and not may_grow else match.start()
    place = first_unfinished(range(done, len(text)))
    return len(text) if place is None else place


def cut_code(text: str, vocabulary: Vocabulary) -> tuple[Lattice, str]:
    """For a stream: the tokens that no further text can change, and the text after them."""
    held = "\r" if text.endswith("\r") else ""  # It may be half of a line break.
    text = normalize(text.removesuffix(held))
    settled = settled_code(text, vocabulary)
    if any(patterns.looks_behind(rule.pattern) for rule in vocabulary.lexer_rules):
        # The rest will be scanned alone, so it must begin a line for ^ and \b to see the same.
        settled = text.rfind("\n", 0, settled) + 1
        for _, match in reversed(list(_matches(text, vocabulary))):
            if match.start() < settled < match.end():
                settled = text.rfind("\n", 0, match.start()) + 1
    keys = [key for key, _, end in _keys(text, vocabulary) if end <= settled]
    return _lattice(keys, text, vocabulary), text[settled:] + held
