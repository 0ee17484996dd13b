"""Builds the ranking model:

    python -m pygram.korean.training FOLDER [MODEL]

Counts from all three treebanks give a hidden Markov model. An averaged perceptron (Collins,
"Discriminative Training Methods for Hidden Markov Models") then corrects it on KLUE alone, whose
scheme we follow. Each part of KLUE is corrected against counts that leave that part out, so the
perceptron meets unknown words as often as a user will.
"""

from __future__ import annotations

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import TypeAlias

from pygram.korean.corpora import Analysed, analysed
from pygram.korean.inventory import affix_names
from pygram.korean.lexicon import Lexicon
from pygram.korean.model import (
    BUNDLED,
    END,
    GUESSED_TAGS,
    LONGEST_GUESS,
    START,
    UNSEEN_AFFIX,
    UNSEEN_LINK,
    UNSEEN_SYLLABLE,
    Model,
    Morph,
    guess_keys,
    link_keys,
    tag_of,
)
from pygram.korean.search import Search, best_sequence, morphs_of
from pygram.text.files import write_atomically
from pygram.text.treebanks import read_treebank

_OTHER_FILES = {"gsd": ("gsd-train", "gsd-dev"), "kaist": ("kaist-train", "kaist-dev")}
_SOURCE_WEIGHTS = {"klue": 4.0, "gsd": 1.0, "kaist": 0.25}
_COMMON_MORPHEMES = 900
_PARTS, _EPOCHS, _STEP = 5, 4, 0.4

Feature: TypeAlias = tuple[str, str, str]
"""A table of the model and two keys, or "shared" and a trait of many morphemes."""


class Counts:
    """Morphemes and pairs of neighbours, by the treebank that they come from."""

    def __init__(self) -> None:
        self.morphs: dict[str, Counter[Morph]] = {source: Counter() for source in _SOURCE_WEIGHTS}
        self.pairs: dict[tuple[str, Morph, Morph], float] = defaultdict(float)

    def plus(self, source: str, sentences: Iterable[Analysed]) -> Counts:
        counts = Counts()
        counts.morphs = {name: Counter(morphs) for name, morphs in self.morphs.items()}
        counts.pairs.update(self.pairs)
        for sentence in sentences:
            counts.morphs[source].update(morph for _, morphs in sentence for morph in morphs)
            for pair in _neighbours([morphs for _, morphs in sentence]):
                counts.pairs[pair] += _SOURCE_WEIGHTS[source]
        return counts

    def weighted(self) -> dict[Morph, float]:
        total: dict[Morph, float] = defaultdict(float)
        for source, morphs in self.morphs.items():
            for morph, count in morphs.items():
                total[morph] += _SOURCE_WEIGHTS[source] * count
        return total

    def traits(self, morph: Morph) -> list[Feature]:
        """What a morpheme shares with others: where it was seen, how often, and its length."""
        form, tag = morph
        seen = [min(self.morphs[source][morph], 7).bit_length() for source in _SOURCE_WEIGHTS]
        sources = "".join(str(min(times, 1)) for times in seen)
        named = [f"{source}{times}" for source, times in zip(_SOURCE_WEIGHTS, seen, strict=True)]
        return [("shared", tag, trait) for trait in (*named, f"{sources} {min(len(form), 4)}")]


def other_counts(folder: Path) -> Counts:
    counts = Counts()
    for source, names in _OTHER_FILES.items():
        files = (read_treebank(folder / f"{name}.conllu.gz") for name in names)
        counts = counts.plus(source, (analysed(sentence) for file in files for sentence in file))
    return counts


def _neighbours(words: Sequence[Sequence[Morph]]) -> Iterator[tuple[str, Morph, Morph]]:
    for before, after in pairwise([[("", START)], *words, [("", END)]]):
        if before and after:
            yield "across", before[-1], after[0]
        yield from (("inside", left, right) for left, right in pairwise(after))


