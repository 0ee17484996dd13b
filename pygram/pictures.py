"""Lets a tree, a forest or a sentence be asked for its picture without importing `drawing`.

Jupyter calls methods of the data itself, while pictures are built on the data. So the data names
the kind of picture that it wants, and the function that draws it is looked up at the first call.
"""

from __future__ import annotations

from pkgutil import resolve_name

_DRAWN_BY = {
    "trees as SVG": "trees:draw_svg",
    "tree as LaTeX": "latex:draw_latex",
    "forest as DOT": "forests:draw_forest",
    "dependencies as SVG": "dependencies:draw_svg",
}


def picture(kind: str, *data: object, **options: object) -> str:
    """The text of a picture of `data`."""
    text: str = resolve_name(f"pygram.drawing.{_DRAWN_BY[kind]}")(*data, **options)
    return text
