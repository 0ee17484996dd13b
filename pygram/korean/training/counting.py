"""A hidden Markov model, from counts of morphemes and of their neighbours."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

from pygram.korean.corpora import Analysed
from pygram.korean.inventory import affix_names
from pygram.korean.model import (
    END,
    GUESSED_STEM_TAGS,
    GUESSED_TAGS,
    LONGEST_GUESS,
    START,
    UNSEEN_AFFIX,
    Model,
    Morph,
    Table,
    tag_of,
)

_SOURCE_WEIGHTS = {"klue": 4.0, "raw": 1.0, "relabelled": 0.5, "gsd": 0.3, "kaist": 0.1}
_DICTIONARY_WEIGHT = 0.02
_COMMON_MORPHEMES = 2500
_NOVELTY = {"NNG": 0.02, "NNP": 0.3, "VV": 0.002, "VA": 0.001}
"""The share of a tag's morphemes in new text that the model has not seen."""


def neighbours(words: Sequence[Sequence[Morph]]) -> Iterator[tuple[str, Morph, Morph]]:
    """Each pair of adjacent morphemes, after its table's name: `inside` or `across`."""
    for before, after in pairwise([[("", START)], *words, [("", END)]]):
        if before and after:
            yield "across", before[-1], after[0]
        yield from (("inside", left, right) for left, right in pairwise(after))


class Counts:
    """Morphemes and pairs of neighbours, by the source that they come from."""

    def __init__(self, dictionary: Counter[Morph]) -> None:
        self.dictionary = dictionary
        self.morphs: dict[str, Counter[Morph]] = {source: Counter() for source in _SOURCE_WEIGHTS}
        self.pairs: dict[tuple[str, Morph, Morph], float] = defaultdict(float)

    def plus(self, source: str, sentences: Iterable[Analysed]) -> Counts:
        """A copy of these counts, with `sentences` added under `source`."""
        counts = Counts(self.dictionary)
        counts.morphs = self.morphs | {source: Counter(self.morphs[source])}
        counts.pairs.update(self.pairs)
        for sentence in sentences:
            counts.morphs[source].update(morph for _, morphs in sentence for morph in morphs)
            for pair in neighbours([morphs for _, morphs in sentence]):
                counts.pairs[pair] += _SOURCE_WEIGHTS[source]
        return counts

    def weighted(self) -> dict[Morph, float]:
        total: dict[Morph, float] = defaultdict(float)
        for source, morphs in self.morphs.items():
            for morph, count in morphs.items():
                total[morph] += _SOURCE_WEIGHTS[source] * count
        for morph, count in self.dictionary.items():
            if count > 1 or morph in total or morph[1] not in GUESSED_TAGS:
                total[morph] += _DICTIONARY_WEIGHT * count
        return total

    def traits(self, morph: Morph) -> list[str]:
        """What a morpheme shares with others: where it was seen, how often, and its length."""
        seen = {name: min(morphs[morph], 7).bit_length() for name, morphs in self.morphs.items()}
        del seen["klue"]  # It has no part in learning what the traits are worth.
        seen["dictionary"] = min(self.dictionary[morph], 255).bit_length()
        sources = "".join(str(min(times, 1)) for times in seen.values())
        named = [f"{source}{times}" for source, times in seen.items()]
        return [*named, f"{sources} {min(len(morph[0]), 4)}"]


def classes_from(counts: Counts) -> dict[str, str]:
    """`Model.classes`: the affixes, the commonest morphemes, and the nouns that take 하."""
    weighted = counts.weighted()
    classes = {}
    for (table, noun, suffix), count in counts.pairs.items():
        if table == "inside" and noun[1] == "NNG" and suffix in (("하", "XSA"), ("하", "XSV")):
            rival = ("하", "XSV" if suffix[1] == "XSA" else "XSA")
            if count > counts.pairs.get((table, noun, rival), 0):
                classes[f"{noun[0]}/NNG"] = f"+{suffix[1]}/NNG"
    common = sorted(
        weighted, key=lambda m: (-weighted[m] * (0.3 if m[1] in GUESSED_TAGS else 1), m)
    )
    own = [m for m in common[:_COMMON_MORPHEMES] if m[1] not in ("SN", "SL") and "/" not in m[0]]
    return classes | {f"{form}/{tag}": f"{form}/{tag}" for form, tag in [*own, *affix_names()]}


