"""Splits text into words and morphemes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from pygram.errors import InputError
from pygram.korean.conjugation import written_form
from pygram.korean.context import with_context
from pygram.korean.hangul import SPREADING, compose
from pygram.korean.lexicon import Lexicon
from pygram.korean.misuse import with_misuses
from pygram.korean.model import Model, Morph
from pygram.korean.search import (
    ENTRY,
    REST,
    Path,
    QuickSearch,
    Search,
    best_sequence,
    entries_of,
    in_context,
    is_simple,
)
from pygram.korean.spacing import parted, parted_run
from pygram.korean.user_words import SpacedNames, given_words, read_words
from pygram.korean.words import Morpheme, MorphemeLattice, Word
from pygram.limits import check_sentence
from pygram.text.files import read_source
from pygram.text.lattice import Lattice
from pygram.threads import fork_safe_lock
from pygram.timing import without_collector

_WORD = re.compile(r"[^\s\u200b\ufeff]+")
_QUICK_BEAM, _QUICK_MARGIN = 5, 7.0
_WIDE_BEAM, _WIDE_MARGIN = 40, 30.0
_GUESS_MARGIN, _MANY_PATHS = 8.0, 100
_PARSING_MARGIN, _PARSING_READINGS = 3.5, 4

_written = lru_cache(maxsize=20_000)(written_form)
_new = tuple.__new__  # Twice as quick as calling a named tuple's class.


@cache
def bundled_model() -> Model:
    with without_collector():
        return Model.load()


class _Found(NamedTuple):
    """The words of a text, with any spaces that were left out put back."""

    forms: list[str]
    starts: list[int]
    """Where each begins in the composed text."""
    paths: list[list[Path]]
    offsets: list[int] | None
    """Where each character of the composed text stands in the text as typed."""
    is_respaced: bool


class Analyzer:
    """Splits Korean text into morphemes, with words of your own. Threads may share one.

    Args:
        words: What to add to the vocabulary: a file's name, or a list of plain words, which are
            taken for proper nouns, and of (form, tag) pairs.
        encoding: The encoding of that file. By default it is detected.
        model: The file of a ranking model to use instead of the bundled one.

    Raises:
        InputError: A file cannot be read, or a word, a tag or the model is not valid.

    Example:
        "With pygram", whose name no dictionary has:

        >>> (word,) = Analyzer(["파이그램"]).best("파이그램으로")
        >>> [(m.form, m.tag) for m in word.morphemes]
        [('파이그램', 'NNP'), ('으로', 'JKB')]
    """

    def __init__(
        self,
        words: str | os.PathLike[str] | Iterable[str | tuple[str, ...]] = (),
        *,
        encoding: str | None = None,
        model: str | os.PathLike[str] | None = None,
    ) -> None:
        if isinstance(words, str | os.PathLike):
            added = read_words(read_source(words, encoding, is_korean=True))
        else:
            added = given_words(words)
        self._names = SpacedNames(added)
        added = self._names.entries
        with without_collector():
            self.lexicon = Lexicon(bundled_model() if model is None else Model.load(model), added)
        self._quick = QuickSearch(self.lexicon, _QUICK_BEAM, _QUICK_MARGIN)
        self._wide = Search(self.lexicon, _WIDE_BEAM, _WIDE_MARGIN)
        self._lock = fork_safe_lock()

    def best(self, text: str) -> list[Word]:
        """The likeliest analysis of each word of a sentence.

        Args:
            text: The sentence.

        Returns:
            A `Word` for each run of text between spaces.

        Raises:
            InputError: `text` is not a string, or is over the limit on a sentence's length.
        """
        found = self._search(text, self._quick)
        chosen = best_sequence(found.paths, self.lexicon)
        words = [
            word_of(form, start, path, found.offsets)
            for form, start, path in zip(found.forms, found.starts, chosen, strict=True)
        ]
        words = self._names.shown(words)
        return [_joined(words[run]) for run in _runs(found)] if found.is_respaced else words

    def analyze(self, text: str) -> Lattice:
        """Every analysis of each word, best first.

        Args:
            text: A word or a sentence.

        Returns:
            What `readings` gives, as a lattice of `m(Form, Tag, Name)` tokens.

        Raises:
            InputError: `text` is not a string, or is over the limit on a sentence's length.
        """
        return MorphemeLattice(self.readings(text))

    def for_parsing(self, text: str) -> Lattice:
        """The few analyses of each word that a grammar should consider.

        Args:
            text: The sentence.

        Returns:
            A lattice with up to four analyses a word, none far below the best.

        Raises:
            InputError: `text` is not a string, or is over the limit on a sentence's length.
        """
        return MorphemeLattice(
            [word for word in words[:_PARSING_READINGS] if word.score >= -_PARSING_MARGIN]
            for words in self._ranked(text, self._quick, closed=True)
        )

    def readings(self, text: str) -> list[list[Word]]:
        """The analyses of each word, ranked in their context.

        Args:
            text: A word or a sentence. One word alone is not taken to end a sentence.

        Returns:
            For each word a list of up to 40 analyses, best first.

        Raises:
            InputError: `text` is not a string, or is over the limit on a sentence's length.
        """
        return self._ranked(text, self._wide, closed=len(checked_text(text).split()) > 1)

    def _ranked(self, text: str, search: Search, closed: bool) -> list[list[Word]]:
        """The distinct analyses of each word, by the best sentence that each is part of."""
        found, ranked = self._search(text, search), []
        gaps_by_word = in_context(found.paths, self.lexicon, closed)
        for form, start, paths, gaps in zip(
            found.forms, found.starts, found.paths, gaps_by_word, strict=True
        ):
            distinct: dict[tuple[Morph, ...], Word] = {}
            for gap, path in sorted(zip(gaps, paths, strict=True), key=lambda pair: -pair[0]):
                if gap >= -_GUESS_MARGIN or not any(entry.is_guess for entry in entries_of(path)):
                    word = word_of(form, start, path, found.offsets, round(gap, 3))
                    distinct.setdefault(tuple((m.form, m.tag) for m in word.morphemes), word)
            ranked.append(self._names.shown(list(distinct.values())))
        return [_joined_readings(ranked[run]) for run in _runs(found)]

    def _search(self, text: str, search: Search) -> _Found:
        """The paths of each word. A run that lacks its spaces is first parted into words."""
        composed, offsets = compose(checked_text(text))
        forms, starts, paths = [], [], []
        with self._lock, without_collector(_MANY_PATHS):
            typed = list(_WORD.finditer(self._names.hidden(composed)))
            for number, match in enumerate(typed):
                word, start = match.group(), match.start()
                before = typed[number - 1].group() if number else ""
                after = typed[number + 1].group() if number + 1 < len(typed) else ""
                pieces = parted_run(word, before, after, self._quick.word, self.lexicon)
                if pieces is None:
                    own, pieces = with_misuses(word, search), [word]
                    is_doubtful = len(word) > 1 and (
                        own[0][ENTRY].is_guess or not is_simple(own[0])
                    )
                    if is_doubtful and own[0] is search.word(word)[0]:
                        pieces = parted(word, before, after, self._quick.word, self.lexicon)
                for piece in pieces:
                    forms.append(piece)
                    starts.append(start)
                    paths.append(own if len(pieces) == 1 else search.word(piece))
                    start += len(piece)
            paths = with_context(forms, paths, self.lexicon.model.context)
        return _Found(forms, starts, paths, offsets, len(forms) > len(typed))


def _runs(found: _Found) -> Iterator[slice]:
    """The words of each run of text between spaces."""
    first, starts = 0, found.starts
    for number, form in enumerate(found.forms, 1):
        if number == len(starts) or starts[number] > starts[number - 1] + len(form):
            yield slice(first, number)
            first = number


def _joined(words: list[Word]) -> Word:
    if len(words) == 1:
        return words[0]
    morphemes = tuple(morpheme for word in words for morpheme in word.morphemes)
    form, score = "".join(word.form for word in words), min(word.score for word in words)
    return Word(form, words[0].start, words[-1].end, morphemes, score)


def _joined_readings(words: list[list[Word]]) -> list[Word]:
    """The best reading of words that were run together, and those that differ in one of them."""
    if len(words) == 1:
        return words[0]
    best = [readings[0] for readings in words]
    others = [(word, place) for place, readings in enumerate(words) for word in readings[1:]]
    others.sort(key=lambda other: -other[0].score)
    changed = ([*best[:n], word, *best[n + 1 :]] for word, n in others[: _WIDE_BEAM - 1])
    return list(map(_joined, [best, *changed]))


def checked_text(text: str) -> str:
    """`text` itself. Raises InputError unless it is a string that may be a sentence."""
    if not isinstance(text, str):
        raise InputError(f"Korean text is a str, not {type(text).__name__}")
    check_sentence(text)
    return text


def word_of(
    form: str, start: int, path: Path, offsets: list[int] | None, score: float = 0.0
) -> Word:
    """The Word that `path` makes of `form`, with each ending as it is written there.

    `start` is in the composed text, whose characters stand at `offsets` in the typed one.
    """
    end = start + len(form)
    places = [place for place, char in enumerate(form, start) for _ in SPREADING[ord(char)]]
    morphemes, done, stem = [], 0, ""
    while (entry := path[ENTRY]) is not None:
        path = path[REST]
        # A morpheme with no letters of its own lies in the syllable before it.
        first, last = places[done if entry.size else done - 1], places[done + entry.size - 1] + 1
        done += entry.size
        if offsets:
            first, last = offsets[first], offsets[last]
        for listed, tag in entry.morphs:
            written = _written(listed, stem) if tag[0] == "E" else listed
            morphemes.append(_new(Morpheme, (written, tag, first, last)))
            stem = written
    if offsets:
        start, end = offsets[start], offsets[end]
    return _new(Word, (form, start, end, tuple(morphemes), score))
