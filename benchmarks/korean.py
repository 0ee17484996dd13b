"""The Korean splitter beside Kiwi, and the `korean` grammar, cross-validated on KLUE.

python -m benchmarks.korean
"""

from __future__ import annotations

import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import pygram
from benchmarks import klue
from benchmarks.measure import in_new_process, print_table, timed
from pygram.forest.packed import alternatives, is_constituent
from pygram.korean import Analyzer
from pygram.korean.corpora import sejong_tag
from pygram.text.treebanks import Sentence

_START_UP = """
import time
began = time.perf_counter()
{}
print(time.perf_counter() - began, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def ill_formed() -> list[str]:
    lines = Path(__file__).with_name("ill_formed_korean.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def _split_fold(fold: int) -> tuple[float, list[list[tuple[str, str]]]]:
    analyzer, texts = klue.analyzer(fold), [sentence.text for sentence in klue.held_out(fold)]
    seconds, found = timed(lambda: [analyzer.best(text) for text in texts])
    return seconds, list(map(klue.pairs, found))


def _split_all(texts: list[str]) -> float:
    analyzer = Analyzer()
    return timed(lambda: [analyzer.best(text) for text in texts])[0]


def _split_with_kiwi(texts: list[str]) -> tuple[float, list[list[tuple[str, str]]]]:
    from kiwipiepy import Kiwi

    kiwi = Kiwi(num_workers=1)
    kiwi.tokenize("가")
    seconds, found = timed(lambda: [kiwi.tokenize(text) for text in texts])
    return seconds, [[(token.form, token.tag) for token in tokens] for tokens in found]


def _start_up(code: str) -> list[str]:
    runs = [
        subprocess.check_output([sys.executable, "-c", _START_UP.format(code)]).split()
        for _ in range(3)
    ]
    seconds, kilobytes = sorted((float(seconds), int(peak)) for seconds, peak in runs)[1]
    return [f"{seconds:.2f}", f"{kilobytes / 1024:.0f}"]


def splitter_rows() -> list[list[object]]:
    gold = [sentence for fold in klue.FOLDS for sentence in klue.held_out(fold)]
    words = sum(len(sentence.words) for sentence in gold)
    runs = [in_new_process(_split_fold, fold) for fold in klue.FOLDS]
    ours = klue.morpheme_f1(zip(gold, (found for _, fold in runs for found in fold), strict=True))
    texts = [sentence.text for sentence in gold]
    rounds = [
        (in_new_process(_split_all, texts), in_new_process(_split_with_kiwi, texts))
        for _ in range(3)
    ]
    our_seconds = sorted(seconds for seconds, _ in rounds)[1]
    kiwi_seconds, by_kiwi = sorted(run for _, run in rounds)[1]
    from_cold = words / sum(seconds for seconds, _ in runs)
    retagged = ([(form, sejong_tag(form, tag)) for form, tag in found] for found in by_kiwi)
    theirs = [klue.morpheme_f1(zip(gold, found, strict=True)) for found in (by_kiwi, retagged)]
    return [
        ["pygram", f"{ours:.1f}", f"{words / our_seconds:,.0f} ({from_cold:,.0f})"]
        + _start_up("from pygram import korean; korean.best('책을 읽는다')"),
        ["Kiwi", f"{theirs[0]:.1f} ({theirs[1]:.1f})", f"{words / kiwi_seconds:,.0f}"]
        + _start_up("from kiwipiepy import Kiwi; Kiwi().tokenize('책을 읽는다')"),
    ]


def has_gold_dependencies(forest: pygram.Forest, sentence: Sentence) -> bool:
    """Whether some parse links the words as the treebank does.

    In a rule, each part that ends a word depends on the *anchor* of the part after it, or of the
    last part: its head word. In a chain of predicates the anchor is the first, as in KLUE.
    """
    word_at = [number for number, word in enumerate(sentence.words, 1) for _ in word.form + " "]
    memo: dict[int, set[Any]] = {}

    def parts(node: Any) -> set[Any]:
        """Each way through `node`, as a tuple of (first word, anchor, last word)."""
        if isinstance(node, pygram.Edge) and node.span:
            return {((word_at[node.span[0]],) * 3,)}
        if type(node) is not list:
            return {()}
        if id(node) not in memo:
            if node and is_constituent(node):
                ways = (
                    joined(way, rule.head.name)
                    for left, rule in alternatives(node)
                    for way in parts(left)
                )
                memo[id(node)] = {way for way in ways if way is not None}
            else:
                memo[id(node)] = {
                    a + b
                    for left, right in alternatives(node)
                    for a in parts(left)
                    for b in parts(right)
                }
        return memo[id(node)]

    def joined(way: tuple[Any, ...], name: str) -> tuple[Any, ...] | None:
        if not way:
            return ()
        is_chain = name in ("용언", "보조들")
        # Parts that only finish a word, such as particles, have no say in the anchor.
        heads = [
            part
            for before, part in zip([None, *way], way, strict=False)
            if not before or part[2] > before[2]
        ]
        for before, after in zip(way, way[1:], strict=False):
            wanted = after[1] if is_chain else heads[-1][1]
            if before[2] < after[0] and sentence.words[before[2] - 1].head != wanted:
                return None
        return ((way[0][0], heads[0 if is_chain else -1][1], way[-1][2]),)

    return bool(parts(forest._answers.forest.root))  # type: ignore[attr-defined]


def grammar_rows() -> list[list[object]]:
    grammar = pygram.load("korean")
    short = parsed = linked = 0
    for fold in klue.FOLDS:
        parse = partial(grammar.parse, tokenizer=klue.analyzer(fold).for_parsing)
        for sentence in (s for s in klue.held_out(fold) if len(s.words) <= 12):
            forest = parse(sentence.text)
            short, parsed = short + 1, parsed + bool(forest)
            linked += has_gold_dependencies(forest, sentence)
    rejected = sum(not grammar.parse(sentence) for sentence in ill_formed())
    return [
        [f"Parsed, of {short:,} sentences of up to 12 words", f"{parsed / short:.1%}"],
        [
            "Of those sentences, with the gold dependencies among their parses",
            f"{linked / short:.1%}",
        ],
        [f"Rejected, of {len(ill_formed())} model-labelled ill-formed sentences", rejected],
    ]


if __name__ == "__main__":
    klue.train_folds()
    print_table(
        ["Splitter", "Morpheme F1", "Words a second", "Ready, s", "Peak MB"], splitter_rows()
    )
    print_table(["The `korean` grammar", "Result"], grammar_rows())
