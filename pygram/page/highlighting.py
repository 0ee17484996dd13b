"""Has Pygments say which parts of a grammar's text are comments, variables, strings and so on."""

from __future__ import annotations

from functools import lru_cache

from pygments.lexer import RegexLexer, inherit
from pygments.lexers.lisp import CommonLispLexer
from pygments.lexers.prolog import PrologLexer
from pygments.token import Comment, Name, Number, Operator, String, Text

from pygram.formats import format_of


class _DcgLexer(PrologLexer):  # type: ignore[misc]
    """Pygments' own lexer reads a quote after `0'` as opening an atom, and knows no `-->`."""

    tokens = {
        "root": [
            (r"-->|:-", Operator.Arrow),
            (r"0'(?:\\.|''|.)", Number),
            (r"'(?:''|\\.|[^'\\\n])*'", String.Single),
            (r"#", Text),
            (r"[^\W\dA-Z_]\w*", Name),
            (r"[A-Z_]\w*", Name.Variable),
            inherit,
        ]
    }


class _NltkLexer(RegexLexer):  # type: ignore[misc]
    tokens = {
        "root": [
            (r"(?:#|^%).*", Comment),
            (r"->|\|", Operator.Arrow),
            (r"'[^'\n]*'|\"[^\"\n]*\"", String.Single),
            (r"\?\w+", Name.Variable),
            (r"\d+(?:\.\d+)?\b", Number),
            (r"\w+|\s+|.", Text),
        ]
    }


_CLASSES = {
    Comment: "comment",
    Operator.Arrow: "arrow",
    Name.Variable: "variable",
    String.Single: "string",
    String.Double: "string",
    Number: "number",
}
# To Pygments every Lisp symbol is a variable, and a quoted one is a kind of string.
_LISP_CLASSES = {Comment: "comment", String: "string", Number: "number"}


@lru_cache(maxsize=8)
def classes_of(text: str, file_name: str) -> list[str]:
    """The CSS class of each character of `text`, which is empty for a plain one."""
    syntax = format_of(file_name)
    lexer = {"dcg": _DcgLexer, "atn": CommonLispLexer}.get(syntax, _NltkLexer)()
    known = _LISP_CLASSES if syntax == "atn" else _CLASSES
    classes = [""] * len(text)
    for offset, token, piece in lexer.get_tokens_unprocessed(text):
        name = next((name for kind, name in known.items() if token in kind), "")
        classes[offset : offset + len(piece)] = [name] * len(piece)
    return classes
