"""Words that are wrongly put together, which must not be explained away as new nouns."""

from __future__ import annotations

import re
from functools import cache

from pygram.korean.hangul import FINAL, spread
from pygram.korean.inventory import FREE, particles, right_form
from pygram.korean.lexicon import Entry
from pygram.korean.model import GUESSED_TAGS, LONGEST_GUESS, Morph
from pygram.korean.search import (
    END_OF_WORD,
    ENTRY,
    FIRST,
    LAST,
    REST,
    SCORE,
    Path,
    Search,
    entries_of,
    is_simple,
    morphs_of,
)

_PAIRED = re.compile(r"(.*?[가-힣])(으로|[이가을를은는과와로])((?<=[과와로])[는도만의])?([.,?!]*)")
_MISTAKE_SCORE, _MISTAKE_SCORE_IN_KNOWN_WORD = -1.5, -5.0
"""What it costs to suppose a particle in the wrong form; more if the word is a known one: 수은."""
_RARE = -12.5


@cache
def _particle_tags() -> dict[str, str]:
    return {affix.form: affix.tag for affix in reversed(particles())}


def with_misuses(word: str, search: Search) -> list[Path]:
    """The analyses of `word`. If it is best read as a mistake, that reading comes first."""
    paths = search.word(word)
    match = _PAIRED.fullmatch(word)
    if match and not (is_simple(paths[0]) and paths[0][LAST].endswith("ETM")):
        mended, is_whole = _wrong_particle(match, search), len(morphs_of(paths[0])) == 1
        cost = (
            _MISTAKE_SCORE_IN_KNOWN_WORD
            if is_whole and not paths[0][ENTRY].is_guess
            else _MISTAKE_SCORE
        )
        if mended and mended[SCORE] + cost > paths[0][SCORE]:
            return [mended]
    for path in paths:
        if _is_far_fetched(path):
            break
    else:
        return paths
    core = word.rstrip(".,?!")
    morphs = _unfinished(core, search)
    if not morphs:
        return paths
    known = [path for path in paths if not _is_far_fetched(path)]
    if not _is_far_fetched(paths[0]):
        return known
    morphs += [(mark, "SP" if mark == "," else "SF") for mark in word[len(core) :]]
    entry = search.lexicon.entry(len(spread(word)), tuple(morphs), FREE, FREE)
    misuse: Path = (paths[0][SCORE], entry.first, entry.last, entry, END_OF_WORD)
    return [misuse, *(path for path in known if path[SCORE] > misuse[SCORE] - 1)]


def _wrong_particle(match: re.Match[str], search: Search) -> Path | None:
    """The path of a noun with a particle in the wrong form: 책를, with the score of 책을."""
    host, particle, more, marks = match.groups("")
    right = right_form(host, particle)
    if right == particle:
        return None
    mended = search.word(host + right + more + marks)[0]
    entries, size = list(entries_of(mended)), 0
    for place, entry in enumerate(entries):
        if entry.is_guess and particle not in "를는":  # A new noun could end in any other.
            return None
        if size == len(spread(host)) and entry.morphs[0][0] == right:
            typed = ((particle, entry.morphs[0][1]),)
            entries[place] = Entry(len(spread(particle)), typed, "", "", FREE, FREE, 0.0)
            path = END_OF_WORD
            for each in reversed(entries):
                path = (mended[SCORE], mended[FIRST], mended[LAST], each, path)
            return path if typed[0][1][0] == "J" else None
        size += entry.size
    return None


def _unfinished(core: str, search: Search) -> list[Morph]:
    """The morphemes of a predicate that has no ending, though it may have a particle: 읽를."""
    if spread(core).endswith(FINAL["ㅆ"]):
        completed = search.word(core + "다")[0]
        return [] if completed[ENTRY].is_guess else morphs_of(completed)[:-1]
    for size in range(min(len(core), LONGEST_GUESS), 0, -1):
        stem, rest = core[:size], core[size:]
        tags = search.lexicon.model.morphemes.get(stem, {})
        tag = next((tag for tag in ("VV", "VA") if tags.get(tag, _RARE) > _RARE), None)
        if tag and (not rest or rest in _particle_tags()):
            return [(stem, tag), (rest, _particle_tags()[rest])] if rest else [(stem, tag)]
    return []


def _is_far_fetched(path: Path) -> bool:
    """Whether `path` begins with a guess, a very rare noun, or a syllable and then a noun."""
    first, second = path[ENTRY], path[REST][ENTRY]
    if first.is_guess or first.first in GUESSED_TAGS and first.score < _RARE:
        return True
    is_short = first.size <= 2 and first.first[-3:] in (*GUESSED_TAGS, "MMD", "XPN")
    return bool(is_short and second and second.first[-3:] in (*GUESSED_TAGS, "NNB"))
