"""Splits text into words and morphemes."""

from __future__ import annotations

import os
import re
import threading
from collections.abc import Iterable
from functools import cache, lru_cache

from pygram.errors import InputError
from pygram.korean.conjugation import written_form
from pygram.korean.hangul import FINAL, SPREADING, compose, spread
from pygram.korean.inventory import FREE, particles
from pygram.korean.lexicon import Lexicon
from pygram.korean.model import GUESSED_TAGS, LONGEST_GUESS, Model, Morph
from pygram.korean.search import (
    END_OF_WORD,
    Path,
    QuickSearch,
    Search,
    best_sequence,
    entries_of,
    in_context,
    morphs_of,
)
from pygram.korean.user_words import read_words, user_word
from pygram.korean.words import Morpheme, Word, lattice_of
from pygram.limits import check_sentence
from pygram.text.files import read_source
from pygram.text.lattice import Lattice
from pygram.timing import without_collector

_WORD = re.compile(r"[^\s\u200b\ufeff]+")
_QUICK, _WIDE = (4, 8.0), (40, 30.0)
_GUESS_MARGIN = 8.0
_PARSING_MARGIN, _PARSING_READINGS = 3.5, 4

_written = lru_cache(maxsize=20_000)(written_form)


@cache
def bundled_model() -> Model:
    with without_collector():
        return Model.load()


@cache
def _particle_tags() -> dict[str, str]:
    return {affix.form: affix.tag for affix in reversed(particles())}


class Analyzer:
    """The splitter. `words` adds to its vocabulary: a file, or tuples of form, tag and class."""

    def __init__(
        self,
        words: str | os.PathLike[str] | Iterable[tuple[str, ...]] = (),
        *,
        encoding: str | None = None,
        model: str | os.PathLike[str] | None = None,
    ) -> None:
        if isinstance(words, str | os.PathLike):
            added = read_words(read_source(words, encoding))
        else:
            added = [user_word(*word) for word in words]  # type: ignore[arg-type]
        with without_collector():
            self.lexicon = Lexicon(bundled_model() if model is None else Model.load(model), added)
        self._quick, self._wide = QuickSearch(self.lexicon, *_QUICK), Search(self.lexicon, *_WIDE)
        self._lock = threading.Lock()

    def best(self, text: str) -> list[Word]:
        """The likeliest analysis of each word of a sentence."""
        spans, paths, offsets = self._search(text, self._quick)
        chosen = best_sequence(paths, self.lexicon)
        return [word_of(text, *pair, offsets) for pair in zip(spans, chosen, strict=True)]

    def analyze(self, text: str) -> Lattice:
        """Every analysis of each word, best first."""
        return lattice_of(self.readings(text))

    def for_parsing(self, text: str) -> Lattice:
        """The few analyses of each word that a grammar should consider."""
        return lattice_of(
            [word for word in words[:_PARSING_READINGS] if word.score >= -_PARSING_MARGIN]
            for words in self._ranked(text, self._quick, closed=True)
        )

    def readings(self, text: str) -> list[list[Word]]:
        """For each word its analyses, best first. One word alone is not taken for a sentence."""
        return self._ranked(text, self._wide, closed=len(checked_text(text).split()) > 1)

    def _ranked(self, text: str, search: Search, closed: bool) -> list[list[Word]]:
        spans, paths, offsets = self._search(text, search)
        ranked = []
        for span, found, gaps in zip(
            spans, paths, in_context(paths, self.lexicon, closed), strict=True
        ):
            distinct: dict[tuple[Morph, ...], Word] = {}
            for gap, path in sorted(zip(gaps, found, strict=True), key=lambda pair: -pair[0]):
                if gap >= -_GUESS_MARGIN or not any(entry.is_guess for entry in entries_of(path)):
                    word = word_of(text, span, path, offsets, round(gap, 3))
                    distinct.setdefault(tuple((m.form, m.tag) for m in word.morphemes), word)
            ranked.append(list(distinct.values()))
        return ranked

    def _search(
        self, text: str, search: Search
    ) -> tuple[list[re.Match[str]], list[list[Path]], list[int] | None]:
        composed, offsets = compose(checked_text(text))
        spans = list(_WORD.finditer(composed))
        with self._lock, without_collector():
            return spans, [self._paths(span.group(), search) for span in spans], offsets

    def _paths(self, word: str, search: Search) -> list[Path]:
        """읽를 is a stem with a particle where its ending should be, and is not a new noun."""
        paths = search.word(word)
        for path in paths:
            if _is_improvised(path):
                break
        else:
            return paths
        core = word.rstrip(".,?!")
        morphs = self._unfinished(core, search)
        if not morphs:
            return paths
        morphs += [(mark, "SP" if mark == "," else "SF") for mark in word[len(core) :]]
        entry = self.lexicon.entry(len(spread(word)), tuple(morphs), FREE, FREE)
        misuse: Path = (paths[0][0], entry.first, entry.last, entry, END_OF_WORD)
        known = [path for path in paths if not _is_improvised(path)]
        return (
            known
            if not _is_improvised(paths[0])
            else [misuse, *(p for p in known if p[0] > misuse[0] - 1)]
        )

    def _unfinished(self, core: str, search: Search) -> list[Morph]:
        """The morphemes of a predicate that has no ending, though it may have a particle."""
        if spread(core).endswith(FINAL["ㅆ"]):
            completed = search.word(core + "다")[0]
            return [] if completed[3].is_guess else morphs_of(completed)[:-1]
        for size in range(min(len(core), LONGEST_GUESS), 0, -1):
            stem, rest = core[:size], core[size:]
            tags = self.lexicon.model.morphemes.get(stem, {})
            tag = next((tag for tag in ("VV", "VA") if tag in tags), None)
            if tag and (not rest or rest in _particle_tags()):
                return [(stem, tag), *[(rest, _particle_tags().get(rest, ""))] * bool(rest)]
        return []


def _is_improvised(path: Path) -> bool:
    """Whether `path` guesses a noun, or pieces one together from a syllable and another noun."""
    first, second = path[3], path[4][3]
    if first.is_guess or first.size > 2 or second is None:
        return first.is_guess
    return bool(first.first[-3:] in GUESSED_TAGS and second.first[-3:] in GUESSED_TAGS)


def checked_text(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"Korean text is a str, not {type(text).__name__}")
    check_sentence(text)
    return text


def word_of(
    text: str, span: re.Match[str], path: Path, offsets: list[int] | None, score: float = 0.0
) -> Word:
    """`span` is in the composed text, whose characters stand at `offsets` in `text`."""
    start, end = span.span()
    places = [place for place, char in enumerate(span.group(), start) for _ in SPREADING[ord(char)]]
    morphemes, done, stem = [], 0, ""
    while (entry := path[3]) is not None:
        path = path[4]
        # A morpheme with no letters of its own lies in the syllable before it.
        first, last = places[done - (not entry.size)], places[done + entry.size - 1] + 1
        done += entry.size
        if offsets:
            first, last = offsets[first], offsets[last]
        for form, tag in entry.morphs:
            written = _written(form, stem) if tag[0] == "E" else form
            morphemes.append(Morpheme(written, tag, first, last))
            stem = written
    if offsets:
        start, end = offsets[start], offsets[end]
    return Word(span.group(), start, end, tuple(morphemes), score)
