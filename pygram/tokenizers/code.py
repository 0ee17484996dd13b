"""The tokenizer for query and command languages."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache

from pygram.errors import SentenceError
from pygram.terms import Atom, String, Term
from pygram.text.lattice import Lattice, TokenList
from pygram.tokenizers.words import Vocabulary

_QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?(?![^\W\d])"
_ESCAPE = re.compile(r"""\\(u[0-9a-fA-F]{4}|[ntr\\"'])""")
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r"}
_NUMERAL = re.compile(f"-?{_NUMBER}")


@lru_cache(maxsize=16)
def pattern(words: frozenset[str]) -> re.Pattern[str]:
    """Matches one token. A minus sign belongs to its number unless the grammar has a use for it."""
    brackets = {pair for pair in ("[]", "{}") if pair[0] in words}
    own = [w for w in words - brackets if re.fullmatch(r"[^\s\"']+", w) and re.search(r"\W", w)]
    operators = (
        re.escape(word) + r"(?!\w)" * word[-1].isalnum()
        for word in sorted(own, key=lambda word: (-len(word), word))
    )
    number = r"(?:(?<![\w)\]])-)?" * ("-" not in words) + _NUMBER
    return re.compile("|".join([_QUOTED, number, *operators, r"\w+", r"\S"]), re.DOTALL)


def _unescaped(match: re.Match[str]) -> str:
    name = match[1]
    return chr(int(name[1:], 16)) if name[0] == "u" else _ESCAPED.get(name, name)


def token_of(piece: str, vocabulary: Vocabulary) -> Term:
    if len(piece) > 1 and piece[0] in "\"'":
        text = _ESCAPE.sub(_unescaped, piece[1:-1])
        return String(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
    if _NUMERAL.fullmatch(piece) and (vocabulary.takes_numbers or piece not in vocabulary.words):
        return int(Decimal(piece)) if piece.lstrip("-").isdigit() else float(piece)
    return Atom(piece)


def code(text: str, vocabulary: Vocabulary) -> Lattice:
    found = list(pattern(vocabulary.words).finditer(text))
    for match in found:
        if match[0] in ('"', "'") and match[0] not in vocabulary.words:
            cause = f"the string that begins at character {match.start() + 1} has no end"
            raise SentenceError(cause, hint=f"close it with {match[0]}")
    pieces = [match[0] for match in found]
    return TokenList(pieces, {piece: token_of(piece, vocabulary) for piece in set(pieces)})


def settled_code(text: str, vocabulary: Vocabulary) -> int:
    """How much of `text` would be split in the same way, whatever were typed next."""
    for match in pattern(vocabulary.words).finditer(text):
        piece = match[0]
        if piece in ('"', "'"):
            return match.start()
        if match.end() == len(text):
            is_symbol = not re.match(r"[\w\"']|-[0-9]", piece) and piece in vocabulary.words
            may_grow = any(w != piece and w.startswith(piece) for w in vocabulary.words - {"[]"})
            return len(text) if is_symbol and not may_grow else match.start()
    return len(text)
