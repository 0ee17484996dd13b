"""Derivation trees. Nothing here recurses, because a long list makes a deep tree."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterable, Iterator
from typing import Any

from pygram.errors import InputError

_NEEDS_QUOTES = re.compile(r'[\s()"]|^$')


class Tree:
    """A nonterminal's name over its children: trees, and words as `str`."""

    __slots__ = ("children", "label")

    def __init__(self, label: str, children: Iterable[Tree | str] = ()) -> None:
        self.label = label
        self.children = tuple(children)

    def walk(self) -> Iterator[Tree | str | None]:
        """Each tree as it opens, each word, and None as a tree closes."""
        pending: list[Tree | str | None] = [self]
        while pending:
            yield (node := pending.pop())
            if isinstance(node, Tree):
                pending += (None, *node.children[::-1])

    def subtrees(self) -> Iterator[Tree]:
        """This tree and all below it, in preorder."""
        return (node for node in self.walk() if isinstance(node, Tree))

    def leaves(self) -> list[str]:
        """The words, left to right."""
        return [node for node in self.walk() if isinstance(node, str)]

    def _flat(self) -> tuple[tuple[str] | str | None, ...]:
        return tuple((node.label,) if isinstance(node, Tree) else node for node in self.walk())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._flat() == other._flat()

    def __hash__(self) -> int:
        return hash(self._flat())

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_flat, (self._flat(),)

    def __str__(self) -> str:
        """Bracketed, on one line: `(np (det the) (noun cat))`."""
        return "".join(
            ")"
            if node is None
            else f" ({_bare(node.label)}"
            if isinstance(node, Tree)
            else f" {_bare(node)}"
            for node in self.walk()
        )[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def to_svg(self) -> str:
        from pygram.drawing.trees import draw_svg

        return draw_svg([self])

    _repr_svg_ = to_svg

    def to_nltk(self) -> Any:
        """The same tree as an `nltk.Tree`."""
        try:
            import nltk
        except ModuleNotFoundError:
            raise InputError("this needs NLTK", hint="pip install nltk") from None
        return _from_flat(self._flat(), nltk.Tree)


def _bare(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if _NEEDS_QUOTES.search(text) else text


def _from_flat(entries: Iterable[tuple[str] | str | None], kind: type = Tree) -> Tree:
    open_trees: list[list[Any]] = [[]]
    for entry in entries:
        if entry is None:
            label, *children = open_trees.pop()
            open_trees[-1].append(kind(label, children))
        elif isinstance(entry, tuple):
            open_trees.append([*entry])
        else:
            open_trees[-1].append(entry)
    root: Tree = open_trees[0][0]
    return root


def without_nodes(tree: Tree, labels: Container[str]) -> Tree:
    """`tree` with each inner node that has one of `labels` replaced by its children."""
    kept = []
    is_kept: list[bool] = []
    for entry in tree._flat():
        if isinstance(entry, tuple):
            is_kept.append(not is_kept or entry[0] not in labels)
        if isinstance(entry, str) or (is_kept.pop() if entry is None else is_kept[-1]):
            kept.append(entry)
    return _from_flat(kept)


def tree_json(tree: Tree) -> str:
    """`{"label": ..., "children": [...]}`. The json module would overflow on a deep tree."""
    parts = [""]
    for node in tree.walk():
        if node is not None and not parts[-1].endswith("[") and parts[-1]:
            parts.append(", ")
        text = json.dumps(getattr(node, "label", node), ensure_ascii=False)
        is_tree = isinstance(node, Tree)
        parts.append(
            "]}" if node is None else f'{{"label": {text}, "children": [' if is_tree else text
        )
    return "".join(parts)
