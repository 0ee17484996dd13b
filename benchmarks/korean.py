"""The Korean splitter beside Kiwi, and the `korean` grammar, cross-validated on KLUE.

python -m benchmarks.korean
"""

from __future__ import annotations

import random
import subprocess
import sys
from functools import partial
from statistics import mean, median
from unittest.mock import patch

import pygram
from benchmarks import klue
from benchmarks.corpora import DATA
from benchmarks.measure import in_new_process, print_table, timed
from benchmarks.morphemes import f1, learners
from pygram import dependency, korean
from pygram.dependency import recipe
from pygram.dependency.training import reanalysed
from pygram.korean import Analyzer
from pygram.korean.hangul import is_syllable
from pygram.korean.kiwi import load_kiwi
from pygram.text.treebanks import Sentence

_PAIRS = [("이", "가"), ("을", "를"), ("은", "는"), ("과", "와"), ("으로", "로")]
_OTHER_FORM = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_START_UP = """
import time
began = time.perf_counter()
{}
print(time.perf_counter() - began, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def _split_all(texts: list[str]) -> float:
    analyzer = Analyzer()
    return timed(lambda: [analyzer.best(text) for text in texts])[0]


def _split_with_kiwi(texts: list[str]) -> float:
    from kiwipiepy import Kiwi

    kiwi = Kiwi(num_workers=1)
    kiwi.tokenize("가")
    return timed(lambda: [kiwi.tokenize(text) for text in texts])[0]


def _start_up(code: str) -> list[str]:
    runs = [
        subprocess.check_output([sys.executable, "-c", _START_UP.format(code)]).split()
        for _ in range(3)
    ]
    seconds, kilobytes = sorted((float(seconds), int(peak)) for seconds, peak in runs)[1]
    return [f"{seconds:.2f}", f"{kilobytes / 1024:.0f}"]


def speed_rows() -> list[list[object]]:
    texts = [sentence.text for sentence in [*klue.sentences(), *learners()]]
    words = sum(len(text.split()) for text in texts)
    solid = [text.replace(" ", "") for text in texts]
    jobs = [(split, given) for split in (_split_all, _split_with_kiwi) for given in (texts, solid)]
    rounds = [[in_new_process(*job) for job in jobs] for _ in range(3)]
    speeds = [f"{words / median(times):,.0f}" for times in zip(*rounds, strict=True)]
    ours, theirs = speeds[:2], speeds[2:]
    return [
        ["pygram", *ours, *_start_up("from pygram import korean; korean.best('책을 읽는다')")],
        ["Kiwi", *theirs, *_start_up("from kiwipiepy import Kiwi; Kiwi().tokenize('책을 읽는다')")],
    ]


def accuracy_rows() -> list[list[object]]:
    def ours(text: str, split: Analyzer = Analyzer()) -> list[tuple[str, str]]:  # noqa: B008
        return klue.pairs(split.best(text))

    def theirs(text: str) -> list[tuple[str, str]]:
        return [(token.form, token.tag) for token in load_kiwi().tokenize(text)]

    folds = zip(map(klue.analyzer, klue.FOLDS), map(klue.held_out, klue.FOLDS), strict=True)
    in_domain = (
        [(s, ours(s.text, analyzer)) for analyzer, sentences in folds for s in sentences],
        [(s, theirs(s.text)) for s in klue.sentences()],
    )
    return [
        [
            name,
            f"{f1(results):.1f}",
            f"{f1((s, split(s.text)) for s in learners()):.1f}",
            f"{f1((s, split(s.text.replace(' ', ''))) for s in learners()):.1f}",
        ]
        for name, split, results in zip(("pygram", "Kiwi"), (ours, theirs), in_domain, strict=True)
    ]


def corrupted(sentence: Sentence, chance: random.Random) -> str | None:
    """The sentence with one particle, chosen at random, in its other form: 책을 becomes 책를."""
    forms, choices = [word.form for word in sentence.words], []
    for number, word in enumerate(sentence.words):
        (host, _), (particle, tag) = [("", ""), ("", ""), *word.morphemes][-2:]
        is_paired = tag[:1] == "J" and particle in _OTHER_FORM and is_syllable(host[-1:] or " ")
        if is_paired and word.form.endswith(host + particle):
            choices.append((number, word.form.removesuffix(particle) + _OTHER_FORM[particle]))
    if not choices:
        return None
    number, forms[number] = chance.choice(choices)
    return " ".join(forms)


def grammar_rows(parsers: list[dependency.Parser]) -> list[list[object]]:
    """`parsers` has, for each fold, a dependency parser that has not seen it."""
    grammar, chance = pygram.load("korean"), random.Random(0)
    parsed, right, alone, accepted = [], [], [], []
    for fold, parser in zip(klue.FOLDS, parsers, strict=True):
        analyzer = klue.analyzer(fold)
        parse = partial(grammar.parse, tokenizer=analyzer.for_parsing)
        with patch("pygram.dependency.arcs.bundled_parser", lambda parser=parser: parser):
            for sentence in (s for s in klue.held_out(fold) if len(s.words) <= 12):
                forest, gold = parse(sentence.text), [word.head for word in sentence.words]
                parsed.append(bool(forest))
                right.append(bool(forest) and korean.heads(forest[0]) == gold)
                tree = next(parser.parse_many([reanalysed(sentence, analyzer)]))
                alone.append([word.head for word in tree.words] == gold)
                if wrong := corrupted(sentence, chance):
                    accepted.append(bool(parse(wrong)))
    return [
        [f"Parsed, of {len(parsed):,} sentences of up to 12 words", f"{mean(parsed):.1%}"],
        ["With the gold tree as their first parse", f"{mean(right):.1%}"],
        ["Given the gold tree by the dependency parser alone", f"{mean(alone):.1%}"],
        [
            f"Parsed, of {len(accepted):,} with a particle in the wrong form",
            f"{mean(accepted):.1%}",
        ],
    ]


if __name__ == "__main__":
    klue.train_folds()
    print_table(["Splitter", "Words a second", "Unspaced", "Ready, s", "Peak MB"], speed_rows())
    print_table(["Splitter", "KLUE", "Learners", "Learners, unspaced"], accuracy_rows())
    prior = recipe.prior_from(DATA / "korean")
    by_fold = [recipe.build(klue.kept(fold), prior) for fold in klue.FOLDS]
    print_table(["The `korean` grammar", "Result"], grammar_rows(by_fold))
