"""Draws trees: for a terminal, as SVG and as Graphviz DOT."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import accumulate
from typing import NamedTuple

from pygram.drawing import matrices
from pygram.drawing.figures import Label, features_of, figure_of, visible
from pygram.drawing.shapes import Line, Text, text_width
from pygram.errors import display_width
from pygram.forest.tree import Tree

_GAP = 2
_MAX_INDENT = 60
_CELL, _ROW, _MARGIN, _SIZE = 8.4, 46, 12, 14
_WORDS, _PHRASES, _BRANCHES = "#1a7f37", "#0a3069", "#777777"


class _EmptyMark(str):
    """What stands under an empty phrase. SVG sets it apart, since it is no word of the input."""


@dataclass(eq=False)
class _Box:
    """A node and the columns that its subtree takes."""

    node: Tree | str
    depth: int
    children: list[_Box] = field(default_factory=list)
    width: int = 0
    left: int = 0
    middle: int = 0

    def __post_init__(self) -> None:
        self.is_word = isinstance(self.node, str)
        self.text = visible(self.node if isinstance(self.node, str) else self.node.label)
        self.features = [] if isinstance(self.node, str) else features_of(self.node.label)


def _columns_in_terminal(box: _Box) -> int:
    return display_width(box.text)


def _columns_in_picture(box: _Box) -> int:
    matrix_width, _ = matrices.size_of(box.features)
    return math.ceil(max(text_width(box.text, _SIZE), matrix_width) / _CELL)


def _placed_boxes(
    tree: Tree, columns_of: Callable[[_Box], int] = _columns_in_terminal
) -> list[_Box]:
    """A box for every node, row by row, with its columns worked out.

    Subtrees stand side by side and never overlap. Widths are found from the leaves up, with each
    parent centred over its first and last child, and places from the root down.
    """
    boxes = [_Box(tree, 0)]
    for box in boxes:
        if not isinstance(box.node, str):
            box.children = [_Box(below, box.depth + 1) for below in box.node.children]
            boxes += box.children
    for box in reversed(boxes):  # Until the next loop, `left` is relative to the parent.
        own, column = columns_of(box), 0
        for child in box.children:
            child.left, column = column, column + child.width + _GAP
        ends = [child.left + child.middle for child in box.children] or [0]
        box.middle = (ends[0] + ends[-1]) // 2
        overhang = max(0, own // 2 - box.middle)
        for child in box.children:
            child.left += overhang
        box.middle += overhang
        box.width = max(column - _GAP + overhang, box.middle - own // 2 + own)
    for box in boxes:
        box.middle += box.left
        for child in box.children:
            child.left += box.left
    return boxes


def _branches(box: _Box) -> tuple[int, str]:
    """The line of text that joins a node to its children, and its first column."""
    ends = [child.middle for child in box.children]
    if len(ends) == 1:
        return box.middle, "│"
    line = ["┬" if column in ends else "─" for column in range(ends[0], ends[-1] + 1)]
    line[0], line[-1] = "┌", "┐"
    line[box.middle - ends[0]] = "┼" if box.middle in ends else "┴"
    return ends[0], "".join(line)


def draw_text(tree: Tree, max_width: int = 100) -> str:
    """The tree from the top down or, if that would be too wide, as an indented outline."""
    boxes = _placed_boxes(tree)
    if boxes[0].width > max_width:
        return "\n".join(_outline(boxes[0]))
    rows = [""] * (2 * boxes[-1].depth + 1)
    for box in boxes:
        pieces = [(box.middle - display_width(box.text) // 2, box.text)]
        if box.children:
            pieces.append(_branches(box))
        for row, (column, text) in enumerate(pieces, 2 * box.depth):
            rows[row] += " " * (column - display_width(rows[row])) + text
    return "\n".join(rows)


def _outline(root: _Box) -> Iterator[str]:
    """The lines of a tree as an indented outline."""
    pending = [(root, "", "")]
    while pending:
        box, branch, margin = pending.pop()
        only_words = all(child.is_word for child in box.children)
        words = "".join(f" {child.text}" for child in box.children) if only_words else ""
        yield f"{branch}{box.text}:{words}" if words else branch + box.text
        if box.depth >= _MAX_INDENT:  # Indenting on would make the text quadratic in size.
            margin = f"[{box.depth + 1}] "
        for child in reversed(box.children) if not only_words else ():
            is_last = child is box.children[-1]
            fork, below = ("└─ ", "   ") if is_last else ("├─ ", "│  ")
            pending.append((child, margin + fork, margin + below))


class DrawnNode(NamedTuple):
    """A word or a phrase in a picture. `origin` is the phrase in the tree that was given."""

    origin: Tree | None
    text: Text
    matrix: list[Text | Line]
    title: str
    """The matrix on one line, for a screen reader."""
    branches: list[Line]
    is_empty_mark: bool


class Picture(NamedTuple):
    """Trees that are laid out, ready to be written as SVG or drawn by Matplotlib."""

    nodes: list[DrawnNode]
    width: int
    height: int

    def shapes(self) -> Iterator[Text | Line]:
        for node in self.nodes:
            yield from (node.text, *node.matrix, *node.branches)


def _drawn(box: _Box, origin: Tree | None, baselines: list[float]) -> DrawnNode:
    def middle(of: _Box) -> float:
        return _MARGIN + (of.middle + 0.5) * _CELL

    x, y = middle(box), baselines[box.depth]
    text = Text(x, y, box.text, _WORDS if box.is_word else _PHRASES, _SIZE, box.is_word)
    width, height = matrices.size_of(box.features)
    matrix = list(matrices.shapes_of(box.features, x - width / 2, y + 5)) if box.features else []
    ends = ((middle(child), baselines[child.depth] - 15) for child in box.children)
    branches = [Line([(x, y + 6 + height), end], _BRANCHES) for end in ends]
    label = None if isinstance(box.node, str) else box.node.label
    title = visible(label.one_line) if isinstance(label, Label) else ""
    return DrawnNode(origin, text, matrix, title, branches, isinstance(box.node, _EmptyMark))


def lay_out(trees: Sequence[Tree], arguments: bool = False) -> Picture:
    """The trees below one another. With `arguments`, a node has its matrix under its name."""
    nodes, top, columns = [], _MARGIN + 14.0, 0
    for tree in trees:
        figure = figure_of(tree, arguments)
        origins = dict(zip(map(id, figure.subtrees()), tree.subtrees(), strict=True))
        for empty in [node for node in figure.subtrees() if not node.children]:
            empty.children = [_EmptyMark("ε")]
        boxes = _placed_boxes(figure, _columns_in_picture)
        tallest = [0.0] * (boxes[-1].depth + 1)
        for box in boxes:
            _, matrix_height = matrices.size_of(box.features)
            tallest[box.depth] = max(tallest[box.depth], matrix_height)
        baselines = list(accumulate((height + _ROW for height in tallest), initial=top))
        nodes += [_drawn(box, origins.get(id(box.node)), baselines) for box in boxes]
        top, columns = baselines[-1], max(columns, boxes[0].width)
    width, height = 2 * _MARGIN + (columns + 1) * _CELL, top - _ROW + _MARGIN + 4
    return Picture(nodes, round(width), max(round(height), 1))


def _svg_shape(shape: Text | Line, attributes: dict[str, str] | None = None) -> str:
    if isinstance(shape, Line):
        path = "L".join(f"{x:.0f} {y:.0f}" for x, y in shape.points)
        return f'<path d="M{path}" stroke="{shape.colour}" fill="none"/>'
    style = {"fill": shape.colour}
    if shape.is_italic:
        style["font-style"] = "italic"
    if shape.size != _SIZE:
        style["font-size"] = str(shape.size)
    if shape.starts_at_x:
        style["text-anchor"] = "start"
    listed = " ".join(f'{k}="{escape(v)}"' for k, v in (style | (attributes or {})).items())
    return f'<text x="{shape.x:.0f}" y="{shape.y:.0f}" {listed}>{escape(shape.text)}</text>'


def draw_svg(
    trees: Sequence[Tree],
    attributes: Callable[[Tree], dict[str, str]] | None = None,
    arguments: bool = False,
) -> str:
    """One picture, with the trees below one another. A page can give nodes `attributes`."""
    picture, shapes = lay_out(trees, arguments), []
    for node in picture.nodes:
        own = attributes(node.origin) if attributes and node.origin else None
        text = _svg_shape(node.text, own)
        shapes.append(f'<g class="empty">{text}</g>' if node.is_empty_mark else text)
        if node.matrix:
            title = f"<title>{escape(node.title)}</title>"
            shapes += ['<g class="features">', title, *map(_svg_shape, node.matrix), "</g>"]
        shapes += map(_svg_shape, node.branches)
    return svg_document(shapes, picture.width, picture.height)


def svg_document(shapes: list[str], width: int, height: int) -> str:
    """A whole SVG picture of the elements `shapes`, on white."""
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="14" '
        'text-anchor="middle">\n<rect width="100%" height="100%" fill="white"/>'
    )
    return "\n".join([opening, *shapes, "</svg>"])


def dot_string(text: str) -> str:
    """`text` as a DOT label that shows just that."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + escaped.replace("\n", "\\n") + '"'


def draw_dot(trees: Sequence[Tree]) -> str:
    """One graph, with the trees side by side."""
    lines = ["digraph parses {", "  ordering=out; node [shape=plaintext]; edge [arrowhead=none];"]
    boxes = [box for tree in trees for box in _placed_boxes(tree)]
    numbers = {box: number for number, box in enumerate(boxes)}
    for box, number in numbers.items():
        style = ', fontcolor="#1a7f37"' if box.is_word else ""
        lines.append(f"  n{number} [label={dot_string(box.text)}{style}];")
        lines += [f"  n{number} -> n{numbers[child]};" for child in box.children]
    return "\n".join([*lines, "}"])
