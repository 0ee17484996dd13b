"""The input of every parser: words between numbered positions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from pygram.caching import cached_property
from pygram.errors import InputError, Position
from pygram.terms import (
    Atom,
    Compound,
    String,
    Term,
    make_list,
    term_key,
    variables,
    write_canonical,
)
from pygram.terms.writer import write_token
from pygram.text.origin import Origin, Spans


def as_token(word: object) -> Term:
    """The term that a word stands for. A `str` is always an atom, and never read as Prolog."""
    if isinstance(word, str):
        try:
            word.encode()
        except UnicodeError:
            raise InputError(f"the word {word!r} is not valid Unicode text") from None
        return Atom(word)
    if isinstance(word, Atom | Compound | String | int | float | Fraction) and not (
        isinstance(word, bool) or variables(word)
    ):
        return word
    raise InputError(f"a word must be a str, a number or a term with no variables, not {word!r}")


@dataclass(frozen=True, slots=True, init=False, eq=False)
class Edge:
    """One reading of the input from position `start` to `end`.

    Args:
        start: The position that the edge leaves, counting from 0.
        end: The later position that it reaches.
        token: What a grammar's terminals match. A `str` is an atom, and is never read as Prolog.
        text: What trees show. By default it is the token as it is written.
        score: Higher is better. A path's score is the sum of its edges' scores.
        span: The offsets in the input at which its characters start and end, if they are known.

    Raises:
        InputError: The token is no word, number or ground term, or the score is not finite.

    Example:
        >>> edge = Edge(0, 2, "icecream", text="ice cream", score=-0.5)
        >>> edge.text, edge.end
        ('ice cream', 2)
    """

    start: int
    end: int
    token: Term
    text: str
    score: float
    span: tuple[int, int] | None

    def __init__(
        self,
        start: int,
        end: int,
        token: Term | str,
        text: str | None = None,
        score: float = 0.0,
        span: tuple[int, int] | None = None,
    ) -> None:
        token = as_token(token)
        if text is None:
            text = token.name if isinstance(token, Atom) else str(token)
        if not (isinstance(score, int | float) and math.isfinite(score)):
            raise InputError(f"the score of {text!r} must be a finite number, not {score!r}")
        values = (start, end, token, text, score, span)
        for name, value in zip(self.__match_args__, values, strict=True):
            object.__setattr__(self, name, value)

    def _key(self) -> tuple[object, ...]:
        return self.start, self.end, term_key(self.token), self.text, self.score, self.span

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Edge) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


class Lattice:
    """Several readings of one input, as edges between numbered positions.

    Each path from 0 to `length` is a sentence. Every edge leads forward and `edges` is sorted by
    start, so one pass over it visits the positions in topological order.

    Args:
        edges: `Edge` objects, or tuples of an edge's arguments.
        length: The last position. By default it is the furthest that an edge reaches.

    Raises:
        InputError: An edge is malformed, out of range or does not lead forward, or no path leads
            from 0 to `length`.

    Example:
        >>> lattice = Lattice([(0, 1, "ice"), (1, 2, "cream"), (0, 2, "icecream")])
        >>> [[edge.text for edge in path] for path in lattice.paths()]
        [['ice', 'cream'], ['icecream']]
    """

    origin: Origin | None = None
    """The input that a tokenizer made this lattice of; None for a lattice made by hand."""
    has_twin_paths = False
    """Whether paths may differ only in what a grammar ignores, and so give one parse twice."""

    def __init__(
        self, edges: Iterable[Edge | tuple[int, int, Term | str]], length: int | None = None
    ) -> None:
        if not (length is None or type(length) is int and length >= 0):
            raise InputError(f"a lattice's length is a position, not {length!r}")
        given = [check_edge(edge, length) for edge in edges]
        self.edges: tuple[Edge, ...] = tuple(sorted(given, key=lambda edge: edge.start))
        self.length = max((edge.end for edge in given), default=0) if length is None else length
        reached = {0}
        for edge in self.edges:
            if edge.start in reached:
                reached.add(edge.end)
        if self.length not in reached:
            cause = f"the lattice has a gap: no path leads on from position {max(reached)}"
            raise InputError(cause, hint=f"add edges that join it to position {self.length}")

    @classmethod
    def from_words(cls, words: Iterable[Term | str]) -> Lattice:
        """The lattice with one path.

        Args:
            words: The tokens in order. A `str` is an atom.

        Returns:
            A lattice with one edge for each word.

        Raises:
            InputError: A word is no `str`, number or ground term.
        """
        tokens = list(map(as_token, words))
        return TokenList(range(len(tokens)), dict(enumerate(tokens)))

    @classmethod
    def unfinished(cls, edges: Iterable[Edge], length: int) -> Lattice:
        """A lattice that may still have gaps, of edges that `check_edge` has passed."""
        lattice = cls(())
        lattice.edges, lattice.length = tuple(sorted(edges, key=lambda edge: edge.start)), length
        return lattice

    @classmethod
    def joined(cls, parts: Iterable[Lattice]) -> Lattice:
        """The lattices one after another."""
        edges, first = [], 0
        for part in parts:
            edges += [replace(e, start=first + e.start, end=first + e.end) for e in part.edges]
            first += part.length
        return cls(edges, first)

    @property
    def has_scores(self) -> bool:
        """Whether any edge has a score other than 0."""
        return any(edge.score for edge in self.edges)

    @cached_property
    def spelling(self) -> dict[Any, str]:
        """How trees show each token, by its `term_key`."""
        return {term_key(edge.token): edge.text for edge in self.edges}

    def written(self) -> str:
        """The tokens of a lattice with one path, as a Prolog list."""
        return write_canonical(make_list(edge.token for edge in self.edges))

    @property
    def branches(self) -> bool:
        """Whether two edges leave one position."""
        return len({edge.start for edge in self.edges}) < len(self.edges)

    @property
    def is_word_list(self) -> bool:
        """Whether one edge leads from each position to the next, and there are no others."""
        edges = self.edges
        return len(edges) == self.length and all(
            e.start == e.end - 1 == n for n, e in enumerate(edges)
        )

    def paths(self) -> Iterator[list[Edge]]:
        """Every path from 0 to `length`. There may be exponentially many.

        Returns:
            An iterator that finds the paths one at a time, each as a list of edges.
        """
        onward: dict[int, list[Edge]] = {self.length: []}
        for edge in reversed(self.edges):
            if edge.end in onward:
                onward.setdefault(edge.start, []).append(edge)
        if self.length == 0:
            yield []
        path: list[Edge] = []
        pending = [(0, edge) for edge in onward[0]]
        while pending:
            depth, edge = pending.pop()
            path[depth:] = [edge]
            if edge.end == self.length:
                yield list(path)
            pending += [(depth + 1, following) for following in onward[edge.end]]

    def path_through(self, position: int) -> list[Edge] | None:
        """A path from 0 to `length` by way of `position`, with the earliest edges; None if none."""
        onward: dict[int, Edge | None] = {self.length: None}
        for edge in reversed(self.edges):
            if edge.end in onward and not edge.start < position < edge.end:
                onward[edge.start] = edge
        path, step = [], onward.get(0)
        while step:
            path.append(step)
            step = onward[step.end]
        return path or None

    def spans_of(self, texts: Callable[[], list[str]]) -> list[tuple[int, int]] | None:
        """The spans along a path that spells `texts`, if the edges have them."""
        if isinstance(self, TokenList) or not all(edge.span for edge in self.edges):
            return None
        path = self.path_spelling(texts())
        return None if path is None else [edge.span for edge in path if edge.span]

    def spans_along(self, texts: Callable[[], list[str]]) -> Spans | None:
        """Where each token of a path that spells `texts` stands in the input, if that is known."""
        if own := self.spans_of(texts):
            return Spans([span[0] for span in own], [span[1] for span in own])
        spans = self.origin.spans(self) if self.origin else None
        if spans is None or self.is_word_list:
            return spans
        if (path := self.path_spelling(texts())) is None:
            return None
        return Spans([spans.starts[e.start] for e in path], [spans.ends[e.end - 1] for e in path])

    def place_of(self, position: int) -> Position | None:
        """Where in the input a position lies, if that is known."""
        return self.origin.position(self, position) if self.origin else None

    def path_spelling(self, texts: Iterable[str]) -> list[Edge] | None:
        """A path from 0 to `length` whose edges have these texts; None if there is none."""
        leaving: dict[tuple[int, str], list[Edge]] = {}
        for edge in self.edges:
            leaving.setdefault((edge.start, edge.text), []).append(edge)
        reached: dict[int, Any] = {0: None}  # A path is its last edge, and the path before that.
        for text in texts:
            reached = {
                edge.end: (edge, before)
                for position, before in reached.items()
                for edge in leaving.get((position, text), ())
            }
        if self.length not in reached:
            return None
        path, link = [], reached[self.length]
        while link:
            edge, link = link
            path.append(edge)
        return path[::-1]

    def one_path_each(self) -> Iterator[Lattice]:
        """The paths, each as a lattice of its own."""
        for path in self.paths():
            yield Lattice(replace(edge, start=n, end=n + 1) for n, edge in enumerate(path))

    def __repr__(self) -> str:
        return f"<Lattice {' '.join(f'{e.start}:{e.text}:{e.end}' for e in self.edges)}>"


class TokenList(Lattice):
    """A lattice with one path, whose edges are made only if they are asked for.

    Each of `keys` is a word as it was typed, or a character; `table` has its token.
    """

    has_scores, branches, is_word_list = False, False, True

    def __init__(self, keys: Sequence[Any], table: dict[Any, Term], kind: str = "words") -> None:
        """`kind` is `words`, `chars` or `codes`."""
        self.keys, self.table, self.kind = keys, table, kind
        self.length = len(keys)

    @cached_property
    def edges(self) -> tuple[Edge, ...]:  # type: ignore[override]
        return tuple(map(_plain_edge, range(self.length), self.tokens(), self.texts()))

    def texts(self) -> list[str]:
        """How trees show each token."""
        shown = {key: self._text(key, token) for key, token in self.table.items()}
        return list(map(shown.__getitem__, self.keys))

    def _text(self, key: Any, token: Term) -> str:
        if self.kind != "words":
            return str(key)
        return token.name if isinstance(token, Atom) else str(token)

    @cached_property
    def spelling(self) -> dict[Any, str]:
        return {term_key(token): self._text(key, token) for key, token in self.table.items()}

    def part(self, first: int, last: int) -> TokenList:
        """The tokens from position `first` to `last`, as a lattice of their own."""
        keys = self.keys[first:last]
        return TokenList(keys, {key: self.table[key] for key in set(keys)}, self.kind)

    def tokens(self) -> list[Term]:
        return list(map(self.table.__getitem__, self.keys))

    def written(self) -> str:
        return f"[{','.join(map(write_token, self.tokens()))}]"

    def as_atoms(self) -> str | None:
        """The words between single spaces, if all are atoms that have none."""
        names = {
            key: t.name for key, t in self.table.items() if type(t) is Atom and " " not in t.name
        }
        if not names or len(names) < len(self.table):
            return None
        is_as_typed = all(key == name for key, name in names.items())
        return " ".join(self.keys if is_as_typed else map(names.__getitem__, self.keys))


def _plain_edge(position: int, token: Term, text: str) -> Edge:
    """An Edge of parts that need no check."""
    edge = object.__new__(Edge)
    for setter, value in zip(
        _SETTERS, (position, position + 1, token, text, 0.0, None), strict=True
    ):
        setter(edge, value)
    return edge


_SETTERS = [getattr(Edge, name).__set__ for name in Edge.__match_args__]
"""The setters of an Edge's slots, which bypass both its checks and its being frozen."""


