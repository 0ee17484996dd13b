"""Phased parsing, rule acquisition, commas and ranking, on English sentences with commas.

python -m benchmarks.long_sentences
"""

from __future__ import annotations

import math
import random
import tempfile
import tracemalloc
from collections import Counter
from functools import partial
from pathlib import Path

import pygram
from benchmarks import corpora
from benchmarks.measure import in_new_process, print_table, timed
from pygram.terms import Atom, Compound, Term, arguments, list_items, make
from pygram.text.commas import comma_kinds
from pygram.text.treebanks import Sentence, as_tagged, read_treebank

_MODES = {"chart": "Full chart", "two-phase": "Two-phase", "phased": "Three-phase"}


def halves() -> tuple[list[Sentence], list[Sentence]]:
    """To develop and acquire on, and to measure on."""
    treebank = read_treebank(corpora.DATA / "english" / "ewt-dev.conllu.gz")
    chosen = [s for s in treebank if len(s.words) >= 15 and any(w.form == "," for w in s.words)]
    return chosen[0::2], chosen[1::2]


def heads_in(term: Term) -> list[int]:
    """The head of each word of an `english_tagged` result, counting from 1."""
    heads: list[int] = []

    def visit(part: Term) -> tuple[int | None, list[int]]:
        """The part's head word, if it has one, and the dependents still looking for theirs."""
        if not isinstance(part, Compound) or part.name == "/":
            heads.append(0)
            return len(heads), []
        if part.name == "segments":  # An acquired rule: the first phrase is the head.
            found = [visit(arguments(piece)[0]) for piece in list_items(part.args[0]) or ()]
            words = [word for head, loose in found for word in ([head] if head else loose)]
            for word in words[1:]:
                heads[word - 1] = words[0]
            return words[0], []
        found = [visit(argument) for argument in part.args]
        head = next((word for word, _ in found if word), None)
        loose = [word for _, waiting in found for word in waiting]
        for word in loose if head else ():
            heads[word - 1] = head or 0
        if part.name == "+":
            return head, [] if head else loose
        return None, [head] if head else loose

    visit(term)
    return heads


def attachment(sentence: Sentence, forest: pygram.Forest) -> tuple[int, int]:
    """Words with the right head, and words; punctuation is left out."""
    heads = heads_in(forest.best(1)[0]["T"]) if forest else [-1] * len(sentence.words)
    pairs = [
        (w.head, head)
        for w, head in zip(sentence.words, heads, strict=True)
        if w.category != "PUNCT"
    ]
    return sum(gold == head for gold, head in pairs), len(pairs)


def coverage_row(title: str, grammar: pygram.Grammar, test: list[Sentence]) -> list[object]:
    forests = [grammar.parse(as_tagged(sentence), strategy="phased") for sentence in test]
    scores = [attachment(*pair) for pair in zip(test, forests, strict=True)]
    right = sum(found for found, _ in scores)
    in_parsed = sum(words for (_, words), forest in zip(scores, forests, strict=True) if forest)
    strict = sum(not forest.fell_back for forest in forests)
    shares = (
        sum(map(bool, forests)) / len(test),
        strict / len(test),
        right / in_parsed,
        right / sum(n for _, n in scores),
    )
    return [title, *(f"{share:.1%}" for share in shares)]


def costs(rules: Path) -> list[list[object]]:
    """Over the sentences that the strict phases parse, and over all of them."""
    grammar, texts = pygram.load("english_tagged", rules=[rules]), list(map(as_tagged, halves()[1]))
    rows = {mode: [0.0, 0.0, 0.0] for mode in _MODES}
    for text in texts:
        is_strict = not any([grammar.parse(text, strategy=mode).fell_back for mode in _MODES])  # noqa: C419
        for mode, row in rows.items():
            seconds = min(timed(partial(grammar.parse, text, strategy=mode))[0] for _ in range(3))
            tracemalloc.start()
            grammar.parse(text, strategy=mode)
            row[:] = (
                row[0] + seconds * is_strict,
                row[1] + seconds,
                max(row[2], tracemalloc.get_traced_memory()[1]),
            )
            tracemalloc.stop()
    return [
        [_MODES[mode], f"{a:.2f}", f"{b:.2f}", f"{peak / 2**20:.1f}"]
        for mode, (a, b, peak) in rows.items()
    ]


