"""Draws labelled arcs over numbered positions: a chart's phrases, or a lattice's edges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

from pygram.drawing.trees import svg_document
from pygram.errors import display_width, printable

_CHARACTER, _LEVEL, _MARGIN, _RADIUS, _ROW_WIDTH = 7.4, 25, 16, 10, 720
_PLAIN, _USED = "#6e7781", "#0550ae"


class Arc(NamedTuple):
    start: int
    end: int
    label: str
    is_used: bool = False
    """Whether the parse on show has it."""


def _room(label: str) -> float:
    return display_width(printable(label)) * _CHARACTER + 2 * _RADIUS + 14


def _places(arcs: list[Arc], length: int) -> list[float]:
    """The x of each position, with room for every label."""
    widths = [3.0 * _RADIUS] * length
    for start, end, label, _ in arcs:
        lacking = max(0, _room(label) - sum(widths[start:end])) / (end - start)
        widths[start:end] = [width + lacking for width in widths[start:end]]
    return list(accumulate(widths, initial=0.0))


def _rows(arcs: list[Arc], x: list[float]) -> Iterator[tuple[int, int]]:
    """The first and last position of each row. A row may end where no arc passes over."""
    crossed = {position for arc in arcs for position in range(arc.start + 1, arc.end)}
    first = last = 0
    for position in (n for n in range(len(x)) if n not in crossed):
        if x[position] - x[first] > _ROW_WIDTH and last > first:
            yield first, last
            first = last
        last = position
    yield first, last


def _label(arc: Arc, x: float, y: float) -> str:
    style = f'fill="{_USED}" font-weight="bold"' if arc.is_used else 'fill="#424a53"'
    text = escape(printable(arc.label))
    return f'<text x="{x:.0f}" y="{y:.0f}" font-size="12" {style}>{text}</text>'


def _row(arcs: list[Arc], x: list[float], first: int, last: int) -> tuple[list[str], int]:
    """Shapes over a line at y = 0, and how high they reach. The shortest arcs lie lowest."""
    lines, labels, reached = [], [], [0] * len(x)
    for arc in arcs:
        level = max(reached[arc.start : arc.end]) + 1
        reached[arc.start : arc.end] = [level] * (arc.end - arc.start)
        inset, y = max(0, 8 - 1.5 * level), -level * _LEVEL
        left, right = x[arc.start] + inset, x[arc.end] - inset
        stroke = f'stroke="{_USED}" stroke-width="2"' if arc.is_used else f'stroke="{_PLAIN}"'
        path = f"M{left:.0f} 0V{y + 8}q0 -8 8 -8H{right - 8:.0f}q8 0 8 8V0"
        lines.append(f'<path d="{path}" fill="none" {stroke}/>')
        labels.append(_label(arc, (left + right) / 2, y - 4))
    for position in range(first, last + 1):
        at = f"{x[position]:.0f}"
        labels.append(f'<circle cx="{at}" r="{_RADIUS}" fill="#eef3fb" stroke="#0a3069"/>')
        labels.append(f'<text x="{at}" y="4" font-size="10">{position}</text>')
    return lines + labels, max(reached) * _LEVEL + 16


def draw_arcs(arcs: Iterable[Arc], length: int, words: Sequence[Arc] = ()) -> str:
    """An SVG of `arcs` over the positions 0 to `length`, with `words` between those.

    An arc over no words is left out.
    """
    listed = sorted((a for a in arcs if a.start < a.end), key=lambda arc: arc.end - arc.start)
    x = _places([*words, *listed], length)
    shapes, top, width = [], _MARGIN, 0.0
    for first, last in _rows([*words, *listed], x):
        row, height = _row([arc for arc in listed if first <= arc.start < last], x, first, last)
        for word in (word for word in words if first <= word.start < last):
            place = f'x="{(x[word.start] + x[word.end]) / 2:.0f}" y="5"'
            text = escape(printable(word.label))
            row.append(f'<text {place} fill="#1a7f37" font-style="italic">{text}</text>')
        shift = f"translate({_MARGIN - x[first]:.0f} {top + height})"
        shapes += [f'<g transform="{shift}">', *row, "</g>"]
        top, width = top + height + 2 * _MARGIN, max(width, x[last] - x[first])
    return svg_document(shapes, round(width + 2 * _MARGIN), top - _MARGIN)