def side_by_side(start: int, lengths: Sequence[int]) -> list[list[int]]:
    """The positions along paths of these lengths, which share only their start and their end.

    From 0, the lengths 2 and 3 give [0, 1, 4] and [0, 2, 3, 4].
    """
    firsts = list(accumulate((length - 1 for length in lengths), initial=start + 1))
    return [[start, *range(first, after), firsts[-1]] for first, after in pairwise(firsts)]


def _describe(edge: Edge) -> str:
    return f"the edge {edge.text!r} from {edge.start} to {edge.end}"


def check_edge(given: Edge | tuple[int, int, Term | str], length: int | None) -> Edge:
    """`given` as an Edge. Raises InputError unless it leads forward and ends by `length`."""
    edge = Edge(*given) if isinstance(given, tuple | list) and len(given) in range(3, 7) else given
    if not (isinstance(edge, Edge) and type(edge.start) is int and type(edge.end) is int):
        raise InputError(f"an edge is (start, end, word) with whole positions, not {given!r}")
    if edge.start < 0:
        raise InputError(f"{_describe(edge)} is out of range: positions start at 0")
    if edge.end <= edge.start:
        hint = "an edge must end after it starts, so that the lattice has no cycle"
        raise InputError(f"{_describe(edge)} does not lead forward", hint=hint)
    if length is not None and edge.end > length:
        raise InputError(
            f"{_describe(edge)} is out of range: it runs past the last position, {length}"
        )
    return edge
