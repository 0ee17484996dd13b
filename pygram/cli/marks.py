"""Writes the rows of `pygram test --suite` as a table, as CSV or as JSON."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple, fields

from pygram.api.marking import Row
from pygram.errors import counted, display_width

_FORMULA_MARKS = tuple("=+-@＝＋－＠")
_LONGEST_FAULT = 300


def _plain(text: str) -> str:
    """A student's text on one line, and unable to steer a terminal."""
    text = text if len(text) <= _LONGEST_FAULT else text[:_LONGEST_FAULT] + "..."
    return "".join(c if c.isprintable() else " " for c in text)


def write_table(rows: Iterable[Row], grammars: Sequence[str]) -> list[Row]:
    """Each row is printed as soon as it is known, so the widths come from the names alone."""
    width = max(display_width(_plain(name)) for name in ("grammar", *grammars))

    def line(name: str, status: str, accepted: str, rejected: str, fault: str) -> None:
        padded = name + " " * (width - display_width(name))
        print(f"{padded}  {status:10}  {accepted:>8}  {rejected:>8}  {fault}".rstrip(), flush=True)

    written: list[Row] = []
    for row in rows:
        if not written:
            line("grammar", "status", "accepted", "rejected", "first fault")
        shares = f"{row.accepted}/{row.to_accept}", f"{row.rejected}/{row.to_reject}"
        line(_plain(row.grammar), row.status, *shares, _plain(row.first_fault))
        written.append(row)
    passed = sum(row.status == "passed" for row in written)
    print(f"{passed} of {counted(len(written), 'grammar')} passed")
    return written


def _cell(text: str) -> str:
    """A spreadsheet takes a cell for text if it begins with an apostrophe."""
    first, *others = _plain(text).split(";")  # In many locales, a semicolon begins a new cell.
    pieces = (
        f"'{piece}" if piece.lstrip(' "').startswith(_FORMULA_MARKS) else piece
        for piece in (first, *others)
    )
    return ";".join(pieces)


def write_csv(rows: Iterable[Row], grammars: Sequence[str]) -> list[Row]:
    written, writer = list(rows), csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(column.name for column in fields(Row))
    for row in written:
        writer.writerow(_cell(each) if isinstance(each, str) else each for each in astuple(row))
    return written


def write_json(rows: Iterable[Row], grammars: Sequence[str]) -> list[Row]:
    written = list(rows)
    print(json.dumps([asdict(row) for row in written], ensure_ascii=False))
    return written


WRITERS = {"text": write_table, "csv": write_csv, "json": write_json}
