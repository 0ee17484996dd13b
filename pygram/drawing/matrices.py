"""Lays out a feature matrix: names and values in two columns, between tall brackets."""

from __future__ import annotations

from collections.abc import Iterator

from pygram.drawing.figures import visible
from pygram.drawing.shapes import Line, Text, text_width
from pygram.grammar.features import Matrix

_SIZE, _ROW, _BASELINE = 11, 14, 11
_SIDE, _TOP, _GAP, _SERIF = 5, 2, 6, 3
_NAMES, _VALUES = "#57606a", "#1f2328"


def row_count(value: Matrix | str) -> int:
    """The lines of text that a matrix takes, with those of the matrices inside it."""
    return 1 if isinstance(value, str) else sum(row_count(inner) for _, inner in value)


def _names_width(matrix: Matrix) -> float:
    return max((text_width(visible(name), _SIZE) + _GAP for name, _ in matrix if name), default=0)


def size_of(value: Matrix | str) -> tuple[float, float]:
    """The width and the height of a value. A matrix with no rows takes no room."""
    if isinstance(value, str):
        return text_width(visible(value), _SIZE), _ROW
    if not value:
        return 0, 0
    widths, heights = zip(*(size_of(inner) for _, inner in value), strict=True)
    return _names_width(value) + max(widths) + 2 * _SIDE, sum(heights) + 2 * _TOP


def shapes_of(value: Matrix | str, left: float, top: float) -> Iterator[Text | Line]:
    """The text and the brackets of a value whose top left corner is at `left`, `top`."""
    if isinstance(value, str):
        yield Text(left, top + _BASELINE, visible(value), _VALUES, _SIZE, starts_at_x=True)
        return
    width, height = size_of(value)
    upper, lower = top + 1, top + height - 1
    for x, serif in ((left, _SERIF), (left + width, -_SERIF)):
        yield Line([(x + serif, upper), (x, upper), (x, lower), (x + serif, lower)], _VALUES)
    y, values_left = top + _TOP, left + _SIDE + _names_width(value)
    for name, inner in value:
        _, own_height = size_of(inner)
        if name:
            baseline = y + (own_height - _ROW) / 2 + _BASELINE
            yield Text(left + _SIDE, baseline, visible(name), _NAMES, _SIZE, starts_at_x=True)
        yield from shapes_of(inner, values_left, y)
        y += own_height
