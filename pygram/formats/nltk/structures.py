"""Reads NLTK's .fcfg files, by recursive descent.

What a character means there depends on where it stands, as with the `+` of `[+AUX]` and of `(?a +
?b)`, so there is no separate lexer.
"""

from __future__ import annotations

import ast
import re
import warnings
from typing import NoReturn

from pygram.errors import GrammarError, Source
from pygram.formats.nltk.logic import read_logic
from pygram.formats.nltk.values import (
    FALSE,
    LIST,
    NONE,
    TRUE,
    Category,
    Collection,
    GrammarFile,
    Line,
    Logic,
    Value,
    Variable,
)
from pygram.grammar.features import CONSTANTS, SLASH
from pygram.limits import DEPTH, deepest, is_unicode
from pygram.terms import Atom
from pygram.terms.lexer import syntax_error
from pygram.terms.pasted import NLTK

_GAP = r"(?>[ \t\f\u00a0\u3000]*(?:\\[ \t]*\n[ \t\f\u00a0\u3000]*)*)"
_WORD = r"(?>(?:\w+|-(?!>))+)"
_FEATURE = r"""(?>(?:[^\s()<>"'\-=\[\],]+|(?<=\w)-(?=\w))+)"""


def _pattern(text: str) -> re.Pattern[str]:
    """A space in `text` stands for any amount of space."""
    return re.compile(text.replace(" ", _GAP))


_SPACE = _pattern(" ")
_BETWEEN_LINES = _pattern(r"(?>(?: (?:#.*)?\n)*) ")
_END_OF_LINE = _pattern(r" (?=#|\n)")
_START, _ARROW, _BAR = _pattern(r"% start\b"), _pattern(" ->"), _pattern(r" \|")
_TERMINAL = _pattern(r""" (?:"([^"\n]*)"|'([^'\n]*)(?<!\\)'|'([^'\n]*\\)'(?!\w))""")
_OPENING = _pattern(rf" (?:\((\d+)\) )?(\??{_WORD})? (\[)?")
_STRUCTURE = _pattern(rf" (?:\(\d+\) )?(?:(?:\??{_WORD})? \[|\??{_WORD} /)")
_FIRST_FEATURE = _pattern(rf" (?:{_FEATURE} (?:=|->)|[+-](?!\d){_FEATURE}|\])")
_NAMED = _pattern(rf" (?:([+-])({_FEATURE})|({_FEATURE}) (?:(=)|-> \((\d+)\)))")
_REFERENCE, _TAG = _pattern(r" -> \((\d+)\)"), _pattern(r" \((\d+)\) (?=[\w?'\"])")
_AFTER_ITEM, _CLOSE, _SLASH = _pattern(r" (?:(\])|,(?: (\]))?)"), _pattern(r" \]"), _pattern(" /")
_STRING = (
    r"""[uU]?[rR]?(?:'''.*?'''|\"\"\".*?\"\"\"|'(?>(?:[^'\\\n]|\\.)*)'|"(?>(?:[^"\\\n]|\\.)*)")"""
)
_SIMPLE = _pattern(rf" (?:({_STRING})|(\??{_WORD})(?! [\[/]))")
_LOGIC = _pattern(r" <((?:.|(?<=\\)\n)*?)(?<!-)>")
_APP = re.compile(r"app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)")
_COLLECTION, _SEPARATOR = _pattern(" ([({])"), _pattern(" ([,+])")
_CLOSERS = {"(": _pattern(r" (?:/ )?\)"), "{": _pattern(r" (?:/ )?\}")}
_KINDS = {"(": ("tuple", "concat"), "{": ("set", "union")}
_CONSTANTS = {"True": TRUE, "False": FALSE, "None": NONE}
_SPECIAL_FEATURES = {"*slash*": SLASH, "*type*": ""}
_RULE_HINT = "a rule reads S -> NP[NUM=?n] VP[NUM=?n] | 'word', on one line"


