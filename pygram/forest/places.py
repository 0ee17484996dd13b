"""Where a node stands in the tree of a parse. Its term, its rule and its span follow from that.

A node knows only its parent's Place and its own number among the children. The rest is worked out
from the root downward when it is first read, and kept.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Any, NamedTuple, Protocol

from pygram.caching import cached_property
from pygram.errors import Source
from pygram.forest.derivations import PASSED_OVER, PUT_BACK, Derivation, Solution, shown_parts
from pygram.forest.phrases import Phrase, Phrases
from pygram.text.origin import Spans
from pygram.timing import without_collector


class Layout(NamedTuple):
    """A derivation, the labels that its tree leaves out, and the spans of its tokens."""

    derivation: Derivation
    inline: Container[str]
    spans: Spans | None
    source: Source | None
    """The input that the spans lie in."""


class TreeSource(Protocol):
    """What stands behind trees. A key says which of them is meant."""

    def phrases(self, key: Any) -> Phrases: ...
    def layout(self, key: Any, derivation: Derivation | None) -> Layout: ...


class _Extent(NamedTuple):
    """A phrase, the number of its first token, and its offsets in the input."""

    derivation: Derivation
    first_token: int
    span: tuple[int, int]


class Place:
    """A node that has children: child number `index` of `parent`."""

    __slots__ = ("extents", "index", "parent", "phrases", "root")
    root: Root

    def __init__(self, parent: Place, index: int) -> None:
        self.parent, self.index, self.root = parent, index, parent.root
        self.phrases: list[Any] | None = None
        self.extents: list[Any] | None = None

    def phrase(self, index: int) -> Phrase:
        """The use of a nonterminal at one of the children."""
        phrase: Phrase = self._below("phrases", self.root.tree_phrases.shown)[index]
        return phrase

    def span(self, index: int) -> tuple[int, int] | None:
        """The offsets in the input of one of the children, if its tokens have any."""
        if self.root.layout.spans is None:
            return None
        extent: _Extent = (self.extents or self._below("extents", self.root.extents_below))[index]
        return extent.span

    def typed_words(self) -> dict[int, str]:
        """For each child that is a word, by its index, the stretch of input that it came from."""
        _, _, spans, source = self.root.layout
        if spans is None or source is None:
            return {}
        first = source.start.offset
        return {
            index: source.text[spans.starts[token] - first : spans.ends[token] - first]
            for index, token in enumerate(self._below("extents", self.root.extents_below))
            if isinstance(token, int) and 0 <= token < len(spans.ends)
        }

    def _below(self, field: str, children_of: Callable[[Any], list[Any]]) -> list[Any]:
        """A list with an entry for each child. It fills in `field` from the root down to here."""
        unfilled, place = [], self
        while getattr(place, field) is None and place is not self.root:
            unfilled.append(place)
            place = place.parent
        entries: list[Any] = getattr(place, field) or [self.root.top(field)]
        for place in reversed(unfilled):
            entries = children_of(entries[place.index])
            setattr(place, field, entries)
        return entries


class Root(Place):
    """The place above a whole tree, which is its only child."""

    def __init__(
        self,
        source: TreeSource,
        key: Any,
        derivation: Derivation | None = None,
        is_large: bool = False,
    ) -> None:
        self._source, self._key, self._derivation = source, key, derivation
        self.is_large = is_large

    phrases = extents = None

    @property
    def root(self) -> Root:  # type: ignore[override]
        return self

    @cached_property
    def tree_phrases(self) -> Phrases:
        return self._source.phrases(self._key)

    @cached_property
    def layout(self) -> Layout:
        return self._source.layout(self._key, self._derivation)

    def top(self, field: str) -> Phrase | _Extent:
        """The entry for the tree's own root in `field`, which is "phrases" or "extents"."""
        if field == "phrases":
            return self.tree_phrases.root
        derivation, spans = self.layout.derivation, self.layout.spans
        while derivation.label is None:
            derivation = shown_parts(derivation.parts, ())[0]
        start = spans.starts[0] if spans and spans.starts else 0
        return self._extent(derivation, 0, start)

    @cached_property
    def _widths(self) -> dict[int, int]:
        """By its `id`, the number of tokens that each derivation or solution takes."""
        widths = {id(PUT_BACK): -1, id(PASSED_OVER): 1}
        order: list[Any] = [self.layout.derivation]
        with without_collector():
            for whole in order:
                order += [p for p in whole.parts if type(p) is Derivation or type(p) is Solution]
            for whole in reversed(order):
                if id(whole) not in widths:
                    widths[id(whole)] = sum([widths.get(id(part), 1) for part in whole.parts])
        return widths

    def _extent(self, derivation: Derivation, first: int, if_empty: int) -> _Extent:
        """The extent of a phrase that begins at token `first`. An empty one lies at `if_empty`."""
        assert self.layout.spans is not None
        starts, ends = self.layout.spans
        # A word that pushback made up may lie before the first token.
        begin, end = max(first, 0), min(first + self._widths[id(derivation)], len(ends))
        span = (starts[begin], ends[end - 1]) if begin < end else (if_empty, if_empty)
        return _Extent(derivation, first, span)

    def extents_below(self, parent: _Extent) -> list[_Extent | int]:
        """The extent of each child, or for a word the number of its token.

        An empty phrase follows the token before it.
        """
        inline, spans = self.layout.inline, self.layout.spans
        assert spans is not None
        extents: list[_Extent | int] = []
        token, pending = parent.first_token, list(parent.derivation.parts[::-1])
        while pending:
            part = pending.pop()
            kind = type(part)
            if part is PUT_BACK or part is PASSED_OVER:
                token += self._widths[id(part)]
            elif kind is Derivation and part.label is not None and part.label not in inline:
                start, end = parent.span
                is_inside = max(0, parent.first_token) < token <= len(spans.ends)
                if_empty = min(spans.ends[token - 1], end) if is_inside else start
                extents.append(self._extent(part, token, if_empty))
                token += self._widths[id(part)]
            elif kind is Derivation or kind is Solution:
                pending += part.parts[::-1]
            else:
                extents.append(token)
                token += 1
        return extents
