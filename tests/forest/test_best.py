"""`Forest.best` is exact, whatever the weights and the cycles, and the same on every run."""

import math
import random

import nltk
import pytest

import pygram
from pygram.forest import viterbi
from tests.support import quietly, run_python

NAMES, WORDS = "stu", "ab"
WEIGHTS = {"below 1": [0.1, 0.3, 0.5, 0.9], "tied": [0.5, 1], "above 1": [0.2, 0.5, 1, 2, 5]}


def random_rules(chance, weights, lengths):
    """Weights by head and body. Unit rules are common, and so cycles are."""
    rules = {(name, (chance.choice(WORDS),)): chance.choice(weights) for name in NAMES}
    for _ in range(6):
        body = tuple(chance.choices(NAMES * 3 + WORDS, k=chance.choice(lengths)))
        rules[chance.choice(NAMES), body] = chance.choice(weights)
    return rules


def as_dcg(rules):
    def written(body):
        return ", ".join(f"[{item}]" if item in WORDS else item for item in body) or "[]"

    return "\n".join(
        f"{head} --> {written(body)}.  % pygram: weight({weight})"
        for (head, body), weight in rules.items()
    )


def brute_force(rules, words):
    """The score of every derivation in which no phrase holds itself."""

    def of_items(items, start, end, above):
        if not items:
            return [0.0] if start == end else []
        return [
            first + rest
            for middle in range(start if items[1:] else end, end + 1)
            for first in of_symbol(items[0], start, middle, above)
            for rest in of_items(items[1:], middle, end, above)
        ]

    def of_symbol(name, start, end, above):
        if name in WORDS:
            return [0.0] if words[start:end] == [name] else []
        above = frozenset(phrase for phrase in above if phrase[1:] == (start, end))
        if (key := (name, start, end, above)) not in known:
            known[key] = [
                math.log(weight) + score
                for (head, body), weight in rules.items()
                if head == name and (name, start, end) not in above
                for score in of_items(body, start, end, above | {(name, start, end)})
            ]
        return known[key]

    known = {}
    return sorted(of_symbol("s", 0, len(words), ()), reverse=True)


@pytest.mark.parametrize("walk", ["recursive", "by components"])
@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_best_parses_are_those_of_brute_force(weights, walk, monkeypatch):
    if walk == "by components":
        monkeypatch.setattr(viterbi, "_score_recursively", viterbi._score_by_components)
    chance, cyclic = random.Random(weights), 0
    for number in range(150):
        has_empty_rules = number % 3 == 0
        rules = random_rules(chance, WEIGHTS[weights], [0, 1, 2] if has_empty_rules else [1, 1, 2])
        words = chance.choices(WORDS, k=chance.randint(1, 2 if has_empty_rules else 3))
        forest = quietly(pygram.loads, as_dcg(rules)).parse(words, strategy="chart")
        scores = [parse.score for parse in forest.best(20)]
        assert scores == pytest.approx(brute_force(rules, words)[:20]), (as_dcg(rules), words)
        cyclic += forest.count() == math.inf
    assert cyclic > 20


def test_the_best_parse_is_as_likely_as_that_of_nltk():
    chance, cyclic = random.Random(0), 0
    for _ in range(100):
        rules = random_rules(chance, WEIGHTS["below 1"], [1, 1, 2, 2, 3])
        totals = {name: sum(w for (head, _), w in rules.items() if head == name) for name in NAMES}
        text = "\n".join(
            f"{head} -> {' '.join(repr(i) if i in WORDS else i for i in body)} [{w / totals[head]:.9f}]"
            for (head, body), w in rules.items()
        )
        words = chance.choices([body[0] for _, body in list(rules)[:3]], k=chance.randint(1, 6))
        forest = quietly(pygram.loads, text, syntax="pcfg").parse(words)
        theirs = nltk.ViterbiParser(nltk.PCFG.fromstring(text)).parse(words)
        scores = [parse.score for parse in forest.best()]
        assert scores == pytest.approx([math.log(tree.prob()) for tree in theirs]), (text, words)
        cyclic += forest.count() == math.inf
    assert cyclic > 10


@pytest.mark.parametrize("weight", [0.5, 2])
def test_a_cyclic_forest_may_be_deeper_than_the_stack(weight):
    rules = {("s", ("s", "t")): 1, ("s", ("t",)): 1, ("t", ("a",)): 0.1, ("u", ("a",)): 0.8}
    rules |= {("t", ("u",)): weight, ("u", ("t",)): weight}
    (best,) = pygram.loads(as_dcg(rules)).parse(["a"] * 2000, strategy="chart").best()
    assert best.score == pytest.approx(2000 * math.log(weight * 0.8))


def test_ties_come_out_the_same_on_every_run():
    code = """import pygram
grammar = pygram.loads("s --> s, s | t | [a].  % pygram: weight(0.5)\\nt --> s | [a] | t, s.")
print(*(parse.tree for parse in grammar.parse("a a a a").best(40)), sep="\\n")"""
    first, second = (run_python(code, env={"PYTHONHASHSEED": seed}).stdout for seed in "12")
    assert first == second and len(set(first.splitlines())) == 40
