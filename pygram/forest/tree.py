"""Derivation trees. Nothing here recurses, because a long list makes a deep tree."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from pygram.errors import InputError
from pygram.forest.derivations import Derivation, Parts, Solution, words_of
from pygram.text.lattice import Edge

_NEEDS_QUOTES = re.compile(r'[\s()"]|^$')


class Tree:
    """A nonterminal's name over its children: trees, and words as `str`.

    The tree of a parse is a view of a derivation that other parses may share. It makes children of
    its own when they are first asked for, so changing it changes no other.
    """

    __slots__ = ("_children", "_inline", "_parts", "label")
    __match_args__ = ("label", "children")

    def __init__(self, label: str, children: Iterable[Tree | str] = ()) -> None:
        self.label = label
        self._children: tuple[Tree | str, ...] | None = tuple(children)
        self._parts: Parts = ()
        self._inline: Container[str] = ()

    @classmethod
    def over(cls, derivation: Derivation, inline: Container[str] = ()) -> Tree:
        """Below the root, a node with one of the labels `inline` gives way to its children."""
        while derivation.label is None:
            derivation = _shown(derivation.parts, ())[0]
        tree = object.__new__(cls)
        tree.label, tree._parts, tree._inline = derivation.label, derivation.parts, inline
        tree._children = None
        return tree

    @property
    def children(self) -> tuple[Tree | str, ...]:
        if self._children is None:
            shown, inline = _shown(self._parts, self._inline), self._inline
            self._children = tuple(p if type(p) is str else Tree.over(p, inline) for p in shown)
        return self._children

    @children.setter
    def children(self, children: Iterable[Tree | str]) -> None:
        self._children = tuple(children)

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
        if self._children is None:
            with suppress(RecursionError):
                return list(words_of(self._parts))
        return [entry for entry in self._flat() if isinstance(entry, str)]

    def _flat(self) -> tuple[tuple[str] | str | None, ...]:
        """What `walk` gives, with a label in place of each tree. It makes no trees."""
        entries: list[tuple[str] | str | None] = []
        pending: list[Any] = [self]
        inline = self._inline
        while pending:
            node = pending.pop()
            kind = type(node)
            if kind is Derivation or kind is Solution:
                if kind is Derivation and node.label is not None and node.label not in inline:
                    entries.append((node.label,))
                    pending.append(None)
                pending += node.parts[::-1]
            elif isinstance(node, Tree):
                entries.append((node.label,))
                is_view = node._children is None
                inline = node._inline if is_view else inline
                pending += (None, *(node._parts if is_view else node.children)[::-1])
            else:
                entries.append(node.text if kind is Edge else node)
        return tuple(entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._flat() == other._flat()

    def __hash__(self) -> int:
        return hash(self._flat())

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_flat, (self._flat(),)

    def __str__(self) -> str:
        """Bracketed, on one line: `(np (det the) (noun cat))`."""
        return "".join(
            ")" if e is None else f" ({_bare(e[0])}" if isinstance(e, tuple) else f" {_bare(e)}"
            for e in self._flat()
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


@lru_cache(maxsize=4096)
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


def _shown(parts: Parts, inline: Container[str]) -> list[Any]:
    """The words and the derivations that `parts` come to in a tree."""
    shown, pending = [], list(parts[::-1])
    while pending:
        part = pending.pop()
        kind = type(part)
        if kind is Solution or kind is Derivation and (part.label is None or part.label in inline):
            pending += part.parts[::-1]
        else:
            shown.append(part.text if kind is Edge else part)
    return shown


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
