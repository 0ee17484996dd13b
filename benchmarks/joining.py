"""`korean.join` beside Kiwi's, on the morphemes that treebanks give for their words.

python -m benchmarks.joining
"""

from __future__ import annotations

from collections.abc import Callable
from statistics import mean

from benchmarks import klue
from benchmarks.measure import print_table
from benchmarks.morphemes import learners
from pygram import korean
from pygram.korean.hangul import is_syllable
from pygram.korean.kiwi import load_kiwi
from pygram.text.treebanks import Sentence, Word

Join = Callable[[list[tuple[str, str]]], str]


def kiwi_join(morphemes: list[tuple[str, str]]) -> str:
    """Kiwi has one tag for KLUE's three kinds of determiner, and none for an unanalysed word."""
    tags = {"MMA": "MM", "MMD": "MM", "MMN": "MM", "NA": "NNG"}
    return str(load_kiwi().join([(form, tags.get(tag, tag)) for form, tag in morphemes]))


def _is_analysed(word: Word) -> bool:
    return len(word.lemmas) == len(word.tags)


def words_of(sentences: list[Sentence]) -> list[Word]:
    """The Hangul words of several morphemes."""
    words = (word for sentence in sentences for word in sentence.words if _is_analysed(word))
    return [word for word in words if len(word.tags) > 1 and all(map(is_syllable, word.form))]


def shares(join: Join, sentences: list[Sentence]) -> tuple[float, float]:
    """The words that are spelled as written: with any spaces put in ignored, and with none."""
    spelled = [(join(list(word.morphemes)), word.form) for word in words_of(sentences)]
    return (
        mean(ours.replace(" ", "") == gold for ours, gold in spelled),
        mean(ours == gold for ours, gold in spelled),
    )


if __name__ == "__main__":
    parts = {
        "KLUE, development half": klue.sentences()[::2],
        "KLUE, held-out half": klue.sentences()[1::2],
        "Learners' essays": learners(),
    }
    rows = [
        [name, f"{len(words_of(part)):,}"]
        + [f"{share:.1%}" for join in (korean.join, kiwi_join) for share in shares(join, part)]
        for name, part in parts.items()
    ]
    print_table(["Text", "Words", "pygram", "As one word", "Kiwi", "As one word"], rows)
