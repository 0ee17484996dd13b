"""Derivation trees. Nothing here recurses, because a long list makes a deep tree."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import nullcontext, suppress
from functools import lru_cache
from typing import Any

from pygram.errors import InputError
from pygram.forest.derivations import Derivation, Parts, Solution, shown_parts, words_of
from pygram.forest.phrases import Phrases
from pygram.forest.places import Layout, Place, Root, TreeSource
from pygram.grammar.model import Rule
from pygram.pictures import picture
from pygram.terms import Term
from pygram.text.lattice import Edge
from pygram.timing import without_collector

_NEEDS_QUOTES = re.compile(r'[\s()"]|^$')
_NODES_AT_ONCE = 5_000


class Tree:
    """A derivation tree: a nonterminal's name over its children.

    The tree of a parse is its own, so changing it changes no other. Two trees are equal if their
    labels and words are. A tree can be pickled, and works in a `match` statement as `Tree(label,
    children)`.

    Args:
        label: The nonterminal's name, which is kept as `label`.
        children: Trees, and words as `str`.

    Example:
        >>> import pygram
        >>> grammar = pygram.loads("s --> np(_), [bark].  np(pl) --> [the, dogs].")
        >>> tree = grammar.first("the dogs bark").tree
        >>> print(tree)
        (s (np the dogs) bark)
        >>> subject = tree.children[0]
        >>> subject.label, subject.leaves(), subject.span, str(subject.term)
        ('np', ['the', 'dogs'], (0, 8), 'np(pl)')
    """

    # A parse's tree is a view of `_parts`, which other parses may share. `_children` is None until
    # they are first asked for. The node is child number `_index` of the Place `_parent`.
    __slots__ = ("_children", "_index", "_inline", "_parent", "_parts", "label")
    __match_args__ = ("label", "children")

    def __init__(self, label: str, children: Iterable[Tree | str] = ()) -> None:
        self.label = label
        self._children: tuple[Tree | str, ...] | None = tuple(children)
        self._parts: Parts = ()
        self._inline: Container[str] = ()
        self._parent: Place | None = None
        self._index = 0

    @classmethod
    def over(
        cls,
        derivation: Derivation,
        inline: Container[str] = (),
        source: TreeSource | None = None,
        key: object = None,
        is_large: bool = False,
    ) -> Tree:
        """A view of `derivation` as a tree. This is not part of the public interface.

        Below the root, a node with one of the labels `inline` gives way to its children. `source`
        gives the nodes their terms and spans, when it is asked with `key`. A tree that `is_large`
        makes its nodes in batches.
        """
        root = Root(source, key, derivation, is_large) if source else None
        while derivation.label is None:
            derivation = shown_parts(derivation.parts, ())[0]
        tree = object.__new__(cls)
        tree.label, tree._parts, tree._inline = derivation.label, derivation.parts, inline
        tree._children, tree._parent, tree._index = None, root, 0
        return tree

    @property
    def children(self) -> tuple[Tree | str, ...]:
        """The subtrees and the words (each a `str`) right below this node. They may be replaced."""
        if self._children is None:
            self._children = self._own_children()
            if self._parent and self._parent.root.is_large:
                self._make_descendants()
        return self._children

    @children.setter
    def children(self, children: Iterable[Tree | str]) -> None:
        self._children = tuple(children)

    def _make_descendants(self) -> None:
        """Make a batch of the nodes below, while the garbage collector cannot rescan them."""
        pending = [child for child in self.children[::-1] if isinstance(child, Tree)]
        with without_collector(many=0) if pending else nullcontext():
            for _ in range(_NODES_AT_ONCE):
                if not pending:
                    break
                tree = pending.pop()
                tree._children = children = tree._own_children()
                pending += [child for child in children[::-1] if isinstance(child, Tree)]

    def _own_children(self) -> tuple[Tree | str, ...]:
        parts, inline = self._parts, self._inline
        for part in parts:
            if type(part) is not str:
                break
        else:
            return parts
        children, place = shown_parts(parts, inline), None
        for index, part in enumerate(children):
            if type(part) is not str:
                place = place or self._parent and Place(self._parent, self._index)
                children[index] = child = object.__new__(Tree)
                child.label, child._parts, child._inline = part.label, part.parts, inline
                child._children, child._parent, child._index = None, place, index
        return tuple(children)

    @property
    def term(self) -> Term | None:
        """The nonterminal, with its arguments as this parse binds them.

        It is None in a tree that no parse stands behind: one that you built, or unpickled.
        """
        return self.source().term(self._parent.phrase(self._index)) if self._parent else None

    @property
    def span(self) -> tuple[int, int] | None:
        """The offsets at which the node starts and ends in the input, as that was given.

        It is None if the input was a list of tokens, and in a tree that no parse stands behind.
        """
        return self._parent.span(self._index) if self._parent else None

    def _typed_words(self) -> dict[int, str]:
        """For each child that is a word, by its index, the stretch of input that it came from."""
        return Place(self._parent, self._index).typed_words() if self._parent else {}

    def source(self) -> Phrases:
        """The phrases of the parse behind this tree. This is not part of the public interface."""
        assert self._parent is not None
        return self._parent.root.tree_phrases

    def layout(self) -> Layout:
        """Where the parse's tokens lie in the input. This is not part of the public interface."""
        assert self._parent is not None
        return self._parent.root.layout

    def rule(self) -> Rule | None:
        """The rule that built this node, unless plain Prolog did."""
        return self._parent.phrase(self._index).rule if self._parent else None

    def read_terms_from(self, source: TreeSource, key: object) -> None:
        """Give a copy of a parse's tree a way to its terms and its spans."""
        self._parent = Root(source, key)
        for tree in self.subtrees():
            assert tree._parent is not None
            place = Place(tree._parent, tree._index)
            for index, child in enumerate(tree.children):
                if isinstance(child, Tree):
                    child._parent, child._index = place, index

    def walk(self) -> Iterator[Tree | str | None]:
        """Each tree as it opens, each word, and None as a tree closes."""
        pending: list[Tree | str | None] = [self]
        while pending:
            yield (node := pending.pop())
            if isinstance(node, Tree):
                pending += (None, *node.children[::-1])

    def subtrees(self) -> Iterator[Tree]:
        """Iterate over the nodes of the tree.

        Returns:
            An iterator over this tree and every tree below it, in preorder. Words are left out.
        """
        pending = [self]
        while pending:
            yield (tree := pending.pop())
            pending += [child for child in tree.children[::-1] if isinstance(child, Tree)]

    def leaves(self) -> list[str]:
        """List the words of the tree.

        Returns:
            The words from left to right, each a `str`.
        """
        if self._children is None:
            with suppress(RecursionError):
                return list(words_of(self._parts))
        return [entry for entry in self._flat() if isinstance(entry, str)]

    def _flat(self) -> tuple[tuple[str] | str | None, ...]:
        """What `walk` gives, with the tuple `(label,)` in place of each tree. It makes no trees."""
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
        """The tree in brackets, on one line: `(np (det the) (noun cat))`."""
        return "".join(
            ")"
            if e is None
            else f" ({_quoted_if_needed(e[0])}"
            if isinstance(e, tuple)
            else f" {_quoted_if_needed(e)}"
            for e in self._flat()
        )[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def to_svg(self, *, arguments: bool = False) -> str:
        """Draw the tree, with its words as they were typed and ε under an empty phrase.

        Args:
            arguments: Whether each node has its features or arguments under it, as a matrix.

        Returns:
            The text of an SVG picture.
        """
        return picture("trees as SVG", [self], arguments=arguments)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def to_latex(self, style: str = "forest", *, arguments: bool = False) -> str:
        """The tree as LaTeX, with its words as they were typed and ε under an empty phrase.

        Args:
            style: `"forest"` for the forest package, or `"qtree"` for tikz-qtree.
            arguments: Whether each node has its features or arguments under it, as a matrix.

        Returns:
            Text for the body of a document. Every character that TeX would act on is escaped.

        Raises:
            InputError: There is no such style.
        """
        return picture("tree as LaTeX", self, style, arguments)

    def to_nltk(self, features: bool = False) -> Any:
        """Convert the tree for NLTK.

        Args:
            features: Whether the labels are NLTK's feature structures, and not names. The arguments
                of a DCG become the features ARG1, ARG2 and so on.

        Returns:
            An `nltk.Tree` of the same shape.

        Raises:
            InputError: NLTK is not installed, or cannot hold the features of some node.
        """
        try:
            import nltk
        except ModuleNotFoundError:
            raise InputError("this needs NLTK", hint="pip install nltk") from None
        if not features:
            return tree_of(self._flat(), nltk.Tree)
        from pygram.forest.nltk_labels import nltk_label

        names = self.source().grammar.features if self._parent else None
        labelled = (
            (nltk_label(node.label, node.term, names),) if isinstance(node, Tree) else node
            for node in self.walk()
        )
        return tree_of(labelled, nltk.Tree)


@lru_cache(maxsize=4096)
def _quoted_if_needed(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if _NEEDS_QUOTES.search(text) else text


def tree_of(entries: Iterable[tuple[Any] | str | None], kind: type = Tree) -> Tree:
    """Build a tree of the class `kind` from entries such as `Tree._flat` gives."""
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


def tree_json(tree: Tree, arguments_of: Callable[[Tree], object] | None = None) -> str:
    """`{"label": ..., "span": ..., "children": [...]}`. json.dumps overflows on a deep tree."""
    parts, is_first_child = [], True
    for node in tree.walk():
        if node is not None and not is_first_child:
            parts.append(", ")
        is_first_child = isinstance(node, Tree)
        if node is None:
            parts.append("]}")
        elif isinstance(node, Tree):
            span = node.span
            fields = f'"label": {json.dumps(node.label, ensure_ascii=False)}'
            fields += f', "span": [{span[0]}, {span[1]}]' if span else ', "span": null'
            if arguments_of and node.term is not None:
                fields += f', "arguments": {json.dumps(arguments_of(node), ensure_ascii=False)}'
            parts.append(f'{{{fields}, "children": [')
        else:
            parts.append(json.dumps(node, ensure_ascii=False))
    return "".join(parts)
