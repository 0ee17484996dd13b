"""Corrects a counted model, so that it chooses well among the analyses that it finds.

This is a conditional random field (Lafferty, McCallum and Pereira, "Conditional Random Fields")
whose states are each word's few best analyses, and whose scores start at the counted ones.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pygram.korean.context import PADDING, clues_to_first, clues_to_last
from pygram.korean.corpora import Analysed
from pygram.korean.lexicon import Lexicon
from pygram.korean.model import END, START, Morph, guess_keys, link_keys
from pygram.korean.search import FIRST, LAST, SCORE, Search, morphs_of
from pygram.korean.training.counting import Counts
from pygram.korean.training.fitting import Numbering, Vector, fitted, matrix_of

Feature: TypeAlias = tuple[str, str, str]
"""A table of the model and two keys; or "traits", a tag and a trait of many morphemes."""
_BEAM, _MARGIN = 7, 10.0
_PENALTY, _STEPS = 1.0, 45


class _Candidate(NamedTuple):
    """An analysis of a word, with its first and last classes."""

    row: int
    first: str
    last: str
    morphs: list[Morph]


class _Rows:
    """Things that have a counted score, and features that may correct it."""

    def __init__(self, numbers: Numbering[Feature]) -> None:
        self._number_of = numbers.__getitem__
        self.scores, self.columns, self.ends = array("d"), array("i"), array("i", [0])

    def add(self, score: float, features: Iterable[Feature]) -> int:
        self.scores.append(score)
        self.columns.extend(map(self._number_of, features))
        self.ends.append(len(self.columns))
        return len(self.scores) - 1


class Examples:
    """Sentences as a graph: a node for each analysis of a word, and arcs between neighbours."""

    def __init__(self) -> None:
        self.numbers: Numbering[Feature] = Numbering()
        self.rows = _Rows(self.numbers)
        """Each distinct analysis, link, and class in its context."""
        self._blank = self.rows.add(0.0, ())
        self.nodes = array("i")
        """Six numbers a node: its sentence, its place, whether it is right, and its three rows."""
        self.arcs = array("i")
        """Three numbers an arc: its two nodes, and its row."""
        self._sentences = 0

    def add(self, sentences: Iterable[Analysed], lexicon: Lexicon, counts: Counts) -> None:
        """Add each sentence's graph. `lexicon` is from `counts`, which must not include them."""
        search = Search(lexicon, _BEAM, _MARGIN)
        by_word: dict[str, list[_Candidate]] = {}
        links: dict[tuple[str, str], int] = {}
        candidates: list[_Candidate]
        for sentence in sentences:
            forms, before = [form for form, _ in sentence], list[tuple[int, str]]()
            for place in range(-1, len(forms) + 1):
                if place in (-1, len(forms)):
                    candidates, wanted = [_Candidate(self._blank, END, START, [])], []
                else:
                    if (form := forms[place]) not in by_word:
                        by_word[form] = list(self._candidates(form, search, counts))
                    candidates, wanted = by_word[form], sentence[place][1]
                candidates = candidates if wanted else candidates[:1]
                first_node = self._add_nodes(candidates, wanted, forms, place)
                for node, (_, first, _, _) in enumerate(candidates, first_node):
                    for source, last in before:
                        if (last, first) not in links:
                            keys = (("across", *key) for key in sorted(link_keys(last, first)))
                            links[last, first] = self.rows.add(lexicon.across[last][first], keys)
                        self.arcs.extend((source, node, links[last, first]))
                before = [(node, each.last) for node, each in enumerate(candidates, first_node)]
            self._sentences += 1

    def _candidates(self, word: str, search: Search, counts: Counts) -> Iterator[_Candidate]:
        lexicon = search.lexicon
        for path in search.word(word):
            morphs, features = morphs_of(path), list[Feature]()
            for form, tag in morphs:
                if lexicon.knows((form, tag)):
                    features.append(("morphemes", form, tag))
                    features += [("traits", tag, trait) for trait in counts.traits((form, tag))]
                elif tag in lexicon.model.guesses:
                    features += [("guesses", tag, key) for key in guess_keys(form)]
            for pair in pairwise(map(lexicon.class_of, morphs)):
                features += [("inside", *key) for key in sorted(link_keys(*pair))]
            yield _Candidate(self.rows.add(path[SCORE], features), path[FIRST], path[LAST], morphs)

    def _add_nodes(
        self, candidates: list[_Candidate], wanted: list[Morph], forms: list[str], place: int
    ) -> int:
        """Add a word's nodes, and give the first's number. The nearest to `wanted` is right."""
        first_node, right = len(self.nodes) // 6, 0
        in_context: list[dict[str, int]] = [{}, {}]
        if len(candidates) > 1:
            analyses = [each.morphs for each in candidates]
            right = analyses.index(wanted) if wanted in analyses else _nearest(analyses, wanted)
            for end, clues in enumerate((clues_to_first, clues_to_last)):
                own_clues = clues([*PADDING, *forms, *PADDING], place + len(PADDING))
                names = dict.fromkeys(each.last if end else each.first for each in candidates)
                for name in names if len(names) > 1 else ():
                    features = [("context", clue, name) for clue in own_clues]
                    in_context[end][name] = self.rows.add(0.0, features)
        for number, (row, first, last, _) in enumerate(candidates):
            rows = in_context[0].get(first, self._blank), in_context[1].get(last, self._blank)
            self.nodes.extend((self._sentences, place + 1, number == right, row, *rows))
        return first_node


