"""Derivation trees. Nothing here recurses, because a long list makes a deep tree."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from pygram.errors import InputError
from pygram.forest.derivations import Derivation, Parts, Solution, words_of
from pygram.forest.phrases import Phrases, phrase_at
from pygram.grammar.model import Rule
from pygram.pictures import picture
from pygram.terms import Term
from pygram.text.lattice import Edge

_NEEDS_QUOTES = re.compile(r'[\s()"]|^$')


class Tree:
    """A nonterminal's name over its children: trees, and words as `str`.

    The tree of a parse is a view of a derivation that other parses may share. It makes children of
    its own when they are first asked for, so changing it changes no other.
    """

    __slots__ = ("_children", "_inline", "_parts", "_place", "label")
    __match_args__ = ("label", "children")

    def __init__(self, label: str, children: Iterable[Tree | str] = ()) -> None:
        self.label = label
        self._children: tuple[Tree | str, ...] | None = tuple(children)
        self._parts: Parts = ()
        self._inline: Container[str] = ()
        self._place: list[Any] | None = None

    @classmethod
    def over(
        cls, derivation: Derivation, inline: Container[str] = (), place: list[Any] | None = None
    ) -> Tree:
        """Below the root, a node with one of the labels `inline` gives way to its children.

        `place` is as for `phrase_at`.
        """
        while derivation.label is None:
            derivation = _shown(derivation.parts, ())[0]
        tree = object.__new__(cls)
        tree.label, tree._parts, tree._inline = derivation.label, derivation.parts, inline
        tree._children, tree._place = None, place
        return tree

    @property
    def children(self) -> tuple[Tree | str, ...]:
        if self._children is None:
            inline, place = self._inline, self._place
            self._children = tuple([
                part if type(part) is str else Tree.over(part, inline, place and [place, index])
                for index, part in enumerate(_shown(self._parts, inline))
            ])  # fmt: skip
        return self._children

    @children.setter
    def children(self, children: Iterable[Tree | str]) -> None:
        self._children = tuple(children)

    @property
    def term(self) -> Term | None:
        """The nonterminal, with its arguments as this parse binds them.

        It is None in a tree that no parse stands behind: one that you built, or unpickled.
        """
        return Phrases.term(*phrase_at(self._place)) if self._place else None

    def source(self) -> Phrases:
        assert self._place is not None
        return phrase_at(self._place)[0]

    def rule(self) -> Rule | None:
        """The rule that built this node, unless plain Prolog did."""
        return phrase_at(self._place)[1].rule if self._place else None

    def read_terms_from(self, source: object, key: object) -> None:
        """Give a copy of a parse's tree a way to its terms."""
        self._place = [source, key]
        for tree in self.subtrees():
            for index, child in enumerate(tree.children):
                if isinstance(child, Tree):
                    child._place = [tree._place, index]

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
        return tree_of, (self._flat(),)

    def __str__(self) -> str:
        """Bracketed, on one line: `(np (det the) (noun cat))`."""
        return "".join(
            ")" if e is None else f" ({_bare(e[0])}" if isinstance(e, tuple) else f" {_bare(e)}"
            for e in self._flat()
        )[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def to_svg(self) -> str:
        return picture("trees as SVG", [self])

    _repr_svg_ = to_svg

    def to_nltk(self, features: bool = False) -> Any:
        """The same tree as an `nltk.Tree`. With `features`, its labels are feature structures."""
        try:
            import nltk
        except ModuleNotFoundError:
            raise InputError("this needs NLTK", hint="pip install nltk") from None
        if not features:
            return tree_of(self._flat(), nltk.Tree)
        from pygram.forest.nltk_labels import nltk_label

        names = self.source().grammar.features if self._place else None
        labelled = (
            (nltk_label(node.label, node.term, names),) if isinstance(node, Tree) else node
            for node in self.walk()
        )
        return tree_of(labelled, nltk.Tree)


@lru_cache(maxsize=4096)
def _bare(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if _NEEDS_QUOTES.search(text) else text


def tree_of(entries: Iterable[tuple[Any] | str | None], kind: type = Tree) -> Tree:
    """The inverse of `Tree._flat`."""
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


_from_flat = tree_of  # Stored trees look for this name.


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


def tree_json(tree: Tree, arguments_of: Callable[[Tree], object] | None = None) -> str:
    """`{"label": ..., "children": [...]}`. The json module would overflow on a deep tree."""
    parts = [""]
    for node in tree.walk():
        if node is not None and not parts[-1].endswith("[") and parts[-1]:
            parts.append(", ")
        text = json.dumps(getattr(node, "label", node), ensure_ascii=False)
        is_tree = isinstance(node, Tree)
        if isinstance(node, Tree) and arguments_of and node.term is not None:
            text += f', "arguments": {json.dumps(arguments_of(node), ensure_ascii=False)}'
        parts.append(
            "]}" if node is None else f'{{"label": {text}, "children": [' if is_tree else text
        )
    return "".join(parts)
