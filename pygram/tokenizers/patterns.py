"""Answers the questions about a regular expression that `re` has no function for.

They are answered from the syntax tree that `re` itself makes, so that no second parser can
disagree with it. A tree is a sequence of nodes, each an operator and its operand. This is the
only module that knows their layout. The operands that are tuples:

    BRANCH                (None, alternatives)
    SUBPATTERN            (group number, flags added, flags removed, tree)
    the repeats           (least, most, tree)
    ASSERT, ASSERT_NOT    (1 to look ahead or -1 to look behind, tree)
    GROUPREF_EXISTS       (group number, tree if it matched, tree or None if not)
"""

from __future__ import annotations

import importlib
import random
import re
import string
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

_parser: Any = importlib.import_module("re._parser")
_compiler: Any = importlib.import_module("re._compiler")

_CHARACTERS = (_parser.LITERAL, _parser.NOT_LITERAL, _parser.ANY, _parser.IN)
_REPEATS = (_parser.MAX_REPEAT, _parser.MIN_REPEAT, _parser.POSSESSIVE_REPEAT)
_LOOKAROUNDS = (_parser.ASSERT, _parser.ASSERT_NOT)
_END_OF_TEXT = (_parser.AT, _parser.AT_END_STRING)
_READABLE = string.ascii_letters + string.digits + string.punctuation + " "
_EXAMPLE_TRIES, _LONGEST_EXAMPLE = 30, 1000


def _tree(pattern: re.Pattern[str]) -> Any:
    return _parser.parse(pattern.pattern, pattern.flags)


def _subtrees(operator: Any, operand: Any) -> list[Any]:
    if operator is _parser.BRANCH:
        return list(operand[1])
    if operator is _parser.GROUPREF_EXISTS:
        return [branch for branch in operand[1:] if branch is not None]
    if operator is _parser.ATOMIC_GROUP:
        return [operand]
    if operator is _parser.SUBPATTERN or operator in _REPEATS or operator in _LOOKAROUNDS:
        return [operand[-1]]
    return []


def _nodes(tree: Any) -> Iterator[tuple[Any, Any]]:
    for operator, operand in tree:
        yield operator, operand
        for subtree in _subtrees(operator, operand):
            yield from _nodes(subtree)


def _compiled(nodes: list[Any], state: Any) -> re.Pattern[str]:
    compiled: re.Pattern[str] = _compiler.compile(_parser.SubPattern(state, nodes))
    return compiled


def may_match_empty(pattern: re.Pattern[str]) -> bool:
    """Whether `pattern` has a way to match that takes no character, as `a*` and `\\b` have."""
    return bool(_tree(pattern).getwidth()[0] == 0)


@lru_cache(maxsize=256)
def looks_behind(pattern: re.Pattern[str]) -> bool:
    """Whether a match of `pattern` may depend on the text before it."""
    return any(
        (operator is _parser.AT and operand not in (_parser.AT_END, _parser.AT_END_STRING))
        or (operator in _LOOKAROUNDS and operand[0] < 0)
        for operator, operand in _nodes(_tree(pattern))
    )


def never_matches(pattern: re.Pattern[str]) -> bool:
    """Whether `pattern` is seen to match no text, as `[^\\s\\S]` and `a^b` are.

    It finds empty classes, and anchors and lookaheads that the nodes beside them contradict.
    """
    return _is_impossible(_tree(pattern))


def _is_impossible(tree: Any) -> bool:
    nodes = list(tree)
    for place, (operator, operand) in enumerate(nodes):
        if operator is _parser.FAILURE:
            return True
        if operator is _parser.IN and not _some_character((operator, operand), tree.state):
            return True
        if operator is _parser.AT or operator in _LOOKAROUNDS:
            if _is_contradicted(nodes, place, tree.state):
                return True
        elif operator is not _parser.GROUPREF_EXISTS:
            is_optional = operator in _REPEATS and operand[0] == 0
            subtrees = _subtrees(operator, operand)
            if subtrees and not is_optional and all(map(_is_impossible, subtrees)):
                return True
    return False


def _is_contradicted(nodes: list[Any], place: int, state: Any) -> bool:
    """Whether the anchor or lookaround at `place` cannot hold between its neighbours."""
    operator, operand = nodes[place]
    before, after = nodes[:place], nodes[place + 1 :]
    if operator is _parser.ASSERT:
        return _is_impossible(operand[1])
    if operator is _parser.ASSERT_NOT:
        forbidden = list(operand[1])
        return not forbidden or (operand[0] > 0 and after[: len(forbidden)] == forbidden)
    if operand in (_parser.AT_BEGINNING, _parser.AT_BEGINNING_STRING):
        neighbours = before[-1:]
    elif operand in (_parser.AT_END, _parser.AT_END_STRING):
        neighbours = after[:1]
    else:
        return False
    if not neighbours or _parser.SubPattern(state, neighbours).getwidth()[0] == 0:
        return False
    if operand in (_parser.AT_BEGINNING_STRING, _parser.AT_END_STRING):
        return True
    # The ^ and $ of a line need a line break beside them. A group may allow one by its own flags.
    parts = list(_nodes(neighbours))
    if any(kind in (_parser.ANY, _parser.GROUPREF) for kind, _ in parts):
        return False
    return not any(_compiled([p], state).match("\n") for p in parts if p[0] in _CHARACTERS)