class _Reader:
    """Reads one file. `_at` is the offset reached, and `_room` how much deeper it may nest."""

    def __init__(self, source: Source) -> None:
        self._source, self._text, self._at = source, source.text + "\n", 0
        self.file = GrammarFile()
        self._tagged: dict[str, Value] = {}
        self._simple_values: dict[str, Value] = {}
        self._room = self._deepest = deepest()

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Match `pattern` at the current offset, and move past it if it is there."""
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match

    def _expect(self, pattern: re.Pattern[str], hint: str = _RULE_HINT) -> re.Match[str]:
        return self._take(pattern) or self._unexpected(hint)

    def _fail(self, offset: int, cause: str, hint: str = "") -> NoReturn:
        raise syntax_error(self._source, min(offset, len(self._source.text)), cause, hint, NLTK)

    def _unexpected(self, hint: str = _RULE_HINT) -> NoReturn:
        self._take(_SPACE)
        found = re.compile(r"[\w?]+|->|.|\n").match(self._text, self._at)
        token = found[0] if found else "\n"
        causes = {"\n": "the line ends early", "<": "this < is never closed"}
        causes |= dict.fromkeys("'\"", "this quote is never closed")
        self._fail(self._at, causes.get(token, f"unexpected {token}"), hint)

    def read(self) -> GrammarFile:
        comments: list[tuple[str, int]] = []
        while skipped := self._take(_BETWEEN_LINES):
            found = re.finditer("#.*", skipped[0]) if "#" in skipped[0] else ()
            comments += [(match[0], skipped.start() + match.start()) for match in found]
            if self._at >= len(self._text):
                break
            self._tagged = {}
            if self._take(_START):
                self.file.start, self.file.opening = self._nonterminal(), comments
                self._expect(_END_OF_LINE)
            else:
                self._rule(comments)
            comments = []
        return self.file

    def _rule(self, comments: list[tuple[str, int]]) -> None:
        line = Line(self._nonterminal(), [], comments)
        self._expect(_ARROW)
        self.file.lines.append(line)
        while not self._take(_END_OF_LINE) and self._at < len(self._text):
            if self._take(_BAR):
                self.file.lines.append(line := Line(line.head, []))
            elif word := self._take(_TERMINAL):
                line.body.append(word[word.lastindex or 0])
            elif (quoted := _SIMPLE.match(self._text, self._at)) and quoted[1]:  # As in 'it\'s'.
                line.body.append(getattr(self._value(), "name", ""))
            else:
                line.body.append(self._nonterminal())

    def _nonterminal(self) -> Category:
        category = self._structure()
        if not isinstance(category.name, str) or category.name == LIST:
            cause = "a rule's categories need names, not variables"
            raise GrammarError(cause, self._source.at(category.offset))
        return category

    def _structure(self) -> Category:
        """A structure, as in `(1)NP[NUM=sg]/PP`. It needs a name or brackets, or both."""
        self._take(_SPACE)
        offset, opening = self._at, self._take(_OPENING)
        assert opening is not None
        tag, name, has_bracket = opening.groups()
        if not (name or has_bracket):
            self._unexpected()
        self._room -= 1
        if self._room < 0:
            cause = f"features nest deeper than the limit of {self._deepest}"
            raise GrammarError(cause, self._source.at(offset), DEPTH.hint)
        category = Category(Variable(name[1:]) if name and name[0] == "?" else name, {}, offset)
        if has_bracket and not name and not _FIRST_FEATURE.match(self._text, self._at):
            self._read_list(category)
        elif has_bracket:
            self._read_features(category)
        if self._take(_SLASH):
            category.features[SLASH] = self._structure()
        self._room += 1
        if tag:
            self._tagged[tag] = category
        return category

    def _take_comma_or_close(self) -> bool:
        """Move past what follows an item, and say whether that closed the bracket."""
        after = self._expect(_AFTER_ITEM, "put a comma between features")
        return bool(after.lastindex)

    def _read_list(self, category: Category) -> None:
        """Make `category` a list, whose items are the features 0000, 0001 and so on."""
        category.name, is_closed = LIST, False
        while not is_closed:
            reference = self._take(_REFERENCE)
            item = self._tagged_value(reference, 1) if reference else self._value()
            category.features[f"{len(category.features):04}"], is_closed = (
                item,
                self._take_comma_or_close(),
            )

    def _read_features(self, category: Category) -> None:
        features, is_closed = category.features, bool(self._take(_CLOSE))
        while not is_closed:
            named = self._expect(_NAMED, "a feature is NAME=value, +NAME or -NAME")
            sign, flag, name, is_assigned, _ = named.groups()
            name = _SPECIAL_FEATURES.get(name or flag, name or flag)
            if name in features:
                self._fail(named.start(2 if sign else 3), f"the feature {name} is given twice")
            if sign and name != SLASH:
                features[name] = flagged = TRUE if sign == "+" else FALSE
                self.file.constants.add(flagged.atom)
            elif is_assigned:
                features[name] = self._structure() if name == SLASH else self._value()
            elif not sign:
                features[name] = self._tagged_value(named, 5)
            is_closed = self._take_comma_or_close()
        if (given := features.pop("", None)) is not None:
            category.name = given if isinstance(given, Variable) else getattr(given, "name", None)

    def _tagged_value(self, match: re.Match[str], group: int) -> Value:
        """The value that a reference such as `->(1)` stands for."""
        if match[group] not in self._tagged:
            cause = f"no structure before this one is tagged ({match[group]})"
            self._fail(match.start(group) - 1, cause, "a structure cannot hold itself")
        return self._tagged[match[group]]

    def _value(self) -> Value:
        if simple := self._take(_SIMPLE):
            text = simple[1] or simple[2]
            if text not in self._simple_values:
                self._simple_values[text] = self._simple_value(text, simple)
            return self._simple_values[text]
        if _STRUCTURE.match(self._text, self._at):
            return self._structure()
        if tag := self._take(_TAG):
            self._tagged[tag[1]] = self._value()
            return self._tagged[tag[1]]
        self.file.has_meanings = True
        if logic := self._take(_LOGIC):
            text = logic[1].replace("\\\n", "  ")
            text = "{}({})".format(*app.groups()) if (app := _APP.fullmatch(text)) else text
            start = logic.start(1)
            return Logic(
                read_logic(text, self._deepest, lambda at, why: self._fail(start + at, why))
            )
        return self._collection(self._expect(_COLLECTION, "a value is missing"))

    def _simple_value(self, text: str, match: re.Match[str]) -> Value:
        if text in _CONSTANTS:
            self.file.constants.add(_CONSTANTS[text].atom)
            return _CONSTANTS[text]
        if text[0] == "?":
            return Variable(text[1:])
        if text.removeprefix("-").isdecimal() and len(text) < 100:
            self.file.has_lookalikes |= int(text) in (0, 1)
            return int(text)
        if match[1]:
            try:
                with warnings.catch_warnings(action="ignore"):  # Python keeps an unknown escape.
                    text = ast.literal_eval(text)
            except (SyntaxError, ValueError):
                text = "\ud800"
            if not is_unicode(text):
                self._fail(match.start(1), "this string has a bad escape", "write \\\\ for a \\")
        self.file.has_lookalikes |= text in CONSTANTS
        return Atom(text)

    def _collection(self, opening: re.Match[str]) -> Collection:
        items: list[Value] = []
        is_joined, closer = False, _CLOSERS[opening[1]]
        self._room -= 1
        if self._room < 0:
            self._fail(
                self._at, f"values nest deeper than the limit of {self._deepest}", DEPTH.hint
            )
        while not self._take(closer):
            items.append(self._value())
            if separator := self._take(_SEPARATOR):
                is_joined |= separator[1] == "+"
            elif not closer.match(self._text, self._at):
                self._unexpected("put a comma or a + between the items")
        self._room += 1
        listed, joined = _KINDS[opening[1]]
        return Collection(joined if is_joined else listed, tuple(items))


def parse(source: Source) -> GrammarFile:
    return _Reader(source).read()
