"""The characters to try where a grammar over text tests a character, and does not spell it."""

from __future__ import annotations

import string

from pygram.grammar.model import GrammarModel
from pygram.terms import subterms
from pygram.tokenizers.words import Vocabulary

_ASCII = string.ascii_letters + string.digits + string.punctuation + " \t\n"


def sample_characters(grammar: GrammarModel, vocabulary: Vocabulary) -> set[str]:
    """The characters of ASCII text, and any others that the grammar names."""
    bodies = (part for rule in grammar.rules for part in subterms(rule.body))
    own = {chr(code) for code in bodies if type(code) is int and 127 < code < 0xD800}
    return own.union(_ASCII, (word for word in vocabulary.words if len(word) == 1))
