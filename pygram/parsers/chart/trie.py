"""A context-free grammar's right-hand sides in one prefix tree, so that rules share their work."""

from __future__ import annotations

from collections.abc import Iterator

from pygram.analysis.filters import Filters
from pygram.analysis.plan import Plan
from pygram.forest.packed import Node
from pygram.grammar.productions import Call, Production
from pygram.graphs import members
from pygram.runtime.task import CompiledGrammar


class Prefix:
    """The rules that begin with one sequence of symbols.

    `vp --> v, np` and `vp --> v, np, pp` share the prefixes `v` and `v np`. Symbols have the
    numbers that Filters gives them, and a set of nonterminals is an int with a bit for each.
    """

    __slots__ = (
        *("completes", "complete_heads", "heads", "key", "next", "next_nonterminals"),
        *("parent", "symbol", "skips", "takes_words", "viable"),
    )

    def __init__(self, number: int, parent: Prefix | None = None, symbol: int = 0) -> None:
        self.parent = parent
        self.symbol = symbol
        self.key = number << 32
        """The prefix's number in the high bits. With an origin added, it names an item."""
        self.next: dict[int, Prefix] = {}
        """The longer prefix that each symbol leads to."""
        self.next_nonterminals = 0
        """The set of nonterminals among the keys of `next`."""
        self.takes_words = False
        """Whether a terminal is among the keys of `next`."""
        self.heads = 0
        """The set of the heads of all the rules that begin so."""
        self.completes: tuple[tuple[int, int, Production], ...] = ()
        """For each rule that ends here: (its head's bit, its head's number, the production)."""
        self.complete_heads = 0
        """The set of the heads in `completes`."""
        self.skips: tuple[tuple[Prefix, Node], ...] = ()
        """For each nullable key of `next`: (the longer prefix, the symbol's empty forest)."""
        self.viable: dict[int, list[tuple[int, Prefix]]] = {}
        """The entries of `next` for a set of nonterminals, remembered as they are asked for."""


class Trie:
    """All the prefixes of some productions, with empty constituents worked out in advance."""

    def __init__(self, productions: list[Production], filters: Filters) -> None:
        self.filters = filters
        self.productions = productions
        self._predicted: dict[tuple[Prefix, int], int] = {}
        self._prefixes = [root := Prefix(0)]
        self._insert(productions)
        self.empty: dict[int, Node] = {number: [] for number in sorted(members(filters.nullable))}
        """The forest of each nullable symbol over no words; it is the same at every position."""
        for prefix in self._prefixes if self.empty else ():
            steps = prefix.next.items()
            prefix.skips = tuple((child, self.empty[s]) for s, child in steps if s in self.empty)
        self.launches: dict[int, list[tuple[Prefix, Node | None]]] = {}
        """By symbol, the rules that it begins: (the prefix that ends with it, what it skipped).

        The second part is the forest of the empty constituents before the symbol, or else None.
        """
        pending: list[tuple[Prefix, Node | None]] = [(root, None)]
        for prefix, skipped in pending:
            for _, head, production in prefix.completes:
                self.empty[head] += skipped, production
            for symbol, child in prefix.next.items():
                self.launches.setdefault(symbol, []).append((child, skipped))
            pending += [(child, [skipped, empty]) for child, empty in prefix.skips]
        self.beginnings = dict(pending)
        """The prefixes that can match no words, each with its forest."""

    def predicted_by(self, prefix: Prefix, heads: int) -> int:
        """The nonterminals that can begin after `prefix`, in a rule for one of `heads`."""
        found = self._predicted.get((prefix, heads))
        if found is None:
            found = 0
            for symbol, child in prefix.next.items():
                if symbol < self.filters.size and child.heads & heads:
                    found |= self.filters.left_corners[symbol]
            self._predicted[prefix, heads] = found
        return found

    def passing_through(
        self, number: int, heads: int, *, finished: bool = False
    ) -> Iterator[tuple[Production, int]]:
        """The rules for `heads` that go on past a prefix, each with the prefix's length."""
        prefix = above = self._prefixes[number]
        dot = 0
        while above.parent is not None:
            above, dot = above.parent, dot + 1
        pending = [prefix] if finished else list(prefix.next.values())
        for below in pending:
            yield from ((production, dot) for bit, _, production in below.completes if bit & heads)
            pending += below.next.values()

    def _insert(self, productions: list[Production]) -> None:
        filters, prefixes = self.filters, self._prefixes
        numbers, bits, size = filters.numbers, filters.bits, filters.size
        for production in productions:
            bit = bits[head := numbers[production.symbol]]
            prefix = prefixes[0]
            for item in production.items:
                symbol = numbers[item.symbol] if type(item) is Call else filters.number_of(item)
                child = prefix.next.get(symbol)
                if child is None:
                    child = prefix.next[symbol] = Prefix(len(prefixes), prefix, symbol)
                    # Most masks have one bit. Sharing that int saves tens of megabytes.
                    child.heads = bit
                    prefixes.append(child)
                    if symbol >= size:
                        prefix.takes_words = True
                    elif prefix.next_nonterminals:
                        prefix.next_nonterminals |= bits[symbol]
                    else:
                        prefix.next_nonterminals = bits[symbol]
                elif child.heads is not bit:
                    child.heads |= bit
                prefix = child
            prefix.complete_heads = prefix.complete_heads | bit if prefix.completes else bit
            prefix.completes += ((bit, head, production),)


def build_trie(_: CompiledGrammar, plan: Plan) -> Trie:
    return Trie(plan.for_chart, plan.filters)
