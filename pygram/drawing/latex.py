"""Writes a tree for LaTeX's forest package, or for tikz-qtree."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pygram.drawing.figures import features_of, figure_of, visible
from pygram.drawing.matrices import row_count
from pygram.errors import InputError
from pygram.forest.tree import Tree
from pygram.grammar.features import Matrix

_EMPTY_PHRASE = r"{$\varepsilon$}"
_DEEPEST_INDENT = 30
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    # After the \\ that ends a row, a bare [ or * would be read as an option.
    | {character: f"{{{character}}}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",  # The default encoding of pdfLaTeX has no \textquotedbl.
    }
)
_LIGATURE = re.compile(r"([-',])(?=\1)")


def _escaped(text: str) -> str:
    """LaTeX that prints `text` and does nothing else."""
    return _LIGATURE.sub(r"\1{}", visible(text).translate(_ESCAPES))


def _matrix(matrix: Matrix) -> str:
    """A feature matrix that needs no package. A row with no name is a positional argument."""
    rows = []
    for name, value in matrix:
        cell = _escaped(value) if isinstance(value, str) else _matrix(value)
        rows.append(f"{_escaped(name)} & {cell}" if name else cell)
    columns = r"l@{\enspace}l" if any(name for name, _ in matrix) else "l"
    body = r" \\ ".join(rows)
    return rf"$\left[\begin{{tabular}}{{@{{}}{columns}@{{}}}}{body}\end{{tabular}}\right]$"


def _node(tree: Tree) -> str:
    content = _escaped(tree.label)
    if features := features_of(tree.label):
        below = rf"\footnotesize{_matrix(features)}"
        content = rf"\begin{{tabular}}[t]{{@{{}}c@{{}}}}{content} \\ {below}\end{{tabular}}"
    return f"{{{content}}}"


def _brackets(tree: Tree, opening: str, leaf: str, closing: str) -> str:
    """The tree in a package's brackets, a phrase a line. `leaf` is a template for a word."""
    parts, depth = [], 0
    previous: Tree | str | None = None
    for node in tree.walk():
        indent = "\n" + "  " * min(depth, _DEEPEST_INDENT)
        if isinstance(node, Tree):
            parts.append(f"{indent}{opening}{_node(node)}")
            if not node.children:
                parts.append(" " + leaf.format(_EMPTY_PHRASE))
            depth += 1
        elif node is None:
            parts.append(closing)
            depth -= 1
        else:
            space = indent if previous is None else " "
            parts.append(space + leaf.format(f"{{{_escaped(node)}}}"))
        previous = node
    return "".join(parts).lstrip()


def _forest(tree: Tree) -> str:
    options = "for tree={parent anchor=south, child anchor=north}"
    return "\n".join(
        [r"\begin{forest}", options, _brackets(tree, "[", "[{}]", "]"), r"\end{forest}"]
    )


def _level_distances(tree: Tree) -> Iterator[str]:
    """Options that give each level room for its tallest matrix, which tikz-qtree ignores."""
    level, number = [tree], 1
    while level:
        if rows := max(row_count(features_of(node.label)) for node in level):
            yield rf"level {number}/.style={{level distance={rows + 3}\baselineskip}}"
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
        number += 1


def _qtree(tree: Tree) -> str:
    body = r"\Tree " + _brackets(tree, "[.", "{}", " ]")
    if distances := ",\n  ".join(_level_distances(tree)):
        return "\n".join([rf"\begin{{tikzpicture}}[{distances}]", body, r"\end{tikzpicture}"])
    return body


def draw_latex(tree: Tree, style: str = "forest", arguments: bool = False) -> str:
    """The tree as LaTeX, for `Tree.to_latex`, which describes the arguments."""
    if style not in ("forest", "qtree"):
        raise InputError(f"there is no LaTeX style {style!r}", hint='use "forest" or "qtree"')
    figure = figure_of(tree, arguments)
    return _forest(figure) if style == "forest" else _qtree(figure)
