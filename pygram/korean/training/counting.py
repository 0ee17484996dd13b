"""A hidden Markov model, from counts of morphemes and of their neighbours."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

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
    tag_of,
)

_SOURCE_WEIGHTS = {"klue": 4.0, "raw": 1.0, "relabelled": 0.5, "gsd": 0.3, "kaist": 0.1}
_DICTIONARY_WEIGHT = 0.02
_COMMON_MORPHEMES = 2500
_NOVELTY = {"NNG": 0.02, "NNP": 0.3, "VV": 0.002, "VA": 0.001}
"""The share of a tag's morphemes in new text that the model has not seen."""


def neighbours(words: Sequence[Sequence[Morph]]) -> Iterator[tuple[str, Morph, Morph]]:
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


def _count_links(model: Model, counts: Counts) -> None:
    """A pair of tags scores its log probability; a pair of classes, its departure from that."""
    pairs: dict[tuple[str, str, str], float] = defaultdict(float)
    for (table, left, right), count in counts.pairs.items():
        a, b = (model.classes.get(f"{form}/{tag}", tag) for form, tag in (left, right))
        pairs[table, a, b] += count
    tag_pairs: dict[tuple[str, str, str], float] = defaultdict(float)
    to_tag: dict[tuple[str, str, str], float] = defaultdict(float)
    from_tag: dict[tuple[str, str, str], float] = defaultdict(float)
    lefts: dict[str, float] = defaultdict(float)
    rights: dict[str, float] = defaultdict(float)
    seen_often: dict[tuple[str, str, str], list[tuple[str, str]]] = defaultdict(list)
    for (table, a, b), count in pairs.items():
        if count > 1.5 and "/" in a and "/" in b:
            seen_often[table, tag_of(a), tag_of(b)].append((a, b))
        tag_pairs[table, tag_of(a), tag_of(b)] += count
        to_tag[table, a, tag_of(b)] += count
        from_tag[table, tag_of(a), b] += count
        for totals, name in ((lefts, a), (rights, b)):
            for key in {name, tag_of(name)}:
                totals[key] += count

    def put(table: str, a: str, b: str, seen: float, expected: float) -> float:
        score = math.log((seen + 2) / (expected + 2))
        if abs(score) < 0.2:
            return 1.0
        getattr(model, table).setdefault(a, {})[b] = score
        return math.exp(score)

    by_tag: dict[str, list[str]] = defaultdict(list)
    for name in sorted(set(model.classes.values())):
        by_tag[tag_of(name)].append(name)
    for (table, left_tag, right_tag), count in tag_pairs.items():
        getattr(model, table).setdefault(left_tag, {})[right_tag] = math.log(
            count / lefts[left_tag]
        )
        shares: list[dict[str, float]] = [{}, {}]
        for a in by_tag[left_tag]:
            share = lefts[a] / lefts[left_tag]
            shares[0][a] = share * put(
                table, a, right_tag, to_tag[table, a, right_tag], count * share
            )
        for b in by_tag[right_tag]:
            share = rights[b] / rights[right_tag]
            shares[1][b] = share * put(
                table, left_tag, b, from_tag[table, left_tag, b], count * share
            )
        rights_by_share = sorted(shares[1].items(), key=lambda item: -item[1])
        frequent = set(seen_often[table, left_tag, right_tag])
        for a, left_share in shares[0].items():
            for b, right_share in rights_by_share:
                if count * left_share * right_share <= 1:
                    break
                frequent.add((a, b))
        for a, b in frequent:
            put(table, a, b, pairs.get((table, a, b), 0), count * shares[0][a] * shares[1][b])