def gold_comma_kind(sentence: Sentence, place: int) -> str:
    """A list comma depends on a conjunct that is no clause, or stands between two adjectives."""
    words = sentence.words
    around = [word.category for word in words[max(place - 1, 0) : place + 2 : 2]]
    if around == ["NUM", "NUM"]:
        return "number"
    number = words[place].head or 0
    is_clause = words[number - 1].category in ("VERB", "AUX") or any(
        word.head == number and word.relation.startswith(("nsubj", "cop")) for word in words
    )
    in_list = words[number - 1].relation == "conj" and not is_clause
    return "list" if in_list or around == ["ADJ", "ADJ"] else "separator"


def comma_rows() -> list[list[object]]:
    developed = {sentence.text for sentence in halves()[0]}
    pairs: Counter[tuple[str, str]] = Counter()
    for sentence in read_treebank(corpora.DATA / "english" / "ewt-dev.conllu.gz"):
        if sentence.text not in developed:
            tokens = [make("/", Atom(word.form), Atom(word.category)) for word in sentence.words]
            pairs.update(
                (gold_comma_kind(sentence, p), kind) for p, kind in comma_kinds(tokens).items()
            )
    rows = []
    for kind in ("separator", "list", "number"):
        gold, found = (sum(n for pair, n in pairs.items() if pair[side] == kind) for side in (0, 1))
        rows.append(
            [kind, gold, f"{pairs[kind, kind] / found:.0%}", f"{pairs[kind, kind] / gold:.0%}"]
        )
    return rows


def weighted_atis() -> str:
    """ATIS as a PCFG, with seeded random probabilities."""
    chance, bodies = random.Random(1), {}
    for line in corpora.grammar_path("atis").read_text(encoding="latin-1").splitlines():
        if "->" in line and not line.startswith("#"):
            head, _, alternatives = line.partition(" -> ")
            for body in alternatives.split(" | "):
                bodies.setdefault(head, {})[body.strip()] = chance.uniform(0.1, 1)
    rules = (
        f"{h} -> {b} [{w / sum(found.values()):.12f}]"
        for h, found in bodies.items()
        for b, w in found.items()
    )
    return "\n".join(["%start SIGMA", *rules])


def ranking_row() -> list[object]:
    import nltk

    text = weighted_atis()
    sentences = [words for words, count in corpora.sentences("atis") if count and len(words) <= 8][
        :10
    ]
    ours, theirs = (
        pygram.loads(text, syntax="pcfg"),
        nltk.ViterbiParser(nltk.PCFG.fromstring(text), max_time=None),
    )
    our_time, best = timed(lambda: [ours.parse(words).best(1)[0] for words in sentences])
    their_time, trees = timed(lambda: [next(theirs.parse(words)) for words in sentences])
    assert all(math.isclose(p.score, math.log(t.prob())) for p, t in zip(best, trees, strict=True))
    return [len(sentences), f"{our_time:.3f}", f"{their_time:.1f}", f"{their_time / our_time:.0f}"]


if __name__ == "__main__":
    development, test = halves()
    bare = pygram.load("english_tagged")
    with tempfile.TemporaryDirectory() as folder:
        acquired, added = bare.acquire(map(as_tagged, development))
        (file := Path(folder, "rules.pl")).write_text(acquired, encoding="utf-8")
        wider = pygram.load("english_tagged", rules=[file])
        print_table(
            [
                f"{len(test)} sentences",
                "Parsed",
                "By strict phases",
                "Attachment, parsed",
                "Attachment, all",
            ],
            [
                coverage_row("Before acquisition", bare, test),
                coverage_row(f"With {added} acquired rules", wider, test),
            ],
        )
        print_table(
            ["Strategy", "Strict sentences, s", "All, s", "Peak MB"], in_new_process(costs, file)
        )
    print_table(["Comma", "In the treebank", "Precision", "Recall"], comma_rows())
    print_table(
        ["Sentences", "best(1), s", "ViterbiParser, s", "Times faster"],
        [in_new_process(ranking_row)],
    )