def counted_model(counts: Counts, classes: dict[str, str]) -> Model:
    """The model of relative frequencies. Unknown words are taken to look like the rare ones."""
    model, weighted = Model(classes=classes), counts.weighted()
    by_tag: dict[str, float] = defaultdict(float)
    for (_, tag), count in weighted.items():
        by_tag[tag] += count
    for (form, tag), count in weighted.items():
        # A rare noun that is spelled like a common stem is a slip in a source.
        as_stem = weighted.get((form, "VV"), 0) + weighted.get((form, "VA"), 0)
        if tag[0] != "S" and not (tag in GUESSED_TAGS and count <= min(2, as_stem / 4)):
            model.morphemes.setdefault(form, {})[tag] = math.log(count / by_tag[tag])
    for form, tag in affix_names():
        model.morphemes.setdefault(form, {}).setdefault(tag, UNSEEN_AFFIX)
    for tag in (*GUESSED_TAGS, *GUESSED_STEM_TAGS):
        rare = [form for (form, of), count in weighted.items() if of == tag and count <= 2]
        syllables, lengths = Counter("".join(rare)), Counter(map(len, rare))
        total = syllables.total()
        model.guesses[tag] = {s: math.log(n / total) for s, n in syllables.items()} | {
            str(length): math.log(_NOVELTY[tag] * (lengths[length] + 1) / (len(rare) + 1))
            for length in range(1, LONGEST_GUESS + 1)
        }
    _count_links(model, counts)
    return model


_Link: TypeAlias = tuple[str, str, str]
"""The name of a table, and two neighbouring classes or tags."""


class _LinkCounts:
    """How often two classes are neighbours, and the sums of that over their tags."""

    def __init__(self, classes: dict[str, str], counts: Counts) -> None:
        self.pairs: dict[_Link, float] = defaultdict(float)
        for (table, left, right), count in counts.pairs.items():
            a, b = (classes.get(f"{form}/{tag}", tag) for form, tag in (left, right))
            self.pairs[table, a, b] += count
        self.tag_pairs: dict[_Link, float] = defaultdict(float)
        self.to_tag: dict[_Link, float] = defaultdict(float)
        self.from_tag: dict[_Link, float] = defaultdict(float)
        self.lefts: dict[str, float] = defaultdict(float)
        self.rights: dict[str, float] = defaultdict(float)
        self.seen_often: dict[_Link, list[tuple[str, str]]] = defaultdict(list)
        for (table, a, b), count in self.pairs.items():
            if count > 1.5 and "/" in a and "/" in b:
                self.seen_often[table, tag_of(a), tag_of(b)].append((a, b))
            self.tag_pairs[table, tag_of(a), tag_of(b)] += count
            self.to_tag[table, a, tag_of(b)] += count
            self.from_tag[table, tag_of(a), b] += count
            for totals, name in ((self.lefts, a), (self.rights, b)):
                for key in {name, tag_of(name)}:
                    totals[key] += count


def _store_departure(rows: Table, a: str, b: str, seen: float, expected: float) -> float:
    """Store the smoothed log of `seen` over `expected`, unless small. Give the ratio kept."""
    score = math.log((seen + 2) / (expected + 2))
    if abs(score) < 0.2:
        return 1.0
    rows.setdefault(a, {})[b] = score
    return math.exp(score)


def _expected_pairs(
    count: float, left_shares: dict[str, float], right_shares: dict[str, float]
) -> Iterator[tuple[str, str]]:
    """The pairs of classes that chance would give more than once in `count` pairs."""
    rights_by_share = sorted(right_shares.items(), key=lambda item: -item[1])
    for a, left_share in left_shares.items():
        for b, right_share in rights_by_share:
            if count * left_share * right_share <= 1:
                break
            yield a, b


def _count_links(model: Model, counts: Counts) -> None:
    """Fill the model's `inside` and `across`.

    A pair of tags scores its log probability. A class beside a tag scores its departure from that,
    and a pair of classes its departure from all three, so that the four add up as `link_keys` says.
    """
    links = _LinkCounts(model.classes, counts)
    by_tag: dict[str, list[str]] = defaultdict(list)
    for name in sorted(set(model.classes.values())):
        by_tag[tag_of(name)].append(name)
    for (table, left_tag, right_tag), count in links.tag_pairs.items():
        rows: Table = getattr(model, table)
        rows.setdefault(left_tag, {})[right_tag] = math.log(count / links.lefts[left_tag])
        lefts, rights = dict[str, float](), dict[str, float]()
        for a in by_tag[left_tag]:
            share, seen = links.lefts[a] / links.lefts[left_tag], links.to_tag[table, a, right_tag]
            lefts[a] = share * _store_departure(rows, a, right_tag, seen, count * share)
        for b in by_tag[right_tag]:
            share = links.rights[b] / links.rights[right_tag]
            seen = links.from_tag[table, left_tag, b]
            rights[b] = share * _store_departure(rows, left_tag, b, seen, count * share)
        frequent = set(links.seen_often[table, left_tag, right_tag])
        frequent.update(_expected_pairs(count, lefts, rights))
        for a, b in frequent:
            seen = links.pairs.get((table, a, b), 0)
            _store_departure(rows, a, b, seen, count * lefts[a] * rights[b])
