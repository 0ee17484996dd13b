"""Reads a suite: sentences, each with what is expected of it. docs/suites.md gives the format."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from pygram.errors import InputError, Position, PygramError, Source
from pygram.terms import Operators, Term
from pygram.terms.reader import read_term

VERSION = 2
_HEADER = re.compile(r"#\s*pygram suite (\d{1,9})")
_COUNT = r"(?P<count>\d{1,4000}|inf)\s*:"
_LABEL = r"(?:\d{1,4}[a-z]?|[a-z]|[ivx]{2,4})"
_NUMBERING = rf"(?:\({_LABEL}['′]*\)(?:\s+|$|(?=[*?]))|{_LABEL}[.)](?:\s+|(?=[*?])))+"
_CASES = {
    1: re.compile(rf"(?:{_COUNT}|(?P<judgement>\*)\s*:?)?\s*(?P<text>.*)"),
    2: re.compile(rf"(?:{_NUMBERING})?(?:{_COUNT}|(?P<judgement>[*?]+)\s*:?)?\s*(?P<text>.*)"),
}
_NEW_MARK = re.compile(rf"{_NUMBERING}|\?+")
"""What format 2 takes off the front of a line, where format 1 sees part of the sentence."""


@dataclass
class Case:
    """One sentence of a suite, with the parses and the terms that are expected of it."""

    position: Position
    text: str
    count: int | float | None
    """How many parses it should have; None for at least one."""
    terms: list[Term] = field(default_factory=list)
    is_doubtful: bool = False
    """Whether it is marked `?`, so that a grammar may take it or leave it."""


def _lines(source: Source) -> Iterator[tuple[str, Position]]:
    for offset, whole in zip(source.line_starts, source.text.split("\n"), strict=False):
        yield whole.strip(), source.at(offset)


def declared_version(source: Source) -> int | None:
    """The format that the suite names, if it names one."""
    versions = []
    for line, position in _lines(source):
        if header := _HEADER.match(line):
            versions.append(max(1, int(header[1])))
            if versions[-1] > VERSION:
                cause = f"this suite is of version {header[1]}"
                raise InputError(cause, position, "upgrade pygram")
    return min(versions, default=None)


def evident_version(source: Source, parses: Callable[[str], bool], operators: Operators) -> int:
    """The format of a suite that names none.

    That is 1, unless a line begins with a number or a `?` and the grammar has no use for any of
    those. It has a use for `(1)` if it `parses` the line `(1) + 2` and not `+ 2`.
    """
    marked = [
        (case, mark)
        for case in read_suite(source, operators, 1)
        if (mark := _NEW_MARK.match(case.position.line_text.strip()))
    ]
    for case, mark in marked:
        # An expected term may hold the mark, even where the sentence would parse without it.
        may_hold_mark = any(mark[0].strip("(). ") in str(term) for term in case.terms)
        if parses(case.text) and (may_hold_mark or not parses(case.text[mark.end() :].strip())):
            return 1
    return 2 if marked else 1


def note_on_guess(source: Source) -> str:
    """What to tell the author of a suite whose format depends on the grammar; else nothing."""
    if declared_version(source) is None:
        for line, position in _lines(source):
            if mark := _NEW_MARK.match(line):
                return (
                    f"{source.name}:{position.line}: note: marks such as {mark[0].strip()} were "
                    "not read as words, unless the grammar has a use for them; to settle that, "
                    f"begin the suite with `# pygram suite {VERSION}`"
                )
    return ""


def read_suite(source: Source, operators: Operators, version: int | None = None) -> list[Case]:
    """The cases of a suite. `version` is the format of one that names none; by default, 1."""
    version = declared_version(source) or version or 1
    cases: list[Case] = []
    for line, position in _lines(source):
        if line.startswith("=>"):
            if not cases or cases[-1].count == 0:
                raise InputError("an expected term must follow a sentence that parses", position)
            try:
                cases[-1].terms.append(read_term(line[2:], operators, source.name))
            except PygramError as error:
                raise InputError(error.cause, position, error.hint) from None
        elif line and line[0] not in "#%" and (case := _case(line, position, version)):
            cases.append(case)
    if not cases:
        raise InputError(
            f"{source.name} has no sentences", hint="write lines such as `1 : dogs bark`"
        )
    return cases


def _case(line: str, position: Position, version: int) -> Case | None:
    """The case on one line; None for a number alone, which heads the lines below it."""
    match = _CASES[version].match(line)
    assert match is not None
    number, judgement, text = match["count"], match["judgement"] or "", match["text"]
    if number:
        return Case(position, text, math.inf if number == "inf" else int(number))
    if "*" in judgement:
        return Case(position, text, 0)
    if not judgement and text != line and text[:1] in ("", "#", "%"):
        return None
    return Case(position, text, None, is_doubtful=bool(judgement))


def sentence_lines(source: Source) -> Source:
    """`source` without its expected terms, which only a grammar's own operators can read."""
    return Source(source.name, re.sub(r"(?m)^[^\S\n]*=>.*", "", source.text))
