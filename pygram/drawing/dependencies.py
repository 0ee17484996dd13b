"""Draws a dependency tree as arcs: beside the words in a terminal, and above them in SVG."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from pygram.drawing.trees import svg_document
from pygram.errors import display_width, printable
from pygram.text.treebanks import Sentence

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_STROKES = " ╵╷│╴┘┐┤╶└┌├─┴┬┼"
"""The character for each set of directions, by the sum of their bits."""
_CHARACTER, _LEVEL, _MARGIN = 8.4, 24, 16


class _Arc(NamedTuple):
    """Words count from 0. An arc at a higher `level` lies further from the words."""

    dependent: int
    head: int
    level: int


def _stacked_arcs(sentence: Sentence) -> list[_Arc]:
    """The arcs of a sentence, each at the lowest level outside all the arcs that it spans."""
    pairs = [(n, word.head - 1) for n, word in enumerate(sentence.words) if word.head]
    reached, arcs = [0] * len(sentence.words), []
    ends: set[tuple[int, int]] = set()
    for dependent, head in sorted(pairs, key=lambda pair: abs(pair[0] - pair[1])):
        first, last = sorted((dependent, head))
        level = max(reached[first:last]) + 1
        while {(first, level), (last, level)} & ends:  # Two arcs in line would read as one.
            level += 1
        ends |= {(first, level), (last, level)}
        reached[first:last] = [level] * (last - first)
        arcs.append(_Arc(dependent, head, level))
    return arcs


def draw_arcs(sentence: Sentence) -> str:
    """Draw a dependency tree for a terminal.

    Args:
        sentence: A sentence whose words have their heads.

    Returns:
        A line for each word, with an arrow to it from its head.
    """
    arcs = _stacked_arcs(sentence)
    width = 2 * max((arc.level for arc in arcs), default=0) + 1
    grid = [[0] * width for _ in sentence.words]
    for dependent, head, level in arcs:
        column, (first, last) = width - 1 - 2 * level, sorted((dependent, head))
        for row in range(first, last):
            grid[row][column] |= _DOWN
            grid[row + 1][column] |= _UP
        for row in (dependent, head):
            grid[row][column] |= _RIGHT
            for place in range(column + 1, width):
                grid[row][place] |= _LEFT | _RIGHT
    forms = [printable(word.form) for word in sentence.words]
    longest = max(map(display_width, forms), default=0)
    return "\n".join(
        "".join(_STROKES[cell] for cell in row)
        + f"{'>' if word.head else '─'} {form}{' ' * (longest - display_width(form))}"
        + f"  {word.relation}"
        for row, word, form in zip(grid, sentence.words, forms, strict=True)
    )


def draw_svg(sentences: Sentence | Iterable[Sentence]) -> str:
    """Draw dependency trees, one below another.

    Args:
        sentences: One sentence, or several, whose words have their heads.

    Returns:
        The text of an SVG file.
    """
    shapes, top, widest = [], _MARGIN, 0.0
    for sentence in [sentences] if isinstance(sentences, Sentence) else sentences:
        arcs, middles, right = _stacked_arcs(sentence), [], float(_MARGIN)
        base = top + _LEVEL * max((arc.level for arc in arcs), default=0)
        for word in sentence.words:
            room = max(display_width(word.form), len(word.relation)) * _CHARACTER + 24
            middles.append(x := right + room / 2)
            right += room
            shapes.append(
                f'<text x="{x:.0f}" y="{base + 18}">{escape(printable(word.form))}</text>'
            )
            label = escape(printable(word.relation))
            shapes.append(
                f'<text x="{x:.0f}" y="{base + 35}" font-size="11" fill="#1a7f37">{label}</text>'
            )
        for dependent, head, level in arcs:
            end = middles[dependent]
            start = middles[head] + (-1 if dependent < head else 1) * (5 + 14 / level)
            shapes.append(
                f'<path d="M{start:.0f} {base}v{-level * _LEVEL}H{end:.0f}V{base}" '
                'fill="none" stroke="#555"/>'
            )
            shapes.append(f'<path d="M{end:.0f} {base + 1}l-4 -8h8z" fill="#555"/>')
        top, widest = base + 60, max(widest, right + _MARGIN)
    return svg_document(shapes, round(widest) or 1, top)
