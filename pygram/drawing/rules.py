"""Draws a grammar's rules as syntax diagrams. Each way through a nonterminal is a rule."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from pygram.drawing.trees import svg_document
from pygram.errors import counted, display_width, printable
from pygram.grammar.productions import Call, Item, Production, Word
from pygram.terms import Atom

_MOST_NONTERMINALS, _MOST_RULES, _MOST_WORDS, _LONGEST_LABEL = 25, 8, 6, 60
_CHARACTER, _ROW, _GAP, _MARGIN = 7.6, 32, 16, 12
_STYLES = {
    "call": 'fill="#eef3fb" stroke="#0a3069"',
    "word": 'rx="12" fill="#e9f7ec" stroke="#1a7f37"',
    "other": 'fill="white" stroke="#6e7781" stroke-dasharray="4 3"',
}


class _Box(NamedTuple):
    kind: str
    """A key of `_STYLES`."""
    label: str


def _box(item: Item) -> _Box:
    if isinstance(item, Call):
        return _Box("call", item.term.name)
    if isinstance(item, Word):
        return _Box("word", item.term.name if isinstance(item.term, Atom) else str(item.term))
    return _Box("other", str(item.term))


def _ways(productions: list[Production]) -> list[list[_Box]]:
    """The rows of one nonterminal's diagram. All its rules of one word share the last box."""
    rows, words = [], []
    for way in dict.fromkeys(tuple(map(_box, production.items)) for production in productions):
        if len(way) == 1 and way[0].kind == "word":
            words.append(way[0].label)
        else:
            rows.append(list(way))
    if len(rows) > _MOST_RULES:
        rows[_MOST_RULES:] = [[_Box("other", counted(len(rows) - _MOST_RULES, "more rule"))]]
    if len(words) > _MOST_WORDS:
        words[_MOST_WORDS:] = ["…"]
    if words:
        rows.append([_Box("word", " | ".join(words))])
    return rows


def _diagram(ways: list[list[_Box]], left: float, top: int) -> tuple[list[str], float]:
    """The rails and the boxes of one nonterminal, and the x at which they end."""
    boxes, right = [], left + 2 * _GAP
    for row, way in enumerate(ways):
        x, y = left + 2 * _GAP, top + row * _ROW
        for kind, label in way:
            label = printable(
                label[:_LONGEST_LABEL] + "…" if len(label) > _LONGEST_LABEL else label
            )
            width = display_width(label) * _CHARACTER + _GAP
            size = f'x="{x:.0f}" y="{y - 12}" width="{width:.0f}" height="24"'
            boxes.append(f"<rect {size} {_STYLES[kind]}/>")
            boxes.append(f'<text x="{x + width / 2:.0f}" y="{y + 5}">{escape(label)}</text>')
            x += width + _GAP
        right = max(right, x)
    rails = [f"M{left:.0f} {top}H{right + _GAP:.0f}"] + [
        f"M{left + _GAP:.0f} {top}v{row * _ROW}H{right:.0f}V{top}" for row in range(1, len(ways))
    ]
    return [f'<path d="{"".join(rails)}" fill="none" stroke="#555"/>', *boxes], right + _GAP


def draw_rules(productions: Sequence[Production]) -> str:
    """An SVG of syntax diagrams. Arguments are left out, and so is most of a large grammar."""
    by_name: dict[str, list[Production]] = {}
    for production in productions:
        by_name.setdefault(production.head.name, []).append(production)
    names = list(by_name)[:_MOST_NONTERMINALS]
    left = 2 * _MARGIN + max(map(display_width, names), default=0) * (_CHARACTER + 1)
    shapes, top, width = [], _MARGIN + 12, 260.0
    for name in names:
        drawn, right = _diagram(ways := _ways(by_name[name]), left, top)
        place = f'x="{left - 8:.0f}" y="{top + 5}" text-anchor="end"'
        shapes += [f'<text {place} font-weight="bold">{escape(printable(name))}</text>', *drawn]
        top, width = top + len(ways) * _ROW + _MARGIN, max(width, right)
    if more := len(by_name) - len(names):
        text = f"and {counted(more, 'more nonterminal')}"
        shapes.append(f'<text x="{_MARGIN}" y="{top}" text-anchor="start">{text}</text>')
        top += _ROW
    return svg_document(shapes, round(width) + _MARGIN, top - _MARGIN)
