"""The choices that Prolog makes in a derivation, as numbers: of a rule, a branch or a solution.

Read from the top and from the left, they spell the derivation's *key*. Prolog finds derivations in
the order of their keys. Of those that begin at one position, no key is a prefix of another.

With the rules `0: s --> a, a`, `1: a --> [x], a` and `2: a --> []`, the two parses of `x` have the
keys 0 1 2 2 and 0 2 1 2. These are sort keys, and not the keys by which `Answers` names its parses.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from pygram.forest.derivations import Enumeration, Parts
from pygram.forest.packed import Node, alternatives, is_constituent
from pygram.grammar.model import Rule
from pygram.grammar.productions import Fork, Production

_MOST_KEY_BYTES = 200_000_000
_ONE_BYTE = [bytes([number]) for number in range(0xF0)]


class KeysTooLongError(Exception):
    """The derivations are so deep that their keys would fill the memory."""


class Choices:
    """Numbers the choices. `number_of` gives that of a word, a solution or any other event."""

    def __init__(self, rule_numbers: Mapping[Rule, int], number_of: Callable[[Any], int]) -> None:
        self._rule_numbers = rule_numbers
        self.number_of = number_of

    def forks_of(self, production: Production) -> tuple[Fork, ...]:
        """The choice of a production's rule and then of its branches.

        Each is (how many items come before the choice, the number of what is chosen).
        """
        if production.forks is None:
            return ()
        # A rule that is not the grammar's stands for a constituent that was given as found.
        number = self._rule_numbers.get(production.rule, len(self._rule_numbers))
        return (0, number), *production.forks


def steps_back(prefix: Any) -> list[tuple[Any, Any]]:
    """Each way to split what a sequence of items matched into the earlier items and the last.

    None stands for no items. So a lone event or constituent gives (None, itself), and None itself
    gives (None, None).
    """
    if type(prefix) is list and not (prefix and is_constituent(prefix)):
        return list(alternatives(prefix))
    return [(None, prefix)]


def _sortable_bytes(number: int) -> bytes:
    """Bytes that sort as the numbers do: a large one has its length in front."""
    if number < len(_ONE_BYTE):
        return _ONE_BYTE[number]
    length = (number.bit_length() + 7) // 8
    return bytes([len(_ONE_BYTE) + length]) + number.to_bytes(length)


class KeyedLists:
    """Lists all the derivations of a node with their keys, which is quickest if they are few."""

    def __init__(self, choices: Choices, counts: dict[int, int]) -> None:
        self._choices = choices
        self.parts_of = Enumeration(counts).listed
        self._keys: dict[int, list[bytes]] = {}
        self._forked: dict[tuple[int, Production], list[bytes]] = {}
        self._openings: dict[Production, bytes] = {}
        self._bytes_held = 0

    def in_order(self, node: Node) -> list[Parts]:
        """Every derivation of `node`, in Prolog's order. Raises KeysTooLongError."""
        keys, parts = self.keys_of(node), self.parts_of(node)
        return [parts[place] for place in sorted(range(len(keys)), key=keys.__getitem__)]

    def keys_of(self, root: Node) -> list[bytes]:
        """A key for each of `parts_of(root)`. Raises KeysTooLongError."""
        known, pending = self._keys, [root]
        while pending:
            node = pending[-1]
            if missing := [part for part in node if type(part) is list and id(part) not in known]:
                pending += missing
                continue
            pending.pop()
            if id(node) not in known:
                known[id(node)] = keys = self._from_parts(node)
                self._bytes_held += len(keys) * len(keys[0])
                if self._bytes_held > _MOST_KEY_BYTES:
                    raise KeysTooLongError
        return known[id(root)]

    def _keys_of_part(self, part: Any) -> list[bytes]:
        if type(part) is list:
            return self._keys[id(part)]
        return [b"" if part is None else _sortable_bytes(self._choices.number_of(part))]

    def _from_parts(self, node: Node) -> list[bytes]:
        """The keys of a node, once those of the nodes below it are known."""
        keys: list[bytes] = []
        for left, right in alternatives(node):
            if type(right) is not Production:
                afters = self._keys_of_part(right)
                keys += [before + after for before in self._keys_of_part(left) for after in afters]
                continue
            opening = self._openings.get(right)
            if opening is None:
                opening = self._openings[right] = self._forks_at(right, 0)
            if right.forks and right.forks[-1][0]:  # Some branch is chosen after the first item.
                try:
                    below = self._with_forks(left, right, len(right.items))
                except RecursionError:
                    raise KeysTooLongError from None
            else:
                below = self._keys_of_part(left)
            keys += [opening + key for key in below]
        return keys

    def _forks_at(self, production: Production, place: int) -> bytes:
        """The part of a key for the choices that are made before item number `place`."""
        forks = self._choices.forks_of(production)
        return b"".join(_sortable_bytes(number) for at, number in forks if at == place)

    def _with_forks(self, prefix: Any, production: Production, length: int) -> list[bytes]:
        """The keys of a production's first `length` items, with the forks that follow each."""
        if length == 0:
            return [b""]
        keys = self._forked.get((id(prefix), production)) if type(prefix) is list else None
        if keys is None:
            keys, forks = [], self._forks_at(production, length)
            for left, right in steps_back(prefix):
                befores = self._with_forks(left, production, length - 1)
                afters = [key + forks for key in self._keys_of_part(right)]
                keys += [before + after for before in befores for after in afters]
            self._forked[id(prefix), production] = keys
        return keys
