"""A grammar with named features, beside the same grammar with positional arguments.

python -m benchmarks.features
"""

from __future__ import annotations

import random
import re

import pygram
from benchmarks.measure import (
    IS_SMOKE_TEST,
    in_new_process,
    main,
    print_table,
    ratio,
    rounds,
    scaled,
    timed,
)

_VALUES = {"case": ["nom", "acc", "dat"], "gender": ["m", "f", "n"], "number": ["sg", "pl"]}
_OPENING = """:- use_module(library(features)).
:- features(agr, [case: [nom, acc, dat], gender: [m, f, n], number: [sg, pl]]).
"""
_RULES = """s --> np(agr{case: nom, number: N}), vp(agr{number: N}).
np(agr{case: C, gender: G, number: N}) -->
    det(agr{case: C, gender: G, number: N}), n(agr{gender: G, number: N}), pps.
vp(agr{number: N}) --> v(agr{number: N}), np(agr{case: acc}), pps.
pps --> [] | [mit], np(agr{case: dat}), pps.
v(agr{number: sg}) --> [sieht].
v(agr{number: pl}) --> [sehen].
"""
_NOUNS, _SENTENCES = scaled(2000), scaled(300)


def _nouns() -> list[tuple[str, str, str]]:
    return [(f"n{n}", _VALUES["gender"][n % 3], _VALUES["number"][n % 2]) for n in range(_NOUNS)]


def _named_rules() -> str:
    articles = [
        f"det(agr{{case: {c}, gender: {g}, number: {n}}}) --> [d_{c}_{g}_{n}]."
        for c in _VALUES["case"]
        for g in _VALUES["gender"]
        for n in _VALUES["number"]
    ]
    nouns = [f"n(agr{{gender: {g}, number: {n}}}) --> [{word}]." for word, g, n in _nouns()]
    return _RULES + "\n".join([*articles, *nouns])


def _positional(structure: re.Match[str]) -> str:
    given = dict(pair.split(": ") for pair in structure[1].split(", "))
    return ", ".join(given.get(feature, "_") for feature in _VALUES)


def _sentences() -> list[str]:
    chance, nouns = random.Random(0), _nouns()

    def phrase(case: str, noun: tuple[str, str, str]) -> str:
        return f"d_{case}_{noun[1]}_{noun[2]} {noun[0]}"

    def sentence() -> str:
        subject, *others = chance.choices(nouns, k=chance.randint(2, 5))
        verb = "sieht" if subject[2] == "sg" else "sehen"
        with_phrases = (f"mit {phrase('dat', noun)}" for noun in others[1:])
        return " ".join([phrase("nom", subject), verb, phrase("acc", others[0]), *with_phrases])

    return [sentence() for _ in range(_SENTENCES)]


def _job(text: str, strategy: str) -> tuple[float, float, int]:
    """The seconds to load the grammar, the seconds to count each sentence's parses, and the sum."""
    sentences = _sentences()
    loading, grammar = timed(lambda: pygram.loads(text))
    forests = (grammar.parse(each, strategy=strategy) for each in sentences)
    return loading, *timed(lambda: sum(int(forest.count()) for forest in forests))


def _row(strategy: str) -> list[object]:
    rules = _named_rules()
    texts = [_OPENING + rules, re.sub(r"agr\{(.*?)\}", _positional, rules)]
    pairs = [[in_new_process(_job, text, strategy) for text in texts] for _ in rounds()]
    assert len({parses for pair in pairs for _, _, parses in pair}) == 1
    sides = list(zip(*pairs, strict=True))
    parsing = ([seconds for _, seconds, _ in side] for side in sides)
    whole = ([loading + seconds for loading, seconds, _ in side] for side in sides)
    return [f"`{strategy}`", ratio(*parsing), ratio(*whole)]


def strategies() -> None:
    names = ["auto"] if IS_SMOKE_TEST else ["auto", "topdown", "chart", "glr", "bup"]
    print_table(["Strategy", "Parsing", "Loading and parsing"], map(_row, names))


if __name__ == "__main__":
    main(strategies)
