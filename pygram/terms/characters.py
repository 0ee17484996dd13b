"""How SWI-Prolog classes characters, shared by the lexer and the writer."""

import unicodedata

ASCII_SYMBOLS = "+-*/\\^<>=~:.?@#&$"
_NAME_CATEGORIES = frozenset({"Lu", "Ll", "Lt", "Lm", "Lo", "Nl", "Nd", "Mn", "Mc", "Pc"})


def continues_name(char: str) -> bool:
    return unicodedata.category(char) in _NAME_CATEGORIES


def starts_variable(char: str) -> bool:
    return char == "_" or char.isupper()


def starts_atom(char: str) -> bool:
    return (char.isalpha() or unicodedata.category(char) == "Nl") and not char.isupper()


def is_symbol(char: str) -> bool:
    return char in ASCII_SYMBOLS if char.isascii() else unicodedata.category(char)[0] in "SP"
