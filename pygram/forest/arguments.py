"""Shows each node's arguments in a tree."""

from __future__ import annotations

from pygram.forest.tree import Tree, tree_of
from pygram.grammar.features import Matrix
from pygram.terms import (
    NIL,
    Compound,
    Operators,
    Term,
    Var,
    arguments,
    subterms,
    write_term,
)
from pygram.terms.model import unquoted_text
from pygram.terms.structures import as_structure

_REPEATS = "…"


def _is_built_of(value: Compound, children: list[set[Term]]) -> bool:
    """Whether `value` is made of one of the values of each child, and otherwise of constants."""
    parts = {part for part in value.args if isinstance(part, Compound | Var)}
    is_passed_up = len(children) == 1 and value in children[0]
    return (
        is_passed_up or all(parts & each for each in children) and parts <= set().union(*children)
    )


def _spells_leaves(value: Term, tree: Tree) -> bool:
    """Whether the constants in `value` are just the words of `tree`, as in `n(man)`."""
    parts = (part for part in subterms(value) if not isinstance(part, Compound) and part is not NIL)
    return [unquoted_text(part).lower() for part in parts] == [
        word.lower() for word in tree.leaves()
    ]


def _cell(value: Term, operators: Operators) -> str | Matrix:
    """A feature structure as a matrix of the features that have values; any other term as text."""
    structure = as_structure(value)
    rows: Matrix = [
        (feature, _cell(inner, operators))
        for feature, inner in (structure.values.items() if structure else ())
        if not isinstance(inner, Var)
    ]
    return rows or write_term(value, operators, priority=999)


class Arguments:
    """The arguments at each node of one tree, as text for a reader.

    An argument that only repeats its subtree, such as a parse tree that the grammar builds, is
    shown as `…`.
    """

    def __init__(self, root: Tree) -> None:
        self._terms = {id(tree): tree.term for tree in root.subtrees()}
        self._repeating: dict[int, set[Term]] = {}
        """For each node, the arguments that only say its subtree over again."""
        for tree in reversed(list(root.subtrees())):
            below = [
                self._repeating[id(child)] for child in tree.children if isinstance(child, Tree)
            ]
            self._repeating[id(tree)] = {
                value
                for value in arguments(self._terms[id(tree)] or NIL)
                if isinstance(value, Compound) and not as_structure(value)
                if value.name == tree.label
                or _is_built_of(value, below)
                or _spells_leaves(value, tree)
            }

    def of(self, tree: Tree) -> list[str] | dict[str, str]:
        """The text of each argument of a node; in an NLTK grammar, of each feature with a value."""
        if (term := self._terms[id(tree)]) is None:
            return []
        grammar = tree.source().grammar
        if grammar.features:
            return grammar.features.features_of(term)
        # Over one word, n(man) may still tell something: the root of "men".
        is_phrase = len(tree.children) > 1 or any(isinstance(c, Tree) for c in tree.children)
        return [
            _REPEATS
            if value in self._repeating[id(tree)] and (is_phrase or _spells_leaves(value, tree))
            else write_term(value, grammar.operators, priority=999)
            for value in arguments(term)
        ]

    def features(self, tree: Tree) -> Matrix:
        """What a picture shows under a node. Arguments that repeat the subtree are left out."""
        term = self._terms[id(tree)]
        if term is not None and (names := tree.source().grammar.features):
            return names.matrix(term)
        operators = tree.source().grammar.operators
        cells = [
            _cell(value, operators) if as_structure(value) else text
            for value, text in zip(arguments(term or NIL), self.of(tree), strict=True)
            if text != _REPEATS
        ]
        if len(cells) == 1 and isinstance(cells[0], list):
            return cells[0]
        return [("", cell) for cell in cells]

    def label(self, tree: Tree) -> str:
        """`np(sg,…)`, or `NP[NUM=sg]` in an NLTK grammar."""
        term = self._terms[id(tree)]
        if term is not None and (features := tree.source().grammar.features):
            return features.category(term)
        shown = ",".join(self.of(tree))
        return f"{tree.label}({shown})" if shown else tree.label


def with_arguments(tree: Tree) -> Tree:
    """A tree of the same shape, whose labels show the arguments."""
    label = Arguments(tree).label
    return tree_of((label(node),) if isinstance(node, Tree) else node for node in tree.walk())
