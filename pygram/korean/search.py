"""A beam search for the analyses of a word, and the Viterbi algorithm over a sentence's words.

A word is searched from its end. What is found for a short tail, such as 었다., is remembered,
because most words end in one of few tails.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, Final, TypeAlias

from pygram.korean.hangul import HANGUL, spread, with_letters
from pygram.korean.inventory import FREE
from pygram.korean.lexicon import Entry, Lexicon
from pygram.korean.model import START, Morph

Path: TypeAlias = tuple[float, str, str, Entry, Any]
"""An analysis of a tail, as a linked list: (score, first class, last class, first entry, rest).

The score and the classes are those of the whole tail, and `rest` is the Path after its first entry.
It is a plain tuple because the search makes very many. These name its places:
"""
SCORE: Final = 0
FIRST: Final = 1
LAST: Final = 2
ENTRY: Final = 3
REST: Final = 4
_Tail: TypeAlias = list[tuple[int, list[Path]]]
"""The best paths for each set of joints that they need."""

_BY_SCORE = itemgetter(SCORE)
END_OF_WORD: Path = (0.0, "", "", None, None)  # type: ignore[assignment]
_EMPTY_TAIL: _Tail = [(FREE, [END_OF_WORD])]
_LONGEST_REMEMBERED = 16
_COMMON, _PLAUSIBLE_AFFIXES = -10.0, -14.0
_MOST_REMEMBERED = 100_000
_AFTER_NOUNS = ("KS", "KO", "KG", "KB")  # How the tags of the case particles end.


def entries_of(path: Path) -> Iterator[Entry]:
    """The entries of a path, from left to right."""
    while path[ENTRY] is not None:
        yield path[ENTRY]
        path = path[REST]


def morphs_of(path: Path) -> list[Morph]:
    """The morphemes of a path, from left to right."""
    return [morph for entry in entries_of(path) for morph in entry.morphs]


class Search:
    """A beam search that keeps `beam` paths for a tail, none more than `margin` below the best.

    An unknown noun may begin where Hangul begins or, with `guess_anywhere`, at any syllable.
    """

    def __init__(
        self, lexicon: Lexicon, beam: int, margin: float, *, guess_anywhere: bool = False
    ) -> None:
        self.lexicon = lexicon
        self._beam = beam
        self._margin = margin
        self._guess_anywhere = guess_anywhere
        self._links = lexicon.inside
        self._tails: dict[str, _Tail] = {}
        self._words: dict[str, list[Path]] = {}
        self._prefixes: dict[str, list[Entry]] = {}
        self._silent = lexicon.entries("")

    def word(self, word: str) -> list[Path]:
        """The analyses of `word`, best first by their own scores. There is always one."""
        paths = self._words.get(word)
        if paths is None:
            if len(self._tails) + len(self._words) > _MOST_REMEMBERED:
                self._tails.clear()
                self._words.clear()
            spelled = spread(with_letters(word))
            paths = self._analyses(spelled) or Search(
                self.lexicon, 1, 1, guess_anywhere=True
            )._analyses(spelled)
            if paths[0][ENTRY].is_guess and paths[0][LAST][-2:] not in _AFTER_NOUNS:
                stems = self.lexicon.guessed_stems(spelled, paths[0][SCORE] - self._margin)
                paths = self._best(paths + self._from_start(stems, spelled))
            self._words[word] = paths
        return paths

    def _analyses(self, spelled: str) -> list[Path]:
        entries = [entry for entry in self._entries_at(spelled, 0, True) if entry.needs & FREE]
        return self._from_start(entries + self.lexicon.guesses(spelled, 0), spelled)

    def _entries_at(self, spelled: str, start: int, begins_run: bool) -> list[Entry]:
        """The known morphemes at `start`. With `begins_run`, no Hangul stands just before it."""
        lexicon, found = self.lexicon, []
        spellings = lexicon.spellings
        for end in range(min(len(spelled), start + lexicon.longest), start, -1):
            if (piece := spelled[start:end]) in spellings:
                found += self._prefixes.get(piece) or self._entries_within(piece)
                break
        if not "가" <= spelled[start] <= "힣" and (begins_run or spelled[start] not in HANGUL):
            found.append(lexicon.other_script(spelled, start))
        return found

    def _entries_within(self, spelled: str) -> list[Entry]:
        """The entries that `spelled` begins with, the longest first."""
        lexicon, pieces = self.lexicon, (spelled[:end] for end in range(len(spelled), 0, -1))
        found = [
            e for piece in pieces if piece in lexicon.spellings for e in lexicon.entries(piece)
        ]
        self._prefixes[spelled] = found
        return found

    def _end(self) -> _Tail:
        return self._tails.setdefault("", self._with_silent(_EMPTY_TAIL))

    def _from_start(self, entries: list[Entry], spelled: str) -> list[Path]:
        """The best paths over all of `spelled` that begin with one of `entries`."""
        tails = {len(spelled): self._tails.get("") or self._end()}
        self._fill({entry.size for entry in entries}, spelled, tails)
        found = self._extend(entries, 0, tails)
        return (
            found[0][1] if len(found) == 1 else self._best([p for _, paths in found for p in paths])
        )

    def _fill(self, starts: set[int], spelled: str, tails: dict[int, _Tail]) -> None:
        """Put in `tails` the paths from each of `starts`, and from wherever those lead.

        The first loop finds the points that the entries reach. The second works out their tails
        from right to left, so that each needs only those that are done.
        """
        remembered, length = self._tails, len(spelled)
        pending: dict[int, tuple[list[Entry], str]] = {}
        while starts:
            start = starts.pop()
            if start in tails or start in pending:
                continue
            begins_run = spelled[start - 1] not in HANGUL
            key = ""  # A long tail is not remembered.
            if length - start <= _LONGEST_REMEMBERED:
                key = " " + spelled[start:] if begins_run else spelled[start:]
            if key and (tail := remembered.get(key)) is not None:
                tails[start] = tail
                continue
            entries = self._entries_at(spelled, start, begins_run)
            if begins_run or self._guess_anywhere:
                entries += self.lexicon.guesses(spelled, start)
            pending[start] = entries, key
            starts.update([start + entry.size for entry in entries])
        for start in sorted(pending, reverse=True):
            entries, key = pending[start]
            tails[start] = self._with_silent(self._extend(entries, start, tails))
            if key:
                remembered[key] = tails[start]

    def _extend(self, entries: list[Entry], start: int, tails: dict[int, _Tail]) -> _Tail:
        """The tail at `start`: each of `entries`, before each path whose joint it offers.

        This is the hot loop, so it reads a Path by number: 0 is its score, 1 its first class and 2
        its last.
        """
        links, margin = self._links, self._margin
        groups: dict[int, list[Any]] = {}  # The lowest score worth keeping, and then the paths.
        for entry in entries:
            if not (tail := tails[start + entry.size]):
                continue
            offers, own = entry.offers, entry.score
            group = groups.get(entry.needs)
            floor = group[0] if group else -1e30
            for needs, paths in tail:
                # A link seldom adds to a score, so a path that is already behind is passed over.
                if needs & offers and own + paths[0][0] > floor:
                    last = entry.last
                    row = links[last]
                    for rest in paths:
                        score = own + rest[0] + row[rest[1]]
                        if score > floor:
                            if group is None:
                                group = groups[entry.needs] = [floor]
                            group.append((score, entry.first, rest[2] or last, entry, rest))
                            if score - margin > floor:
                                floor = group[0] = score - margin
        found = []
        for needs, group in groups.items():
            del group[0]
            found.append((needs, self._best(group) if len(group) > 1 else group))
        return found

    def _best(self, paths: list[Path]) -> list[Path]:
        """Prune `paths`, in place, to the beam and the margin."""
        if len(paths) > 1:
            paths.sort(key=_BY_SCORE, reverse=True)
            del paths[self._beam :]
            while paths[-1][0] < paths[0][SCORE] - self._margin:
                paths.pop()
        return paths

    def _with_silent(self, tail: _Tail) -> _Tail:
        """Add the morphemes that have no letters: the 어 of 가, the copula of 사과다."""
        added: _Tail = []
        for entry in self._silent:
            for needs, paths in tail:
                if needs & entry.offers:
                    row, found = self._links[entry.last], []
                    for rest in paths[: self._beam // 2 or 1]:
                        score = entry.score + rest[0] + row[rest[1]]
                        found.append((score, entry.first, rest[2] or entry.last, entry, rest))
                    found.sort(key=_BY_SCORE, reverse=True)
                    added.append((entry.needs, found))
        return tail + added


class QuickSearch(Search):
    """A search that does not guess at a word which a known stem and its affixes explain well."""

    def _analyses(self, spelled: str) -> list[Path]:
        entries = [entry for entry in self._entries_at(spelled, 0, True) if entry.needs & FREE]
        paths = self._from_start(_without_false_prefixes(entries), spelled) if entries else []
        if not (paths and is_simple(paths[0])):
            # What follows a guess seldom adds to its score, so one that is behind is left out.
            floor = paths[0][SCORE] - self._margin if paths else -1e30
            if guesses := self.lexicon.guesses(spelled, 0, floor):
                paths = self._best(paths + self._from_start(guesses, spelled))
        if paths and _is_bound(paths[0][ENTRY]):
            # 가 is most often a particle, but seldom after a space: keep the verb for the context.
            free = self._from_start([entry for entry in entries if not _is_bound(entry)], spelled)
            kept = [path for path in paths if _is_bound(path[ENTRY]) or path[ENTRY].is_guess]
            paths = sorted(kept + free, key=_BY_SCORE, reverse=True)
        return paths


def _without_false_prefixes(entries: list[Entry]) -> list[Entry]:
    """`entries` with no prefix cut from a common adverb: 제일 "most" is not 제 and 일 "one"."""
    longest = entries[0]
    if longest.morphs[0][1] == "MAG" and longest.score > _COMMON:
        return [e for e in entries if e.size == longest.size or e.morphs[0][1] != "XPN"]
    return entries


def _is_bound(entry: Entry) -> bool:
    """Whether `entry` leans on the word before it: a particle, a suffix or the copula."""
    return entry.morphs[0][1].startswith(("J", "XS", "VCP"))


def is_simple(path: Path) -> bool:
    """Whether `path` is one plausible stem and its affixes."""
    score, _, _, stem, rest = path
    if stem.size < 3 and stem.score < _COMMON or stem.first.endswith("XPN"):
        return False
    while rest[ENTRY] is not None:
        tag = rest[ENTRY].morphs[0][1]
        if tag[0] not in "EJXS" and tag != "VCP":
            return False
        rest = rest[REST]
    return score - stem.score > _PLAUSIBLE_AFFIXES


def best_sequence(
    words: Sequence[Sequence[Path]], lexicon: Lexicon, closed: bool = True
) -> list[Path]:
    """One path for each word, the best together. With `closed`, the words end a sentence.

    This is the Viterbi algorithm. A state is one path of the latest word: the best score of a
    sentence that ends in it, the links from its last class, and that sentence as a linked list.
    """
    across = lexicon.across
    states: list[tuple[float, Any, Any]] = [(0.0, across[START], None)]
    for paths in words:
        following = []
        for path in paths:
            first, best, came_from = path[FIRST], -1e30, None
            for score, row, history in states:
                if (score := score + row[first]) > best:
                    best, came_from = score, history
            following.append((best + path[SCORE], across[path[LAST]], (path, came_from)))
        states = following

    def final_score(state: tuple[float, Any, Any]) -> float:
        score, _, history = state
        if not (closed and history):
            return score
        last_path, _ = history
        return score + lexicon.closing(last_path[LAST])

    _, _, history = max(states, key=final_score)
    chosen = []
    while history is not None:
        path, history = history
        chosen.append(path)
    return chosen[::-1]


def in_context(
    words: Sequence[Sequence[Path]], lexicon: Lexicon, closed: bool = True
) -> list[list[float]]:
    """For each path of each word, how far the best sentence through it falls below the best.

    This is the forward-backward algorithm with a maximum in place of each sum.
    """
    across = lexicon.across
    forward: list[list[float]] = []
    states = [(0.0, across[START])]
    for paths in words:
        forward.append(
            [path[SCORE] + max(score + row[path[FIRST]] for score, row in states) for path in paths]
        )
        states = [
            (score, across[path[LAST]]) for score, path in zip(forward[-1], paths, strict=True)
        ]
    gaps: list[list[float]] = []
    ahead: list[tuple[float, str]] = []
    for paths, reached in zip(words[::-1], forward[::-1], strict=True):
        onward = [
            max(
                (across[path[LAST]][first] + score for score, first in ahead),
                default=lexicon.closing(path[LAST]) if closed else 0.0,
            )
            for path in paths
        ]
        totals = [a + b for a, b in zip(reached, onward, strict=True)]
        gaps.append([total - max(totals) for total in totals])
        ahead = [
            (score + path[SCORE], path[FIRST]) for score, path in zip(onward, paths, strict=True)
        ]
    return gaps[::-1]