def _counted_model(counts: Counts, classes: dict[str, str]) -> Model:
    model, weighted = Model(classes=classes), counts.weighted()
    by_tag: dict[str, float] = defaultdict(float)
    for (_, tag), count in weighted.items():
        by_tag[tag] += count
    for (form, tag), count in weighted.items():
        # A noun seen once, and spelled like a common stem, is a slip in a treebank.
        as_stem = weighted.get((form, "VV"), 0) + weighted.get((form, "VA"), 0)
        if tag[0] != "S" and not (tag in GUESSED_TAGS and count <= min(1, as_stem / 4)):
            model.morphemes.setdefault(form, {})[tag] = math.log(count / by_tag[tag])
    for form, tag in affix_names():
        model.morphemes.setdefault(form, {}).setdefault(tag, UNSEEN_AFFIX)
    for tag in GUESSED_TAGS:
        rare = [form for (form, of), count in weighted.items() if of == tag and count <= 4]
        syllables, lengths = Counter("".join(rare)), Counter(map(len, rare))
        total, novelty = syllables.total(), 0.06 if tag == "NNG" else 0.4
        model.guesses[tag] = {s: math.log(n / total) for s, n in syllables.items()} | {
            str(length): math.log(novelty * (lengths[length] + 1) / len(rare))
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
    for (table, a, b), count in pairs.items():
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
        for a, left_share in shares[0].items():
            for b, right_share in shares[1].items():
                seen, expected = pairs.get((table, a, b), 0), count * left_share * right_share
                if seen > 2 or expected > 1:
                    put(table, a, b, seen, expected)


class _Part:
    """A counted model that the perceptron's weights can be added to as they change."""

    def __init__(self, counts: Counts, classes: dict[str, str]) -> None:
        self.model = _counted_model(counts, classes)
        self.traits = {
            (form, tag): counts.traits((form, tag))
            for form, tags in self.model.morphemes.items()
            for tag in tags
        }

    def add(self, feature: Feature, amount: float) -> None:
        table, first, second = feature
        if table == "morphemes":
            if (first, second) in self.traits:
                self.model.morphemes[first][second] += amount
        elif table != "shared":
            row = getattr(self.model, table).setdefault(first, {})
            if table == "guesses":
                unseen = UNSEEN_SYLLABLE if len(second) == 1 else 0.0
            else:
                unseen = 0.0 if "/" in first + second else UNSEEN_LINK
            row[second] = row.get(second, unseen) + amount

    def features(self, words: Sequence[Sequence[Morph]], lexicon: Lexicon) -> Counter[Feature]:
        found: Counter[Feature] = Counter()
        for morph in (morph for morphs in words for morph in morphs):
            if morph in self.traits:
                found.update([("morphemes", *morph), *self.traits[morph]])
            elif morph[1] in GUESSED_TAGS:
                found.update(("guesses", morph[1], key) for key in guess_keys(morph[0]))
        for table, left, right in _neighbours(words):
            keys = link_keys(lexicon.class_of(left), lexicon.class_of(right))
            found.update((table, *key) for key in keys)
        return found

    def can_find(self, morphs: Sequence[Morph]) -> bool:
        return bool(morphs) and all(
            (form, tag) in self.traits
            or tag[0] == "S"
            or tag in GUESSED_TAGS
            and len(form) <= LONGEST_GUESS
            for form, tag in morphs
        )


class _LearningLexicon(Lexicon):
    def __init__(self, part: _Part, weights: dict[Feature, float]) -> None:
        super().__init__(part.model)
        self._traits, self._weights = part.traits, weights

    def score_of(self, morph: Morph) -> float:
        shared = sum(self._weights.get(trait, 0.0) for trait in self._traits.get(morph, ()))
        return super().score_of(morph) + shared


def _perceptron(parts: list[_Part], klue: list[Analysed]) -> dict[Feature, float]:
    weights: dict[Feature, float] = defaultdict(float)
    lateness: dict[Feature, float] = defaultdict(float)
    searches = [Search(_LearningLexicon(part, weights), 8, 15.0) for part in parts]
    order = [
        n
        for epoch in range(_EPOCHS)
        for n in random.Random(epoch).sample(range(len(klue)), len(klue))
    ]
    for step, number in enumerate(order):
        part, search = parts[number % _PARTS], searches[number % _PARTS]
        search.lexicon.forget()
        search.forget()
        paths = [search.word(form) for form, _ in klue[number]]
        found = [morphs_of(path) for path in best_sequence(paths, search.lexicon)]
        pairs = zip(klue[number], found, strict=True)
        wanted = [gold if part.can_find(gold) else ours for (_, gold), ours in pairs]
        if wanted != found:
            change = part.features(wanted, search.lexicon)
            change.subtract(part.features(found, search.lexicon))
            for feature, times in change.items():
                if times:
                    weights[feature] += _STEP * times
                    lateness[feature] += _STEP * times * step / len(order)
                    for each in parts:
                        each.add(feature, _STEP * times)
    return {feature: weight - lateness[feature] for feature, weight in weights.items()}


def _classes(counts: Counts) -> dict[str, str]:
    weighted = counts.weighted()
    classes = {}
    for (table, noun, suffix), count in counts.pairs.items():
        if table == "inside" and noun[1] == "NNG" and suffix in (("하", "XSA"), ("하", "XSV")):
            rival = ("하", "XSV" if suffix[1] == "XSA" else "XSA")
            if count > counts.pairs.get((table, noun, rival), 0):
                classes[f"{noun[0]}/NNG"] = f"+{suffix[1]}/NNG"
    common = sorted(
        weighted, key=lambda m: (-weighted[m] * (0.2 if m[1] in GUESSED_TAGS else 1), m)
    )
    own = [m for m in common[:_COMMON_MORPHEMES] if m[1] not in ("SN", "SL") and "/" not in m[0]]
    return classes | {f"{form}/{tag}": f"{form}/{tag}" for form, tag in [*own, *affix_names()]}


def train(klue: list[Analysed], others: Counts) -> Model:
    counts = others.plus("klue", klue)
    classes = _classes(counts)
    parts = [
        _Part(
            others.plus("klue", (s for n, s in enumerate(klue) if n % _PARTS != left_out)), classes
        )
        for left_out in range(_PARTS)
    ]
    weights, whole = _perceptron(parts, klue), _Part(counts, classes)
    for feature, weight in weights.items():
        whole.add(feature, weight)
    model = whole.model
    for (form, tag), traits in whole.traits.items():
        model.morphemes[form][tag] += sum(weights.get(trait, 0.0) for trait in traits)
    for table in (model.morphemes, model.inside, model.across, model.guesses):
        for row in table.values():
            row.update({key: round(score, 2) for key, score in row.items()})
    return model


def main(folder: str, output: str | Path = BUNDLED) -> None:
    klue = [analysed(sentence) for sentence in read_treebank(Path(folder, "klue-dp.tsv"))]
    write_atomically(output, train(klue, other_counts(Path(folder))).dumps())
