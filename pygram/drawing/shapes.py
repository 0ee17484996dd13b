"""What a picture of a tree is made of, in pixels from its top left corner."""

from __future__ import annotations

from typing import NamedTuple

from pygram.errors import display_width

_NARROW, _WIDE = "fijlrtI.,:;!|'()[] ", "mwMW@%…"


class Text(NamedTuple):
    """One line, whose baseline is at `y`. It is centred on `x`, unless it `starts_at_x`."""

    x: float
    y: float
    text: str
    colour: str
    size: int = 14
    is_italic: bool = False
    starts_at_x: bool = False


class Line(NamedTuple):
    points: list[tuple[float, float]]
    colour: str


def text_width(text: str, size: int) -> float:
    """An estimate that suits a wide sans-serif font, since a viewer of SVG chooses its own."""

    def ems(character: str) -> float:
        if character in _WIDE:
            return 1.0
        if character in _NARROW:
            return 0.38
        if (columns := display_width(character)) != 1:
            return columns / 2
        return 0.63 if character.islower() or character.isdigit() else 0.75

    return size * sum(map(ems, text))