def _nearest(analyses: list[list[Morph]], wanted: list[Morph]) -> int:
    shared = [(Counter(each) & Counter(wanted)).total() for each in analyses]
    return max(range(len(analyses)), key=lambda n: shared[n] / (len(analyses[n]) + len(wanted)))


def _sweep(arcs: Any, toward: Any, places: Any) -> list[tuple[Any, Any, Any]]:
    """For each place: its arcs sorted by node, where each node's arcs begin, and the nodes."""
    order = arcs[np.lexsort((toward, places[toward]))]
    steps = []
    for chosen in np.split(order, np.flatnonzero(np.diff(places[toward[order]])) + 1):
        starts = np.flatnonzero(np.diff(toward[chosen], prepend=-1))
        steps.append((chosen, starts, toward[chosen][starts]))
    return steps


def corrections(examples: Examples) -> dict[Feature, float]:
    """The weights that make the right analyses likeliest.

    The loss is the negative log likelihood. Its gradient, each feature's expected count less its
    count on the right paths, comes from the forward-backward algorithm, run on all the sentences at
    once.
    """
    rows = examples.rows
    counted, matrix = (
        np.array(rows.scores),
        matrix_of(rows.columns, rows.ends, len(examples.numbers)),
    )
    sentence, places, is_right, *node_rows = np.array(examples.nodes).reshape(-1, 6).T
    source, target, arc_rows = np.array(examples.arcs).reshape(-1, 3).T.astype(np.intp)

    def by_row(of_nodes: Any, of_arcs: Vector) -> Vector:
        total = np.bincount(arc_rows, of_arcs, len(counted))
        return np.asarray(total + sum(np.bincount(r, of_nodes, len(counted)) for r in node_rows))

    right = by_row(is_right, is_right[source] * is_right[target])
    seen = matrix.T @ (by_row(np.ones(len(places)), np.zeros(len(source))) + right)
    # A clue is kept only if it has twice been seen with the right analysis.
    is_clue = np.array([feature[0] == "context" for feature in examples.numbers])
    kept = np.flatnonzero(~is_clue | (matrix.T @ right > 1))
    matrix = matrix[:, kept]
    every = np.arange(len(source))
    forward, backward = _sweep(every, target, places), _sweep(every, source, places)[::-1]
    firsts, arc_sentence = np.flatnonzero(places == 0), sentence[source]

    def loss(weights: Vector) -> tuple[float, Vector]:
        scores = counted + matrix @ weights
        on_arcs = scores[arc_rows] + scores[node_rows].sum(axis=0)[target]
        ahead, behind = np.zeros(len(places)), np.zeros(len(places))
        for sums, steps, origin in ((behind, forward, source), (ahead, backward, target)):
            for chosen, starts, nodes in steps:
                sums[nodes] = np.logaddexp.reduceat(sums[origin[chosen]] + on_arcs[chosen], starts)
        totals = ahead[firsts]
        chances = np.exp(behind[source] + on_arcs + ahead[target] - totals[arc_sentence])
        expected = by_row(np.bincount(target, chances, len(places)), chances)
        return float(totals.sum() - scores @ right), matrix.T @ (expected - right)

    features = list(examples.numbers)
    weights = fitted(loss, seen[kept], _PENALTY, _STEPS).tolist()
    return {features[number]: weight for number, weight in zip(kept, weights, strict=True)}
