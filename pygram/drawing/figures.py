"""Makes a tree ready for a reader: its words as they were typed, and its nodes' features."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from pygram.errors import printable
from pygram.forest.arguments import Arguments
from pygram.forest.tree import Tree, tree_of
from pygram.grammar.features import Matrix

_JOINERS = re.compile("[\u200c\u200d]")


class Label(str):
    """A nonterminal's name with its features. It keeps them on the way back from a worker."""

    features: Matrix
    one_line: str
    """The name and the features together, as a terminal shows them."""


def features_of(label: str) -> Matrix:
    return label.features if isinstance(label, Label) else []


def visible(text: str) -> str:
    """`text` with control characters spelled out. Joiners stay, since Persian spells with them."""
    letters = _JOINERS.sub("", text)
    return text if printable(letters) == letters else printable(text)


def _in_typed_case(word: str, typed: str) -> str:
    """`word` with the capitals of `typed`, the stretch of the input that it came from."""
    typed = unicodedata.normalize("NFC", typed)
    if typed.casefold() == word.casefold():
        return typed
    if len(typed) == len(word):  # The tokenizer may have straightened an apostrophe.
        return "".join(t if t.lower() == w else w for t, w in zip(typed, word, strict=True))
    # A morpheme is only a part of the word that was typed.
    found = re.search(re.escape(word), typed, re.IGNORECASE)
    return found[0] if found else word


def figure_of(tree: Tree, arguments: bool = False) -> Tree:
    """A copy of `tree` to draw. With `arguments`, each of its labels is a `Label`."""
    shown = Arguments(tree) if arguments else None

    def label_of(node: Tree) -> str:
        if shown is None or node.term is None:
            return node.label
        label = Label(node.label)
        label.features, label.one_line = shown.features(node), shown.label(node)
        return label

    def entries() -> Iterator[tuple[str] | str | None]:
        pending: list[Tree | str | None] = [tree]
        while pending:
            node = pending.pop()
            if not isinstance(node, Tree):
                yield node
                continue
            yield (label_of(node),)
            typed = node._typed_words()
            children = [
                _in_typed_case(child, typed.get(index, child)) if isinstance(child, str) else child
                for index, child in enumerate(node.children)
            ]
            pending += (None, *reversed(children))

    return tree_of(entries())
