"""Draws trees: for a terminal, as SVG and as Graphviz DOT."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape

from pygram.errors import display_width, printable
from pygram.forest.tree import Tree

_GAP = 2
_MAX_INDENT = 60
_CELL, _ROW, _MARGIN = 8.4, 46, 12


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
        self.text = printable(self.node if isinstance(self.node, str) else self.node.label)


def _boxes(tree: Tree) -> list[_Box]:
    """Every node, row by row, with its place worked out."""
    boxes = [_Box(tree, 0)]
    for box in boxes:
        if not isinstance(box.node, str):
            box.children = [_Box(below, box.depth + 1) for below in box.node.children]
            boxes += box.children
    for box in reversed(boxes):  # Until the next loop, `left` is relative to the parent.
        own, column = display_width(box.text), 0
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
    ends = [child.middle for child in box.children]
    if len(ends) == 1:
        return box.middle, "│"
    line = ["┬" if column in ends else "─" for column in range(ends[0], ends[-1] + 1)]
    line[0], line[-1] = "┌", "┐"
    line[box.middle - ends[0]] = "┼" if box.middle in ends else "┴"
    return ends[0], "".join(line)


def draw_text(tree: Tree, max_width: int = 100) -> str:
    """The tree from the top down or, if that would be too wide, as an indented outline."""
    boxes = _boxes(tree)
    if boxes[0].width > max_width:
        return "\n".join(_outline(boxes[0]))
    rows = [""] * (2 * boxes[-1].depth + 1)
    for box in boxes:
        pieces = [(box.middle - display_width(box.text) // 2, box.text)]
        pieces += [_branches(box)] if box.children else []
        for row, (column, text) in enumerate(pieces, 2 * box.depth):
            rows[row] += " " * (column - display_width(rows[row])) + text
    return "\n".join(rows)


def _outline(root: _Box) -> Iterator[str]:
    pending = [(root, "", "")]
    while pending:
        box, branch, margin = pending.pop()
        only_words = all(child.is_word for child in box.children)
        words = "".join(f" {child.text}" for child in box.children) if only_words else ""
        yield f"{branch}{box.text}{':' * bool(words)}{words}"
        if box.depth >= _MAX_INDENT:  # Indenting on would make the text quadratic in size.
            margin = f"[{box.depth + 1}] "
        for child in reversed(box.children) if not only_words else ():
            is_last = child is box.children[-1]
            pending.append(
                (
                    child,
                    margin + ("└─ " if is_last else "├─ "),
                    margin + ("   " if is_last else "│  "),
                )
            )


def draw_svg(
    trees: Sequence[Tree], attributes: Callable[[Tree], dict[str, str]] | None = None
) -> str:
    """One picture, with the trees below one another. A page can give nodes `attributes`."""
    shapes, top, width = [], _MARGIN + 14, 0
    for boxes in map(_boxes, trees):
        for box in boxes:
            x, y = _MARGIN + (box.middle + 0.5) * _CELL, top + box.depth * _ROW
            style = 'fill="#1a7f37" font-style="italic"' if box.is_word else 'fill="#0a3069"'
            if attributes and not isinstance(box.node, str):
                style += "".join(f' {k}="{escape(v)}"' for k, v in attributes(box.node).items())
            shapes.append(f'<text x="{x:.0f}" y="{y}" {style}>{escape(box.text)}</text>')
            for child in box.children:
                end = _MARGIN + (child.middle + 0.5) * _CELL
                shapes.append(
                    f'<path d="M{x:.0f} {y + 6}L{end:.0f} {y + _ROW - 15}" stroke="#777"/>'
                )
        top, width = top + (boxes[-1].depth + 1) * _ROW, max(width, boxes[0].width)
    wide, high = round(2 * _MARGIN + (width + 1) * _CELL), max(top - _ROW + _MARGIN + 4, 1)
    return svg_document(shapes, wide, high)


def svg_document(shapes: list[str], width: int, height: int) -> str:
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
    boxes = [box for tree in trees for box in _boxes(tree)]
    numbers = {box: number for number, box in enumerate(boxes)}
    for box, number in numbers.items():
        style = ', fontcolor="#1a7f37"' if box.is_word else ""
        lines.append(f"  n{number} [label={dot_string(box.text)}{style}];")
        lines += [f"  n{number} -> n{numbers[child]};" for child in box.children]
    return "\n".join([*lines, "}"])