@cache
def _all_characters() -> str:
    return "".join(map(chr, [*range(0xD800), *range(0xE000, sys.maxunicode + 1)]))


def _some_character(node: Any, state: Any) -> list[str]:
    """Characters that `node` matches: the readable ones or, failing those, the first of all."""
    matcher = _compiled([node], state)
    if found := matcher.findall(_READABLE) or matcher.findall(string.whitespace):
        return found
    first = matcher.search("".join(map(chr, range(0x3000)))) or matcher.search(_all_characters())
    return [first[0]] if first else []


@lru_cache(maxsize=256)
def unfinished(pattern: re.Pattern[str]) -> re.Pattern[str]:
    """A pattern whose match runs to the end of a text if more text could change that of `pattern`.

    Each node may also match the end of the text, so `/\\*.*?\\*/` comes to match `/* so far`.
    """
    tree = _tree(pattern)
    groups = {operand[0]: operand[-1] for op, operand in _nodes(tree) if op is _parser.SUBPATTERN}

    return _compiled(list(_Loosener(tree.state, groups).loosened(tree)), tree.state)


class _Loosener(NamedTuple):
    """Rewrites a tree so that each node may match the end of the text instead."""

    state: Any
    groups: dict[int, Any]
    """The tree inside each numbered group, for back-references."""

    def loosened(self, nodes: Any) -> Any:
        return _parser.SubPattern(self.state, [self._loosened_node(*node) for node in nodes])

    def _either(self, *branches: list[Any]) -> Any:
        return _parser.BRANCH, (None, [_parser.SubPattern(self.state, b) for b in branches])

    def _loosened_node(self, operator: Any, operand: Any) -> Any:
        node, loosened = (operator, operand), self.loosened
        if operator is _parser.BRANCH:
            return operator, (None, [loosened(branch) for branch in operand[1]])
        if operator is _parser.GROUPREF_EXISTS:
            group, present, absent = operand
            return operator, (group, loosened(present), absent and loosened(absent))
        if operator is _parser.ATOMIC_GROUP:
            return operator, loosened(operand)
        if operator is _parser.POSSESSIVE_REPEAT:
            # Before Python 3.11.5, a group that is repeated possessively may end in a wrong place.
            return _parser.ATOMIC_GROUP, loosened([(_parser.MAX_REPEAT, operand)])
        if operator is _parser.SUBPATTERN or operator in _REPEATS:
            return operator, (*operand[:-1], loosened(operand[-1]))
        if operator is _parser.GROUPREF:
            return self._either([node], [*loosened(self.groups[operand]), _END_OF_TEXT])
        if operator in _LOOKAROUNDS and operand[0] > 0:
            return self._either([*loosened(operand[1]), _END_OF_TEXT], [node])
        return self._either([node], [_END_OF_TEXT])


def examples(pattern: re.Pattern[str], most: int) -> list[str]:
    """Up to `most` short texts that `pattern` matches, the same ones at each call."""
    tree, chance = _tree(pattern), random.Random(0)
    groups: dict[int, str] = {}

    def text_of(nodes: Any) -> str:
        return "".join(text_of_node(*node) for node in nodes)

    def text_of_node(operator: Any, operand: Any) -> str:
        if operator is _parser.LITERAL:
            return chr(operand)
        if operator in _CHARACTERS:
            return chance.choice(_some_character((operator, operand), tree.state) or [""])
        if operator in _REPEATS:
            least, greatest, body = operand
            times = min(chance.randint(least, least + 3), greatest, _LONGEST_EXAMPLE)
            return "".join(text_of(body) for _ in range(times))
        if operator is _parser.GROUPREF:
            return groups.get(operand, "")
        if operator in _LOOKAROUNDS or not (subtrees := _subtrees(operator, operand)):
            return ""
        text = text_of(chance.choice(subtrees))
        if operator is _parser.SUBPATTERN:
            groups[operand[0]] = text
        return text

    tries = dict.fromkeys(text_of(tree) for _ in range(_EXAMPLE_TRIES))
    return [text for text in tries if pattern.fullmatch(text)][:most]
